//! Illegal restrictions: what is said of them, and what they stop.

use super::check;
use crate::support::*;

/// A type `Narrow` that restricts a type `Wide`, each with the given content.
fn restriction(wide: &str, narrow: &str) -> String {
    format!(
        "<xs:complexType name='Wide'>{wide}</xs:complexType>
         <xs:complexType name='Narrow'><xs:complexContent><xs:restriction base='Wide'>
         {narrow}</xs:restriction></xs:complexContent></xs:complexType>
         <xs:element name='root' type='Wide'/>"
    )
}

fn adding_an_element() -> String {
    restriction(
        "<xs:sequence><xs:element name='a' minOccurs='0'/></xs:sequence>",
        "<xs:sequence><xs:element name='b'/></xs:sequence>",
    )
}

#[test]
fn the_message_names_the_part_at_fault_and_shows_the_base() {
    let wide = "<xs:sequence>
        <xs:element name='a' type='xs:int'/><xs:element name='b' minOccurs='0'/>
        </xs:sequence><xs:attribute name='c' use='required'/>";

    for (right, wrong, message) in [
        ("name='b'", "name='x'", "no place for the element `x`"),
        (
            "minOccurs='0'",
            "maxOccurs='2'",
            "`b` can occur 1 to 2 times",
        ),
        ("xs:int", "xs:string", "not a restriction of the type `int`"),
        ("name='b'", "name='b' nillable='true'", "`b` is nillable"),
        ("use='required'", "", "attribute `c` is optional"),
        ("required", "prohibited", "requires the attribute `c`"),
        ("name='c'", "name='x'", "no place for the attribute `x`"),
        (
            "<xs:element name='a' type='xs:int'/>",
            "",
            "requires the element `a`",
        ),
    ] {
        check(&restriction(wide, &wide.replace(right, wrong)))
            .exits(1)
            .says("error[illegal-restriction]")
            .says(message)
            .says("in the base");
    }
}

#[test]
fn it_stops_a_build_unless_the_manifest_lowers_it() {
    let project = Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        ("main.xsd", &schema("", &adding_an_element())),
    ]);
    project.run(&["build"]).exits(1).says("illegal-restriction");

    let lowered = format!("{MANIFEST}[lints]\nwarn = ['illegal-restriction']");
    project.write("xsdpack.toml", lowered);
    let built = project.run(&["build"]).exits(0);
    let warnings = built.stderr.matches("warning[illegal-restriction]");
    assert_eq!(warnings.count(), 1);

    project.run(&["verify", "dist/t-1.0.0.zip"]).exits(0);
}

#[test]
fn documents_can_be_validated_in_spite_of_it() {
    let files = Scratch::new(&[
        ("main.xsd", &schema("", &adding_an_element())),
        ("a.xml", "<root/>"),
    ]);
    files
        .run(&["validate", "--schema", "main.xsd", "a.xml"])
        .exits(0)
        .prints("a.xml: valid");
}

#[test]
fn it_hides_no_other_fault() {
    for other in [
        "<xs:simpleType name='S'><xs:restriction base='xs:int'>
         <xs:length value='1'/></xs:restriction></xs:simpleType>",
        "<xs:complexType name='C'><xs:sequence>
         <xs:element name='a' minOccurs='0'/><xs:element name='a'/></xs:sequence></xs:complexType>",
    ] {
        check(&(adding_an_element() + other))
            .exits(1)
            .says("schema-invalid");
    }
}
