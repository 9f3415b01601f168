//! A finished release, checked as a stranger would.
//!
//! 1. `contents` holds the files against their checksums, and the catalogs against the files.
//! 2. `links` follows every link of every page.
//! 3. The schemas are loaded from the release alone, and the examples validated.
//! 4. `processors` repeats that validation in other tools.

mod contents;
mod links;
mod processors;

pub use contents::intact_release;
pub use processors::Processor;

use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Severity, Stop, codes};
use crate::load;
use crate::project::{Index, Project, RelPath};
use crate::resolve::{SchemaSet, Via};
use std::path::Path;

pub fn verify(path: &Path, processors: &[Processor], report: &mut Report) -> Result<Index, Stop> {
    processors
        .iter()
        .try_for_each(|processor| processor.require())?;
    let (files, index) = intact_release(path, report)?;
    contents::check_catalogs(&files, report);
    links::check(&files, &index, report);
    let mut found = Report::default();
    let loaded = Project::from_files(files.clone(), &mut found)
        .and_then(|project| load::from_project(project, None, &mut found));
    if let Some(loaded) = found.keep(loaded) {
        check_closed(&loaded.model.set, &index, report);
        load::check_examples(&loaded, &mut found);
    }
    let unbundled: Vec<_> = index
        .dependencies
        .iter()
        .filter(|dependency| dependency.path.is_none())
        .collect();
    let needs_unbundled = |error: &Diagnostic| {
        let mut texts = error.labels.iter().map(|label| &label.place.file.text);
        let names_one = |text: &String| {
            unbundled
                .iter()
                .flat_map(|dependency| &dependency.namespaces)
                .any(|namespace| text.contains(namespace))
        };
        [
            &codes::UNRESOLVED_NAME,
            &codes::DOCUMENT_INVALID,
            &codes::COUNTER_EXAMPLE_VALID,
        ]
        .contains(&error.code)
            && texts.any(names_one)
    };
    let (excused, errors): (Vec<_>, Vec<_>) = found.errors().cloned().partition(needs_unbundled);
    report.extend(errors);
    if let Some(first) = excused.first() {
        let names = some_of(unbundled.iter().map(|dependency| &dependency.name), 3);
        let warning = codes::NOT_BUNDLED
            .warning(format!(
                "not every verdict could be checked without {names}"
            ))
            .label(first.place().cloned(), &first.message);
        report.push(if processors.is_empty() {
            warning
        } else {
            warning.with_severity(Severity::Error)
        });
    } else {
        processors::compare(processors, &files, &index, report)?;
    }
    report.stop_on_errors()?;
    Ok(index)
}

/// Every location must be a plain relative URI of a file that the release lists.
fn check_closed(set: &SchemaSet, index: &Index, report: &mut Report) {
    let listed: rustc_hash::FxHashSet<&RelPath> =
        index.files.iter().map(|file| &file.path).collect();
    for doc in &set.docs {
        for link in &doc.links {
            let Some(location) = doc.directive(link).attribute("schemaLocation") else {
                continue;
            };
            let target = link
                .target
                .and_then(|target| set[target].source())
                .filter(|target| listed.contains(target));
            let is_direct = matches!(link.via, Via::File | Via::Dependency)
                && !location.contains([':', '\\', ' ']);
            if target.is_none() || !is_direct {
                let error = codes::RELEASE_INVALID.error(format!(
                    "`{location}` is not the relative URI of a file in the release"
                ));
                report.push(error.at(doc.directive(link).place_of("schemaLocation")));
            }
        }
    }
}
