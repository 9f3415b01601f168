//! Two versions of one namespace among the dependencies.

use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Project, RelPath, Version};
use std::collections::{BTreeMap, BTreeSet};

/// An error for each pair of dependencies that have a namespace in different versions.
///
/// Two plain folders are left to the resolver: separate entries may well use one each.
pub fn find(project: &Project) -> Vec<Diagnostic> {
    if project.packages.is_empty() || project.dependencies.len() < 2 {
        return Vec::new();
    }

    let mut providers: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for index in 0..project.dependencies.len() {
        for namespace in namespaces(project, index) {
            providers.entry(namespace).or_default().push(index);
        }
    }

    let mut pairs = BTreeMap::new();
    for (namespace, indices) in &providers {
        for (position, &first) in indices.iter().enumerate() {
            for &second in &indices[position + 1..] {
                if are_in_conflict(project, first, second) {
                    pairs.entry((first, second)).or_insert(namespace);
                }
            }
        }
    }

    let error = |((first, second), namespace): ((usize, usize), &String)| {
        let message = format!("the dependencies lead to two versions of `{namespace}`");
        let error = codes::DEPENDENCY_CONFLICT.error(message);
        let error = error.at(project.dependencies[second].place.clone());
        error
            .note(way_to(project, first))
            .note(way_to(project, second))
    };
    pairs.into_iter().map(error).collect()
}

fn are_in_conflict(project: &Project, first: usize, second: usize) -> bool {
    let is_of_package = |index: usize| {
        let mut packages = project.packages.iter();
        packages.any(|package| package.dependency == index || package.brought.contains(&index))
    };
    let [Some(one), Some(other)] =
        [first, second].map(|index| &project.dependencies[index].version)
    else {
        return false;
    };

    let are_equal = match (Version::read(one), Version::read(other)) {
        (Some(one), Some(other)) => one.semver() == other.semver(),
        _ => one == other,
    };
    !are_equal && (is_of_package(first) || is_of_package(second))
}

/// Such as "town → fleet 1.0.0 → units 0.1".
fn way_to(project: &Project, index: usize) -> String {
    let mut packages = project.packages.iter();
    let before = match packages.find(|package| package.brought.contains(&index)) {
        Some(package) => way_to(project, package.dependency),
        None => project.name().into(),
    };

    let dependency = &project.dependencies[index];
    let version = dependency.version.as_deref().unwrap_or_default();
    format!("{before} → {} {version}", dependency.name)
}

/// The namespaces that the version of the dependency at `index` speaks for.
fn namespaces(project: &Project, index: usize) -> BTreeSet<String> {
    let namespace_of = |path: &RelPath| {
        let document = project.files.xml(path).ok()?;
        let root = document.root();
        let namespace = root.token("targetNamespace")?;
        (root.is_xs("schema") && namespace != crate::xml::XML).then(|| namespace.to_owned())
    };
    let paths = own_schemas(project, index);
    paths.iter().filter_map(namespace_of).collect()
}

fn own_schemas(project: &Project, index: usize) -> Vec<RelPath> {
    let mut packages = project.packages.iter();
    let mut paths = match packages.find(|package| package.dependency == index) {
        Some(package) => {
            let own: Vec<_> = match package.project.release() {
                Some(release) => {
                    let files = release.files.iter().filter(|file| !file.third_party);
                    files.map(|file| &file.path).collect()
                }
                None => package.project.entries.iter().collect(),
            };
            own.iter().map(|path| package.home.join(path)).collect()
        }
        None => plain_files(project, index),
    };
    paths.retain(|path| path.has_extension("xsd"));
    paths
}

fn plain_files(project: &Project, index: usize) -> Vec<RelPath> {
    let dependency = &project.dependencies[index];
    let downloaded = || Some(project.lock.find(dependency.url.as_ref()?)?.path.clone());

    match dependency.path.clone().or_else(downloaded) {
        Some(path) if project.files.is_file(&path) => vec![path],
        Some(folder) => project.files.sources(&folder),
        None => Vec::new(),
    }
}
