//! `diff` and the gate on services.

use super::desk::{self, WSDL};
use crate::support::Scratch;

/// Each case is an edit, and a line that `diff` then prints.
#[track_caller]
fn assert_tells(service: fn() -> Scratch, cases: &[(&str, &str, &str)]) {
    let old = service();
    for (before, after, line) in cases {
        let new = service();
        new.edit(WSDL, before, after);
        let ran = new
            .run(&["diff", old.path("").to_str().unwrap(), "."])
            .prints(line);

        let verdict = line.split([' ', ':']).next().unwrap();
        assert!(
            ran.stdout.lines().last().unwrap().starts_with(verdict),
            "{}",
            ran.stdout
        );
    }
}

#[test]
fn operations_messages_and_faults_are_compared() {
    let fault = "<fault name='Busy' message='d:BusyFault'/>";
    let cancel = "<input message='d:CancelIn'/>";
    assert_tells(
        desk::document_literal,
        &[
            (
                "operation name='Cancel'",
                "operation name='Withdraw'",
                "breaking operation:Desk.Cancel: the operation `Cancel` was removed",
            ),
            (
                "</portType>",
                "<operation name='Wait'/></portType>",
                "compatible operation:Desk.Wait: the operation `Wait` is new",
            ),
            (
                "element='d:Cancel'",
                "element='d:Spare'",
                "breaking operation:Desk.Cancel: the input of `Cancel` changed from `Cancel` to `Spare`",
            ),
            (
                cancel,
                &format!("{cancel}<output message='d:AskOut'/>"),
                "breaking operation:Desk.Cancel: the output of `Cancel` is new",
            ),
            (
                fault,
                "",
                "breaking operation:Desk.Ask: the fault `Busy` of `Ask` was removed",
            ),
            (
                cancel,
                &format!("{cancel}{fault}"),
                "compatible operation:Desk.Cancel: the fault `Busy` of `Cancel` is new",
            ),
            ("CancelIn", "CancelRequest", "compatible:"),
            (
                "Desk'",
                "Counter'",
                "compatible interface:Desk: the portType `Desk` is now called `Counter`",
            ),
        ],
    );
}

#[test]
fn actions_bindings_and_endpoints_are_compared() {
    let action = "<input xmlns:a='http://www.w3.org/2007/05/addressing/metadata' a:Action='urn:a' message='d:CancelIn'/>";
    assert_tells(
        desk::document_literal,
        &[
            (
                "urn:cancel",
                "urn:withdraw",
                "breaking binding:DeskSoap.Cancel: the SOAP action of `Cancel` changed",
            ),
            (
                "<input message='d:CancelIn'/>",
                action,
                "breaking operation:Desk.Cancel: the action of the input",
            ),
            (
                "wsdl/soap/",
                "wsdl/soap12/",
                "breaking binding:DeskSoap: the binding `DeskSoap` changed from SOAP 1.1 to SOAP 1.2",
            ),
            (
                "'document'",
                "'rpc'",
                "breaking binding:DeskSoap.Ask: the input of `Ask` changed from document/literal to rpc/literal",
            ),
            (
                "<soap:header message='d:AskIn' part='ticket' use='literal'/>",
                "",
                "undetermined binding:DeskSoap.Ask: the header `Ticket`",
            ),
            (
                "example.org/desk",
                "example.org/help",
                "compatible endpoint:Help.Main: the port `Help.Main` moved",
            ),
        ],
    );
    assert_tells(
        desk::version_2,
        &[
            (
                "urn:ask",
                "urn:query",
                "breaking binding:DeskSoap.Ask: the SOAP action",
            ),
            (
                "<outfault ref='d:Busy'/>",
                "",
                "breaking operation:Desk.Ask: the fault `Busy` of `Ask` was removed",
            ),
            (
                "<endpoint name='Main' binding='d:DeskSoap'/>",
                "",
                "breaking endpoint:Help.Main",
            ),
        ],
    );
}

#[test]
fn the_type_of_a_part_is_compared_like_that_of_a_root() {
    assert_tells(
        || desk::rpc("encoded"),
        &[
            (
                "name='count' type='xs:int'",
                "name='count' type='xs:short'",
                "breaking operation:Desk.Book/count",
            ),
            (
                "name='count' type='xs:int'",
                "name='count' type='xs:long'",
                "compatible operation:Desk.Book",
            ),
            (" minOccurs='0'", "", "breaking operation:Desk.Book/seat"),
            ("xs:long", "xs:byte", "breaking type:Guests/item/age"),
            (
                "namespace='urn:other'",
                "namespace='urn:third'",
                "breaking binding:DeskSoap.Book: the input of `Book` moved",
            ),
        ],
    );
}

#[test]
fn the_gate_stops_a_removed_operation() {
    let (old, new) = (desk::document_literal(), desk::document_literal());
    new.edit(WSDL, "operation name='Cancel'", "operation name='Withdraw'");
    let against = old.path("");
    let check = || new.run(&["check", "--against", against.to_str().unwrap()]);

    new.edit("xsdpack.toml", "1.0.0", "1.1.0");
    check().exits(1).says("`operation:Desk.Cancel` breaks");
    new.edit("xsdpack.toml", "1.1.0", "2.0.0");
    check().exits(0);
}

#[test]
fn two_documents_are_compared_without_a_manifest() {
    let project = desk::document_literal();
    project.write(
        "new/service",
        project.read(WSDL).replace("urn:ask", "urn:question"),
    );
    std::fs::remove_file(project.path("xsdpack.toml")).unwrap();

    project.run(&["diff", WSDL, WSDL]).prints("identical");
    project
        .run(&["diff", WSDL, "new/service"])
        .prints("the SOAP action of `Ask` changed");
}
