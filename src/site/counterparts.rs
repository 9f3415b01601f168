//! Which page of one version stands for a page of another.

use crate::project::RelPath;
use rustc_hash::{FxHashMap, FxHashSet};

/// The pages of one version, by their paths in its folder.
pub struct Pages {
    all: FxHashSet<RelPath>,
    by_subject: FxHashMap<String, Vec<RelPath>>,
}

impl Pages {
    pub fn new(paths: impl IntoIterator<Item = RelPath>) -> Self {
        let all = FxHashSet::from_iter(paths);
        let mut by_subject = FxHashMap::<_, Vec<_>>::default();
        for path in &all {
            if let Some(subject) = subject(path) {
                by_subject.entry(subject).or_default().push(path.clone());
            }
        }
        Self { all, by_subject }
    }

    /// The page of `other` for our `page`: the one at the same path, or else the one about a
    /// component of the same kind and name that has come from another namespace.
    pub fn counterpart<'a>(&self, page: &RelPath, other: &'a Self) -> Option<&'a RelPath> {
        if let Some(same) = other.all.get(page) {
            return Some(same);
        }

        // A namesake that we have too is another component.
        let namesakes = other.by_subject.get(&subject(page)?)?.iter();
        match Vec::from_iter(namesakes.filter(|path| !self.all.contains(path)))[..] {
            [only] => Some(only),
            _ => None,
        }
    }
}

/// What a page of the reference is about, whatever its namespace or folder: `type/Bike.html`.
fn subject(page: &RelPath) -> Option<String> {
    match Vec::from_iter(page.segments())[..] {
        ["doc", "reference", "files", .., name] => Some(name.into()),
        ["doc", "reference", _namespace, kind, name] => Some(format!("{kind}/{name}")),
        _ => None,
    }
}
