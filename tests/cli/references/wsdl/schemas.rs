//! Schemas as SOAP toolkits write them.

use super::desk::{self, WSDL};
use super::{RELEASE, assert_holds, build_whole, index, released};
use crate::support::Scratch;

fn with_example(types: &str, example: &str) -> Scratch {
    let project = desk::project(&format!("<types>{types}</types>"));
    project.edit(
        "xsdpack.toml",
        "[schemas]",
        "[examples]\nvalid = ['a.xml']\n[schemas]",
    );
    project.write("a.xml", example);
    project
}

fn one_namespace_imported() -> Scratch {
    with_example(
        "<xs:schema targetNamespace='urn:other'><xs:attribute name='size' type='xs:int'/></xs:schema>
         <xs:schema targetNamespace='urn:other'><xs:attribute name='tint'/></xs:schema>
         <xs:schema targetNamespace='urn:desk'><xs:import namespace='urn:other'/>
           <xs:element name='Ask'><xs:complexType>
             <xs:attribute ref='o:size'/><xs:attribute ref='o:tint'/>
           </xs:complexType></xs:element></xs:schema>",
        "<Ask xmlns='urn:desk' xmlns:o='urn:other' o:size='1' o:tint='red'/>",
    )
}

fn one_namespace_in_a_circle() -> Scratch {
    with_example(
        "<xs:schema targetNamespace='urn:desk'><xs:element name='Ask' type='d:Question'/>
           <xs:attribute name='size' type='xs:int'/></xs:schema>
         <xs:schema targetNamespace='urn:desk'>
           <xs:complexType name='Question'><xs:attribute ref='d:size'/></xs:complexType></xs:schema>",
        "<d:Ask xmlns:d='urn:desk' d:size='1'/>",
    )
}

fn data_set(import: &str) -> Scratch {
    with_example(
        &format!(
            "<xs:schema targetNamespace='urn:desk'>{import}
               <xs:element name='Rows'><xs:complexType><xs:sequence>
                 <xs:element ref='xs:schema'/><xs:any processContents='skip'/>
               </xs:sequence></xs:complexType></xs:element></xs:schema>"
        ),
        "<Rows xmlns='urn:desk'><schema xmlns='http://www.w3.org/2001/XMLSchema' id='Set'>
           <element name='row'/></schema><row/></Rows>",
    )
}

fn encoded(import: &str) -> Scratch {
    let project = desk::rpc("encoded");
    let schema = "<xs:schema targetNamespace='urn:desk'>";
    project.edit(WSDL, schema, &format!("{schema}{import}"));
    project
}

fn built_in_types_only() -> Scratch {
    desk::project(
        "<message name='M'><part name='text' type='xs:string'/></message>
         <portType name='Echo'><operation name='Say'><input message='d:M'/></operation></portType>",
    )
}

const ENCODING: &str = "http://schemas.xmlsoap.org/soap/encoding/";

fn all() -> Vec<Scratch> {
    vec![
        one_namespace_imported(),
        one_namespace_in_a_circle(),
        data_set(""),
        data_set("<xs:import namespace='http://www.w3.org/2001/XMLSchema'/>"),
        encoded(""),
        encoded(&format!("<xs:import namespace='{ENCODING}'/>")),
        encoded(&format!(
            "<xs:import namespace='{ENCODING}' schemaLocation='{ENCODING}'/>"
        )),
        built_in_types_only(),
    ]
}

#[test]
fn each_is_released_and_is_identical_to_its_release() {
    for project in all() {
        build_whole(&project);
        project
            .run(&["diff", RELEASE, "."])
            .exits(0)
            .prints("identical");
    }
}

#[test]
#[ignore = "needs xmllint and a JDK"]
fn other_processors_load_each_release() {
    for project in all() {
        project.run(&["build"]).exits(0);
        project
            .run(&["verify", RELEASE, "--with", "xmllint,java"])
            .exits(0);
    }
}

#[test]
fn inline_schemas_of_one_namespace_are_one_entry() {
    let project = one_namespace_in_a_circle();
    build_whole(&project);
    assert_eq!(index(&project)["entries"].as_array().unwrap().len(), 1);

    project.edit("a.xml", "'1'", "'one'");
    project.run(&["check"]).exits(1).says("one");
}

#[test]
fn inline_schemas_that_define_one_name_are_reported() {
    let schema = "<xs:schema targetNamespace='urn:desk'><xs:element name='Ask'/></xs:schema>";
    with_example(&schema.repeat(2), "<Ask xmlns='urn:desk'/>")
        .run(&["check"])
        .exits(0)
        .says("two inline schemas of one namespace define `Ask`");
}

#[test]
fn a_toolkit_gets_soap_encoding_from_the_release_and_knows_xs_schema_itself() {
    let project = encoded(&format!("<xs:import namespace='{ENCODING}'/>"));
    build_whole(&project);
    let location = "schemaLocation=\"schemas.xmlsoap.org/soap/encoding/index.xsd\"";
    assert_holds(&released(&project, "schemas/desk.wsdl"), &[location]);

    let project = data_set("<xs:import namespace='http://www.w3.org/2001/XMLSchema'/>");
    build_whole(&project);
    assert_eq!(released(&project, "schemas/desk.wsdl"), project.read(WSDL));
}
