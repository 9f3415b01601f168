//! Which entries can share one table of names. Entries are independent sets, and may clash.

use super::Family;
use crate::resolve::{DocId, LinkKind, SchemaSet, definitions};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A document, and the namespace that it takes on.
pub(super) type Instance = (DocId, Arc<str>);

/// What `link` from a document in `namespace` loads.
pub(super) fn follow(
    set: &SchemaSet,
    namespace: &Arc<str>,
    kind: LinkKind,
    target: DocId,
) -> Instance {
    let own = &set[target].namespace;
    (
        target,
        if kind != LinkKind::Import && own.is_empty() {
            namespace
        } else {
            own
        }
        .clone(),
    )
}

/// The documents that `entry` loads, in loading order.
fn instances(set: &SchemaSet, entry: DocId) -> Vec<Instance> {
    let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
    let mut pending = vec![(entry, set[entry].namespace.clone())];
    while let Some((doc, namespace)) = pending.pop() {
        if seen.insert((doc, namespace.clone())) {
            let links = set[doc].links.iter().rev();
            pending.extend(
                links.filter_map(|link| Some(follow(set, &namespace, link.kind, link.target?))),
            );
            order.push((doc, namespace));
        }
    }
    order
}

#[derive(Default)]
struct Draft<'a> {
    family: Family,
    loaded: FxHashSet<Instance>,
    /// The document that defines each name.
    names: FxHashMap<(Arc<str>, (&'a str, &'a str)), DocId>,
    /// A redefinition changes a document for everyone who loads it, so all members must have the same ones.
    redefiners: Vec<Instance>,
}

pub(super) fn group(set: &SchemaSet) -> Vec<Family> {
    let names = |(doc, namespace): Instance| {
        definitions(set[doc].xml.root()).map(move |(name, _)| ((namespace.clone(), name), doc))
    };
    let redefines = |doc: DocId| {
        set[doc]
            .links
            .iter()
            .any(|link| matches!(link.kind, LinkKind::Redefine | LinkKind::Override))
    };
    let mut drafts: Vec<Draft> = Vec::new();
    for &entry in &set.entries {
        let documents = instances(set, entry);
        let mut redefiners: Vec<_> = documents
            .iter()
            .filter(|(doc, _)| redefines(*doc))
            .cloned()
            .collect();
        redefiners.sort();
        let fits = |draft: &Draft| {
            let mut added = documents
                .iter()
                .filter(|found| !draft.loaded.contains(found))
                .cloned()
                .flat_map(names);
            draft.redefiners == redefiners
                && !added.any(|(name, _)| draft.names.contains_key(&name))
        };
        let index = drafts.iter().position(fits).unwrap_or_else(|| {
            drafts.push(Draft {
                redefiners,
                ..Draft::default()
            });
            drafts.len() - 1
        });
        let draft = &mut drafts[index];
        draft.family.entries.push(entry);
        for instance in documents
            .into_iter()
            .filter(|instance| draft.loaded.insert(instance.clone()))
        {
            draft
                .names
                .extend(names(instance.clone()).filter(|_| set.entries.len() > 1));
            draft.family.documents.push(instance);
        }
    }
    drafts.into_iter().map(|draft| draft.family).collect()
}
