//! Whether the schema documents differ in more than a release or a checkout changes.

use crate::model::Model;
use crate::resolve::SchemaDoc;
use crate::xml::Edit;
use std::collections::BTreeSet;

pub fn are_identical(old: &Model, new: &Model) -> bool {
    let (before, after) = rayon::join(|| texts(old), || texts(new));
    old.set.version == new.set.version && before == after
}

fn texts(model: &Model) -> BTreeSet<String> {
    let authored = model.set.docs.iter().filter(|doc| !doc.is_generated());
    authored.map(normalised).collect()
}

/// The text of `doc` without its locations and its XML declaration, and with one kind of line end.
fn normalised(doc: &SchemaDoc) -> String {
    let links = doc.links.iter().map(|link| doc.released.element(link.node));
    let locations = links.filter_map(|link| link.attribute_node("", "schemaLocation"));
    let removals = locations.filter_map(Edit::remove_attribute);
    let mut spans: Vec<_> = removals.map(|edit| edit.span).collect();
    spans.sort();

    let mut text = doc.released.text().to_owned();
    for span in spans.iter().rev() {
        text.replace_range(span.range(), "");
    }

    let body = match text.split_once("?>") {
        Some((_, body)) if text.starts_with("<?xml ") => body,
        _ => &text,
    };
    body.trim().replace("\r\n", "\n").replace('\r', "\n")
}
