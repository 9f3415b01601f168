//! The releases of a site.

use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::project::{Contents, Files, INDEX, Index, OutputFile, RelPath, Version};
use crate::release::{self, checksum_file};
use crate::verify::intact_release;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub struct Published {
    pub files: Files,
    pub index: Index,
    /// `None` for a folder that came without its zip.
    zip: Option<PathBuf>,
}

/// A version that has a namespace, and its schemas for it.
pub struct NamespaceVersion<'a> {
    pub published: &'a Published,
    pub schemas: Vec<&'a RelPath>,
}

impl Published {
    pub fn open(path: &Path, report: &mut Report) -> Result<Self, Stop> {
        let (files, index) = intact_release(path, report)?;
        let beside = files
            .root()
            .with_file_name(format!("{}.zip", index.folder_name()));
        let is_twin = |zip: &PathBuf| {
            intact_release(zip, &mut Report::default())
                .is_ok_and(|(_, other)| difference(&index, &other).is_none())
        };
        let zip = if path.is_dir() {
            Some(beside).filter(is_twin)
        } else {
            Some(path.into())
        };
        Ok(Self { files, index, zip })
    }

    pub fn folder(&self) -> String {
        self.index.version.to_string()
    }

    pub fn zip_name(&self) -> String {
        format!("{}.zip", self.index.folder_name())
    }

    /// The release's files, its zip and the zip's checksum.
    pub fn unpack(&self) -> Result<Vec<OutputFile>, Diagnostic> {
        let listed = self.index.files.iter().map(|file| file.path.clone());
        let paths: BTreeSet<_> = listed.chain([RelPath::new(INDEX)]).collect();
        let read = |path: RelPath| {
            // A page gets the version switcher, so it is needed in memory.
            if path.has_extension("html") {
                return Ok(OutputFile::generated(&path, self.files.read(&path)?));
            }
            Ok(OutputFile::new(
                &path,
                Contents::of_project(&self.files, &path)?,
            ))
        };
        let read: Result<Vec<_>, Diagnostic> = paths.into_par_iter().map(read).collect();
        let mut files = read?;

        let zip = match &self.zip {
            Some(path) => Contents::open(path)?,
            None => release::zip(&self.index.folder_name(), &files)?,
        };
        let zip_name = self.zip_name();
        let checksum = checksum_file(&zip_name, &zip)?;
        files.push(OutputFile::new(format!("{zip_name}.sha256"), checksum));
        files.push(OutputFile::new(zip_name, zip));
        Ok(files)
    }
}

/// The version that the one at `number` is compared with. A stable release passes over its pre-releases.
pub fn predecessor(versions: &[Published], number: usize) -> Option<&Published> {
    let earlier = &versions[..number];
    if is_stable(&versions[number])
        && let Some(stable) = earlier.iter().rfind(|published| is_stable(published))
    {
        return Some(stable);
    }
    earlier.last()
}

fn is_stable(published: &Published) -> bool {
    !published.index.version.is_pre_release()
}

/// A file that two releases do not have alike.
fn difference<'a>(a: &'a Index, b: &'a Index) -> Option<&'a RelPath> {
    let [a, b] = [a, b].map(|index| {
        index
            .files
            .iter()
            .map(|file| (&file.path, &file.sha256))
            .collect::<BTreeSet<_>>()
    });
    // A schema says more than the pages that follow from it.
    a.symmetric_difference(&b)
        .map(|(path, _)| *path)
        .min_by_key(|path| !path.has_extension("xsd"))
}

/// The highest version that is not a pre-release, or else the highest.
pub fn latest(versions: &[Published]) -> Result<&Published, Diagnostic> {
    let stable = versions.iter().rfind(|published| is_stable(published));
    let error = || {
        codes::USAGE
            .error("the site has no release")
            .help("name a project, or a release that `xsdpack build` wrote")
    };
    stable.or(versions.last()).ok_or_else(error)
}

/// The releases that `site` already has. Each is the zip `<version>/<name>-<version>.zip`.
pub fn published(
    site: &Files,
    ours: &BTreeSet<RelPath>,
    report: &mut Report,
) -> Result<Vec<Published>, Stop> {
    let is_record = |path: &&RelPath| {
        let folder = path.parent();
        Version::read(folder.as_str()).is_some()
            && path.as_str().ends_with(&format!("-{folder}.zip"))
            && site.kind(&folder).is_some()
    };
    ours.iter()
        .filter(is_record)
        .map(|zip| Published::open(&site.shown(zip), report))
        .collect()
}

/// Each version of `releases` once, oldest first. Two releases of one version must be the same.
pub fn in_order(releases: Vec<Published>, report: &mut Report) -> Result<Vec<Published>, Stop> {
    let mut versions: BTreeMap<Version, Published> = BTreeMap::new();
    for release in releases {
        let Index { name, version, .. } = &release.index;
        if let Some(other) = versions.values().find(|other| other.index.name != *name) {
            let error = codes::USAGE.error(format!(
                "a site holds one package, but `{}` and `{name}` are two",
                other.index.name
            ));
            return Err(error.help("give each its own `--out`").into());
        }

        let Some(published) = versions.get(version) else {
            versions.insert(version.clone(), release);
            continue;
        };
        if let Some(path) = difference(&published.index, &release.index) {
            report.push(codes::VERSION_PUBLISHED.error(format!(
                "{name} {version} is already published, with another `{path}`"
            )));
        }
    }

    report.stop_on_errors()?;
    Ok(versions.into_values().collect())
}
