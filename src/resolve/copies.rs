//! One document for identical copies, which validators would otherwise see as duplicates.

use super::{DocId, Owner, SchemaSet};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Documents are identical if their lines are, and their links lead to identical documents.
pub fn merge(set: &mut SchemaSet) {
    let mut classes = number(set.docs.iter().map(|doc| Lines(doc.xml.text())));
    loop {
        let targets = |id: DocId| {
            set[id]
                .links
                .iter()
                .map(|link| link.target.map(|target| classes[target.0]))
                .collect::<Vec<_>>()
        };
        let refined = number(set.iter().map(|(id, _)| (classes[id.0], targets(id))));
        if refined == classes {
            break;
        }
        classes = refined;
    }
    let mut by_preference: Vec<_> = set.iter().map(|(id, _)| id).collect();
    by_preference.sort_by_key(|id| {
        (
            !set.entries.contains(id),
            !matches!(set[*id].owner, Owner::Dependency(_)),
            !set[*id].is_ours(),
        )
    });
    let mut kept: FxHashMap<usize, DocId> = FxHashMap::default();
    let mut survivor = vec![DocId(0); set.docs.len()];
    for id in by_preference {
        let first = *kept.entry(classes[id.0]).or_insert(id);
        // Every entry was asked for by name, so it stays.
        survivor[id.0] = if set.entries.contains(&id) { id } else { first };
        if survivor[id.0] != id {
            let urls: Vec<_> = set[id]
                .urls
                .iter()
                .filter(|url| !set[first].urls.contains(url))
                .cloned()
                .collect();
            set[first].urls.extend(urls);
            set.copies
                .extend(set[id].source().cloned().map(|path| (path, first)));
        }
    }
    set.redirect(|id| Some(survivor[id.0]));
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

/// Text that compares equal whatever its line ends.
struct Lines<'a>(&'a str);

impl PartialEq for Lines<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.trim_end().lines().eq(other.0.trim_end().lines())
    }
}

impl Eq for Lines<'_> {}

impl Hash for Lines<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.trim_end().lines().for_each(|line| line.hash(state));
    }
}
