//! Whether a release loads by itself, and gives its examples the verdicts that it states.

use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::index::IndexedDependency;
use crate::project::{Files, Index, Project, RelPath};
use crate::resolve::{SchemaSet, Via, version};
use crate::{load, wsdl};
use rustc_hash::FxHashSet;

/// Returns a warning if some verdict needs a dependency that the release does not bundle.
pub fn check(files: &Files, index: &Index, report: &mut Report) -> Option<Diagnostic> {
    // The warnings are the publisher's concern, so only the errors in `found` are passed on.
    let mut found = Report::default();
    let loaded = Project::from_files(files.clone(), &mut found)
        .and_then(|project| load::from_project(project, None, &mut found));
    if let Some(loaded) = found.keep(loaded) {
        check_closed(&loaded.model.set, index, report);
        load::check_examples(&loaded, &mut found);
        wsdl::read(&loaded.model, &mut found);
    }

    let dependencies = index.dependencies.iter();
    let unbundled: Vec<_> = dependencies.filter(|one| one.path.is_none()).collect();
    let (excused, errors): (Vec<_>, Vec<_>) = found
        .errors()
        .cloned()
        .partition(|error| may_be_for_lack_of(&unbundled, error));
    report.extend(errors);

    let first = excused.first()?;
    let names = some_of(unbundled.iter().map(|dependency| &dependency.name), 3);
    let message = format!("not every verdict could be checked without {names}");
    Some(
        codes::NOT_BUNDLED
            .warning(message)
            .label(first.place().cloned(), &first.message),
    )
}

/// Whether a missing schema could cause `error`, and its file names a namespace of `unbundled`.
fn may_be_for_lack_of(unbundled: &[&IndexedDependency], error: &Diagnostic) -> bool {
    let symptoms = [
        &codes::UNRESOLVED_NAME,
        &codes::WSDL_INVALID,
        &codes::DOCUMENT_INVALID,
        &codes::COUNTER_EXAMPLE_VALID,
    ];
    if !symptoms.contains(&error.code) {
        return false;
    }

    let mut namespaces = unbundled.iter().flat_map(|one| &one.namespaces);
    namespaces.any(|namespace| {
        let mut labels = error.labels.iter();
        labels.any(|label| label.place.file.text.contains(namespace))
    })
}

/// Every location must be a plain relative URI of a file that the release lists.
fn check_closed(set: &SchemaSet, index: &Index, report: &mut Report) {
    let listed: FxHashSet<&RelPath> = index.files.iter().map(|file| &file.path).collect();

    for doc in &set.docs {
        for link in &doc.links {
            let directive = doc.directive(link);
            let Some(location) = directive.attribute("schemaLocation") else {
                continue;
            };

            let target = link.target.and_then(|target| set[target].source());
            let is_listed = target.is_some_and(|target| listed.contains(target));
            let is_direct = matches!(link.via, Via::File | Via::Dependency)
                && !location.contains([':', '\\', ' ']);
            if is_listed && is_direct {
                continue;
            }

            let message = format!("`{location}` is not the relative URI of a file in the release");
            // `build` only warns of a missing document that `vc:` attributes exclude.
            let is_excluded = !version::is_followed(directive, set.version, |_| true);
            let fault = if link.target.is_none() && is_excluded {
                codes::DEAD_REFERENCE.warning(message)
            } else {
                codes::RELEASE_INVALID.error(message)
            };
            report.push(fault.at(directive.place_of("schemaLocation")));
        }
    }
}
