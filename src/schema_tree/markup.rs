//! Copying XML from one document into another, with its entities expanded.

use super::tree::Binding;
use crate::xml::{Child, Element, escape_attribute, escape_text};

/// The content of `element`. It needs the bindings that are in scope there.
pub fn content(element: Element) -> String {
    let mut out = String::new();
    write_content(element, &mut out);
    out
}

/// `element` itself, with `declarations` added to its start tag.
pub fn whole(element: Element, declarations: &[Binding]) -> String {
    let mut out = String::new();
    write_element(element, declarations, &mut out);
    out
}

/// The start tag of `element` without its closing bracket.
pub fn opening(element: Element, declarations: &[Binding]) -> String {
    let mut out = format!("<{}", element.qname());
    for binding in declarations {
        let mut own = element.attributes().filter_map(|one| one.declared_prefix());
        if !own.any(|prefix| prefix == binding.0) {
            out += &declaration(binding);
        }
    }
    for attribute in element.attributes() {
        let (name, value) = (attribute.qname(), escape_attribute(attribute.value()));
        out += &format!(" {name}=\"{value}\"");
    }
    out
}

/// The attribute that declares `binding`, after a space.
pub fn declaration((prefix, namespace): &Binding) -> String {
    let colon = if prefix.is_empty() { "" } else { ":" };
    format!(" xmlns{colon}{prefix}=\"{}\"", escape_attribute(namespace))
}

/// The bindings in effect at `element`, innermost first. The default is always among them.
pub fn bindings(element: Element) -> Vec<Binding> {
    let mut found = Vec::<Binding>::new();
    let none = "".into();
    for (prefix, namespace) in element.scope().bindings().chain([("", &none)]) {
        if prefix != "xml" && found.iter().all(|(known, _)| known != prefix) {
            found.push((prefix.into(), namespace.clone()));
        }
    }
    // XML 1.1 can take a prefix back.
    found.retain(|(prefix, namespace)| prefix.is_empty() || !namespace.is_empty());
    found
}

/// The comments in `text`, which holds no CDATA section.
pub fn comments(text: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some((_, opened)) = rest.split_once("<!--")
        && let Some((comment, after)) = opened.split_once("-->")
    {
        if !comment.contains("--") && !comment.ends_with('-') {
            found.push(comment.replace("\r\n", "\n").replace('\r', "\n"));
        }
        rest = after;
    }
    found
}

fn write_content(element: Element, out: &mut String) {
    for child in element.content() {
        match child {
            Child::Text(text) => *out += &escape_text(text),
            Child::Element(child) => write_element(child, &[], out),
        }
    }
}

fn write_element(element: Element, declarations: &[Binding], out: &mut String) {
    *out += &opening(element, declarations);
    if element.content().next().is_none() {
        return *out += "/>";
    }
    out.push('>');
    write_content(element, out);
    *out += &format!("</{}>", element.qname());
}
