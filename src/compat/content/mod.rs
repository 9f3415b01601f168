//! Whether one content model accepts every sequence of children that another does.
//!
//! A *slot* is a particle that is an element or a wildcard: a place for one child.
//!
//! 1. `alphabet` lists the names that old children can have, in classes that both models treat alike.
//!    `groups` keeps a large substitution group down to one name.
//! 2. `review` turns both models into expressions over those classes, and runs the next steps.
//! 3. `occurrences` finds what changed for one name: it is gone, required, or allowed less often.
//! 4. `order` finds the breaks that remain, by a search for a counterexample to inclusion.
//! 5. `children` writes the old children that would show a break, with `extremes`.
//!
//! `extensions` starts these steps, for a whole model or for what it adds to its base.

mod alphabet;
mod assessment;
mod children;
mod extensions;
mod extremes;
mod groups;
mod occurrences;
mod order;
mod review;

pub use alphabet::{UNDECLARED, probe_names};
pub use assessment::Assessment;
pub use extensions::Contents;
pub use groups::Group;

use super::finding::Finding;
use super::versions::Both;
use crate::model::Site;
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A child that both models accept, and what each validates it against.
#[derive(Clone)]
pub struct ChildPair {
    /// As old documents write it.
    pub name: Name,
    pub assessments: Both<Assessment>,
}

/// What the comparison of two content models gives.
#[derive(Clone, Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    /// The children to compare next.
    pub child_pairs: Vec<ChildPair>,
    /// Of each of these, `child_pairs` has only the first kept member.
    pub groups: Vec<Rc<Group>>,
    /// The new declarations whose names old documents are assumed not to use under a lax wildcard.
    pub assumed_unused: Vec<Site>,
    /// The new names of all children that either model allows. `None` if they were not listed.
    names: Option<FxHashSet<Name>>,
}
