//! A run that passes fits on a screen.

use crate::support::{MANIFEST, Scratch, schema};

/// Thirty undocumented elements and ten unused imports, with `settings` and `files` besides.
fn untidy(settings: &str, files: &[(&str, &str)]) -> Scratch {
    let import = |n| format!("<xs:import namespace='urn:n{n}' schemaLocation='n{n}.xsd'/>\n");
    let element = |n| format!("<xs:element name='e{n}' type='xs:int'/>\n");
    let body: String = (0..10).map(import).chain((0..30).map(element)).collect();

    let project = Scratch::new(files);
    project.write("xsdpack.toml", format!("{MANIFEST}{settings}"));
    project.write("main.xsd", schema("urn:t", &body));
    for n in 0..10 {
        project.write(&format!("n{n}.xsd"), schema(&format!("urn:n{n}"), ""));
    }
    project
}

#[test]
fn missing_documentation_is_one_line_and_like_warnings_have_one_place() {
    let project = untidy("", &[]);
    for command in ["build", "check"] {
        let ran = project.run(&[command]).exits(0);
        assert!(ran.stderr.lines().count() <= 20, "{}", ran.stderr);
        assert_eq!(
            ran.stderr.matches("documentation").count(),
            1,
            "{}",
            ran.stderr
        );
        assert_eq!(ran.stderr.matches("[unused-import]").count(), 1);
        ran.says("coverage is 0%")
            .says("main.xsd:2:")
            .says("9 more of this kind");
    }
}

#[test]
fn what_changes_the_release_comes_last() {
    let files = [("stale.xml", "<e0 xmlns='urn:t'>x</e0>")];
    let project = untidy("[examples]\nknown-failures = ['stale.xml']\n", &files);
    project.edit("xsdpack.toml", "license = \"MIT\"\n", "");

    let ran = project.run(&["build"]).exits(0);
    let last = &ran.stderr[ran.stderr.rfind("warning[").unwrap()..];
    assert!(
        last.starts_with("warning[known-failure]") && last.contains("stale.xml"),
        "{last}"
    );
    ran.says("warning[no-license]")
        .says("help: remove the import");
}

#[test]
fn nothing_is_kept_from_those_who_ask_or_who_deny() {
    let project = untidy("", &[]);
    let verbose = project.run(&["check", "--verbose"]).exits(0);
    assert_eq!(verbose.stderr.matches("[undocumented-element]").count(), 30);
    let json = project.run(&["check", "--format", "json"]).exits(0);
    assert_eq!(json.stdout.matches("\"undocumented-element\"").count(), 30);

    let denied = project.run(&["build", "--deny-warnings"]);
    denied.exits(1).says("warning[undocumented-element]");
    let denied = untidy("[lints]\ndeny = ['undocumented-element']\n", &[]).run(&["build"]);
    denied.exits(1).says("error[undocumented-element]");
}
