//! Reading and validating documents, and how their errors are told.

mod deliveries;
mod generate;
mod judged;
mod mutate;
mod mutated;

use crate::support::*;

/// Validates `document` against a schema in no namespace.
fn validate(components: &str, document: impl AsRef<[u8]>) -> Ran {
    let scratch = Scratch::new(&[("s.xsd", &schema("", components))]);
    scratch.write("a.xml", document);
    scratch.run(&["validate", "--schema", "s.xsd", "a.xml"])
}

fn errors(ran: &Ran) -> usize {
    let lines = ran.stderr.lines();
    lines.filter(|line| line.starts_with("error[")).count()
}

const ORDER: &str = "
<xs:complexType name='Party' abstract='true'/>
<xs:complexType name='Firm'><xs:complexContent><xs:extension base='Party'><xs:sequence>
  <xs:element name='name'/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>
<xs:element name='note' type='xs:int'/>
<xs:element name='order'><xs:complexType><xs:sequence>
  <xs:element name='date' type='xs:date' fixed='2024-01-01'/>
  <xs:element name='party' type='Party'/>
  <xs:element name='item' maxOccurs='9'><xs:complexType>
    <xs:sequence><xs:element name='count' type='xs:int'/></xs:sequence>
    <xs:attribute name='code' use='required'/><xs:attribute name='id' type='xs:ID'/>
  </xs:complexType></xs:element>
  <xs:element ref='note'/></xs:sequence>
  <xs:attribute name='first'/><xs:attribute name='last' type='xs:IDREF'/></xs:complexType>
  <xs:key name='k'><xs:selector xpath='item'/><xs:field xpath='@code'/></xs:key>
  <xs:keyref name='f' refer='k'><xs:selector xpath='.'/><xs:field xpath='@first'/></xs:keyref>
</xs:element>";

const VALID_ORDER: &str =
    "<order xmlns:i='http://www.w3.org/2001/XMLSchema-instance' first='a' last='z'>
<date>2024-01-01</date>
<party i:type='Firm'><name/></party>
<item code='a'><count>1</count></item>
<item code='b' id='z'><count>2</count></item>
<note>3</note></order>";

#[test]
fn one_mistake_gives_one_error() {
    validate(ORDER, VALID_ORDER).exits(0);

    for (right, wrong, message) in [
        ("<date>2024-01-01</date>", "", "`party` is not allowed here"),
        ("date>", "data>", "did you mean `date`?"),
        ("2024-01-01", "2024-1-1", "2024-1-1"),
        (
            "<count>1</count>",
            "<count><n>1</n></count>",
            "`n` is not allowed",
        ),
        ("i:type='Firm'", "i:type='Frim'", "Frim"),
        (" i:type='Firm'", "", "abstract"),
        ("code='a'", "cdoe='a'", "did you mean `code`?"),
        (" code='a'", "", "`code` is missing"),
        ("code='b'", "code='a'", "used twice"),
        ("first='a'", "first='c'", "matches no value"),
        ("last='z'", "last='y'", "a.xml:1:"),
    ] {
        let ran = validate(ORDER, VALID_ORDER.replace(right, wrong));
        let ran = ran.exits(1).says(message);
        assert_eq!(errors(&ran), 1, "{wrong}: {}", ran.stderr);
    }
}

#[test]
fn separate_mistakes_each_give_an_error() {
    let document = VALID_ORDER
        .replace("<date>2024-01-01</date>", "")
        .replace("<note>3", "<note>three");
    assert_eq!(errors(&validate(ORDER, document).says("three")), 2);

    let document = VALID_ORDER
        .replace("<count>1", "<count>one")
        .replace("first='a'", "first='c'")
        .replace("last='z'", "last='y'");
    assert_eq!(errors(&validate(ORDER, document)), 3);
}

#[test]
fn a_failure_says_that_other_files_are_not_included() {
    let include = "<xi:include xmlns:xi='http://www.w3.org/2001/XInclude' href='date.xml'/>";
    let document = VALID_ORDER.replace("<date>2024-01-01</date>", include);
    let ran = validate(ORDER, document).exits(1);
    assert_eq!(errors(&ran.says("XInclude is not expanded")), 1);

    let open = "<xs:element name='r'><xs:complexType><xs:sequence>
        <xs:any namespace='##other' processContents='lax'/><xs:element name='a'/>
        </xs:sequence></xs:complexType></xs:element>";
    validate(open, format!("<r>{include}</r>"))
        .says("ends too soon")
        .says("XInclude is not expanded");

    let document = VALID_ORDER.replace(" code='a'", "");
    validate(
        ORDER,
        format!("<!DOCTYPE order SYSTEM 'order.dtd'>{document}"),
    )
    .says("the external DTD is never read");
}

#[test]
fn many_errors_are_counted_and_a_rare_one_is_still_shown() {
    let numbers = "<xs:element name='r'><xs:complexType><xs:sequence>
        <xs:element name='n' type='xs:int' maxOccurs='unbounded'/>
        </xs:sequence></xs:complexType></xs:element>";
    let manifest = format!("{MANIFEST}[examples]\nvalid = ['*.xml']\n");
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("main.xsd", &schema("", numbers)),
    ]);
    for number in 0..40 {
        project.write(&format!("a{number}.xml"), "<r><n>often</n></r>");
    }
    project.write("z.xml", "<r><n>seldom</n></r>");

    let short = project.run(&["check", "--format", "json"]).exits(1);
    assert_eq!(short.json()["errors"], 41);
    let short = short
        .says("seldom")
        .says("31 more errors of this kind not shown, in 31 files")
        .says("31 of them say");
    assert_eq!(errors(&short), 10);
    assert_eq!(errors(&project.run(&["check", "--verbose"])), 41);
}

#[test]
fn a_legacy_encoding_gives_the_value_that_its_standard_defines() {
    let wave = "<xs:element name='r' type='xs:string' fixed='&#x301C;'/>";
    let document = |encoding: &str| {
        let declaration = format!("<?xml version='1.0' encoding='{encoding}'?>");
        [declaration.as_bytes(), b"<r>\x81\x60</r>"].concat()
    };

    validate(wave, document("Shift_JIS")).exits(0);
    validate(wave, document("Windows-31J"))
        .exits(1)
        .says("fixed value");
}

/// An order with 2 MB of comment lines before its `date`, which is on line 40,002.
fn large_order(date: &str) -> String {
    let comments = format!("<!--{:43}-->\n", "").repeat(40_000);
    format!("<order>\n{comments}<date>{date}</date></order>")
}

#[test]
fn a_large_document_is_validated_from_a_file_or_a_pipe() {
    let components = "<xs:element name='order'><xs:complexType><xs:sequence>
        <xs:element name='date' type='xs:date'/></xs:sequence></xs:complexType></xs:element>";
    validate(components, large_order("2024-02-29")).exits(0);
    validate(components, large_order("2023-02-29"))
        .exits(1)
        .says("a.xml:40002:1")
        .says("40002 | <date>2023-02-29</date></order>");

    let scratch = Scratch::new(&[("s.xsd", &schema("", components))]);
    scratch.write("a.xml", large_order("2023-02-29"));
    let input = std::fs::File::open(scratch.path("a.xml")).unwrap();
    let mut command = scratch.command(XSDPACK);
    Ran::of(
        command
            .args(["validate", "--schema", "s.xsd", "-"])
            .stdin(input),
    )
    .exits(1)
    .says("40002 | <date>2023-02-29</date></order>");
}

#[test]
fn rules_run_on_a_large_document_too() {
    let rules =
        "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><pattern><rule context='date'>
        <assert test=\"starts-with(., '2024')\">wrong year</assert></rule></pattern></schema>";
    let scratch = Scratch::new(&[("r.sch", rules), ("a.xml", &large_order("2023-01-01"))]);
    scratch
        .run(&["validate", "--only-rules", "--rules", "r.sch", "a.xml"])
        .exits(1)
        .says("wrong year")
        .says("a.xml:40002:1");
}

const ROWS: &str = "<xs:element name='log'><xs:complexType><xs:sequence>
  <xs:element name='row' maxOccurs='unbounded'/></xs:sequence></xs:complexType></xs:element>";

#[test]
fn stray_text_is_shown_on_its_own_line() {
    // The larger number of rows makes a document that is streamed.
    for (rows, line_end) in [(1, "\n"), (1, "\r\n"), (200_000, "\r\n")] {
        let start = format!("<log>{}", "<row/>".repeat(rows));
        for rest in ["\n\n  stray\n</log>", "</log>\n\n  stray\n"] {
            validate(ROWS, start.clone() + &rest.replace('\n', line_end))
                .exits(1)
                .says("a.xml:3:3");
        }
    }
}

#[test]
fn a_document_that_declares_another_encoding_is_warned_of() {
    for rows in [1, 200_000] {
        let log = format!("<log>{}</log>", "<row/>".repeat(rows));
        validate(
            ROWS,
            format!("<?xml version='1.0' encoding='UTF-16'?>{log}"),
        )
        .exits(0)
        .says("says it is UTF-16, but it is saved as UTF-8");
    }
}

#[test]
fn a_document_that_is_only_declined_is_not_called_invalid() {
    let deep = "<a>".repeat(1_001) + &"</a>".repeat(1_001);
    let external = "<!DOCTYPE a [<!ENTITY e SYSTEM 'e.txt'>]><a>&e;</a>";

    for document in [&deep, external] {
        validate("<xs:element name='a'/>", document)
            .exits(1)
            .prints("a.xml: not checked");
    }
    validate("<xs:element name='a'/>", "<a>")
        .exits(1)
        .prints("a.xml: invalid");
}

#[test]
fn a_validation_that_stops_at_the_most_errors_says_so() {
    let list = "<xs:element name='r'><xs:complexType><xs:sequence>
      <xs:element name='n' type='xs:int' maxOccurs='unbounded'/></xs:sequence></xs:complexType></xs:element>";
    let with_errors = |count| validate(list, format!("<r>{}</r>", "<n>x</n>".repeat(count)));

    with_errors(150)
        .prints("a.xml: invalid")
        .says("`a.xml` stopped after 100 errors");
    assert!(!with_errors(99).stderr.contains("stopped after"));
}
