//! Finding the release or the project that a dependency's `path` or `url` leads to.

use crate::diagnostic::{Diagnostic, Report, Slashed, codes};
use crate::project::lock::{self, LOCK, VENDOR};
use crate::project::portable::url_path;
use crate::project::{
    Dependency, Files, INDEX, Index, MANIFEST, Project, RelPath, io_error, sha256,
};
use crate::xml::TextFile;
use std::io::Write;
use url::Url;

/// The folder of a release that holds its schemas.
pub const SCHEMAS: &str = "schemas";

pub fn names_zip(url: &Url) -> bool {
    RelPath::new(url.path()).has_extension("zip")
}

/// Where a project keeps the zip that it has from `url`.
pub fn vendored_zip(url: &Url) -> RelPath {
    // That path is made for a schema, and so ends in `.xsd`.
    let path = url_path(url);
    let stem = path.as_str().trim_end_matches(".xsd");
    let name = format!("{}.zip", stem.trim_end_matches(".zip"));
    RelPath::new(VENDOR).join(name)
}

/// The folder of the dependency at `index`, and what it holds. `None` if that is only schemas.
pub fn open(
    project: &mut Project,
    index: usize,
    report: &mut Report,
) -> Result<Option<(RelPath, Project)>, Diagnostic> {
    let dependency = project.dependencies[index].clone();
    let path = dependency.path.clone();
    let Some(path) = path.or_else(|| downloaded_zip(project, &dependency)) else {
        return Ok(None);
    };

    if path.has_extension("zip") && project.files.is_file(&path) {
        let bytes = project.files.read(&path)?;
        require_as_locked(project, &path, &bytes)?;
        project.files = with_zip_at(&project.files, &path, &project.files.name(&path), &bytes)?;
    }

    let files = &project.files;
    if let Some(home) = release_at(files, &path) {
        let release = open_release(files.below(&home))?;
        report.extend(edited_files(&release).map(|error| error.at(dependency.place)));
        return Ok(Some((home, release)));
    }
    if files.is_file(&path.join(MANIFEST)) {
        let opened = open_project(files.below(&path), &dependency, report);
        return Ok(opened.map(|opened| (path, opened)));
    }
    Ok(None)
}

/// Where `fetch` has put the zip that the dependency's `url` names.
pub fn downloaded_zip(project: &Project, dependency: &Dependency) -> Option<RelPath> {
    let locked = project.lock.release_from(dependency.url.as_ref()?)?;
    project.files.kind(&locked.path)?;
    Some(locked.path.clone())
}

fn require_as_locked(project: &Project, path: &RelPath, bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut locked = project.lock.releases.iter();
    let Some(locked) = locked.find(|locked| locked.path == *path) else {
        return Ok(());
    };
    if locked.sha256 == sha256(bytes) {
        return Ok(());
    }

    let (file, name) = (project.files.name(path), &locked.name);
    let error =
        codes::LOCK_MISMATCH.error(format!("`{file}` is not the zip that `{LOCK}` records"));
    Err(error.help(format!(
        "restore the file, or take it as it is now with `xsdpack update {name} {file}`"
    )))
}

/// The release in `zip`, which messages call `name`.
pub fn read_zip(files: &Files, name: &str, zip: &[u8]) -> Result<Project, Diagnostic> {
    // Any folder that the project lacks will do, as it exists only in memory.
    let home = RelPath::new(VENDOR).join(format!("{}.zip", &sha256(zip)[..8]));
    open_release(with_zip_at(files, &home, name, zip)?.below(&home))
}

fn with_zip_at(files: &Files, home: &RelPath, name: &str, zip: &[u8]) -> Result<Files, Diagnostic> {
    let unpacked = unpack(name, zip)?.into_iter();
    Ok(files.with_contents(unpacked.map(|(path, bytes)| (home.join(path), bytes))))
}

/// The files of a release zip that a dependent project can need: all but its pages and examples.
fn unpack(name: &str, zip: &[u8]) -> Result<Vec<(RelPath, Vec<u8>)>, Diagnostic> {
    // The zip may come from a download or from git, and so have no file.
    let mut copy = tempfile::NamedTempFile::new().map_err(|error| io_error("copy", name, error))?;
    copy.write_all(zip)
        .map_err(|error| io_error("copy", name, error))?;
    let temporary = copy.path().slashed();
    let renamed = |error: Diagnostic| error.code.error(error.message.replace(&temporary, name));

    let files = Files::zip(copy.path()).map_err(renamed)?;
    if !files.is_file(&RelPath::new(INDEX)) {
        let message = format!("`{name}` is not a release: it has no `{INDEX}`");
        let help = "for a zip that xsdpack did not build, unpack it and give the folder as `path`";
        return Err(codes::RELEASE_INVALID.error(message).help(help));
    }

    let companions = Index::read(&files).map(|index| index.companions);
    let companions = companions.unwrap_or_default();
    let is_needed = |path: &RelPath| {
        let top = path.segments().next().unwrap_or_default();
        !["doc", "examples", "editions"].contains(&top) || companions.contains(path)
    };

    let mut paths = files.walk(&RelPath::default(), &|_| true);
    paths.retain(is_needed);
    let read = |path: RelPath| Ok((path.clone(), files.read(&path).map_err(renamed)?));
    paths.into_iter().map(read).collect()
}

/// The top of the release that `path` names, or whose `schemas` folder it names.
fn release_at(files: &Files, path: &RelPath) -> Option<RelPath> {
    let is_release = |folder: &RelPath| {
        files.is_file(&folder.join(INDEX)) && files.kind(&folder.join(SCHEMAS)).is_some()
    };
    if is_release(path) {
        return Some(path.clone());
    }
    (path.file_name() == SCHEMAS && is_release(&path.parent())).then(|| path.parent())
}

fn open_release(files: Files) -> Result<Project, Diagnostic> {
    let mut release = Project::released(files)?;
    release.examples.clear();
    Ok(release)
}

/// A release whose schemas were edited must not go out under its name and version in silence.
fn edited_files(release: &Project) -> Option<Diagnostic> {
    let files = &release.files;
    let schemas = RelPath::new(SCHEMAS);
    let mut listed = release.release()?.files.iter();

    let edited = listed.find(|file| {
        let is_intact = |bytes| lock::original(bytes, &file.sha256).is_some();
        file.path.is_within(&schemas) && !files.read(&file.path).is_ok_and(is_intact)
    })?;
    let (path, name, version) = (files.name(&edited.path), release.name(), release.version());
    let message = format!("`{path}` is missing, or is not as {name} {version} released it");
    Some(
        codes::LOCK_MISMATCH
            .warning(message)
            .help("unpack the release again, or depend on its zip"),
    )
}

/// A project whose manifest has errors is still a folder of schemas.
fn open_project(files: Files, dependency: &Dependency, report: &mut Report) -> Option<Project> {
    let path = RelPath::new(MANIFEST);
    let bytes = report.keep(files.read(&path))?;
    let (file, _) = TextFile::decode_prose(&files.name(&path), bytes);

    let mut faults = Report::default();
    let opened = Project::without_packages(files, file, &mut faults);
    let opened = faults.keep(opened);
    if let Some(fault) = faults.errors().next() {
        let name = &dependency.name;
        let message =
            format!("the manifest of `{name}` has an error, so only its schemas are used");
        let warning = codes::DEPENDENCY_INCOMPLETE.warning(message);
        let warning = warning.at(dependency.place.clone());
        report.push(warning.label(fault.place().cloned(), &fault.message));
    }
    opened
}
