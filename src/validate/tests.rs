use super::*;
use crate::load::Loaded;
use crate::testing::{load_schema, rendered, schema, seeded, streamed, try_load};
use crate::xml::{Input, TextFile};
use proptest::prelude::*;

fn errors(loaded: &Loaded, entry: usize, text: &str) -> Vec<Diagnostic> {
    let options = Options {
        explain: true,
        ..Options::default()
    };
    loaded
        .validator
        .validate(
            loaded.model.set.entries[entry],
            &TextFile::from_text("a.xml", text),
            options,
        )
        .unwrap()
        .errors
}

#[test]
fn an_error_says_what_was_expected_and_meant() {
    let loaded = load_schema(&schema(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='title' minOccurs='0'/><xs:element name='body'/>
         </xs:sequence><xs:attribute name='colour'><xs:simpleType><xs:restriction base='xs:token'>
         <xs:enumeration value='green'/></xs:restriction></xs:simpleType></xs:attribute></xs:complexType></xs:element>",
    ));
    let first = |text| errors(&loaded, 0, text).remove(0);
    let misspelt = first("<r>\n<titel/></r>");
    assert_eq!(misspelt.place().unwrap().to_string(), "a.xml:2:1");
    assert_eq!(
        (&*misspelt.notes[0], misspelt.remedy()),
        ("expected one of `title`, `body`", "did you mean `title`?")
    );
    assert_eq!(first("<r><title/></r>").notes[0], "expected `body`");
    assert_eq!(
        first("<r color='green'><body/></r>").remedy(),
        "did you mean `colour`?"
    );
    assert_eq!(
        first("<r colour='gren'><body/></r>").remedy(),
        "did you mean `green`?"
    );
}

#[test]
fn what_a_lax_wildcard_accepts_without_a_declaration_is_listed_once() {
    let loaded = load_schema(&schema(
        "<xs:element name='r'><xs:complexType><xs:sequence>
         <xs:any namespace='urn:skipped' processContents='skip'/>
         <xs:any namespace='urn:lax' processContents='lax' maxOccurs='2'/>
         </xs:sequence><xs:anyAttribute processContents='lax'/></xs:complexType></xs:element>",
    ));
    let text = "<r xmlns:s='urn:skipped' xmlns:l='urn:lax' plain='' l:a=''><s:e s:a=''/><l:first/><l:second/></r>";

    let file = TextFile::from_text("a.xml", text);
    let entry = loaded.model.set.entries[0];
    let outcome = loaded.validator.validate(entry, &file, Options::default());

    let unchecked = outcome.unwrap().unchecked;
    let names: Vec<_> = unchecked.iter().map(|item| item.name.to_string()).collect();
    assert_eq!(names, ["{urn:lax}a", "{urn:lax}first"]);
}

#[test]
fn a_single_value_gets_the_same_corrections_as_a_document() {
    let loaded = load_schema(&schema("<xs:element name='r'/>"));
    let is_valid = |name, value| {
        let (entry, id) = (loaded.model.set.entries[0], loaded.model.built_in(name));
        loaded.validator.check_value(entry, id, value).is_ok()
    };

    assert!(!is_valid("integer", "1_0") && !is_valid("anyURI", "100%"));
    assert!(is_valid("duration", "PT.5S") && is_valid("base64Binary", "YW Jj"));
}

#[test]
fn base64_may_be_wrapped_in_elements_and_attributes() {
    let loaded = load_schema(&schema(
        "<xs:element name='r'><xs:complexType><xs:simpleContent><xs:extension base='xs:base64Binary'>
         <xs:attribute name='a' type='xs:base64Binary'/></xs:extension></xs:simpleContent></xs:complexType></xs:element>",
    ));
    assert!(errors(&loaded, 0, "<r a='YWJj\nZGVm'>YWJj\nZGVm</r>").is_empty());
    assert_eq!(errors(&loaded, 0, "<r>YWJ\n!</r>").len(), 1);
}

#[test]
fn an_entry_does_not_see_its_neighbours_declarations() {
    let manifest = "[package]\nname='a'\nversion='1.0.0'\n[schemas]\nentries=['a.xsd','b.xsd']";
    let open = schema(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:any processContents='lax'/></xs:sequence></xs:complexType></xs:element>",
    );
    let number = schema("<xs:include schemaLocation='a.xsd'/><xs:element name='n' type='xs:int'/>");
    let loaded = try_load(&[
        ("xsdpack.toml", manifest),
        ("a.xsd", &open),
        ("b.xsd", &number),
    ])
    .0
    .unwrap();
    assert_eq!(
        [0, 1].map(|entry| errors(&loaded, entry, "<r><n>x</n></r>").len()),
        [0, 1]
    );
}

fn keyed(constraints: &str, inner: &str, value_type: &str) -> String {
    schema(&format!(
        "<xs:complexType name='T'><xs:choice minOccurs='0' maxOccurs='unbounded'><xs:element ref='a'/><xs:element name='b' type='T'/>
           <xs:element name='v' type='xs:{value_type}'/></xs:choice>
           <xs:attribute name='x' type='xs:{value_type}'/><xs:attribute name='y' type='xs:decimal' default='1'/></xs:complexType>
         <xs:element name='a' type='T'>{inner}</xs:element><xs:element name='r' type='T'>{constraints}</xs:element>"
    ))
}

#[test]
fn a_duplicate_names_the_value_and_both_places() {
    let loaded = load_schema(&keyed(
        "<xs:key name='k'><xs:selector xpath='a'/><xs:field xpath='@x'/></xs:key>",
        "",
        "dateTime",
    ));
    let found = errors(
        &loaded,
        0,
        "<r><a x='2020-01-01T00:30:00Z'/>\n<a x='2019-12-31T23:30:00.0-01:00'/></r>",
    );
    assert_eq!(
        found[0].message,
        "the value `2020-01-01T00:30:00Z` is used twice for the key `k`"
    );
    assert_eq!(
        found[0]
            .labels
            .iter()
            .map(|label| label.place.line())
            .collect::<Vec<_>>(),
        [2, 1]
    );
}

fn constraint(
    kind: &'static str,
    name: &'static str,
    refer: &'static str,
) -> impl Strategy<Value = String> {
    let selector = prop::sample::select(
        &[
            "a", "b", "*", ".//a", ".//b", "a|b", "b/a", ".//b/*", ".", ".//a|b",
        ][..],
    );
    let field = prop::sample::select(&["@x", "@y", "v", "@x|v", "b/@x", ".//v"][..]);
    (selector, field).prop_map(move |(selector, field)| {
        format!(
            "<xs:{kind} name='{name}' {refer}><xs:selector xpath='{selector}'/><xs:field xpath='{field}'/></xs:{kind}>"
        )
    })
}

fn content() -> impl Strategy<Value = String> {
    let value = || prop::sample::select(&["1", "1.0", "01", "2", "3", "4"][..]);
    let leaf = prop_oneof![
        Just(String::new()),
        value().prop_map(|value| format!("<v>{value}</v>"))
    ];
    leaf.prop_recursive(3, 8, 3, move |inner| {
        let element = (
            prop::sample::select(&["a", "b"][..]),
            prop::option::weighted(0.8, value()),
            inner,
        );
        let element = element.prop_map(|(name, x, inner)| {
            format!(
                "<{name}{}>{inner}</{name}>",
                x.map(|x| format!(" x='{x}'")).unwrap_or_default()
            )
        });
        prop::collection::vec(element, 1..3).prop_map(|elements| elements.concat())
    })
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn our_identity_checker_agrees_with_the_engines(
        key in prop_oneof![constraint("key", "k", ""), constraint("unique", "k", "")],
        keyref in prop::option::of(constraint("keyref", "f", "refer='k'")),
        is_nested: bool,
        value_type in prop::sample::select(&["decimal", "string", "double"][..]),
        documents in prop::collection::vec(content(), 6),
    ) {
        let (outer, inner) = if is_nested { (String::new(), key) } else { (key, String::new()) };
        let loaded = load_schema(&keyed(&(outer + &keyref.unwrap_or_default()), &inner, value_type));
        for document in documents.iter().map(|content| format!("<r>{content}</r>")) {
            let theirs = engine::unaided_verdict(&loaded.validator.shared, loaded.model.set.entries[0], &document);
            prop_assert_eq!(errors(&loaded, 0, &document).is_empty(), theirs, "{}", document);
        }
    }
}

#[test]
fn defaults_nil_and_skipped_attributes_count_as_the_standard_says() {
    let loaded = load_schema(&schema(
        "<xs:element name='r'><xs:complexType><xs:choice maxOccurs='unbounded'>
           <xs:element name='n' type='xs:int' nillable='true' default='1'/>
           <xs:element name='s'><xs:complexType><xs:anyAttribute processContents='skip'/></xs:complexType></xs:element>
         </xs:choice></xs:complexType>
         <xs:unique name='u'><xs:selector xpath='n'/><xs:field xpath='.'/></xs:unique>
         <xs:key name='k'><xs:selector xpath='s'/><xs:field xpath='@id'/></xs:key></xs:element>",
    ));
    let count = |inside: &str| {
        errors(
            &loaded,
            0,
            &format!("<r xmlns:i='{}'>{inside}</r>", crate::xml::XSI),
        )
        .len()
    };
    assert_eq!(
        [
            "<n/><n>01</n>",
            "<n i:nil='true'/><n i:nil='true'/>",
            "<s id='a'/>"
        ]
        .map(count),
        [1, 0, 1]
    );
}

fn particle() -> impl Strategy<Value = String> {
    let occurs = || {
        prop::sample::select(
            &[
                "",
                "",
                "minOccurs='0'",
                "maxOccurs='unbounded'",
                "minOccurs='2' maxOccurs='2'",
                "minOccurs='0' maxOccurs='2'",
            ][..],
        )
    };
    let term = prop::sample::select(
        &[
            "element ref='a'",
            "element ref='b'",
            "element ref='c'",
            "element ref='member'",
            "any namespace='##other'",
        ][..],
    );
    (term, occurs())
        .prop_map(|(term, occurs)| format!("<xs:{term} {occurs}/>"))
        .prop_recursive(3, 6, 3, move |inner| {
            let compositor = (
                prop::sample::select(&["sequence", "choice"][..]),
                occurs(),
                prop::collection::vec(inner, 1..4),
            );
            compositor.prop_map(|(name, occurs, children)| {
                format!("<xs:{name} {occurs}>{}</xs:{name}>", children.concat())
            })
        })
}

proptest! {
    #![proptest_config(seeded(400))]
    #[test]
    fn we_refuse_the_ambiguous_models_that_the_engines_own_pipeline_does(particle in particle()) {
        let text = schema(&format!(
            "<xs:element name='a'/><xs:element name='b'/><xs:element name='c'/><xs:element name='member' substitutionGroup='a'/>
             <xs:complexType name='T'><xs:sequence>{particle}</xs:sequence></xs:complexType>"
        ));
        let theirs = xsd_schema::pipeline::load_schema(text.as_bytes(), "a.xsd", &mut xsd_schema::SchemaSet::new());
        prop_assert_eq!(try_load(&[("a.xsd", &text)]).0.is_some(), theirs.is_ok());
    }
}

const LOG: &str = "<xs:element name='log'><xs:complexType mixed='true'><xs:sequence>
    <xs:element name='row' maxOccurs='unbounded'><xs:complexType><xs:sequence>
    <xs:element name='colour'><xs:simpleType><xs:restriction base='xs:token'>
    <xs:enumeration value='green'/></xs:restriction></xs:simpleType></xs:element>
    <xs:any namespace='urn:lax' processContents='lax' minOccurs='0'/></xs:sequence>
    <xs:attribute name='n' type='xs:int'/><xs:attribute name='to' type='xs:IDREF'/>
    </xs:complexType></xs:element></xs:sequence></xs:complexType>
    <xs:key name='k'><xs:selector xpath='row'/><xs:field xpath='@n'/></xs:key></xs:element>";

/// All that `validate` would say of a document.
fn told(loaded: &Loaded, input: Input) -> String {
    let outcome = match loaded.validator.verdict(input) {
        Ok(verdict) => verdict.outcome,
        Err(refusal) => return rendered(vec![refusal]),
    };
    let unchecked = outcome
        .unchecked
        .iter()
        .map(|item| format!("unchecked at {}", item.place));
    rendered(outcome.errors) + &unchecked.collect::<String>()
}

#[test]
fn a_streamed_document_gets_the_messages_of_one_in_memory() {
    let loaded = load_schema(&schema(LOG));
    let rows: String = (0..500)
        .map(|n| format!("<row n='{n}'><colour>green</colour></row>\n"))
        .collect();
    let many_errors = "<row n='x'/>".repeat(150) + "</malformed>";

    for (ending, expected) in [
        (
            "<row n='-1'><colour>gren</colour></row>",
            "did you mean `green`?",
        ),
        ("<row n='-1'><color/></row>", "did you mean `colour`?"),
        ("<row n='7'><colour>green</colour></row>", "first used here"),
        (
            "<row n='-1' to='x'><colour>green</colour></row>",
            "cvc-id.1",
        ),
        (
            "<row n='-1'><colour>green</colour><e xmlns='urn:lax'/></row>",
            "unchecked at a.xml:501:35",
        ),
        ("<row>", "expected `</row>`"),
        (&many_errors, "ends too soon"),
    ] {
        let text = format!("<log>{rows}{ending}</log>");
        let in_memory = told(&loaded, (&TextFile::from_text("a.xml", &text)).into());
        assert!(in_memory.contains(expected), "{in_memory}");

        for chunk_bytes in [5, 4096] {
            let file = streamed("a.xml", text.as_bytes(), chunk_bytes).unwrap();
            assert_eq!(told(&loaded, Input::Streamed(&file)), in_memory);
        }
    }
}

#[test]
fn all_mixed_text_counts_where_something_depends_on_it() {
    let loaded = load_schema(&schema(
        "<xs:element name='r'><xs:complexType mixed='true'><xs:sequence>
         <xs:element name='b' minOccurs='0'/></xs:sequence>
         <xs:assert test=\"string(.) = 'onetwothree'\"/></xs:complexType></xs:element>",
    ));
    assert!(errors(&loaded, 0, "<r>one<b>two<c/>three</b></r>").is_empty());
    assert_eq!(
        errors(&loaded, 0, "<r>one<b>two<c/>three</b>four</r>").len(),
        1
    );
}
