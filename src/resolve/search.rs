//! What a search for a schema asks for, and what it may come back with.

use super::{Origin, Via};
use crate::diagnostic::{Diagnostic, Place};
use crate::project::RelPath;
use url::Url;

/// How the locations inside a document are read.
#[derive(Clone, Debug)]
pub enum Base {
    /// A file of the project, and the URL that it stands for, if any.
    File(RelPath, Option<Url>),
    /// A downloaded or built-in document, which can only refer to other URLs.
    Url(Url),
}

#[derive(Clone)]
pub struct Found {
    pub origin: Origin,
    pub base: Base,
    pub via: Via,
    pub url: Option<Url>,
}

impl Found {
    pub(super) fn file(path: RelPath, url: Option<Url>, via: Via) -> Self {
        Self {
            origin: Origin::File(path.clone()),
            base: Base::File(path, url.clone()),
            via,
            url,
        }
    }
}

pub enum Miss {
    /// An import without a location, which the set itself may yet provide.
    Unlocated,
    /// A URL, perhaps with a password, and the catalog entry that led nowhere if there was one.
    Unfetched(Url, Option<Place>),
    Fault(Diagnostic),
}

/// A location, made absolute. In a file that stands for a URL, a relative one is both a path and a URL.
pub(super) struct Wanted<'a> {
    pub written: &'a str,
    /// The namespace, if this is an import.
    pub namespace: Option<&'a str>,
    pub base: &'a Base,
    pub path: Option<RelPath>,
    /// Without its user name and password.
    pub url: Option<Url>,
}

/// A W3C schema that needs no download.
pub struct BuiltIn {
    /// Its addresses; the first is the usual one.
    pub urls: &'static [&'static str],
    pub bytes: &'static [u8],
}
