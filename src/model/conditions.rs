//! Conditional inclusion (Structures 1.1 §4.2.2), with the types and facets that the model knows.

use super::built_in::is_built_in_name;
use crate::project::XsdVersion;
use crate::resolve::{DocId, Link, SchemaSet, version};
use crate::xml::Element;

/// Whether `node` survives its `vc:` attributes.
pub fn is_active(node: Element, version: XsdVersion) -> bool {
    version::is_active(node, version, is_built_in_name)
}

/// The links of `doc` that survive the `vc:` attributes. What the others lead to is shipped for
/// processors of other versions, but is no part of the schema.
pub(super) fn active_links(set: &SchemaSet, doc: DocId) -> impl DoubleEndedIterator<Item = &Link> {
    let doc = &set[doc];
    let links = doc.links.iter();
    links.filter(|link| version::is_followed(doc.directive(link), set.version, is_built_in_name))
}
