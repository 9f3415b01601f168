//! The mistakes that people make every day, and what they are told.

use crate::support::*;

#[test]
fn a_slip_in_a_schema_is_pointed_at_and_its_remedy_named() {
    let typed = |content| format!("<xs:complexType name='T'>{content}</xs:complexType>");
    let limited = |facet| {
        format!(
            "<xs:simpleType name='S'><xs:restriction base='xs:int'>\n{facet}</xs:restriction></xs:simpleType>"
        )
    };
    let optional = "<xs:element name='a' minOccurs='0'/>";
    for (body, place, says) in [
        (
            "<xs:element name='a'\n nilable='true'/>".into(),
            "3:2",
            "did you mean `nillable`",
        ),
        (
            typed("<xs:attribute name='a'\n use='mandatory'/>"),
            "3:",
            "`optional`, `required` or `prohibited`",
        ),
        (typed("\n<xs:sequnce/>"), "3:1", "did you mean `sequence`"),
        (
            typed("<xs:attribute name='a'/>\n<xs:sequence/>"),
            "3:1",
            "then attributes",
        ),
        (
            limited("<xs:pattern value='[0-9]{4,5'/>"),
            "3:",
            "write `{2}`",
        ),
        (
            limited("<xs:maxLength value='3'/>"),
            "3:1",
            "use `totalDigits`",
        ),
        (
            typed(&format!("<xs:sequence>{optional}{optional}</xs:sequence>")),
            "2:",
            "merge the two",
        ),
    ] {
        Scratch::new(&[("a.xsd", &schema("", &body))])
            .run(&["check", "a.xsd"])
            .exits(1)
            .says(&format!("a.xsd:{place}"))
            .says(says);
    }
}

#[test]
fn a_command_run_in_a_subfolder_finds_the_project() {
    let main = schema("", "<xs:element name='a'/>");
    let project = Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        ("main.xsd", &main),
        ("in/deep/a.xml", "<a/>"),
    ]);
    let run = |arguments: &[&str]| {
        Ran::of(
            project
                .command(XSDPACK)
                .current_dir(project.path("in/deep"))
                .args(arguments),
        )
    };
    run(&["validate", "a.xml"]).exits(0);
    run(&["validate", "../../main.xsd", "a.xml"])
        .exits(1)
        .says("`--schema`");
    run(&["build"]).exits(0);
    assert!(project.path("dist/t-1.0.0.zip").is_file());
}

#[test]
fn a_manifest_that_tests_nothing_or_cannot_bump_is_told_at_once() {
    let manifest = format!("{MANIFEST}[examples]\ninvalid = ['a.xml']\n");
    let main = schema("urn:t:1", "<xs:element name='a'/>");
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("main.xsd", &main),
        ("a.xml", "<a"),
    ]);
    project
        .run(&["check"])
        .exits(0)
        .says("warning[counter-example-malformed]");
    project.write(
        "xsdpack.toml",
        manifest + "[versioning]\nnamespaces = ['urn:t:{mayor}']\n",
    );
    project.run(&["check"]).exits(1).says("is not a template");
}
