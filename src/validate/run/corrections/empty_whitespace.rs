//! The engine takes a type with `<xs:sequence/>` for element-only, and so allows whitespace in it.
//! Its content is empty (Structures 3.4.2, clause 2.1 of {content type}), which allows no characters
//! at all (Structures 3.4.4, Element Locally Valid (Complex Type), clause 2.1).

use crate::model::{Content, Model, TypeId};
use crate::validate::explain::Violation;
use xsd_schema::validation::ContentType;

/// Judges whitespace inside an element of the type `id`. `content_type` is the engine's.
pub fn check(
    model: &Model,
    id: Option<TypeId>,
    content_type: Option<ContentType>,
) -> Option<Violation> {
    let is_empty = matches!(model[id?].complex()?.content, Content::Empty);
    if !is_empty || content_type != Some(ContentType::ElementOnly) {
        return None;
    }
    Some(Violation {
        rule: "cvc-complex-type.2.1",
        message: "this element must be empty, without even whitespace".into(),
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    fn with_content(content: &str) -> Schema {
        Schema::new(&format!(
            "<xs:complexType name='Base'><xs:sequence/></xs:complexType>
             <xs:element name='r'><xs:complexType>{content}</xs:complexType></xs:element>"
        ))
    }

    #[test]
    fn a_group_without_children_allows_no_whitespace() {
        for content in [
            "<xs:sequence/>",
            "<xs:all/>",
            "<xs:choice minOccurs='0'/>",
            "<xs:complexContent><xs:extension base='Base'/></xs:complexContent>",
        ] {
            let schema = with_content(content);
            schema.only_we_refuse("<r>\n</r>");
            schema.both_accept("<r><!-- none --></r>");
        }
    }

    #[test]
    fn a_group_around_an_empty_one_allows_whitespace() {
        with_content("<xs:sequence><xs:sequence/></xs:sequence>").both_accept("<r>\n</r>");
    }
}
