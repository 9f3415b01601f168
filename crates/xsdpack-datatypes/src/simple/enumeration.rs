//! The values of an enumeration.
//!
//! A code list may have many thousands, of which a document uses few or none. So strings are kept
//! in one buffer, and the index is made when the first value is looked up.

use super::FacetId;
use crate::{Atom, Value};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHasher};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::OnceLock;

#[derive(Debug, Default)]
pub(super) struct Enumeration {
    /// That of the first value.
    pub id: Option<FacetId>,
    /// The literals after whitespace is normalised, one after another, and where each ends.
    buffer: String,
    ends: Vec<usize>,
    /// Empty if the literals are the values, as for strings.
    values: Vec<Value>,
    index: OnceLock<HashTable<usize>>,
}

fn hash_atoms<'a>(atoms: impl Iterator<Item = &'a Atom>) -> u64 {
    let mut hasher = FxHasher::default();
    atoms.for_each(|atom| atom.hash(&mut hasher));
    hasher.finish()
}

pub(super) fn atoms(value: &Value) -> impl Iterator<Item = &Atom> + Clone {
    value.items().iter().map(|item| &item.atom)
}

impl Enumeration {
    /// Either all literals come with a value, or none does.
    pub fn push(&mut self, literal: &str, value: Option<Value>) {
        self.buffer.push_str(literal);
        self.ends.push(self.buffer.len());
        self.values.extend(value);
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    fn literal(&self, position: usize) -> &str {
        let start = position
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        &self.buffer[start..self.ends[position]]
    }

    pub fn literals(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|position| self.literal(position))
    }

    #[inline]
    fn index(&self) -> &HashTable<usize> {
        self.index.get_or_init(|| {
            let hash = |&position: &usize| match self.values.get(position) {
                Some(value) => hash_atoms(atoms(value)),
                None => FxBuildHasher.hash_one(self.literal(position)),
            };
            let mut index = HashTable::with_capacity(self.ends.len());
            for position in 0..self.ends.len() {
                index.insert_unique(hash(&position), position, hash);
            }
            index
        })
    }

    #[inline]
    pub fn has_literal(&self, literal: &str) -> bool {
        let is_it = |&position: &usize| self.literal(position) == literal;
        self.index()
            .find(FxBuildHasher.hash_one(literal), is_it)
            .is_some()
    }

    /// Whether it has the value whose items are `wanted`.
    pub fn has_value<'a>(&self, wanted: impl Iterator<Item = &'a Atom> + Clone) -> bool {
        let is_it = |&position: &usize| atoms(&self.values[position]).eq(wanted.clone());
        self.index()
            .find(hash_atoms(wanted.clone()), is_it)
            .is_some()
    }
}
