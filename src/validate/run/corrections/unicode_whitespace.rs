//! The engine takes all of Unicode's spaces for whitespace, such as the no-break space that comes
//! with text copied from a web page. XML has only space, tab and line ends (production 3), so the
//! others are text (Structures 3.4.4, Element Locally Valid (Complex Type), clauses 2.1 and 2.3).

use crate::validate::explain::{Violation, rules};
use crate::xml::chars;
use xsd_schema::validation::ContentType;

/// Judges `text`, which is not blank to XML.
pub fn check(text: &str, is_nil: bool, content_type: Option<ContentType>) -> Option<Violation> {
    let rule = match content_type? {
        ContentType::Empty => "cvc-complex-type.2.1",
        ContentType::ElementOnly => "cvc-complex-type.2.3",
        ContentType::TextOnly if is_nil => rules::NIL_CONTENT,
        ContentType::TextOnly | ContentType::Mixed => return None,
    };
    if !text.trim().is_empty() {
        return None;
    }

    let found = chars::describe(chars::trim(text).chars().next()?);
    let message = format!("no text is allowed here, and XML counts {found} as text");
    Some(Violation { rule, message })
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn a_no_break_space_is_text() {
        let schema = Schema::new(
            "<xs:element name='r'><xs:complexType><xs:choice>
             <xs:element name='empty'><xs:complexType/></xs:element>
             <xs:element name='n' type='xs:string' nillable='true'/>
             </xs:choice></xs:complexType></xs:element>",
        );
        schema.only_we_refuse("<r> \u{A0}<empty/></r>");
        schema.both_refuse("<r><empty>\u{3000}</empty></r>");
        schema.both_refuse("<r><n xsi:nil='true'>\u{A0}</n></r>");
        schema.both_accept("<r> <n>\u{A0}</n></r>");
    }
}
