//! Whether the schema documents differ in more than a release or a checkout changes.

use crate::model::Model;
use crate::resolve::SchemaDoc;
use crate::xml::Edit;
use std::collections::BTreeSet;

pub fn are_identical(old: &Model, new: &Model) -> bool {
    let texts = |model: &Model| {
        model
            .set
            .docs
            .iter()
            .filter(|doc| !doc.is_generated())
            .map(essence)
            .collect::<BTreeSet<_>>()
    };
    let (before, after) = rayon::join(|| texts(old), || texts(new));
    old.set.version == new.set.version && before == after
}

/// The text of `doc` without its locations, and with one kind of line end.
fn essence(doc: &SchemaDoc) -> String {
    let locations = doc.links.iter().filter_map(|link| {
        doc.released
            .element(link.node)
            .attribute_node("", "schemaLocation")
    });
    let mut spans: Vec<_> = locations
        .filter_map(Edit::remove_attribute)
        .map(|edit| edit.span)
        .collect();
    spans.sort();
    let mut text = doc.released.text().to_owned();
    spans
        .iter()
        .rev()
        .for_each(|span| text.replace_range(span.range(), ""));
    // The declaration names only the encoding in which the text was saved.
    let body = text
        .strip_prefix("<?xml ")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(&*text, |(_, body)| body);
    body.trim().replace("\r\n", "\n").replace('\r', "\n")
}
