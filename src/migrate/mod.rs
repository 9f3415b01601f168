//! Moving users' documents to a new version.
//!
//! 1. `compat` pairs the namespaces, and `moves` works out and applies the rest of the move.
//! 2. `removed` finds the content that the new version no longer has, to drop it when asked.
//! 3. `document` migrates one document and validates the result, and `destination` writes it.
//! 4. `stylesheet` gives the same moves as XSLT 1.0.

mod destination;
mod document;
mod removed;
mod stylesheet;

pub use destination::Destination;
pub use document::Migrated;

use crate::compat::Comparison;
use crate::diagnostic::Diagnostic;
use crate::load::Loaded;
use crate::moves::{Move, Rename, stamps};
use crate::project::{OutputFile, portable};
use removed::Removed;

/// The step from one version to another, as it applies to documents.
pub struct Migration<'a> {
    old: &'a Loaded,
    new: &'a Loaded,
    moved: Move,
    removed: Removed<'a>,
    /// Whether the `removed` content is deleted.
    drops: bool,
}

impl<'a> Migration<'a> {
    pub fn new(
        old: &'a Loaded,
        new: &'a Loaded,
        moved: Move,
        drops: bool,
    ) -> Result<Self, Diagnostic> {
        for rename in Rename::declared(&new.project) {
            rename?;
        }
        if let Some(fault) = stamps::faults(new).into_iter().next() {
            return Err(fault);
        }

        Ok(Self {
            removed: Removed::between(&old.model, &new.model, &moved),
            old,
            new,
            moved,
            drops,
        })
    }

    /// The stylesheet, with a comment for each break in `comparison` that it does not repair.
    pub fn stylesheet(&self, comparison: &Comparison) -> String {
        stylesheet::write(self, comparison)
    }
}

/// The stylesheet that a release ships for its baseline `old`, if anything moves.
pub fn for_release(old: &Loaded, new: &Loaded, comparison: &Comparison) -> Option<OutputFile> {
    if comparison.moved.is_empty() {
        return None;
    }
    let migration = Migration {
        old,
        new,
        moved: comparison.moved.clone(),
        removed: Removed::between(&old.model, &new.model, &comparison.moved),
        drops: false,
    };

    let name = if old.project.is_numbered() {
        portable::segment(&format!("from-{}.xsl", old.project.version()))
    } else {
        "from-previous.xsl".into()
    };
    let path = format!("migrate/{name}");
    Some(OutputFile::generated(
        &path,
        migration.stylesheet(comparison),
    ))
}
