//! What the other files of a repository show about the version of the main schema.

use super::families::Families;
use super::graph::UnitId;
use super::heads::{Head, Heads};
use super::rivals::Ground;
use super::words::Status;
use super::{Main, Predecessor, Sources, vocabulary};
use crate::project::{RelPath, Version};

/// `entries` are all that are released with `main`.
pub(super) fn describe(
    sources: &Sources,
    heads: &Heads,
    families: &Families,
    main: &Head,
    entries: &[UnitId],
) -> Main {
    Main {
        path: main.unit.path.clone(),
        namespace: main.unit.namespace.clone(),
        xml: main.unit.xml.clone(),
        evidence: main.evidence.clone(),
        predecessors: predecessors(heads, families, main),
        in_examples: in_examples(sources, main),
        peers: peers(heads, families, main, entries),
    }
}

fn predecessors(heads: &Heads, families: &Families, main: &Head) -> Vec<Predecessor> {
    let mut predecessors = Vec::new();
    for &id in families.members(main.id) {
        let head = &heads[id];
        let is_same = head.fingerprint == main.fingerprint;
        let is_published = families.replaced[&id].ground == Ground::Version
            && head.evidence.status != Status::Draft;
        if is_published && let Some(version) = head.evidence.version() {
            let predecessor = Predecessor {
                version: version.clone(),
                path: head.unit.path.clone(),
                is_same,
                is_marked_in_path: head.evidence.is_marked_in_path(),
            };
            predecessors.push((head.stem == main.stem, predecessor));
        }
    }
    predecessors.sort_by(|a, b| (&a.1.version, a.0).cmp(&(&b.1.version, b.0)));
    predecessors.into_iter().map(|(_, one)| one).collect()
}

fn in_examples(sources: &Sources, main: &Head) -> Option<Version> {
    let roots = vocabulary::roots_of(sources.graph, main.id);
    let tags = sources.scan.documents().map(|(_, root)| root);
    let ours = tags.filter(|root| roots.contains(&(&root.name.namespace, &root.name.local)));
    ours.filter_map(|root| Version::stated(root.version.as_deref()?))
        .max()
}

/// A repository may collect several standards, of which none gives its version to the whole.
fn peers(
    heads: &Heads,
    families: &Families,
    main: &Head,
    entries: &[UnitId],
) -> Vec<(RelPath, Version)> {
    let is_independent = |head: &Head| {
        head.unit.path.parent() != main.unit.path.parent()
            && head.loads.is_disjoint(&main.parts)
            && !main.loads.contains(&head.id)
    };
    let is_peer = |head: &&Head| {
        let are_named_for_versions = head.evidence.name.is_some() && main.evidence.name.is_some();
        families.weight(heads, head.id).saturating_mul(2) >= families.weight(heads, main.id)
            && (are_named_for_versions || is_independent(head))
    };
    let numbered = |head: &Head| Some((head.unit.path.clone(), head.evidence.version()?.clone()));

    let entries = entries.iter().filter_map(|&id| heads.get(id));
    entries.filter(is_peer).filter_map(numbered).collect()
}
