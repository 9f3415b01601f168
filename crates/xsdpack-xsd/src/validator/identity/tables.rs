//! Node tables (Structures 3.11.5): the values of a key, as they pass from the element that declares
//! it up to the keyrefs of its ancestors.

use super::values::KeySequence;
use crate::model::IdentityId;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct NodeTable {
    values: FxHashSet<KeySequence>,
    /// Values that two children both have. The parent's table leaves them out.
    conflicts: FxHashSet<KeySequence>,
}

pub type NodeTables = FxHashMap<IdentityId, NodeTable>;

impl NodeTable {
    pub fn contains(&self, key_sequence: &KeySequence) -> bool {
        self.values.contains(key_sequence)
    }

    /// An element's own values count even if they were in conflict among its children.
    pub fn add_own(&mut self, own: impl Iterator<Item = KeySequence>) {
        self.values.extend(own);
    }

    fn add_child(&mut self, mut child: Self) {
        // Moving the smaller set into the larger keeps deep documents from taking quadratic time.
        if self.values.len() < child.values.len() {
            std::mem::swap(&mut self.values, &mut child.values);
        }
        for key_sequence in child.values {
            if let Some(repeated) = self.values.replace(key_sequence) {
                self.conflicts.insert(repeated);
            }
        }
    }
}

/// What the children of open elements have passed up, with each element's depth; innermost last.
#[derive(Default)]
pub struct PendingTables(Vec<(usize, NodeTables)>);

impl PendingTables {
    /// The merged tables of the children of the element at `depth`, which has ended.
    pub fn take(&mut self, depth: usize) -> NodeTables {
        let Some((_, mut tables)) = self.0.pop_if(|(at, _)| *at == depth) else {
            return NodeTables::default();
        };

        for table in tables.values_mut() {
            for key_sequence in table.conflicts.drain() {
                table.values.remove(&key_sequence);
            }
        }
        tables
    }

    /// Hands the tables of a child to the element at `depth`.
    pub fn pass_to(&mut self, depth: usize, tables: NodeTables) {
        if tables.is_empty() {
            return;
        }

        match self.0.last_mut() {
            Some((at, merged)) if *at == depth => {
                for (key, table) in tables {
                    merged.entry(key).or_default().add_child(table);
                }
            }
            _ => self.0.push((depth, tables)),
        }
    }
}
