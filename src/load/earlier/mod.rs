//! Loading an earlier version of a project, which may be a release or date from before its manifest.
//!
//! 1. `last_release` finds the tag that `git:last-release` means.
//! 2. It borrows the imports that it lacks from the current version. `kept` does that for a schema
//!    that the project keeps beside the current one.
//! 3. If it has no manifest, `revision` applies today's as far as that fits, and `version` works out
//!    its version.

mod kept;
mod last_release;
mod revision;
mod version;

pub use last_release::{LAST_RELEASE, no_release, resolve_baseline};
pub use revision::open_target;

use super::{Loaded, from_project};
use crate::diagnostic::{Diagnostic, Report, Slashed, Stop, codes};
use crate::project::{Files, Project, RelPath, Target, XsdVersion, io_error};
use crate::resolve::{self, SchemaDoc};
use std::io::ErrorKind;

pub fn load_earlier(
    target: &Target,
    current: &Loaded,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    check_exists(target)?;
    let target =
        &resolve_baseline(target, current, report)?.ok_or_else(last_release::no_release)?;
    let mut project = Project::open(target, report)?;
    if let Some(path) = kept::path_in(&current.project, &project) {
        project = kept::as_part_of(current, path);
    } else if project.release().is_some() {
        borrow_unbundled(&mut project, current);
    } else {
        borrow_downloads(&mut project, &current.project);
    }

    let files = project.files.clone();
    let loaded = revision::complete(&mut project, target, &current.project, report)
        .map_err(Stop::from)
        .and_then(|()| from_project(project, version, report));
    check_gaps(&files, current, loaded.is_err(), report)?;
    let mut loaded = loaded?;

    if current.project.is_numbered()
        && !loaded.project.is_numbered()
        && let Some(stated) = version::stated(target, &loaded, current)
    {
        let project = &mut loaded.project;
        if let Some(template) = &project.manifest.package.base_url {
            project.base_url = project.base_url_at(template, &stated).ok();
        }
        *project.manifest.package.version.get_mut() = stated;
    }
    Ok(loaded)
}

fn check_exists(target: &Target) -> Result<(), Diagnostic> {
    if let Target::Path(path) = target
        && let Err(error) = path.metadata()
        && error.kind() == ErrorKind::NotFound
    {
        let help = format!(
            "check the spelling of the path; for a tag or a branch, write `git:{}`",
            path.slashed()
        );
        return Err(io_error("open", path, error).help(help));
    }
    Ok(())
}

/// Reports the submodules and links of a git revision that could not be read, if they may be why
/// loading `has_failed`, or if the current version has schemas there. Those would all seem new.
fn check_gaps(
    earlier: &Files,
    current: &Loaded,
    has_failed: bool,
    report: &mut Report,
) -> Result<(), Stop> {
    let mut result = Ok(());
    for gap in earlier.gaps() {
        let mut sources = current.model.set.docs.iter().filter_map(SchemaDoc::source);
        let is_lacking = |path: &RelPath| path.is_within(&gap.path) && !earlier.is_file(path);
        if sources.any(is_lacking) || (has_failed && !gap.path.leaves_root()) {
            let message = format!("`{}` {}", earlier.name(&gap.path), gap.reason);
            report.push(codes::GIT_FAILED.error(message));
            result = Err(Stop::Reported);
        }
    }
    result
}

/// A release lacks the dependencies that are not bundled.
fn borrow_unbundled(project: &mut Project, current: &Loaded) {
    let withheld = current.model.set.docs.iter().filter(|doc| !doc.shipped);
    let lacking = withheld.filter(|doc| !project.files.is_file(&doc.path));
    project.files = project
        .files
        .with_contents(lacking.map(|doc| (doc.path.clone(), doc.released.file.bytes().into())));
    for dependency in project
        .dependencies
        .iter_mut()
        .filter(|dependency| !dependency.bundle)
    {
        let lent = current
            .project
            .dependencies
            .iter()
            .find(|lent| lent.name == dependency.name);
        dependency.path = lent.map(|lent| RelPath::new(resolve::SCHEMAS).join(lent.folder_name()));
    }
}

/// Nothing can be fetched into a tag that lacks its remote imports.
fn borrow_downloads(project: &mut Project, current: &Project) {
    let lacking: Vec<_> = current
        .lock
        .files
        .iter()
        .filter(|locked| !project.files.is_file(&locked.path))
        .collect();
    let contents = lacking
        .iter()
        .filter_map(|locked| Some((locked.path.clone(), current.files.read(&locked.path).ok()?)));
    project.files = project.files.with_contents(contents);
    let unknown: Vec<_> = lacking
        .into_iter()
        .filter(|locked| project.lock.find(&locked.url).is_none())
        .cloned()
        .collect();
    project.lock.files.extend(unknown);
}
