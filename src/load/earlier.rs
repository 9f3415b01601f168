//! Loading an earlier version of a project, which may be a release or date from before its manifest.

use super::{Loaded, from_project};
use crate::diagnostic::{Report, Stop};
use crate::project::{Project, RelPath, Target, Version, XsdVersion, io_error};
use crate::resolve;
use std::io::ErrorKind;

pub fn load_earlier(
    target: &Target,
    current: &Loaded,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    if let Target::Path(path) = target
        && let Err(error) = path.metadata()
        && error.kind() == ErrorKind::NotFound
    {
        let help = format!(
            "check the spelling of the path; for a tag or a branch, write `git:{}`",
            path.display()
        );
        return Err(io_error("open", path, error).help(help).into());
    }
    let mut project = Project::open(target, report)?;
    match project.release() {
        Some(_) => borrow_unbundled(&mut project, current),
        None => borrow_downloads(&mut project, &current.project),
    }
    let mut loaded = from_project(project, version, report)?;
    if current.project.is_numbered()
        && !loaded.project.is_numbered()
        && let Some(stated) = stated_version(target, &loaded)
    {
        *loaded.project.manifest.package.version.get_mut() = stated;
    }
    Ok(loaded)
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

/// The version in the name of the tag, or else in an entry.
fn stated_version(target: &Target, loaded: &Loaded) -> Option<Version> {
    let tagged = match target {
        Target::Git { revision, .. } => Version::in_tag(revision),
        Target::Path(_) => None,
    };
    tagged.or_else(|| loaded.model.set.declared_version())
}
