//! In XSD 1.0, `mixed` on `xs:complexContent` overrides that on its `xs:complexType`
//! (Structures §3.4.2, {content type}, clause 1). Only XSD 1.1 requires that they agree.
//!
//! The engine requires it in both, so the feed leaves the overridden attribute out.

use crate::xml::Element;

/// Whether the attribute `name` of `element` is such a `mixed`.
pub fn is_overridden(element: Element, name: &str) -> bool {
    let sets_mixed =
        |child: Element| child.is_xs("complexContent") && child.attribute("mixed").is_some();

    // A value that is no boolean stays, for the engine to refuse.
    name == "mixed"
        && matches!(element.token("mixed"), Some("true" | "false" | "1" | "0"))
        && element.is_xs("complexType")
        && element.children().any(sets_mixed)
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn the_two_may_disagree() {
        let body = "<xs:complexType name='T' mixed='true'><xs:complexContent mixed='false'>
            <xs:restriction base='xs:anyType'/></xs:complexContent></xs:complexType>";
        assert!(bare::xsd10(body).is_none());
        assert_eq!(our_errors(body), "");
    }
}
