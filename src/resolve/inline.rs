//! The schemas inside a WSDL document, as a toolkit sees them and a validator must be told.

use super::imports::{gather, point_imports_at, replace_root, shared_definition};
use super::{DocId, Origin, SchemaDoc, SchemaSet, generated};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::xml::{Document, Element, TextFile};
use std::collections::BTreeMap;

/// A toolkit reads all inline schemas of one namespace as one: each may use the names of the others,
/// and an import gets them all. So a generated schema that includes them takes their place.
pub(super) fn gather_by_namespace(set: &mut SchemaSet, report: &mut Report) {
    for index in 0..set.services.len() {
        for schemas in by_namespace(set, index) {
            let parts = without_clashes(set, &schemas, report);
            if parts.len() > 1 {
                replace_by_whole(set, index, &parts);
            }
        }
    }
}

/// The inline schemas of the service number `index`, a list for each namespace.
fn by_namespace(set: &SchemaSet, index: usize) -> Vec<Vec<DocId>> {
    let mut lists: BTreeMap<&str, Vec<DocId>> = BTreeMap::new();
    for &id in &set.services[index].schemas {
        if matches!(set[id].origin, Origin::Inline { service, .. } if service == index) {
            lists.entry(&set[id].namespace).or_default().push(id);
        }
    }
    lists.into_values().collect()
}

/// `schemas`, less each that defines a name of an earlier one. Such a schema stays an entry by itself.
fn without_clashes(set: &SchemaSet, schemas: &[DocId], report: &mut Report) -> Vec<DocId> {
    let mut kept = Vec::new();
    for &schema in schemas {
        match shared_definition(set, &kept, schema) {
            Some((first, second)) => report.push(defined_twice(first, second)),
            None => kept.push(schema),
        }
    }
    kept
}

fn defined_twice(first: Element, second: Element) -> Diagnostic {
    let name = second.token("name").unwrap_or_default();
    codes::WSDL_INVALID
        .warning(format!(
            "two inline schemas of one namespace define `{name}`"
        ))
        .at(second.place_of("name"))
        .label(first.place_of("name"), "first defined here")
        .help("remove one of the two, or rename it")
}

fn replace_by_whole(set: &mut SchemaSet, service: usize, parts: &[DocId]) {
    let whole = gather(set, parts);
    for root in Vec::from_iter(set.roots()) {
        point_imports_at(set, root, parts, whole);
    }

    replace_root(set, parts[0], whole);
    set.entries.retain(|id| !parts.contains(id));
    set.services[service]
        .schemas
        .retain(|id| !parts.contains(id));
}

/// Gives an empty schema to a service whose messages need none of ours, as when they have only
/// built-in types. Every release has an entry, and tools that read `release.json` rely on that.
pub(super) fn add_empty_entry(set: &mut SchemaSet) {
    let Some(index) = set.services.iter().position(|service| service.is_ours) else {
        return;
    };
    let id = DocId(set.docs.len());
    let service = &mut set.services[index];

    let text = generated::empty(service.namespace());
    let xml = Document::parse(TextFile::from_text(&service.xml.file.source.name, text))
        .expect("the template is well-formed and its one value is escaped");
    let origin = Origin::Inline {
        service: index,
        file: service.source.clone(),
        node: service.xml.root().id,
    };

    service.schemas.push(id);
    set.docs.push(SchemaDoc::new(origin, xml, Vec::new()));
    set.entries.push(id);
}
