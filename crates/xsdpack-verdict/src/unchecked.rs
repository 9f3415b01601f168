//! Saying what lax wildcards accepted without validation, for lack of a schema.

use crate::codes;
use std::collections::{BTreeMap, BTreeSet};
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xsd::validator::Unchecked;

/// One note for each namespace. `documents` has what went unchecked in each document.
pub fn notes<'a>(documents: impl Iterator<Item = &'a [Unchecked]>) -> Vec<Diagnostic> {
    let mut by_namespace: BTreeMap<&str, (&Unchecked, BTreeSet<usize>)> = BTreeMap::new();
    for (number, items) in documents.enumerate() {
        for item in items {
            let (_, affected) = by_namespace
                .entry(&item.name.namespace)
                .or_insert((item, BTreeSet::new()));
            affected.insert(number);
        }
    }

    let note = |(first, affected): (&Unchecked, BTreeSet<usize>)| {
        let (local, namespace) = (&first.name.local, wording::namespace(&first.name.namespace));
        let message = format!(
            "content in {namespace} was not checked, in {}",
            wording::count(affected.len(), "document")
        );
        let label =
            format!("a lax wildcard accepts `{local}`, and no schema of the project declares it");
        codes::CONTENT_UNCHECKED
            .note(message)
            .label(first.place.clone(), label)
    };
    by_namespace.into_values().map(note).collect()
}
