//! The published versions among the files under `[versioning] earlier`.

use super::clues::Usage;
use super::evidence::Evidence;
use super::graph::{Graph, UnitId, Units};
use super::scan::Scan;
use super::words::Status;
use super::{entries, vocabulary};
use crate::project::version::marks::Mark;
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
    let mut trial = Project {
        examples: Vec::new(),
        known_failures: Vec::new(),
        ..project.clone()
    };
    let graph = Graph::new(&mut trial, &scan);
    let usage = Usage::new(&graph, &scan);

    let mut by_version: BTreeMap<Version, Units> = BTreeMap::new();
    for top in graph.tops(&graph.ids().collect()) {
        let evidence = Evidence::of(&graph[top]);
        if let Some(version) = evidence.version()
            && evidence.status != Status::Draft
            && version < project.version()
        {
            by_version
                .entry(version.clone())
                .or_default()
                .extend(graph.closure([top]));
        }
    }

    let mut versions = Vec::new();
    for (version, units) in &by_version {
        let weight = |id| graph.bytes(&graph.closure([id])) * (1 + usage.examples(id));
        let ranked = entries::choose(&graph, &usage, units, &weight).ranked;
        let (services, entries) = ranked.into_iter().partition(|&id| graph[id].is_service);
        let paths = |ids: Vec<UnitId>| ids.into_iter().map(|id| graph[id].path.clone()).collect();

        let examples = examples_of(&graph, &scan, version, &by_version);
        versions.push(EarlierVersion {
            version: version.clone(),
            entries: paths(entries),
            services: paths(services),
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
        let belongs = match Mark::in_folders(&file.path) {
            Some(mark) if all.keys().any(|known| mark.may_be(known)) => mark.may_be(version),
            _ => later.iter().all(|roots| !roots.contains(&name)),
        };
        if belongs && own.contains(&name) {
            examples.push(file.path.clone());
        }
    }
    examples
}
