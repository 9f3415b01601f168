//! Other forms of a project's schemas, each with a proof.
//!
//! 1. `schema_tree` gives one tree for each namespace of an entry. That is the flat edition.
//! 2. For the XSD 1.0 edition, `older` loosens those trees, and writes Schematron for what it took out.
//! 3. `services` puts the trees into the WSDL documents.
//! 4. `proof` loads the result, and compares it with the original.
//!
//! `export` writes an edition to a folder, or checks the one that is there.

mod draft;
mod export;
mod older;
mod proof;
mod services;

pub use export::{check_folder, write_folder};

use crate::diagnostic::{Report, Stop, codes};
use crate::load::Loaded;
use crate::project::editions::{EDITIONS, EditionKind};
use crate::project::{OutputFile, RelPath};
use crate::schema_tree::{Layout, Reader};
use draft::{Draft, Edition, output_file};

pub fn make(kind: EditionKind, loaded: &Loaded, report: &mut Report) -> Result<Edition, Stop> {
    let model = &*loaded.model;
    let layout = Layout::new(model, &Vec::from_iter(model.set.roots()));
    let reader = Reader::new(model);
    let mut draft = Draft {
        original: loaded,
        kind,
        layout: &layout,
        schemas: reader.schemas(&layout),
    };

    let mut files = match kind {
        EditionKind::Flat => services::flatten(&draft, &reader, report)?,
        EditionKind::Xsd10 => older::loosen(&mut draft, report),
    };
    if kind == EditionKind::Xsd10 && !loaded.project.services.is_empty() {
        let message = "the xsd-1.0 edition has the schemas, and no WSDL document";
        report.push(
            codes::EDITION_LOOSENED
                .note(message)
                .help("use the flat edition for those"),
        );
    }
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
