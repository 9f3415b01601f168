use super::*;
use crate::diagnostic::{Diagnostic, Span};
use proptest::prelude::*;

fn parse(text: &str) -> Result<Document, Diagnostic> {
    Document::parse(TextFile::from_text("t.xml", text))
}

#[test]
fn entities_defaults_and_line_ends_are_applied() {
    let document = parse(
        "<!DOCTYPE r SYSTEM 'x.dtd' [<!ENTITY % p '<!ENTITY b \"B\">'> %p; <!-- ]> -->\n\
         <!ENTITY e '<i>&b;</i>&#38;#60;'><!ATTLIST r xmlns CDATA 'urn:t' t NMTOKEN #IMPLIED>]>\
         <r a='1\r\n&b;&#10;' t=' x '>x\r\n&e;<![CDATA[&]]></r>",
    )
    .unwrap();
    let root = document.root();
    assert_eq!(root.name().to_string(), "{urn:t}r");
    assert_eq!(
        (root.attribute("a"), root.attribute("t")),
        (Some("1 B\n"), Some("x"))
    );
    assert_eq!(root.text(), "x\nB<&");
    assert_eq!(
        root.children()
            .map(|child| child.local())
            .collect::<Vec<_>>(),
        ["i"]
    );
    assert_eq!(
        &document.text()[document.prolog.external_id.unwrap().range()],
        " SYSTEM 'x.dtd'"
    );
}

#[test]
fn malformed_documents_name_their_cause() {
    for (text, cause) in [
        ("", "no XML element"),
        ("<a><b></a>", "expected `</b>`"),
        ("<a>", "never closed"),
        ("<a/><b/>", "one root"),
        ("<a b='1' b='2'/>", "twice"),
        ("<a xmlns:p='u' xmlns:q='u' p:b='1' q:b='2'/>", "twice"),
        ("<a b=1/>", "quotes"),
        ("<a b='1'c='2'/>", "space"),
        ("<a b='<'/>", "&lt;"),
        ("<p:a/>", "prefix `p`"),
        ("<a>R & D</a>", "&amp;"),
        ("<a>&nbsp;</a>", "not declared"),
        ("<a>&#0;</a>", "not a character"),
        ("<a>\u{1}</a>", "U+0001"),
        ("<a>]]></a>", "]]&gt;"),
        ("\n<?xml version='1.0'?><a/>", "blank line"),
        ("hello<a/>", "outside the root"),
        (
            "<!DOCTYPE a [<!ENTITY e SYSTEM 'secret.txt'>]><a>&e;</a>",
            "never read",
        ),
        (
            "<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>",
            "refer to themselves",
        ),
        ("<!DOCTYPE a [<!ENTITY e '</a>'>]><a>&e;", "closes nothing"),
        ("<?xml version=“1.0”?><a/>", "straight quotes"),
        (
            "<?xml version=\"1.0” encoding=\"UTF-8\"?><a/>",
            "straight quotes",
        ),
        ("<a b=“1”/>", "straight quotes"),
        (
            "<!-- c --><?xml version='1.0'?><!DOCTYPE a><a/>",
            "a comment",
        ),
        ("<?xml encoding='UTF-8'?><a/>", "start with `version`"),
        ("<?xml version='2.0'?><a/>", "`1.0` or `1.1`"),
        (
            "<?xml version='1.0' standalone='true'?><a/>",
            "`yes` or `no`",
        ),
        (
            "<?xml version='1.0' standalone='no' encoding='UTF-8'?><a/>",
            "in that order",
        ),
        ("<?XML version='1.0'?><a/>", "lower case"),
        ("<?xml version='1.1'?><a>\u{80}</a>", "U+0080"),
        ("<a\u{A0}b='1'/>", "no-break space"),
        ("<a/>\u{FEFF}", "byte-order mark"),
        ("<a><!-- a -- b --></a>", "cannot contain `--`"),
        ("<a><??></a>", "a name"),
        ("<!doctype a><a/>", "in capitals"),
        ("<!DOCTYPE a PUBLIC 'p'><a/>", "system identifier"),
        ("<!DOCTYPE a [<!ENTITY e 'a&b'>]><a/>", "&amp;"),
        ("<!DOCTYPE a [<!ENTITY e '100%'>]><a/>", "&#37;"),
        ("<!DOCTYPE a [<!ELEMENT a (b, c | d)>]><a/>", "expected `)`"),
        (
            "<!DOCTYPE a [<!ATTLIST b c STRING #IMPLIED>]><a/>",
            "attribute type",
        ),
        (
            "<!DOCTYPE a [<!ATTLIST b c CDATA '&e;'>]><a/>",
            "not declared",
        ),
        (
            "<!DOCTYPE a [<!ENTITY % p 'text'>%p;]><a/>",
            "whole declarations",
        ),
    ] {
        let message = parse(text)
            .err()
            .map(|error| error.message.clone())
            .unwrap_or_default();
        assert!(message.contains(cause), "{text:?} gave {message:?}");
    }
}

#[test]
fn undeclared_legacy_bytes_are_refused_with_their_line() {
    let error = TextFile::decode("t.xml", b"<a>\nZo\xEB</a>".to_vec()).unwrap_err();
    assert_eq!(
        (error.code.name, error.place().unwrap().line()),
        ("encoding-invalid", 2)
    );
}

#[test]
fn a_wrong_label_is_read_by_the_bytes_and_reported() {
    let file = TextFile::decode(
        "t.xml",
        "<?xml version='1.0' encoding='utf-16'?><é/>".into(),
    )
    .unwrap();
    assert!(file.text().ends_with("<é/>"));
    assert!(
        file.mislabelled()
            .unwrap()
            .message
            .contains("saved as UTF-8")
    );
}

#[test]
fn a_tokenized_attribute_keeps_a_tab_that_is_written_as_a_reference() {
    let text = "<!DOCTYPE r [<!ATTLIST r a NMTOKENS #IMPLIED>]><r a=' a&#9;b \t c '/>";
    assert_eq!(parse(text).unwrap().root().attribute("a"), Some("a\tb c"));
}

fn declared_as(label: &str, content: &[u8]) -> Result<TextFile, Diagnostic> {
    let declaration = format!("<?xml version='1.0' encoding='{label}'?>");
    TextFile::decode("t.xml", [declaration.as_bytes(), content].concat())
}

/// The expected values are those of iconv.
#[test]
fn legacy_encodings_are_read_and_written_as_their_standards_say() {
    for (label, bytes, text) in [
        ("ISO-8859-1", &b"\x80\xE9"[..], "\u{80}é"),
        ("ISO-8859-9", b"\x80\xF0", "\u{80}ğ"),
        ("windows-1252", b"\x80", "€"),
        ("IBM850", b"\x82", "é"),
        ("cp437", b"\x9B", "¢"),
        ("KOI8-U", b"\xAE\xA4", "╝є"),
        (
            "Shift_JIS",
            b"\x81\x60\x81\x92\x81\x7C",
            "\u{301C}£\u{2212}",
        ),
        ("Windows-31J", b"\x81\x60\x87\x40", "\u{FF5E}①"),
        ("EUC-JP", b"\xA1\xC1", "\u{301C}"),
        ("ISO-2022-JP", b"\x1B$B!A\x1B(B", "\u{301C}"),
        ("GB2312", b"\xA1\xA4", "\u{30FB}"),
        ("GBK", b"\xA1\xA4", "\u{B7}"),
    ] {
        let file = declared_as(label, bytes).unwrap();
        assert!(file.text().ends_with(&format!("?>{text}")), "{label}");

        let end = Span::at(file.text().len());
        let doubled = file.edited(&[Edit::new(end, text)]);
        let reread = TextFile::decode("t.xml", doubled).unwrap();
        assert!(reread.text().ends_with(&text.repeat(2)), "{label}");
    }
}

#[test]
fn bytes_outside_the_declared_standard_are_refused_with_a_remedy() {
    for (label, bytes, remedy) in [
        ("US-ASCII", "©".as_bytes(), "encoding=\"UTF-8\""),
        ("windows-1252", b"\x81", "save the file as UTF-8"),
        ("Shift_JIS", b"\x87\x40", "Windows-31J"),
        ("GB2312", b"\x81\x40", "GB18030"),
        ("EUC-KR", b"\x81\x41", "windows-949"),
    ] {
        let error = declared_as(label, bytes).unwrap_err();
        assert!(error.remedy().contains(remedy), "{label}: {error:?}");
    }
}

fn saved(label: &str, bom: bool, text: &str) -> Vec<u8> {
    let marked = if bom {
        format!("\u{FEFF}{text}")
    } else {
        text.into()
    };
    match label {
        "UTF-8" => marked.into_bytes(),
        "UTF-16LE" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "UTF-16BE" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "UTF-32LE" => marked
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect(),
        _ => encoding_rs::Encoding::for_label(label.as_bytes())
            .unwrap()
            .encode(text)
            .0
            .into_owned(),
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn an_edit_changes_only_the_bytes_asked_for(
        label in prop::sample::select(&["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "ISO-8859-1", "windows-1252", "KOI8-R", "Shift_JIS", "GB18030", "ISO-2022-JP"][..]),
        bom: bool,
        quote in "['\"]",
        space in "( |\t|\r\n|\n|\r){1,3}",
        [before, old, after] in ["[a-z éж日𝄞]{0,8}", "[a-z éж日𝄞]{0,8}", "[a-z éж日𝄞]{0,8}"],
        new in "[a-z/.%&'\"éж]{0,8}",
    ) {
        let text = |value: &str| format!(
            "<?xml version='1.0' encoding='{label}'?><!--{before}--><r x='{before}'{space}a{space}={quote}{value}{quote}>{after}</r>"
        );
        let original = saved(label, bom, &text(&old));
        let document = Document::parse(TextFile::decode("t.xml", original.clone()).unwrap()).unwrap();
        prop_assert_eq!(document.file.bytes(), original);
        let edited = document.file.edited(&[Edit::set_attribute(document.root(), "a", &new).unwrap()]);
        // A stateful encoding may be left with a needless shift, so only its text is compared.
        if label != "ISO-2022-JP" {
            prop_assert_eq!(&edited, &saved(label, bom, &text(&escape_attribute(&new))));
        }
        let again = Document::parse(TextFile::decode("t.xml", edited).unwrap()).unwrap();
        prop_assert_eq!(again.root().attribute("a"), Some(&*new));
        prop_assert_eq!(again.root().text(), document.root().text());
    }
}

#[test]
fn the_prolog_gives_its_references_with_their_spans() {
    let document = parse(
        "<?xml version='1.0'?><?xml-model href = 'a&amp;b.sch' type='x'?>\
         <!DOCTYPE r PUBLIC 'p' 'r.dtd' [<!ENTITY % e SYSTEM \"e.ent\">]>\
         <?xml-stylesheet href=\"s.xsl\"?><r/>",
    )
    .unwrap();
    let prolog = &document.prolog;
    let written = |span: Span| &document.text()[span.range()];

    let [model, stylesheet] = [0, 1].map(|index| {
        let instruction = &prolog.instructions[index];
        let href = instruction.pseudo_attribute("href").unwrap();
        (&*instruction.target, &*href.value, written(href.value_span))
    });
    assert_eq!(model, ("xml-model", "a&b.sch", "a&amp;b.sch"));
    assert_eq!(stylesheet, ("xml-stylesheet", "s.xsl", "s.xsl"));
    assert_eq!(written(prolog.system_id.unwrap()), "r.dtd");
    assert_eq!(written(prolog.external_entities[0].system_id), "e.ent");
}
