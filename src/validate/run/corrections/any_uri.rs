//! The engine takes any text as an `xs:anyURI`. XSD 1.1 does too, but in XSD 1.0 it must be a URI
//! reference (Datatypes 3.2.17.1).

use crate::model::Model;
use crate::project::XsdVersion;
use crate::validate::explain::Violation;
use crate::xml::is_any_uri;

pub fn check(model: &Model, value: &str) -> Option<Violation> {
    if model.set.version != XsdVersion::V1_0 || is_any_uri(value) {
        return None;
    }
    Some(Violation::of_literal(
        value,
        "a URI: check its scheme, and write `%` as `%25`, `[` as `%5B`, `]` as `%5D` \
         and a second `#` as `%23`",
    ))
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn a_uri_has_a_syntax_in_xsd_1_0() {
        let schema = Schema::of_type("anyURI");
        schema.only_we_refuse("<r>100%</r>");
        schema.only_we_refuse("<r>a#b#c</r>");
        schema.both_accept("<r>a b/é?x[1]</r>");
    }

    #[test]
    fn any_text_is_a_uri_in_xsd_1_1() {
        Schema::new(
            "<xs:element name='r'><xs:complexType><xs:attribute name='a' type='xs:anyURI'/>
             <xs:assert test='@a'/></xs:complexType></xs:element>",
        )
        .both_accept("<r a='100%'/>");
    }
}
