//! Families of schemas, their current members, and the schema that leads.

use super::layouts::{adopted, note, strings};
use super::{Git, role_of};
use crate::support::*;

const NOTES: &str = "http://acme.org/ns/notes";

/// A schema with one root, and with the `imports` before it.
fn rooted(namespace: &str, root: &str, imports: &[(&str, &str)]) -> String {
    let import = |(namespace, location): &(&str, &str)| {
        format!("<xs:import namespace='{namespace}' schemaLocation='{location}'/>")
    };
    let imports: String = imports.iter().map(import).collect();
    schema(namespace, &format!("{imports}<xs:element name='{root}'/>"))
}

fn entries(project: &Scratch) -> Vec<String> {
    let manifest = adopted(project);
    let entries = strings(&manifest["schemas"]["entries"]);
    entries.into_iter().map(String::from).collect()
}

fn labelled_1_1(schema: &str) -> String {
    let label = "xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning' vc:minVersion='1.1'";
    schema.replacen("<xs:schema ", &format!("<xs:schema {label} "), 1)
}

#[test]
fn a_working_file_replaces_snapshots_that_are_named_by_their_number() {
    let project = Scratch::new(&[
        ("runner.xsd", &note("", &["cache", "log"])),
        ("schema/2.0.xsd", &note("", &[])),
        ("schema/2.1.xsd", &note("", &["cache"])),
    ]);

    assert_eq!(entries(&project), ["runner.xsd"]);
    assert_eq!(role_of(&project, "schema/2.1.xsd").0, "earlier");
    assert!(project.read("xsdpack.toml").contains("version = \"2.2\""));
}

#[test]
fn a_file_without_a_number_is_the_first_version_if_the_numbered_one_has_grown() {
    let project = Scratch::new(&[
        ("note.xsd", &note(NOTES, &[])),
        ("note-2.0.xsd", &note(NOTES, &["date", "to"])),
    ]);
    assert_eq!(entries(&project), ["note-2.0.xsd"]);
}

#[test]
fn a_number_that_every_version_has_is_part_of_the_name() {
    let project = Scratch::new(&[
        ("note3.xsd", &note(NOTES, &["date"])),
        ("kept/v1.0/note3.xsd", &note(NOTES, &[])),
        ("VERSION", "1.1\n"),
    ]);

    assert_eq!(entries(&project), ["note3.xsd"]);
    assert!(project.read("xsdpack.toml").contains("version = \"1.1\""));
}

#[test]
fn an_old_copy_of_a_code_list_does_not_take_the_newest_folder_with_it() {
    let ledger = |more| note("http://acme.org/ns/ledger", more);
    let project = Scratch::new(&[
        ("ledger_v1.1.xsd", &ledger(&[])),
        ("codes/units.xsd", &rooted("", "units", &[])),
        ("codes/units.xml", "<units/>"),
        ("Ledger_1.3/ledger_v1.3.xsd", &ledger(&["total"])),
        ("Ledger_1.3/codes/units.xsd", &rooted("", "units", &[])),
    ]);

    assert_eq!(entries(&project)[0], "Ledger_1.3/ledger_v1.3.xsd");
    let (role, reason) = role_of(&project, "ledger_v1.1.xsd");
    assert!(role == "earlier" && reason.contains("ledger_v1.3.xsd"));
}

#[test]
fn an_earlier_version_that_a_current_module_imports_is_shipped_but_is_no_entry() {
    let extra = rooted("http://acme.org/ns/x", "x", &[(NOTES, "../2.1/note.xsd")]);
    let project = Scratch::new(&[
        ("2.1/note.xsd", &note(NOTES, &[])),
        ("3.0/note.xsd", &note(NOTES, &["date", "to", "from"])),
        ("3.0/extra.xsd", &extra),
    ]);

    assert!(!entries(&project).contains(&"2.1/note.xsd".into()));
    assert_eq!(role_of(&project, "2.1/note.xsd").0, "part");
}

#[test]
fn a_version_with_another_root_goes_with_the_folders_beside_it() {
    let project = Scratch::new(&[
        ("stable/note.xsd", &note(NOTES, &["date"])),
        ("versions/1.0/memo.xsd", &rooted(NOTES, "memo", &[])),
        ("versions/2.0/note.xsd", &note(NOTES, &[])),
    ]);
    assert_eq!(entries(&project), ["stable/note.xsd"]);
}

#[test]
fn a_twin_for_xsd_1_1_is_an_entry_too() {
    let project = Scratch::new(&[
        ("Note.xsd", &note(NOTES, &[])),
        ("Note11.xsd", &labelled_1_1(&note(NOTES, &[]))),
        ("VERSION", "3.0"),
    ]);
    assert_eq!(entries(&project), ["Note.xsd", "Note11.xsd"]);
    assert!(project.path("dist/scratch-3.0").exists());
}

#[test]
fn an_edition_takes_the_place_of_a_twin_for_xsd_1_0() {
    let plain = note(NOTES, &[]);
    let asserting = plain.replace(
        "</xs:complexType>",
        "<xs:assert test='*'/></xs:complexType>",
    );
    let project = Scratch::new(&[("Note_2.4.xsd", &asserting), ("Note_2.4_1.0.xsd", &plain)]);
    assert_eq!(entries(&project), ["Note_2.4.xsd"]);

    let reason = role_of(&project, "Note_2.4_1.0.xsd").1;
    assert_eq!(reason, "the XSD 1.0 twin of `Note_2.4.xsd`");
    let edition = project.read("dist/scratch-2.4/editions/xsd-1.0/Note_2.4.xsd");
    assert!(!edition.contains("xs:assert"));
}

#[test]
fn an_edition_takes_the_place_of_a_flattened_copy() {
    let project = Scratch::new(&[
        ("VERSION", "3.0"),
        ("a/all.xsd", &note(NOTES, &[])),
        (
            "b/main.xsd",
            &schema(NOTES, "<xs:include schemaLocation='part.xsd'/>"),
        ),
        ("b/part.xsd", &note(NOTES, &[])),
    ]);
    assert_eq!(entries(&project), ["b/main.xsd"]);
    let reason = role_of(&project, "a/all.xsd").1;
    assert_eq!(reason, "a flattened copy of `b/main.xsd`");
    assert!(
        project
            .path("dist/scratch-3.0/editions/flat/main.xsd")
            .exists()
    );
}

#[test]
fn a_schema_of_some_tool_is_left_out_with_a_question() {
    let project = Scratch::new(&[
        ("xsd/note.xsd", &note(NOTES, &["a", "b"])),
        (
            "memos/memo.xsd",
            &rooted("http://acme.org/memo", "memo", &[]),
        ),
        (
            "lib/query/schema/q.xsd",
            &rooted("http://acme.org/q", "q", &[]),
        ),
        ("VERSION", "3.0"),
    ]);
    assert_eq!(entries(&project), ["xsd/note.xsd", "memos/memo.xsd"]);
    let question = "Does the release also hold `lib/query/schema/q.xsd`? The guess is no.";
    assert!(project.read("xsdpack.toml").contains(question));
}

#[test]
fn an_included_schema_is_an_entry_if_documents_start_with_its_element() {
    let index = "<xs:include schemaLocation='run.xsd'/><xs:element name='index'/>";
    let project = Scratch::new(&[
        ("indexed.xsd", &schema(NOTES, index)),
        ("run.xsd", &schema(NOTES, "<xs:element name='run'/>")),
        ("one.xml", &format!("<run xmlns='{NOTES}'/>")),
    ]);
    project.run(&["init"]).exits(0);
    assert_eq!(role_of(&project, "run.xsd").0, "entry");
}

#[test]
fn nothing_is_left_out_for_errors_while_the_main_schema_has_some() {
    let lacking = |root: &str| {
        let element = format!("<xs:element name='{root}' xmlns:c='urn:c' type='c:T'/>");
        schema(NOTES, &format!("<xs:import namespace='urn:c'/>{element}"))
    };
    let project = Scratch::new(&[("a.xsd", &lacking("a")), ("b.xsd", &lacking("b"))]);
    project
        .run(&["init"])
        .exits(0)
        .says("to be fixed before a build");
    for path in ["a.xsd", "b.xsd"] {
        assert_eq!(role_of(&project, path).0, "entry");
    }
}

#[test]
fn a_label_on_a_side_schema_makes_the_release_xsd_1_1_only_if_it_needs_that() {
    // Xerces refuses this as XSD 1.0 (cos-nonambig), and loads it as XSD 1.1.
    let competing = "<xs:element name='c'><xs:complexType><xs:sequence>\
                     <xs:element name='a' minOccurs='0'/><xs:any minOccurs='0'/>\
                     </xs:sequence></xs:complexType></xs:element>";
    for (side, version) in [("<xs:element name='c'/>", "1.0"), (competing, "1.1")] {
        let project = Scratch::new(&[
            (
                "xsdpack.toml",
                &MANIFEST.replace("\"]", "\", \"side.xsd\"]"),
            ),
            ("main.xsd", &note(NOTES, &[])),
            ("side.xsd", &labelled_1_1(&schema("", side))),
        ]);
        let ran = project.run(&["check"]).exits(0);
        ran.says(&format!("(XSD {version})"));
    }
}

#[test]
fn a_program_may_keep_its_own_schemas_under_its_own_host() {
    let home = "src/main/www.example.org/ns";
    let project = Scratch::new(&[
        (&format!("{home}/note-1.0.xsd"), &note(NOTES, &[])),
        (&format!("{home}/note-1.1.xsd"), &note(NOTES, &["date"])),
        (
            "src/test/stub.xsd",
            &rooted("http://stub.test/x", "stub", &[]),
        ),
    ]);

    assert_eq!(entries(&project), [format!("{home}/note-1.1.xsd")]);
    assert_eq!(role_of(&project, "src/test/stub.xsd").0, "left-out");
}

#[test]
fn a_larger_standard_that_ours_imports_is_not_the_main_schema() {
    let theirs = "http://other.org/big";
    let project = Scratch::new(&[
        ("ours.xsd", &rooted(NOTES, "r", &[(theirs, "big/big.xsd")])),
        ("big/big.xsd", &note(theirs, &["a", "b", "c", "d"])),
        (
            "big/more.xsd",
            &rooted("http://other.org/more", "more", &[]),
        ),
    ]);

    assert_eq!(entries(&project), ["ours.xsd"]);
    let (role, reason) = role_of(&project, "big/more.xsd");
    assert!(role == "third-party" && reason.contains("other.org"));
}

#[test]
fn a_submodule_is_not_ours_although_its_namespace_is() {
    let geo = "http://acme.org/ns/geo";
    for list in [
        "[submodule \"geo\"]\n\tpath = geo\n\turl = ../geo.git\n",
        "\u{feff}[submodule \"x\"]\r\n  Path=\"geo\" # maps\r\n",
    ] {
        let project = Scratch::new(&[
            (".gitmodules", list),
            ("report.xsd", &rooted(NOTES, "r", &[(geo, "geo/core.xsd")])),
            ("geo/core.xsd", &rooted(geo, "place", &[])),
            ("geo/shapes.xsd", &note("http://acme.org/ns/shapes", &["a"])),
        ]);

        assert_eq!(entries(&project), ["report.xsd"]);
        assert_eq!(role_of(&project, "geo/core.xsd").0, "third-party");
    }
}

#[test]
#[ignore = "needs git"]
fn what_git_ignores_is_not_released() {
    let project = Scratch::new(&[
        (".gitignore", "target/\n"),
        ("src/main/xsd/note.xsd", &note(NOTES, &[])),
        ("target/note.xsd", &note(NOTES, &[])),
    ]);
    project.commit_as("v1.0");

    assert_eq!(entries(&project), ["src/main/xsd/note.xsd"]);
    assert_eq!(role_of(&project, "target/note.xsd").1, "ignored by git");
}

#[test]
fn a_sound_schema_outlives_the_broken_one_that_includes_it() {
    let all = "<xs:include schemaLocation='taxon.xsd'/><xs:include schemaLocation='gone.xsd'/>";
    let project = Scratch::new(&[
        ("submit/note.xsd", &note("", &["a", "b", "c", "d", "e"])),
        ("browse/all.xsd", &schema("", all)),
        ("browse/taxon.xsd", &rooted("", "taxon", &[])),
    ]);

    assert_eq!(entries(&project), ["submit/note.xsd", "browse/taxon.xsd"]);
    let (role, reason) = role_of(&project, "browse/all.xsd");
    assert!(
        role == "left-out" && reason.contains("gone.xsd"),
        "{reason}"
    );
}

#[test]
fn a_wsdl_document_that_is_stale_or_broken_is_left_out() {
    let stale = "<types><xs:import namespace='http://acme.org/1.0' \
                 schemaLocation='http://acme.org/notes/xsd/note.xsd'/></types>";
    let broken = "<types><xs:import namespace='urn:gone' schemaLocation='gone.xsd'/></types>";
    for body in [stale, broken] {
        let wsdl = format!(
            "<description xmlns='http://www.w3.org/ns/wsdl' targetNamespace='http://acme.org/s' \
             xmlns:xs='http://www.w3.org/2001/XMLSchema'>{body}</description>"
        );
        let project = Scratch::new(&[("xsd/note.xsd", &note(NOTES, &[])), ("soap/n.wsdl", &wsdl)]);

        project.run(&["build"]).exits(0).says("soap/n.wsdl");
        assert!(adopted(&project)["schemas"].get("wsdl").is_none());
    }
}

#[test]
fn the_only_schema_of_a_namespace_is_its_copy_if_it_has_what_is_used() {
    let maps = "http://maps.test/point";
    let site = format!(
        "<xs:import namespace='{maps}' schemaLocation='{maps}/mapPoint2012.xsd'/>\
         <xs:group name='g'><xs:sequence><xs:element xmlns:m='{maps}' ref='m:point'/>\
         </xs:sequence></xs:group>"
    );
    for (declared, status) in [("point", 0), ("line", 1)] {
        let project = Scratch::new(&[
            ("site.xsd", &schema(NOTES, &site)),
            ("Point.xsd", &rooted(maps, declared, &[])),
        ]);
        let ran = project.run(&["check"]).exits(status);
        assert_eq!(ran.stderr.contains("not-fetched"), status == 1);
    }
}

#[test]
fn a_backup_is_no_entry_and_raises_no_question() {
    for backup in ["note.xsd.bak", "note.xsd~", "note.xsdOrig"] {
        let project = Scratch::new(&[
            ("VERSION", "3.0"),
            ("note.xsd", &note(NOTES, &[])),
            (backup, &note(NOTES, &["a", "b"])),
        ]);
        assert_eq!(entries(&project), ["note.xsd"]);
        assert!(!project.read("xsdpack.toml").contains("unsure"), "{backup}");
    }
}
