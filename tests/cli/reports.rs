//! Reports as a CI system reads them.

use crate::support::*;

fn repository_with(main: &str) -> Scratch {
    let manifest =
        "[package]\nname = 't'\nversion = '1.0'\n[schemas]\nentries = ['xsd/main.xsd']\n";
    Scratch::new(&[
        (".git/HEAD", ""),
        ("spec/xsdpack.toml", manifest),
        ("spec/xsd/main.xsd", &schema("urn:t", main)),
    ])
}

#[test]
fn paths_start_at_the_root_of_the_repository_wherever_xsdpack_runs() {
    let project = repository_with("<xs:element name='a' type='Missing'/>");
    let absolute = project.path("spec");

    for (folder, path) in [
        ("", "spec"),
        ("spec", "."),
        ("spec/xsd", ".."),
        ("", absolute.to_str().unwrap()),
    ] {
        let check = |format: &str| {
            let mut command = project.command(XSDPACK);
            Ran::of(
                command
                    .current_dir(project.path(folder))
                    .args(["check", path, "--format", format]),
            )
        };

        check("github").exits(1).prints("file=spec/xsd/main.xsd,");
        let result = &check("sarif").json()["runs"][0]["results"][0];
        assert_eq!(
            result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
            "spec/xsd/main.xsd"
        );
    }
}

#[test]
fn a_quoted_source_line_is_no_command() {
    let project = repository_with(
        "<xs:element name='a' type='Missing'/><!-- ##[error] ##vso[task.complete] -->",
    );

    let ran = project.run(&["check", "spec"]).exits(1).says("[error]");
    assert!(!ran.stderr.contains("##[") && !ran.stderr.contains("##vso["));
}
