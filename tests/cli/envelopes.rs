//! Documents that need several entries. Each verdict is that of Xerces, given all the schemas.

use crate::support::*;

const XSI: &str = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";

/// An envelope with a wildcard, a payload, a module that derives a type, and a dependency.
fn project(process_contents: &str, more_entries: &str) -> Scratch {
    let envelope = format!(
        "<xs:element name='envelope'><xs:complexType><xs:choice>\
         <xs:element name='head' type='Head'/>\
         <xs:any namespace='##other' processContents='{process_contents}'/>\
         </xs:choice></xs:complexType></xs:element><xs:complexType name='Head'/>"
    );
    let module = "<xs:import namespace='urn:envelope' schemaLocation='envelope.xsd'/>\
                  <xs:complexType name='Dated' xmlns:e='urn:envelope'><xs:complexContent>\
                  <xs:extension base='e:Head'><xs:attribute name='on' type='xs:date'/></xs:extension>\
                  </xs:complexContent></xs:complexType>";
    let manifest = format!(
        "[package]\nname = 't'\nversion = '1.0.0'\n[schemas]\n\
         entries = [{more_entries} 'envelope.xsd', 'payload.xsd', 'module.xsd']\n\
         [dependencies]\nunits = {{ path = 'lib', version = '1' }}\n"
    );
    let number = "<xs:element name='n' type='xs:int'/>";

    Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("envelope.xsd", &schema("urn:envelope", &envelope)),
        ("payload.xsd", &schema("urn:payload", number)),
        ("module.xsd", &schema("urn:module", module)),
        ("lib/units.xsd", &schema("urn:units", number)),
        // It clashes with `envelope.xsd`, so it shares its table of names with the payload instead.
        (
            "rival.xsd",
            &schema("urn:envelope", "<xs:complexType name='Head'/>"),
        ),
    ])
}

fn validate(project: &Scratch, content: &str) -> Ran {
    project.write(
        "a.xml",
        format!("<envelope xmlns='urn:envelope' {XSI}>{content}</envelope>"),
    );
    project.run(&["validate", "a.xml"])
}

#[test]
fn a_payload_is_validated_against_the_entry_or_dependency_that_declares_it() {
    for process_contents in ["lax", "strict"] {
        for more_entries in ["", "'rival.xsd',"] {
            let project = project(process_contents, more_entries);
            for (namespace, file) in [("urn:payload", "payload.xsd"), ("urn:units", "units.xsd")] {
                validate(&project, &format!("<n xmlns='{namespace}'>1</n>")).exits(0);
                let ran = validate(&project, &format!("<n xmlns='{namespace}'>x</n>"));
                ran.exits(1)
                    .says("validated against `envelope.xsd`")
                    .says(file);
            }
        }
    }
}

#[test]
fn a_type_of_a_module_can_be_named_in_xsi_type() {
    let project = project("lax", "");
    let head = |date: &str| format!("<head xmlns:m='urn:module' xsi:type='m:Dated' on='{date}'/>");

    validate(&project, &head("2020-02-29")).exits(0);
    validate(&project, &head("2021-02-29"))
        .exits(1)
        .says("module.xsd");
}

#[test]
fn content_that_no_schema_declares_is_said_to_be_unchecked() {
    let ran = validate(&project("lax", ""), "<n xmlns='urn:unknown'>x</n>");
    ran.exits(0)
        .says("content in namespace `urn:unknown` was not checked");

    let ran = validate(&project("skip", ""), "<n xmlns='urn:payload'>x</n>");
    assert_eq!(ran.exits(0).stderr, "");
}
