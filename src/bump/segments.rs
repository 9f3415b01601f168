//! New names for the segments of paths or of URLs.

use std::collections::{BTreeMap, BTreeSet};

/// For each old path up to a segment that changes, the new name of that segment:
/// `xsd/1.0` → `1.1`, and `xsd/1.0/a-1.0.xsd` → `a-1.1.xsd`.
#[derive(Default)]
pub struct Renaming(BTreeMap<String, String>);

/// Each segment of `path`, after the path up to its end.
pub fn prefixes(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let ends = path
        .match_indices('/')
        .map(|(at, _)| at)
        .chain([path.len()]);
    ends.map(|end| &path[..end]).zip(path.split('/'))
}

/// Whether two names have the same letters and other digits, like `a-1.9.xsd` and `a-1.10.1.xsd`.
pub fn differ_in_numbers(one: &str, other: &str) -> bool {
    let letters = |name: &str| name.replace(|c: char| !c.is_alphabetic(), "");
    let digits = |name: &str| name.replace(|c: char| !c.is_ascii_digit(), "");

    let has_digits = !digits(one).is_empty() && !digits(other).is_empty();
    has_digits && digits(one) != digits(other) && letters(one) == letters(other)
}

impl Renaming {
    pub fn insert(&mut self, prefix: &str, name: String) {
        self.0.insert(prefix.into(), name);
    }

    pub fn get(&self, prefix: &str) -> Option<&str> {
        self.0.get(prefix).map(String::as_str)
    }

    /// The old paths whose last segment changes.
    pub fn old_paths(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn apply(&self, path: &str) -> String {
        let names = prefixes(path).map(|(prefix, name)| self.get(prefix).unwrap_or(name));
        names.collect::<Vec<_>>().join("/")
    }
}

/// The names that the files in a folder propose for it. `None` proposes to keep the name.
#[derive(Default)]
pub struct Proposals<'a>(BTreeMap<&'a str, BTreeSet<Option<String>>>);

impl<'a> Proposals<'a> {
    pub fn add(&mut self, prefix: &'a str, name: Option<String>) {
        self.0.entry(prefix).or_default().insert(name);
    }

    /// Adds the proposals of `others` for the prefixes that have none yet.
    pub fn fill_from(&mut self, others: Self) {
        for (prefix, names) in others.0 {
            self.0.entry(prefix).or_insert(names);
        }
    }

    /// Where the proposals differ, as for a folder that holds several namespaces, `shared` gives
    /// the new name from the old one.
    pub fn settle(self, shared: impl Fn(&str) -> Option<String>) -> Renaming {
        let mut renaming = Renaming::default();
        for (prefix, mut names) in self.0 {
            let old = prefix.rsplit('/').next().unwrap_or(prefix);
            let name = match names.len() {
                1 => names.pop_first().flatten(),
                _ => shared(old),
            };
            if let Some(name) = name
                && name != old
            {
                renaming.insert(prefix, name);
            }
        }
        renaming
    }
}
