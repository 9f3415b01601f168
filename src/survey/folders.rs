//! The folders that hold another version than the current one, with its examples and other files.

use super::Answers;
use super::families::Families;
use super::graph::UnitId;
use super::heads::{Head, Heads};
use super::rivals::Ground;
use super::words::{Status, unmarked};
use crate::project::version::marks::{Mark, before_mark};
use crate::project::{RelPath, Version};
use std::collections::{BTreeMap, BTreeSet};

pub struct EarlierFolders(BTreeSet<RelPath>);

impl EarlierFolders {
    pub fn new(heads: &Heads, families: &Families, answers: &Answers) -> Self {
        let mut folders = of_replaced_families(heads, families);
        folders.extend(before_current_ones(heads, families, &folders));
        folders.extend(named_as_not_final(heads));

        let holds_an_answer = |folder: &RelPath| {
            let mut named = answers.entries.iter().chain(&answers.kept);
            named.any(|path| path.is_within(folder))
        };
        folders.retain(|folder| !holds_an_answer(folder));

        let found = Self(folders);
        let is_current = |head: &Head| {
            families.current(head.id) == head.id && found.holding(&head.unit.path).is_none()
        };
        if heads.iter().any(is_current) {
            found
        } else {
            Self(BTreeSet::new())
        }
    }

    /// The outermost of them above `path`.
    pub fn holding(&self, path: &RelPath) -> Option<RelPath> {
        let above = path.ancestors();
        above.filter(|folder| self.0.contains(folder)).last()
    }
}

/// The folders with a version in their name whose weightiest family has moved on to another.
/// A lesser schema does not decide, as the newest folder may hold an old copy of a code list.
fn of_replaced_families(heads: &Heads, families: &Families) -> BTreeSet<RelPath> {
    let mut by_folder: BTreeMap<RelPath, Vec<UnitId>> = BTreeMap::new();
    for head in heads.iter() {
        for folder in head.unit.path.ancestors() {
            let name = folder.file_name();
            if Mark::in_name(name).is_some() || Status::of(name) != Status::Final {
                by_folder.entry(folder).or_default().push(head.id);
            }
        }
    }

    let has_moved_on = |folder: &RelPath, ids: &[UnitId]| {
        let weight = |id: &&UnitId| families.weight(heads, families.current(**id));
        let weightiest = ids.iter().max_by_key(weight);
        let replaced = weightiest.and_then(|id| families.replaced.get(id));
        replaced.is_some_and(|replaced| {
            replaced.ground == Ground::Version && !heads[replaced.by].unit.path.is_within(folder)
        })
    };
    by_folder.retain(|folder, ids| has_moved_on(folder, ids));
    by_folder.into_keys().collect()
}

/// Once a folder is known to hold a version, all its siblings with lower numbers are versions too,
/// whatever they hold.
fn before_current_ones(
    heads: &Heads,
    families: &Families,
    known: &BTreeSet<RelPath>,
) -> BTreeSet<RelPath> {
    let mut later_folders = BTreeSet::new();
    for (&id, replaced) in &families.replaced {
        let (old, new) = (&heads[id], &heads[replaced.by]);
        let Some(old_folder) = old.unit.path.ancestors().find(|it| known.contains(it)) else {
            continue;
        };

        // The current file may lie elsewhere, with no number in its path.
        let mut above_new = new.unit.path.ancestors();
        let beside = above_new.find(|folder| folder.parent() == old_folder.parent());
        match beside.filter(|folder| Mark::in_name(folder.file_name()).is_some()) {
            Some(folder) => drop(later_folders.insert(folder)),
            None if old.evidence.status == Status::Final => drop(later_folders.insert(old_folder)),
            None => {}
        }
    }

    let mut earlier = BTreeSet::new();
    for folder in &later_folders {
        let Some(own) = Mark::in_name(folder.file_name()) else {
            continue;
        };
        let lower = siblings(heads, folder).filter(|(_, version)| *version < own.version);
        earlier.extend(lower.map(|(sibling, _)| sibling));
    }
    earlier
}

/// The folders with heads beside `folder` that are named like it, each with its version.
pub fn siblings(heads: &Heads, folder: &RelPath) -> impl Iterator<Item = (RelPath, Version)> {
    let stem = |folder: &RelPath| unmarked(before_mark(folder.file_name()));
    let (parent, own_stem) = (folder.parent(), stem(folder));
    let beside = |head: &Head| head.unit.path.ancestors().find(|it| it.parent() == parent);
    let folders: BTreeSet<_> = heads.iter().filter_map(beside).collect();

    folders.into_iter().filter_map(move |sibling| {
        let mark = Mark::in_name(sibling.file_name())?;
        if stem(&sibling) != own_stem && mark.start > 0 {
            return None;
        }
        // The marks of the heads know whether `v10` comes after `v9`.
        let head = heads.iter().find(|it| it.unit.path.parent() == sibling);
        let known = head.and_then(|head| head.evidence.folder.clone());
        Some((sibling, known.unwrap_or(mark).version))
    })
}

/// A folder that is called just `drafts` or `old` needs no successor.
fn named_as_not_final(heads: &Heads) -> impl Iterator<Item = RelPath> {
    let is_not_final = |folder: &RelPath| {
        let name = folder.file_name();
        unmarked(name).is_empty() && Status::of(name) != Status::Final
    };
    let folders = heads.iter().flat_map(|head| head.unit.path.ancestors());
    folders.filter(is_not_final)
}
