//! The ways in which repositories keep their versions, modules and examples.

use crate::support::*;

/// A schema whose root `note` holds a `title`, and may hold the elements in `more`.
pub fn note(namespace: &str, more: &[&str]) -> String {
    let optional = |name: &&str| format!("<xs:element name='{name}' minOccurs='0'/>");
    let children: String = more.iter().map(optional).collect();
    let body = format!(
        "<xs:element name='note'><xs:complexType><xs:sequence>\
         <xs:element name='title'/>{children}</xs:sequence></xs:complexType></xs:element>"
    );
    schema(namespace, &body)
}

fn document(namespace: &str) -> String {
    format!("<note xmlns='{namespace}'><title/></note>")
}

/// Runs `init` and `build`, and returns the manifest.
pub fn adopted(project: &Scratch) -> toml::Table {
    project.run(&["init"]).exits(0);
    project.run(&["build"]).exits(0);
    project.read("xsdpack.toml").parse().unwrap()
}

pub fn strings(value: &toml::Value) -> Vec<&str> {
    let items = value.as_array().unwrap().iter();
    items.map(|item| item.as_str().unwrap()).collect()
}

#[test]
fn the_newest_of_the_versions_side_by_side_is_released() {
    let layouts: [(&[&str], &str, &str); 11] = [
        (&["note-1.9.xsd", "note-1.10.xsd"], "note-1.10.xsd", "1.10"),
        (&["note_1_02.xsd", "note_1_03.xsd"], "note_1_03.xsd", "1.03"),
        (&["v9/note.xsd", "v10/note.xsd"], "v10/note.xsd", "10"),
        (&["v11/note.xsd", "v2/note.xsd"], "v2/note.xsd", "2"),
        (
            &["2015-11/n.xsd", "2016-06/n.xsd"],
            "2016-06/n.xsd",
            "2016-06",
        ),
        (
            &["n-2019-07-15.xsd", "n-2018-12-01.xsd"],
            "n-2019-07-15.xsd",
            "2019-07-15",
        ),
        (&["1.0/memo.xsd", "2.0/note.xsd"], "2.0/note.xsd", "2.0"),
        (
            &["note-1.0.xsd", "note-2.0-draft.xsd"],
            "note-1.0.xsd",
            "1.0",
        ),
        (&["note-2.0rc1.xsd", "note-2.0.xsd"], "note-2.0.xsd", "2.0"),
        (
            &["xsd/note.xsd", "archive/note-1.0.xsd"],
            "xsd/note.xsd",
            "1.0",
        ),
        (&["note.xsd", "note-old.xsd"], "note.xsd", "0.1.0"),
    ];
    let text = note("urn:acme:notes:all", &[]);

    for (paths, newest, version) in layouts {
        let files: Vec<_> = paths.iter().map(|path| (*path, &*text)).collect();
        let manifest = adopted(&Scratch::new(&files));
        assert_eq!(strings(&manifest["schemas"]["entries"]), [newest]);
        assert_eq!(manifest["package"]["version"].as_str(), Some(version));
        assert_eq!(strings(&manifest["versioning"]["earlier"]).len(), 1);
    }
}

#[test]
fn a_number_without_dots_gets_them_from_the_file() {
    let saying = |words: &str| format!("<!-- {words} -->{}", note("urn:acme:notes:all", &[]));
    let project = Scratch::new(&[
        ("v19/note.xsd", &saying("No number here")),
        ("v110/note.xsd", &saying("Version 1.10.")),
        (
            "v1101/note.xsd",
            &saying("After version 1.10, version: 1.10.1"),
        ),
    ]);

    let manifest = adopted(&project);
    assert_eq!(manifest["package"]["version"].as_str(), Some("1.10.1"));
    project
        .run(&["site", ".", "--out", "site"])
        .exits(0)
        .says("`1.10.1`, `1.10`, `1.9`");
}

#[test]
fn numbered_files_that_are_no_versions_are_all_released() {
    let message = |namespace: &str, child: &str| {
        let body = format!(
            "<xs:element name='Document' type='Document'/><xs:complexType name='Document'>\
             <xs:sequence><xs:element name='{child}'/></xs:sequence></xs:complexType>"
        );
        schema(namespace, &body)
    };
    let project = Scratch::new(&[
        ("pay.001.03.xsd", &message("urn:acme:pay:001.03", "order")),
        ("pay.002.03.xsd", &message("urn:acme:pay:002.03", "status")),
    ]);

    let manifest = adopted(&project);
    assert_eq!(strings(&manifest["schemas"]["entries"]).len(), 2);
    assert!(!manifest.contains_key("versioning"));
}

#[test]
fn an_old_version_that_the_new_one_imports_is_shipped() {
    let import =
        "<xs:import namespace='urn:acme:notes:1' schemaLocation='../v1/note.xsd'/><xs:element";
    let project = Scratch::new(&[
        ("v1/note.xsd", &note("urn:acme:notes:1", &[])),
        (
            "v2/note.xsd",
            &note("urn:acme:notes:2", &[]).replacen("<xs:element", import, 1),
        ),
    ]);

    assert!(adopted(&project)["versioning"].get("earlier").is_none());
    let files = project.run(&["files"]).exits(0);
    files.prints("v1/note.xsd  (`v2/note.xsd` imports it)");
}

fn with_three_versions() -> Scratch {
    Scratch::new(&[
        ("notes/1.0/note.xsd", &note("urn:acme:notes:1", &[])),
        ("notes/1.1/note.xsd", &note("urn:acme:notes:1", &["date"])),
        ("notes/2.0/note.xsd", &note("urn:acme:notes:2", &["date"])),
        (
            "notes/2.1-draft/note.xsd",
            &note("urn:acme:notes:2", &["to"]),
        ),
        ("notes/samples/old.note", &document("urn:acme:notes:1")),
        ("notes/samples/new.note", &document("urn:acme:notes:2")),
    ])
}

#[test]
fn earlier_examples_are_left_out_and_the_version_before_is_the_baseline() {
    let project = with_three_versions();
    project.run(&["init", "notes"]).exits(0);

    let manifest: toml::Table = project.read("notes/xsdpack.toml").parse().unwrap();
    let earlier = ["1.0/**", "1.1/**", "2.1-draft/**", "samples/old.note"];
    assert_eq!(strings(&manifest["versioning"]["earlier"]), earlier);
    assert_eq!(
        manifest["versioning"]["baseline"].as_str(),
        Some("1.1/note.xsd")
    );

    project.run(&["build", "notes"]).exits(0);
    let index = project.read("notes/dist/notes-2.0/release.json");
    assert!(index.contains("new.note") && !index.contains("old.note"));
}

#[test]
fn a_site_gets_the_earlier_versions_from_the_repository() {
    let project = with_three_versions();
    project.write("notes/0.9/note.xsd", note("urn:acme:notes:1", &["no name"]));
    project.run(&["init", "notes"]).exits(0);

    for _ in 0..2 {
        let ran = project.run(&["site", "notes", "--out", "public"]).exits(0);
        ran.says("`2.0`, `1.1`, `1.0`\n")
            .says("version 0.9 is left out");
    }
    assert!(
        project
            .read("public/1.1/doc/changes-since-1.0.html")
            .contains("date")
    );
    assert!(project.path("public/1.1/examples/old.note").exists());
    assert!(project.read("public/.gitattributes").contains("* -text"));
}

#[test]
fn a_core_is_an_entry_and_a_fragment_is_not() {
    let core = "<xs:include schemaLocation='types.xsd'/>\
                <xs:element name='box'><xs:complexType><xs:sequence>\
                <xs:any namespace='##other' processContents='lax'/>\
                </xs:sequence></xs:complexType></xs:element>";
    let module = "<xs:import namespace='urn:acme:box:core' schemaLocation='core.xsd'/>\
                  <xs:element name='size' xmlns:c='urn:acme:box:core' type='c:Size'/>";
    let size = "<xs:simpleType name='Size'><xs:restriction base='xs:int'/></xs:simpleType>";
    let project = Scratch::new(&[
        ("core.xsd", &schema("urn:acme:box:core", core)),
        ("types.xsd", &schema("urn:acme:box:core", size)),
        (
            "spare.xsd",
            &schema("urn:acme:box:core", "<xs:element name='s' type='Size'/>"),
        ),
        ("size.xsd", &schema("urn:acme:box:size", module)),
        ("tests/mock.xsd", &schema("urn:acme:box:mock", "")),
    ]);

    assert_eq!(
        strings(&adopted(&project)["schemas"]["entries"]),
        ["core.xsd", "size.xsd"]
    );
    assert!(
        project
            .read("xsdpack.toml")
            .contains("# entries = [\"spare.xsd\"]")
    );
}

#[test]
fn known_failures_are_tried_by_every_build_and_never_shipped() {
    let project = Scratch::new(&[
        ("note.xsd", &note("urn:acme:notes:all", &[])),
        ("docs/good.gml", &document("urn:acme:notes:all")),
        ("docs/stale.gml", "<note xmlns='urn:acme:notes:all'/>"),
    ]);
    assert_eq!(
        strings(&adopted(&project)["examples"]["known-failures"]),
        ["docs/stale.gml"]
    );
    project.run(&["check"]).exits(0).says("1 known failure");
    assert!(
        !files_in(&project.path("dist"))
            .keys()
            .any(|path| path.contains("stale"))
    );

    project.write("docs/stale.gml", document("urn:acme:notes:all"));
    project
        .run(&["check"])
        .exits(0)
        .says("stale.gml` now passes");
}

#[test]
fn init_is_brief_however_many_examples_fail() {
    let project = Scratch::new(&[("note.xsd", &note("urn:acme:notes:all", &[]))]);
    for number in 0..200 {
        project.write(
            &format!("a/{number}.xml"),
            "<note xmlns='urn:acme:notes:all'/>",
        );
    }

    let ran = project.run(&["init"]).exits(0).says("200 examples");
    assert!(ran.stderr.lines().count() < 20);
}

#[test]
fn companions_are_proposed_and_those_left_out_are_noted() {
    let stylesheet = |namespace: &str| {
        format!(
            "<stylesheet xmlns='http://www.w3.org/1999/XSL/Transform' version='1.0' xmlns:n='{namespace}'/>"
        )
    };
    let project = Scratch::new(&[
        ("xsd/note.xsd", &note("urn:acme:notes:all", &[])),
        ("xslt/html.xsl", &stylesheet("urn:acme:notes:all")),
        ("tools/build.xsl", &stylesheet("urn:ant")),
        ("NOTICE", "Thanks."),
    ]);

    assert_eq!(
        strings(&adopted(&project)["files"]["include"]),
        ["xslt/html.xsl", "NOTICE"]
    );
    project
        .run(&["check"])
        .exits(0)
        .says("leaves out 1 schema-like file")
        .says("tools/build.xsl");
}

#[test]
fn a_package_is_not_called_schemas() {
    let text = note("http://www.acme.org/standards/memo/ns-v4", &[]);
    let project = Scratch::new(&[("schemas/main.xsd", &text)]);
    project.run(&["init", "schemas"]).exits(0);

    assert!(
        project
            .read("schemas/xsdpack.toml")
            .contains("name = \"memo\"")
    );
}

#[test]
fn rules_are_turned_on_unless_they_reject_most_examples() {
    for (test, is_on) in [("n:title", true), ("n:author", false)] {
        let rules = format!(
            "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><ns prefix='n' uri='urn:acme:notes:all'/>\
             <pattern><rule context='n:note'><assert test='{test}'>no</assert></rule></pattern></schema>"
        );
        let project = Scratch::new(&[
            ("note.xsd", &note("urn:acme:notes:all", &[])),
            ("rules/note.sch", &rules),
            ("a.xml", &document("urn:acme:notes:all")),
        ]);

        let manifest = adopted(&project);
        assert_eq!(manifest["rules"].get("schematron").is_some(), is_on);
        assert!(
            files_in(&project.path("dist"))
                .keys()
                .any(|path| path.ends_with("note.sch"))
        );
    }
}
