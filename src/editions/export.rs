//! An edition in a folder of its own.

use super::draft::Edition;
use crate::diagnostic::{Diagnostic, Report, Slashed, codes};
use crate::output::{self, Writer};
use crate::project::{Files, OUTPUT_MARKER, RelPath, lock};
use std::path::Path;

pub fn write_folder(
    edition: Edition,
    folder: &Path,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    output::replace_folder(folder, Writer::Export, edition.files, report)
}

/// Reports each file in which `folder` differs from `edition`. Line ends that git has converted
/// are no difference.
pub fn check_folder(
    edition: &Edition,
    folder: &Path,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let stale = |message: String| codes::EDITION_STALE.error(message);
    if !folder.is_dir() {
        return Err(stale(format!("there is no folder `{}`", folder.slashed())));
    }
    let files = Files::folder(folder)?;

    for file in &edition.files {
        let (name, checksum) = (files.name(&file.path), file.contents.sha256()?);
        if !files.is_file(&file.path) {
            report.push(stale(format!("`{name}` is missing")));
        } else if lock::original(files.read(&file.path)?, &checksum).is_none() {
            report.push(stale(format!("`{name}` is out of date")));
        }
    }

    for path in output::Writer::Export.written_in(folder)? {
        let is_wanted = edition.files.iter().any(|file| file.path == path);
        if !is_wanted && path != RelPath::new(OUTPUT_MARKER) && files.is_file(&path) {
            let name = files.name(&path);
            report.push(stale(format!(
                "`{name}` is no longer a part of the edition"
            )));
        }
    }
    Ok(())
}
