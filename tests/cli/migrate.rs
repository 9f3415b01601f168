//! `xsdpack migrate`, and the stylesheet that a release ships.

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
#[ignore = "needs xsltproc and xmllint"]
fn the_stylesheet_gives_the_same_documents() {
    let plain = format!(
        "<order {XSI} xsi:noNamespaceSchemaLocation='main.xsd' version='1.0'><zip/><fax/></order>"
    );
    // Only the command keeps the line break in a hint.
    let prefixed = document("1.0", "zip").replace("\r\n  https", " https");
    for (old, new, text) in [
        ("urn:t:1.0", "urn:t:2.0", &*prefixed),
        ("", "urn:t:2.0", &plain),
        (
            "urn:t:1.0",
            "",
            "<order xmlns='urn:t:1.0'><zip>1</zip></order>",
        ),
    ] {
        let project = versions(old, new);
        project.write("a.xml", text);
        project.write(
            "moved.xml",
            migrate(&project, &["--drop-removed", "a.xml"])
                .exits(0)
                .stdout,
        );
        project.write(
            "s.xsl",
            migrate(&project, &["--drop-removed", "--xslt"])
                .exits(0)
                .stdout,
        );

        let run = |program, arguments: &[&str]| {
            Ran::of(project.command(program).args(arguments))
                .exits(0)
                .stdout
        };
        project.write(
            "styled.xml",
            run("xsltproc", &["--nonet", "s.xsl", "a.xml"]),
        );
        assert_eq!(
            run("xmllint", &["--c14n", "styled.xml"]),
            run("xmllint", &["--c14n", "moved.xml"])
        );
        run(
            "xmllint",
            &["--noout", "--schema", "new/main.xsd", "styled.xml"],
        );
    }
}
