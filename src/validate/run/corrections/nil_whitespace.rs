//! The engine gets whitespace wrong in and around `xsi:nil`, in two ways.
//!
//! It does not take `xsi:nil=" true "` for true, although a boolean is collapsed (Datatypes 3.2.2).
//! And it allows whitespace inside a nil element with element-only content, which must have no
//! characters at all (Structures 3.3.4, Element Locally Valid, clause 3.2.1).

use crate::validate::explain::{Violation, rules};
use crate::xml::chars;
use xsd_schema::validation::ContentType;

pub fn collapsed(xsi_nil: &str) -> &str {
    chars::trim(xsi_nil)
}

/// Judges whitespace inside an element.
pub fn check_content(is_nil: bool, content_type: Option<ContentType>) -> Option<Violation> {
    if !is_nil || content_type != Some(ContentType::ElementOnly) {
        return None;
    }
    Some(Violation {
        rule: rules::NIL_CONTENT,
        message: "an element with `xsi:nil=\"true\"` must be empty, without even whitespace".into(),
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn whitespace_is_ignored_in_xsi_nil_and_not_in_the_element() {
        let schema = Schema::new(
            "<xs:element name='r' nillable='true'><xs:complexType><xs:sequence>
             <xs:element name='a'/></xs:sequence></xs:complexType></xs:element>",
        );
        schema.only_we_accept("<r xsi:nil=' true '/>");
        schema.only_we_refuse("<r xsi:nil='true'>\n</r>");
        schema.both_accept("<r xsi:nil='true'></r>");
    }
}
