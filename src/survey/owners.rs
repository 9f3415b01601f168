//! Which schemas are the repository's own.

use super::graph::{Graph, Units};
use super::scan::{Scan, ScannedFile};
use super::{Empty, is_in_test_folder};
use crate::project::RelPath;
use crate::resolve::owners::{Authority, host_folder, is_w3c_infrastructure, third_party_folder};
use std::collections::{BTreeMap, BTreeSet};

/// Whether `path` lies in a third party's folder, or in a mirror of a host.
pub fn is_foreign_by_place(path: &RelPath) -> bool {
    third_party_folder(path).is_some() || host_folder(path).is_some()
}

/// The schemas and WSDL documents that may be ours, going by where they lie.
pub fn not_foreign_by_place(scan: &Scan) -> Result<Vec<&ScannedFile>, Empty> {
    let all: Vec<_> = scan.descriptions().collect();
    if all.is_empty() {
        return Err(Empty::NoSchema);
    }

    let mut kept = all.clone();
    kept.retain(|file| third_party_folder(&file.path).is_none());
    if kept.is_empty() {
        return Err(Empty::OnlyTheirs(
            all.iter().map(|file| file.path.clone()).collect(),
        ));
    }

    // A repository may lay out its own schemas by host too.
    if kept.iter().any(|file| !is_foreign_by_place(&file.path)) {
        kept.retain(|file| !is_foreign_by_place(&file.path));
    }
    Ok(kept)
}

/// How strong a namespace owner's claim to the repository is. The fields count in order.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    examples: usize,
    is_not_imported: bool,
    is_no_standards_body: bool,
    bytes: usize,
}

/// `current`, less the schemas whose namespace shows another owner.
///
/// One owner has the best claim to the repository. Any other is a third party if it is a standards
/// body, or if another owner's schemas import from it.
pub fn keep_ours(graph: &Graph, scan: &Scan, current: &Units) -> Units {
    let claims = claims(graph, scan, current);
    let main = claims
        .iter()
        .max_by_key(|(_, claim)| *claim)
        .map(|(authority, _)| authority);
    let is_theirs = |namespace: &str| match Authority::of(namespace) {
        _ if is_w3c_infrastructure(namespace) => true,
        Some(authority) if Some(&authority) != main => {
            authority.is_standards_body()
                || claims
                    .get(&authority)
                    .is_some_and(|claim| !claim.is_not_imported)
        }
        _ => false,
    };

    // A schema without a namespace belongs to those who load it.
    let (theirs, evident): (Units, Units) = current
        .iter()
        .filter(|&&id| !graph[id].namespace.is_empty())
        .partition(|&&id| is_theirs(&graph[id].namespace));
    let their_parts: Units = theirs.iter().flat_map(|&id| graph.parts(id)).collect();
    let our_parts: Units = evident.iter().flat_map(|&id| graph.parts(id)).collect();

    let ours: Units = current
        .iter()
        .copied()
        .filter(|id| !theirs.contains(id) && (our_parts.contains(id) || !their_parts.contains(id)))
        .collect();
    // The W3C has repositories too.
    if ours.is_empty() {
        current.clone()
    } else {
        ours
    }
}

fn claims(graph: &Graph, scan: &Scan, current: &Units) -> BTreeMap<Authority, Claim> {
    let mut serious: Units = current
        .iter()
        .copied()
        .filter(|&id| !is_in_test_folder(&graph[id].path))
        .collect();
    if serious.is_empty() {
        serious = current.clone();
    }
    serious.retain(|&id| !is_w3c_infrastructure(&graph[id].namespace));

    let mut claims: BTreeMap<Authority, Claim> = BTreeMap::new();
    let mut imported = BTreeSet::new();
    for &id in &serious {
        let own = Authority::of(&graph[id].namespace);
        let targets = graph[id]
            .edges
            .iter()
            .filter_map(|edge| Authority::of(&graph[edge.target].namespace));
        imported.extend(targets.filter(|target| Some(target) != own.as_ref()));
        if let Some(own) = own {
            claims.entry(own).or_default().bytes += graph.bytes(&Units::from([id]));
        }
    }

    // A schema that shows no owner is ours, and then so is none of those that it imports.
    let has_ownerless_top = graph
        .tops(&serious)
        .iter()
        .any(|&id| Authority::of(&graph[id].namespace).is_none());
    let namespaces: BTreeSet<_> = serious
        .iter()
        .map(|&id| graph[id].namespace.as_str())
        .collect();
    for (_, root) in scan
        .documents()
        .filter(|(_, root)| namespaces.contains(&*root.name.namespace))
    {
        // A SOAP envelope, or a signature, says nothing about whose repository this is.
        if let Some(authority) = Authority::of(&root.name.namespace)
            && !["xmlsoap", "w3"].contains(&authority.as_str())
        {
            claims.entry(authority).or_default().examples += 1;
        }
    }

    for (authority, claim) in &mut claims {
        claim.is_not_imported = !imported.contains(authority);
        claim.is_no_standards_body = !authority.is_standards_body();
    }
    if has_ownerless_top {
        claims.retain(|authority, claim| claim.examples > 0 || !authority.is_standards_body());
    }
    claims
}
