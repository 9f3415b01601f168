//! Each sample on a page passes the command that the page gives.

use super::{Built, Page, project, unescape};
use crate::support::{Scratch, files_in, schema};
use std::collections::BTreeMap;

/// Runs the commands in the release's folder, and gives the number of samples for each.
fn check_samples(built: &Built) -> BTreeMap<String, usize> {
    let release = Scratch::copy_of(&built.path(""));
    let mut by_command: BTreeMap<_, Vec<_>> = BTreeMap::new();

    for (number, bytes) in files_in(&built.path("doc/reference"))
        .into_values()
        .enumerate()
    {
        let page = Page(String::from_utf8(bytes).unwrap());
        if !page.0.contains(r#"<figure class="sample">"#) {
            continue;
        }
        let figure = page.between(r#"<figure class="sample">"#, "</figure>");
        let listing = figure.between("<pre", "</pre>").0;
        let pieces = listing
            .split('<')
            .map(|piece| piece.split_once('>').unwrap().1);

        let name = format!("sample-{number}.xml");
        release.write(&name, unescape(&pieces.collect::<String>()));
        let command = figure.between("<code>xsdpack ", " sample.xml</code>").0;
        by_command.entry(command).or_default().push(name);
    }

    for (command, names) in &by_command {
        let files = names.iter().map(String::as_str);
        release
            .run(&Vec::from_iter(command.split(' ').chain(files)))
            .exits(0);
    }
    let counts = by_command
        .into_iter()
        .map(|(command, names)| (command, names.len()));
    counts.collect()
}

#[test]
fn those_of_the_example_release_do() {
    assert!(check_samples(&Built::campus())["validate"] > 25);
}

#[test]
fn those_of_namesakes_and_of_clashing_entries_do() {
    let own = |type_name| {
        let body = format!(
            "<xs:element name='size' type='xs:{type_name}'/>
             <xs:complexType name='size'><xs:attribute name='n' type='xs:{type_name}' use='required'/></xs:complexType>"
        );
        schema("", &body)
    };
    let scratch = project("", "", &[("other.xsd", &own("date"))]);
    scratch.write("main.xsd", own("int"));
    scratch.edit(
        "xsdpack.toml",
        r#"["main.xsd"]"#,
        r#"["main.xsd", "other.xsd"]"#,
    );

    assert_eq!(check_samples(&Built::of(scratch))["validate"], 4);
}

#[test]
fn one_that_breaks_a_rule_says_so_and_leaves_the_rules_out() {
    let rules = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><ns prefix='t' uri='urn:t'/>
        <pattern><rule context='t:a'><assert id='odd' test='. = 4711'>It is 4711.</assert></rule></pattern></schema>";
    let body = "<xs:element name='a' type='Count'/><xs:element name='b' type='Count'/>
        <xs:simpleType name='Count'><xs:restriction base='xs:int'/></xs:simpleType>";
    let built = Built::of(project(
        "[rules]\nschematron = ['a.sch']\n",
        body,
        &[("a.sch", rules)],
    ));

    let counts = check_samples(&built);
    assert_eq!((counts["validate"], counts["validate --no-rules"]), (2, 1));
    built
        .component("element/a")
        .shows("It breaks Schematron rules");
}
