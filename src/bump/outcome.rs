//! The project as a bump would leave it, checked in memory.

use super::{Change, Moves};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::lint;
use crate::load::{self, Loaded};
use crate::project::{Project, RelPath};
use std::collections::{BTreeMap, BTreeSet};

/// Loads the project after `changes`. It is refused if it has an error that it does not have now,
/// or if it would leave out a file other than the examples `excluded`.
pub fn check(
    loaded: &Loaded,
    changes: &[Change],
    moves: &Moves,
    excluded: &[RelPath],
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let mut found = Report::default();
    let result = reload(loaded, changes, &mut found);
    let bumped = found.keep(result);
    if let Some(bumped) = &bumped {
        examine(bumped, &mut found);
    }
    report.extend(new_errors(loaded, moves, &found));

    if let Some(bumped) = bumped
        && report.stop_on_errors().is_ok()
    {
        refuse_lost_files(&bumped.project, moves, excluded)?;
        return Ok(bumped);
    }
    let message = "the project would have these errors after the bump, so nothing was changed";
    let error = codes::BUMP_REFUSED.error(message);
    Err(error.note("the lines are shown as they would be").into())
}

fn reload(loaded: &Loaded, changes: &[Change], report: &mut Report) -> Result<Loaded, Stop> {
    let renamed = changes.iter().filter(|change| change.is_renamed());
    let files = loaded
        .project
        .files
        .without(renamed.map(|change| change.path.clone()));
    let contents = changes
        .iter()
        .map(|change| (change.new_path().clone(), change.after.clone()));

    let project = Project::from_files(files.with_contents(contents), report)?;
    load::from_project(project, Some(loaded.model.set.version), report)
}

fn examine(loaded: &Loaded, report: &mut Report) {
    lint::review(loaded, &load::check_examples(loaded, report), report);
}

/// An example that fails today may go on failing: authors often bump first and fix it afterwards.
fn new_errors(loaded: &Loaded, moves: &Moves, after: &Report) -> Vec<Diagnostic> {
    if after.stop_on_errors().is_ok() {
        return Vec::new();
    }
    let mut before = Report::default();
    examine(loaded, &mut before);

    // Messages hold namespaces, and positions shift, so errors are counted by code and file.
    let files = &loaded.project.files;
    let moved = moves.names.files.iter();
    let old_names: BTreeMap<_, _> = moved
        .map(|(old, new)| (files.name(&new.path), files.name(old)))
        .collect();
    let key = |error: &Diagnostic| {
        let name = error.place().map(|place| place.file.name.to_string());
        let old_name = name.as_ref().and_then(|name| old_names.get(name));
        (error.code.name, old_name.cloned().or(name))
    };

    let mut increase = BTreeMap::<_, isize>::new();
    for (report, weight) in [(after, 1), (&before, -1)] {
        for error in report.errors() {
            *increase.entry(key(error)).or_default() += weight;
        }
    }
    let new = after.errors().filter(|error| increase[&key(error)] > 0);
    new.cloned().collect()
}

/// A glob may not reach a file under its new name, or `earlier` may take that name in.
fn refuse_lost_files(
    bumped: &Project,
    moves: &Moves,
    excluded: &[RelPath],
) -> Result<(), Diagnostic> {
    let after = listed_files(bumped);
    let before = listed_files(moves.project).into_iter();
    let mut lost: Vec<_> = before.map(|path| moves.names.file(path)).collect();
    lost.retain(|path| !after.contains(path) && !excluded.contains(path));
    if lost.is_empty() {
        return Ok(());
    }

    Err(codes::BUMP_REFUSED
        .error(format!(
            "after the bump, the manifest would leave out {}",
            some_of(lost, 3)
        ))
        .help("write its globs so that they match the new names, and so that `earlier` does not"))
}

fn listed_files(project: &Project) -> BTreeSet<&RelPath> {
    let lists = [
        &project.entries,
        &project.services,
        &project.companions,
        &project.rule_files,
        &project.known_failures,
    ];
    let examples = project.examples.iter().map(|example| &example.path);
    lists.into_iter().flatten().chain(examples).collect()
}
