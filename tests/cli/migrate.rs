//! `xsdpack migrate`, and the stylesheet that a release ships.

mod stamps;
mod stylesheet;

use crate::support::{MANIFEST, Ran, Scratch, files_in, schema};

const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
const MIGRATE: [&str; 5] = ["migrate", "--from", "old", "--to", "new"];

/// A root `order` with a version stamp, and with `children`.
fn order(version: &str, children: &str) -> String {
    format!(
        "<xs:complexType name='Note' mixed='true'/>\
         <xs:element name='order'><xs:complexType><xs:sequence>{children}</xs:sequence>\
         <xs:attribute name='version' fixed='{version}'/></xs:complexType></xs:element>"
    )
}

/// From `old` to `new`, `zip` is renamed and `fax` is removed.
fn versions(old_namespace: &str, new_namespace: &str) -> Scratch {
    let optional = |name: &str| format!("<xs:element name='{name}' minOccurs='0'/>");
    let old = order("1.0", &["note", "zip", "fax"].map(optional).concat());
    let new = order("2.0", &["note", "postcode"].map(optional).concat());
    let renames = "[versioning.renames]\n'order/zip' = 'postcode'\n";

    Scratch::new(&[
        ("old/xsdpack.toml", MANIFEST),
        ("old/main.xsd", &schema(old_namespace, &old)),
        (
            "new/xsdpack.toml",
            &(MANIFEST.replace("1.0.0", "2.0.0") + renames),
        ),
        ("new/main.xsd", &schema(new_namespace, &new)),
    ])
}

fn document(version: &str, zip: &str) -> String {
    format!(
        "<!-- urn:t:1.0 -->\r\n<t:order  xmlns:t = 'urn:t:{version}' {XSI} version=\"{version}\"\r\n\
         xsi:schemaLocation='urn:t:{version}\r\n  https://example.org/{version}/main.xsd'>\r\n\
         <t:note xsi:type='t:Note'>urn:t:1.0 &amp; <![CDATA[é]]></t:note><t:{zip}>1.0</t:{zip} >\r\n</t:order>"
    )
}

fn migrate(project: &Scratch, arguments: &[&str]) -> Ran {
    project.run(&[&MIGRATE, arguments].concat())
}

#[test]
fn namespaces_stamps_hints_and_renames_move_and_no_other_byte() {
    let project = versions("urn:t:1.0", "urn:t:2.0");
    project.write("a.xml", document("1.0", "zip"));
    assert_eq!(
        migrate(&project, &["a.xml"]).exits(0).stdout,
        document("2.0", "postcode")
    );

    let utf16 = |text: String| {
        Vec::from_iter(
            format!("\u{FEFF}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes),
        )
    };
    project.write("a.xml", utf16(document("1.0", "zip")));
    migrate(&project, &["--in-place", "a.xml"])
        .exits(0)
        .says("1 valid");
    migrate(&project, &["--in-place", "a.xml"])
        .exits(0)
        .says("nothing to move in 1");
    assert_eq!(
        files_in(&project.path(""))["a.xml"],
        utf16(document("2.0", "postcode"))
    );
}

#[test]
fn removed_content_is_dropped_only_on_request_and_is_listed() {
    let project = versions("urn:t:1.0", "urn:t:2.0");
    project.write(
        "a.xml",
        "<order xmlns='urn:t:1.0'>\n  <fax>12</fax>\n</order>",
    );

    migrate(&project, &["a.xml"])
        .exits(1)
        .prints("<fax>12</fax>")
        .says("error[migration-incomplete]")
        .says("--drop-removed");
    let dropped = migrate(&project, &["--drop-removed", "a.xml"]).exits(0);
    assert_eq!(dropped.stdout, "<order xmlns='urn:t:2.0'>\n</order>");
    dropped.says("a.xml:2:3: <fax>12</fax>");
}

#[test]
fn many_documents_keep_their_folders_and_a_broken_one_stops_no_other() {
    let project = versions("urn:t:1.0", "urn:t:2.0");
    let files = ["in/a/x.xml", "in/b/x.xml", "in/broken.xml"];
    for path in files {
        project.write(path, "<order xmlns='urn:t:1.0'/>");
    }
    project.write("in/broken.xml", "<order");

    migrate(&project, &files)
        .exits(2)
        .says("only one document can go to stdout");
    migrate(&project, &[&["--out", "in"], &files[..]].concat())
        .exits(2)
        .says("--in-place");
    migrate(&project, &[&["--out", "out"], &files[..]].concat())
        .exits(1)
        .says("2 valid");
    assert_eq!(
        Vec::from_iter(files_in(&project.path("out")).into_keys()),
        ["a/x.xml", "b/x.xml"]
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_document_as_it_was() {
    let project = versions("urn:t:1.0", "urn:t:2.0");
    let note = "x".repeat(10_000);
    project.write(
        "a.xml",
        format!("<order xmlns='urn:t:1.0'><note>{note}</note></order>"),
    );
    let before = files_in(&project.path(""));

    let script =
        "trap '' XFSZ; ulimit -f 4; exec \"$0\" migrate --from old --to new --in-place a.xml";
    Ran::of(
        project
            .command("sh")
            .args(["-c", script, crate::support::XSDPACK]),
    )
    .exits(2)
    .says("that file was not changed");
    assert!(files_in(&project.path("")) == before);
}

#[test]
fn a_release_ships_the_stylesheet_if_something_moves() {
    let project = versions("urn:t:1.0", "urn:t:2.0");
    let printed = migrate(&project, &["--xslt"])
        .exits(0)
        .prints("<!-- Breaks /order/fax");
    assert!(!printed.stdout.contains("Breaks /order/zip"));

    project.run(&["build", "new", "--against", "old"]).exits(0);
    assert_eq!(
        project.read("new/dist/t-2.0.0/migrate/from-1.0.0.xsl"),
        printed.stdout
    );
    let changes = project.read("new/dist/t-2.0.0/doc/changes.html");
    assert!(changes.contains(r#"href="../migrate/from-1.0.0.xsl""#));
    project.run(&["verify", "new/dist/t-2.0.0"]).exits(0);

    project.run(&["build", "old", "--against", "old"]).exits(0);
    assert!(!project.path("old/dist/t-1.0.0/migrate").exists());
}

#[test]
fn what_a_killed_run_left_is_cleared_but_not_what_a_running_one_writes() {
    let project = versions("urn:t:1.0", "urn:t:2.0");
    project.write("data/a.xml", "<order xmlns='urn:t:1.0'/>");
    project.write("data/.xsdpack-migrateKilled", "<ord");
    project.write("data/.xsdpack-migrateRunning", "<ord");
    let running = std::fs::File::open(project.path("data/.xsdpack-migrateRunning")).unwrap();
    running.lock().unwrap();

    migrate(&project, &["--in-place", "data/a.xml"]).exits(0);
    drop(running);
    assert_eq!(
        Vec::from_iter(files_in(&project.path("data")).into_keys()),
        [".xsdpack-migrateRunning", "a.xml"]
    );
}

#[test]
fn a_removed_member_of_a_substitution_group_is_dropped_wherever_it_stands() {
    let group = |members: &[&str]| {
        let member = |name| format!("<xs:element name='{name}' substitutionGroup='h'/>");
        let head = "<xs:element name='h'><xs:complexType><xs:sequence>\
            <xs:element ref='h' minOccurs='0' maxOccurs='unbounded'/>\
            </xs:sequence></xs:complexType></xs:element>";
        schema(
            "",
            &(head.to_owned() + &String::from_iter(members.iter().map(member))),
        )
    };
    let project = versions("", "");
    project.write("old/main.xsd", group(&["a", "b", "c"]));
    project.write("new/main.xsd", group(&["a", "b"]));
    project.write("a.xml", "<a><c/><b><c><a/></c></b></a>");

    let dropped = migrate(&project, &["--drop-removed", "a.xml"]).exits(0);
    assert_eq!(dropped.stdout, "<a><b></b></a>");
}
