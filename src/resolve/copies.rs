//! One document for identical copies, which validators would otherwise see as duplicates.

use super::{DocId, Owner, SchemaSet};
use crate::xml::Document;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Points every link to a copy at one of the copies, which takes over the others' URLs.
pub fn merge(set: &mut SchemaSet) {
    let classes = identical_classes(set);

    // Of identical documents we keep an entry, or else a dependency's, or else ours.
    let mut by_preference: Vec<_> = set.iter().map(|(id, _)| id).collect();
    by_preference.sort_by_key(|&id| {
        let is_declared = matches!(set[id].owner, Owner::Dependency(_));
        (!set.entries.contains(&id), !is_declared, !set[id].is_ours())
    });

    let mut kept_of_class: FxHashMap<usize, DocId> = FxHashMap::default();
    let mut replacements: Vec<_> = set.iter().map(|(id, _)| id).collect();
    for id in by_preference {
        let kept = *kept_of_class.entry(classes[id.0]).or_insert(id);
        // Every entry was asked for by name, so it stays.
        if kept == id || set.entries.contains(&id) {
            continue;
        }

        replacements[id.0] = kept;
        let urls = set[id].urls.clone();
        set[kept].add_urls(urls);
        if let Some(path) = set[id].source().cloned() {
            set.copies.push((path, kept));
        }
    }
    set.redirect(|id| Some(replacements[id.0]));
}

/// A number for each document, the same for identical ones. Documents are identical if their lines
/// are, and their links lead to identical documents.
///
/// This is partition refinement (Moore's algorithm), which copes with import cycles: start with
/// classes by text, and split them by the classes of the links' targets until nothing changes.
fn identical_classes(set: &SchemaSet) -> Vec<usize> {
    let mut classes = number(set.docs.iter().map(|doc| Lines(&doc.xml)));
    loop {
        let signatures = set.iter().map(|(id, doc)| {
            let targets = doc
                .links
                .iter()
                .map(|link| link.target.map(|target| classes[target.0]));
            (classes[id.0], Vec::from_iter(targets))
        });

        let refined = number(signatures);
        if refined == classes {
            return classes;
        }
        classes = refined;
    }
}

/// Numbers equal keys alike, in order of first appearance.
fn number<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut seen = FxHashMap::default();
    keys.map(|key| {
        let next = seen.len();
        *seen.entry(key).or_insert(next)
    })
    .collect()
}

/// A document that compares by its text, whatever its line ends.
struct Lines<'a>(&'a Document);

impl PartialEq for Lines<'_> {
    fn eq(&self, other: &Self) -> bool {
        let lines = |of: &Self| of.0.text().trim_end().lines();
        lines(self).eq(lines(other))
    }
}

impl Eq for Lines<'_> {}

impl Hash for Lines<'_> {
    /// What a schema defines tells it from others, and is far less to read than its text.
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let root = self.0.root();
        root.attribute("targetNamespace").hash(state);
        for child in root.children() {
            child.attribute("name").hash(state);
            child.attribute("schemaLocation").hash(state);
        }
    }
}
