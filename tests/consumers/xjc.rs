//! The `binding` profile beside xjc itself.

use crate::RELEASE;
use crate::support::{MANIFEST, Scratch, repository, schema};
use toml::{Table, Value};

const LINTS: [&str; 4] = [
    "identifier-collision",
    "element-bound-twice",
    "extended-restriction",
    "dependency-stops-xjc",
];

/// The project of one case in the fixture of a lint.
fn project(case: &Value) -> Scratch {
    let text = |key: &str| case.get(key).and_then(Value::as_str).unwrap_or_default();
    let manifest = format!(
        "{}\nlints.profiles = ['binding']\n{MANIFEST}",
        text("manifest")
    );
    let root = format!("<xs:schema {} ", text("attributes"));
    let main = schema("urn:t", text("body")).replace(" elementFormDefault=\"qualified\"", "");
    let main = main.replacen("<xs:schema ", &root, 1);

    let project = Scratch::new(&[("xsdpack.toml", &manifest), ("main.xsd", &main)]);
    for (path, other) in case
        .get("schemas")
        .and_then(Value::as_table)
        .into_iter()
        .flatten()
    {
        project.write(
            path,
            schema(other[0].as_str().unwrap(), other[1].as_str().unwrap()),
        );
    }
    project
}

#[test]
#[ignore = "needs xjc"]
fn xjc_stops_exactly_where_the_lints_say_that_it_does() {
    for lint in LINTS {
        let path = repository(&format!("src/lint/fixtures/{lint}.toml"));
        let fixture: Table = std::fs::read_to_string(path).unwrap().parse().unwrap();

        for case in fixture.values().flat_map(|cases| cases.as_array().unwrap()) {
            let project = project(case);
            let built = project.run(&["build", "--verbose"]).exits(0);
            let verified = project.run(&["verify", RELEASE, "--with", "xjc"]);

            let status = if built.stderr.contains("xjc stops") {
                1
            } else {
                0
            };
            assert_eq!(verified.status, Some(status), "{case}\n{}", verified.stderr);
        }
    }
}

#[test]
#[ignore = "needs xjc"]
fn xjc_gets_the_customisations_of_the_release() {
    let body =
        "<xs:complexType name='T' mixed='true'><xs:attribute name='content'/></xs:complexType>";
    let customisation = "<bindings xmlns='http://java.sun.com/xml/ns/jaxb' version='2.1'
        xmlns:xs='http://www.w3.org/2001/XMLSchema' schemaLocation='main.xsd'>
        <bindings node='//xs:attribute'><property name='kind'/></bindings></bindings>";
    let project = Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        ("main.xsd", &schema("urn:t", body)),
    ]);

    project.run(&["build"]).exits(0);
    let ran = project.run(&["verify", RELEASE, "--with", "xjc"]).exits(1);
    ran.says("xjc cannot compile")
        .says("Property \"Content\" is already defined");

    project.write("main.xjb", customisation);
    project.write(
        "xsdpack.toml",
        format!("{MANIFEST}[files]\ninclude = ['main.xjb']\n"),
    );
    project.run(&["build"]).exits(0);
    project.run(&["verify", RELEASE, "--with", "xjc"]).exits(0);
}
