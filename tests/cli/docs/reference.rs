//! What the pages of components tell.

use super::{Built, documented, project};
use crate::support::{files_in, schema};

const ORDERS: &str = "
    <xs:group name='Dates'><xs:sequence><xs:element name='due' type='xs:date'/></xs:sequence></xs:group>
    <xs:attributeGroup name='Keyed'><xs:attribute name='id' type='xs:ID' use='required'/></xs:attributeGroup>
    <xs:complexType name='Base'><xs:group ref='Dates'/><xs:attributeGroup ref='Keyed'/></xs:complexType>
    <xs:complexType name='Order'><xs:complexContent><xs:extension base='Base'>
      <xs:sequence>
        <xs:choice minOccurs='0'><xs:element name='cash' form='unqualified' type='xs:int'/><xs:element ref='card' maxOccurs='1000000'/></xs:choice>
        <xs:element name='line' maxOccurs='unbounded'><xs:complexType>
          <xs:sequence><xs:element name='part' type='Order' minOccurs='0'/></xs:sequence>
          <xs:attribute name='unit' default='kg'><xs:simpleType><xs:restriction base='xs:token'>
            <xs:enumeration value='kg'/><xs:enumeration value='g'/>
          </xs:restriction></xs:simpleType></xs:attribute>
        </xs:complexType></xs:element>
        <xs:any namespace='##other' processContents='lax' minOccurs='0'/>
      </xs:sequence>
    </xs:extension></xs:complexContent></xs:complexType>
    <xs:element name='order' type='Order'><xs:unique name='units'><xs:selector xpath='*'/><xs:field xpath='@unit'/></xs:unique></xs:element>
    <xs:element name='card' type='xs:string' abstract='true'/>
    <xs:element name='debit' substitutionGroup='card'/>";

#[test]
fn content_is_resolved_and_told_truthfully() {
    let built = Built::schema(ORDERS);
    let page = built.component("type/Order");
    let content = page.section("content");
    content.shows(
        "In this order due required xs:date from Dates One of these optional cash xs:int unqualified card 1 to 1000000",
    );
    content
        .shows("line one or more part optional Order Attributes unit optional xs:token default kg")
        .has("id=\"/line/part\"")
        .has("id=\"/line/@unit=g\"");
    content.shows(
        "Extension point optional Any element of a namespace other than urn:t. It is validated if",
    );
    page.section("attributes")
        .shows("id required xs:ID from Keyed");
    page.between("<svg", "</svg>")
        .shows("@id")
        .has("href=\"#/line\"");
    let element = built.component("element/order");
    element
        .section("content")
        .has("href=\"../type/Order.html#/line\"");
    element
        .section("rules")
        .shows("No two * may have the same @unit.");
}

#[test]
fn pages_say_where_a_component_is_used() {
    let built = Built::schema(ORDERS);
    built
        .component("type/Base")
        .section("usage")
        .shows("Extended by Order");
    built
        .component("type/Order")
        .shows("Extends Base")
        .section("usage")
        .shows("Type of order, Order/line/part");
    built
        .component("element/card")
        .section("substitutes")
        .shows("debit");
    built
        .component("element/debit")
        .shows("Substitutes for card")
        .section("usage")
        .shows("May appear in order, Order/line/part");
}

#[test]
fn facets_add_up_and_values_have_their_documentation() {
    let built = Built::schema(&format!(
        "<xs:simpleType name='Short'><xs:restriction base='xs:token'><xs:maxLength value='8'/></xs:restriction></xs:simpleType>
         <xs:simpleType name='Code'><xs:restriction base='Short'><xs:pattern value='[a-z]+'/>
           <xs:enumeration value='red'>{}</xs:enumeration></xs:restriction></xs:simpleType>
         <xs:simpleType name='Codes'><xs:list><xs:simpleType><xs:union memberTypes='Code xs:int'/></xs:simpleType></xs:list></xs:simpleType>",
        documented("Stop.")
    ));
    built
        .component("type/Code")
        .section("values")
        .shows("Maximum length 8 from Short Pattern [a-z]+")
        .shows("red Stop.");
    built
        .component("type/Codes")
        .section("values")
        .shows("A list, separated by spaces, of: A value of any of these: Code: red xs:int");
}

#[test]
fn the_rules_of_xsd_1_1_are_shown() {
    let built = Built::schema(
        "<xs:complexType name='Span'><xs:openContent><xs:any namespace='urn:x' processContents='skip'/></xs:openContent><xs:sequence/>
           <xs:attribute name='n' type='xs:int'/><xs:assert test='not(@n lt 0)'/></xs:complexType>
         <xs:element name='span' type='Span'><xs:alternative test='@n = 13' type='xs:error'/></xs:element>",
    );
    let page = built.component("element/span");
    page.shows("anywhere among the children Any element in urn:x.")
        .shows("If @n = 13, its type is xs:error")
        .shows("not(@n lt 0) must be true");
    built
        .page("readme.html")
        .shows("written in XSD 1.1")
        .has("data-snippet=\"xsdpack\"");
}

#[test]
fn a_redefinition_says_what_it_changed() {
    let original = schema(
        "urn:t",
        "<xs:complexType name='T'><xs:sequence><xs:element name='a'/></xs:sequence></xs:complexType>",
    );
    let body =
        "<xs:redefine schemaLocation='old.xsd'><xs:complexType name='T'><xs:complexContent><xs:extension base='T'>
                <xs:attribute name='b'/></xs:extension></xs:complexContent></xs:complexType></xs:redefine>";
    let page = Built::of(project("", body, &[("old.xsd", &original)])).component("type/T");
    page.has("id=\"/a\"")
        .section("redefinition")
        .shows("in place of the definition in old.xsd. Adds @b");
}

#[test]
fn third_party_components_have_pages_only_where_ours_use_them() {
    let theirs = schema(
        "urn:lib",
        "<xs:complexType name='Base'><xs:attribute name='a' type='Used'/></xs:complexType><xs:element name='spare' type='Base'/>
         <xs:simpleType name='Used'><xs:restriction base='xs:int'/></xs:simpleType>",
    );
    let body =
        "<xs:import namespace='urn:lib' schemaLocation='lib/lib.xsd'/><xs:complexType name='T' xmlns:l='urn:lib'>
                <xs:complexContent><xs:extension base='l:Base'/></xs:complexContent></xs:complexType>";
    let built = Built::of(project(
        "[dependencies.lib]\npath = 'lib'\n",
        body,
        &[("lib/lib.xsd", &theirs)],
    ));
    built
        .page("doc/reference/lib/type/Used.html")
        .shows("Used third-party");
    assert!(!built.path("doc/reference/lib/element").exists());
}

#[test]
fn addresses_outlive_a_version_and_tell_namesakes_apart() {
    let pages = |version: &str, extra: &str| {
        let scratch = project("", "", &[]);
        scratch.write(
            "main.xsd",
            schema(
                &format!("urn:t:{version}"),
                &format!("<xs:element name='code'/>{extra}"),
            ),
        );
        scratch.run(&["doc"]).exits(0);
        files_in(&scratch.path("dist/doc/reference/t/element"))
            .into_keys()
            .collect::<Vec<_>>()
    };
    assert_eq!(pages("1.0", ""), ["code.html", "siblings.js"]);
    assert_eq!(
        pages("2.0", "<xs:element name='Code'/><xs:element name='aux'/>"),
        ["Code~1.html", "aux_.html", "code.html", "siblings.js"]
    );
}

#[test]
fn entries_that_clash_each_get_a_page() {
    let scratch = project(
        "",
        "<xs:element name='a' type='xs:int'/>",
        &[(
            "other.xsd",
            &schema("urn:t", "<xs:element name='a' type='xs:date'/>"),
        )],
    );
    scratch.edit(
        "xsdpack.toml",
        "\"main.xsd\"",
        "\"main.xsd\", \"other.xsd\"",
    );
    let built = Built::of(scratch);
    built
        .component("element/a")
        .shows("xs:int")
        .shows("Not the same as a in other.xsd");
    built.component("element/a~other").shows("xs:date");
}

#[test]
fn a_page_does_not_grow_with_what_it_inherits() {
    let size = |children: usize| {
        let parts: String = (0..children)
            .map(|n| format!("<xs:element name='c{n}' minOccurs='0'/>"))
            .collect();
        let attributes: String = (0..children)
            .map(|n| format!("<xs:attribute name='a{n}'/>"))
            .collect();
        let scratch = project(
            "",
            &format!(
                "<xs:complexType name='Wide'><xs:sequence>{parts}</xs:sequence>{attributes}</xs:complexType><xs:element name='e'>
                 <xs:complexType><xs:complexContent><xs:extension base='Wide'/></xs:complexContent></xs:complexType></xs:element>"
            ),
            &[],
        );
        scratch.run(&["doc"]).exits(0);
        scratch.read("dist/doc/reference/t/element/e.html").len()
    };
    assert!(size(700) < size(50));
}

#[test]
fn a_type_that_holds_its_own_extension_ends() {
    let built = Built::schema(
        "<xs:complexType name='T'><xs:sequence><xs:element name='inner' minOccurs='0'><xs:complexType><xs:complexContent>
         <xs:extension base='T'/></xs:complexContent></xs:complexType></xs:element></xs:sequence></xs:complexType>",
    );
    assert_eq!(
        built.component("type/T").0.matches("id=\"/inner").count(),
        1
    );
}

#[test]
fn a_sample_is_shown_or_the_reason_why_there_is_none() {
    let built = Built::schema(
        "<xs:element name='size'><xs:complexType><xs:attribute name='n' type='xs:int' fixed='7'/></xs:complexType></xs:element>
         <xs:element name='loop'><xs:complexType><xs:sequence><xs:element ref='loop'/></xs:sequence></xs:complexType></xs:element>
         <xs:element name='vast'><xs:complexType><xs:sequence>
           <xs:element ref='size' minOccurs='200000' maxOccurs='200000'/></xs:sequence></xs:complexType></xs:element>",
    );
    built
        .component("element/size")
        .shows(r#"A valid sample <size xmlns="urn:t" n="7"/>"#);
    built
        .component("element/loop")
        .shows("cannot make a sample of loop")
        .lacks("A valid sample");
    built.component("element/vast").shows("too long to show");
}

#[test]
fn a_rule_is_on_its_element_and_its_type_and_on_no_other_element() {
    let rules = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><ns prefix='t' uri='urn:t'/><pattern>
        <rule context='t:buyer'><assert id='named' test='true()'>A buyer has a name.</assert></rule></pattern></schema>";
    let body = "<xs:element name='buyer' type='Party'/><xs:element name='seller' type='Party'/><xs:complexType name='Party'/>";
    let settings = "[rules]\nschematron = ['a.sch']\n";
    let built = Built::of(super::project(settings, body, &[("a.sch", rules)]));

    for page in ["element/buyer", "type/Party"] {
        built
            .component(page)
            .section("rules")
            .shows("A buyer has a name.");
    }
    built
        .component("element/seller")
        .lacks("A buyer has a name.");
    built
        .page("doc/reference/rules.html")
        .shows("For each t:buyer About buyer named");
}

#[test]
fn the_root_of_an_example_has_a_page_and_every_substitute_is_listed() {
    let theirs = "<xs:element name='bulletin'/><xs:element name='point'/><xs:element name='spot' substitutionGroup='point'/>";
    let ours = "<xs:import namespace='urn:x' schemaLocation='x/x.xsd'/>
        <xs:element name='peak' xmlns:x='urn:x' substitutionGroup='x:point'/>";
    let settings = "[examples]\nvalid = ['a.xml']\n[dependencies.x]\npath = 'x'\n";
    let theirs = crate::support::schema("urn:x", theirs);
    let files = [
        ("x/x.xsd", &*theirs),
        ("a.xml", "<bulletin xmlns='urn:x'/>"),
    ];
    let built = Built::of(super::project(settings, ours, &files));

    built
        .page("doc/reference/x/element/bulletin.html")
        .shows("Examples a.xml");
    let point = built.page("doc/reference/x/element/point.html");
    point.section("substitutes").shows("spot, t:peak");
}
