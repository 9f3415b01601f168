//! `[lints] schematron`: a publisher's design rules over its own schemas.

use crate::support::{MANIFEST, Scratch, files_in, repository, schema};

/// A project with the rules of the manual, whose schema breaks two, as does its dependency.
fn project(settings: &str) -> Scratch {
    let manual = std::fs::read_to_string(repository("docs/lints.md")).unwrap();
    let rules = manual.split("```xml\n").nth(1).unwrap().split("```").next();
    let size = "<xs:simpleType name='Size'><xs:restriction base='xs:int'/></xs:simpleType>";
    let main = format!(
        "<xs:import namespace='urn:o' schemaLocation='o.xsd'/>\n{size}\n\
         <xs:element name='a' type='Size' default='1'/>"
    );
    let manifest = format!(
        "{MANIFEST}[dependencies.o]\nversion = '1'\npath = 'o.xsd'\n\
         [lints]\nschematron = ['house/*.sch']\n{settings}"
    );
    Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("house/design.sch", rules.unwrap()),
        ("main.xsd", &schema("urn:t", &main)),
        ("o.xsd", &schema("urn:o", size)),
    ])
}

#[test]
fn a_finding_is_on_the_schemas_line_in_every_report() {
    let project = project("");
    let ran = project.run(&["check"]).exits(1);
    assert_eq!(
        ran.stderr.matches("[house-rule]").count(),
        2,
        "{}",
        ran.stderr
    );
    ran.says("error[house-rule]: [type-suffix]")
        .says("main.xsd:3:")
        .says("warning[house-rule]: [no-default]");

    for (format, place) in [
        ("json", "\"line\": 3"),
        ("sarif", "\"startLine\": 3"),
        ("github", "file=main.xsd,line=3"),
        ("junit", "main.xsd:3"),
    ] {
        let ran = project.run(&["check", "--format", format]);
        ran.exits(1).prints("type-suffix").prints(place);
    }
}

#[test]
fn levels_apply_and_the_rules_are_not_shipped() {
    let lenient = project("[[lints.overrides]]\npaths = ['main.xsd']\nwarn = ['house-rule']\n");
    let ran = lenient
        .run(&["build"])
        .exits(0)
        .says("warning[house-rule]: [type-suffix]");
    assert!(!ran.stderr.contains("rules-not-run") && !ran.stderr.contains("left-out"));
    assert!(
        files_in(&lenient.path("dist"))
            .keys()
            .all(|path| !path.ends_with(".sch"))
    );

    let denied = project("deny = ['house-rule']\n").run(&["check"]);
    denied.exits(1).says("error[house-rule]: [no-default]");
}

#[test]
fn rules_that_cannot_be_run_are_an_error_whatever_their_level() {
    let project = project("warn = ['house-rule']\n");
    project.edit("house/design.sch", "ends-with(", "ends-with((");
    project.run(&["check"]).exits(1).says("house/design.sch:5:");

    project.edit("xsdpack.toml", "house/*", "home/*");
    project
        .run(&["check"])
        .exits(1)
        .says("error[glob-unmatched]");
}
