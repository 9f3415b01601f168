//! Paths that read the same on every system, and their form as URIs.

use crate::diagnostic::Slashed;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::{Path, PathBuf};
use unicode_normalization::UnicodeNormalization;

/// A normalised relative path with forward slashes. Empty is the root; `..` may only lead.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String")]
pub struct RelPath(String);

impl RelPath {
    pub fn new(path: &str) -> Self {
        Self::default().join(path)
    }

    /// The way from the folder `from` to `to`, both absolute.
    pub fn between(from: &Path, to: &Path) -> Self {
        Self::from_top(to).relative_to(&Self::from_top(from))
    }

    /// An absolute path, with any drive or share of Windows as its first segments.
    fn from_top(path: &Path) -> Self {
        let mut text = path.slashed();
        // Windows takes `c:` and `C:` for one drive.
        if cfg!(windows) && text.get(1..2) == Some(":") {
            text[..1].make_ascii_uppercase();
        }
        Self::new(&text)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn segments(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.split('/').filter(|segment| !segment.is_empty())
    }

    pub fn join(&self, path: impl AsRef<str>) -> Self {
        let path = path.as_ref();
        let mut joined = Self(String::with_capacity(self.0.len() + 1 + path.len()));
        joined.0.push_str(&self.0);

        for segment in path.split('/') {
            match segment {
                "" | "." => {}
                ".." if !matches!(joined.file_name(), "" | "..") => {
                    let parent_length = joined.0.rfind('/').unwrap_or(0);
                    joined.0.truncate(parent_length);
                }
                _ if joined.0.is_empty() => joined.0.push_str(segment),
                _ => joined.0.extend(["/", segment]),
            }
        }
        joined
    }

    pub fn parent(&self) -> Self {
        self.join("..")
    }

    /// The folders above this path, the deepest first, down to the root or to a leading `..`.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> {
        let above = |path: &Self| match path.file_name() {
            "" | ".." => None,
            _ => Some(path.parent()),
        };
        std::iter::successors(above(self), above)
    }

    /// The path without its letter case and Unicode normal form, which some disks ignore.
    pub fn folded(&self) -> String {
        folded(&self.0)
    }

    pub fn file_name(&self) -> &str {
        let slash = self.0.bytes().rposition(|byte| byte == b'/');
        &self.0[slash.map_or(0, |at| at + 1)..]
    }

    pub fn stem(&self) -> &str {
        self.file_name()
            .rsplit_once('.')
            .map_or(self.file_name(), |(stem, _)| stem)
    }

    /// Compares without regard to letter case.
    pub fn has_extension(&self, extension: &str) -> bool {
        self.file_name()
            .rsplit_once('.')
            .is_some_and(|(_, found)| found.eq_ignore_ascii_case(extension))
    }

    pub fn leaves_root(&self) -> bool {
        self.segments().next() == Some("..")
    }

    /// Whether this is `folder` or lies below it.
    pub fn is_within(&self, folder: &Self) -> bool {
        self.shared_segments(folder) == folder.segments().count()
            && !self.relative_to(folder).leaves_root()
    }

    fn shared_segments(&self, other: &Self) -> usize {
        self.segments()
            .zip(other.segments())
            .take_while(|(a, b)| a == b)
            .count()
    }

    pub fn relative_to(&self, folder: &Self) -> Self {
        let shared = self.shared_segments(folder);
        let up = folder.segments().skip(shared).map(|_| "..");
        Self(
            up.chain(self.segments().skip(shared))
                .collect::<Vec<_>>()
                .join("/"),
        )
    }

    /// The deepest folder that holds all of `files`.
    pub fn common_parent<'a>(files: impl IntoIterator<Item = &'a Self>) -> Self {
        let shared = |a: Self, b: Self| {
            Self(
                a.segments()
                    .take(a.shared_segments(&b))
                    .collect::<Vec<_>>()
                    .join("/"),
            )
        };
        files
            .into_iter()
            .map(Self::parent)
            .reduce(shared)
            .unwrap_or_default()
    }

    pub fn to_uri(&self) -> String {
        crate::uri::encode_path(&self.0)
    }

    /// The URI by which the file `from` refers to this one.
    pub fn uri_from(&self, from: &Self) -> String {
        self.relative_to(&from.parent()).to_uri()
    }

    pub fn under(&self, root: &Path) -> PathBuf {
        let mut path = root.to_owned();
        path.extend(self.segments());
        path
    }
}

/// `name` in lower case and in Unicode's normal form C.
pub(super) fn folded(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    name.to_lowercase().nfc().collect()
}

impl From<String> for RelPath {
    fn from(path: String) -> Self {
        Self::new(&path.replace('\\', "/"))
    }
}

impl AsRef<str> for RelPath {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for RelPath {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_normalised_and_related() {
        let path = RelPath::new("a/./b/../R&D/é 1.xsd");
        assert_eq!(
            path.uri_from(&RelPath::new("a/c/d.xsd")),
            "../R%26D/%C3%A9%201.xsd"
        );
        assert_eq!(RelPath::new("a/../../b").as_str(), "../b");
        assert!(
            path.is_within(&RelPath::new("a"))
                && !RelPath::new("ab/c").is_within(&RelPath::new("a"))
        );
        assert!(!RelPath::new("../a").is_within(&RelPath::default()));
        assert_eq!(
            RelPath::common_parent([&path, &RelPath::new("a/x.xsd")]).as_str(),
            "a"
        );
    }
}
