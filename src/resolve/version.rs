//! Telling XSD 1.1 from 1.0.

use super::{SchemaDoc, SchemaSet};
use crate::diagnostic::{Place, wording};
use crate::project::XsdVersion;
use crate::xml::{Attribute, Element, VERSIONING, XS, chars, split_qname};
use rayon::prelude::*;
use xsdpack_xsd::conditions::{self, NEW_ATTRIBUTES, NEW_ELEMENTS, NEW_TYPES};

pub use xsdpack_xsd::conditions::demands_1_1;

/// Something in a schema that XSD 1.0 does not have.
pub struct NewConstruct {
    pub place: Place,
    /// Such as "`xs:assert`".
    pub description: String,
}

pub fn detect(set: &SchemaSet) -> XsdVersion {
    if new_constructs(set).is_empty() {
        XsdVersion::V1_0
    } else {
        XsdVersion::V1_1
    }
}

/// All that makes `set` XSD 1.1, in the order written.
pub fn new_constructs(set: &SchemaSet) -> Vec<NewConstruct> {
    // Editors stamp `vc:minVersion` on any file. Only that of the first entry speaks for the release.
    let first = set.entries.first().map(|&entry| &set[entry]);
    let in_document = |doc: &SchemaDoc| {
        let (root, mut found) = (doc.xml.root(), Vec::new());
        if first.is_some_and(|first| first.origin == doc.origin) && demands_1_1(root) {
            let label = root.attribute_node(VERSIONING, "minVersion");
            found.extend(label.map(|label| in_attribute(label, "")));
        }
        collect_new_constructs(root, &mut found);
        found
    };
    set.docs.par_iter().flat_map_iter(in_document).collect()
}

fn collect_new_constructs(element: Element, found: &mut Vec<NewConstruct>) {
    found.extend(new_construct(element));
    for child in element.children() {
        if child.is_of_xsd() && child.local() != "annotation" {
            collect_new_constructs(child, found);
        }
    }
}

fn new_construct(element: Element) -> Option<NewConstruct> {
    let tag = element.qname();
    let is_in_all = || {
        element
            .parent()
            .is_some_and(|parent| parent.local() == "all")
    };
    let (place, description) = if NEW_ELEMENTS.contains(&element.local()) {
        (element.place(), format!("`{tag}`"))
    } else if matches!(element.local(), "any" | "group") && is_in_all() {
        (element.place(), format!("`{tag}` in an `xs:all`"))
    } else {
        let attribute = element
            .attributes()
            .find(|&attribute| is_new_attribute(element, attribute))?;
        let context = if is_in_all() { " in an `xs:all`" } else { "" };
        return Some(in_attribute(attribute, context));
    };
    Some(NewConstruct { place, description })
}

fn in_attribute(attribute: Attribute, context: &str) -> NewConstruct {
    let value = wording::excerpt(attribute.value(), 40);
    NewConstruct {
        place: attribute.place(),
        description: format!("`{}=\"{value}\"`{context}", attribute.qname()),
    }
}

/// Whether XSD 1.0 lacks `attribute`, or its value, on `element`.
fn is_new_attribute(element: Element, attribute: Attribute) -> bool {
    if element.has_prefixed_attributes() && attribute.namespace() == VERSIONING {
        return element.parent().is_some();
    }
    let value = attribute.value();
    match attribute.qname() {
        "type" | "base" | "itemType" | "memberTypes" => {
            chars::tokens(value).any(|qname| is_new_type(element, qname))
        }
        "targetNamespace" => element.local() != "schema",
        "substitutionGroup" => chars::tokens(value).count() > 1,
        "ref" => matches!(element.local(), "key" | "keyref" | "unique"),
        "maxOccurs" => {
            element
                .parent()
                .is_some_and(|parent| parent.local() == "all")
                && !matches!(chars::trim(value), "0" | "1")
        }
        name => NEW_ATTRIBUTES.contains(&name),
    }
}

fn is_new_type(element: Element, qname: &str) -> bool {
    NEW_TYPES.contains(&split_qname(qname).1)
        && element
            .scope()
            .expand(qname)
            .is_some_and(|name| &*name.namespace == XS)
}

/// Whether an include, import, redefine or override survives its own `vc:` attributes and its schema's.
/// `is_known` tells whether a name of the XML Schema namespace is a built-in type or a facet of XSD 1.1.
pub fn is_followed(directive: Element, version: XsdVersion, is_known: fn(&str) -> bool) -> bool {
    conditions::is_followed(directive, version.into(), is_known)
}

impl From<XsdVersion> for xsdpack_xsd::XsdVersion {
    fn from(version: XsdVersion) -> Self {
        match version {
            XsdVersion::V1_0 => Self::V1_0,
            XsdVersion::V1_1 => Self::V1_1,
        }
    }
}
