use super::*;
use crate::diagnostic::Diagnostic;
use crate::load::Loaded;
use crate::testing::{load_schema, rendered, schema, streamed, try_load};
use crate::xml::Input;
use crate::xml::TextFile;

fn errors(loaded: &Loaded, entry: usize, text: &str) -> Vec<Diagnostic> {
    let entry = loaded.model.set.entries[entry];
    loaded
        .validator
        .errors(entry, text, Against::Declaration)
        .unwrap()
}

#[test]
fn entries_that_are_ambiguous_only_together_are_each_sound() {
    let manifest = "[package]\nname='a'\nversion='1.0.0'\n[schemas]\nentries=['a.xsd','b.xsd']";
    let with_base = |body| schema(&format!("<xs:include schemaLocation='base.xsd'/>{body}"));
    let local = with_base(
        "<xs:element name='r'><xs:complexType><xs:choice><xs:element ref='head'/>
         <xs:element name='n' type='xs:int'/></xs:choice></xs:complexType></xs:element>",
    );
    let (loaded, report) = try_load(&[
        ("xsdpack.toml", manifest),
        ("base.xsd", &schema("<xs:element name='head'/>")),
        ("a.xsd", &local),
        (
            "b.xsd",
            &with_base("<xs:element name='n' substitutionGroup='head'/>"),
        ),
    ]);

    let loaded = loaded.unwrap_or_else(|| panic!("{}", rendered(report.diagnostics)));
    assert!(errors(&loaded, 0, "<r><n>1</n></r>").is_empty());
    assert_eq!(errors(&loaded, 0, "<r><n>x</n></r>").len(), 1);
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
    let outcome = match loaded.validator.verdict(input, Options::default()) {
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
