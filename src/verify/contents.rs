//! Whether a release holds exactly what it says.

use crate::diagnostic::{Diagnostic, Progress, Report, Stop, codes};
use crate::output::LITTER;
use crate::project::index::IndexedFile;
use crate::project::{Files, INDEX, Index, RelPath, read_file, sha256};
use crate::resolve::Address;
use crate::xml::TextFile;
use rayon::prelude::*;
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
    let files = if path.is_dir() {
        Files::folder(path)
    } else {
        Files::zip(path)
    }?;
    if !files.is_file(&RelPath::new(INDEX)) {
        let error = codes::RELEASE_INVALID.error(format!(
            "`{}` is not a release: it has no `{INDEX}`",
            path.display()
        ));
        let listing = files.list(&RelPath::default());
        let inside = listing
            .keys()
            .map(|name| RelPath::new(name))
            .rfind(|inner| inner.has_extension("zip"));
        let help = inside.map(|zip| format!("did you mean `{}`?", files.name(&zip)));
        return Err(error
            .help(help.unwrap_or_else(|| "name a folder or zip that `xsdpack build` wrote".into()))
            .into());
    }
    let index = Index::read(&files)?;
    let own_zip = RelPath::new(&format!("{}.zip", index.folder_name()));
    if files.is_file(&own_zip) && files.is_file(&RelPath::new("pages.js")) {
        let error = codes::RELEASE_INVALID.error(format!(
            "`{}` is part of a site, whose pages differ from the release's",
            path.display()
        ));
        return Err(error
            .help(format!("name `{}`", files.name(&own_zip)))
            .into());
    }
    let fault = |path: &RelPath, what: &str| {
        codes::RELEASE_INVALID.error(format!("`{}` {what}", files.name(path)))
    };
    let progress = Progress::new("Verifying", index.files.len());
    let check = |listed: &IndexedFile| {
        progress.step();
        match files
            .is_file(&listed.path)
            .then(|| files.read(&listed.path))
        {
            None => Some(fault(&listed.path, "is missing")),
            Some(_) if files.outside(&listed.path, &RelPath::default()).is_some() => {
                Some(fault(&listed.path, "is a link out of the release"))
            }
            Some(Ok(bytes)) => (sha256(&bytes) != listed.sha256)
                .then(|| fault(&listed.path, "has changed since it was released")),
            Some(Err(error)) => Some(error),
        }
    };
    report.extend(index.files.par_iter().filter_map(check).collect::<Vec<_>>());
    let listed: rustc_hash::FxHashSet<_> = index
        .files
        .iter()
        .map(|file| file.path.as_str())
        .chain([INDEX])
        .collect();
    let is_extra =
        |path: &&RelPath| !listed.contains(path.as_str()) && !LITTER.contains(&path.file_name());
    report.extend(
        files
            .walk(&RelPath::default(), &|_| true)
            .iter()
            .filter(is_extra)
            .map(|path| fault(path, &format!("is not listed in `{INDEX}`"))),
    );
    report.extend(
        LAYOUT
            .iter()
            .filter(|path| !listed.contains(**path))
            .map(|path| fault(&RelPath::new(path), "is missing from the list of files")),
    );
    if !path.is_dir() {
        report.keep(check_zip_checksum(path));
    }
    report.stop_on_errors()?;
    Ok((files, index))
}

/// Holds a zip against the `.sha256` file beside it, if there is one.
fn check_zip_checksum(zip: &Path) -> Result<(), Diagnostic> {
    let beside = zip.with_added_extension("sha256");
    if !beside.is_file() {
        return Ok(());
    }
    let stated = TextFile::decode_prose(&beside.display().to_string(), read_file(&beside)?).0;
    match stated
        .text()
        .to_ascii_lowercase()
        .contains(&sha256(&read_file(zip)?))
    {
        true => Ok(()),
        false => Err(codes::RELEASE_INVALID
            .error(format!("`{}` does not have this checksum", zip.display()))
            .at(stated.place(0..0))),
    }
}

pub fn check_catalogs(files: &Files, report: &mut Report) {
    for path in ["catalog.xml", "editor-catalog.xml"]
        .map(RelPath::new)
        .into_iter()
        .filter(|path| files.is_file(path))
    {
        let Some(catalog) = report.keep(files.xml(&path)) else {
            continue;
        };
        for entry in catalog.root().descendants() {
            let Some(uri) = entry.attribute("uri") else {
                continue;
            };
            if !matches!(Address::Local(path.clone()).join(uri, files), Address::Local(target) if !target.leaves_root() && files.is_file(&target))
            {
                report.push(
                    codes::RELEASE_INVALID
                        .error(format!("`{uri}` is not a file in the release"))
                        .at(entry.place_of("uri")),
                );
            }
        }
    }
}
