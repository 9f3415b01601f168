//! Folders, zips and `.gz` files; deprecated names; coverage.

use crate::support::*;
use std::io::Write;

const FLEET: &str = "
<xs:element name='fleet'><xs:complexType><xs:choice minOccurs='0' maxOccurs='unbounded'>
  <xs:element name='bell'><xs:annotation><xs:documentation>Deprecated. Use a horn.</xs:documentation></xs:annotation></xs:element>
  <xs:element ref='lamp' xmlns:m='urn:m' m:deprecated='true'/>
  <xs:element name='bike'><xs:complexType><xs:sequence><xs:element ref='lamp' minOccurs='0'/></xs:sequence>
    <xs:attribute name='size' xmlns:m='urn:m' m:deprecated='Say `frame`.'/>
    <xs:attribute name='colour'><xs:simpleType><xs:restriction base='xs:token'><xs:enumeration value='red'/>
      <xs:enumeration value='teal' xmlns:m='urn:m' m:status='deprecated'/></xs:restriction></xs:simpleType></xs:attribute>
  </xs:complexType></xs:element>
</xs:choice></xs:complexType></xs:element>
<xs:element name='lamp'/>";
const VALID: &str = "<fleet><bike colour='red'><lamp/></bike></fleet>";
const INVALID: &str = "<fleet>\n<bike colour='mauve'/></fleet>";

fn project() -> Scratch {
    Scratch::new(&[("xsdpack.toml", MANIFEST), ("main.xsd", &schema("", FLEET))])
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_folder_gives_its_documents_however_they_are_packed_and_names_the_rest() {
    let project = project();
    let large = format!("<fleet>{}\n<car/></fleet>", "<bike/>".repeat(200_000));
    project.write("in/a.xml", VALID);
    project.write("in/b.fleet", VALID);
    project.write("in/more/c.XML.gz", gzip(large.as_bytes()));
    project.write("in/notes.txt", "From the north.");
    project.write(
        "in/z.zip",
        zip(&[
            ("top/d.xml", INVALID.as_bytes()),
            ("top/e.xml.gz", &gzip(VALID.as_bytes())),
        ]),
    );

    let ran = project.run(&["validate", "in"]).exits(1);
    assert_eq!(
        ran.stdout,
        "in/a.xml: valid\nin/b.fleet: valid\nin/more/c.XML.gz: invalid\n\
         in/z.zip/top/d.xml: invalid\nin/z.zip/top/e.xml.gz: valid\n"
    );
    assert!(
        ran.stderr
            .ends_with("Validated 5 documents: 3 valid, 2 invalid\n")
    );
    ran.says("passed over 1 file: `in/notes.txt`")
        .says("in/more/c.XML.gz:2:1")
        .says("in/z.zip/top/d.xml:2:7");
}

#[test]
fn a_delivery_that_is_empty_damaged_or_absurd_never_passes() {
    let project = project();
    let packed = gzip(VALID.as_bytes());
    project.write("empty/notes.txt", "");
    project.write("cut.xml.gz", &packed[..packed.len() - 4]);
    project.write("bomb.xml.gz", gzip(&vec![b' '; 1 << 20]).repeat(65));
    project.write("not.zip", VALID);

    project
        .run(&["validate", "empty"])
        .exits(2)
        .says("there are no documents");
    project
        .run(&["validate", "cut.xml.gz"])
        .exits(1)
        .says("cannot unpack `cut.xml.gz`");
    project
        .run(&["validate", "bomb.xml.gz"])
        .exits(1)
        .says("expands to more than");
    project
        .run(&["validate", "not.zip"])
        .exits(1)
        .says("is not a readable zip");
}

#[test]
fn a_report_has_each_verdict_and_the_coverage() {
    let project = project();
    project.write(
        "in.zip",
        zip(&[("a.xml", VALID.as_bytes()), ("b.xml", INVALID.as_bytes())]),
    );

    let report = project
        .run(&["validate", "in.zip", "--format", "json", "--coverage"])
        .exits(1)
        .json();
    let documents = &report["documents"];
    assert_eq!(
        (&documents[0]["path"], &documents[0]["verdict"]),
        (&"in.zip/a.xml".into(), &"valid".into())
    );
    assert_eq!(documents[1]["diagnostics"][0]["line"], 2);

    let elements = &report["coverage"]["elements"];
    assert_eq!(
        (&elements["used"], &elements["total"]),
        (&3.into(), &4.into())
    );
    assert_eq!(elements["unused"][0]["name"], "bell");

    project
        .run(&["validate", "in.zip", "--coverage"])
        .prints("Used: 1 of 2 enumeration values\n  unused: `teal`");
    project
        .run(&["validate", "in.zip", "--format", "junit"])
        .prints("name=\"in.zip/b.xml\"");
}

#[test]
fn each_deprecated_name_is_told_once_with_its_notice() {
    let project = project();
    project.write("new.xml", VALID);
    project.write(
        "old.xml",
        "<fleet>\n<bell/>\n<bell/><lamp/><bike size='1' colour=' teal'/></fleet>",
    );

    project
        .run(&["validate", "--deny-warnings", "new.xml"])
        .exits(0);
    project
        .run(&["validate", "--deny-warnings", "old.xml"])
        .exits(1)
        .prints("old.xml: valid");

    let report = project
        .run(&["validate", "old.xml", "--format", "json"])
        .exits(0)
        .json();
    let warnings = report["diagnostics"].as_array().unwrap();
    let messages: Vec<_> = warnings
        .iter()
        .map(|one| one["message"].as_str().unwrap())
        .collect();
    assert_eq!(
        messages,
        [
            "the element `bell` is deprecated",
            "the element `lamp` is deprecated",
            "the attribute `size` is deprecated",
            "the value `teal` is deprecated",
        ]
    );
    assert_eq!(
        (&warnings[0]["line"], &warnings[0]["help"]),
        (&2.into(), &"Deprecated. Use a horn.".into())
    );

    project.write(
        "xsdpack.toml",
        format!("{MANIFEST}[examples]\nvalid = ['old.xml']\n"),
    );
    project
        .run(&["check", "--verbose"])
        .exits(0)
        .says("note[deprecated-use]")
        .says("old.xml:2:1");
}

/// `zip` with each `from` in its bytes replaced, which a writer would not allow.
fn renamed(mut zip: Vec<u8>, from: &[u8], to: &[u8]) -> Vec<u8> {
    while let Some(at) = zip.windows(from.len()).position(|window| window == from) {
        zip[at..at + to.len()].copy_from_slice(to);
    }
    zip
}

#[test]
fn a_zip_with_one_name_twice_is_refused() {
    let project = project();
    let both = zip(&[("a.xml", INVALID.as_bytes()), ("b.xml", VALID.as_bytes())]);
    project.write("in.zip", renamed(both, b"b.xml", b"a.xml"));
    project
        .run(&["validate", "in.zip"])
        .exits(1)
        .says("holds `a.xml` twice");
}

#[test]
fn the_names_in_a_zip_may_be_as_people_have_them() {
    let project = project();
    let files = [
        ("m1ller.xml", VALID),
        ("m2ller.xml", VALID),
        ("2027-01-01T10:00.xml", VALID),
        (".idea/workspace.xml", "<project/>"),
        ("more/._a.xml", "\0"),
    ];
    let packed = zip(&files.map(|(name, text)| (name, text.as_bytes())));
    let in_code_page_437 = renamed(
        renamed(packed, b"m1ller", b"m\x81ller"),
        b"m2ller",
        b"m\x94ller",
    );
    project.write("in.zip", in_code_page_437);

    let ran = project.run(&["validate", "in.zip"]).exits(0);
    ran.says("3 documents")
        .prints("müller.xml")
        .prints("möller.xml");
}

#[test]
fn a_damaged_document_fails_the_delivery_whatever_its_name() {
    let cut_short = gzip(VALID.as_bytes())[..20].to_vec();
    for (name, bytes, status) in [
        ("b.fleet.gz", &cut_short[..], 1),
        ("b.fleet", b"<?xml version='1.0'?><fleet id=3/>", 1),
        (
            "b.fleet",
            b"\xEF\xBB\xBF<?xml version='1.0'?><fleet>\xFF</fleet>",
            1,
        ),
        ("b.html", b"<!doctype html><p>caf\xE9", 0),
        ("b.pdf", b"%PDF\xFF", 0),
    ] {
        let project = project();
        project.write("in/a.xml", VALID);
        project.write(&format!("in/{name}"), bytes);
        project.run(&["validate", "in"]).exits(status).says(name);
    }
}
