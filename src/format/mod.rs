//! Formatting our schemas, WSDL documents and Schematron rules.
//!
//! 1. `files` finds the documents that are ours to format.
//! 2. `pieces` splits each into the markup between which space means nothing.
//! 3. `style` takes the indent from the manifest, or else from the documents.
//! 4. `layout` gives each piece its line, and `tag` tidies the space inside it.

mod files;
mod layout;
mod pieces;
mod style;
mod tag;

use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::moves::values::is_signature;
use crate::output;
use crate::project::{Files, RelPath, XsdVersion};
use rayon::prelude::*;
use std::path::Path;
use style::Style;

/// A file whose formatting changes.
pub struct Reformatted {
    pub path: RelPath,
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Reformatted {
    pub fn diff(&self) -> String {
        output::unified_diff([&self.path; 2], [&self.before, &self.after])
    }
}

/// What `fmt` would do. Nothing has been written.
pub struct Plan {
    files: Files,
    /// How many files were looked at.
    pub examined: usize,
    pub changes: Vec<Reformatted>,
}

impl Plan {
    /// `path` is a project, or one of its files.
    pub fn new(
        path: &Path,
        version: Option<XsdVersion>,
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let files::Selection {
            project,
            documents,
            only,
        } = files::select(path, version, report)?;

        let mut split: Vec<_> = documents
            .par_iter()
            .map(|(path, document)| (path, document, pieces::split(document)))
            .collect();
        let all = split
            .iter()
            .map(|(_, document, pieces)| (document.text(), &pieces[..]));
        let style = Style::of(&project.manifest.format, all);

        split.retain(|(path, ..)| only.as_ref().is_none_or(|only| only == *path));
        let mut changes = Vec::new();
        for (path, document, pieces) in &split {
            let edits = layout::edits(document, pieces, &style);
            if edits.is_empty() {
                continue;
            }

            match document
                .root()
                .descendants()
                .find(|element| is_signature(*element))
            {
                Some(signature) => {
                    let message = "this file is signed, so it is left as it is";
                    report.push(codes::NOT_FORMATTED.warning(message).at(signature.place()));
                }
                None => changes.push(Reformatted {
                    path: (*path).clone(),
                    before: document.file.bytes().into(),
                    after: document.file.edited(&edits),
                }),
            }
        }

        Ok(Self {
            files: project.files.clone(),
            examined: split.len(),
            changes,
        })
    }

    /// A file as the user would name it.
    pub fn name(&self, change: &Reformatted) -> String {
        self.files.name(&change.path)
    }

    /// Replaces each file whole or not at all. Returns what became of each.
    pub fn write(&self) -> Vec<Result<&Reformatted, Diagnostic>> {
        let on_disk = |change: &Reformatted| self.files.shown(&change.path);
        output::clear_partial_files(self.changes.iter().map(on_disk));

        let write = |change| output::replace_file(&on_disk(change), &change.after).map(|()| change);
        self.changes.par_iter().map(write).collect()
    }
}
