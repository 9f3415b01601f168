//! Assertions and type alternatives.

use super::*;

#[test]
fn an_assertion_sees_the_defaults_of_its_element_and_of_descendants() {
    Judge::in_1_1(&root_with(
        "<xs:sequence><xs:element name='a' minOccurs='0'>
         <xs:complexType><xs:attribute name='n' type='xs:int' default='2'/></xs:complexType>
         </xs:element></xs:sequence><xs:attribute name='total' type='xs:int' default='2'/>
         <xs:assert test='not(@total) or @total = sum(a/@n)'/>",
    ))
    .refuses("<r/>")
    .accepts("<r total='2'><a/></r>");

    Judge::in_1_1(
        "<xs:element name='r' default='5'><xs:complexType><xs:simpleContent>
         <xs:extension base='xs:int'><xs:assert test='$value = 5'/></xs:extension>
         </xs:simpleContent></xs:complexType></xs:element>",
    )
    .accepts("<r/>")
    .refuses("<r>6</r>");
}

#[test]
fn an_assertion_sees_typed_lists_and_nil() {
    Judge::in_1_1(&root_with(
        "<xs:sequence><xs:element name='list' nillable='true'>
         <xs:simpleType><xs:list itemType='xs:int'/></xs:simpleType></xs:element></xs:sequence>
         <xs:assert test='if (nilled(list)) then empty(data(list)) else sum(list) eq 10'/>",
    ))
    .accepts("<r><list>9 01</list></r>")
    .accepts("<r><list xsi:nil='true'/></r>")
    .refuses("<r><list>9</list></r>")
    .refuses("<r><list>9 x</list></r>");
}

#[test]
fn an_inner_assertion_sees_nothing_outside_its_element() {
    Judge::in_1_1(&root_with(
        "<xs:sequence><xs:element name='a' maxOccurs='2'><xs:complexType><xs:attribute name='n'/>
         <xs:assert test='@n and not(..) and not(preceding::*)'/></xs:complexType></xs:element></xs:sequence>
         <xs:assert test='count(a) = 2'/>",
    ))
    .accepts("<r><a n=''/><a n=''/></r>")
    .refuses("<r><a n=''/><a/></r>");
}

#[test]
fn all_mixed_text_counts_in_an_assertion() {
    Judge::in_1_1(
        "<xs:element name='r'><xs:complexType mixed='true'><xs:sequence>
         <xs:element name='b' minOccurs='0'/></xs:sequence>
         <xs:assert test=\"string(.) = 'onetwothree'\"/></xs:complexType></xs:element>",
    )
    .accepts("<r>one<b>two<c/>three</b></r>")
    .refuses("<r>one<b>two<c/>three</b>four</r>");
}

#[test]
fn a_facet_asserts_on_the_value() {
    Judge::in_1_1(
        "<xs:element name='r'><xs:simpleType><xs:restriction base='xs:int'>
         <xs:assertion test='$value mod 2 eq 0'/></xs:restriction></xs:simpleType></xs:element>",
    )
    .accepts("<r> 04 </r>")
    .refuses("<r>5</r>");
}

#[test]
fn the_chosen_alternative_supplies_its_defaults() {
    Judge::in_1_1(
        "<xs:complexType name='T'><xs:attribute name='kind'/>
         <xs:attribute name='n' type='xs:int' default='1'/><xs:assert test='@n = 1'/></xs:complexType>
         <xs:element name='r'><xs:alternative test='@kind' type='T'/></xs:element>",
    )
    .accepts("<r kind='a'/>")
    .refuses("<r kind='a' n='2'/>");
}

#[test]
fn an_alternative_sees_inherited_attributes_and_xsi_type_must_derive_from_it() {
    Judge::in_1_1(&root_with(
        "<xs:sequence><xs:element name='a'><xs:alternative test=\"@kind = 'number'\" type='xs:decimal'/>
         </xs:element></xs:sequence><xs:attribute name='kind' inheritable='true'/>",
    ))
    .accepts("<r><a>x</a></r>")
    .accepts("<r kind='number'><a kind='text'>x</a></r>")
    .accepts("<r kind='number'><a xsi:type='xs:int'>1</a></r>")
    .refuses("<r kind='number'><a>x</a></r>")
    .refuses("<r kind='number'><a xsi:type='xs:int'>1.5</a></r>")
    .refuses("<r kind='number'><a xsi:type='xs:string'>1</a></r>");
}
