//! xmllint and Xerces load only the first import of each namespace. This makes that one enough.
//!
//! Say an entry imports `a.xsd`, and through another schema `b.xsd`, both for one namespace.
//!
//! - If one includes the other, all imports are pointed at that one.
//! - If they define different names, all imports are pointed at a generated schema that includes both.
//! - If they define the same name, they are differing copies. The first is kept, with a warning.

use super::definitions;
use super::schema_file::directives;
use super::{DocId, Link, LinkKind, Origin, SchemaDoc, SchemaSet, ServiceTarget, Via, generated};
use crate::diagnostic::{Diagnostic, Report, codes, wording};
use crate::xml::{Document, Element, TextFile};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn reconcile(set: &mut SchemaSet, report: &mut Report) {
    // Roots share documents, so a fix for one root can change what an earlier one loads.
    const PASSES: usize = 8;

    for _ in 0..PASSES {
        let mut changed = false;
        for index in 0..set.roots().count() {
            changed |= reconcile_root(set, index, report);
        }
        if !changed {
            break;
        }
    }
}

/// Fixes each namespace of the root number `index`, and says whether any needed it.
fn reconcile_root(set: &mut SchemaSet, index: usize, report: &mut Report) -> bool {
    let mut changed = false;

    // Each round fixes one namespace, and there are no more namespaces than documents.
    for _ in 0..set.docs.len() {
        let Some(root) = set.roots().nth(index) else {
            break;
        };
        let mut namespaces = imported_by_namespace(set, root).into_iter();
        let Some(imported) =
            namespaces.find(|docs| docs.len() > 1 && !includes_all(set, docs[0], docs))
        else {
            break;
        };

        let whole = unite(set, &imported, report);
        point_imports_at(set, root, &imported, whole);
        if imported[0] == root {
            replace_root(set, root, whole);
        }
        changed = true;
    }
    changed
}

/// For each namespace that `root` loads, the documents that are imported for it, in the order that
/// validators meet them. Like them, this depth-first search only enters the first of each.
fn imported_by_namespace(set: &SchemaSet, root: DocId) -> Vec<Vec<DocId>> {
    let mut imported = vec![vec![root]];
    let mut index_of: FxHashMap<&str, usize> = FxHashMap::from_iter([(&*set[root].namespace, 0)]);
    let mut visited = FxHashSet::from_iter([root]);

    let mut stack = vec![set[root].links.iter()];
    while let Some(links) = stack.last_mut() {
        let Some(link) = links.next() else {
            stack.pop();
            continue;
        };
        let Some(target) = link.target else { continue };

        if link.kind == LinkKind::Import {
            let index = *index_of
                .entry(&set[target].namespace)
                .or_insert(imported.len());
            if index == imported.len() {
                imported.push(Vec::new());
            }
            if !imported[index].contains(&target) {
                imported[index].push(target);
            }
            if imported[index][0] != target {
                continue;
            }
        }

        if visited.insert(target) {
            stack.push(set[target].links.iter());
        }
    }
    imported
}

/// Whether each of `others` is `doc`, or is included, redefined or overridden by it at any depth.
fn includes_all(set: &SchemaSet, doc: DocId, others: &[DocId]) -> bool {
    let parts = set.parts(doc);
    others.iter().all(|other| parts.contains(other))
}

/// One document that stands for all of `imported`, less those that clash with an earlier one.
fn unite(set: &mut SchemaSet, imported: &[DocId], report: &mut Report) -> DocId {
    let first = imported[0];
    let mut kept = vec![first];
    for &doc in &imported[1..] {
        let Some((used, left_out)) = shared_definition(set, &kept, doc) else {
            kept.push(doc);
            continue;
        };
        report.push(copies_differ(used, left_out, &set[doc].namespace));
        let urls = set[doc].urls.clone();
        set[first].add_urls(urls);
    }

    match kept.iter().find(|&&doc| includes_all(set, doc, &kept)) {
        Some(&whole) => whole,
        None => gather(set, &kept),
    }
}

fn copies_differ(used: Element, left_out: Element, namespace: &str) -> Diagnostic {
    let [first, second] = [used, left_out].map(|element| &element.document.file.source.name);
    let namespace = wording::namespace(namespace);
    let warning = codes::COPIES_DIFFER.warning(format!(
        "`{first}` and `{second}` are differing schemas for {namespace}"
    ));
    warning
        .label(used.place(), "this one is used")
        .label(left_out.place(), "this one is left out")
}

/// Points each import of one of `imported` at `whole`, in all that `root` and `whole` load.
pub(super) fn point_imports_at(set: &mut SchemaSet, root: DocId, imported: &[DocId], whole: DocId) {
    for id in set.reach(&[root, whole], |_| true) {
        for link in &mut set[id].links {
            if link.kind == LinkKind::Import
                && link.target.is_some_and(|target| imported.contains(&target))
            {
                link.target = Some(whole);
            }
        }
    }
}

pub(super) fn replace_root(set: &mut SchemaSet, old: DocId, new: DocId) {
    let offered = set
        .services
        .iter_mut()
        .flat_map(|service| &mut service.schemas);
    for id in set
        .entries
        .iter_mut()
        .chain(&mut set.supplements)
        .chain(offered)
    {
        if *id == old {
            *id = new;
        }
    }

    for link in set
        .services
        .iter_mut()
        .flat_map(|service| &mut service.links)
    {
        if link.target == ServiceTarget::Schema(old) {
            link.target = ServiceTarget::Schema(new);
        }
    }
}

/// The two definitions of a name that `kept` and `doc` define in different files, if there is one.
pub(super) fn shared_definition<'a>(
    set: &'a SchemaSet,
    kept: &[DocId],
    doc: DocId,
) -> Option<(Element<'a>, Element<'a>)> {
    let definitions_in = |id: DocId| definitions(set[id].xml.root());
    let earlier = set.reach(kept, |link| link.kind != LinkKind::Import);
    let defined: FxHashMap<_, _> = earlier.iter().copied().flat_map(definitions_in).collect();

    let added = set
        .parts(doc)
        .into_iter()
        .filter(|id| !earlier.contains(id));
    added
        .flat_map(definitions_in)
        .find_map(|(name, second)| Some((*defined.get(&name)?, second)))
}

fn is_gatherer(set: &SchemaSet, id: DocId) -> bool {
    matches!(set[id].origin, Origin::Generated { .. })
}

/// The fewest authored documents that include all of `docs`. A part that another includes or
/// redefines must not be included a second time.
fn fewest_parts(set: &SchemaSet, docs: &[DocId]) -> Vec<DocId> {
    let mut authored = Vec::new();
    for &doc in docs {
        if is_gatherer(set, doc) {
            authored.extend(set[doc].links.iter().filter_map(|link| link.target));
        } else {
            authored.push(doc);
        }
    }

    let mut parts: Vec<DocId> = Vec::new();
    for part in authored {
        if !parts
            .iter()
            .any(|&earlier| includes_all(set, earlier, &[part]))
        {
            parts.retain(|&earlier| !includes_all(set, part, &[earlier]));
            parts.push(part);
        }
    }
    parts
}

/// A generated document that includes `docs`. It is made once for any one list of parts.
pub(super) fn gather(set: &mut SchemaSet, docs: &[DocId]) -> DocId {
    let parts = fewest_parts(set, docs);
    for (id, doc) in set.iter() {
        if is_gatherer(set, id) && doc.links.len() == parts.len() && includes_all(set, id, &parts) {
            return id;
        }
    }

    let first = &set[parts[0]];
    let text = generated::gatherer(&first.namespace, parts.len());
    let file = TextFile::from_text(format!("{} (gathered)", first.name()), text);
    let xml =
        Document::parse(file).expect("the template is well-formed and its one value is escaped");

    let mut links = Vec::new();
    for ((kind, directive), &part) in directives(xml.root()).zip(&parts) {
        links.push(Link {
            kind,
            node: directive.id,
            target: Some(part),
            via: Via::Namespace,
            url: None,
        });
    }

    let mut gatherer = SchemaDoc::new(Origin::Generated { beside: parts[0] }, xml, links);
    gatherer.owner = first.owner;
    set.docs.push(gatherer);
    DocId(set.docs.len() - 1)
}
