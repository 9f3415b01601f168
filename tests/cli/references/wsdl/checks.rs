//! What WSDL 1.1 and 2.0 forbid.

use super::desk::{self, WSDL};
use crate::support::Scratch;

/// Each case is an edit, and what `check` then says.
#[track_caller]
fn assert_warns(sound: fn() -> Scratch, cases: &[(&str, &str, &str)]) {
    let ran = sound().run(&["check", "--verbose"]).exits(0);
    assert!(!ran.stderr.contains("wsdl-invalid"), "{}", ran.stderr);

    for (right, wrong, said) in cases {
        let project = sound();
        project.edit(WSDL, right, wrong);
        let ran = project.run(&["check", "--verbose"]).exits(0);
        ran.says(&format!("warning[wsdl-invalid]: {said}"));
    }
}

#[test]
fn a_name_is_defined_once() {
    let before_the_service = |what: &str| format!("{what}<service ");
    let fault = "<fault name='Busy' message='d:BusyFault'/>";
    assert_warns(
        desk::document_literal,
        &[
            (
                "<service ",
                &before_the_service("<message name='AskIn'/>"),
                "the message `AskIn` is defined twice",
            ),
            (
                "<service ",
                &before_the_service("<portType name='Desk'/>"),
                "the portType `Desk` is defined twice",
            ),
            (
                "<service ",
                &before_the_service("<service name='Help'/>"),
                "the service `Help` is defined twice",
            ),
            (
                "name='ticket' ",
                "name='body' ",
                "the part `body` is defined twice",
            ),
            (fault, &fault.repeat(2), "the fault `Busy` is defined twice"),
            (
                "</portType>",
                "<operation name='Cancel'/></portType>",
                "the operation `Cancel` is defined twice",
            ),
            ("<port name='Main' ", "<port ", "this `port` has no `name`"),
        ],
    );
}

#[test]
fn a_binding_has_its_protocol_and_each_operation() {
    let protocol =
        "<soap:binding style='document' transport='http://schemas.xmlsoap.org/soap/http'/>";
    let cancel = "<operation name='Cancel'><soap";
    assert_warns(
        desk::document_literal,
        &[
            (protocol, "", "the binding `DeskSoap` names no protocol"),
            (
                protocol,
                &protocol.repeat(2),
                "the binding `DeskSoap` names several protocols",
            ),
            (
                cancel,
                "<operation name='Ask'><soap",
                "the operation `Ask` is bound twice",
            ),
            (
                cancel,
                "<operation name='Ask'><soap",
                "the binding `DeskSoap` lacks 1 operation of `Desk`: `Cancel`",
            ),
            (
                "<soap:address location='https://example.org/desk'/>",
                "",
                "the port `Main` has no address",
            ),
        ],
    );
}

#[test]
fn a_reference_in_a_binding_leads_somewhere() {
    assert_warns(
        desk::document_literal,
        &[
            (
                "parts='body'",
                "parts='bodies'",
                "the message has no part `bodies`",
            ),
            (
                "part='ticket'",
                "part='token'",
                "the message has no part `token`",
            ),
            (
                "header message='d:AskIn'",
                "header message='d:Gone'",
                "there is no message `Gone`",
            ),
            (
                "<fault name='Busy'><",
                "<fault name='Idle'><",
                "the operation `Ask` has no fault `Idle`",
            ),
            (
                "<output message='d:AskOut'/>",
                "",
                "the operation `Ask` has no output",
            ),
        ],
    );
}

#[test]
fn overloaded_operations_are_told_apart_by_their_messages() {
    let project = desk::project(
        "<message name='M'/><portType name='P'>
           <operation name='Go'><input name='a' message='d:M'/></operation>
           <operation name='Go'><input name='b' message='d:M'/></operation></portType>
         <binding name='B' type='d:P'><soap:binding/>
           <operation name='Go'><input name='b'/></operation>
           <operation name='Go'><input name='a'/></operation></binding>",
    );
    let ran = project.run(&["check", "--verbose"]).exits(0);
    assert!(!ran.stderr.contains("wsdl-invalid"), "{}", ran.stderr);

    project.edit(WSDL, "<input name='a'/>", "<input name='b'/>");
    project
        .run(&["check", "--verbose"])
        .says("the operation `Go` is bound twice");
}

#[test]
fn version_2_has_rules_of_its_own() {
    assert_warns(
        desk::version_2,
        &[
            (
                "extends='d:Base'",
                "extends='d:Base d:Desk'",
                "the interface `Desk` extends itself",
            ),
            (
                "name='Base'",
                "name='Base' extends='d:Desk'",
                "the interface `Base` extends itself",
            ),
            (
                "<operation ref='d:Ask'",
                "<operation ref='d:Tell'",
                "there is no operation `Tell`",
            ),
            (
                "<fault ref='d:Busy'",
                "<fault ref='d:Idle'",
                "there is no fault `Idle`",
            ),
            (
                "<outfault ref='d:Busy'",
                "<outfault ref='o:Busy'",
                "there is no fault `Busy` in namespace `urn:other`",
            ),
            (
                "'Help' interface='d:Desk'",
                "'Help' interface='d:Gone'",
                "there is no interface `Gone`",
            ),
            (
                "'Help' interface='d:Desk'",
                "'Help' interface='d:Base'",
                "the binding `DeskSoap` is for `Desk`",
            ),
            (
                " w:protocol='urn:http'",
                "",
                "the binding `DeskSoap` names no protocol to carry SOAP",
            ),
            (
                "header element='d:Ticket'",
                "header element='d:Token'",
                "there is no element `Token`",
            ),
            (
                "</service>",
                "<endpoint name='Main' binding='d:DeskSoap'/></service>",
                "the endpoint `Main` is defined twice",
            ),
        ],
    );
}

#[test]
fn an_import_names_the_namespace_of_its_file() {
    for (import, said) in [
        (
            "<import namespace='urn:wrong' location='other.wsdl'/>",
            "other.wsdl` has namespace `urn:other`",
        ),
        (
            "<import namespace='urn:wrong' location='other.xsd'/>",
            "other.xsd` has namespace `urn:other`",
        ),
        (
            "<types><xs:schema><xs:import schemaLocation='other.xsd'/></xs:schema></types>",
            "this import expects no namespace",
        ),
        (
            "<import namespace='urn:desk' location='same.wsdl'/><message name='M'/>",
            "the message `M` is defined twice",
        ),
        (
            "<types><schema xmlns='http://www.w3.org/2000/10/XMLSchema'/></types>",
            "so it is not read",
        ),
    ] {
        let project = desk::project(import);
        project.write("other.wsdl", desk::definitions("urn:other", ""));
        project.write(
            "same.wsdl",
            desk::definitions("urn:desk", "<message name='M'/>"),
        );
        project.write("other.xsd", crate::support::schema("urn:other", ""));
        project.run(&["check", "--verbose"]).exits(0).says(said);
    }
}

#[test]
fn the_settings_of_a_toolkit_are_no_second_protocol() {
    let project = desk::document_literal();
    let both = "<o:binding preferredEncoding='UTF-8'/><soap:binding ";
    project.edit(WSDL, "<soap:binding ", both);

    let ran = project.run(&["check", "--verbose"]).exits(0);
    assert!(!ran.stderr.contains("wsdl-invalid"), "{}", ran.stderr);
}
