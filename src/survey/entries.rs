//! Which of our schemas a consumer would hand to a validator.

use super::graph::{Graph, UnitId, Units};
use super::scan::Scan;
use super::{is_in_test_folder, vocabulary};
use crate::project::RelPath;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// A schema with more unused global elements than this is a library, and not a kind of document.
const MOST_ROOTS_OF_A_CORE: usize = 3;

pub struct Chosen {
    /// The most important first.
    pub entries: Vec<RelPath>,
    pub services: Vec<RelPath>,
    pub fragments: Vec<RelPath>,
}

/// How well a schema serves as an entry.
struct Merit {
    /// The documents that have a root of it, and name it in a hint.
    hinting_examples: usize,
    /// The documents that have a root of it.
    examples: usize,
    is_core: bool,
    /// Of all that it loads.
    bytes: usize,
}

impl Merit {
    /// Size and examples both count, so that one example does not put a small side format first.
    fn weight(&self) -> usize {
        let factor = 1 + usize::from(self.is_core) + self.examples + self.hinting_examples;
        self.bytes.saturating_mul(factor)
    }
}

/// The entries are the schemas that no other refers to, those that examples name, and the cores
/// that modules import.
pub fn choose(graph: &Graph, scan: &Scan, ours: &Units) -> Chosen {
    let mut pool: Units = ours
        .iter()
        .copied()
        .filter(|&id| !is_in_test_folder(&graph[id].path))
        .collect();
    if pool.is_empty() {
        pool = ours.clone();
    }
    let (services, schemas): (Units, Units) = pool.iter().partition(|&&id| graph[id].is_service);

    let (mut fragments, mut tops): (Vec<_>, Vec<_>) = graph
        .tops(&schemas)
        .into_iter()
        .partition(|&id| is_fragment(graph, &schemas, id));
    if tops.is_empty() && services.is_empty() {
        tops = std::mem::take(&mut fragments);
    }

    let imported: Units = schemas
        .iter()
        .flat_map(|&id| &graph[id].edges)
        .filter(|edge| edge.is_import)
        .map(|edge| edge.target)
        .collect();
    let used = used_elements(graph, &pool);
    let mut ranked = Vec::new();
    for &id in &schemas {
        let is_named = scan
            .documents()
            .any(|(_, root)| root.hints_at(&graph[id].path));
        if !tops.contains(&id) && !imported.contains(&id) && !is_named {
            continue;
        }

        let is_core = imported.contains(&id) && has_few_roots(graph, id, &used);
        let merit = merit(graph, scan, id, is_core);
        let is_wanted =
            merit.hinting_examples > 0 || (imported.contains(&id) && merit.examples > 0);
        if tops.contains(&id) || ((is_core || is_wanted) && !is_fragment(graph, &schemas, id)) {
            ranked.push((Reverse(merit.weight()), id));
        }
    }
    ranked.sort();

    let paths = |ids: Vec<UnitId>| ids.into_iter().map(|id| graph[id].path.clone()).collect();
    Chosen {
        entries: paths(ranked.into_iter().map(|(_, id)| id).collect()),
        services: paths(services.into_iter().collect()),
        fragments: paths(fragments),
    }
}

fn merit(graph: &Graph, scan: &Scan, id: UnitId, is_core: bool) -> Merit {
    let roots = vocabulary::roots_of(graph, id);
    let documents = scan.documents().map(|(_, root)| root);
    let examples: Vec<_> = documents
        .filter(|root| roots.contains(&(&root.name.namespace, &root.name.local)))
        .collect();

    Merit {
        hinting_examples: examples
            .iter()
            .filter(|root| root.hints_at(&graph[id].path))
            .count(),
        examples: examples.len(),
        is_core,
        bytes: graph.bytes(&graph.closure([id])),
    }
}

/// The local names of the global elements that some declaration refers to or may stand in for.
fn used_elements<'a>(graph: &'a Graph, pool: &'a Units) -> FxHashSet<&'a str> {
    let referred = |xml| vocabulary::referred(xml, &["ref", "substitutionGroup"], |_| true);
    graph.documents(pool).flat_map(referred).collect()
}

/// Whether the schema declares a few elements that can only be the roots of documents.
fn has_few_roots(graph: &Graph, id: UnitId, used: &FxHashSet<&str>) -> bool {
    let parts = graph.parts(id);
    let elements = graph
        .documents(&parts)
        .flat_map(vocabulary::global_elements)
        .map(|(_, element)| element);
    let roots = elements.filter(|element| {
        element.token("substitutionGroup").is_none()
            && element
                .token("name")
                .is_some_and(|name| !used.contains(name))
    });
    (1..=MOST_ROOTS_OF_A_CORE).contains(&roots.count())
}

/// Whether the schema uses a name of its own namespace that it does not load, but that another of
/// `schemas` defines. It can then only be compiled as a part of something else.
fn is_fragment(graph: &Graph, schemas: &Units, id: UnitId) -> bool {
    let namespace = &graph[id].namespace;
    let (parts, loaded) = (graph.parts(id), graph.closure([id]));
    let defined = vocabulary::defined(graph, &loaded);

    let referred = |xml| {
        vocabulary::referred(xml, &["type", "base", "ref", "itemType"], |used| {
            used == namespace
        })
    };
    let missing: Vec<_> = graph
        .documents(&parts)
        .flat_map(referred)
        .filter(|name| !defined.contains(name))
        .collect();
    // An include that leads nowhere is a fault to be told, and no sign of a fragment.
    if missing.is_empty() || parts.iter().any(|&part| has_broken_include(graph, part)) {
        return false;
    }

    let is_relative = |other: &UnitId| {
        !loaded.contains(other)
            && (namespace.is_empty() || [namespace, ""].contains(&&*graph[*other].namespace))
    };
    let relatives = schemas.iter().copied().filter(is_relative).collect();
    let elsewhere = vocabulary::defined(graph, &relatives);
    missing.iter().all(|name| elsewhere.contains(name))
}

fn has_broken_include(graph: &Graph, id: UnitId) -> bool {
    let Some(xml) = &graph[id].xml else {
        return false;
    };
    let written = xml.root().children().filter(|child| {
        ["include", "redefine", "override"]
            .iter()
            .any(|name| child.is_xs(name))
    });
    written.count()
        > graph[id]
            .edges
            .iter()
            .filter(|edge| !edge.is_import)
            .count()
}
