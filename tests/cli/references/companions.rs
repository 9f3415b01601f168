//! The files of `[files] include`.

use super::{RELEASE, build_whole, index, project, released};
use crate::support::{Scratch, files_in};
use serde_json::json;

const RULES: &str = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'>\
    <include href='../shared/part.sch'/><let name='a' value=\"document('../xsd/main.xsd')\"/></schema>";

fn with_companions() -> Scratch {
    project(
        "[files]\ninclude = ['NOTICE', 'rules/*', 'doc/*', 'catalog.xml', 'xsd/*']",
        &[
            ("NOTICE", "Made by Example."),
            ("README.md", "See [the rules](rules/main.sch)."),
            ("rules/main.sch", RULES),
            ("shared/part.sch", "<pattern/>"),
            ("doc/index.html", "<p>Ours"),
            (
                "catalog.xml",
                "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
                 <uri name='urn:main' uri='xsd/main.xsd'/></catalog>",
            ),
        ],
    )
}

#[test]
fn companions_keep_their_paths_and_their_references() {
    let project = with_companions();
    build_whole(&project);

    let paths = [
        "NOTICE",
        "files/catalog.xml",
        "files/doc/index.html",
        "rules/main.sch",
        "shared/part.sch",
    ];
    assert_eq!(index(&project)["companions"], json!(paths));
    assert_eq!(
        released(&project, "rules/main.sch"),
        RULES.replace("../xsd/", "../schemas/")
    );
    assert!(released(&project, "files/catalog.xml").contains("uri='../schemas/main.xsd'"));

    let readme = released(&project, "readme.html");
    assert!(readme.contains(r#"<a href="rules/main.sch">the rules</a>"#));
    for path in paths {
        assert!(
            readme.contains(&format!(r#"<a href="{path}">{path}</a>"#)),
            "{path}"
        );
    }
}

#[test]
fn a_release_built_from_a_release_keeps_them() {
    let project = with_companions();
    build_whole(&project);
    project.run(&["build", RELEASE, "--out", "again"]).exits(0);

    let again = files_in(&project.path("again/t-1.0.0"));
    for path in index(&project)["companions"].as_array().unwrap() {
        let path = path.as_str().unwrap();
        assert_eq!(again[path], released(&project, path).as_bytes(), "{path}");
    }
}

#[test]
fn a_companion_keeps_its_encoding() {
    let utf16 = |text: &str| -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let project = with_companions();
    project.write("rules/main.sch", utf16(RULES));
    project.write("NOTICE", b"\xa9 Example\r\n");
    build_whole(&project);

    let files = files_in(&project.path(RELEASE));
    assert_eq!(
        files["rules/main.sch"],
        utf16(&RULES.replace("../xsd/", "../schemas/"))
    );
    assert_eq!(files["NOTICE"], b"\xa9 Example\r\n");
}

#[test]
fn a_broken_companion_is_shipped_with_a_warning() {
    let project = with_companions();
    let broken = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><rule></schema>";
    project.write("rules/main.sch", broken);

    project
        .run(&["build"])
        .exits(0)
        .says("warning[companion-unreadable]");
    assert_eq!(released(&project, "rules/main.sch"), broken);
}
