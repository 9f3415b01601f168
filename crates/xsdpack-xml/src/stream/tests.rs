//! A streamed or recorded file must give the events and the message that it gives in memory.

use super::*;
use crate::diagnostic::Span;
use crate::testing::{fuzz_cases, seeded, streamed, told};
use crate::{Input, Prolog, Recording, StartTag, TextFile};
use proptest::prelude::*;

const CHUNK_SIZES: [usize; 6] = [1, 2, 3, 7, 64, CHUNK_BYTES];

/// Has every construct, and a `<` wherever one is allowed.
const RICH: &str = "<?xml version='1.0'?>\r\n<!-- <a> --><?pi <b>?>\n\
    <!DOCTYPE r [<!ENTITY e '<i k=\"v\">é</i>'><!-- <c> --><!ATTLIST r d CDATA 'x'>]>\n<!--<-->\
    <r xmlns='urn:r' xmlns:p='urn:p' p:a='1\r\n&amp;>'>one\r\n<!-- <two> -->three&e;&#x1F600;\
    <![CDATA[<four><five>]]><?pi <six>?><p:e xmlns:p='urn:q'/>\r<p:e>😀</p:e ></r>\n<!-- < -->\n";

#[derive(Default)]
struct Log(Vec<String>);

impl Handler for Log {
    fn prolog(&mut self, prolog: Prolog) {
        self.0.push(format!("{prolog:?}"));
    }

    fn start(&mut self, tag: &StartTag) {
        let name = (tag.qname, tag.namespace, tag.local);
        let rest = (tag.written, tag.scope, tag.span, tag.from_entity);
        self.0.push(format!("{name:?} {rest:?}"));
    }

    fn text(&mut self, text: &str, span: Span) {
        self.0.push(format!("{text:?} {span:?}"));
    }

    fn end(&mut self, tag: Span) {
        self.0.push(format!("end {tag:?}"));
    }
}

/// The events of a document, and then its error if it has one.
fn story(input: Result<Input, &Diagnostic>) -> Vec<String> {
    let input = match input {
        Ok(input) => input,
        Err(refusal) => return vec![told(refusal)],
    };

    let mut log = Log::default();
    if let Err(mut error) = input.read(&mut log) {
        input.locate(error.places_mut()).unwrap();
        // A file in memory shows some faults before its first event, and a streamed one later.
        return vec![told(&error)];
    }
    log.0
}

/// Returns what all ways have told.
fn assert_alike(bytes: &[u8]) -> String {
    let whole = TextFile::decode("a.xml", bytes.into());
    let expected = story(whole.as_ref().map(Input::InMemory));

    if let Ok(file) = &whole {
        let (mut recording, mut log) = (Recording::new(usize::MAX), Log::default());
        if Input::InMemory(file).read(&mut recording).is_ok() {
            recording.play(&mut log);
            assert_eq!(log.0, expected);
        }
    }
    for chunk_bytes in CHUNK_SIZES {
        let file = streamed("a.xml", bytes, chunk_bytes);
        let found = story(file.as_ref().map(Input::Streamed));
        let text = String::from_utf8_lossy(bytes);
        assert_eq!(found, expected, "in chunks of {chunk_bytes}: {text}");
    }
    expected.concat()
}

#[test]
fn a_document_that_is_cut_off_anywhere_is_read_alike() {
    assert!(!assert_alike(RICH.as_bytes()).contains("error"));
    for length in 0..RICH.len() {
        assert_alike(&RICH.as_bytes()[..length]);
    }
}

#[test]
fn utf_16_and_utf_32_are_read_alike() {
    let marked = format!("\u{FEFF}{RICH}");
    let files: [Vec<u8>; 4] = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        RICH.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked
            .chars()
            .flat_map(|c| u32::from(c).to_be_bytes())
            .collect(),
        RICH.chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect(),
    ];

    for bytes in files {
        assert_eq!(assert_alike(&bytes), assert_alike(RICH.as_bytes()));
        assert!(assert_alike(&bytes[..bytes.len() - 1]).contains("encoding-invalid"));
    }
}

#[test]
fn legacy_encodings_are_read_alike() {
    for (label, words) in [
        ("ISO-8859-2", "Łódź"),
        ("Shift_JIS", "表示ソフト ｱｲ"),
        ("EUC-JP", "表示ソフト"),
        ("ISO-2022-JP", "七十式 a 実質"),
        ("GB18030", "中文😀ß"),
        ("Big5", "許功蓋"),
        ("EUC-KR", "한국어"),
    ] {
        let text = format!(
            "<?xml version='1.0' encoding='{label}'?><r a='{words}'>{words}<e/>{words}</r>"
        );
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        let told = assert_alike(&encoding.encode(&text).0);
        assert_eq!(told.matches(words).count(), 3, "{told}");
    }
}

#[test]
fn wrong_bytes_get_the_same_advice() {
    let declared = |label: &str, content: &[u8]| {
        let declaration = format!("<?xml version='1.0' encoding='{label}'?>\n<r>");
        assert_alike(&[declaration.as_bytes(), content, b"</r>"].concat())
    };

    assert!(declared("US-ASCII", "é".as_bytes()).contains("the file is valid UTF-8"));
    assert!(declared("Shift_JIS", b"\x87\x40").contains("the file is valid Windows-31J"));
    assert!(declared("UTF-8", b"</wrong>\xE9").contains("is not valid UTF-8"));
    assert!(declared("UTF-8", b"</wrong>\x01").contains("U+0001"));
    assert!(assert_alike("<?xml version='1.1'?><r></s>\u{80}".as_bytes()).contains("U+0080"));
}

#[test]
fn an_error_far_into_a_file_has_its_line_and_column() {
    // The padding moves the start of the excerpt across a line end, and across a character.
    for padding in 0..8 {
        let padding = " ".repeat(padding);
        let lines = format!("<r>{}{padding}</wrong>", "<é/>\r\n".repeat(400));
        let place = format!("a.xml:401:{}", padding.len() + 1);
        assert!(assert_alike(lines.as_bytes()).contains(&place));

        let half = "<é/>".repeat(400);
        let one_line = format!("\n<r>{half}{padding}</wrong>{half}");
        let place = format!("a.xml:2:{}", 1604 + padding.len());
        assert!(assert_alike(one_line.as_bytes()).contains(&place));
    }
}

proptest! {
    #![proptest_config(seeded(fuzz_cases(300)))]

    #[test]
    fn a_damaged_document_is_read_alike(
        damage in prop::collection::vec((0..RICH.len() - 9, 0..4usize, "[<>&;'\"!?\\[\\]/ x-]{0,2}"), 1..3),
    ) {
        let mut bytes = RICH.as_bytes().to_vec();
        for (at, removed, added) in damage {
            bytes.splice(at..at + removed, added.bytes());
        }
        assert_alike(&bytes);
    }
}
