//! The release notes, and `[schemas] roots`.

use super::*;

const NOTES: &str = "diff old --format markdown";
const SPARE: &str = "<xs:element name='spare' type='xs:string'/>";

/// Copies the project to `old`, and goes on to `version`.
fn go_on(project: &Scratch, version: &str) {
    for path in ["xsdpack.toml", "fleet.xsd", "examples/a.xml"] {
        project.write(&format!("old/{path}"), project.read(path));
    }
    project.set_version(version);
}

fn with_changelog(version: &str, log: impl AsRef<[u8]>) -> Scratch {
    let project = fleet();
    go_on(&project, version);
    project.append("xsdpack.toml", "[versioning]\nchangelog = 'CHANGELOG.md'\n");
    project.write("CHANGELOG.md", log);
    project
}

fn declare_roots(project: &Scratch, roots: &str) {
    project.edit(
        "xsdpack.toml",
        "entries =",
        &format!("roots = [{roots}]\nentries ="),
    );
}

#[test]
fn the_notes_open_in_the_editors_words_and_give_each_place_and_the_reason() {
    let log = "# Changes\n\n## [1.1.0] - 2027-01-05\n\nGoodbye to [paper].<script>x()</script>\n\n\
               ## 1.0.0\n\nThe first edition.\n\n[paper]: https://example.org/paper\n";
    let project = with_changelog("1.1.0", log);
    let accepted = "[[versioning.accept]]\npath = '/fleet/owner/fax'\nreason = 'Nobody has one.'\n";
    project.append("xsdpack.toml", accepted);
    project.remove(FAX);

    project.call("build --against old").exits(0);
    let page = project.read("dist/fleet-1.1.0/doc/changes.html");
    let parts = [
        r#"Goodbye to <a href="https://example.org/paper""#,
        "xsdpack migrate --from fleet-1.0.0.zip --to fleet-1.1.0.zip --drop-removed",
        "/fleet/bike/rider/fax",
        "Accepted: Nobody has one.",
    ];
    assert_in_order(&page, &parts);
    assert_lacks(&page, &["The first edition", "x()"]);
    assert_in_order(
        &project.call(NOTES).stdout,
        &["Goodbye", "Accepted: Nobody"],
    );
}

#[test]
fn a_section_is_found_however_the_log_is_written() {
    let logs = [
        "Version 1.1\n-----------\nwanted\n\nVersion 1.0\n-----------\nother\n",
        "\u{feff}## v1.10.0\r\nother\r\n## v1.1.0 (2027-01-05)\r\n### Added\r\nwanted\r\n",
        "## 2027-01-05: 1.1.0\n```\n# 1.0.0\n```\nwanted\n### 1.0.1\nother\n",
        "## 1.2.0\n### Moving from 1.1.0\nother\n## 1.1.0\n### Moving from 1.0.0\nwanted\n",
        "## 1.1.0-rc.1\nother\n## [1.1.0](https://example.org/v1.0.0...v1.1.0)\nwanted\n",
    ];
    for log in logs {
        let notes = with_changelog("1.1.0", log).call(NOTES).exits(0).stdout;
        assert!(
            notes.contains("wanted") && !notes.contains("other"),
            "{log}\n{notes}"
        );
    }

    let log = "## Unreleased\nwanted\n## 1.0.0\nother\n";
    for version in ["1.0.0", "1.1.0-rc.1"] {
        with_changelog(version, log).call(NOTES).prints("wanted");
    }
}

#[test]
fn a_missing_section_or_log_is_reported() {
    let project = with_changelog("1.1.0", "## Unreleased\nNot yet.\n");
    let ran = project.call("check --against old");
    ran.exits(0).says("changelog-section-missing");

    std::fs::remove_file(project.path("CHANGELOG.md")).unwrap();
    project.call("check").exits(1).says("CHANGELOG.md");
}

#[test]
fn the_places_and_breaks_that_the_examples_use_come_first() {
    let project = fleet();
    let bike = "<bike><frame/><rider><fax/></rider></bike>";
    project.write(
        "examples/a.xml",
        format!("<fleet xmlns='urn:example:fleet'>{bike}</fleet>"),
    );
    go_on(&project, "2.0.0");
    project.remove(FAX);
    project.remove(BELL);

    let notes = project.call(NOTES).exits(1).stdout;
    let places = "In the examples at `/fleet/bike/rider/fax`; also at `/fleet/owner/fax`";
    assert_in_order(&notes, &[places, "`bell` was removed"]);
}

#[test]
fn the_command_in_the_notes_migrates_a_document() {
    let project = fleet();
    project.call("build --out .").exits(0);
    project.write("old.xml", project.read("examples/a.xml"));
    for path in ["fleet.xsd", "examples/a.xml"] {
        project.edit(path, "urn:example:fleet", "urn:example:fleet:2");
    }
    project.set_version("2.0.0");
    project
        .call("build --out . --against fleet-1.0.0.zip")
        .exits(0);

    let page = project.read("fleet-2.0.0/doc/changes.html");
    assert_has(&page, &["xsltproc migrate/from-1.0.0.xsl old.xml"]);
    let (_, command) = page.split_once("<code>xsdpack ").unwrap();
    let (command, _) = command.split_once(" &gt;").unwrap();
    project.call(command).exits(0).prints("urn:example:fleet:2");
}

#[test]
fn a_global_element_that_no_root_reaches_is_no_document() {
    let project = fleet();
    project.define(SPARE);
    go_on(&project, "1.1.0");
    project.edit("fleet.xsd", SPARE, &SPARE.replace("string", "int"));
    project.call("diff old").exits(1);

    declare_roots(&project, "'fleet'");
    let ran = project.call("diff old").exits(0);
    ran.prints("compatible element:spare").prints("minor step");

    project.remove(&SPARE.replace("string", "int"));
    project.define("<xs:element name='unused'/>");
    let notes = project.call(NOTES).exits(0).prints("`spare` was removed");
    assert_lacks(&notes.stdout, &["root element"]);
}

#[test]
fn a_break_is_told_from_the_declared_root() {
    let project = fleet();
    project.edit(
        "fleet.xsd",
        r#"name="bike" type="f:Bike""#,
        r#"ref="f:bike""#,
    );
    project.define("<xs:element name='bike' type='f:Bike'/>");
    go_on(&project, "2.0.0");
    project.remove(BELL);
    project.call("diff old").prints("breaking /bike/bell");

    declare_roots(&project, "'{urn:example:fleet}fleet'");
    project
        .call("diff old")
        .exits(1)
        .prints("breaking /fleet/bike/bell");
}

#[test]
fn a_root_that_is_removed_renamed_or_misspelt_is_not_overlooked() {
    let project = fleet();
    project.define(SPARE);
    declare_roots(&project, "'fleet', 'spare'");
    go_on(&project, "2.0.0");

    project.edit("xsdpack.toml", "'spare'", "'spear'");
    project
        .call("diff old")
        .exits(1)
        .says("did you mean `spare`");
    project.edit("xsdpack.toml", ", 'spear'", "");
    project.remove(SPARE);
    project.call("diff old").exits(1).prints("breaking /spare");

    project.edit("old/xsdpack.toml", "roots = ['fleet', 'spare']", "");
    project.edit("xsdpack.toml", "'fleet']", "'bikes']");
    project.edit("fleet.xsd", r#"name="fleet""#, r#"name="bikes""#);
    project.call("diff old").exits(1).prints("breaking /fleet");
}
