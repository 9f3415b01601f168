//! Where a reference leads: a file of the project, or a URL.

use crate::project::{Files, RelPath};
use crate::xml::{Element, XML};
use percent_encoding::percent_decode_str;
use std::path::Path;
use url::Url;

/// A last segment for the address of a folder, since joining a reference drops the last segment.
const FOLDER_INDEX: &str = "index";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    Local(RelPath),
    Remote(Url),
}

impl Address {
    /// Resolves `reference` against this address (RFC 3986, section 5), and drops any fragment.
    /// Backslashes count as slashes, and `C:/` starts a path.
    pub fn join(&self, reference: &str, files: &Files) -> Self {
        let reference = reference.replace('\\', "/");
        let parsed = match self {
            _ if has_drive(&reference) => None,
            Self::Remote(base) => base.join(&reference).ok(),
            Self::Local(_) => Url::parse(&reference).ok(),
        };

        match (self, parsed) {
            (Self::Local(base), None) => Self::Local(join_path(base, &reference, files)),
            (Self::Remote(_), None) => Self::Local(RelPath::new(&reference)),
            (Self::Local(_), Some(url)) if url.scheme() == "file" => match url.to_file_path() {
                Ok(path) => Self::Local(RelPath::between(files.root(), &path)),
                Err(()) => Self::Remote(url),
            },
            (_, Some(mut url)) => {
                url.set_fragment(None);
                Self::Remote(url)
            }
        }
    }

    /// The base at `element` of a document at this address, after every `xml:base` above it.
    pub fn based(&self, element: Element, files: &Files) -> Self {
        let bases: Vec<_> = element
            .ancestors()
            .filter_map(|above| above.attribute_node(XML, "base"))
            .collect();

        let mut address = self.clone();
        for base in bases.iter().rev() {
            address = address.join(base.value().trim(), files);
        }
        address
    }

    /// The address as a catalog would see it.
    pub fn identifier(&self, files: &Files) -> String {
        let path = match self {
            Self::Remote(url) => return url.to_string(),
            Self::Local(path) => path.to_uri(),
        };

        let root = Url::from_file_path(files.root().join(FOLDER_INDEX)).ok();
        match root.and_then(|root| root.join(&path).ok()) {
            Some(url) => url.into(),
            None => path,
        }
    }

    pub fn into_local(self) -> Option<RelPath> {
        match self {
            Self::Local(path) => Some(path),
            Self::Remote(_) => None,
        }
    }
}

fn has_drive(reference: &str) -> bool {
    matches!(reference.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

/// Whether the last segment of `reference` is empty, `.` or `..`.
pub(super) fn names_a_folder(reference: &str) -> bool {
    reference.ends_with('/') || matches!(reference.rsplit('/').next(), Some("." | ".."))
}

/// Resolves `reference`, which is no URL, against the file `base`.
fn join_path(base: &RelPath, reference: &str, files: &Files) -> RelPath {
    let without_fragment = reference.split('#').next().unwrap_or_default();
    let mut path = percent_decode_str(without_fragment)
        .decode_utf8_lossy()
        .into_owned();
    if names_a_folder(&path) {
        path = format!("{path}/{FOLDER_INDEX}");
    }

    if path.is_empty() {
        base.clone()
    } else if has_drive(&path) || path.starts_with('/') {
        RelPath::between(files.root(), Path::new(&path))
    } else {
        base.parent().join(path)
    }
}
