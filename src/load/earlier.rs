//! Loading an earlier version of a project, which may be a release, date from before its manifest,
//! or be a schema that the project keeps beside the current one.

use super::{Loaded, from_project};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::project::{
    Files, Project, RelPath, Shape, Target, Version, XsdVersion, io_error, split_path,
};
use crate::resolve::{self, SchemaDoc};
use std::io::ErrorKind;

pub fn load_earlier(
    target: &Target,
    current: &Loaded,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    check_exists(target)?;
    let mut project = Project::open(target, report)?;
    let kept_schema = path_in_project(&project, &current.project);
    if let Some(path) = &kept_schema {
        project = as_part_of(&current.project, path.clone());
    } else if project.release().is_some() {
        borrow_unbundled(&mut project, current);
    } else {
        borrow_downloads(&mut project, &current.project);
    }

    let files = project.files.clone();
    let loaded = from_project(project, version, report);
    check_gaps(&files, current, loaded.is_err(), report)?;
    let mut loaded = loaded?;

    if current.project.is_numbered() && !loaded.project.is_numbered() {
        let stated = match kept_schema {
            Some(_) => kept_version(&loaded, current).map(|kept| spelt_like(kept, current)),
            None => stated_version(target, &loaded),
        };
        if let Some(stated) = stated {
            *loaded.project.manifest.package.version.get_mut() = stated;
        }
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
            path.display()
        );
        return Err(io_error("open", path, error).help(help));
    }
    Ok(())
}

/// Where `earlier` is in the folder of `current`, if it is one schema and `current` has a manifest.
fn path_in_project(earlier: &Project, current: &Project) -> Option<RelPath> {
    let are_on_disk = earlier.files.is_on_disk() && current.files.is_on_disk();
    let is_lone = matches!(earlier.shape, Shape::LoneSchema);
    if !are_on_disk || !is_lone || current.manifest_file().is_none() {
        return None;
    }

    let folder = RelPath::between(current.files.root(), earlier.files.root());
    let has_own_downloads = !folder.as_str().is_empty() && !earlier.lock.files.is_empty();
    if folder.leaves_root() || has_own_downloads {
        return None;
    }
    Some(folder.join(earlier.entries.first()?))
}

/// The schema `entry` alone, with the catalogs, dependencies and downloads of the project that keeps it.
fn as_part_of(current: &Project, entry: RelPath) -> Project {
    let mut project = current.clone();
    project.shape = Shape::LoneSchema;
    *project.manifest.package.version.get_mut() = Version::new(0, 0, 0);
    // What was recorded for the current version says nothing of the way back to this one.
    project.manifest.versioning = Default::default();

    project.entries = vec![entry];
    project.earlier.clear();
    project.services.clear();
    project.examples.clear();
    project.known_failures.clear();
    project.companions.clear();
    project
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

/// The version in the name of the tag, or else in the `version` of an entry.
fn stated_version(target: &Target, loaded: &Loaded) -> Option<Version> {
    let tagged = match target {
        Target::Git { revision, .. } => Version::in_tag(split_path(revision).0),
        Target::Path(_) => None,
    };
    tagged.or_else(|| loaded.model.set.declared_version())
}

/// The version of a schema that the project keeps. It is read where an entry of `current` states
/// the current version, since a `version="1.0"` may have been copied from file to file.
fn kept_version(kept: &Loaded, current: &Loaded) -> Option<Version> {
    let stated = versions_of_entries(kept).next()?;
    let is_current = |version: &Option<Version>| {
        version.as_ref().map(Version::semver) == Some(current.project.version().semver())
    };

    for versions in versions_of_entries(current) {
        let mut places = versions.iter().zip(&stated);
        if let Some((_, version)) = places.find(|(now, then)| is_current(now) && then.is_some()) {
            return version.clone();
        }
    }
    stated.into_iter().flatten().next()
}

/// For each entry: the versions in its file name, in its `version` attribute, and in its folder.
fn versions_of_entries(loaded: &Loaded) -> impl Iterator<Item = [Option<Version>; 3]> {
    let set = &loaded.model.set;
    set.entries.iter().filter_map(|&entry| {
        let path = set[entry].source()?;
        Some([
            Version::in_tag(path.stem()),
            set[entry]
                .xml
                .root()
                .token("version")
                .and_then(Version::read),
            path.segments().rev().skip(1).find_map(Version::in_tag),
        ])
    })
}

/// A file name may have `4-3` where the manifest would have `4.3`.
fn spelt_like(version: Version, current: &Loaded) -> Version {
    if current.project.version().as_str().contains('.')
        && let Some(dotted) = Version::read(&version.as_str().replace('-', "."))
        && dotted.semver() == version.semver()
    {
        return dotted;
    }
    version
}
