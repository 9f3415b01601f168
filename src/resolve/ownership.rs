//! Whose each document is.
//!
//! Ours are the entries and what they reach by relative locations, plus what they reach by URL
//! in a namespace of ours or under `base-url`. A declared dependency's documents are never ours.

use super::providers::below;
use super::{DocId, Link, LinkKind, Origin, Owner, SchemaSet, Via};
use crate::project::Project;
use rustc_hash::FxHashSet;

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
        let fallback = if ours.contains(&DocId(index)) {
            Owner::Ours
        } else {
            Owner::Undeclared
        };
        doc.owner = declared[index].map_or(fallback, Owner::Dependency);
    }
    // What a dependency includes is part of it, wherever it lies.
    for (index, dependency) in declared
        .iter()
        .enumerate()
        .filter_map(|(index, found)| Some((index, (*found)?)))
    {
        for part in set.reach(&[DocId(index)], |link| {
            link.kind != LinkKind::Import || (link.via == Via::File && link.url.is_none())
        }) {
            if set[part].owner == Owner::Undeclared {
                set[part].owner = Owner::Dependency(dependency);
            }
        }
    }
}

fn declaring_dependency(set: &SchemaSet, project: &Project, id: DocId) -> Option<usize> {
    let doc = &set[id];
    let dependencies = || project.dependencies.iter().enumerate();
    let by_path = dependencies().filter_map(|(index, dependency)| {
        let home = dependency
            .path
            .as_ref()
            .filter(|home| doc.source().is_some_and(|path| path.is_within(home)))?;
        Some((home.as_str().len(), index))
    });
    let by_url = dependencies().filter_map(|(index, dependency)| {
        let declared = dependency.url.as_ref()?;
        let redirected = project
            .lock
            .find(declared)
            .map_or(declared, |locked| &locked.final_url);
        let closeness = |url| {
            if url == declared {
                Some(usize::MAX)
            } else {
                below(url, redirected)
                    .or_else(|| below(url, declared))
                    .map(|_| declared.as_str().len())
            }
        };
        Some((doc.urls.iter().filter_map(closeness).max()?, index))
    });
    let by_namespace = || {
        let mut listed = project.release()?.dependencies.iter();
        listed.position(|dependency| {
            dependency.path.is_none()
                && dependency
                    .namespaces
                    .iter()
                    .any(|name| **name == *doc.namespace)
        })
    };
    by_path
        .max()
        .or_else(|| by_url.max().filter(|_| !set.entries.contains(&id)))
        .map(|(_, index)| index)
        .or_else(by_namespace)
}

fn find_ours(set: &SchemaSet, project: &Project, declared: &[Option<usize>]) -> FxHashSet<DocId> {
    let namespaces: FxHashSet<_> = set
        .entries
        .iter()
        .map(|&entry| &set[entry].namespace)
        .filter(|name| !name.is_empty())
        .collect();
    let keeps_ours = |link: &Link| {
        let Some(target) = link.target.filter(|target| declared[target.0].is_none()) else {
            return false;
        };
        let published = |url: &url::Url| {
            project
                .base_url
                .as_ref()
                .is_some_and(|base| url.as_str().starts_with(base.as_str()))
        };
        match (link.via, &link.url) {
            (Via::BuiltIn | Via::Vendored | Via::Namespace, _) => false,
            _ if !matches!(set[target].origin, Origin::File(_)) => false,
            (Via::File, _) | (_, None) => true,
            (_, Some(url)) => published(url) || namespaces.contains(&set[target].namespace),
        }
    };
    set.reach(&set.entries, keeps_ours).into_iter().collect()
}

/// A release has recorded its documents' addresses and owners.
fn restore(set: &mut SchemaSet, index: &crate::project::Index) -> FxHashSet<DocId> {
    let listed: rustc_hash::FxHashMap<_, _> =
        index.files.iter().map(|file| (&file.path, file)).collect();
    let mut ours = FxHashSet::default();
    for (number, doc) in set.docs.iter_mut().enumerate() {
        if let Some(file) = doc.source().and_then(|path| listed.get(path)) {
            doc.urls.clone_from(&file.urls);
            ours.extend((!file.third_party).then_some(DocId(number)));
        }
    }
    ours
}
