//! The schema for schemas collapses the whitespace in counts and keywords, so `maxOccurs=" 2 "` is
//! legal (Structures, Appendix A).
//!
//! The engine reads them as they are written, so the feed trims them.

use crate::xml::chars;

const COLLAPSED: [&str; 13] = [
    "attributeFormDefault",
    "block",
    "blockDefault",
    "elementFormDefault",
    "final",
    "finalDefault",
    "form",
    "id",
    "maxOccurs",
    "minOccurs",
    "namespace",
    "processContents",
    "use",
];

/// The value of the attribute `name`, as the engine needs it.
pub fn correct<'a>(name: &str, value: &'a str) -> &'a str {
    let trimmed = chars::trim(value);
    if trimmed.len() < value.len() && COLLAPSED.contains(&name) {
        trimmed
    } else {
        value
    }
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_count_may_have_spaces_around_it() {
        let body = "<xs:complexType name='T'><xs:sequence maxOccurs=' 2 '/></xs:complexType>";
        assert!(bare::xsd10(body).is_none());
        assert_eq!(our_errors(body), "");
    }
}
