//! Telling XSD 1.1 from 1.0, and 1.1's conditional inclusion.

use super::SchemaSet;
use crate::project::XsdVersion;
use crate::xml::{Element, VERSIONING, XS, chars};

const NEW_ELEMENTS: [&str; 7] = [
    "assert",
    "assertion",
    "alternative",
    "override",
    "openContent",
    "defaultOpenContent",
    "explicitTimezone",
];
const NEW_ATTRIBUTES: [&str; 6] = [
    "notNamespace",
    "notQName",
    "inheritable",
    "defaultAttributes",
    "defaultAttributesApply",
    "xpathDefaultNamespace",
];
pub const NEW_TYPES: [&str; 5] = [
    "anyAtomicType",
    "dateTimeStamp",
    "dayTimeDuration",
    "yearMonthDuration",
    "error",
];

pub fn detect(set: &SchemaSet) -> XsdVersion {
    let uses_new = set.docs.iter().any(|doc| {
        let root = doc.xml.root();
        bound(root, "minVersion").is_some_and(|least| least > 1.0) || uses_new_construct(root)
    });
    if uses_new {
        XsdVersion::V1_1
    } else {
        XsdVersion::V1_0
    }
}

fn uses_new_construct(element: Element) -> bool {
    is_new_construct(element)
        || element.children().any(|child| {
            child.namespace() == XS && child.local() != "annotation" && uses_new_construct(child)
        })
}

fn is_new_construct(element: Element) -> bool {
    let (local, parent) = (element.local(), element.parent().map_or("", Element::local));
    let names_new_type = |qname| {
        element
            .scope()
            .expand(qname)
            .is_some_and(|name| &*name.namespace == XS && NEW_TYPES.contains(&&*name.local))
    };
    let new_attribute = |name: &str, value| match name {
        "type" | "base" | "itemType" | "memberTypes" => chars::tokens(value)
            .any(|qname| NEW_TYPES.iter().any(|new| qname.ends_with(new)) && names_new_type(qname)),
        "targetNamespace" => local != "schema",
        "substitutionGroup" => chars::tokens(value).count() > 1,
        "ref" => matches!(local, "key" | "keyref" | "unique"),
        "maxOccurs" => parent == "all" && !matches!(chars::trim(value), "0" | "1"),
        _ => NEW_ATTRIBUTES.contains(&name),
    };
    NEW_ELEMENTS.contains(&local)
        || (!parent.is_empty()
            && element
                .attributes()
                .any(|attribute| attribute.namespace() == VERSIONING))
        || (parent == "all" && matches!(local, "any" | "group"))
        || element
            .attributes()
            .any(|attribute| new_attribute(attribute.qname(), attribute.value()))
}

fn bound(element: Element, name: &str) -> Option<f64> {
    element
        .attribute_node(VERSIONING, name)?
        .value()
        .trim()
        .parse()
        .ok()
}

/// Whether `element` survives its `vc:` attributes. On the root of an XSD 1.0 schema they are
/// only a label, since editors write them there and 1.0 processors ignore them.
/// `is_known` tells whether a name of the XML Schema namespace is a built-in type or a facet of XSD 1.1.
pub fn is_active(element: Element, version: XsdVersion, is_known: impl Fn(&str) -> bool) -> bool {
    let is_old = version == XsdVersion::V1_0;
    let is_available = |local: &str| {
        is_known(local)
            && !(is_old && (NEW_TYPES.contains(&local) || NEW_ELEMENTS.contains(&local)))
    };
    let all_known = |value| {
        chars::tokens(value).all(|qname| {
            element
                .scope()
                .expand(qname)
                .is_some_and(|name| &*name.namespace == XS && is_available(&name.local))
        })
    };
    let (number, mut conditions) = (
        if is_old { 1.0 } else { 1.1 },
        element
            .attributes()
            .filter(|attribute| attribute.namespace() == VERSIONING),
    );
    (is_old && element.parent().is_none())
        || conditions.all(|condition| match condition.local() {
            "minVersion" => bound(element, "minVersion").is_none_or(|least| least <= number),
            "maxVersion" => bound(element, "maxVersion").is_none_or(|beyond| beyond > number),
            "typeAvailable" | "facetAvailable" => all_known(condition.value()),
            "typeUnavailable" | "facetUnavailable" => !all_known(condition.value()),
            _ => true,
        })
}
