use crate::testing::{load_schema, schema};
use crate::validate::run::{express, run_in_full};
use crate::validate::{Options, engine};
use crate::xml::{TextFile, XSI};

const ORDERS: &str = "
<xs:element name='note' type='xs:string' abstract='true'/>
<xs:element name='remark' type='xs:token' substitutionGroup='note'/>
<xs:complexType name='Sum'><xs:simpleContent><xs:extension base='xs:decimal'>
  <xs:attribute name='unit' fixed='EUR'/></xs:extension></xs:simpleContent></xs:complexType>
<xs:complexType name='Gross'><xs:simpleContent><xs:extension base='Sum'>
  <xs:attribute name='tax' use='required'/></xs:extension></xs:simpleContent></xs:complexType>
<xs:element name='size' type='xs:int'/>
<xs:attribute name='weight' type='xs:int'/>
<xs:element name='r'><xs:complexType><xs:sequence>
  <xs:element name='item' maxOccurs='unbounded'><xs:complexType><xs:all>
    <xs:element name='sum' type='Sum' nillable='true'/>
    <xs:element name='count' type='xs:int' default='1' minOccurs='0'/></xs:all>
    <xs:attribute name='code' type='xs:int' use='required'/>
    <xs:attribute name='kind' type='xs:token' default='plain'/>
    <xs:attribute name='id' type='xs:ID'/><xs:attribute name='with' type='xs:IDREFS'/>
  </xs:complexType></xs:element>
  <xs:element name='mark' minOccurs='2' maxOccurs='300'><xs:complexType>
    <xs:anyAttribute processContents='lax'/></xs:complexType></xs:element>
  <xs:element ref='note' minOccurs='0'/>
  <xs:element name='checked' minOccurs='0' nillable='true'><xs:complexType><xs:sequence>
    <xs:any processContents='lax'/></xs:sequence></xs:complexType></xs:element>
  <xs:element name='skipped' minOccurs='0'><xs:complexType><xs:sequence>
    <xs:any processContents='skip'/></xs:sequence></xs:complexType></xs:element>
  <xs:any namespace='urn:other' processContents='lax' minOccurs='0'/></xs:sequence></xs:complexType>
  <xs:key name='k'><xs:selector xpath='item'/><xs:field xpath='@code'/><xs:field xpath='@kind'/></xs:key>
</xs:element>";

const ORDER: &str = "<r xmlns:i='XSI' i:noNamespaceSchemaLocation='a.xsd'>
<item code='1' with='b'><sum unit='EUR'>1.5</sum><count/></item>
<item code='2' id='b'><count>2</count><sum>3</sum></item>
<mark/><mark/><remark>fine</remark></r>";

/// For each change to the order, whether the express pass recognises it, and whether it is valid.
fn verdicts(changes: &[(&str, &str)]) -> Vec<(bool, bool)> {
    let loaded = load_schema(&schema(ORDERS));
    let judge = |&(old, new): &(&str, &str)| {
        assert!(ORDER.contains(old), "{old}");
        let file = TextFile::from_text("a.xml", ORDER.replacen(old, new, 1).replace("XSI", XSI));
        let both = |engine: engine::Engine| {
            let recognised = express::recognise(engine, (&file).into(), Options::default());
            let in_full = run_in_full(engine, (&file).into(), Options::default());
            (
                recognised.is_some(),
                in_full.is_ok_and(|(outcome, _)| outcome.errors.is_empty()),
            )
        };
        engine::with(
            &loaded.validator.shared,
            &loaded.model.set.entries,
            "",
            both,
        )
        .unwrap()
    };
    changes.iter().map(judge).collect()
}

#[test]
fn a_plain_valid_document_is_recognised() {
    let changes = [
        ("", ""),
        ("<sum>", "<sum i:type='Gross' tax='1'>"),
        ("<mark/>", "<mark colour='red'/>"),
        ("code='2'", "code='1' kind='gift'"),
        ("<mark/>", "<mark/><mark/><mark/>"),
        (">3<", "> 3<!-- c -->.0 <"),
        ("<sum>3</sum>", "<sum i:nil='true'/>"),
        ("<sum>", "<sum i:nil='0'>"),
        ("</r>", "<checked i:nil='1'/></r>"),
        ("</r>", "<checked><size>1</size></checked></r>"),
    ];
    assert_eq!(verdicts(&changes), [(true, true); 10]);
}

#[test]
fn no_invalid_document_is_recognised() {
    let changes = [
        (" code='2'", ""),
        ("<sum>", "<sum i:type='Gross'>"),
        ("<count>", "<count i:type='Sum'>"),
        ("<mark/>", "<mark weight='much'/>"),
        ("code='2'", "code='01'"),
        ("code='2'", "code='1' kind=' plain'"),
        ("code='2'", "code='2_0'"),
        ("code='2'", "code='2' size='3'"),
        ("with='b'", "with='b c'"),
        ("with='b'", "id='b'"),
        ("'EUR'", "'USD'"),
        ("<count/>", "<count> </count>"),
        ("<count/>", "<count/><count/>"),
        ("<sum>3</sum>", ""),
        ("<sum>3</sum>", "<sum/>"),
        ("<sum>3</sum>", "<sum>3<count/></sum>"),
        ("<mark/>", ""),
        ("<mark/>", "<mark> </mark>"),
        ("<mark/>", "\u{a0}<mark/>"),
        ("<item code='2'", "<item xmlns='urn:other' code='2'"),
        ("<remark>fine</remark>", "<note>fine</note>"),
        ("</r>", ""),
        ("<sum>", "<sum i:nil='true'>"),
        ("<sum>", "<sum i:nil='no'>"),
        ("<sum>3</sum>", "<sum i:nil='true'> </sum>"),
        ("<sum>3</sum>", "<sum i:nil='true' unit='USD'/>"),
        ("<count>", "<count i:nil='false'>"),
        ("</r>", "<checked i:nil='1'><size>1</size></checked></r>"),
        ("</r>", "<checked><size>big</size></checked></r>"),
        ("</r>", "<checked><note/></checked></r>"),
    ];
    for (change, verdict) in changes.iter().zip(verdicts(&changes)) {
        assert_eq!(verdict, (false, false), "{change:?}");
    }
}

#[test]
fn what_is_not_plain_is_left_to_the_full_run() {
    let changes = [
        ("</r>", "<skipped><size>1</size></skipped></r>"),
        ("</r>", "<x xmlns='urn:other'/></r>"),
    ];
    assert_eq!(verdicts(&changes), [(false, true); 2]);
}
