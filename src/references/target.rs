//! Where a reference leads when it is read as a plain relative URI, with no catalog and no repair.
//! That is all that a release may ask of its users' tools.

use super::{Kind, Reference};
use crate::project::RelPath;
use percent_encoding::percent_decode_str;
use url::Url;

impl Reference {
    /// The location up to its query or fragment, and the rest.
    pub fn split(&self) -> (&str, &str) {
        let end = self.location.find(['?', '#']);
        self.location.split_at(end.unwrap_or(self.location.len()))
    }

    /// The fragment with its `#`, or nothing.
    pub fn fragment(&self) -> &str {
        self.location
            .find('#')
            .map_or("", |at| &self.location[at..])
    }

    /// Whether it names something by a URL or a URN, and not by a path on some disk.
    pub fn is_remote(&self) -> bool {
        self.bases
            .iter()
            .chain([&self.location])
            .any(|uri| is_remote(uri))
    }

    /// Whether it is worth a word when it leads nowhere. W3C's schemas, among others, name a
    /// stylesheet for browsers that nobody copies with them.
    pub fn matters(&self, is_in_our_file: bool) -> bool {
        match self.kind {
            Kind::Stylesheet => is_in_our_file,
            // It may be a namespace, and it has a warning of its own.
            Kind::UnpairedHint => false,
            // Help compilers link to topics by ids such as `wingSketch`, which are no files.
            Kind::Link => self.split().0.contains(['.', '/', '\\']),
            _ => true,
        }
    }

    /// What it is read against in the file `from`. `None` if an `xml:base` is not a relative URI.
    pub fn base(&self, from: &RelPath) -> Option<RelPath> {
        let mut bases = self.bases.iter().filter(|base| !base.is_empty());
        bases.try_fold(from.clone(), |base, xml_base| join(&base, xml_base))
    }

    /// The file that it names in the file `from`. `None` if it is not a relative URI.
    pub fn relative_target(&self, from: &RelPath) -> Option<RelPath> {
        join(&self.base(from)?, self.split().0)
    }
}

fn is_remote(uri: &str) -> bool {
    // A scheme of one letter is a drive of Windows.
    let is_url = Url::parse(uri).is_ok_and(|url| url.scheme().len() > 1 && url.scheme() != "file");
    is_url || uri.starts_with("//")
}

fn join(base: &RelPath, uri: &str) -> Option<RelPath> {
    if uri.starts_with('/') || uri.contains([':', '\\', ' ']) {
        return None;
    }
    let path = base
        .parent()
        .join(percent_decode_str(uri).decode_utf8_lossy());

    // A folder must keep a last segment, since the next join drops one.
    let is_folder = matches!(uri.rsplit('/').next(), Some("" | "." | ".."));
    Some(if is_folder { path.join("index") } else { path })
}
