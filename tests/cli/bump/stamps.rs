//! The attributes by which a document states its version.

use super::{OLD, moves_only_the_marks, project};
use crate::support::schema;

const EXAMPLES: &str = "[examples]\nvalid = ['a.xml']\n";

fn root_with(attributes: &str) -> String {
    format!("<xs:element name='a'><xs:complexType>{attributes}</xs:complexType></xs:element>")
}

fn restricted(name: &str, facets: &str) -> String {
    format!(
        "<xs:attribute name='{name}'><xs:simpleType><xs:restriction base='xs:token'>{facets}\
         </xs:restriction></xs:simpleType></xs:attribute>"
    )
}

#[test]
fn stamps_move_in_schemas_and_examples_but_other_values_do_not() {
    let attributes = [
        "<xs:attribute name='version' fixed='@'/>",
        "<xs:attribute name='schemaVersion' default='@'/>",
        "<xs:attribute name='scale' fixed='1.0'/>",
        "<xs:attribute name='documentVersion'/>",
        &restricted("release", "<xs:enumeration value='v@'/>"),
        &restricted("formatVersion", r"<xs:pattern value='@\.\d+'/>"),
    ];
    let main = schema("http://example.org/t/@", &root_with(&attributes.concat()));
    let example = "<a xmlns='http://example.org/t/@' version='@' schemaVersion='@' scale='1.0'\n\
        documentVersion='1.0' release='v@' formatVersion='@.0'/>";

    moves_only_the_marks(EXAMPLES, &[("main.xsd", &main), ("a.xml", example)])
        .says("main.xsd:2: fixed `1.0` is now `1.1`")
        .says("name='scale' fixed='1.0'")
        .says("a.xml:2:18: documentVersion='1.0'");
}

#[test]
fn a_stamp_that_lists_past_versions_gains_the_new_one() {
    let listed = "\r\n  <xs:enumeration value='0.9'/>\r\n  <xs:enumeration value='1.0'/>";
    let attributes =
        restricted("version", listed) + &restricted("release", r"<xs:pattern value='0\.9|1\.0'/>");
    let example = format!("<a xmlns='{OLD}' version='1.0' release='0.9'/>");
    let project = project(
        EXAMPLES,
        &[
            ("main.xsd", &schema(OLD, &root_with(&attributes))),
            ("a.xml", &example),
        ],
    );

    project
        .run(&["bump", "minor"])
        .exits(0)
        .says("enumeration `1.1` is added");
    let main = project.read("main.xsd");
    assert!(main.contains(&format!("{listed}\r\n  <xs:enumeration value=\"1.1\"/>")));
    assert!(main.contains(r"'0\.9|1\.0|1\.1'"));
    assert!(
        project
            .read("a.xml")
            .contains("version='1.1' release='0.9'")
    );
}
