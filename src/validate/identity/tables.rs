//! The key values that rise from descendants to the keyrefs of their ancestors.

use super::Tuple;
use crate::model::IdentityId;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Table {
    values: FxHashSet<Tuple>,
    /// Values that two children offer; XML Schema lets neither stand.
    conflicts: FxHashSet<Tuple>,
}

pub type Tables = FxHashMap<IdentityId, Table>;

impl Table {
    pub fn contains(&self, tuple: &Tuple) -> bool {
        self.values.contains(tuple)
    }

    /// An element's own values win over those of its descendants.
    pub fn add_own(&mut self, own: impl Iterator<Item = Tuple>) {
        self.values.extend(own);
    }
}

/// What has risen to each open element, innermost last.
#[derive(Default)]
pub struct Rising(Vec<(usize, Tables)>);

impl Rising {
    /// What the children of the element at `depth` offered.
    pub fn take(&mut self, depth: usize) -> Tables {
        let mut tables = self
            .0
            .pop_if(|(at, _)| *at == depth)
            .map(|(_, tables)| tables)
            .unwrap_or_default();
        for table in tables.values_mut() {
            for tuple in table.conflicts.drain() {
                table.values.remove(&tuple);
            }
        }
        tables
    }

    /// Hands the tables of a child to the element at `depth`.
    pub fn offer(&mut self, depth: usize, tables: Tables) {
        match self.0.last_mut() {
            _ if tables.is_empty() => {}
            Some((at, gathered)) if *at == depth => {
                for (key, mut table) in tables {
                    let target = gathered.entry(key).or_default();
                    if target.values.len() < table.values.len() {
                        std::mem::swap(&mut target.values, &mut table.values);
                    }
                    target.conflicts.extend(
                        table
                            .values
                            .into_iter()
                            .filter_map(|tuple| target.values.replace(tuple)),
                    );
                }
            }
            _ => self.0.push((depth, tables)),
        }
    }
}
