//! xmllint and Xerces load only the first import of each namespace. This makes that one enough.

use super::schema_file::{definitions, directives};
use super::{DocId, Link, LinkKind, Origin, SchemaDoc, SchemaSet, Via, generated};
use crate::diagnostic::{Report, codes, wording};
use crate::xml::{Document, Element, TextFile};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub fn reconcile(set: &mut SchemaSet, report: &mut Report) {
    // Entries share documents, so mending one entry can change what an earlier one loads.
    const PASSES: usize = 8;
    for _ in 0..PASSES {
        let mut changed = false;
        for entry in 0..set.entries.len() {
            for _ in 0..set.docs.len() {
                let Some(roots) = first_loss(set, set.entries[entry]) else {
                    break;
                };
                mend(set, entry, &roots, report);
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
}

/// The documents by which `entry` reaches a namespace, if the first of them does not hold the rest.
fn first_loss(set: &SchemaSet, entry: DocId) -> Option<Vec<DocId>> {
    let mut namespaces = vec![vec![entry]];
    let mut index: FxHashMap<&Arc<str>, usize> = [(&set[entry].namespace, 0)].into_iter().collect();
    let mut visited: FxHashSet<_> = [entry].into_iter().collect();
    let mut stack = vec![set[entry].links.iter()];
    while let Some(links) = stack.last_mut() {
        let Some(link) = links.next() else {
            stack.pop();
            continue;
        };
        let Some(target) = link.target else { continue };
        if link.kind == LinkKind::Import {
            let slot = *index
                .entry(&set[target].namespace)
                .or_insert(namespaces.len());
            namespaces.resize_with(namespaces.len().max(slot + 1), Vec::new);
            if !namespaces[slot].contains(&target) {
                namespaces[slot].push(target);
            }
            if namespaces[slot][0] != target {
                continue;
            }
        }
        if visited.insert(target) {
            stack.push(set[target].links.iter());
        }
    }
    namespaces
        .into_iter()
        .find(|roots| roots.len() > 1 && !holds_all(set, roots[0], roots))
}

fn holds_all(set: &SchemaSet, root: DocId, others: &[DocId]) -> bool {
    let parts = set.parts(root);
    others.iter().all(|other| parts.contains(other))
}

fn mend(set: &mut SchemaSet, entry: usize, roots: &[DocId], report: &mut Report) {
    let mut kept = vec![roots[0]];
    for &root in &roots[1..] {
        match shared_definition(set, &kept, root) {
            None => kept.push(root),
            Some((first, second)) => {
                let names = [first, second].map(|element| &element.document.file.source.name);
                let message = format!(
                    "`{}` and `{}` are differing schemas for {}",
                    names[0],
                    names[1],
                    wording::namespace(&set[root].namespace)
                );
                report.push(
                    codes::COPIES_DIFFER
                        .warning(message)
                        .label(first.place(), "this one is used")
                        .label(second.place(), "this one is left out"),
                );
                let urls: Vec<_> = set[root]
                    .urls
                    .iter()
                    .filter(|url| !set[roots[0]].urls.contains(url))
                    .cloned()
                    .collect();
                set[roots[0]].urls.extend(urls);
            }
        }
    }
    let whole = kept
        .iter()
        .copied()
        .find(|&root| holds_all(set, root, &kept))
        .unwrap_or_else(|| gather(set, &kept));
    for id in set.reach(&[set.entries[entry], whole], |_| true) {
        let imports = set[id]
            .links
            .iter_mut()
            .filter(|link| link.kind == LinkKind::Import);
        imports
            .filter(|link| link.target.is_some_and(|target| roots.contains(&target)))
            .for_each(|link| link.target = Some(whole));
    }
    if roots[0] == set.entries[entry] {
        set.entries[entry] = whole;
    }
}

/// A name that `root` and the documents already kept define in different files.
fn shared_definition<'a>(
    set: &'a SchemaSet,
    kept: &[DocId],
    root: DocId,
) -> Option<(Element<'a>, Element<'a>)> {
    let earlier = set.reach(kept, |link| link.kind != LinkKind::Import);
    let defined: FxHashMap<_, _> = earlier
        .iter()
        .flat_map(|&id| definitions(set[id].xml.root()))
        .collect();
    let added = set
        .parts(root)
        .into_iter()
        .filter(|id| !earlier.contains(id));
    added
        .flat_map(|id| definitions(set[id].xml.root()))
        .find_map(|(name, second)| Some((*defined.get(&name)?, second)))
}

/// A document that includes `roots`, made once for any one list of parts.
fn gather(set: &mut SchemaSet, roots: &[DocId]) -> DocId {
    let is_gatherer = |id: DocId| matches!(set[id].origin, Origin::Generated { .. });
    let members = |id: DocId| {
        set[id]
            .links
            .iter()
            .filter_map(|link| link.target)
            .collect::<Vec<_>>()
    };
    let mut parts: Vec<DocId> = Vec::new();
    for part in roots.iter().flat_map(|&root| {
        if is_gatherer(root) {
            members(root)
        } else {
            vec![root]
        }
    }) {
        // A part that another includes or redefines must not be included a second time.
        if !parts
            .iter()
            .any(|&earlier| holds_all(set, earlier, &[part]))
        {
            parts.retain(|&earlier| !holds_all(set, part, &[earlier]));
            parts.push(part);
        }
    }
    if let Some((id, _)) = set.iter().find(|(id, _)| {
        is_gatherer(*id) && holds_all(set, *id, &parts) && members(*id).len() == parts.len()
    }) {
        return id;
    }
    let first = &set[parts[0]];
    let text = TextFile::from_text(
        format!("{} (gathered)", first.name()),
        generated::gatherer(&first.namespace, parts.len()),
    );
    let xml =
        Document::parse(text).expect("the template is well-formed and its one value is escaped");
    let link = |((kind, directive), &part): ((LinkKind, Element), &DocId)| Link {
        kind,
        node: directive.id,
        target: Some(part),
        via: Via::Namespace,
        url: None,
    };
    let links = directives(&xml).zip(&parts).map(link).collect();
    set.docs.push(SchemaDoc {
        owner: first.owner,
        ..SchemaDoc::new(Origin::Generated { beside: parts[0] }, xml, links)
    });
    DocId(set.docs.len() - 1)
}
