//! A finished release, checked as a stranger would.
//!
//! 1. `contents` compares the files with their checksums, and the catalogs with the files.
//! 2. `links` follows every link of every page, and `references` those of the other files.
//! 3. `verdicts` loads the schemas from the release alone, and validates the examples.
//! 4. `processors` repeats that validation in other tools.

mod contents;
mod links;
mod processors;
mod references;
mod verdicts;

pub use contents::intact_release;
pub use processors::Processor;

use crate::diagnostic::{Report, Severity, Stop};
use crate::project::Index;
use std::path::Path;

pub fn verify(path: &Path, processors: &[Processor], report: &mut Report) -> Result<Index, Stop> {
    for processor in processors {
        processor.require()?;
    }

    let (files, index) = intact_release(path, report)?;
    contents::check_catalogs(&files, report);
    links::check(&files, &index, report);
    references::check(&files, &index, report);

    match verdicts::check(&files, &index, report) {
        // A faulty release could lead a processor to the network.
        None if report.stop_on_errors().is_err() => {}
        None => processors::compare(processors, &files, &index, report)?,
        Some(unchecked) if processors.is_empty() => report.push(unchecked),
        // The comparison that was asked for cannot be made.
        Some(unchecked) => report.push(unchecked.with_severity(Severity::Error)),
    }

    report.stop_on_errors()?;
    Ok(index)
}
