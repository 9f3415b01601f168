//! What a new version moves: namespaces, version stamps, addresses, file names and declared renames.
//!
//! `bump` applies a [`Move`] to the project, `diff` to old documents before it compares them, and
//! `migrate` to a user's documents.
//!
//! 1. `spelling` finds a version in text, and writes another one in the same way.
//! 2. `stamps` finds the values by which a document states its version, helped by `naming`.
//! 3. `between` works out the move between two loaded versions, once their namespaces are paired.
//! 4. `document` applies a move to a document, through `values`, and keeps every other byte.

mod between;
mod document;
mod locations;
pub mod naming;
pub mod path;
mod renames;
pub mod spelling;
pub mod stamps;
pub mod values;

pub use locations::Locations;
pub use renames::Rename;
pub use stamps::StampMove;

use crate::xml::Name;
use std::collections::{BTreeMap, BTreeSet};

/// The mechanical part of the step from one version to another.
#[derive(Clone, Debug, Default)]
pub struct Move {
    /// Each namespace that changes, and what it becomes. Several may become one. The empty string
    /// stands for no namespace.
    pub namespaces: BTreeMap<String, String>,
    /// The elements that stay in no namespace while others leave it, because the new schema
    /// declares them as unqualified local elements.
    pub unqualified: BTreeSet<String>,
    pub stamps: Vec<StampMove>,
    pub locations: Locations,
    /// The most specific first.
    pub renames: Vec<Rename>,
}

impl Move {
    /// Whether the move changes no document, except perhaps in its location hints.
    pub fn is_empty(&self) -> bool {
        self.namespaces.is_empty() && self.stamps.is_empty() && self.renames.is_empty()
    }

    /// What the namespace `old` becomes.
    pub fn namespace<'a>(&'a self, old: &'a str) -> &'a str {
        self.namespaces.get(old).map_or(old, String::as_str)
    }

    /// The new name of an element. `path` has the old local names from the root to the element
    /// itself, and `namespace` is its old namespace.
    pub fn element_name(&self, namespace: &str, path: &[&str]) -> Name {
        let old = path.last().copied().unwrap_or_default();
        let mut renames = self.renames.iter();
        let rename = renames.find(|rename| rename.applies(namespace, path, None));
        let local = rename.map_or(old, |rename| &rename.to);

        if namespace.is_empty() && path.len() > 1 && self.unqualified.contains(local) {
            return Name::new("", local);
        }
        Name::new(self.namespace(namespace), local)
    }

    /// The new name of `attribute`, on the element that `namespace` and `path` describe.
    pub fn attribute_name(&self, namespace: &str, path: &[&str], attribute: &Name) -> Name {
        let mut renames = self.renames.iter();
        let rename = renames.find(|rename| rename.applies(namespace, path, Some(attribute)));
        let local = rename.map_or(&*attribute.local, |rename| &rename.to);

        // A default namespace does not apply to attributes (Namespaces in XML, section 6.2).
        if attribute.namespace.is_empty() {
            return Name::new("", local);
        }
        Name::new(self.namespace(&attribute.namespace), local)
    }
}
