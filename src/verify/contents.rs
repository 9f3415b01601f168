//! Whether a release holds exactly what it says.

use crate::diagnostic::{Diagnostic, Progress, Report, Slashed, Stop, codes};
use crate::output::LITTER;
use crate::project::index::IndexedFile;
use crate::project::{Contents, Files, INDEX, Index, RelPath, read_file};
use crate::resolve::Address;
use crate::xml::TextFile;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::path::Path;

/// What every release has.
const LAYOUT: [&str; 6] = [
    "readme.html",
    "license.html",
    "catalog.xml",
    "doc/index.html",
    "doc/reference/index.html",
    "examples/guide.html",
];

/// Opens a release folder or zip in which no file is changed, missing or extra.
pub fn intact_release(path: &Path, report: &mut Report) -> Result<(Files, Index), Stop> {
    let (files, index) = open(path)?;

    let progress = Progress::new("Verifying", index.files.len());
    let faults = index.files.par_iter().filter_map(|listed| {
        progress.step();
        check_file(&files, listed).err()
    });
    report.extend(faults.collect::<Vec<_>>());

    check_list(&files, &index, report);
    if !path.is_dir() {
        report.keep(check_zip_checksum(path));
    }

    report.stop_on_errors()?;
    Ok((files, index))
}

fn open(path: &Path) -> Result<(Files, Index), Diagnostic> {
    let files = if path.is_dir() {
        Files::folder(path)?
    } else {
        Files::zip(path)?
    };
    if !files.is_file(&RelPath::new(INDEX)) {
        return Err(not_a_release(path, &files));
    }
    let index = Index::read(&files)?;

    let own_zip = RelPath::new(&format!("{}.zip", index.folder_name()));
    if files.is_file(&own_zip) && files.is_file(&RelPath::new("pages.js")) {
        let message = format!(
            "`{}` is part of a site, whose pages differ from the release's",
            path.slashed()
        );
        let help = format!("name `{}`", files.name(&own_zip));
        return Err(codes::RELEASE_INVALID.error(message).help(help));
    }
    Ok((files, index))
}

fn not_a_release(path: &Path, files: &Files) -> Diagnostic {
    let message = format!("`{}` is not a release: it has no `{INDEX}`", path.slashed());

    let listing = files.list(&RelPath::default());
    let mut inside = listing.keys().map(|name| RelPath::new(name));
    let help = match inside.rfind(|inner| inner.has_extension("zip")) {
        Some(zip) => format!("did you mean `{}`?", files.name(&zip)),
        None => "name a folder or zip that `xsdpack build` wrote".into(),
    };
    codes::RELEASE_INVALID.error(message).help(help)
}

fn fault(files: &Files, path: &RelPath, what: &str) -> Diagnostic {
    codes::RELEASE_INVALID.error(format!("`{}` {what}", files.name(path)))
}

fn check_file(files: &Files, listed: &IndexedFile) -> Result<(), Diagnostic> {
    let path = &listed.path;

    if !files.is_file(path) {
        Err(fault(files, path, "is missing"))
    } else if files.outside(path, &RelPath::default()).is_some() {
        Err(fault(files, path, "is a link out of the release"))
    } else if Contents::of_project(files, path)?.sha256()? != listed.sha256 {
        Err(fault(files, path, "has changed since it was released"))
    } else {
        Ok(())
    }
}

/// The index must list every file that is there, and those that every release has.
fn check_list(files: &Files, index: &Index, report: &mut Report) {
    let mut listed: FxHashSet<_> = index.files.iter().map(|file| file.path.as_str()).collect();
    listed.insert(INDEX);

    for path in files.walk(&RelPath::default(), &|_| true) {
        if !listed.contains(path.as_str()) && !LITTER.contains(&path.file_name()) {
            report.push(fault(files, &path, &format!("is not listed in `{INDEX}`")));
        }
    }
    for path in LAYOUT {
        if !listed.contains(path) {
            report.push(fault(
                files,
                &RelPath::new(path),
                "is missing from the list of files",
            ));
        }
    }
}

/// Compares a zip with the `.sha256` file beside it, if there is one.
fn check_zip_checksum(zip: &Path) -> Result<(), Diagnostic> {
    let beside = zip.with_added_extension("sha256");
    if !beside.is_file() {
        return Ok(());
    }

    let (stated, _) = TextFile::decode_prose(&beside.slashed(), read_file(&beside)?);
    let actual = Contents::open(zip)?.sha256()?;
    if stated.text().to_ascii_lowercase().contains(&actual) {
        return Ok(());
    }
    let message = format!("`{}` does not have this checksum", zip.slashed());
    Err(codes::RELEASE_INVALID.error(message).at(stated.place(0..0)))
}

pub fn check_catalogs(files: &Files, report: &mut Report) {
    for path in ["catalog.xml", "editor-catalog.xml"].map(RelPath::new) {
        if !files.is_file(&path) {
            continue;
        }
        let Some(catalog) = report.keep(files.xml(&path)) else {
            continue;
        };

        for entry in catalog.root().descendants() {
            if let Some(uri) = entry.attribute("uri")
                && !leads_to_file(files, &path, uri)
            {
                let message = format!("`{uri}` is not a file in the release");
                report.push(
                    codes::RELEASE_INVALID
                        .error(message)
                        .at(entry.place_of("uri")),
                );
            }
        }
    }
}

fn leads_to_file(files: &Files, from: &RelPath, uri: &str) -> bool {
    match Address::Local(from.clone()).join(uri, files) {
        Address::Local(target) => !target.leaves_root() && files.is_file(&target),
        Address::Remote(_) => false,
    }
}
