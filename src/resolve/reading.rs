//! From the origin of a document to its tree.

use super::services::{self, Service};
use super::{BuiltIn, Origin, stand_ins};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Project, RelPath};
use crate::xml::{Document, TextFile};

pub fn read(
    project: &Project,
    built_in: &[BuiltIn],
    services: &[Service],
    origin: &Origin,
) -> Result<Document, Diagnostic> {
    match origin {
        Origin::File(path) => Document::parse(checked_against_lock(project, path)?),
        Origin::Inline { service, node, .. } => {
            services::extract(services[*service].xml.element(*node))
        }
        Origin::BuiltIn(url) => {
            let mut copies = built_in.iter().chain(stand_ins::ALL);
            let copy = copies.find(|copy| copy.urls[0] == url.as_str());
            let bytes = copy.map(|copy| copy.bytes.to_vec()).unwrap_or_default();
            Document::parse(TextFile::decode(url.as_str(), bytes)?)
        }
        Origin::Generated { .. } => unreachable!("documents are generated after the walk"),
    }
}

/// The file at `path`. If it was downloaded, it must still be what was downloaded.
fn checked_against_lock(project: &Project, path: &RelPath) -> Result<TextFile, Diagnostic> {
    let (name, bytes) = (project.files.name(path), project.files.read(path)?);
    let Some(locked) = project
        .lock
        .files
        .iter()
        .find(|locked| locked.path == *path)
    else {
        return TextFile::decode(&name, bytes);
    };

    match locked.original(bytes) {
        Some(original) => TextFile::decode(&name, original),
        None => Err(codes::LOCK_MISMATCH.error(format!(
            "`{name}` is no longer what was fetched from `{}`",
            locked.url
        ))),
    }
}
