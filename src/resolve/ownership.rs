//! Whose each document is. How it is reached, by path or by URL, says nothing.
//!
//! A dependency's files are theirs. For any other file, [`Owners`] has the rule.

use super::owners::{Owners, is_w3c_infrastructure};
use super::providers::below;
use super::{DocId, Link, LinkKind, Origin, Owner, SchemaDoc, SchemaSet, Via, published};
use crate::project::{Dependency, Index, Project, RelPath};
use rustc_hash::{FxHashMap, FxHashSet};
use url::Url;

pub fn assign(set: &mut SchemaSet, project: &Project) {
    let declared: Vec<_> = set
        .iter()
        .map(|(id, _)| declaring_dependency(set, project, id))
        .collect();
    let ours = match project.release() {
        Some(index) => restore(set, index),
        None => find_ours(set, project, &declared),
    };

    for (index, doc) in set.docs.iter_mut().enumerate() {
        doc.owner = match declared[index] {
            Some(dependency) => Owner::Dependency(dependency),
            None if ours.contains(&DocId(index)) => Owner::Ours,
            None => Owner::Undeclared,
        };
    }

    // What a dependency includes, or imports by a relative path, is part of it wherever it lies.
    let is_part = |link: &Link| {
        link.kind != LinkKind::Import || (link.via == Via::File && link.url.is_none())
    };
    for (index, dependency) in declared.iter().enumerate() {
        let Some(dependency) = *dependency else {
            continue;
        };
        for part in set.reach(&[DocId(index)], is_part) {
            if set[part].owner == Owner::Undeclared {
                set[part].owner = Owner::Dependency(dependency);
            }
        }
    }
}

/// The index of the dependency that the document `id` belongs to.
fn declaring_dependency(set: &SchemaSet, project: &Project, id: DocId) -> Option<usize> {
    let doc = &set[id];
    let closest = |closeness: &dyn Fn(&Dependency) -> Option<usize>| {
        let scored = project
            .dependencies
            .iter()
            .enumerate()
            .filter_map(|(index, dependency)| Some((closeness(dependency)?, index)));
        scored.max().map(|(_, index)| index)
    };

    if let Some(index) = closest(&|dependency| closeness_by_path(dependency, doc)) {
        return Some(index);
    }
    if !set.entries.contains(&id)
        && let Some(index) = closest(&|dependency| closeness_by_url(project, dependency, doc))
    {
        return Some(index);
    }

    // A release knows the dependencies that it does not bundle by their namespaces.
    let mut listed = project.release()?.dependencies.iter();
    listed.position(|dependency| {
        dependency.path.is_none()
            && dependency
                .namespaces
                .iter()
                .any(|name| **name == *doc.namespace)
    })
}

/// The length of the dependency's `path`, if the document lies in it.
fn closeness_by_path(dependency: &Dependency, doc: &SchemaDoc) -> Option<usize> {
    let home = dependency.path.as_ref()?;
    doc.file()?.is_within(home).then_some(home.as_str().len())
}

/// The length of the dependency's `url`, if the document was reached beside it. The URL itself is closest.
fn closeness_by_url(project: &Project, dependency: &Dependency, doc: &SchemaDoc) -> Option<usize> {
    let declared = dependency.url.as_ref()?;
    if doc.urls.contains(declared) {
        return Some(usize::MAX);
    }

    let redirected = project
        .lock
        .find(declared)
        .map_or(declared, |locked| &locked.final_url);
    let is_beside = |url: &Url| below(url, redirected).is_some() || below(url, declared).is_some();
    doc.urls
        .iter()
        .any(is_beside)
        .then_some(declared.as_str().len())
}

/// What is published under `base-url` is ours whatever its namespace, if it lies among ours.
fn is_ours(owners: &Owners, project: &Project, path: &RelPath, name: &str, urls: &[Url]) -> bool {
    let is_published = |url| published::below_base(project, url).is_some();
    owners.foreign(path, name).is_none()
        || (urls.iter().any(is_published)
            && owners.by_place(path, name).is_none()
            && !is_w3c_infrastructure(name))
}

fn find_ours(
    set: &mut SchemaSet,
    project: &Project,
    declared: &[Option<usize>],
) -> FxHashSet<DocId> {
    let owners = Owners::of(set, project);
    let is_ours = |path, name, urls| is_ours(&owners, project, path, name, urls);
    let own_services: Vec<_> = set
        .services
        .iter()
        .map(|service| is_ours(&service.source, service.namespace(), service.url.as_slice()))
        .collect();

    let may_be_ours = |id: DocId| match &set[id].origin {
        _ if declared[id.0].is_some() => false,
        Origin::File(path) => is_ours(path, &set[id].namespace, &set[id].urls),
        Origin::Inline { service, .. } => own_services[*service],
        Origin::BuiltIn(_) | Origin::Generated { .. } => false,
    };

    // A schema without a namespace shows no owner, so it is ours only if a schema of ours leads to it.
    let is_root = |id: DocId| set.roots().any(|root| root == id);
    let is_evident = |id: DocId| {
        !set[id].namespace.is_empty()
            || is_root(id)
            || set[id]
                .source()
                .is_some_and(|path| owners.is_declared(path))
    };
    let evident: Vec<_> = set
        .iter()
        .map(|(id, _)| id)
        .filter(|&id| may_be_ours(id) && is_evident(id))
        .collect();
    let ours = set.reach(&evident, |link| link.target.is_some_and(may_be_ours));

    for (service, is_ours) in set.services.iter_mut().zip(own_services) {
        service.is_ours = is_ours;
    }
    ours.into_iter().collect()
}

/// A release has recorded its documents' addresses and owners.
fn restore(set: &mut SchemaSet, index: &Index) -> FxHashSet<DocId> {
    let listed: FxHashMap<_, _> = index.files.iter().map(|file| (&file.path, file)).collect();
    for service in &mut set.services {
        service.is_ours = listed
            .get(&service.source)
            .is_some_and(|file| !file.third_party);
    }

    let mut ours = FxHashSet::default();
    for (number, doc) in set.docs.iter_mut().enumerate() {
        let Some(file) = doc.file().and_then(|path| listed.get(path)) else {
            continue;
        };
        if doc.source().is_some() {
            doc.urls.clone_from(&file.urls);
        }
        if !file.third_party {
            ours.insert(DocId(number));
        }
    }
    ours
}
