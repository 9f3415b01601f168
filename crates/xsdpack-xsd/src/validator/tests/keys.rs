//! Identity constraints.

use super::*;

/// `inner` are the constraints of the element `a`.
fn keyed(constraints: &str, inner: &str, value_type: &str) -> Judge {
    Judge::new(&format!(
        "<xs:complexType name='T'><xs:choice minOccurs='0' maxOccurs='unbounded'><xs:element ref='a'/><xs:element name='b' type='T'/>
           <xs:element name='v' type='xs:{value_type}'/></xs:choice>
           <xs:attribute name='x' type='xs:{value_type}'/></xs:complexType>
         <xs:element name='a' type='T'>{inner}</xs:element><xs:element name='r' type='T'>{constraints}</xs:element>"
    ))
}

fn constraint(start_tag: &str, selector: &str, field: &str) -> String {
    let kind = start_tag.split(' ').next().unwrap();
    format!(
        "<xs:{start_tag}><xs:selector xpath='{selector}'/><xs:field xpath='{field}'/></xs:{kind}>"
    )
}

#[test]
fn a_duplicate_names_the_value_and_both_places() {
    let judge = keyed(&constraint("key name='k'", "a", "@x"), "", "dateTime");
    let found =
        judge.errors("<r><a x='2020-01-01T00:30:00Z'/>\n<a x='2019-12-31T23:30:00.0-01:00'/></r>");

    assert_eq!(
        found[0].message,
        "the value `2020-01-01T00:30:00Z` is used twice for the key `k`"
    );
    let lines: Vec<_> = found[0]
        .labels
        .iter()
        .map(|label| label.place.line())
        .collect();
    assert_eq!(lines, [2, 1]);
}

#[test]
fn a_field_has_one_node_and_values_are_compared_in_their_type() {
    let key = constraint("key name='k'", ".//b", "@x|v");

    keyed(&key, "", "string").accepts("<r><b x='1'/><a><b><v>1.0</v></b></a></r>");
    keyed(&key, "", "decimal")
        .refuses("<r><b x='1'/><a><b><v>1.0</v></b></a></r>")
        .refuses("<r><b x='1'><v>2</v></b></r>")
        .refuses("<r><b/></r>")
        .refuses("<r><b x='one'/></r>");
}

#[test]
fn a_keyref_finds_the_keys_of_a_descendant() {
    let keyref = constraint("keyref name='f' refer='k'", "b", "@x");

    keyed(&keyref, &constraint("key name='k'", "b", "@x"), "decimal")
        .accepts("<r><b x='1'/><a><b x='01'/></a></r>")
        .refuses("<r><b x='2'/><a><b x='01'/></a></r>");
}

#[test]
fn defaults_nil_and_skipped_attributes_count_as_the_standard_says() {
    Judge::new(
        "<xs:element name='r'><xs:complexType><xs:choice maxOccurs='unbounded'>
           <xs:element name='n' type='xs:int' nillable='true' default='1'/>
           <xs:element name='s'><xs:complexType><xs:anyAttribute processContents='skip'/></xs:complexType></xs:element>
         </xs:choice></xs:complexType>
         <xs:unique name='u'><xs:selector xpath='n'/><xs:field xpath='.'/></xs:unique>
         <xs:key name='k'><xs:selector xpath='s'/><xs:field xpath='@id'/></xs:key></xs:element>",
    )
    .refuses("<r><n/><n>01</n></r>")
    .accepts("<r><n xsi:nil='true'/><n xsi:nil='true'/></r>")
    .refuses("<r><s id='a'/></r>");
}
