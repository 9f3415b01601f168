//! The readme, the licence, the guide to the examples and the page of changes.

use super::{Built, project, unescape};
use crate::support::{MANIFEST, Ran, files_in, schema};

#[test]
fn the_licence_page_names_every_origin() {
    let page = Built::campus().page("license.html");
    page.section("license-terms")
        .shows("Permission is hereby granted");
    page.section("license-third-party")
        .shows("units 0.1 schemas/units-0.1/ MIT")
        .shows("Stand-ins for W3C schemas")
        .lacks("door-access");
    let scratch = project("", "<xs:element name='a'/>", &[]);
    scratch.edit("xsdpack.toml", "license = \"MIT\"\n", "");
    Built::of(scratch)
        .page("license.html")
        .shows("No licence was declared");
}

#[test]
fn the_guide_gives_purpose_verdict_error_and_gaps() {
    let files = [
        (
            "ex/good one.xml",
            "<!-- edited with a tool --><!-- The least. --><a xmlns='urn:t'>1</a>",
        ),
        ("ex/bad.xml", "<a xmlns='urn:t'>\n<b/></a>"),
        (
            "ex/long.xml",
            &format!(
                "<a xmlns='urn:t'>{}1</a>",
                "<!-- <filler> -->\n".repeat(50_000)
            ),
        ),
    ];
    let settings = "[examples]\nvalid = ['ex/*.xml']\ninvalid = ['ex/bad.xml']\n";
    let built = Built::of(project(
        settings,
        "<xs:element name='a' type='xs:int'/><xs:element name='idle'/>",
        &files,
    ));
    let guide = built.page("examples/guide.html");
    guide
        .section("valid-examples")
        .shows("good one.xml valid The least. Root a Schema main.xsd")
        .shows("of 50001");
    guide
        .section("counter-examples")
        .shows("bad.xml invalid")
        .shows("Line 2:");
    guide.section("not-shown").shows("Elements 1 of 2 idle");
    assert!(guide.0.len() < 100_000);
    built
        .component("element/a")
        .has("guide.html#good%20one.xml")
        .lacks("bad.xml");
    built.component("element/idle").lacks("guide.html#");
}

#[test]
fn pages_do_not_depend_on_how_the_project_was_named() {
    let built = Built::campus();
    built
        .scratch
        .run(&[
            "build",
            built.scratch.path("").to_str().unwrap(),
            "--out",
            "dist/again",
        ])
        .exits(0);
    assert!(files_in(&built.path("")) == files_in(&built.scratch.path("dist/again/campus-1.2.0")));
}

#[test]
fn a_release_with_a_baseline_tells_and_marks_what_changed() {
    let order = |more: &str, limit: u32| {
        format!(
            "<xs:element name='order'><xs:complexType><xs:sequence>\n<xs:element name='kept'/>\n<xs:element name='line' maxOccurs='{limit}'/>\n{more}\n\
             </xs:sequence></xs:complexType></xs:element><xs:element name='note'/>"
        )
    };
    let body = order("<xs:element ref='note' minOccurs='0'/>", 1) + "\n<xs:element name='fresh'/>";
    let old = [
        ("old/xsdpack.toml", MANIFEST),
        ("old/main.xsd", &schema("urn:t", &order("", 2))),
    ];
    let scratch = project("[versioning]\nbaseline = 'old'\n", &body, &old);
    scratch.edit("xsdpack.toml", "1.0.0", "2.0.0");
    let built = Built::of(scratch);
    let changes = built.page("doc/changes.html");
    changes
        .shows("Changes since 1.0.0 breaking")
        .section("breaking")
        .shows("/order/line")
        .shows("<kept/><line/><line/>");
    changes
        .section("new")
        .has("element/fresh.html")
        .has("element/order.html#/note");
    let page = built.component("element/order");
    page.shows("Element order changed")
        .section("changes")
        .has("changes.html")
        .shows("breaking");
    page.section("content")
        .shows("kept required any content line required any content changed note optional new");
    built.component("element/fresh").shows("Element fresh new");
    built.component("element/note").lacks("<mark");
}

fn snippet(built: &Built, name: &str) -> String {
    unescape(
        &built
            .page("readme.html")
            .between(&format!("data-snippet=\"{name}\"><code>"), "</code>")
            .0,
    )
}

/// Runs the readme's code in the release's folder.
fn run_snippets(built: &Built) -> [Ran; 3] {
    let python = if std::path::Path::new("/usr/bin/python3").exists() {
        "/usr/bin/python3"
    } else {
        "python3"
    };
    [
        ("xmllint", "sh", "run.sh"),
        ("java", "java", "Validate.java"),
        ("python", python, "validate.py"),
    ]
    .map(|(name, program, file)| {
        std::fs::write(built.path(file), snippet(built, name)).unwrap();
        Ran::of(
            built
                .scratch
                .command(program)
                .arg(file)
                .current_dir(built.path("")),
        )
    })
}

#[test]
#[ignore = "needs xmllint, Java and Python's lxml"]
fn the_snippets_validate_a_bundled_example() {
    let files = [(
        "it's a $name.xml",
        "<!DOCTYPE a [<!ENTITY n '1'>]><a xmlns='urn:t'>&n;</a>",
    )];
    let built = Built::of(project(
        "[examples]\nvalid = ['*.xml']\n",
        "<xs:element name='a' type='xs:int'/>",
        &files,
    ));
    run_snippets(&built)
        .into_iter()
        .for_each(|ran| drop(ran.exits(0)));
    std::fs::write(
        built.path("examples/it's a $name.xml"),
        "<a xmlns='urn:t'>x</a>",
    )
    .unwrap();
    assert!(
        run_snippets(&built)
            .iter()
            .all(|ran| ran.status != Some(0) && ran.stderr.contains("'x'"))
    );
}

#[test]
#[ignore = "needs xmllint, Java and Python's lxml"]
fn the_snippets_work_once_the_catalog_names_what_is_not_bundled() {
    let public = "urn:publicid:-:Example:Parts:EN";
    let settings =
        "[examples]\nvalid = ['a.xml']\n[dependencies.lib]\npath = 'lib'\nbundle = false\n";
    let body = format!(
        "<xs:import namespace='{public}' schemaLocation='lib/lib.xsd'/><xs:element name='a' type='l:T' xmlns:l='{public}'/>"
    );
    let library = schema(public, "<xs:complexType name='T'/>");
    let other = project(
        settings,
        &body,
        &[("lib/lib.xsd", &library), ("a.xml", "<a xmlns='urn:t'/>")],
    );
    for (built, copy) in [
        (Built::campus(), "../../third-party/door-access"),
        (Built::of(other), "../../lib"),
    ] {
        let (catalog, entries) = (
            format!("{}/catalog.xml", built.folder),
            snippet(&built, "catalog"),
        );
        assert!(
            entries
                .lines()
                .all(|entry| built.scratch.read(&catalog).contains(entry))
        );
        built.scratch.edit(
            &catalog,
            "</catalog>",
            &format!("{}</catalog>", entries.replace("path/to", copy)),
        );
        run_snippets(&built)
            .into_iter()
            .for_each(|ran| drop(ran.exits(0)));
    }
}

#[test]
fn the_guide_groups_examples_by_folder_and_links_their_tags() {
    let guide = Built::campus().page("examples/guide.html");
    guide.shows("examples/ (3)").shows("invalid/ (5)");

    // A root, a substitute, and one local name in two types.
    for (page, name) in [
        ("element/schedule.html", "schedule"),
        ("element/laboratory.html", "laboratory"),
        ("type/Building.html#/name", "name"),
        ("type/Room.html#/name", "name"),
    ] {
        guide.has(&format!(
            r#"&lt;<a href="../doc/reference/campus-bookings/{page}">{name}</a>"#
        ));
    }
}
