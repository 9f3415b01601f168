//! Where a reference leads: a file of the project, or a URL.

use crate::project::{Files, RelPath};
use crate::xml::{Element, XML};
use percent_encoding::percent_decode_str;
use url::Url;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Address {
    Local(RelPath),
    Remote(Url),
}

impl Address {
    /// Resolves `reference` against this address. Backslashes count as slashes.
    pub fn join(&self, reference: &str, files: &Files) -> Self {
        let reference = reference.replace('\\', "/");
        let has_drive = matches!(reference.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic());
        let parsed = match self {
            Self::Remote(base) => base.join(&reference),
            Self::Local(_) => Url::parse(&reference),
        };
        let absolute = |path: &std::path::Path| Self::Local(RelPath::between(files.root(), path));
        match (parsed.ok().filter(|_| !has_drive), self) {
            (Some(url), Self::Local(_)) if url.scheme() == "file" => url
                .to_file_path()
                .map_or(Self::Remote(url), |path| absolute(&path)),
            (Some(mut url), _) => {
                url.set_fragment(None);
                Self::Remote(url)
            }
            (None, Self::Remote(_)) => Self::Local(RelPath::new(&reference)),
            (None, Self::Local(base)) => {
                let decoded = percent_decode_str(reference.split('#').next().unwrap_or_default())
                    .decode_utf8_lossy();
                // A folder must keep a last segment, since the next join drops one.
                let is_folder = decoded.ends_with('/')
                    || matches!(decoded.rsplit('/').next(), Some("." | ".."));
                let path = if is_folder {
                    format!("{decoded}/{FOLDER_INDEX}")
                } else {
                    decoded.into_owned()
                };
                match &*path {
                    "" => self.clone(),
                    _ if has_drive || path.starts_with('/') => absolute(path.as_ref()),
                    _ => Self::Local(base.parent().join(path)),
                }
            }
        }
    }

    /// The base at `element` of a document at this address, after every `xml:base` above it.
    pub fn based(&self, element: Element, files: &Files) -> Self {
        let bases: Vec<_> = element
            .ancestors()
            .filter_map(|above| above.attribute_node(XML, "base"))
            .collect();
        bases.iter().rev().fold(self.clone(), |address, base| {
            address.join(base.value().trim(), files)
        })
    }

    /// The address as a catalog would see it.
    pub fn identifier(&self, files: &Files) -> String {
        match self {
            Self::Remote(url) => url.to_string(),
            Self::Local(path) => {
                let file = Url::from_file_path(files.root().join(FOLDER_INDEX))
                    .ok()
                    .and_then(|root| root.join(&path.to_uri()).ok());
                file.map_or_else(|| path.to_uri(), String::from)
            }
        }
    }
}

const FOLDER_INDEX: &str = "index";
