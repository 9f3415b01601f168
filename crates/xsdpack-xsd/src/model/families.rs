//! Which entries can share one table of names. Entries are independent sets, and may clash.

use super::Family;
use crate::conditions::active_links;
use crate::{DocId, DocumentSet, LinkKind, definitions};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// A document, and the namespace that it takes on. A chameleon may take on several.
pub(super) type Instance = (DocId, Arc<str>);

/// A namespace, a symbol space and a local name.
type GlobalName<'a> = (Arc<str>, (&'a str, &'a str));

/// What a link of this `kind` from a document in `namespace` loads.
pub(super) fn follow(
    set: &DocumentSet,
    namespace: &Arc<str>,
    kind: LinkKind,
    target: DocId,
) -> Instance {
    let own = &set[target].namespace;
    let is_chameleon = kind != LinkKind::Import && own.is_empty();
    let taken = if is_chameleon { namespace } else { own };
    (target, taken.clone())
}

/// The documents that `entry` loads, in loading order.
fn instances(set: &DocumentSet, entry: DocId) -> Vec<Instance> {
    let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
    let mut pending = vec![(entry, set[entry].namespace.clone())];

    while let Some((doc, namespace)) = pending.pop() {
        if seen.insert((doc, namespace.clone())) {
            let links = active_links(set, doc).rev();
            pending.extend(
                links.filter_map(|link| Some(follow(set, &namespace, link.kind, link.target?))),
            );
            order.push((doc, namespace));
        }
    }
    order
}

fn names<'a>(
    set: &'a DocumentSet,
    (doc, namespace): &Instance,
) -> impl Iterator<Item = GlobalName<'a>> {
    definitions(set[*doc].xml.root()).map(|(name, _)| (namespace.clone(), name))
}

/// Those of `documents` that redefine or override another, in order.
fn redefiners(set: &DocumentSet, documents: &[Instance]) -> Vec<Instance> {
    let redefines = |(doc, _): &&Instance| {
        let mut links = active_links(set, *doc);
        links.any(|link| matches!(link.kind, LinkKind::Redefine | LinkKind::Override))
    };

    let mut found: Vec<_> = documents.iter().filter(redefines).cloned().collect();
    found.sort();
    found
}

/// A family that entries may still join.
#[derive(Default)]
struct OpenFamily<'a> {
    family: Family,
    loaded: FxHashSet<Instance>,
    names: FxHashSet<GlobalName<'a>>,
    /// A redefinition changes a document for all who load it, so members must have the same ones.
    redefiners: Vec<Instance>,
}

impl OpenFamily<'_> {
    /// Whether one of `documents` that is new to the family defines a name that it already has.
    fn clashes_with(&self, set: &DocumentSet, documents: &[Instance]) -> bool {
        let added = documents
            .iter()
            .filter(|instance| !self.loaded.contains(instance));
        added
            .flat_map(|instance| names(set, instance))
            .any(|name| self.names.contains(&name))
    }
}

/// Puts each entry and supplement into the first family that it fits.
pub(super) fn group(set: &DocumentSet) -> Vec<Family> {
    let has_several_roots = set.roots().count() > 1;
    let mut families: Vec<OpenFamily> = Vec::new();

    for root in set.roots() {
        let documents = instances(set, root);
        let redefiners = redefiners(set, &documents);
        let fits = |open: &OpenFamily| {
            open.redefiners == redefiners && !open.clashes_with(set, &documents)
        };
        let index = families.iter().position(fits).unwrap_or(families.len());
        if index == families.len() {
            families.push(OpenFamily {
                redefiners,
                ..OpenFamily::default()
            });
        }

        let open = &mut families[index];
        open.family.entries.push(root);
        for instance in documents {
            if open.loaded.insert(instance.clone()) {
                if has_several_roots {
                    open.names.extend(names(set, &instance));
                }
                open.family.documents.push(instance);
            }
        }
    }
    families.into_iter().map(|open| open.family).collect()
}
