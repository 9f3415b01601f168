//! Whether the schema and WSDL documents differ in more than a release or a checkout changes.

use crate::model::Model;
use crate::references::passwords;
use crate::resolve::{SchemaDoc, Service};
use crate::xml::{Child, Edit, Element, chars};
use std::collections::BTreeSet;

pub fn are_identical(old: &Model, new: &Model) -> bool {
    let (before, after) = rayon::join(|| texts(old), || texts(new));
    old.set.version == new.set.version && before == after
}

fn texts(model: &Model) -> BTreeSet<String> {
    let authored = model.set.docs.iter().filter(|doc| !doc.is_generated());
    let services = model.set.services.iter().map(outline);
    authored.map(normalised).chain(services).collect()
}

/// What a WSDL document says outside its schemas, without locations and passwords.
fn outline(service: &Service) -> String {
    let mut text = String::new();
    write_outline(service.xml.root(), &mut text);
    passwords::removed_from_prose(text)
}

fn write_outline(node: Element, out: &mut String) {
    let is_link = ["import", "include"].contains(&node.local());
    *out += &format!("<{}", node.qname());
    for attribute in node.attributes() {
        if !is_link || !["location", "schemaLocation"].contains(&attribute.qname()) {
            *out += &format!(" {}=\"{}\"", attribute.qname(), attribute.value());
        }
    }

    for child in node.content() {
        match child {
            Child::Text(text) => *out += &chars::collapse(text),
            Child::Element(schema) if schema.is_xs("schema") => {}
            Child::Element(element) => write_outline(element, out),
        }
    }
    out.push('>');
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
