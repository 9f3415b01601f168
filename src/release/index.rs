//! Filling in `release.json`.

use super::Checked;
use crate::diagnostic::Diagnostic;
use crate::project::index::{
    About, IndexedDependency, IndexedEntry, IndexedExample, IndexedFile, IndexedRules,
};
use crate::project::{Dependency, Index, OutputFile, Project, RelPath, Setting, credentials};
use crate::resolve::{Owner, SCHEMAS, SchemaSet, ServiceTarget};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

/// The index of the release of `checked`, which consists of `files`.
pub fn of(checked: &Checked, files: &[OutputFile]) -> Result<Index, Diagnostic> {
    let (project, set) = (&checked.loaded.project, &checked.loaded.model.set);
    let shipment = &checked.shipment;

    let entries = set.entries.iter().map(|&entry| IndexedEntry {
        path: set[entry].path.clone(),
        namespace: set[entry].namespace.to_string(),
    });
    let examples = checked.examples.iter().map(|example| IndexedExample {
        path: example.path.clone(),
        source: example.example.path.clone(),
        expect: example.example.expect,
        entry: shipment.schema_for(set, example).clone(),
        fails_only_rules: example.fails_only_rules(),
        needs_service: example.needs_service(&checked.loaded),
        broken_rules: example
            .errors
            .iter()
            .filter_map(|error| error.rule.clone())
            .collect(),
    });
    let declared = project.dependencies.iter().enumerate();
    let dependencies = declared.filter_map(|(index, declared)| dependency(set, index, declared));

    Ok(Index {
        format: Index::FORMAT,
        name: project.name().into(),
        version: project.version().clone(),
        xsd_version: set.version,
        about: about(project),
        roots: texts(&project.manifest.schemas.roots),
        stamps: project.manifest.versioning.stamps.as_deref().map(texts),
        entries: entries.collect(),
        services: set.services.iter().map(|one| one.path.clone()).collect(),
        inline_schemas: inline_schemas(set),
        dependencies: dependencies.collect(),
        rules: rules(checked),
        examples: examples.collect(),
        companions: shipment
            .companions()
            .iter()
            .map(|one| one.path.clone())
            .collect(),
        dead_references: Some(shipment.dead_references.clone()),
        files: indexed_files(checked, files)?,
    })
}

fn texts(settings: &[Setting]) -> Vec<String> {
    settings.iter().map(Setting::to_string).collect()
}

/// What a WSDL document offers is inline, unless one of its imports leads there.
fn inline_schemas(set: &SchemaSet) -> BTreeMap<RelPath, Vec<RelPath>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for service in &set.services {
        for &schema in &service.schemas {
            let mut targets = service.links.iter().map(|link| link.target);
            if !targets.any(|target| target == ServiceTarget::Schema(schema)) {
                found
                    .entry(service.path.clone())
                    .or_default()
                    .push(set[schema].path.clone());
            }
        }
    }
    found
}

fn rules(checked: &Checked) -> Option<IndexedRules> {
    let rules = &checked.loaded.rules;
    if rules.is_empty() {
        return None;
    }

    let sources = rules.sets.iter().filter_map(|set| set.path.as_ref());
    let shipped = sources.filter_map(|source| checked.shipment.path_of(source));
    let phase = checked.loaded.project.manifest.rules.phase.as_ref();
    Some(IndexedRules {
        schematron: shipped.cloned().collect(),
        embedded: rules.sets.iter().any(|set| set.path.is_none()),
        phase: phase.map(ToString::to_string),
    })
}

fn about(project: &Project) -> About {
    let package = project.manifest.package.clone();
    About {
        title: package.title,
        description: package.description,
        owner: package.owner,
        homepage: package.homepage.as_ref().map(credentials::removed),
        license: package.license,
        base_url: project.base_url.as_ref().map(credentials::removed),
    }
}

fn indexed_files(checked: &Checked, files: &[OutputFile]) -> Result<Vec<IndexedFile>, Diagnostic> {
    let set = &checked.loaded.model.set;
    let mut urls: FxHashMap<&RelPath, &[Url]> = FxHashMap::default();
    urls.extend(set.docs.iter().map(|doc| (&doc.path, doc.urls.as_slice())));
    urls.extend(
        set.services
            .iter()
            .map(|one| (&one.path, one.url.as_slice())),
    );

    let third_party = checked.shipment.files.iter().filter(|file| !file.is_ours);
    let third_party: FxHashSet<_> = third_party.map(|file| &file.path).collect();

    let indexed = files.par_iter().map(|file| {
        Ok(IndexedFile {
            path: file.path.clone(),
            source: file.source.clone(),
            sha256: file.contents.sha256()?,
            urls: urls.get(&file.path).copied().unwrap_or_default().to_vec(),
            third_party: third_party.contains(&file.path),
        })
    });
    indexed.collect()
}

/// `None` for a dependency that no schema uses.
fn dependency(set: &SchemaSet, index: usize, declared: &Dependency) -> Option<IndexedDependency> {
    let owner = Owner::Dependency(index);
    let docs: Vec<_> = set.docs.iter().filter(|doc| doc.owner == owner).collect();
    if docs.is_empty() {
        return None;
    }

    let mut namespaces: BTreeSet<_> = docs.iter().map(|doc| doc.namespace.to_string()).collect();
    namespaces.remove("");
    let is_bundled = docs.iter().any(|doc| doc.shipped);

    Some(IndexedDependency {
        name: declared.name.clone(),
        version: declared.version.clone(),
        path: is_bundled.then(|| RelPath::new(SCHEMAS).join(declared.folder_name())),
        url: declared.url.as_ref().map(credentials::removed),
        license: declared.license.clone(),
        namespaces: namespaces.into_iter().collect(),
    })
}
