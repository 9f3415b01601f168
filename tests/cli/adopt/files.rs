//! The role of each file, and the files that are no schemas.

use super::layouts::{adopted, note, strings};
use super::{repository_without_manifest, role_of};
use crate::support::*;

const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

#[test]
fn files_gives_the_same_roles_with_and_without_a_manifest() {
    let project = repository_without_manifest();
    let expected = "\
entry            xsd/main.xsd  (listed under `[schemas] entries`)
part             xsd/parts/types.xsd  (`xsd/main.xsd` includes it)
third-party      mirror/w.xsd  (`mirror` is for other people's files)
third-party      third-party/units-0.1/u.xsd  (of the dependency `units`)
catalog          catalog.xml  (listed under `[schemas] catalogs`)
example          samples/one.xml  (listed under `[examples] valid`)
counter-example  samples/invalid-letter.xml  (listed under `[examples] invalid`)
companion        LICENCE.txt  (the README or the licence)
companion        Readme.MD  (the README or the licence)
left-out         samples/pom.xml  (not of our vocabulary)
";
    assert_eq!(project.run(&["files"]).exits(0).stdout, expected);
    project.run(&["init"]).exits(0);
    assert_eq!(project.run(&["files"]).exits(0).stdout, expected);
}

#[test]
fn files_works_while_the_schemas_have_errors() {
    let project = Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        (
            "main.xsd",
            &schema("", "<xs:element name='r' type='Missing'/>"),
        ),
        ("new.xsd", &schema("", "<xs:element name='n'/>")),
        ("cut.xsd", "<xs:schema"),
    ]);

    assert_eq!(role_of(&project, "main.xsd").0, "entry");
    assert!(role_of(&project, "new.xsd").1.contains("not listed"));
    assert!(role_of(&project, "cut.xsd").1.contains("has an error"));
}

#[test]
fn each_example_is_judged_by_the_schema_that_it_names() {
    let message = "<xs:complexType name='Data' abstract='true'/><xs:element name='m' type='Data'/>";
    let payload = |attribute: &str| {
        let body = format!(
            "<xs:import namespace='urn:m' schemaLocation='../../m.xsd'/>\
             <xs:complexType name='Set' xmlns:m='urn:m'><xs:complexContent>\
             <xs:extension base='m:Data'><xs:attribute name='{attribute}'/></xs:extension>\
             </xs:complexContent></xs:complexType>"
        );
        schema("urn:f", &body)
    };
    let example = |attribute: &str| {
        format!(
            "<m xmlns='urn:m' xmlns:f='urn:f' {XSI} xsi:type='f:Set' {attribute}='1' \
             xsi:schemaLocation='urn:m ../../m.xsd urn:f data.xsd'/>"
        )
    };
    let project = Scratch::new(&[
        ("m.xsd", &schema("urn:m", message)),
        ("samples/daily/data.xsd", &payload("day")),
        ("samples/daily/m.xml", &example("day")),
        ("samples/yearly/data.xsd", &payload("year")),
        ("samples/yearly/m.xml", &example("year")),
        ("samples/yearly/invalid.xml", &example("day")),
    ]);

    let examples = &adopted(&project)["examples"];
    assert!(examples.get("known-failures").is_none());
    assert_eq!(
        strings(&examples["invalid"]),
        ["samples/yearly/invalid.xml"]
    );
    project.run(&["verify", "dist/scratch-0.1.0"]).exits(0);
}

#[test]
fn a_failing_document_that_names_a_test_schema_is_not_our_example() {
    let document = format!("<note {XSI} xsi:noNamespaceSchemaLocation='own.xsd'/>");
    let project = Scratch::new(&[
        ("note.xsd", &note("", &[])),
        ("tests/own.xsd", &schema("", "<xs:element name='note'/>")),
        ("tests/a.xml", &document),
    ]);

    adopted(&project);
    assert_eq!(role_of(&project, "tests/a.xml").0, "left-out");
}

#[test]
fn a_stylesheet_for_schemas_is_no_companion_and_a_numbered_change_log_is_one() {
    let stylesheet = |pattern: &str| {
        format!(
            "<stylesheet xmlns='http://www.w3.org/1999/XSL/Transform' version='1.0' xmlns:n='urn:n' \
             xmlns:xs='http://www.w3.org/2001/XMLSchema'><template match='{pattern}'/></stylesheet>"
        )
    };
    let project = Scratch::new(&[
        ("xsd/note.xsd", &note("urn:n", &[])),
        ("build/tidy.xsl", &stylesheet("/xs:schema")),
        (
            "show/html.xsl",
            &stylesheet("n:note[. instance of xs:string]"),
        ),
        ("CHANGELOG_2-6.md", "# 2.6"),
    ]);

    let manifest = adopted(&project);
    let included = strings(&manifest["files"]["include"]);
    assert_eq!(included, ["show/html.xsl", "CHANGELOG_2-6.md"]);
}

#[test]
fn the_id_of_a_help_topic_is_no_dead_reference() {
    for (link, is_dead) in [("wingSketch", false), ("wing.png", true)] {
        let body = format!(
            "<xs:annotation><xs:appinfo><image xmlns:xlink='http://www.w3.org/1999/xlink' \
             xlink:href='{link}'/></xs:appinfo></xs:annotation>"
        );
        let project = Scratch::new(&[("xsdpack.toml", MANIFEST), ("main.xsd", &schema("", &body))]);

        let ran = project.run(&["build"]).exits(0);
        assert_eq!(ran.stderr.contains("dead-reference"), is_dead);
    }
}

#[test]
fn only_the_commands_that_need_examples_miss_them() {
    let manifest = format!("{MANIFEST}[examples]\nvalid = ['examples/*.xml']\n");
    let project = Scratch::new(&[("xsdpack.toml", &manifest), ("main.xsd", &note("", &[]))]);

    for command in [&["sample", "note"][..], &["doc"], &["tree"], &["files"]] {
        project.run(command).exits(0);
    }
    for command in ["check", "build"] {
        project.run(&[command]).exits(1).says("matches no file");
    }
}
