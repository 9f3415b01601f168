//! Which of our schemas a consumer would hand to a validator.

use super::clues::Usage;
use super::graph::{Graph, UnitId, Units};
use super::{uses, vocabulary};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// A schema with more unused global elements than this is a library, and not a kind of document.
const MOST_ROOTS_OF_A_CORE: usize = 3;

pub struct Chosen {
    /// The entries and the WSDL documents, the most important first.
    pub ranked: Vec<UnitId>,
    /// Schemas that nothing refers to, but that use definitions which they do not load.
    pub fragments: Vec<UnitId>,
}

/// The entries among `pool` are the schemas that no other refers to, those that examples name, and
/// the cores that modules import.
pub fn choose(
    graph: &Graph,
    usage: &Usage,
    pool: &Units,
    weight: &dyn Fn(UnitId) -> usize,
) -> Chosen {
    let (services, schemas): (Units, Units) = pool.iter().partition(|&&id| graph[id].is_service);
    let (mut fragments, mut tops): (Vec<_>, Vec<_>) = graph
        .tops(&schemas)
        .into_iter()
        .partition(|&id| is_fragment(graph, &schemas, id));
    if tops.is_empty() && services.is_empty() {
        tops = std::mem::take(&mut fragments);
    }

    let (imported, used) = (graph.imported_by(&schemas), used_elements(graph, pool));
    let mut ranked: Vec<_> = services.iter().map(|&id| (weight(id), id)).collect();
    for &id in &schemas {
        let is_core = imported.contains(&id) && has_few_roots(graph, id, &used);
        let is_wanted =
            usage.is_used_alone(id) || (imported.contains(&id) && usage.examples(id) > 0);
        if tops.contains(&id) || ((is_core || is_wanted) && !is_fragment(graph, &schemas, id)) {
            // A module is as large as itself and its core together.
            let factor = if is_core { 2 } else { 1 };
            ranked.push((weight(id).saturating_mul(factor), id));
        }
    }

    ranked.sort_by_key(|&(weight, id)| (Reverse(weight), id));
    Chosen {
        ranked: ranked.into_iter().map(|(_, id)| id).collect(),
        fragments,
    }
}

/// The local names of the global elements that some declaration refers to or may stand in for.
fn used_elements<'a>(graph: &'a Graph, pool: &'a Units) -> FxHashSet<&'a str> {
    let referred = |xml| uses::referred(xml, &["ref", "substitutionGroup"], |_| true);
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

    let referred = |xml| uses::referred(xml, uses::REFERENCES, |used| used == namespace);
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
