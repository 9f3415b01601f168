//! How the locations in `xsi` hints move.
//!
//! The rules are simple on purpose: the migration stylesheet repeats them in XSLT 1.0.

use std::collections::BTreeMap;

/// Where the schemas were, and where they are now.
#[derive(Clone, Debug, Default)]
pub struct Locations {
    /// The URLs of our schemas or of their folders, before and after, without a last slash.
    pub urls: BTreeMap<String, String>,
    /// For each old namespace, the names of its files that change.
    pub file_names: BTreeMap<String, BTreeMap<String, String>>,
    /// For each old namespace, the spellings of its version, before and after. The longest is first.
    pub versions: BTreeMap<String, Vec<(String, String)>>,
}

impl Locations {
    /// What `location` becomes, in a hint for the old `namespace`.
    pub fn moved(&self, namespace: &str, location: &str) -> String {
        let (start, rest) = self.split_url(location).unwrap_or(("", location));
        let segments: Vec<_> = rest
            .split('/')
            .map(|segment| self.segment(namespace, segment))
            .collect();
        format!("{start}{}", segments.join("/"))
    }

    /// The new URL of the longest of `urls` in which `location` lies, and the rest of `location`.
    pub fn split_url<'a>(&'a self, location: &'a str) -> Option<(&'a str, &'a str)> {
        self.urls.iter().rev().find_map(|(old, new)| {
            let rest = location.strip_prefix(old)?;
            if rest.is_empty() || rest.starts_with('/') {
                Some((new.as_str(), rest))
            } else {
                None
            }
        })
    }

    fn segment(&self, namespace: &str, segment: &str) -> String {
        if let Some(names) = self.file_names.get(namespace)
            && let Some(new) = names.get(segment)
        {
            return new.clone();
        }

        for (old, new) in self.versions.get(namespace).into_iter().flatten() {
            if let Some((before, after)) = segment.split_once(old)
                && !touches_number(before.chars().rev())
                && !touches_number(after.chars())
            {
                return format!("{before}{new}{after}");
            }
        }
        segment.into()
    }
}

/// Whether the text beside a version, read away from it, makes it a part of a longer number.
fn touches_number(mut outward: impl Iterator<Item = char>) -> bool {
    let next = match outward.next() {
        Some('.') => outward.next(),
        other => other,
    };
    next.is_some_and(|c| c.is_ascii_digit())
}
