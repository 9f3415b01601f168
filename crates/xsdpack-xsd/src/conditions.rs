//! Conditional inclusion (Structures 1.1 §4.2.2).

use crate::{DocId, DocumentSet, Link, XsdVersion};
use xsdpack_datatypes::{BuiltIn, FacetKind};
use xsdpack_xml::{Element, VERSIONING, XS, chars};

/// The elements of schema documents that came with XSD 1.1.
pub const NEW_ELEMENTS: [&str; 7] = [
    "assert",
    "assertion",
    "alternative",
    "override",
    "openContent",
    "defaultOpenContent",
    "explicitTimezone",
];

/// The attributes that came with XSD 1.1, on whatever element they stand.
pub const NEW_ATTRIBUTES: [&str; 6] = [
    "notNamespace",
    "notQName",
    "inheritable",
    "defaultAttributes",
    "defaultAttributesApply",
    "xpathDefaultNamespace",
];

/// The built-in types that came with XSD 1.1.
pub const NEW_TYPES: [&str; 5] = [
    "anyAtomicType",
    "dateTimeStamp",
    "dayTimeDuration",
    "yearMonthDuration",
    "error",
];

/// Whether `node` survives its `vc:` attributes.
pub fn is_active(node: Element, version: impl Into<XsdVersion>) -> bool {
    !node.has_prefixed_attributes() || survives(node, version.into(), is_built_in_name)
}

/// The links of `doc` that survive the `vc:` attributes. What the others lead to is shipped for
/// processors of other versions, but is no part of the schema.
pub(crate) fn active_links(
    set: &DocumentSet,
    doc: DocId,
) -> impl DoubleEndedIterator<Item = &Link> {
    let doc = &set[doc];
    let links = doc.links.iter();
    links.filter(|link| is_followed(doc.directive(link), set.version, is_built_in_name))
}

/// Whether `root`, an `xs:schema`, says by `vc:minVersion` that it needs XSD 1.1.
pub fn demands_1_1(root: Element) -> bool {
    bound(root, "minVersion").is_some_and(|least| least > 1.0)
}

fn bound(element: Element, name: &str) -> Option<f64> {
    element
        .attribute_node(VERSIONING, name)?
        .value()
        .trim()
        .parse()
        .ok()
}

/// Whether `element` survives its `vc:` attributes (Structures 1.1 §4.2.2).
/// `is_known` tells whether a name of the XML Schema namespace is a built-in type or a facet of XSD 1.1.
fn survives(element: Element, version: XsdVersion, is_known: fn(&str) -> bool) -> bool {
    // On the root of an XSD 1.0 schema they are only a label: editors write them there, and
    // processors of 1.0 ignore them.
    if version == XsdVersion::V1_0 && element.parent().is_none() {
        return true;
    }

    let number = match version {
        XsdVersion::V1_0 => 1.0,
        XsdVersion::V1_1 => 1.1,
    };
    let are_available =
        |qnames| chars::tokens(qnames).all(|qname| is_available(element, qname, version, is_known));
    let mut conditions = element
        .attributes()
        .filter(|attribute| attribute.namespace() == VERSIONING);

    conditions.all(|condition| match condition.local() {
        "minVersion" => bound(element, "minVersion").is_none_or(|least| least <= number),
        "maxVersion" => bound(element, "maxVersion").is_none_or(|beyond| beyond > number),
        "typeAvailable" | "facetAvailable" => are_available(condition.value()),
        "typeUnavailable" | "facetUnavailable" => !are_available(condition.value()),
        _ => true,
    })
}

/// Whether an include, import, redefine or override survives its own `vc:` attributes and its schema's.
pub fn is_followed(directive: Element, version: XsdVersion, is_known: fn(&str) -> bool) -> bool {
    let mut both = directive.parent().into_iter().chain([directive]);
    both.all(|element| survives(element, version, is_known))
}

/// Whether `qname`, as written on `element`, is a built-in type or a facet in `version`.
fn is_available(
    element: Element,
    qname: &str,
    version: XsdVersion,
    is_known: fn(&str) -> bool,
) -> bool {
    let Some(name) = element.scope().expand(qname) else {
        return false;
    };
    let local = &*name.local;
    let is_new = NEW_TYPES.contains(&local) || NEW_ELEMENTS.contains(&local);

    &*name.namespace == XS && is_known(local) && (version == XsdVersion::V1_1 || !is_new)
}

/// Whether `local` names a built-in type or a facet of XSD 1.1.
fn is_built_in_name(local: &str) -> bool {
    local == "anyType" || BuiltIn::named(local).is_some() || FacetKind::named(local).is_some()
}
