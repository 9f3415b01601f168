//! Downloading the release zips that dependencies name.

use super::body::read_limited;
use super::client::Client;
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::output::Staging;
use crate::project::lock::{LOCK, LockedRelease};
use crate::project::packages::{names_zip, vendored_zip};
use crate::project::{Files, OutputFile, Project, RelPath, credentials, sha256};
use std::collections::BTreeMap;
use url::Url;

pub fn download_zip(url: &Url) -> Result<Vec<u8>, Diagnostic> {
    let (final_url, body) = Client::new()?.open(url, None)?;
    let bytes = read_limited(&final_url, body)?;
    if !bytes.starts_with(b"PK") {
        let error = super::body::failed(url, "the server sent something other than a zip");
        return Err(error.help("open the address in a browser; it may be an error or sign-in page"));
    }
    Ok(bytes)
}

/// Whether a server has anything at `url`.
pub fn is_served(url: &Url) -> bool {
    Client::new().is_ok_and(|client| client.open(url, None).is_ok())
}

/// Downloads the zips that are missing, and locks those that are not locked. Returns the project
/// as it then is, and the URLs that were downloaded.
///
/// A release never changes, so a locked one is not downloaded again; `update` moves to another.
pub fn fetch(project: Project, report: &mut Report) -> Result<(Project, Vec<Url>), Stop> {
    let Some(manifest) = project.manifest_file() else {
        return Ok((project, Vec::new()));
    };
    let files = Files::folder(&project.files.shown(&RelPath::default()))?;
    let declared = report
        .quietly(|report| Project::without_packages(files.clone(), manifest.clone(), report))?;

    let mut lock = declared.lock.clone();
    lock.releases.clear();
    let (mut changes, mut downloaded) = (BTreeMap::new(), Vec::new());
    for dependency in &declared.dependencies {
        let spec = &declared.manifest.dependencies[dependency.name.as_str()];
        let url = spec.url.as_ref().filter(|url| names_zip(url));
        let mut locked = match (&dependency.path, url) {
            (Some(path), _) if path.has_extension("zip") => entry(&declared, path, None),
            (None, Some(url)) => {
                let url = credentials::removed(url);
                let known = declared.lock.release_from(&url).map(|one| one.path.clone());
                let path = known.unwrap_or_else(|| vendored_zip(&url));
                entry(&declared, &path, Some(url))
            }
            _ => continue,
        };

        let bytes = match url {
            Some(url) if !files.is_file(&locked.path) => {
                let bytes = download_as_locked(url, &locked);
                let bytes = bytes.map_err(|error| error.at(dependency.place.clone()))?;
                downloaded.push(credentials::removed(url));
                changes.insert(locked.path.clone(), bytes.clone());
                bytes
            }
            _ => files.read(&locked.path)?,
        };
        locked.name.clone_from(&dependency.name);
        locked.sha256 = sha256(&bytes);
        lock.releases.push(locked);
    }
    if lock == declared.lock && changes.is_empty() {
        return Ok((project, downloaded));
    }

    // Opening the project shows that each zip is a release, and which.
    changes.insert(RelPath::new(LOCK), lock.to_toml().into());
    let mut opened = report
        .quietly(|report| Project::from_files(files.with_contents(changes.clone()), report))?;
    for locked in &mut lock.releases {
        if let Some(package) = opened.package(&locked.name) {
            locked.version = package.project.version().to_string();
        }
    }
    changes.insert(RelPath::new(LOCK), lock.to_toml().into());
    opened.lock = lock;

    let written = changes.into_iter();
    let written: Vec<_> = written
        .map(|(path, bytes)| OutputFile::generated(path, bytes))
        .collect();
    Staging::new(files.root(), report)?.commit_files(&written)?;
    Ok((opened, downloaded))
}

/// What the lock has for the zip at `path`, or else an entry that is still to be filled in.
fn entry(project: &Project, path: &RelPath, url: Option<Url>) -> LockedRelease {
    let mut locked = project.lock.releases.iter();
    let known = locked.find(|locked| locked.path == *path).cloned();
    LockedRelease {
        url,
        path: path.clone(),
        ..known.unwrap_or_default()
    }
}

fn download_as_locked(url: &Url, locked: &LockedRelease) -> Result<Vec<u8>, Diagnostic> {
    let bytes = download_zip(url)?;
    if locked.sha256.is_empty() || locked.sha256 == sha256(&bytes) {
        return Ok(bytes);
    }

    let (url, name) = (credentials::removed(url), &locked.name);
    let error =
        codes::LOCK_MISMATCH.error(format!("`{url}` no longer serves what `{LOCK}` records"));
    Err(error.help(format!(
        "if you trust it, take it with `xsdpack update {name} {url}`"
    )))
}
