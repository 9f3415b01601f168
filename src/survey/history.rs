//! The published versions among the files under `[versioning] earlier`.

use super::graph::{Graph, Units};
use super::scan::Scan;
use super::versions::Evidence;
use super::words::Status;
use super::{entries, vocabulary};
use crate::project::{Project, RelPath, Version};
use std::collections::BTreeMap;

pub struct EarlierVersion {
    pub version: Version,
    pub entries: Vec<RelPath>,
    pub services: Vec<RelPath>,
    /// The documents under `earlier` that have one of its roots, and no other version's.
    pub examples: Vec<RelPath>,
}

/// The versions that the repository keeps, oldest first. Drafts are left out.
pub fn earlier_versions(project: &Project) -> Vec<EarlierVersion> {
    let scan = Scan::of_paths(&project.files, project.earlier.iter().cloned().collect());
    let files: Vec<_> = scan.descriptions().collect();
    let mut trial = Project {
        examples: Vec::new(),
        known_failures: Vec::new(),
        ..project.clone()
    };
    let graph = Graph::with_copies(&mut trial, &scan, &files);

    let mut by_version: BTreeMap<Version, Units> = BTreeMap::new();
    for top in graph.tops(&graph.ids().collect()) {
        let evidence = Evidence::of(&graph[top]);
        if let Some(mark) = evidence.best()
            && evidence.status != Status::Draft
            && mark.version < *project.version()
        {
            by_version
                .entry(mark.version.clone())
                .or_default()
                .extend(graph.closure([top]));
        }
    }

    let mut versions = Vec::new();
    for (version, units) in &by_version {
        let chosen = entries::choose(&graph, &scan, units);
        let examples = examples_of(&graph, &scan, version, &by_version);
        versions.push(EarlierVersion {
            version: version.clone(),
            entries: chosen.entries,
            services: chosen.services,
            examples,
        });
    }
    versions
}

/// A document belongs to the version that its folder is named for, or else to the last that has its root.
fn examples_of(
    graph: &Graph,
    scan: &Scan,
    version: &Version,
    all: &BTreeMap<Version, Units>,
) -> Vec<RelPath> {
    let roots_of = |units: &Units| -> rustc_hash::FxHashSet<_> {
        units
            .iter()
            .flat_map(|&id| vocabulary::roots_of(graph, id))
            .collect()
    };
    let own = roots_of(&all[version]);
    let later: Vec<_> = all
        .range(version..)
        .skip(1)
        .map(|(_, units)| roots_of(units))
        .collect();

    let mut examples = Vec::new();
    for (file, root) in scan.documents() {
        let name = (&*root.name.namespace, &*root.name.local);
        let belongs = match Evidence::new(&file.path, "", None).folder {
            Some(mark) if all.keys().any(|known| mark.may_be(known)) => mark.may_be(version),
            _ => later.iter().all(|roots| !roots.contains(&name)),
        };
        if belongs && own.contains(&name) {
            examples.push(file.path.clone());
        }
    }
    examples
}
