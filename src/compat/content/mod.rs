//! Whether one content model accepts every sequence of children that another does.
//!
//! A *slot* is a particle that is an element or a wildcard: a place for one child.
//!
//! 1. `alphabet` lists the names that old children can have, in classes that both models treat alike.
//! 2. `review` turns both models into expressions over those classes, and runs the next steps.
//! 3. `occurrences` finds what changed for one name: it is gone, required, or allowed less often.
//! 4. `order` finds the breaks that remain, by the search in `inclusion`.
//! 5. `children` writes the old children that would show a break, with `extremes`.

mod alphabet;
mod children;
mod counts;
mod extremes;
mod inclusion;
mod occurrences;
mod order;
mod review;

pub use alphabet::{Assessment, UNDECLARED, probe_names};
pub use counts::counts;

use super::finding::Finding;
use super::versions::{Both, Versions, View};
use crate::model::{Site, TypeId};
use crate::xml::Name;
use alphabet::Alphabet;
use review::Review;

/// A child that both models accept, and what each validates it against.
pub struct ChildPair {
    /// As old documents write it.
    pub name: Name,
    pub assessments: Both<Assessment>,
}

/// What the comparison of two content models gives.
#[derive(Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    /// The children to compare next.
    pub child_pairs: Vec<ChildPair>,
    /// The new declarations whose names old documents are assumed not to use under a lax wildcard.
    pub assumed_unused: Vec<Site>,
}

pub fn compare(versions: &Versions, views: Both<View>, types: Both<TypeId>) -> Outcome {
    Review::new(&Alphabet::new(versions, views, types)).run()
}
