//! The copies that a repository holds of what its schemas import by URL.

use super::scan::{Kind, Scan, ScannedFile};
use super::uses;
use crate::diagnostic::Report;
use crate::project::version::marks;
use crate::project::{Files, Location, Project, RelPath, portable};
use crate::resolve::{self, SchemaSet, Unfetched, definitions};
use crate::validate::BUILT_IN;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use url::Url;

/// Adds to the locations of `project` each copy that its schemas need, and returns those schemas.
pub fn add_all(project: &mut Project, scan: &Scan) -> SchemaSet {
    // A copy may import further URLs.
    loop {
        let walk = resolve::walk(project, BUILT_IN, &mut Report::default());
        let known = project.locations.len();
        for wanted in &walk.unfetched {
            let found = by_name(scan, wanted).or_else(|| by_content(&project.files, scan, wanted));
            if let Some(found) = found
                && project.locations.iter().all(|other| other.url != found.url)
            {
                project.locations.push(found);
            }
        }

        if project.locations.len() == known {
            return walk.set;
        }
    }
}

/// The only schema of an imported namespace, whatever its name, if it has all that the importer uses.
fn by_content(files: &Files, scan: &Scan, wanted: &Unfetched) -> Option<Location> {
    let schemas = scan.of_kind(Kind::Schema);
    let providers = schemas.filter(|file| file.target_namespace() == wanted.namespace);
    let [only] = providers.collect::<Vec<_>>()[..] else {
        return None;
    };
    let importer = wanted
        .importer
        .as_ref()
        .filter(|path| **path != only.path)?;
    if wanted.namespace.is_empty() || is_of_another_version(&path_of(&wanted.url), &only.path) {
        return None;
    }

    let (importer, copy) = (files.xml(importer).ok()?, files.xml(&only.path).ok()?);
    let defined: Vec<_> = definitions(copy.root())
        .map(|((_, name), _)| name)
        .collect();
    let used = uses::referred(&importer, uses::REFERENCES, |it| it == wanted.namespace);
    if used.is_empty() || !used.iter().all(|name| defined.contains(name)) {
        return None;
    }
    Some(Location {
        url: wanted.url.clone(),
        path: only.path.clone(),
    })
}

/// Where the repository has `wanted`: under `<host>/<path>`, or else by its name and namespace.
fn by_name(scan: &Scan, wanted: &Unfetched) -> Option<Location> {
    let url_path = path_of(&wanted.url);
    let fits = |file: &&ScannedFile| {
        let namespace = file.target_namespace();
        // An included schema may have no namespace of its own.
        let has_namespace = namespace == wanted.namespace || namespace.is_empty();
        file.root.is_some() && has_namespace && Some(&file.path) != wanted.importer.as_ref()
    };
    let is_same_file = |file: &&ScannedFile| {
        let names = [
            url_path.file_name().to_owned(),
            portable::url_path(&wanted.url).file_name().to_owned(),
        ];
        names.iter().any(|name| name == file.path.file_name())
            && !is_of_another_version(&url_path, &file.path)
    };

    let importer = wanted.importer.clone().unwrap_or_default();
    let rank = |path: &&RelPath| {
        let nearness = RelPath::common_parent([*path, &importer])
            .segments()
            .count();
        (
            Reverse(shared_ending(path, &url_path)),
            Reverse(nearness),
            path.segments().count(),
        )
    };
    let path = scan
        .descriptions()
        .filter(fits)
        .filter(is_same_file)
        .map(|file| &file.path)
        .min_by_key(rank)?;

    Some(
        mirror_of_host(&wanted.url, &url_path, path).unwrap_or(Location {
            url: wanted.url.clone(),
            path: path.clone(),
        }),
    )
}

/// `<host>/<path>`, as a person or `wget` would save `url`.
fn path_of(url: &Url) -> RelPath {
    let path = percent_encoding::percent_decode_str(url.path()).decode_utf8_lossy();
    RelPath::new(url.host_str().unwrap_or_default()).join(path)
}

/// How many segments two paths have in common at their ends.
pub fn shared_ending(a: &RelPath, b: &RelPath) -> usize {
    let pairs = a.segments().rev().zip(b.segments().rev());
    pairs.take_while(|(a, b)| a == b).count()
}

/// Whether the folders that hold the two files are both named for a version, but not for the same.
fn is_of_another_version(url_path: &RelPath, path: &RelPath) -> bool {
    let version = |path: &RelPath| {
        marks::Mark::in_name(path.parent().file_name()).filter(|mark| mark.is_clear)
    };
    match (version(url_path), version(path)) {
        (Some(wanted), Some(held)) => !wanted.version.agrees_with(&held.version),
        _ => false,
    }
}

/// The whole host and its folder, if `path` ends in all of `url_path`.
fn mirror_of_host(url: &Url, url_path: &RelPath, path: &RelPath) -> Option<Location> {
    let depth = url_path.segments().count();
    if depth < 2 || shared_ending(path, url_path) < depth || url.query().is_some() {
        return None;
    }
    Some(Location {
        url: url.join("/").ok()?,
        path: path.ancestors().nth(depth - 2)?,
    })
}

/// `locations`, with one line for each folder of a host from which several files lie in one folder.
pub fn by_folder(locations: Vec<Location>) -> Vec<Location> {
    let mut groups: BTreeMap<Location, Vec<Location>> = BTreeMap::new();
    for location in locations {
        let keeps_its_name = path_of(&location.url).file_name() == location.path.file_name();
        let is_plain_file = !location.url.path().ends_with('/') && location.url.query().is_none();
        let group = match location.url.join(".") {
            Ok(url) if keeps_its_name && is_plain_file => Location {
                url,
                path: location.path.parent(),
            },
            _ => location.clone(),
        };
        groups.entry(group).or_default().push(location);
    }

    // A manifest has one line for a URL, so a folder's URL can lead to one folder only.
    let mut merged: Vec<Location> = Vec::new();
    for (folder, members) in groups {
        if members.len() > 1 && merged.iter().all(|other| other.url != folder.url) {
            merged.push(folder);
        } else {
            merged.extend(members);
        }
    }
    merged
}
