//! One change at a time, with the verdict that the specification gives it.

use super::pairs::{comparison, root, sequence};
use crate::compat::{Format, Kind, Verdict};
use Verdict::{Breaking, Compatible, Undetermined};

#[track_caller]
fn all_are(verdict: Verdict, cases: impl IntoIterator<Item = String>) {
    let found = cases
        .into_iter()
        .map(|both| (comparison(&both), both))
        .filter(|(found, _)| found.verdict != verdict);
    let wrong: Vec<_> = found
        .map(|(found, both)| format!("{both}\n{}", found.render(Format::Text)))
        .collect();
    assert!(
        wrong.is_empty(),
        "not {}:\n{}",
        verdict.name(),
        wrong.join("\n")
    );
}

fn value(base: &str, facets: &str) -> String {
    let restriction = format!("<xs:restriction base='xs:{base}'>{facets}</xs:restriction>");
    format!("<xs:element name='r'><xs:simpleType>{restriction}</xs:simpleType></xs:element>")
}

/// Any number of `i` with `attributes`, under `constraints`.
fn rows(attributes: &str, constraints: &str) -> String {
    let row = format!(
        "<xs:element name='i' maxOccurs='unbounded'><xs:complexType>{attributes}</xs:complexType></xs:element>"
    );
    format!(
        "<xs:element name='r'><xs:complexType><xs:sequence>{row}</xs:sequence></xs:complexType>{constraints}</xs:element>"
    )
}

const BY_K: &str = "<xs:selector xpath='i'/><xs:field xpath='@k'/>";
const DERIVED: &str = "<xs:complexType name='B'/>
    <xs:complexType name='D'><xs:complexContent><xs:extension base='B'/></xs:complexContent></xs:complexType>";

#[test]
fn narrowed_structures_break() {
    all_are(
        Breaking,
        [
            format!("<xs:element name='r' type='B' «|block='extension'»/>{DERIVED}"),
            "<xs:element name='r' type='xs:int' «default='1'|»/>".into(),
            "<xs:element name='r' «|abstract='true'»/>".into(),
            sequence("<xs:element ref='h'/>")
                + "<xs:element name='h' «|block='substitution'»/><xs:element name='m' substitutionGroup='h'/>",
            sequence("<xs:any processContents='«lax|strict»'/>"),
            sequence("<xs:any processContents='«skip|lax»'/>"),
            sequence(
                "<xs:sequence maxOccurs='«3|2»'><xs:element name='a' maxOccurs='3'/></xs:sequence>",
            ),
            root(
                "«<xs:openContent><xs:any namespace='urn:o' processContents='skip'/></xs:openContent>|»<xs:sequence/><xs:assert test='true()'/>",
            ),
            root(
                "<xs:openContent mode='«interleave|suffix»'><xs:any namespace='urn:o' processContents='skip'/></xs:openContent><xs:sequence><xs:element name='a'/></xs:sequence>",
            ),
            root("<xs:anyAttribute namespace='«##any|##local»' processContents='skip'/>"),
            root("<xs:attribute name='a' «|use='prohibited'»/>"),
        ],
    );
}

#[test]
fn narrowed_values_break() {
    all_are(
        Breaking,
        [
            value("decimal", "<xs:totalDigits value='«5|4»'/>"),
            value("decimal", "<xs:fractionDigits value='«2|1»'/>"),
            value(
                "decimal",
                "«<xs:minInclusive value='0'/>|<xs:minExclusive value='0'/>»",
            ),
            value(
                "dateTime",
                "<xs:maxInclusive value='«2030|2029»-01-01T00:00:00Z'/>",
            ),
            value(
                "string",
                "<xs:maxLength value='3'/><xs:whiteSpace value='«collapse|preserve»'/>",
            ),
            value("string", "<xs:pattern value='«\\d|[0-9]»+'/>"),
            value("string", "<xs:maxLength value='«4000|3999»'/>"),
            value(
                "date",
                "«|<xs:explicitTimezone value='required'/>»<xs:assertion test='true()'/>",
            ),
        ],
    );
}

#[test]
fn values_that_now_clash_or_dangle_break() {
    let unique = format!("<xs:unique name='u'>{BY_K}</xs:unique>");
    all_are(
        Breaking,
        [
            rows("<xs:attribute name='k' type='xs:«NCName|ID»'/>", ""),
            rows(
                "<xs:attribute name='k' type='xs:«ID|NCName»'/><xs:attribute name='to' type='xs:IDREF'/>",
                "",
            ),
            rows("<xs:attribute name='k' type='xs:«NCName|IDREF»'/>", ""),
            rows("<xs:attribute name='k' type='xs:«string|token»'/>", &unique),
            rows(
                "<xs:attribute name='k' type='xs:int' «|default='1'»/>",
                &unique,
            ),
            rows(
                "<xs:attribute name='k' type='xs:int'/>",
                &format!("«{unique}|<xs:key name='u'>{BY_K}</xs:key>»"),
            ),
            rows(
                "<xs:attribute name='k' type='xs:int'/><xs:attribute name='to' type='xs:int'/>",
                &format!(
                    "{unique}«|<xs:keyref name='f' refer='u'><xs:selector xpath='i'/><xs:field xpath='@to'/></xs:keyref>»"
                ),
            ),
        ],
    );
}

#[test]
fn wider_schemas_are_compatible() {
    all_are(
        Compatible,
        [
            value("string", "<xs:pattern value='«[0-9]|\\d»+'/>"),
            value("string", "<xs:maxLength value='«3999|4000»'/>"),
            value("«token|string»", ""),
            sequence("<xs:any processContents='«strict|lax»'/>"),
            sequence(
                "«<xs:element name='a'/><xs:element name='a'/>|<xs:element name='a' minOccurs='2' maxOccurs='2'/>»",
            ),
            root(
                "«|<xs:openContent><xs:any namespace='urn:o'/></xs:openContent>»<xs:sequence><xs:element name='a'/></xs:sequence>",
            ),
            root("<xs:attribute name='a' type='xs:int'/>«<xs:assert test='@a lt 3'/>|»"),
            rows("<xs:attribute name='k' type='xs:«ID|NCName»'/>", ""),
            rows(
                "<xs:attribute name='k' type='xs:int'/>",
                &format!(
                    "«<xs:key name='u'>{BY_K}</xs:key>|<xs:unique name='v'>{BY_K}</xs:unique>»"
                ),
            ),
            rows(
                "«|<xs:attribute name='k' type='xs:int'/>»",
                &format!("«|<xs:unique name='u'>{BY_K}</xs:unique>»"),
            ),
        ],
    );
}

#[test]
fn an_envelope_is_compared_though_no_schema_declares_its_payload() {
    all_are(
        Breaking,
        [
            sequence("<xs:element name='a' type='xs:«string|int»'/><xs:any namespace='##other'/>"),
            sequence("<xs:element name='a'/>«<xs:any namespace='##other' minOccurs='0'/>|»"),
        ],
    );
    all_are(
        Compatible,
        [sequence(
            "<xs:element name='a' type='xs:«int|string»'/><xs:any/>",
        )],
    );
}

#[test]
fn what_only_a_selected_type_or_a_wildcard_meets_breaks_too() {
    let limited = "<xs:simpleType name='B'><xs:restriction base='xs:int'/></xs:simpleType>
        <xs:simpleType name='D'><xs:restriction base='B'><xs:maxInclusive value='10'/></xs:restriction></xs:simpleType>";
    let endless = "<xs:complexType name='B'/><xs:complexType name='D'><xs:complexContent><xs:extension base='B'>
        <xs:sequence><xs:element name='n' type='D'/></xs:sequence><xs:attribute name='a' type='xs:«string|int»'/>
        </xs:extension></xs:complexContent></xs:complexType>";
    let local = "<xs:element name='a'/><xs:any processContents='lax' minOccurs='0'/>";
    all_are(
        Breaking,
        [
            format!("<xs:element name='r' type='B' default='«5|50»'/>{limited}"),
            format!("<xs:element name='r' type='B' nillable='true'/>{endless}"),
            "<xs:element name='r' «|block='#all'»/>".into(),
            "<xs:element name='r' type='xs:«anySimpleType|string»'/>".into(),
            root(
                "«<xs:sequence><xs:element name='a' minOccurs='0' maxOccurs='0'/></xs:sequence>|»",
            ),
            root(&format!(
                "<xs:sequence>«|<xs:element name='x' type='xs:date' minOccurs='0'/>»{local}</xs:sequence><xs:assert test='true()'/>"
            )) + "<xs:element name='x' type='xs:int'/>",
        ],
    );
}

/// `r` holds `i`s under a key on `g`, and refers to one of them.
fn keyed_below(content: &str, selector: &str) -> String {
    let key =
        format!("<xs:key name='k'><xs:selector xpath='{selector}'/><xs:field xpath='.'/></xs:key>");
    let home = format!(
        "<xs:element name='g'><xs:complexType><xs:choice>{content}</xs:choice></xs:complexType>{key}</xs:element>"
    );
    let keyref =
        "<xs:keyref name='f' refer='k'><xs:selector xpath='to'/><xs:field xpath='.'/></xs:keyref>";
    let children =
        format!("<xs:sequence>{home}<xs:element name='to' type='xs:token'/></xs:sequence>");
    format!("<xs:element name='r'><xs:complexType>{children}</xs:complexType>{keyref}</xs:element>")
}

#[test]
fn a_keyref_follows_its_key_to_a_lower_element() {
    let (i, j) = (
        "<xs:element name='i' type='xs:token'/>",
        "<xs:element name='j' type='xs:token'/>",
    );
    all_are(
        Breaking,
        [
            keyed_below(&format!("{i}{j}"), "«*|i»"),
            keyed_below(&format!("«{i}|<xs:any processContents='skip'/>»"), "i"),
            keyed_below("<xs:element name='i' type='xs:«token|string»'/>", "i"),
        ],
    );
    all_are(Compatible, [keyed_below(&format!("{i}«|{j}»"), "i")]);
}

#[test]
fn changes_that_rules_can_see_are_never_compatible() {
    let typed = "<xs:element name='v' type='xs:anySimpleType'><xs:alternative test='@k=1' type='xs:int'/></xs:element>";
    let unique = format!("<xs:unique name='u'>{BY_K}</xs:unique>");
    let names = "<xs:simpleType><xs:list itemType='xs:QName'/></xs:simpleType><xs:enumeration value='p:a p:b' xmlns:p='urn:«a|b»'/>";
    for both in [
        root(&format!(
            "<xs:sequence>{typed}</xs:sequence><xs:attribute name='k' «|inheritable='true'»/>"
        )),
        root(
            "<xs:attribute name='a' type='xs:«int|long»' use='required'/><xs:assert test='data(@a) instance of xs:int'/>",
        ),
        root(
            "<xs:sequence><xs:element name='a' type='xs:ID' default='«a|b»'/></xs:sequence><xs:attribute name='to' type='xs:IDREF'/><xs:assert test='true()'/>",
        ),
        value(
            "«token|string»",
            "«<xs:enumeration value='a'/>|<xs:assertion test='$value = \"a\"'/>»",
        ),
        rows(
            "<xs:attribute name='k' type='xs:QName' default='p:a' xmlns:p='urn:«a|b»'/>",
            &unique,
        ),
        rows(
            "«|<xs:attribute name='k' default='a'/>»",
            &unique.replace("@k", "@*"),
        ),
        format!(
            "<xs:element name='r'><xs:simpleType><xs:restriction>{names}</xs:restriction></xs:simpleType></xs:element>"
        ),
    ] {
        assert!(comparison(&both).verdict > Compatible, "{both}");
    }
}

#[test]
fn a_removed_branch_is_one_break() {
    let changes = comparison(&root(
        "<xs:choice><xs:element name='a'/>«<xs:element name='b'/>|»</xs:choice>",
    ))
    .changes;
    assert_eq!(
        Vec::from_iter(
            changes
                .iter()
                .filter(|change| change.verdict == Breaking)
                .map(|change| &change.path)
        ),
        ["/r/b"]
    );
}

#[test]
fn an_assertion_breaks_only_with_a_witness() {
    let asserting = |test| {
        root(&format!(
            "<xs:attribute name='a' type='xs:int' use='required'/><xs:assert test='{test}'/>"
        ))
    };
    all_are(Breaking, [asserting("@a lt «100|50»")]);
    all_are(Undetermined, [asserting("@a lt «50|100»")]);
    all_are(Compatible, [asserting("@a«| » lt 50")]);
}

#[test]
fn vast_counts_and_explosive_patterns_get_an_answer() {
    let nested = |inner| {
        format!(
            "<xs:sequence maxOccurs='1000'><xs:element name='b'/><xs:element name='a' maxOccurs='{inner}'/></xs:sequence>"
        )
    };
    all_are(
        Compatible,
        [
            sequence("<xs:element name='a' maxOccurs='«1000000|2000000»'/>"),
            root(&nested("«1000|1001»")),
        ],
    );
    for both in [
        sequence("<xs:element name='a' maxOccurs='«1000000|999999»'/>"),
        root(&nested("«1000|999»")),
        value("string", "<xs:pattern value='[ab]*a[ab]{«30|31»}'/>"),
    ] {
        assert!(comparison(&both).verdict > Compatible, "{both}");
    }
}

#[test]
fn a_change_to_a_shared_type_is_told_once() {
    let shared = "<xs:simpleType name='Code'><xs:restriction base='xs:string'><xs:maxLength value='«9|5»'/></xs:restriction></xs:simpleType>";
    let uses = root(
        "<xs:all><xs:element name='a' type='Code'/><xs:element name='b' type='Code'/><xs:element name='free'/></xs:all><xs:attribute name='c' type='Code'/>",
    );
    let changes = comparison(&(uses + shared)).changes;
    let [change] = &changes[..] else {
        panic!("{changes:#?}")
    };
    let mut places: Vec<_> = change.reaches.iter().chain([&change.path]).collect();
    places.sort();
    assert_eq!(places, ["/r/@c", "/r/a", "/r/b"]);
}

#[test]
fn giving_an_element_a_type_is_one_change_at_its_declaration() {
    let typed = |name| format!("\n<xs:element name='{name}' «|type='xs:int'»/>");
    let changes = comparison(&sequence(&(typed("a") + &typed("b")))).changes;
    let told = changes.iter().map(|change| {
        format!(
            "{} {} {}",
            change.path,
            change.new.as_ref().unwrap(),
            change.message
        )
    });
    let expected = ["/r/a main.xsd:2", "/r/b main.xsd:3"]
        .map(|place| format!("{place} type changed from `xs:anyType` to `xs:int`"));
    assert_eq!(Vec::from_iter(told), expected);
}

#[test]
fn a_long_line_of_a_witness_keeps_both_ends() {
    let text = comparison(&value("string", "«|<xs:maxLength value='999'/>»")).render(Format::Text);
    assert!(
        text.contains("    <r>abc")
            && text.contains("… 867 more characters …")
            && text.contains("l</r>"),
        "{text}"
    );
}

#[test]
fn the_changelog_has_what_documents_cannot_tell() {
    let noted = |name, text| {
        format!(
            "<xs:element name='{name}'><xs:annotation><xs:documentation>{text}</xs:documentation></xs:annotation></xs:element>"
        )
    };
    let both = noted("a", "«One|Two».")
        + &noted("b", "«|Deprecated: use a.»")
        + "«<xs:complexType name='T'/>|<xs:element name='c'/>»";
    let changes = comparison(&both).changes;
    let told: Vec<_> = changes
        .iter()
        .map(|change| (change.kind, &*change.path, change.verdict))
        .collect();
    let expected = [
        (Kind::Added, "/c"),
        (Kind::Deprecated, "/b"),
        (Kind::Documentation, "/a"),
    ];
    assert_eq!(
        told[1..],
        expected.map(|(kind, path)| (kind, path, Compatible))
    );
    assert_eq!(changes[0].kind, Kind::Removed);
}
