//! `update`.

use super::*;

const UPDATE: [&str; 3] = ["update", "fleet", "deps/fleet-2.0.0.zip"];

fn release_second(scratch: &Scratch) {
    scratch.edit("base/xsdpack.toml", "1.0.0", "2.0.0");
    release(scratch, "base");
}

#[test]
fn it_tells_what_reaches_our_documents_and_repoints_the_import() {
    let scratch = town_and_base();
    let apart = r#"<xs:element name="garage" type="xs:string"/></xs:schema>"#;
    scratch.edit("base/fleet.xsd", "</xs:schema>", apart);
    release(&scratch, "base");
    in_town(&scratch, &["add", "deps/fleet-1.0.0.zip"]).exits(0);

    let bell = r#"<xs:element name="bell" type="xs:boolean" minOccurs="0"/>"#;
    scratch.edit("base/fleet.xsd", bell, "");
    scratch.edit(
        "base/fleet.xsd",
        r#""garage" type="xs:string""#,
        r#""garage" type="xs:int""#,
    );
    release_second(&scratch);

    let told = in_town(&scratch, &UPDATE)
        .exits(0)
        .prints("breaking /town/fleet/bike/bell");
    assert!(!told.stdout.contains("garage"), "{}", told.stdout);
    assert!(
        scratch
            .read("town/town.xsd")
            .contains("/fleet/2.0.0/fleet.xsd")
    );
    in_town(&scratch, &["build"]).exits(0);
    assert!(
        scratch
            .path("town/dist/town-1.0.0/schemas/fleet-2.0.0/fleet.xsd")
            .is_file()
    );
}

#[test]
fn deprecations_are_told_only_of_what_we_use() {
    let scratch = town_and_base();
    let unused = r#"<xs:simpleType name="Unused"><xs:annotation><xs:documentation>Spare.
        </xs:documentation></xs:annotation><xs:restriction base="xs:int"/></xs:simpleType>"#;
    scratch.edit(
        "base/fleet.xsd",
        "</xs:schema>",
        &format!("{unused}</xs:schema>"),
    );
    release(&scratch, "base");
    in_town(&scratch, &["add", "deps/fleet-1.0.0.zip"]).exits(0);

    scratch.edit("base/fleet.xsd", "Spare.", "Deprecated: nobody needs it.");
    scratch.edit(
        "base/fleet.xsd",
        "The number on the frame.",
        "Deprecated: use the chip.",
    );
    release_second(&scratch);

    let told = in_town(&scratch, &UPDATE)
        .exits(0)
        .prints("frame")
        .prints("deprecated");
    assert!(!told.stdout.contains("Unused"), "{}", told.stdout);
}

#[test]
fn a_namespace_that_moved_is_followed_in_schemas_and_examples() {
    let scratch = town_and_base();
    let files = ["base/fleet.xsd", "base/rules.sch", "base/examples/a.xml"];
    for path in files
        .iter()
        .chain(&["town/town.xsd", "town/examples/t.xml"])
    {
        scratch.edit(path, "urn:example:fleet", "urn:example:fleet:1");
    }
    release(&scratch, "base");
    in_town(&scratch, &["add", "deps/fleet-1.0.0.zip"]).exits(0);

    for path in files {
        scratch.edit(path, "fleet:1", "fleet:2");
    }
    release_second(&scratch);
    in_town(&scratch, &UPDATE)
        .exits(0)
        .prints("urn:example:fleet:2");
    assert!(!scratch.read("town/town.xsd").contains("fleet:1"));
    in_town(&scratch, &["check"]).exits(0);
}

#[test]
fn nothing_changes_if_our_schemas_do_not_load_with_the_release() {
    let scratch = town_with_fleet();
    scratch.edit("base/fleet.xsd", r#"name="fleet""#, r#"name="bikes""#);
    scratch.edit("base/examples/a.xml", "<fleet ", "<bikes ");
    scratch.edit("base/examples/a.xml", "</fleet>", "</bikes>");
    release_second(&scratch);

    let before = files_in(&scratch.path("town"));
    in_town(&scratch, &UPDATE)
        .exits(1)
        .says("no file was changed");
    assert!(before == files_in(&scratch.path("town")));

    scratch.edit("town/town.xsd", "b:fleet", "b:bikes");
    in_town(&scratch, &UPDATE)
        .exits(0)
        .says("its changes cannot be told");
}

#[test]
fn another_package_and_an_unknown_name_are_refused() {
    let scratch = town_with_fleet();
    scratch.edit("base/xsdpack.toml", r#""fleet""#, r#""bikes""#);
    release(&scratch, "base");

    let other = ["update", "fleet", "deps/bikes-1.0.0.zip"];
    in_town(&scratch, &other)
        .exits(2)
        .says("no release of `fleet`");
    let unknown = ["update", "flet", "deps/fleet-1.0.0.zip"];
    in_town(&scratch, &unknown)
        .exits(2)
        .says("did you mean `fleet`?");
}
