//! `diff` and `migrate` take a value for a stamp only if it is declared, or if two versions show it.

use super::migrate;
use crate::support::{MANIFEST, Scratch, schema};

/// An attribute that is one of `values`, or anything if there are none.
fn attribute(name: &str, values: &str) -> String {
    let facet = |value| format!("<xs:enumeration value='{value}'/>");
    let facets: String = values.split_whitespace().map(facet).collect();
    format!(
        "<xs:attribute name='{name}'><xs:simpleType><xs:restriction base='xs:string'>{facets}\
         </xs:restriction></xs:simpleType></xs:attribute>"
    )
}

fn element(name: &str, content: &str) -> String {
    format!("<xs:element name='{name}'><xs:complexType>{content}</xs:complexType></xs:element>")
}

/// Version 1.0.0 and the version `to`, whose manifest ends in `settings`.
fn step(old: &str, new: &str, to: &str, settings: &str) -> Scratch {
    Scratch::new(&[
        ("old/xsdpack.toml", MANIFEST),
        ("old/main.xsd", &schema("", old)),
        (
            "new/xsdpack.toml",
            &(MANIFEST.replace("1.0.0", to) + settings),
        ),
        ("new/main.xsd", &schema("", new)),
    ])
}

#[test]
fn a_value_moves_only_if_the_schema_changed_it_in_step_with_the_version() {
    // The attribute, its old and new values, the new version, what `1.0` becomes, and diff's status.
    for (name, old, new, to, wanted, status) in [
        ("zoom", "0.5 1.0 2.0", "0.5 1.0 2.0", "2.0", "1.0", 0),
        ("zoom", "0.5 1.0", "0.5 1.0 2.0", "2.0", "1.0", 0),
        ("zoom", "0.5 1.0", "0.5 1.0 1.1", "1.1", "1.0", 0),
        ("scale", "0.9 1.0", "0.9 1.0 1.1 1.2", "1.1", "1.0", 0),
        ("zoom", "0.5 1.0 1.1", "0.5 1.1", "1.1", "1.0", 1),
        ("zoom", "0.5 1.0", "0.5 1.1", "1.1", "1.0", 1),
        ("version", "1.0 1.1", "1.0 1.1", "1.1", "1.0", 0),
        ("version", "1.0 1.1", "1.1", "1.1", "1.0", 1),
        ("schemaVersion", "", "", "1.1", "1.0", 0),
        ("tlsVersion", "1.0", "1.0 1.1", "1.1", "1.0", 0),
        ("tlsVersion", "1.0", "1.1", "1.1", "1.0", 1),
        ("version", "1.0", "1.0 1.1", "1.1", "1.1", 0),
        ("version", "0.9 1.0", "1.0 1.1", "1.1", "1.1", 1),
        ("edition", "0.9 1.0", "0.9 1.0 2.0", "2.0", "2.0", 0),
        ("dialect", "1.0", "1.1", "1.1", "1.1", 0),
    ] {
        let [before, after] = [old, new].map(|values| element("map", &attribute(name, values)));
        let project = step(&before, &after, to, "");
        project.write("a.xml", format!("<map {name}='1.0'/>"));

        let case = format!("{name} from {old} to {new}");
        let migrated = migrate(&project, &["a.xml"]).stdout;
        assert_eq!(migrated, format!("<map {name}='{wanted}'/>"), "{case}");
        let stylesheet = migrate(&project, &["--xslt"]).stdout;
        assert_eq!(
            stylesheet.contains("A version stamp"),
            wanted != "1.0",
            "{case}"
        );
        let compared = project.run(&["diff", "old", "new"]);
        assert_eq!(compared.status, Some(status), "{case}: {}", compared.stdout);
    }
}

#[test]
fn a_list_on_an_inner_element_may_gain_the_version_by_chance() {
    let server = |values| {
        let tls = element("tls", &attribute("version", values));
        element("server", &format!("<xs:sequence>{tls}</xs:sequence>"))
    };
    let project = step(&server("0.9 1.0"), &server("0.9 1.0 1.1"), "1.1", "");
    let document = "<server><tls version='1.0'/></server>";
    project.write("a.xml", document);
    assert_eq!(migrate(&project, &["a.xml"]).exits(0).stdout, document);
}

#[test]
fn a_declared_stamp_moves_in_its_own_spelling_and_no_other_value_does() {
    let map = |version| {
        element(
            "map",
            &(attribute("of", "") + &attribute("version", version)),
        )
    };
    let settings = "[versioning]\nstamps = ['/map/@of']\n";
    let project = step(&map("1.0"), &map("1.0 1.1"), "1.1.0", settings);

    for (old, new) in [("1.0", "1.1"), ("v1.0.0", "v1.1.0"), ("0.9", "0.9")] {
        project.write("a.xml", format!("<map of='{old}' version='1.0'/>"));
        let migrated = migrate(&project, &["a.xml"]).exits(0);
        assert_eq!(migrated.stdout, format!("<map of='{new}' version='1.0'/>"));
        migrated.says("add \"/map/@version\" to `[versioning] stamps`");
    }
}

#[test]
fn a_stamp_is_told_once_wherever_its_type_can_stand() {
    let doc = |values: &str| {
        let content = "<xs:sequence><xs:element name='Width'/>\
            <xs:element name='layout' type='V'/></xs:sequence>\
            <xs:attribute name='schemaVersion' type='V'/>";
        element("doc", content)
            + &format!(
                "<xs:simpleType name='V'><xs:restriction base='xs:string'>{values}\
                 </xs:restriction></xs:simpleType>"
            )
    };
    let [old, new] = ["1.0", "1.1"].map(|value| format!("<xs:enumeration value='{value}'/>"));

    for (values, layout) in [(new.clone(), "1.1"), (old.clone() + &new, "1.0")] {
        let project = step(&doc(&old), &doc(&values), "1.1", "");
        let compared = project.run(&["diff", "old", "new", "--format", "markdown"]);
        assert!(
            !compared
                .exits(0)
                .prints("schemaVersion")
                .stdout
                .contains("Width")
        );

        project.write(
            "a.xml",
            "<doc schemaVersion='1.0'><Width/><layout>1.0</layout></doc>",
        );
        migrate(&project, &["a.xml"])
            .exits(0)
            .prints(&format!("'1.1'><Width/><layout>{layout}<"));
    }
}
