//! Other forms of a project's schemas, each with a proof.
//!
//! 1. `schema_tree` gives one tree for each namespace of an entry. That is the flat edition.
//! 2. For the XSD 1.0 edition, `older` loosens those trees, and writes Schematron for what it took out.
//! 3. `services` puts the trees into the WSDL documents.
//! 4. `proof` loads the result, and compares it with the original.
//!
//! `export` writes an edition to a folder, or checks the one that is there.

mod export;
mod older;
mod proof;
mod services;

pub use export::{check_folder, write_folder};

use crate::diagnostic::{Report, Stop};
use crate::load::Loaded;
use crate::project::editions::{EDITIONS, EditionKind};
use crate::project::{OutputFile, RelPath, XsdVersion};
use crate::schema_tree::{Layout, Reader, Schema, Written, write_document};
use crate::shipment::without_passwords;
use rayon::prelude::*;

pub struct Edition {
    pub files: Vec<OutputFile>,
    /// The file of each entry, then of each WSDL document that the manifest lists.
    pub entries: Vec<RelPath>,
}

/// The schemas of an edition, as trees and in the order of the layout's files.
struct Draft<'a> {
    original: &'a Loaded,
    kind: EditionKind,
    layout: &'a Layout,
    schemas: Vec<Schema>,
}

impl Draft<'_> {
    fn version(&self) -> XsdVersion {
        match self.kind {
            EditionKind::Flat => self.original.model.set.version,
            EditionKind::Xsd10 => XsdVersion::V1_0,
        }
    }

    /// What the first comment of each file says. It has no version, so that it changes seldom.
    fn notice(&self) -> String {
        let kind = self.kind.name();
        format!("The {kind} edition, written by xsdpack. Change its sources, and not this file.")
    }

    fn write(&self) -> Vec<Written> {
        let write = |(index, schema)| {
            let location = |namespace: &str| self.layout.location(index, namespace);
            write_document(schema, &self.notice(), &location)
        };
        self.schemas.par_iter().enumerate().map(write).collect()
    }
}

pub fn make(kind: EditionKind, loaded: &Loaded, report: &mut Report) -> Result<Edition, Stop> {
    let model = &*loaded.model;
    let layout = Layout::new(model, &Vec::from_iter(model.set.roots()));
    let reader = Reader::new(model);
    let read = layout
        .files
        .par_iter()
        .map(|file| reader.schema(&file.part));
    let mut draft = Draft {
        original: loaded,
        kind,
        layout: &layout,
        schemas: read.collect(),
    };

    let mut files = match kind {
        EditionKind::Flat => services::flatten(&draft, &reader, report)?,
        EditionKind::Xsd10 => older::loosen(&mut draft, report),
    };
    let written = draft.write();
    proof::prove(&draft, &written, &files, report)?;

    let entries = &layout.roots[..model.set.entries.len()];
    let mut entries: Vec<_> = entries
        .iter()
        .map(|&at| layout.files[at].name.clone())
        .collect();
    if kind == EditionKind::Flat {
        entries.extend(services::listed(&draft));
    }

    for (file, written) in layout.files.iter().zip(written) {
        if file.shipped {
            files.push(output_file(&file.name, written.text));
        }
    }
    Ok(Edition { files, entries })
}

/// `check` warns of a password where it stands in the sources.
fn output_file(name: &RelPath, text: String) -> OutputFile {
    let (bytes, _) = without_passwords(name.as_str(), text.into());
    OutputFile::generated(name, bytes)
}

/// The editions that the manifest includes, by their paths in the release.
pub fn for_release(loaded: &Loaded, report: &mut Report) -> Vec<OutputFile> {
    let mut files = Vec::new();
    for &kind in &loaded.project.manifest.editions.include {
        // Errors that the report has already would stop the proof.
        let mut found = Report::default();
        let edition = make(kind, loaded, &mut found);
        let edition = found.keep(edition);
        report.extend(found.diagnostics);

        let folder = RelPath::new(EDITIONS).join(kind.name());
        for mut file in edition.into_iter().flat_map(|edition| edition.files) {
            file.path = folder.join(&file.path);
            files.push(file);
        }
    }
    files
}
