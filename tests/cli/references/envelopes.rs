//! Examples that need several entries at once.

use super::{RELEASE, XSI, build_whole, index, project, released};
use crate::support::{Scratch, schema};

/// An envelope and a payload, each of which imports another half of `urn:common`.
fn with_envelope() -> Scratch {
    let half = |name: &str| {
        let body = format!("<xs:element name='{name}' type='xs:int'/>");
        schema("urn:common", &body)
    };
    let schema_of = |namespace: &str, name: &str, half: &str, more: &str| {
        let body = format!(
            "<xs:import namespace='urn:common' schemaLocation='common/{half}.xsd'/>\
             <xs:element name='{name}'><xs:complexType><xs:sequence>\
             <xs:element xmlns:c='urn:common' ref='c:{half}' minOccurs='0'/>{more}\
             </xs:sequence></xs:complexType></xs:element>"
        );
        schema(namespace, &body)
    };
    let example = format!(
        "<envelope xmlns='urn:envelope' xmlns:c='urn:common' {XSI} \
         xsi:schemaLocation='urn:envelope ../xsd/envelope.xsd urn:main https://example.org/m.xsd'>\
         <c:id>1</c:id><box xmlns='urn:main'><c:size>2</c:size></box></envelope>"
    );
    let any = "<xs:any namespace='urn:main'/>";

    project(
        "",
        &[
            (
                "xsd/envelope.xsd",
                &schema_of("urn:envelope", "envelope", "id", any),
            ),
            ("xsd/main.xsd", &schema_of("urn:main", "box", "size", "")),
            ("xsd/common/id.xsd", &half("id")),
            ("xsd/common/size.xsd", &half("size")),
            ("samples/b.xml", &example),
            ("samples/c.xml", &example),
        ],
    )
}

#[test]
fn examples_that_need_the_same_entries_share_one_generated_schema() {
    let project = with_envelope();
    build_whole(&project);

    let combined = "schemas/envelope-with-main.xsd";
    let examples = &index(&project)["examples"];
    let entries = [0, 1, 2].map(|at| &examples[at]["entry"]);
    assert_eq!(entries, ["schemas/main.xsd", combined, combined]);

    let hints = "'urn:envelope ../schemas/envelope.xsd urn:main ../schemas/main.xsd'";
    assert!(released(&project, "examples/b.xml").contains(hints));
    assert!(released(&project, "examples/guide.html").contains(combined));
}

#[test]
#[ignore = "needs xmllint and a JDK"]
fn the_generated_schema_loads_in_other_processors() {
    let project = with_envelope();
    build_whole(&project);
    project
        .run(&["verify", RELEASE, "--with", "xmllint,java"])
        .exits(0);
}
