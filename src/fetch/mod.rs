//! Vendoring remote schemas: the only part of xsdpack that uses the network.
//!
//! 1. `releases` gets the zips of dependencies. Then the resolver's walk names the URLs of which the project has no copy.
//! 2. `client` downloads them, through any `proxy` and within the bounds that `address` sets, and they join the project in memory.
//! 3. That repeats until nothing is missing. Only then are the files and the lock written.

mod address;
mod body;
mod client;
mod proxy;
mod releases;

pub use releases::{download_zip, is_served};

use crate::diagnostic::{Diagnostic, Progress, Report, Stop, codes};
use crate::output::Staging;
use crate::project::lock::{LOCK, LockedFile, VENDOR};
use crate::project::portable::{PathClaims, url_path};
use crate::project::{OutputFile, Project, RelPath, Shape, credentials, sha256};
use crate::resolve::{self, SchemaSet, Unfetched, Via, Walk};
use crate::survey;
use crate::validate::BUILT_IN;
use crate::{limits, project};
use body::{Converted, Schema};
use client::{Client, Download};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

/// What a run changed.
#[derive(Default)]
pub struct Fetched {
    pub added: Vec<Url>,
    pub updated: Vec<Url>,
    /// No longer imported.
    pub removed: Vec<Url>,
    pub locked: usize,
}

/// With `update`, everything is downloaded again.
pub fn fetch(original: Project, update: bool, report: &mut Report) -> Result<Fetched, Stop> {
    if !original.files.is_on_disk() || original.release().is_some() {
        return Err(codes::USAGE
            .error("`fetch` needs a project folder")
            .help("run it on the sources, not on a release or a zip")
            .into());
    }
    let (original, zips) = releases::fetch(original, report)?;

    let mut project = original.clone();
    survey::fill_in(&mut project, report)?;
    if update {
        project.files = project
            .files
            .without(project.lock.files.drain(..).map(|locked| locked.path));
    }
    let (downloaded, in_use) = download_all(&mut project, update, report)?;
    let is_complete = report.stop_on_errors().is_ok();
    // What did arrive is kept, as a throttled host may take several runs; but half an update would mix versions.
    if update && !is_complete {
        return Err(Stop::Reported);
    }
    // One schema does not show what else in its folder needs the lock.
    if is_complete && !matches!(project.shape, Shape::LoneSchema) {
        project
            .lock
            .files
            .retain(|locked| in_use.contains(&locked.path));
    } else {
        let kept = original
            .lock
            .files
            .iter()
            .filter(|old| project.lock.find(&old.url).is_none());
        project.lock.files.extend(kept.cloned().collect::<Vec<_>>());
    }

    let mut fetched = save(&original, &project, downloaded, report)?;
    fetched.added.splice(..0, zips);
    Ok(fetched)
}

/// The vendored files that are in use and not in the lock, as when that has been deleted.
fn strays(project: &Project, set: &SchemaSet) -> BTreeMap<Url, RelPath> {
    let vendored = set
        .docs
        .iter()
        .flat_map(|doc| &doc.links)
        .filter(|link| link.via == Via::Vendored);
    let found =
        vendored.filter_map(|link| link.url.clone().zip(set[link.target?].source().cloned()));
    found
        .filter(|(url, _)| project.lock.find(url).is_none())
        .collect()
}

/// The new files, and all the paths that the project now needs.
fn download_all(
    project: &mut Project,
    update: bool,
    report: &mut Report,
) -> Result<(Vec<OutputFile>, BTreeSet<RelPath>), Diagnostic> {
    let client = Client::new()?;
    let (mut claims, mut logins) = (claims_in_vendor(project), Logins::default());
    let (mut tried, mut downloaded) = (BTreeSet::new(), Vec::new());

    loop {
        let mut faults = Report::default();
        let Walk { set, unfetched } = resolve::walk(project, BUILT_IN, &mut faults);
        let unlocked = strays(project, &set);
        if update && !unlocked.is_empty() {
            project.files = project.files.without(unlocked.into_values());
            claims = claims_in_vendor(project);
            continue;
        }
        lock_as_they_are(project, unlocked)?;

        let mut unfetched = first_requests(unfetched, &mut tried);
        let Some(first) = unfetched.first() else {
            let is_told =
                |found: &Diagnostic| found.is_error() || found.code == &codes::PASSWORD_IN_URL;
            report.extend(faults.diagnostics.into_iter().filter(is_told));
            return Ok((downloaded, paths_in_use(project, &set)));
        };

        if tried.len() > limits::DOWNLOADS {
            let message = format!(
                "the imports lead to more than {} downloads",
                limits::DOWNLOADS
            );
            return Err(codes::LIMIT_EXCEEDED.error(message).at(first.place.clone()));
        }

        logins.apply(&mut unfetched);
        let mut arrived = Vec::new();
        for (wanted, result) in download_each(&client, &unfetched) {
            match result
                .and_then(|download| store(project, &mut claims, &wanted.url, download, report))
            {
                Ok(file) => arrived.extend(file),
                Err(error) => report.push(error.at(wanted.place.clone())),
            }
        }

        let contents = arrived
            .iter()
            .filter_map(|file| Some((file.path.clone(), file.contents.in_memory()?.to_vec())));
        project.files = project.files.with_contents(contents);
        downloaded.extend(arrived);
    }
}

/// The first of `wanted` for each URL that has not been `tried`, to which those URLs are added.
fn first_requests(wanted: Vec<Unfetched>, tried: &mut BTreeSet<Url>) -> Vec<Unfetched> {
    let mut first = Vec::new();
    for one in wanted {
        if tried.insert(one.url.clone()) {
            first.push(one);
        }
    }
    first
}

/// The paths that a download cannot have, as a file is there.
fn claims_in_vendor(project: &Project) -> PathClaims {
    let mut claims = PathClaims::default();
    for path in project.files.walk(&RelPath::new(VENDOR), &|_| true) {
        claims.claim(&path);
    }
    claims
}

fn lock_as_they_are(
    project: &mut Project,
    files: BTreeMap<Url, RelPath>,
) -> Result<(), Diagnostic> {
    for (url, path) in files {
        let sha256 = sha256(&project.files.read(&path)?);
        project.lock.files.push(LockedFile {
            final_url: url.clone(),
            url,
            path,
            sha256,
        });
    }
    Ok(())
}

/// The files of `set`, and those of the dependencies that are declared by URL.
fn paths_in_use(project: &Project, set: &SchemaSet) -> BTreeSet<RelPath> {
    let schemas = set.docs.iter().filter_map(|doc| doc.source());
    let services = set.services.iter().map(|service| &service.source);
    let urls = project
        .dependencies
        .iter()
        .filter_map(|dependency| dependency.url.as_ref());
    let declared = urls
        .filter_map(|url| project.lock.find(url))
        .map(|locked| &locked.path);
    schemas.chain(services).chain(declared).cloned().collect()
}

/// The URLs with a user name or password that have been met. The lock holds none, so a relative
/// import in a download borrows them from an earlier URL of its server.
#[derive(Default)]
struct Logins(Vec<Url>);

impl Logins {
    fn apply(&mut self, wanted: &mut [Unfetched]) {
        for one in wanted {
            if credentials::are_in(&one.url_with_credentials) {
                self.0.push(one.url_with_credentials.clone());
            } else if let Some(referrer) = &one.referrer
                && referrer.origin() == one.url.origin()
                && let Some(login) = self.0.iter().find(|url| url.origin() == one.url.origin())
            {
                one.url_with_credentials = credentials::copied(&one.url, login);
            }
        }
    }
}

/// Hosts side by side, but one request at a time to each: w3.org blocks eager clients.
fn download_each<'a>(
    client: &Client,
    wanted: &'a [Unfetched],
) -> Vec<(&'a Unfetched, Result<Download, Diagnostic>)> {
    let mut by_host: BTreeMap<_, Vec<_>> = BTreeMap::new();
    wanted
        .iter()
        .for_each(|one| by_host.entry(one.url.host_str()).or_default().push(one));
    let progress = Progress::new("Fetching", wanted.len());
    let download = |one: &'a Unfetched| {
        let result = client.download(&one.url_with_credentials, one.referrer.as_ref());
        progress.step();
        (one, result)
    };
    by_host
        .into_par_iter()
        .flat_map_iter(|(_, queue)| queue.into_iter().map(download))
        .collect()
}

/// Enters a download in the lock, and returns its file unless another URL has already led to it.
fn store(
    project: &mut Project,
    claims: &mut PathClaims,
    url: &Url,
    download: Download,
    report: &mut Report,
) -> Result<Option<OutputFile>, Diagnostic> {
    let Download { final_url, schema } = download;
    let lock = &mut project.lock;
    let bytes = bytes_to_keep(url, schema, lock.find(url), report);
    let sha256 = sha256(&bytes);

    if let Some(locked) = lock.find(url) {
        if locked.sha256 != sha256 {
            let message = format!("`{url}` no longer serves what `{LOCK}` records");
            return Err(codes::LOCK_MISMATCH.error(message));
        }
        return Ok(Some(OutputFile::generated(&locked.path, bytes)));
    }

    let twin = lock
        .files
        .iter()
        .find(|other| other.final_url == final_url && other.sha256 == sha256)
        .map(|other| other.path.clone());
    let path = twin
        .clone()
        .unwrap_or_else(|| claims.claim(&RelPath::new(VENDOR).join(url_path(url))));

    lock.files.push(LockedFile {
        url: url.clone(),
        final_url,
        path: path.clone(),
        sha256,
    });
    Ok(twin.is_none().then(|| OutputFile::generated(path, bytes)))
}

/// The converted copy if there is one, unless the lock already records the bytes as they are served.
fn bytes_to_keep(
    url: &Url,
    schema: Schema,
    locked: Option<&LockedFile>,
    report: &mut Report,
) -> Vec<u8> {
    let is_locked_as_served = locked.is_some_and(|locked| locked.sha256 == sha256(&schema.bytes));

    match schema.converted {
        Some(Converted { charset, bytes }) if !is_locked_as_served => {
            report.push(codes::ENCODING_MISLABELLED.note(format!(
                "only the server says that `{url}` is in {charset}, so its copy is saved as UTF-8"
            )));
            bytes
        }
        _ => schema.bytes,
    }
}

fn save(
    old: &Project,
    new: &Project,
    mut files: Vec<OutputFile>,
    report: &mut Report,
) -> Result<Fetched, Diagnostic> {
    files.retain(|file| old.files.read(&file.path).ok().as_deref() != file.contents.in_memory());
    let before = |url: &Url| old.lock.files.iter().find(|locked| locked.url == *url);
    let mut fetched = Fetched {
        locked: new.lock.files.len(),
        ..Fetched::default()
    };

    for locked in &new.lock.files {
        match before(&locked.url) {
            None => fetched.added.push(locked.url.clone()),
            Some(_) if files.iter().any(|file| file.path == locked.path) => {
                fetched.updated.push(locked.url.clone())
            }
            Some(_) => {}
        }
    }

    let stale: Vec<_> = old
        .lock
        .files
        .iter()
        .filter(|locked| new.lock.files.iter().all(|kept| kept.path != locked.path))
        .collect();
    fetched.removed = stale.iter().map(|locked| locked.url.clone()).collect();

    // The lock goes first: a file that it lists and that is missing is simply fetched again.
    if new.lock.to_toml() != old.lock.to_toml() {
        files.insert(0, OutputFile::generated(LOCK, new.lock.to_toml()));
    }
    if !files.is_empty() {
        Staging::new(old.files.root(), report)?.commit_files(&files)?;
    }
    for locked in stale {
        remove_unless_edited(old, locked)?;
    }
    Ok(fetched)
}

/// A file that someone has edited is theirs, and stays.
fn remove_unless_edited(project: &Project, locked: &LockedFile) -> Result<(), Diagnostic> {
    let bytes = project.files.read(&locked.path);
    if !bytes.is_ok_and(|bytes| sha256(&bytes) == locked.sha256) {
        return Ok(());
    }

    let path = project.files.shown(&locked.path);
    std::fs::remove_file(&path).map_err(|error| project::io_error("remove", path, error))
}
