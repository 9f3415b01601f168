//! Facts about how schema documents are written.

use crate::XsdVersion;
use crate::conditions::is_active;
use xsdpack_xml::Element;

/// The elements that lead from a type's definition to its content or its base.
pub const DERIVATION_STEPS: [&str; 6] = [
    "simpleContent",
    "complexContent",
    "restriction",
    "extension",
    "list",
    "union",
];

/// The attributes of XSD 1.0 elements that hold qualified names.
pub const QNAME_ATTRIBUTES: [&str; 7] = [
    "type",
    "ref",
    "base",
    "itemType",
    "memberTypes",
    "substitutionGroup",
    "refer",
];

pub(crate) fn flag(node: Element, name: &str) -> Option<bool> {
    node.token(name).map(|value| matches!(value, "true" | "1"))
}

/// The children that count: those of XML Schema, but for annotations and what `vc:` leaves out.
pub(crate) fn parts(node: Element<'_>, version: XsdVersion) -> impl Iterator<Item = Element<'_>> {
    let is_present = node.parent().is_some() || is_active(node, version);
    node.children().filter(move |child| {
        is_present
            && child.is_of_xsd()
            && child.local() != "annotation"
            && is_active(*child, version)
    })
}
