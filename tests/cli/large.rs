//! Examples that are too large to be held in memory. Each must fare as a small one does.

use crate::support::*;
use std::fs;

const RELEASE: &str = "dist/t-1.0.0";
const ZIP: &str = "dist/t-1.0.0.zip";
const SHIPPED: &str = "dist/t-1.0.0/examples/a.xml";

const ITEMS: &str = "<xs:element name='r'><xs:complexType><xs:sequence>
  <xs:element name='i' type='xs:string' maxOccurs='unbounded'/>
  <xs:element name='n' type='xs:int'/></xs:sequence></xs:complexType></xs:element>";

/// Enough lines to take a document past the 8 MiB above which it is streamed.
const LINES: usize = 9_000;

fn padding() -> String {
    format!("<i>é{}</i>\n", "x".repeat(1_000)).repeat(LINES)
}

/// A hint before the padding and one after it, and a password in a comment that holds a tag.
fn document(encoding: &str, padding: &str, number: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='{encoding}'?>\n\
         <r xmlns='urn:t' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' \
         xsi:schemaLocation='urn:t ../main.xsd'><i>é</i>\n\
         {padding}\
         <!-- <i> https://reader:secret@example.org/ -->\n\
         <n xsi:schemaLocation='urn:t ../main.xsd'>{number}</n></r>\n"
    )
}

fn encoded(encoding: &str, text: &str) -> Vec<u8> {
    match encoding {
        "UTF-16" => {
            let units = std::iter::once(0xFEFF).chain(text.encode_utf16());
            units.flat_map(u16::to_le_bytes).collect()
        }
        "ISO-8859-1" => text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        _ => text.into(),
    }
}

fn project(list: &str, example: impl AsRef<[u8]>) -> Scratch {
    let manifest = format!("{MANIFEST}[examples]\n{list} = ['data/a.xml']\n");
    let scratch = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("main.xsd", &schema("urn:t", ITEMS)),
    ]);
    scratch.write("data/a.xml", example);
    scratch
}

#[test]
fn a_large_example_is_shipped_as_a_small_one_is_in_any_encoding() {
    for encoding in ["UTF-8", "UTF-16", "ISO-8859-1"] {
        let expected = document(encoding, &padding(), "1")
            .replace("../main.xsd", "../schemas/main.xsd")
            .replace("reader:secret@", "");
        let project = project(
            "valid",
            encoded(encoding, &document(encoding, &padding(), "1")),
        );

        let built = project.run(&["build"]).exits(0);
        built
            .says("password")
            .says(&format!("a.xml:{}:", LINES + 3));
        let shipped = fs::read(project.path(SHIPPED)).unwrap();
        assert!(shipped == encoded(encoding, &expected), "{encoding}");
    }
}

#[test]
fn a_release_with_a_large_example_verifies_and_becomes_a_site() {
    let project = project("valid", document("UTF-8", &padding(), "1"));
    project.run(&["build"]).exits(0);
    let zip = fs::read(project.path(ZIP)).unwrap();
    let guide = project.read(&format!("{RELEASE}/examples/guide.html"));
    assert!(guide.contains("lines of 9 MB"), "{guide}");

    project.run(&["verify", ZIP]).exits(0);
    project.run(&["site", ZIP, "--out", "site"]).exits(0);
    assert!(project.read("site/1.0.0/examples/a.xml") == project.read(SHIPPED));

    project.run(&["build"]).exits(0);
    assert!(fs::read(project.path(ZIP)).unwrap() == zip);

    project.edit(SHIPPED, ">1</n>", ">2</n>");
    project
        .run(&["verify", RELEASE])
        .exits(1)
        .says("has changed");
}

#[test]
fn the_error_of_a_large_example_shows_its_line() {
    let wrong = document("UTF-8", &padding(), "one");
    let line = LINES + 4;

    let checked = project("valid", &wrong).run(&["check"]).exits(1);
    checked.says(&format!("a.xml:{line}:")).says(">one</n></r>");

    let project = project("invalid", &wrong);
    project.run(&["build"]).exits(0);
    let guide = project.read(&format!("{RELEASE}/examples/guide.html"));
    assert!(guide.contains(&format!("<b>Line {line}:</b>")), "{guide}");
}

#[test]
fn a_large_counter_example_that_is_valid_is_shown_at_its_root() {
    let project = project("invalid", document("UTF-8", &padding(), "1"));
    let checked = project.run(&["check"]).exits(1);
    checked.says("counter-example-valid").says("a.xml:2:");
}

#[test]
fn diff_tries_a_large_old_example() {
    let old = project("valid", document("UTF-8", &padding(), "-1"));
    let new = project("valid", document("UTF-8", "", "1"));
    let old_path = old.path(".");
    let diff = || {
        new.run(&["diff", old_path.to_str().unwrap(), ".", "--format", "json"])
            .json()
    };
    assert_eq!(diff()["broken-examples"], serde_json::json!([]));

    new.edit("main.xsd", "xs:int", "xs:unsignedInt");
    assert_eq!(diff()["broken-examples"][0]["line"], LINES + 4);
}
