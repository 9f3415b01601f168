//! Ours and theirs, copies of what is imported by URL, and catalogs.

use super::layouts::{adopted, strings};
use crate::support::*;

const OURS: &str = "http://acme.org/ns/main";

fn importing(namespace: &str, location: &str) -> String {
    let import = format!("<xs:import namespace='{namespace}' schemaLocation='{location}'/>");
    schema(OURS, &(import + "<xs:element name='r'/>"))
}

fn manifest(package: &str, schemas: &str) -> String {
    format!(
        "[package]\nname = 't'\nversion = '1.0'\nlicense = 'MIT'\n{package}\n\
         [schemas]\nentries = ['xsd/main.xsd']\n{schemas}\n"
    )
}

fn catalog(entry: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entry}</catalog>")
}

/// The name of the second document of the set, and whether it is ours.
fn imported(project: &Scratch) -> (String, bool) {
    let graph = project.run(&["tree", "--format", "json"]).exits(0).json();
    let document = &graph["documents"][1];
    (
        document["name"].as_str().unwrap().into(),
        document["ours"] == true,
    )
}

#[test]
fn the_owner_goes_by_place_and_namespace_and_the_manifest_overrules_it() {
    for (namespace, path, overrule, is_ours) in [
        ("http://units.acme.org/1", "xsd/units.xsd", "", true),
        ("http://other.org/units", "xsd/units.xsd", "", false),
        (
            "http://acme.org/ns/units",
            "xsd/external/units.xsd",
            "",
            false,
        ),
        (
            "http://other.org/units",
            "xsd/units.xsd",
            "ours = ['xsd/u*.xsd']",
            true,
        ),
    ] {
        let locations = format!("{overrule}\nlocations.'https://cdn.example/u.xsd' = '{path}'");
        for location in [&path["xsd/".len()..], "https://cdn.example/u.xsd"] {
            let project = Scratch::new(&[
                ("xsdpack.toml", &manifest("", &locations)),
                ("xsd/main.xsd", &importing(namespace, location)),
                (path, &schema(namespace, "")),
            ]);
            assert_eq!(
                imported(&project),
                (path.into(), is_ours),
                "{namespace} at {location}"
            );
        }
    }
}

#[test]
fn a_url_under_base_url_is_our_own_file_and_never_a_download() {
    let main = importing("urn:units", "http://acme.org/1.0/lib/units.xsd");
    let project = Scratch::new(&[
        (
            "xsdpack.toml",
            &manifest("base-url = 'https://acme.org/{version}/'", ""),
        ),
        ("xsd/main.xsd", &main),
    ]);
    project.run(&["check"]).exits(1).says("is never downloaded");

    project.write("xsd/lib/units.xsd", schema("urn:units", ""));
    assert_eq!(imported(&project), ("xsd/lib/units.xsd".into(), true));
}

#[test]
fn init_records_the_copies_that_a_repository_holds() {
    for (path, url, copy) in [
        (
            "lib/other.org/a/u.xsd",
            "http://other.org/",
            "lib/other.org",
        ),
        ("xsd/u.xsd", "http://other.org/a/u.xsd", "xsd/u.xsd"),
    ] {
        let project = Scratch::new(&[
            (
                "xsd/main.xsd",
                &importing("http://other.org/u", "http://other.org/a/u.xsd"),
            ),
            ("xsd/more/u.xsd", &schema("http://acme.org/ns/u", "")),
            (path, &schema("http://other.org/u", "")),
        ]);

        let manifest = adopted(&project);
        assert_eq!(manifest["schemas"]["locations"][url].as_str(), Some(copy));
        assert!(!strings(&manifest["schemas"]["entries"]).contains(&path));
    }
}

#[test]
fn init_takes_base_url_from_the_urls_of_our_own_files() {
    let project = Scratch::new(&[
        (
            "1.2/main.xsd",
            &importing("http://acme.org/ns/u", "https://acme.org/xsd/1.2/u.xsd"),
        ),
        ("1.2/u.xsd", &schema("http://acme.org/ns/u", "")),
    ]);

    let base_url = &adopted(&project)["package"]["base-url"];
    assert_eq!(base_url.as_str(), Some("https://acme.org/xsd/{version}/"));
}

#[test]
fn init_stops_if_nothing_is_ours() {
    let project = Scratch::new(&[("lib/third-party/u.xsd", &schema("urn:u", ""))]);
    project.run(&["init"]).exits(1).says("someone else's");
    assert!(!project.path("xsdpack.toml").exists());
}

fn with_catalog(location: &str, catalog_path: &str, text: &str, copy: &str) -> Scratch {
    Scratch::new(&[
        (
            "xsdpack.toml",
            &manifest("", &format!("catalogs = ['{catalog_path}']")),
        ),
        ("xsd/main.xsd", &importing("urn:u", location)),
        (catalog_path, text),
        (copy, &schema("urn:u", "")),
    ])
}

#[test]
fn a_rewrite_prefix_is_a_folder_even_without_its_slash() {
    for (catalog_path, prefix, rest, copy) in [
        ("lib/catalog.xml", ".", "u.xsd", "lib/u.xsd"),
        ("lib/a/catalog.xml", "..", "u.xsd", "lib/u.xsd"),
        ("catalog.xml", "lib/", "a%2Fu.xsd", "lib/a%2Fu.xsd"),
        ("catalog.xml", "lib/", "a%2fu.xsd", "lib/a/u.xsd"),
    ] {
        let entry = format!(
            "<rewriteSystem systemIdStartString='http://h.example/' rewritePrefix='{prefix}'/>"
        );
        let project = with_catalog(
            &format!("http://h.example/{rest}"),
            catalog_path,
            &catalog(&entry),
            copy,
        );
        assert_eq!(imported(&project).0, copy);
    }
}

#[test]
fn catalogs_that_only_other_tools_can_use_get_a_clear_message() {
    let url = "http://h.example/u.xsd";
    let plain = format!("-- ours --\nSYSTEM \"{url}\" \"lib/u.xsd\"\n");
    with_catalog(url, "catalog.cat", &plain, "lib/u.xsd")
        .run(&["check"])
        .exits(1)
        .says("plain-text catalog");

    let java = catalog(&format!(
        "<system systemId='{url}' uri='classpath:/lib/u.xsd'/>"
    ));
    with_catalog(url, "catalog.xml", &java, "lib/u.xsd")
        .run(&["check"])
        .exits(1)
        .says("only a Java program")
        .says("`lib/u.xsd`");
}

#[test]
fn the_release_answers_to_the_addresses_that_the_catalog_has_for_our_files() {
    let entry = "<rewriteURI uriStartString='http://acme.org/s/' rewritePrefix='xsd/'/>";
    let project = with_catalog("u.xsd", "catalog.xml", &catalog(entry), "xsd/u.xsd");
    project.run(&["build"]).exits(0);

    assert!(
        project
            .read("dist/t-1.0/catalog.xml")
            .contains("http://acme.org/s/main.xsd")
    );
}

#[test]
fn an_accent_in_another_unicode_form_is_repaired() {
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest("", "")),
        ("xsd/main.xsd", &importing("urn:u", "unit\u{e9}.xsd")),
        ("xsd/unite\u{301}.xsd", &schema("urn:u", "")),
    ]);

    project.run(&["build"]).exits(0).says("NFC and NFD");
}
