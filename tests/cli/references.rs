//! Nothing in a release points at nothing.

mod companions;
mod envelopes;
mod passwords;
mod wsdl;

use crate::support::{Ran, Scratch, schema};
use serde_json::Value;

const RELEASE: &str = "dist/t-1.0.0";
const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

/// A project with `xsd/main.xsd`, which declares `box` in `urn:main`, and with `files` over that.
/// `manifest` goes on from the `[schemas]` table.
fn project(manifest: &str, files: &[(&str, &str)]) -> Scratch {
    let manifest = format!(
        "[package]\nname = 't'\nversion = '1.0.0'\nlicense = 'MIT'\n\
         [examples]\nvalid = ['samples/*.xml']\n\
         [schemas]\nentries = ['xsd/*.xsd']\n{manifest}"
    );
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        (
            "xsd/main.xsd",
            &schema("urn:main", "<xs:element name='box'/>"),
        ),
        ("samples/a.xml", "<box xmlns='urn:main'/>"),
    ]);
    for (path, text) in files {
        project.write(path, text);
    }
    project
}

#[track_caller]
fn released(project: &Scratch, path: &str) -> String {
    project.read(&format!("{RELEASE}/{path}"))
}

fn index(project: &Scratch) -> Value {
    serde_json::from_str(&released(project, "release.json")).unwrap()
}

/// Builds and verifies a project in which every reference leads somewhere.
#[track_caller]
fn build_whole(project: &Scratch) -> Ran {
    let built = project.run(&["build"]).exits(0);
    let verified = project.run(&["verify", RELEASE]).exits(0);
    for ran in [&built, &verified] {
        assert!(!ran.stderr.contains("dead-reference"), "{}", ran.stderr);
    }
    built
}

#[test]
fn an_example_keeps_all_that_its_prolog_names() {
    let example = "<?xml-model href='../xsd/main.xsd'?><?xml-stylesheet href='../xsd/view.css'?>\
        <!DOCTYPE box SYSTEM '..\\DTD\\box.dtd'><box xmlns='urn:main'/>";
    let project = project(
        "",
        &[
            ("samples/a.xml", example),
            ("xsd/view.css", "box { background: url(paper.png) }"),
            ("xsd/paper.png", "\0\u{1}"),
            ("dtd/box.dtd", "<!ENTITY % chars SYSTEM 'chars.ent'>%chars;"),
            ("dtd/chars.ent", "<!ENTITY nbsp '&#160;'>"),
        ],
    );
    build_whole(&project);

    assert_eq!(
        released(&project, "examples/a.xml"),
        "<?xml-model href='../schemas/main.xsd'?><?xml-stylesheet href='../schemas/view.css'?>\
        <!DOCTYPE box SYSTEM '../dtd/box.dtd'><box xmlns='urn:main'/>"
    );
    assert_eq!(released(&project, "schemas/paper.png"), "\0\u{1}");
    assert_eq!(
        released(&project, "dtd/chars.ent"),
        project.read("dtd/chars.ent")
    );
}

#[test]
fn a_linkbase_stays_beside_its_schema_and_points_back_at_it() {
    const XLINK: &str = "xmlns:x='http://www.w3.org/1999/xlink'";
    let main = schema(
        "urn:main",
        &format!(
            "<xs:annotation><xs:appinfo><ref {XLINK} x:href='labels/en.xml'/></xs:appinfo>\
             </xs:annotation><xs:element name='box' id='box'/>"
        ),
    );
    let labels = format!(
        "<linkbase xmlns='http://www.xbrl.org/2003/linkbase' {XLINK}>\
         <loc xml:base='../../' x:href='xsd/main.xsd#box'/></linkbase>"
    );
    let project = project(
        "",
        &[("xsd/main.xsd", &main), ("xsd/labels/en.xml", &labels)],
    );
    build_whole(&project);

    assert_eq!(released(&project, "schemas/main.xsd"), main);
    assert!(released(&project, "schemas/labels/en.xml").contains("'schemas/main.xsd#box'"));
}

#[test]
fn what_cannot_be_shipped_is_named_with_its_reason() {
    let example = "<?xml-model href='gone.sch'?><?xml-model href='../v0/old.sch'?>\
        <?xml-model href='../.private/key.sch'?><?xml-model href='https://example.org/far.sch'?>\
        <box xmlns='urn:main'/>";
    let project = project(
        "[versioning]\nearlier = ['v0/**']",
        &[
            ("samples/a.xml", example),
            ("v0/old.sch", "<a/>"),
            (".private/key.sch", "<a/>"),
        ],
    );

    for command in ["check", "build"] {
        project
            .run(&[command])
            .exits(0)
            .says("`gone.sch` will lead nowhere in the release: the project has no such file")
            .says("belongs to an earlier version")
            .says("a hidden file");
    }
    assert_eq!(released(&project, "examples/a.xml"), example);
    assert_eq!(
        index(&project)["dead-references"].as_array().unwrap().len(),
        3
    );
    assert_eq!(index(&project)["companions"], Value::Null);
    project
        .run(&["verify", RELEASE])
        .exits(0)
        .says("3 references in this file lead nowhere");
}

#[test]
fn verify_refuses_a_dead_reference_that_the_build_did_not_know() {
    let example = "<?xml-model href='gone.sch'?><box xmlns='urn:main'/>";
    let project = project("", &[("samples/a.xml", example)]);
    project.run(&["build"]).exits(0);
    let (path, mut index) = (format!("{RELEASE}/release.json"), index(&project));

    index["dead-references"] = Value::Array(Vec::new());
    project.write(&path, index.to_string());
    project
        .run(&["verify", RELEASE])
        .exits(1)
        .says("`gone.sch` is not the relative URI");

    // A release from before the field existed still passes.
    index.as_object_mut().unwrap().remove("dead-references");
    project.write(&path, index.to_string());
    project
        .run(&["verify", RELEASE])
        .exits(0)
        .says("warning[dead-reference]");
}

#[test]
fn a_signed_example_is_not_changed_and_that_is_said() {
    let example = format!(
        "<box xmlns='urn:main' {XSI} xsi:schemaLocation='urn:main ../xsd/main.xsd'>\
         <Signature xmlns='http://www.w3.org/2000/09/xmldsig#'/></box>"
    );
    let project = project("", &[("samples/a.xml", &example)]);

    project.run(&["build"]).exits(0).says("this file is signed");
    assert_eq!(released(&project, "examples/a.xml"), example);
}

#[test]
fn a_third_party_schema_cannot_put_our_files_into_the_release() {
    let theirs = format!(
        "<?xml-model href='../../notes.txt'?><?xml-model href='own.sch'?>{}",
        schema("urn:theirs", "")
    );
    let main = schema(
        "urn:main",
        "<xs:import namespace='urn:theirs' schemaLocation='../lib/t/t.xsd'/><xs:element name='box'/>",
    );
    let project = project(
        "[dependencies.theirs]\npath = 'lib/t'",
        &[
            ("xsd/main.xsd", &main),
            ("lib/t/t.xsd", &theirs),
            ("lib/t/own.sch", "<a/>"),
            ("notes.txt", "not for others"),
        ],
    );

    project
        .run(&["build"])
        .exits(0)
        .says("note[dead-reference]: `../../notes.txt`");
    assert_eq!(
        index(&project)["companions"],
        serde_json::json!(["schemas/theirs/own.sch"])
    );
}

#[test]
fn a_hint_for_the_wrong_namespace_is_reported() {
    for (hint, said) in [
        (
            "xsi:schemaLocation='urn:mian ../xsd/main.xsd'",
            "is for namespace `urn:mian`",
        ),
        (
            "xsi:schemaLocation='urn:old https://example.org/main.xsd'",
            "`urn:old`",
        ),
        (
            "xsi:noNamespaceSchemaLocation='../xsd/main.xsd'",
            "is for no namespace",
        ),
        ("xsi:schemaLocation='../xsd/main.xsd'", "has no partner"),
    ] {
        let example = format!("<box xmlns='urn:main' {XSI} {hint}/>");
        let project = project("", &[("samples/a.xml", &example)]);
        project
            .run(&["check"])
            .says("warning[hint-mismatch]")
            .says(said);
    }
}
