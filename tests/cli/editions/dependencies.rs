//! `add`, and what a release or a project brings as a dependency.

use super::*;
use crate::fetch::Server;

const UNFRAMED: &str = r#"<town xmlns="urn:sample:town"><fleet xmlns="urn:example:fleet">
    <bike><frame/></bike></fleet></town>"#;
const BUILT: &str = "town/dist/town-1.0.0";

#[track_caller]
fn assert_has_fleet(scratch: &Scratch) {
    let built = in_town(scratch, &["build"]).exits(0);
    assert!(
        !built.stderr.contains("outside-project"),
        "{}",
        built.stderr
    );
    assert!(
        scratch
            .path(&format!("{BUILT}/schemas/fleet-1.0.0/fleet.xsd"))
            .is_file()
    );
    let license = scratch.read(&format!("{BUILT}/license.html"));
    assert!(license.contains("fleet 1.0.0") && !license.contains("not declared"));

    // The rules run in the project, and in its release.
    scratch.write("town/unframed.xml", UNFRAMED);
    for schema in [".", "dist/town-1.0.0.zip"] {
        let arguments = ["validate", "--schema", schema, "unframed.xml"];
        in_town(scratch, &arguments)
            .exits(1)
            .says("A frame has a number");
    }
    scratch.run(&["verify", BUILT]).exits(0);
}

#[test]
fn a_zip_brings_its_version_licence_addresses_and_rules() {
    let scratch = town_with_fleet();
    assert_has_fleet(&scratch);

    let checksum = scratch.read("town/deps/fleet-1.0.0.zip.sha256");
    assert!(scratch.read("town/xsdpack.lock").contains(&checksum[..64]));
    let catalog = scratch.read(&format!("{BUILT}/catalog.xml"));
    assert!(catalog.contains("https://example.org/fleet/1.0.0/fleet.xsd"));
}

#[test]
fn a_release_folder_and_a_project_bring_the_same() {
    for path in ["deps/fleet-1.0.0", "deps/fleet-1.0.0/schemas", "../base"] {
        let scratch = town_and_base();
        scratch
            .run(&["build", "base", "--out", "town/deps"])
            .exits(0);
        let declaration = format!("[dependencies.fleet]\npath = \"{path}\"\n");
        append(&scratch, "town/xsdpack.toml", &declaration);
        assert_has_fleet(&scratch);
    }
}

#[test]
fn a_zip_from_outside_is_copied_in_and_the_manifest_keeps_its_form() {
    let scratch = town_and_base();
    scratch.run(&["build", "base"]).exits(0);
    let manifest = format!("# Ours\n{}", scratch.read("town/xsdpack.toml")).replace('\n', "\r\n");
    scratch.write("town/xsdpack.toml", format!("\u{feff}{manifest}"));

    in_town(&scratch, &["add", "../base/dist/fleet-1.0.0.zip"]).exits(0);
    let added = "\r\n[dependencies.fleet]\r\npath = \"vendor/fleet-1.0.0.zip\"\r\n";
    assert_eq!(
        scratch.read("town/xsdpack.toml"),
        format!("\u{feff}{manifest}{added}")
    );
    assert_has_fleet(&scratch);
}

#[test]
fn a_zip_that_differs_from_the_lock_is_an_error_until_it_is_taken() {
    let scratch = town_with_fleet();
    scratch.edit("base/fleet.xsd", "teal", "blue");
    release(&scratch, "base");

    in_town(&scratch, &["check"]).exits(1).says("lock-mismatch");
    in_town(&scratch, &["add", "deps/fleet-1.0.0.zip"])
        .exits(2)
        .says("xsdpack update fleet");
    in_town(&scratch, &["update", "fleet", "deps/fleet-1.0.0.zip"]).exits(0);
    in_town(&scratch, &["check"]).exits(0);
}

#[test]
fn a_manifest_that_contradicts_the_release_is_told_so() {
    let scratch = town_with_fleet();
    append(
        &scratch,
        "town/xsdpack.toml",
        "version = \"0.9.0\"\nlicense = \"CC0-1.0\"\n",
    );
    in_town(&scratch, &["build"])
        .exits(0)
        .says("the version 0.9.0, but it states 1.0.0")
        .says("the licence CC0-1.0, but it states MIT");
    assert!(
        scratch
            .path(&format!("{BUILT}/schemas/fleet-1.0.0"))
            .is_dir()
    );
}

#[test]
fn an_edited_release_folder_is_named() {
    let scratch = town_and_base();
    scratch
        .run(&["build", "base", "--out", "town/deps"])
        .exits(0);
    in_town(&scratch, &["add", "deps/fleet-1.0.0"]).exits(0);
    scratch.edit("town/deps/fleet-1.0.0/schemas/fleet.xsd", "teal", "blue");
    in_town(&scratch, &["check"])
        .exits(0)
        .says("is not as fleet 1.0.0 released it");
}

#[test]
fn the_manifest_can_turn_the_rules_off() {
    let scratch = town_with_fleet();
    scratch.write("town/examples/unframed.xml", UNFRAMED);
    in_town(&scratch, &["check"])
        .exits(1)
        .says("A frame has a number");
    append(&scratch, "town/xsdpack.toml", "rules = false\n");
    in_town(&scratch, &["check"]).exits(0);
}

/// Makes `units` a project of this version, and releases it.
fn release_units(scratch: &Scratch, version: &str) {
    let manifest = MANIFEST
        .replace("\"t\"", "\"units\"")
        .replace("1.0.0", version);
    scratch.write("units/xsdpack.toml", manifest);
    let element = r#"<xs:element name="inch" type="xs:int"/>"#;
    scratch.write("units/main.xsd", schema("urn:units", element));
    release(scratch, "units");
}

#[test]
fn a_release_brings_its_own_dependencies_and_two_versions_are_refused() {
    let scratch = town_and_base();
    release_units(&scratch, "0.1.0");
    release_units(&scratch, "0.2.0");
    let import = r#"<xs:import namespace="urn:units"/><xs:element name="fleet">"#;
    scratch.edit("base/fleet.xsd", r#"<xs:element name="fleet">"#, import);
    scratch
        .run(&["add", "town/deps/units-0.1.0.zip", "base"])
        .exits(0);
    release(&scratch, "base");

    in_town(&scratch, &["add", "deps/fleet-1.0.0.zip"]).exits(0);
    in_town(&scratch, &["build"]).exits(0);
    assert!(
        scratch
            .path(&format!("{BUILT}/schemas/units-0.1.0/main.xsd"))
            .is_file()
    );

    let before = files_in(&scratch.path("town"));
    in_town(&scratch, &["add", "deps/units-0.2.0.zip"])
        .exits(1)
        .says("two versions of `urn:units`")
        .says("town → fleet 1.0.0 → units 0.1.0")
        .says("town → units 0.2.0");
    assert!(before == files_in(&scratch.path("town")));

    in_town(&scratch, &["add", "deps/units-0.1.0.zip"]).exits(0);
    in_town(&scratch, &["build"]).exits(0);
}

#[test]
fn two_projects_may_depend_on_each_other() {
    let scratch = town_and_base();
    append(
        &scratch,
        "town/xsdpack.toml",
        "[dependencies.fleet]\npath = \"../base\"\n",
    );
    append(
        &scratch,
        "base/xsdpack.toml",
        "[dependencies.town]\npath = \"../town\"\n",
    );
    assert_has_fleet(&scratch);
}

#[test]
fn what_is_no_release_is_refused_and_nothing_changes() {
    let scratch = town_and_base();
    scratch.write("town/broken.zip", "PK no more");
    let before = files_in(&scratch.path("town"));
    for (source, words) in [
        ("broken.zip", "`broken.zip` is not a readable zip"),
        ("absent.zip", "cannot read `absent.zip`"),
        ("examples", "neither a release nor another project"),
    ] {
        assert_ne!(
            in_town(&scratch, &["add", source]).says(words).status,
            Some(0)
        );
    }
    assert!(before == files_in(&scratch.path("town")));
}

#[test]
fn a_zip_by_url_is_vendored_fetched_again_and_linked_to() {
    let scratch = town_and_base();
    release(&scratch, "base");
    let zip = std::fs::read(scratch.path("town/deps/fleet-1.0.0.zip")).unwrap();
    let server = Server::start();
    server.answer("/1.0.0/fleet-1.0.0.zip", vec![(200, vec![], zip)]);
    server.serve("/1.0.0/doc/reference/index.html", "<html/>".into());

    let url = format!("{}/1.0.0/fleet-1.0.0.zip", server.url);
    in_town(&scratch, &["add", &url]).exits(0);
    assert_has_fleet(&scratch);
    let page = scratch.read(&format!("{BUILT}/doc/reference/fleet/element/fleet.html"));
    let published = format!(
        "{}/1.0.0/doc/reference/fleet/element/fleet.html",
        server.url
    );
    assert!(page.contains(&published), "{page}");

    let lock = scratch.read("town/xsdpack.lock");
    std::fs::remove_dir_all(scratch.path("town/vendor")).unwrap();
    in_town(&scratch, &["check"]).exits(1).says("xsdpack fetch");
    in_town(&scratch, &["fetch"]).exits(0).says(&url);
    in_town(&scratch, &["check"]).exits(0);
    assert_eq!(scratch.read("town/xsdpack.lock"), lock);

    std::fs::remove_dir_all(scratch.path("town/vendor")).unwrap();
    server.serve("/1.0.0/fleet-1.0.0.zip", "PK another".into());
    in_town(&scratch, &["fetch"])
        .exits(1)
        .says("no longer serves");
    server.serve("/1.0.0/fleet-1.0.0.zip", "<html>Sign in</html>".into());
    in_town(&scratch, &["fetch"]).says("something other than a zip");
}

#[test]
fn fetch_locks_a_zip_that_was_declared_by_hand() {
    let scratch = town_with_fleet();
    let lock = scratch.read("town/xsdpack.lock");
    std::fs::remove_file(scratch.path("town/xsdpack.lock")).unwrap();
    in_town(&scratch, &["fetch"]).exits(0);
    assert_eq!(scratch.read("town/xsdpack.lock"), lock);
}
