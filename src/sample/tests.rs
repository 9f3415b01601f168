use super::*;
use crate::testing::{load_schema, schema};

fn sample_of(body: &str, name: &str, extent: Extent) -> Result<String, String> {
    let loaded = load_schema(&schema(body));
    let element = find_element(&loaded.model, name).unwrap();
    Sampler::new(&loaded)
        .instance(element, extent)
        .map_err(|error| error.message.clone())
}

/// The minimal sample of `r`, on one line.
#[track_caller]
fn minimal(body: &str) -> String {
    sample_of(body, "r", Extent::Full).unwrap();
    sample_of(body, "r", Extent::Minimal)
        .unwrap()
        .lines()
        .map(str::trim)
        .collect()
}

fn root(content: &str, constraints: &str) -> String {
    format!(
        "<xs:element name='r'><xs:complexType>{content}</xs:complexType>{constraints}</xs:element>"
    )
}

#[test]
fn values_honour_their_facets() {
    for (base, facets, value) in [
        ("string", r"<xs:pattern value='[A-Z]{3}-\d{2}'/>", "ABC-56"),
        ("string", "<xs:length value='6'/>", "abcdef"),
        ("int", "<xs:minExclusive value='500'/>", "501"),
        (
            "int",
            "<xs:minInclusive value='500'/><xs:pattern value='7.*3'/>",
            "713",
        ),
        (
            "double",
            "<xs:minExclusive value='2'/><xs:maxExclusive value='2.0005'/>",
            "2.00025",
        ),
        (
            "date",
            "<xs:minExclusive value='2030-12-31'/><xs:maxInclusive value='2040-01-01'/>",
            "2031-12-31",
        ),
        ("base64Binary", "<xs:length value='5'/>", "YWJjYWI="),
        ("NMTOKENS", "<xs:length value='2'/>", "two words"),
        ("language", "", "en"),
    ] {
        let simple = format!(
            "<xs:simpleType><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType>"
        );
        assert_eq!(
            minimal(&format!("<xs:element name='r'>{simple}</xs:element>")),
            format!("<r>{value}</r>")
        );
    }
}

#[test]
fn a_qualified_name_has_its_prefix_declared() {
    let body = "<xs:element name='r' type='xs:QName' fixed='p:a' xmlns:p='urn:p'/>";
    assert_eq!(minimal(body), r#"<r xmlns:ns1="urn:p">ns1:a</r>"#);
}

#[test]
fn recursion_takes_the_way_out() {
    let body = root(
        "<xs:choice><xs:element ref='r'/><xs:element name='end' type='xs:boolean'/></xs:choice>",
        "",
    );
    assert_eq!(minimal(&body), "<r><end>true</end></r>");
}

#[test]
fn nil_ends_a_recursion_that_nothing_else_can() {
    let body = "<xs:element name='r' type='T' nillable='true'/><xs:complexType name='T'><xs:sequence>
        <xs:element name='flag' type='xs:boolean' nillable='true'/><xs:element name='next' type='T' nillable='true'/>
        </xs:sequence></xs:complexType>";
    assert!(
        minimal(body).ends_with(r#"><flag>true</flag><next xsi:nil="true"/></r>"#),
        "{}",
        minimal(body)
    );
}

#[test]
fn abstract_elements_and_types_get_stand_ins() {
    let body = root("<xs:sequence><xs:element ref='head'/></xs:sequence>", "")
        + "<xs:element name='head' abstract='true' type='A'/><xs:element name='member' substitutionGroup='head'/>
           <xs:complexType name='A' abstract='true'/>
           <xs:complexType name='B'><xs:complexContent><xs:extension base='A'/></xs:complexContent></xs:complexType>";
    assert!(minimal(&body).ends_with(r#"<member xsi:type="B"/></r>"#));
}

#[test]
fn ids_differ_and_references_find_a_target() {
    let item = |name, occurs, attribute| {
        format!(
            "<xs:element name='{name}' {occurs}><xs:complexType><xs:attribute {attribute} use='required'/></xs:complexType></xs:element>"
        )
    };
    let (two, reference) = (
        "minOccurs='2' maxOccurs='2'",
        item("use", "", "name='to' type='xs:IDREF'"),
    );
    let body = |occurs| {
        root(
            &format!(
                "<xs:sequence>{}{reference}</xs:sequence>",
                item("a", occurs, "name='id' type='xs:ID'")
            ),
            "",
        )
    };
    assert_eq!(
        minimal(&body(two)),
        r#"<r><a id="id-1"/><a id="id-2"/><use to="id-1"/></r>"#
    );
    assert_eq!(
        minimal(&body("minOccurs='0'")),
        r#"<r><a id="id-1"/><use to="id-1"/></r>"#
    );
}

#[test]
fn keys_are_complete_distinct_and_referred_to() {
    let body = |occurs| {
        let content = format!(
            "<xs:sequence><xs:element name='a' {occurs}><xs:complexType><xs:sequence>
               <xs:element name='n' type='xs:int' minOccurs='0'/></xs:sequence></xs:complexType></xs:element>
             <xs:element name='use' type='xs:int' fixed='7'/></xs:sequence>"
        );
        let constraints = "<xs:key name='k'><xs:selector xpath='a'/><xs:field xpath='n'/></xs:key>
            <xs:keyref name='f' refer='k'><xs:selector xpath='use'/><xs:field xpath='.'/></xs:keyref>";
        root(&content, constraints)
    };
    assert_eq!(
        minimal(&body("minOccurs='0'")),
        "<r><a><n>7</n></a><use>7</use></r>"
    );
    assert_eq!(
        minimal(&body("minOccurs='3' maxOccurs='9'"))
            .matches("<n>")
            .count(),
        3
    );
}

#[test]
fn assertions_and_alternatives_are_met() {
    let content = "<xs:attribute name='low' type='xs:int'/><xs:attribute name='high' type='xs:int'/><xs:assert test='@low lt @high'/>";
    assert!(minimal(&root(content, "")).contains("high="));
    let body = "<xs:element name='r' type='A'><xs:alternative test=\"@kind = 'b'\" type='B'/></xs:element>
        <xs:complexType name='A' abstract='true'><xs:attribute name='kind'/></xs:complexType>
        <xs:complexType name='B'><xs:complexContent><xs:extension base='A'/></xs:complexContent></xs:complexType>";
    assert_eq!(minimal(body), r#"<r kind="b"/>"#);
}

#[test]
fn a_full_sample_has_what_is_optional_and_each_branch_of_a_repeated_choice() {
    let content =
        "<xs:choice minOccurs='0' maxOccurs='1000000'><xs:element name='email' type='xs:string'/><xs:element ref='r'/>
        </xs:choice><xs:attribute name='on' type='xs:date'/>";
    let full = sample_of(&root(content, ""), "r", Extent::Full).unwrap();
    assert_eq!(
        full,
        "<r on=\"2024-05-17\">\n  <email>name@example.org</email>\n  <r/>\n</r>\n"
    );
}

#[test]
fn local_elements_and_types_have_samples_too() {
    let body = "<xs:complexType name='T'><xs:sequence><xs:element name='a' type='xs:int'/></xs:sequence></xs:complexType>";
    assert_eq!(sample_of(body, "a", Extent::Minimal).unwrap(), "<a>1</a>\n");
    let loaded = load_schema(&schema(body));
    let type_id = loaded.model.globals()[0].type_id().unwrap();
    assert_eq!(
        Sampler::new(&loaded)
            .instance_of_type(type_id, Extent::Minimal)
            .unwrap(),
        "<T>\n  <a>1</a>\n</T>\n"
    );
}

#[test]
fn what_has_no_sample_says_why() {
    let sequence = |particle| root(&format!("<xs:sequence>{particle}</xs:sequence>"), "");
    for (body, why) in [
        (
            sequence("<xs:element ref='r'/>"),
            "`r` needs a `r`, which has no finite instance",
        ),
        (
            sequence("<xs:element ref='h'/>") + "<xs:element name='h' abstract='true'/>",
            "`h` is abstract",
        ),
        (sequence("<xs:any namespace=''/>"), "allows no element"),
        (
            sequence("<xs:element name='a' minOccurs='1000000' maxOccurs='1000000'/>"),
            "too large",
        ),
        (
            root(
                "<xs:attribute name='to' type='xs:IDREF' use='required'/>",
                "",
            ),
            "is invalid",
        ),
    ] {
        let message = sample_of(&body, "r", Extent::Minimal).unwrap_err();
        assert!(message.contains(why), "{message}");
    }
}

/// The illustration of `r`, on one line, in a project with `example`.
#[track_caller]
fn illustrated(body: &str, example: &str) -> String {
    // Examples are read when the sampler is made, so the folder must still be there.
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.xsd"), schema(body)).unwrap();
    std::fs::write(folder.path().join("a.xml"), example).unwrap();
    let manifest = "package = { name = 't', version = '1' }\nschemas.entries = ['main.xsd']\nexamples.valid = ['a.xml']";
    std::fs::write(folder.path().join("xsdpack.toml"), manifest).unwrap();

    let target = crate::project::Target::Path(folder.path().into());
    let loaded = crate::load::load(&target, None, &mut Default::default()).unwrap();
    let element = find_element(&loaded.model, "r").unwrap();
    let sampler = Sampler::with_examples(&loaded);
    let text = sampler.illustration(element.into(), 0, &|_| true).unwrap();
    text.lines().map(str::trim).collect()
}

#[test]
fn an_illustration_is_never_empty() {
    let flag = |name| format!("<xs:element name='{name}' type='xs:boolean'/>");
    let (a, b) = (flag("a"), flag("b"));
    for (content, wanted) in [
        (format!("<xs:choice minOccurs='0'>{a}{b}</xs:choice>"), "<r><a>true</a></r>"),
        (format!("<xs:choice minOccurs='0' maxOccurs='9'>{a}{b}</xs:choice>"), "<r><a>true</a><b>true</b></r>"),
        (format!("<xs:sequence minOccurs='0'><xs:choice minOccurs='2' maxOccurs='2'>{a}</xs:choice></xs:sequence>"), "<r><a>true</a><a>true</a></r>"),
        ("<xs:attribute name='on' type='xs:boolean'/>".into(), r#"<r on="true"/>"#),
        ("<xs:sequence><xs:any minOccurs='0' namespace='##local' processContents='skip'/></xs:sequence>".into(), "<r><extension>extension</extension></r>"),
    ] {
        assert_eq!(illustrated(&root(&content, ""), "<r/>"), wanted);
    }
}

#[test]
fn the_examples_choose_the_parts_and_the_values() {
    let optional = |name| format!("<xs:element name='{name}' type='xs:string' minOccurs='0'/>");
    let children = ["a", "b", "c", "city", "link"].map(optional).concat();
    let content =
        format!("<xs:sequence>{children}</xs:sequence><xs:attribute name='n' type='xs:int'/>");
    let example = "<r n='many'><city> Delft </city><link>https://me:secret@example.org/</link></r>";
    assert_eq!(
        illustrated(&root(&content, ""), example),
        r#"<r n="1"><a>a</a><city>Delft</city><link>https://example.org/</link></r>"#
    );
}
