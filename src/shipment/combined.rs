//! Generated schemas that load several entries at once, such as an envelope and its payload.
//!
//! Xerces and xmllint load only the first import of each namespace. Where the entries come to one
//! namespace by different documents, a second generated schema therefore includes them all, and is
//! imported before any schema that would import one of them.

use super::layout::Layout;
use crate::load::CheckedExample;
use crate::project::{OutputFile, RelPath};
use crate::resolve::{DocId, LinkKind, SCHEMAS, SchemaSet};
use crate::xml::{XS, escape_attribute};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The target namespace of a combined schema, which needs one to import a schema that has none.
pub const NAMESPACE: &str = "urn:example:combined";

pub struct Combination {
    /// The combined schema.
    pub path: RelPath,
    /// Each namespace that it loads, with the file that holds all of that namespace.
    pub(super) locations: Vec<(String, RelPath)>,
    files: Vec<(RelPath, String)>,
}

/// By the entries that they load, in order of their ids.
#[derive(Default)]
pub struct Combinations(BTreeMap<Vec<DocId>, Combination>);

fn entries_of(example: &CheckedExample) -> Vec<DocId> {
    let mut entries = example.other_entries.clone();
    entries.push(example.entry);
    entries.sort();
    entries.dedup();
    entries
}

impl Combinations {
    pub(super) fn new(set: &SchemaSet, examples: &[CheckedExample], layout: &mut Layout) -> Self {
        let mut combinations = BTreeMap::new();
        for example in examples {
            if example.other_entries.is_empty() && set[example.entry].shipped {
                continue;
            }
            let ordered = [&[example.entry], &example.other_entries[..]].concat();
            combinations
                .entry(entries_of(example))
                .or_insert_with(|| Combination::new(set, &ordered, layout));
        }
        Self(combinations)
    }

    /// `None` for an example whose own entry is enough.
    pub fn of(&self, example: &CheckedExample) -> Option<&Combination> {
        self.0.get(&entries_of(example))
    }

    pub fn files(&self) -> impl Iterator<Item = OutputFile> {
        let files = self.0.values().flat_map(|combination| &combination.files);
        files.map(|(path, text)| OutputFile::generated(path, text.as_str()))
    }
}

impl Combination {
    fn new(set: &SchemaSet, entries: &[DocId], layout: &mut Layout) -> Self {
        let path = layout.claim(&RelPath::new(SCHEMAS).join(file_name(set, entries)));
        let (mut locations, mut files, mut imports) = (Vec::new(), Vec::new(), String::new());

        for (namespace, roots) in roots_by_namespace(set, entries) {
            let is_imported = roots.len() > 1 || roots.iter().any(|root| entries.contains(root));
            let needed = fewest_roots(set, &roots);
            let location = match needed[..] {
                [] => None,
                [only] => Some(set[only].path.clone()),
                [first, ..] => {
                    let name = format!("{}-{}-all.xsd", path.stem(), set[first].path.stem());
                    let gatherer = layout.claim(&path.parent().join(name));
                    files.push((gatherer.clone(), gather(set, &needed, &gatherer)));
                    Some(gatherer)
                }
            };

            if is_imported {
                let uri = location.as_ref().map(|location| location.uri_from(&path));
                imports += &import(namespace, uri.as_deref());
            }
            locations.extend(location.map(|location| (namespace.to_owned(), location)));
        }

        let purpose = "some examples are validated against all of these schemas together.";
        files.push((path.clone(), document(purpose, NAMESPACE, &imports)));
        Self {
            path,
            locations,
            files,
        }
    }
}

/// Such as `envelope-with-order.xsd`.
fn file_name(set: &SchemaSet, entries: &[DocId]) -> String {
    const NAMED: usize = 3;
    let stems = entries.iter().take(NAMED).map(|&id| set[id].path.stem());

    match &stems.collect::<Vec<_>>()[..] {
        [first, others @ ..] if !others.is_empty() => {
            format!("{first}-with-{}.xsd", others.join("-and-"))
        }
        _ => "combined.xsd".into(),
    }
}

/// The documents by which `entries` and their imports enter each namespace. A namespace comes after
/// those that it imports, as far as cycles allow: this is a depth-first post-order.
fn roots_by_namespace<'a>(set: &'a SchemaSet, entries: &[DocId]) -> Vec<(&'a str, Vec<DocId>)> {
    let mut roots: BTreeMap<&str, Vec<DocId>> = BTreeMap::new();
    let mut imported: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for &entry in entries {
        roots.entry(&set[entry].namespace).or_default().push(entry);
    }
    for id in set.reach(entries, |_| true) {
        for link in &set[id].links {
            let (LinkKind::Import, Some(target)) = (link.kind, link.target) else {
                continue;
            };
            let namespace = &*set[target].namespace;
            imported
                .entry(&set[id].namespace)
                .or_default()
                .push(namespace);
            let known = roots.entry(namespace).or_default();
            if !known.contains(&target) {
                known.push(target);
            }
        }
    }

    let mut ordered = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<&str> = roots.keys().rev().copied().collect();
    let mut open: Vec<(&str, usize)> = Vec::new();
    while let Some(namespace) = pending.pop() {
        if seen.insert(namespace) {
            open.push((namespace, pending.len()));
            pending.extend(imported.get(namespace).into_iter().flatten());
        }
        // A namespace is finished when all that it added to `pending` is gone.
        while let Some((finished, _)) = open.pop_if(|(_, before)| *before >= pending.len()) {
            ordered.extend(roots.remove_entry(finished));
        }
    }
    ordered
}

/// The shipped ones of `roots`, less those that another one includes.
fn fewest_roots(set: &SchemaSet, roots: &[DocId]) -> Vec<DocId> {
    let mut kept: Vec<DocId> = Vec::new();
    let mut covered = FxHashSet::default();
    for &root in roots {
        if set[root].shipped && !covered.contains(&root) {
            let parts = set.parts(root);
            kept.retain(|earlier| !parts.contains(earlier));
            kept.push(root);
            covered.extend(parts);
        }
    }
    kept
}

/// An `xs:import` on a line of its own.
pub(super) fn import(namespace: &str, location: Option<&str>) -> String {
    let mut line = "  <xs:import".to_owned();
    if !namespace.is_empty() {
        line += &format!(" namespace=\"{}\"", escape_attribute(namespace));
    }
    if let Some(location) = location {
        line += &format!(" schemaLocation=\"{}\"", escape_attribute(location));
    }
    line + "/>\n"
}

/// The schema at `path` that includes `roots`, which share a namespace.
fn gather(set: &SchemaSet, roots: &[DocId], path: &RelPath) -> String {
    let mut includes = String::new();
    for &root in roots {
        let location = set[root].path.uri_from(path);
        includes += &format!("  <xs:include schemaLocation=\"{location}\"/>\n");
    }

    let purpose = "validators load one import of a namespace, so this document gathers its parts.";
    document(purpose, &set[roots[0]].namespace, &includes)
}

fn document(purpose: &str, namespace: &str, body: &str) -> String {
    let target = match namespace {
        "" => String::new(),
        _ => format!(" targetNamespace=\"{}\"", escape_attribute(namespace)),
    };
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- Generated by xsdpack: {purpose} -->\n\
         <xs:schema xmlns:xs=\"{XS}\"{target}>\n{body}</xs:schema>\n"
    )
}
