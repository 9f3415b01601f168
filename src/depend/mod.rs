//! `add` and `update`: depending on a release, and moving to another.
//!
//! 1. `source` gets the release: a zip, a download or a folder.
//! 2. `declaration` writes it into the manifest and the lock, in memory.
//! 3. For an update, `repoint` leads our imports to the new release, and `impact` tells what it
//!    does to our documents.
//! 4. If the project opens with those changes, all of them are written, or none.

mod bases;
mod declaration;
mod impact;
mod repoint;
mod source;

use crate::compat::Comparison;
use crate::diagnostic::{Diagnostic, Report, Severity, Stop, codes};
use crate::load::{self, Loaded};
use crate::project::packages::Package;
use crate::project::{Files, MANIFEST, Project, RelPath};
use crate::xml::TextFile;
use bases::Bases;
use declaration::Changes;
use source::Source;
use std::path::Path;

pub struct Added {
    /// Such as "fleet 1.0.0".
    pub label: String,
    pub written: Vec<RelPath>,
}

pub struct Updated {
    pub label: String,
    pub written: Vec<RelPath>,
    /// `None` if the project did not load before, or does not now.
    pub impact: Option<Comparison>,
    /// The zip that the project no longer needs.
    pub unused: Option<RelPath>,
}

/// Declares the release at `written`, a path or a URL, in the project in `folder`.
pub fn add(folder: &Path, written: &str, report: &mut Report) -> Result<Added, Stop> {
    let project = open(folder, report)?;
    let source = Source::get(&project, written, report)?;
    let name = source.release.name();

    // Adding the same zip again locks one that was declared by hand.
    if let Some(known) = project.dependencies.iter().find(|one| one.name == name)
        && (!source.is_at(known) || source.differs_from_lock(&project.lock))
    {
        let error = codes::USAGE.error(format!("`{name}` is a dependency already"));
        let help = format!(
            "to move to this release, run `xsdpack update {name} {}`",
            source.shown
        );
        return Err(error.at(known.place.clone()).help(help).into());
    }

    let changes = declaration::changes(&project, name, &source)?;
    let mut faults = Report::default();
    let opened = reopen(&project, &changes, &mut faults);
    faults
        .diagnostics
        .retain(|fault| fault.is_error() || is_about_dependency(fault));
    report.extend(faults.diagnostics);
    opened?;

    Ok(Added {
        label: source.label(),
        written: commit(&project, changes, report)?,
    })
}

/// Moves the dependency `name` to the release at `written`.
pub fn update(
    folder: &Path,
    name: &str,
    written: &str,
    report: &mut Report,
) -> Result<Updated, Stop> {
    let project = open(folder, report)?;
    let Some(known) = project.dependencies.iter().find(|one| one.name == name) else {
        let error = codes::USAGE.error(format!("the project has no dependency `{name}`"));
        let error = error.help("add one with `xsdpack add`");
        let names = project.dependencies.iter().map(|one| &one.name);
        return Err(error.suggest(name, names).into());
    };
    let source = Source::get(&project, written, report)?;

    // The project may be broken now: its zip was replaced, or its schemas await the new release.
    let mut faults = Report::default();
    let before = reopen(&project, &Changes::new(), &mut faults);
    let before = faults.keep(before);
    let old_package = before.as_ref().and_then(|before| before.package(name));
    require_same_package(old_package, &source)?;
    let old = before
        .clone()
        .and_then(|before| load_quietly(before, &mut faults));

    let mut changes = declaration::changes(&project, name, &source)?;
    let declared = report.quietly(|report| reopen(&project, &changes, report))?;
    let bases = Bases::load(old_package, declared.package(name));
    if let Some(before) = &before {
        changes.extend(repoint::changes(
            before,
            &declared,
            name,
            bases.as_ref(),
            report,
        )?);
    }

    let after = report.quietly(|report| reopen(&project, &changes, report))?;
    let new = load_updated(after, &source, report)?;
    if old.is_none() {
        report.push(not_compared(&faults));
    }
    let both = old.zip(new);
    let impact = both.map(|(old, new)| impact::of(old, &new, bases.as_ref()));

    let old_zip = project.lock.release(name).map(|locked| locked.path.clone());
    let old_zip = old_zip.or(known.path.clone());
    Ok(Updated {
        label: source.label(),
        written: commit(&project, changes, report)?,
        impact,
        unused: old_zip.filter(|path| *path != source.path && project.files.is_file(path)),
    })
}

fn load_quietly(project: Project, faults: &mut Report) -> Option<Loaded> {
    let loaded = load::from_project(project, None, faults);
    faults.keep(loaded)
}

/// The project with the new release. `None` for a profile with lines that no longer hold.
fn load_updated(
    project: Project,
    source: &Source,
    report: &mut Report,
) -> Result<Option<Loaded>, Stop> {
    let mut faults = Report::default();
    if let Some(loaded) = load_quietly(project, &mut faults) {
        return Ok(Some(loaded));
    }

    // A profile is mended after the update, when its lines can be tried against the new base.
    let is_of_line = |error: &Diagnostic| error.code == &codes::PROFILE_INVALID;
    if faults.errors().all(is_of_line) {
        let errors = faults.errors().cloned();
        report.extend(errors.map(|error| error.with_severity(Severity::Warning)));
        return Ok(None);
    }

    report.extend(faults.errors().cloned());
    let message = format!(
        "the schemas do not load with {}, so no file was changed",
        source.label()
    );
    let help = "change the schemas to suit that release, and run the command again";
    Err(codes::DEPENDENCY_INCOMPLETE
        .error(message)
        .help(help)
        .into())
}

fn require_same_package(old: Option<&Package>, source: &Source) -> Result<(), Diagnostic> {
    match old {
        Some(old) if old.project.name() != source.release.name() => {
            let (shown, label, wanted) = (&source.shown, source.label(), old.project.name());
            let message = format!("`{shown}` is {label}, and no release of `{wanted}`");
            let help =
                "if the package has a new name, delete the old dependency and `add` this one";
            Err(codes::USAGE.error(message).help(help))
        }
        _ => Ok(()),
    }
}

fn not_compared(faults: &Report) -> Diagnostic {
    let message = "the project did not load before the update, so its changes cannot be told";
    let mut warning = codes::DEPENDENCY_INCOMPLETE.warning(message);
    if let Some(fault) = faults.errors().next() {
        warning = warning.note(&fault.message);
    }
    warning.help("compare the two releases with `xsdpack diff`")
}

fn is_about_dependency(fault: &Diagnostic) -> bool {
    [
        &codes::DEPENDENCY_INCOMPLETE,
        &codes::DEPENDENCY_MISLABELLED,
    ]
    .contains(&fault.code)
}

/// The project as its manifest declares it. Its dependencies are not opened, as they may be at fault.
fn open(folder: &Path, report: &mut Report) -> Result<Project, Stop> {
    let files = Files::folder(folder)?;
    let path = RelPath::new(MANIFEST);
    if !files.is_file(&path) {
        let message = format!("there is no `{}`", files.name(&path));
        let error = codes::USAGE.error(message);
        return Err(error.help("run `xsdpack init` first").into());
    }

    let (file, _) = TextFile::decode_prose(&files.name(&path), files.read(&path)?);
    report.quietly(|report| Project::for_update(files, file, report))
}

/// The project as it will be with `changes`.
fn reopen(project: &Project, changes: &Changes, report: &mut Report) -> Result<Project, Stop> {
    Project::from_files(project.files.with_contents(changes.clone()), report)
}

/// Writes the files that differ, and returns their paths.
fn commit(
    project: &Project,
    mut changes: Changes,
    report: &mut Report,
) -> Result<Vec<RelPath>, Diagnostic> {
    let files = &project.files;
    changes.retain(|(path, bytes)| files.read(path).ok().as_ref() != Some(bytes));

    let paths = changes.iter().map(|(path, _)| path.clone()).collect();
    crate::bump::write_all(files, changes, report)?;
    Ok(paths)
}
