//! The engine fails a document for its `xsi:schemaLocation` hints: for one on an inner element, and
//! for an odd number of tokens. A processor may ignore hints (Structures 4.3.2), and we do.
//! Xerces and libxml2 accept both; a lint reports the odd number.

use xsd_schema::validation::ValidationError;

pub fn is_about_hints(error: &ValidationError) -> bool {
    matches!(
        error.constraint,
        "sch-late-component" | "cvc-schema-location"
    )
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn hints_do_not_make_a_document_invalid() {
        let schema = Schema::new(
            "<xs:element name='r'><xs:complexType><xs:sequence>
             <xs:element name='a'/></xs:sequence></xs:complexType></xs:element>",
        );
        schema.only_we_accept("<r><a xsi:noNamespaceSchemaLocation='a.xsd'/></r>");
        schema.only_we_accept("<r xsi:schemaLocation='a.xsd'><a/></r>");
    }
}
