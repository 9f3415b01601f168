//! The engine reads `1_000` as an integer, as Rust does. An integer has only digits and a sign
//! (Datatypes 3.3.13.1).

use crate::validate::explain::Violation;

pub fn check(value: &str) -> Option<Violation> {
    if !value.contains('_') {
        return None;
    }
    Some(Violation::of_literal(value, "a number: remove the `_`"))
}

#[cfg(test)]
mod tests {
    use super::super::testing::Schema;

    #[test]
    fn an_integer_has_no_underscore() {
        let schema = Schema::of_type("positiveInteger");
        schema.only_we_refuse("<r>1_000</r>");
        schema.both_accept("<r>1000</r>");
    }

    #[test]
    fn lists_and_unions_are_corrected_too() {
        let schema = Schema::new(
            "<xs:element name='r'><xs:complexType>
             <xs:attribute name='list'><xs:simpleType><xs:list itemType='xs:integer'/></xs:simpleType></xs:attribute>
             <xs:attribute name='date'><xs:simpleType><xs:union memberTypes='xs:integer xs:date'/></xs:simpleType></xs:attribute>
             <xs:attribute name='name'><xs:simpleType><xs:union memberTypes='xs:integer xs:NMTOKEN'/></xs:simpleType></xs:attribute>
             </xs:complexType></xs:element>",
        );
        schema.only_we_refuse("<r list='1 2_0'/>");
        schema.only_we_refuse("<r date='2_0'/>");
        schema.both_accept("<r name='2_0'/>");
    }
}
