//! Whether one content model takes every sequence of children that another does.
//!
//! 1. `alphabet` lists the names that old children can have, in classes that both models treat alike.
//! 2. `counts` and `extremes` find what changed for one name: it is gone, required, or allowed less often.
//! 3. `inclusion` runs both automata over whatever those changes leave, and says which slots meet.
//! 4. `changes` puts it all in words.

mod alphabet;
mod changes;
mod counts;
mod extremes;
mod inclusion;

pub use alphabet::{Assessment, probe_names};
pub use counts::counts;

use super::finding::Finding;
use super::versions::{Both, Versions, View};
use crate::model::TypeId;
use crate::xml::Name;
use alphabet::Alphabet;

/// A child that both models take, and what each validates it against.
pub struct ChildPair {
    pub name: Name,
    pub assessments: Both<Assessment>,
}

pub fn compare(
    versions: &Versions,
    views: Both<View>,
    types: Both<TypeId>,
) -> (Vec<Finding>, Vec<ChildPair>) {
    changes::Review::new(&Alphabet::new(versions, views, types)).run()
}
