//! The project as a bump would leave it, checked in memory.

use super::{Change, codes};
use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::lint;
use crate::load::{self, Loaded};
use crate::project::Project;

pub fn reopen(project: &Project, changes: &[Change], report: &mut Report) -> Result<Project, Stop> {
    let contents = changes
        .iter()
        .map(|change| (change.path.clone(), change.after.clone()));
    Project::from_files(project.files.with_contents(contents), report)
}

pub fn check(loaded: &Loaded, changes: &[Change], report: &mut Report) -> Result<Loaded, Stop> {
    let mut found = Report::default();
    let bumped = reopen(&loaded.project, changes, &mut found)
        .and_then(|bumped| load::from_project(bumped, Some(loaded.model.set.version), &mut found));
    let bumped = found
        .keep(bumped)
        .inspect(|bumped| examine(bumped, &mut found));
    report.extend(new_errors(loaded, &found));
    bumped
        .filter(|_| report.stop_on_errors().is_ok())
        .ok_or_else(|| {
            let error = codes::REFUSED.error(
                "the project would have these errors after the bump, so nothing was changed",
            );
            error.note("the lines are shown as they would be").into()
        })
}

fn examine(loaded: &Loaded, report: &mut Report) {
    lint::review(loaded, &load::check_examples(loaded, report), report);
}

/// An example that fails today may go on failing: authors often bump first and mend afterwards.
fn new_errors(loaded: &Loaded, after: &Report) -> Vec<Diagnostic> {
    let mut before = Report::default();
    if after.stop_on_errors().is_err() {
        examine(loaded, &mut before);
    }
    // Messages hold namespaces, and positions shift, so errors are counted by kind and file.
    let is_like = |a: &Diagnostic, b: &Diagnostic| {
        a.code == b.code
            && a.place().map(|place| &place.file.name) == b.place().map(|place| &place.file.name)
    };
    let count = |report: &Report, error| {
        report
            .errors()
            .filter(|other| is_like(error, other))
            .count()
    };
    after
        .errors()
        .filter(|error| count(after, error) > count(&before, error))
        .cloned()
        .collect()
}
