//! An element's type, its value and its attributes.

use super::*;

#[test]
fn a_uri_has_a_syntax_only_in_xsd_1_0() {
    Judge::of_type("anyURI")
        .refuses("<r>100%</r>")
        .refuses("<r>a#b#c</r>")
        .accepts("<r>a b/é?x[1]</r>");
    Judge::in_1_1("<xs:element name='r' type='xs:anyURI'/>").accepts("<r>100%</r>");
}

#[test]
fn awkward_literals_get_the_verdicts_of_the_judges() {
    Judge::of_type("base64Binary")
        .accepts("<r>YWJj\nZGVm</r>")
        .refuses("<r>YWJ\n!</r>");
    Judge::of_type("duration")
        .accepts("<r>PT.5S</r>")
        .accepts("<r>P1DT2M.5S</r>")
        .refuses("<r>PT.5M</r>");
    Judge::of_type("positiveInteger")
        .accepts("<r>1000</r>")
        .refuses("<r>1_000</r>");

    Judge::new(&root_with(
        "<xs:attribute name='list'><xs:simpleType><xs:list itemType='xs:integer'/></xs:simpleType></xs:attribute>
         <xs:attribute name='date'><xs:simpleType><xs:union memberTypes='xs:integer xs:date'/></xs:simpleType></xs:attribute>
         <xs:attribute name='name'><xs:simpleType><xs:union memberTypes='xs:integer xs:NMTOKEN'/></xs:simpleType></xs:attribute>
         <xs:attribute name='bytes' type='xs:base64Binary'/>",
    ))
    .refuses("<r list='1 2_0'/>")
    .refuses("<r date='2_0'/>")
    .accepts("<r name='2_0' bytes='YWJj\nZGVm'/>");
}

#[test]
fn hints_do_not_make_a_document_invalid_and_only_four_xsi_attributes_exist() {
    Judge::new(&root_with(
        "<xs:sequence><xs:element name='a'/></xs:sequence>",
    ))
    .accepts("<r><a xsi:noNamespaceSchemaLocation='a.xsd'/></r>")
    .accepts("<r xsi:schemaLocation='a.xsd'><a/></r>");
    Judge::of_type("string")
        .refuses("<r xsi:nill='true'/>")
        .accepts("<r xsi:noNamespaceSchemaLocation='a.xsd'/>");
}

#[test]
fn whitespace_is_ignored_in_xsi_nil_and_not_in_the_element() {
    Judge::new(
        "<xs:element name='r' nillable='true'><xs:complexType><xs:sequence>
         <xs:element name='a'/></xs:sequence></xs:complexType></xs:element>",
    )
    .accepts("<r xsi:nil=' true '/>")
    .accepts("<r xsi:nil='true'></r>")
    .refuses("<r xsi:nil='true'>\n</r>")
    .refuses("<r xsi:nil='true'>\n<a/>\n<a/></r>")
    .refuses("<r><a xsi:nil='false'/></r>");
}

#[test]
fn a_no_break_space_is_text() {
    Judge::new(&root_with(
        "<xs:choice><xs:element name='empty'><xs:complexType/></xs:element>
         <xs:element name='n' type='xs:string' nillable='true'/></xs:choice>",
    ))
    .refuses("<r> \u{A0}<empty/></r>")
    .refuses("<r><empty>\u{3000}</empty></r>")
    .refuses("<r><n xsi:nil='true'>\u{A0}</n></r>")
    .accepts("<r> <n>\u{A0}</n></r>");
}

#[test]
fn a_fixed_value_is_compared_as_a_value_unless_the_content_is_mixed() {
    Judge::new(&root_with(
        "<xs:choice><xs:element name='n' type='xs:decimal' fixed='1'/><xs:element name='m' fixed='1'/></xs:choice>
         <xs:attribute name='a' type='xs:boolean' fixed='true'/>",
    ))
    .accepts("<r a='1'><n>1.0</n></r>")
    .accepts("<r><n/></r>")
    .accepts("<r><m>1</m></r>")
    .refuses("<r a='0'><n/></r>")
    .refuses("<r><n>2</n></r>")
    .refuses("<r><n>x</n></r>")
    .refuses("<r><m>1.0</m></r>")
    .refuses("<r><m>1<x/></m></r>");
}

#[test]
fn xsi_type_must_name_a_type_that_may_stand_in() {
    Judge::new(&root_with(
        "<xs:choice><xs:element name='n' type='xs:decimal'/>
         <xs:element name='blocked' type='xs:decimal' block='restriction'/></xs:choice>",
    ))
    .accepts("<r><n xsi:type='xs:int'>1</n></r>")
    .refuses("<r><n xsi:type='xs:int'>1.5</n></r>")
    .refuses("<r><n xsi:type='xs:string'>1</n></r>")
    .refuses("<r><n xsi:type='int'>1</n></r>")
    .refuses("<r><n xsi:type='p:int'>1</n></r>")
    .refuses("<r><blocked xsi:type='xs:int'>1</blocked></r>");
}

#[test]
fn a_qname_in_text_has_the_prefixes_of_its_own_element() {
    Judge::new(&root_with(
        "<xs:sequence><xs:element name='q' type='xs:QName' maxOccurs='2'/></xs:sequence>",
    ))
    .accepts("<r><q xmlns:p='urn:p'>p:a</q><q>xs:a</q></r>")
    .refuses("<r><q xmlns:p='urn:p'>p:a</q><q>p:a</q></r>");
}

#[test]
fn ids_are_unique_and_references_lead_to_one() {
    Judge::new(&root_with(
        "<xs:sequence><xs:element name='a' maxOccurs='9'><xs:complexType>
         <xs:attribute name='id' type='xs:ID'/><xs:attribute name='to' type='xs:IDREFS' default='x'/>
         </xs:complexType></xs:element></xs:sequence>",
    ))
    .accepts("<r><a to='y x'/><a id='x'/><a id=' y '/></r>")
    .refuses("<r><a id='x'/><a id='x'/></r>")
    .refuses("<r><a id='y'/></r>")
    .refuses("<r><a/><b id='x'/></r>");
}
