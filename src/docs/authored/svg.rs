//! SVG images without their scripts.
//!
//! A browser runs none in an `<img>`, but it does when the image is opened by its own address, and
//! then with the rights of the site that holds it. Example: `<svg onload="alert(1)">`.

use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::xml::{Attribute, Child, Document, Element, TextFile, escape_attribute, escape_text};

/// Elements that run code or load a document. Those of HTML can stand in a `foreignObject`.
const ACTIVE: [&str; 11] = [
    "script", "handler", "listener", "iframe", "frame", "object", "embed", "applet", "meta",
    "base", "form",
];

/// The image as it may be published: unchanged if it has no scripts, and `None` if it cannot be read.
pub fn without_scripts(name: &str, bytes: Vec<u8>, report: &mut Report) -> Option<Vec<u8>> {
    let image = match TextFile::decode(name, bytes.clone()).and_then(Document::parse) {
        Ok(image) => image,
        Err(fault) => {
            report.push(unreadable(name, &fault));
            return None;
        }
    };
    let Some(place) = first_script(&image) else {
        return Some(bytes);
    };

    let warning = codes::SCRIPT_REMOVED.warning("this image is published without its scripts");
    report.push(warning.at(place).help("save it as a plain SVG"));

    let mut text = String::new();
    write_inert(image.root(), &mut text);
    Some(text.into())
}

/// A browser runs the scripts that come before a fault, so an image with one is not safe either.
fn unreadable(name: &str, fault: &Diagnostic) -> Diagnostic {
    codes::DEAD_LINK
        .warning(format!(
            "`{name}` is left out, since it cannot be read as SVG: {}",
            fault.message
        ))
        .help("save it again from a drawing program")
}

fn first_script(image: &Document) -> Option<Place> {
    // XSLT can turn an image into any page.
    for instruction in &image.prolog.misc {
        let written = &image.text()[instruction.range()];
        if written.starts_with("<?xml-stylesheet") {
            return Some(image.file.place(*instruction));
        }
    }

    for element in image.root().descendants() {
        if is_active(element) {
            return Some(element.place());
        }
        if let Some(attribute) = element.attributes().find(|&one| runs_code(element, one)) {
            return Some(attribute.place());
        }
    }
    None
}

fn is_active(element: Element) -> bool {
    // An animation can set a handler or an address later.
    let animated = element.token("attributeName").unwrap_or_default();
    let sets_code = is_handler(animated) || animated.ends_with("href");

    sets_code || ACTIVE.contains(&&*element.local().to_ascii_lowercase())
}

fn is_handler(name: &str) -> bool {
    name.to_ascii_lowercase().starts_with("on")
}

fn runs_code(element: Element, attribute: Attribute) -> bool {
    if attribute.declared_prefix().is_some() {
        return false;
    }
    if is_handler(attribute.qname()) {
        return true;
    }

    // Browsers pass over tabs and line ends within a scheme.
    let address = attribute
        .value()
        .replace(|c: char| c <= ' ', "")
        .to_ascii_lowercase();
    let is_image = matches!(element.local(), "image" | "feImage" | "img");
    let is_document = address.starts_with("data:") && attribute.local() == "href" && !is_image;
    is_document || address.starts_with("javascript:") || address.starts_with("vbscript:")
}

/// Writes from the tree, so that nothing can hide in an entity or in a default of the DTD.
fn write_inert(element: Element, out: &mut String) {
    if is_active(element) {
        return;
    }

    out.extend(["<", element.qname()]);
    for attribute in element.attributes().filter(|&one| !runs_code(element, one)) {
        let value = escape_attribute(attribute.value());
        out.extend([" ", attribute.qname(), "=\"", &*value, "\""]);
    }
    out.push('>');

    for child in element.content() {
        match child {
            Child::Element(inner) => write_inert(inner, out),
            Child::Text(text) => out.push_str(&escape_text(text)),
        }
    }
    out.extend(["</", element.qname(), ">"]);
}
