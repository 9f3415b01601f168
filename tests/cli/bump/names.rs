//! Versions in the names of files and folders.

use super::{OLD, ROOT, XSI, changes_nothing, moves_only_the_marks, project};
use crate::support::{Scratch, files_in, schema};

fn versioned(namespace: &str, version: &str, body: &str) -> String {
    let start = format!("<xs:schema version='{version}' ");
    schema(namespace, body).replacen("<xs:schema ", &start, 1)
}

fn manifest(version: &str, entry: &str, rest: &str) -> String {
    format!(
        "[package]\nname = 't'\nversion = '{version}'\nlicense = 'MIT'\n[schemas]\nentries = ['{entry}']\n{rest}"
    )
}

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

/// Runs `bump`, and checks that no file but the manifest and those in `changing` is changed or lost.
#[track_caller]
fn only_adds(project: &Scratch, level: &str, changing: &[&str]) {
    let before = files_in(&project.path(""));
    project.run(&["bump", level]).exits(0);

    let after = files_in(&project.path(""));
    for (path, bytes) in before {
        let may_change = path == "xsdpack.toml" || changing.contains(&&*path);
        assert!(may_change || after[&path] == bytes, "{path} has changed");
    }
    project.run(&["check"]).exits(0);
}

#[test]
fn a_name_moves_with_all_that_refers_to_it() {
    let namespace = "http://example.org/t/@";
    let main = schema(
        namespace,
        &format!("<xs:include schemaLocation='./v@/types_@.xsd'/>{ROOT}"),
    );
    let example = format!(
        "<?xml-stylesheet href='../v@/view.css#top'?><a xmlns='{namespace}' {XSI} \
         xsi:schemaLocation='{namespace} ../v@/types_@.xsd'/>"
    );
    let entries = catalog(
        "<rewriteURI uriStartString='urn:t:' rewritePrefix='v@/'/>\
         <uriSuffix uriSuffix='/types_@.xsd' uri='v@/types_@.xsd'/>",
    );
    let files = [
        ("main.xsd", &*main),
        ("v@/types_@.xsd", &schema(namespace, "")),
        ("v@/view.css", "a {}"),
        ("v@/notes/todo.txt", "Nothing refers to this."),
        ("e/a-@.xml", &example),
        ("e/sha1-@.xml", &example),
        ("e/sha256-@.xml", &example),
        ("c.xml", &entries),
        ("README.md", "See types_1.0.xsd."),
    ];

    let settings = "catalogs = ['c.xml']\n[examples]\nvalid = ['e/*-@.xml']\n[files]\ninclude = ['v@/*.css']\n";
    moves_only_the_marks(settings, &files)
        .says("Renamed v1.0 to v1.1")
        .says("README.md:1:5: See types_1.0.xsd.");
}

#[test]
fn other_numbers_in_names_stay() {
    let example = format!("<a xmlns='{OLD}'/>");
    let files =
        ["e/test-1.xml", "e/figure-1-0.xml", "e/figure-1-1.xml"].map(|path| (path, &*example));
    let project = project("[examples]\nvalid = ['e/*']\n", &files);

    project.run(&["bump", "major"]).exits(0);
    assert!(
        files
            .iter()
            .all(|(path, _)| project.read(path).contains("t/2.0"))
    );
}

#[test]
fn versions_side_by_side_gain_a_copy() {
    let rest = "[examples]\nvalid = ['a.xml']\n[versioning]\nearlier = ['v4/t-4-[0-3].xsd']\nbaseline = 'v4/t-4-3.xsd'\n";
    let example =
        |path: &str| format!("<a xmlns='urn:t' {XSI} xsi:schemaLocation='urn:t {path}'/>");
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest("4.4", "v4/t-4-4.xsd", rest)),
        ("v4/t-4-3.xsd", &versioned("urn:t", "4.3", ROOT)),
        ("v4/t-4-4.xsd", &versioned("urn:t", "4.4", ROOT)),
        ("a.xml", &example("v4/t-4-4.xsd")),
    ]);

    for (level, version, old, new) in [
        ("minor", "4.5", "v4/t-4-4.xsd", "v4/t-4-5.xsd"),
        ("patch", "4.5.1", "v4/t-4-5.xsd", "v4/t-4-5-1.xsd"),
        ("5.0", "5.0", "v4/t-4-5-1.xsd", "v5/t-5-0.xsd"),
    ] {
        only_adds(&project, level, &["a.xml"]);
        assert_eq!(project.read(new), versioned("urn:t", version, ROOT));
        assert_eq!(project.read("a.xml"), example(new));
        assert!(
            project
                .read("xsdpack.toml")
                .contains(&format!("baseline = '{old}'"))
        );
    }
    assert_eq!(files_in(&project.path("v5")).len(), 1);
}

#[test]
fn edits_that_would_stay_in_a_released_version_are_warned_of() {
    let rest = "[versioning]\nearlier = ['t-4-3.xsd']\n";
    let side_by_side = |body: &str| {
        Scratch::new(&[
            ("xsdpack.toml", &manifest("4.4", "t-4-4.xsd", rest)),
            ("t-4-3.xsd", &versioned("urn:t", "4.3", "")),
            ("t-4-4.xsd", &versioned("urn:t", "4.4", body)),
        ])
    };
    let released = side_by_side(ROOT);
    let release = released.path("");
    let bump = |body: &str, arguments: &[&str]| {
        let arguments = [&["bump"], arguments].concat();
        side_by_side(body).run(&arguments).exits(0)
    };

    let edited = format!("{ROOT}<xs:element name='added'/>");
    let against = release.to_str().unwrap();
    for arguments in [
        &["--against", against][..],
        &["major", "--against", against],
    ] {
        bump(&edited, arguments)
            .says("edits-left-behind")
            .says("note: t-4-4.xsd\n");
    }

    let unedited = bump(ROOT, &["minor", "--against", against]);
    let since_earlier = bump(&edited, &["minor", "--against", "t-4-3.xsd"]);
    for ran in [unedited, since_earlier] {
        assert!(!ran.stderr.contains("edits-left-behind"), "{}", ran.stderr);
    }
}

#[test]
fn a_folder_of_each_version_is_copied_and_the_catalog_keeps_both() {
    let next = |month: &str| format!("\n  <nextCatalog catalog='{month}/c.xml'/>");
    let project = Scratch::new(&[
        (
            "xsdpack.toml",
            &manifest("2016-12", "2016-12/t.xsd", "catalogs = ['c.xml']\n"),
        ),
        ("c.xml", &catalog(&next("2016-12"))),
        ("2015-01/t.xsd", &schema("urn:t:2015-01", ROOT)),
        ("2016-12/t.xsd", &schema("urn:t:2016-12", ROOT)),
        (
            "2016-12/c.xml",
            &catalog("<uri name='urn:t:2016-12' uri='t.xsd'/>"),
        ),
    ]);

    only_adds(&project, "minor", &["c.xml"]);
    assert_eq!(project.read("2017-01/t.xsd"), schema("urn:t:2017-01", ROOT));
    assert!(project.read("2017-01/c.xml").contains("urn:t:2017-01"));
    assert_eq!(
        project.read("c.xml"),
        catalog(&(next("2016-12") + &next("2017-01")))
    );
    assert!(
        project
            .read("xsdpack.toml")
            .contains(r#"earlier = ["2016-12/**"]"#)
    );
}

#[test]
fn the_version_left_behind_keeps_the_modules_that_it_shares() {
    let includes =
        "<xs:include schemaLocation='types.xsd'/><xs:include schemaLocation='units.xsd'/>";
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest("1.2", "t-1.2.xsd", "")),
        ("t-1.1.xsd", &schema("urn:t:1.1", ROOT)),
        ("t-1.2.xsd", &schema("urn:t:1.2", includes)),
        ("types.xsd", &schema("urn:t:1.2", ROOT)),
        ("units.xsd", &versioned("", "1.2", "")),
    ]);

    only_adds(&project, "minor", &[]);
    assert_eq!(project.read("types-1.3.xsd"), schema("urn:t:1.3", ROOT));
    assert!(project.read("t-1.3.xsd").contains("'types-1.3.xsd'"));
}

#[test]
fn a_version_without_separators_needs_more_evidence() {
    let earlier = "[versioning]\nearlier = ['rel20/**']\n";
    for (old, rest, new) in [
        ("t-21/a.xsd", "", "t-22/a.xsd"),
        ("rel21/a.xsd", earlier, "rel22/a.xsd"),
        ("annex21/a.xsd", "", "annex21/a.xsd"),
    ] {
        let project = Scratch::new(&[
            ("xsdpack.toml", &manifest("2.1", old, rest)),
            ("rel20/a.xsd", &schema("urn:t", ROOT)),
            (old, &schema("urn:t", ROOT)),
        ]);
        project.run(&["bump", "minor"]).exits(0);
        assert!(
            project
                .read("xsdpack.toml")
                .contains(&format!("entries = ['{new}']"))
        );
    }
}

#[test]
fn a_file_in_the_way_stops_the_bump() {
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest("1.2", "t-1.2.xsd", "")),
        ("t-1.2.xsd", &schema("urn:t", ROOT)),
        ("t-1.3.xsd", "A draft."),
    ]);
    changes_nothing(&project, &["bump", "minor"])
        .exits(1)
        .says("`t-1.3.xsd`, which already exists");
    changes_nothing(&project, &["bump", "major", "--dry-run"])
        .exits(0)
        .prints("copy from t-1.2.xsd\ncopy to t-2.0.xsd\n");
}

#[test]
fn a_version_that_agrees_with_its_own_name_stays_and_any_other_is_reported() {
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest("1.03", "*.xsd", "")),
        ("a.xsd", &versioned("urn:t:a", "0.9", ROOT)),
        ("b.xsd", &versioned("urn:t:b", "1.03", ROOT)),
        ("c.xsd", &versioned("urn:t:c:3.0", "3.0.1", ROOT)),
        ("d-2.5.xsd", &versioned("urn:t:d", "2.5", ROOT)),
    ]);
    project
        .run(&["bump", "minor", "--dry-run"])
        .says("b.xsd:1: version `1.03` is now `1.04`")
        .says("warning[value-overwritten]")
        .says("a.xsd:1: version `0.9` is now `1.4`");
    only_adds(&project, "minor", &["a.xsd", "b.xsd"]);
}

#[test]
fn beside_a_first_entry_that_keeps_in_step_another_has_its_own_numbering() {
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest("1.03", "*.xsd", "")),
        ("a.xsd", &versioned("urn:t:a", "1.03", ROOT)),
        ("b.xsd", &versioned("urn:t:b", "0.9", ROOT)),
    ]);
    only_adds(&project, "minor", &["a.xsd"]);

    project.write("xsdpack.toml", manifest("1.7", "*.xsd", ""));
    project.write("a.xsd", versioned("urn:t:a", "1.7.60", ROOT));
    let before = project.read("b.xsd");
    project.run(&["bump", "minor"]).exits(0);
    assert_eq!(project.read("b.xsd"), before);
}
