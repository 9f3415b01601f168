use super::*;
use crate::XsdVersion::{self, V1_0, V1_1};
use crate::model::Space;
use crate::testing::{model, schema, try_model};
use xsdpack_datatypes::NoContext;
use xsdpack_xml::Name;

fn restriction(name: &str, base: &str, facets: &str) -> String {
    format!(
        "<xs:simpleType name='{name}'><xs:restriction base='{base}'>{facets}</xs:restriction></xs:simpleType>"
    )
}

/// The rule of each error in `body`, and the text that it points at.
fn mistakes(body: &str, version: XsdVersion) -> Vec<String> {
    let (model, report) = try_model(&[("main.xsd", &schema(body))], version);
    let found = match model {
        Some(model) => errors(&model, &Datatypes::new(&model)),
        None => report.errors().cloned().collect(),
    };
    let describe = |error: &Diagnostic| {
        let place = error.place().unwrap();
        let rule = error.notes.last().unwrap().split('`').nth(1).unwrap();
        format!(
            "{rule} at {}",
            &place.file.text[place.span.start()..place.span.end()]
        )
    };
    found.iter().map(describe).collect()
}

fn datatype(model: &Model, name: &str) -> SimpleType {
    let found = model.lookup_in(model.set.entries[0], Space::Type, &Name::new("", name));
    let id = found.unwrap().type_id().unwrap();
    Datatypes::new(model).get(model, id).unwrap().clone()
}

#[test]
fn each_mistake_is_reported_once_at_its_own_place() {
    let body = restriction(
        "A",
        "xs:byte",
        "<xs:maxInclusive value='300'/><xs:pattern value='é\\/'/>",
    ) + &restriction(
        "B",
        "A",
        "<xs:enumeration value='1'/><xs:enumeration value='1_0'/>",
    ) + &restriction("C", "xs:anySimpleType", "<xs:length value='1'/>")
        + &restriction("D", "C", "<xs:length value='1'/>")
        + "<xs:simpleType name='E'><xs:list itemType='xs:IDREFS'/></xs:simpleType>";
    assert_eq!(
        mistakes(&body, V1_0),
        [
            "maxInclusive-valid-restriction at 300",
            "src-pattern-value at \\",
            "enumeration-valid-restriction at 1_0",
            "cos-st-restricts.1.1 at xs:anySimpleType",
            "cos-st-restricts.2.1 at xs:IDREFS",
        ]
    );
}

#[test]
fn only_xsd_1_0_has_lists_and_unions_of_any_simple_type() {
    let body = "<xs:simpleType name='L'><xs:list itemType='xs:anySimpleType'/></xs:simpleType>
        <xs:simpleType name='U'><xs:union memberTypes='xs:int xs:anySimpleType'/></xs:simpleType>";
    assert_eq!(mistakes(body, V1_0).len(), 0);
    assert_eq!(mistakes(body, V1_1).len(), 2);
}

#[test]
fn a_facet_may_hold_any_literal_of_its_type() {
    let body = restriction("B", "xs:base64Binary", "<xs:enumeration value='YW Jj'/>")
        + &restriction("D", "xs:duration", "<xs:minInclusive value='PT.5S'/>")
        + &restriction(
            "Q",
            "xs:QName",
            "<xs:enumeration xmlns:p='urn:p' value='p:a'/>",
        );
    let model = model(&body, V1_0);

    assert!(datatype(&model, "B").accepts("YWJj", &NoContext));
    assert!(!datatype(&model, "D").accepts("PT0.4S", &NoContext));
    assert!(!datatype(&model, "Q").accepts("a", &NoContext));
}

#[test]
fn simple_content_has_the_facets_of_every_step() {
    let body = restriction("Word", "xs:token", "<xs:pattern value='[a-z]+'/>")
        + "<xs:complexType name='Base'><xs:simpleContent><xs:extension base='Word'/></xs:simpleContent></xs:complexType>
        <xs:complexType name='Short'><xs:simpleContent><xs:restriction base='Base'>
        <xs:maxLength value='2'/></xs:restriction></xs:simpleContent></xs:complexType>";
    let model = model(&body, V1_0);
    let short = datatype(&model, "Short");

    assert!(short.accepts(" ab ", &NoContext));
    for (text, value) in [("abc", "2"), ("A", "[a-z]+")] {
        let broken = short.check(text, &NoContext).unwrap_err().facet().unwrap();
        assert_eq!(facet(&model, broken).unwrap().value, value);
    }
}
