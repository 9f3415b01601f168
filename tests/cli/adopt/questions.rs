//! What `init` is unsure of, and the answers that it can be given.

use super::layouts::{note, strings};
use super::{Git, role_of};
use crate::support::*;

const NOTES: &str = "http://acme.org/ns/notes";

fn two_copies() -> Scratch {
    Scratch::new(&[
        ("north/note.xsd", &note(NOTES, &["a"])),
        ("south/note.xsd", &note(NOTES, &["b"])),
        ("VERSION", "2.0"),
    ])
}

fn stating(version: &str) -> String {
    note(NOTES, &[]).replacen(
        "<xs:schema ",
        &format!("<xs:schema version='{version}' "),
        1,
    )
}

/// The version that `init` writes, and whether it is sure of it.
fn version(project: &Scratch) -> (String, bool) {
    project.run(&["init"]).exits(0);
    let manifest: toml::Table = project.read("xsdpack.toml").parse().unwrap();
    let version = manifest["package"]["version"].as_str().unwrap();
    (version.into(), !manifest.contains_key("init"))
}

#[test]
fn a_guess_is_warned_of_until_its_question_is_deleted() {
    let project = two_copies();
    let question = "Which is current: `north/note.xsd`, `south/note.xsd` or all of them?";
    for command in ["check", "build", "init", "check", "build"] {
        let ran = project.run(&[command]).exits(0);
        ran.says("init-unsure").says(question);
    }
    project.run(&["build", "--deny-warnings"]).exits(1);

    let manifest = project.read("xsdpack.toml");
    project.write(
        "xsdpack.toml",
        &manifest[manifest.find("[package]").unwrap()..],
    );
    assert!(!project.run(&["build"]).exits(0).stderr.contains("unsure"));
}

#[test]
fn what_a_person_says_is_fact() {
    let project = two_copies();
    let told = ["init", "--entry", "south/note.xsd", "--set-version", "v3.1"];
    let ran = project.run(&told).exits(0).says("scratch 3.1");
    assert!(!ran.stderr.contains("unsure"));

    assert_eq!(role_of(&project, "south/note.xsd").0, "entry");
    let (role, reason) = role_of(&project, "north/note.xsd");
    assert!(role == "left-out" && reason.contains("south/note.xsd"));
}

#[test]
fn the_rest_follows_from_an_entry_that_is_not_the_newest() {
    let codes = schema("http://acme.org/ns/codes", "<xs:element name='code'/>");
    let project = Scratch::new(&[
        ("v1/note.xsd", &note(NOTES, &[])),
        ("v1/codes.xsd", &codes),
        ("v2/note.xsd", &note(NOTES, &["date"])),
        ("v2/codes.xsd", &codes),
        ("tools/settings.xsd", &schema("", "<xs:element name='s'/>")),
    ]);
    project.run(&["init", "--entry", "v1/note.xsd"]).exits(0);

    let manifest: toml::Table = project.read("xsdpack.toml").parse().unwrap();
    let entries = strings(&manifest["schemas"]["entries"]);
    assert_eq!(entries, ["v1/note.xsd", "v1/codes.xsd"]);
    assert_eq!(manifest["package"]["version"].as_str(), Some("1"));
}

#[test]
fn an_entry_may_lie_anywhere_but_must_be_a_schema() {
    let project = Scratch::new(&[
        ("p/vendor/.hidden/note.xsd", &note(NOTES, &[])),
        ("p/a.xml", "<a/>"),
    ]);
    for (entry, says) in [("a.xml", "is no schema"), ("b.xsd", "is no file")] {
        let ran = project.run(&["init", "p", "--entry", entry]);
        ran.exits(2).says(says);
    }
    project.run(&["init", "p", "--set-version", "x"]).exits(2);
    assert!(!project.path("p/xsdpack.toml").exists());

    let told = ["init", "p", "--entry", "p/vendor/.hidden/note.xsd"];
    project.run(&told).exits(0);
    project.run(&["build", "p"]).exits(0);
}

#[test]
fn the_readme_and_the_hints_settle_which_copy_is_current() {
    let hinting = format!(
        "<note xmlns='{NOTES}' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' \
         xsi:schemaLocation='{NOTES} south/note.xsd'><title/></note>"
    );
    for (path, text) in [("README.md", "Use `south/note.xsd`."), ("a.xml", &hinting)] {
        let project = two_copies();
        project.write(path, text);

        assert!(version(&project).1, "{path}");
        assert_eq!(role_of(&project, "south/note.xsd").0, "entry");
    }
}

#[test]
fn a_folder_with_nothing_but_test_schemas_gets_a_question() {
    let project = Scratch::new(&[("tests/note.xsd", &stating("1.2"))]);
    let ran = project.run(&["init"]).exits(0);
    ran.says("Which is the main schema?");
}

#[test]
fn a_newest_version_that_cannot_be_read_is_not_passed_over_in_silence() {
    let project = Scratch::new(&[
        ("note-1.0.xsd", &note(NOTES, &[])),
        ("note-2.0.xsd", &note(NOTES, &[])[..90]),
    ]);
    let ran = project.run(&["init"]).exits(0);
    ran.says("Which is the main schema: `note-1.0.xsd` or `note-2.0.xsd`?");
}

#[test]
fn build_without_a_manifest_makes_the_release_that_init_leads_to() {
    let project = Scratch::new(&[
        ("note.xsd", &stating("1.4")),
        (
            "side.xsd",
            &schema("", "<xs:element name='s' type='Missing'/>"),
        ),
        (
            "good.xml",
            &format!("<note xmlns='{NOTES}'><title/></note>"),
        ),
        ("stale.xml", &format!("<note xmlns='{NOTES}'/>")),
    ]);
    project.run(&["check"]).exits(1).says("Missing");

    let ran = project.run(&["build"]).exits(0);
    ran.says("side.xsd").says("stale.xml");
    let unaided = files_in(&project.path("dist/scratch-1.4"));
    project.run(&["init"]).exits(0);
    project.run(&["build"]).exits(0);
    assert!(unaided == files_in(&project.path("dist/scratch-1.4")));
}

#[test]
fn each_kind_of_build_file_gives_the_version() {
    let pom = "<project><parent><version>7</version></parent><version>${revision}</version>\
               <properties><revision>1.9.0-SNAPSHOT</revision></properties></project>";
    for (name, text) in [
        ("pom.xml", pom),
        (
            "build.gradle",
            "plugins {\n  version '3'\n}\nversion = '1.9.0'\n",
        ),
        (
            "gradle.properties",
            "\u{feff}versionCode=4\r\nversion=1.9.0\r\n",
        ),
        ("Cargo.toml", "[workspace.package]\nversion = '1.9.0'"),
        ("pyproject.toml", "[project]\nversion = \"1.9.0\""),
        ("package.json", "{\"version\": \"1.9.0\"}"),
        ("CITATION.cff", "cff-version: 1.2.0\nversion: \"1.9.0\""),
        ("version.txt", "v1.9.0\n"),
    ] {
        let project = Scratch::new(&[("src/note.xsd", &note(NOTES, &[])), (name, text)]);
        assert_eq!(version(&project), ("1.9.0".into(), true), "{name}");
    }
}

#[test]
fn a_version_is_sure_only_if_those_who_state_it_agree() {
    for (in_schema, in_build_file, wanted, is_sure) in [
        ("2.1", "2.1.3", "2.1.3", true),
        ("2.2", "2.1.3", "2.2", true),
        ("2.1", "1.0.0", "2.1", true),
        ("1.1", "4.2.0", "4.2.0", false),
        ("", "1.0.0", "1.0.0", false),
        ("", "", "0.1.0", false),
    ] {
        let project = Scratch::new(&[
            ("note.xsd", &stating(in_schema)),
            (
                "package.json",
                &format!("{{\"version\": \"{in_build_file}\"}}"),
            ),
        ]);
        assert_eq!(version(&project), (wanted.into(), is_sure), "{in_schema}");
    }
}

#[test]
#[ignore = "needs git"]
fn tags_give_the_version_unless_they_lag_or_are_for_something_else() {
    let cases: [(&[&str], _, _, _); 4] = [
        (&["v1.7.0"], "version = '1.9.0'", "1.9.0", true),
        (&["v1.2", "v1.10", "viewer-3.0"], "", "1.10", true),
        (&["note-2.0"], "", "2.0", true),
        (&["viewer-3.0"], "", "3.0", false),
    ];
    for (tags, build_file, wanted, is_sure) in cases {
        let project = Scratch::new(&[
            ("note.xsd", &note(NOTES, &[])),
            ("build.gradle", build_file),
        ]);
        for tag in tags {
            project.commit_as(tag);
        }
        assert_eq!(version(&project), (wanted.into(), is_sure), "{tags:?}");
    }
}

#[test]
fn a_run_that_was_killed_neither_stops_nor_litters_the_next() {
    let whole = Scratch::new(&[]);
    whole.run(&["init"]).exits(0);
    let wanted = files_in(&whole.path(""));

    let litter = [
        ".xsdpack-staging.lock",
        ".xsdpack-stagingAb12/new/xsdpack.toml",
    ];
    let order = [
        "README.md",
        "schemas/main.xsd",
        "examples/note.xml",
        "examples/invalid/no-title.xml",
        "xsdpack.toml",
    ];
    for moved in 0..=order.len() {
        let project = Scratch::new(&litter.map(|path| (path, "")));
        for path in &order[..moved] {
            project.write(path, &wanted[*path]);
        }

        let is_complete = moved == order.len();
        project
            .run(&["init"])
            .exits(if is_complete { 2 } else { 0 });
        assert!(files_in(&project.path("")) == wanted, "after {moved} files");
    }
}

#[test]
fn a_version_that_the_change_log_or_the_examples_have_left_behind_is_doubted() {
    let log = (
        "CHANGELOG.md",
        "# Changes\n\n## Unreleased\n\n## [2.0]\n\n## 1.0\n",
    );
    let example = format!("<note xmlns='{NOTES}' version='2.0'><title/></note>");
    let (example, schema) = (("a.xml", &*example), stating("1.0"));
    let with = |files: &[(&str, &str)]| {
        version(&Scratch::new(&[files, &[("note.xsd", &schema)]].concat()))
    };

    assert_eq!(with(&[]), ("1.0".into(), true));
    assert_eq!(with(&[log]), ("1.0".into(), false));
    assert_eq!(with(&[example]), ("1.0".into(), false));
    assert_eq!(with(&[log, example]), ("2.0".into(), false));
}

#[test]
fn copies_under_a_number_and_under_a_date_leave_the_version_open() {
    let schema = note(NOTES, &[]);
    let project = Scratch::new(&[
        ("schema/note.xsd", &schema),
        ("2.2/note.xsd", &schema),
        ("format/2021-08-31/note.xsd", &schema),
    ]);
    assert_eq!(version(&project), ("2.2".into(), false));
}

#[test]
fn entries_that_are_named_for_different_versions_leave_it_open() {
    let index = note("http://acme.org/ns/index", &[]).replace("'note'", "'index'");
    let project = Scratch::new(&[
        ("note-1.1.xsd", &note(NOTES, &[])),
        ("index-1.3.xsd", &index),
    ]);
    assert!(!version(&project).1);
}

#[test]
fn a_pre_release_that_the_schema_does_not_state_is_doubted() {
    let with = |schema: &str| {
        version(&Scratch::new(&[
            ("VERSION", "2.0-beta"),
            ("note.xsd", schema),
        ]))
    };
    assert_eq!(with(&note(NOTES, &[])), ("2.0-beta".into(), false));
    assert_eq!(with(&stating("2.0-beta")), ("2.0-beta".into(), true));
}

#[test]
fn a_module_about_tests_is_no_test() {
    let module = |version: &str| {
        format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' targetNamespace='http://acme.org/ns/probes'
             version='{version}'><xs:import namespace='{NOTES}' schemaLocation='../note.xsd'/>
             <xs:element name='probe'/></xs:schema>"
        )
    };
    for (path, version, role) in [
        ("test-method/probe.xsd", "1.2", "entry"),
        ("test-method/probe.xsd", "0.1", "left-out"),
        ("tests/probe.xsd", "1.2", "left-out"),
    ] {
        let project = Scratch::new(&[("note.xsd", &stating("1.2")), (path, &module(version))]);
        assert_eq!(role_of(&project, path).0, role, "{path} {version}");
    }
}

#[test]
fn a_part_or_a_state_does_not_name_the_package() {
    let project = Scratch::new(&[(
        "schemas/core.xsd",
        &note("urn:acme:notes:core:draft:2", &[]),
    )]);
    project
        .run(&["init", "schemas"])
        .exits(0)
        .says("Release notes ");
}
