//! SOAP messages, judged by the service.

use super::desk::{self, SOAP_1_1, SOAP_1_2, WSDL, envelope};
use super::{RELEASE, build_whole, index};
use crate::support::Scratch;

/// Each case is the headers, the body, and what the first error says; nothing for a valid message.
#[track_caller]
fn assert_judges(project: &Scratch, namespace: &str, cases: &[(&str, &str, &str)]) {
    for (headers, body, said) in cases {
        project.write("m.xml", envelope(namespace, headers, body));
        let ran = project.run(&["validate", "m.xml"]);
        ran.exits(if said.is_empty() { 0 } else { 1 }).says(said);
    }
}

const ASK: &str = "<d:Ask>4</d:Ask>";

#[test]
fn the_body_is_a_message_of_an_operation() {
    assert_judges(
        &desk::document_literal(),
        SOAP_1_1,
        &[
            ("", ASK, ""),
            ("", "<d:Answer>2020-02-29</d:Answer>", ""),
            ("", "<d:Ask>four</d:Ask>", "m.xml:4:"),
            ("", "<d:Spare/>", "no operation sends or receives `Spare`"),
            ("", "<d:Cancle/>", "did you mean `Cancel`?"),
            (
                "",
                "<Ask>4</Ask>",
                "the service has `Ask` in namespace `urn:desk`",
            ),
            ("", &ASK.repeat(2), "has no further part `Ask`"),
            ("", "", "no operation has an empty body"),
        ],
    );
}

#[test]
fn headers_are_judged_where_a_schema_declares_them() {
    let project = desk::document_literal();
    assert_judges(
        &project,
        SOAP_1_1,
        &[
            ("<d:Ticket e:mustUnderstand='1'>7</d:Ticket>", ASK, ""),
            (
                "<d:Ticket e:mustUnderstand='1'>seven</d:Ticket>",
                ASK,
                "m.xml:3:",
            ),
            (
                "<d:Ticket e:mustUnderstand='yes'>7</d:Ticket>",
                ASK,
                "must be `0` or `1`",
            ),
            ("<d:Tickte>7</d:Tickte>", ASK, "did you mean `Ticket`?"),
            ("<Ticket>7</Ticket>", ASK, "has no namespace"),
        ],
    );

    project.write("m.xml", envelope(SOAP_1_1, "<o:Trace/>", ASK));
    let ran = project.run(&["validate", "m.xml"]).exits(0);
    ran.says("content in namespace `urn:other` was not checked");
}

#[test]
fn a_fault_has_its_parts_and_a_detail_of_the_service() {
    let fault = |detail: &str| {
        format!(
            "<e:Fault><faultcode>e:Server</faultcode><faultstring/><detail>{detail}</detail></e:Fault>"
        )
    };
    assert_judges(
        &desk::document_literal(),
        SOAP_1_1,
        &[
            ("", &fault("<d:Busy>PT5M</d:Busy><o:Stack/>"), ""),
            ("", &fault("<d:Busy>soon</d:Busy>"), "soon"),
            (
                "",
                &fault("<d:Spare/>"),
                "no operation has the fault `Spare`",
            ),
            (
                "",
                &fault("").replace("e:Server", "x:Server"),
                "no name with a declared prefix",
            ),
            (
                "",
                "<e:Fault><faultcode>e:Server</faultcode></e:Fault>",
                "lacks `faultstring`",
            ),
        ],
    );
}

#[test]
fn soap_1_2_is_judged_by_its_own_rules() {
    let fault = |code: &str, detail: &str| {
        format!(
            "<e:Fault><e:Code><e:Value>{code}</e:Value></e:Code>\
             <e:Reason><e:Text xml:lang='en'>No.</e:Text></e:Reason><e:Detail>{detail}</e:Detail></e:Fault>"
        )
    };
    let ticket = "<d:Ticket>7</d:Ticket>";
    assert_judges(
        &desk::version_2(),
        SOAP_1_2,
        &[
            (ticket, ASK, ""),
            ("", "", ""),
            ("", ASK, "the binding requires the header `Ticket`"),
            ("", &fault("e:Sender", "<d:Busy>PT5M</d:Busy>"), ""),
            ("", &fault("e:Sender", "<d:Busy>soon</d:Busy>"), "soon"),
            (
                "",
                &fault("e:Client", ""),
                "the code must be one of SOAP's own",
            ),
        ],
    );
    let cases = [("", ASK, "is bound to SOAP 1.1, not to SOAP 1.2")];
    assert_judges(&desk::document_literal(), SOAP_1_2, &cases);
}

#[test]
fn the_envelope_itself_is_checked() {
    let project = desk::document_literal();
    let sound = envelope(SOAP_1_1, "", ASK);
    for (message, said) in [
        (
            sound.replace("e:Body", "Body"),
            "expected `Body` in namespace",
        ),
        (
            sound.replace("</e:Body>", "</e:Body><e:Header/>"),
            "`e:Header` is not allowed here",
        ),
        (
            sound.replace("</e:Body>", "text</e:Body>"),
            "`Body` cannot hold text",
        ),
        (
            format!("<!DOCTYPE e:Envelope []>{sound}"),
            "cannot have a DOCTYPE",
        ),
    ] {
        project.write("m.xml", message);
        project.run(&["validate", "m.xml"]).exits(1).says(said);
    }
}

#[test]
fn in_the_rpc_style_each_part_has_its_type() {
    let book = |parts: &str| format!("<o:Book>{parts}</o:Book>");
    assert_judges(
        &desk::rpc("literal"),
        SOAP_1_1,
        &[
            ("", &book("<count>2</count><seat><row>1</row></seat>"), ""),
            (
                "",
                &book("<count>two</count><seat><row>1</row></seat>"),
                "two",
            ),
            ("", &book("<count>2</count><seat><note/></seat>"), "`row`"),
            (
                "",
                &book("<count>2</count>"),
                "the input of `Book` needs `seat`",
            ),
            (
                "",
                "<d:Book/>",
                "the service has `Book` in namespace `urn:other`",
            ),
        ],
    );
}

#[test]
fn soap_encoding_is_read_as_values() {
    let guests = |age: &str| {
        format!(
            "<o:BookResponse><return href='#all'/></o:BookResponse>\
             <ref id='all' xsi:type='d:Guests'><item href='#one'/><item xsi:nil='true'/></ref>\
             <ref id='one'><age>{age}</age></ref>"
        )
    };
    assert_judges(
        &desk::rpc("encoded"),
        SOAP_1_1,
        &[
            (
                "",
                "<o:Book><seat><note/><row>1</row></seat><count xsi:type='xs:int'>2</count></o:Book>",
                "",
            ),
            (
                "",
                "<o:Book><seat><rwo>1</rwo></seat></o:Book>",
                "`seat` has no member `rwo`",
            ),
            (
                "",
                "<o:Book><seat href='#gone'/></o:Book>",
                "no value has the id `gone`",
            ),
            ("", "<o:Book><seat id='a' href='#a'/></o:Book>", ""),
            ("", &guests("30"), ""),
            (
                "",
                &guests("30")
                    .replace("BookResponse><return", "BookResult><guests")
                    .replace("BookResponse", "BookResult"),
                "",
            ),
            ("", &guests("old"), "old"),
        ],
    );
}

fn with_examples() -> Scratch {
    let project = desk::document_literal();
    let examples =
        "[examples]\nvalid = ['good.xml']\ninvalid = ['bad.xml', 'stray.xml']\n[schemas]";
    project.edit("xsdpack.toml", "[schemas]", examples);
    project.write(
        "good.xml",
        envelope(SOAP_1_1, "<d:Ticket>7</d:Ticket>", ASK),
    );
    project.write("bad.xml", envelope(SOAP_1_1, "", "<d:Ask>four</d:Ask>"));
    project.write("stray.xml", envelope(SOAP_1_1, "", "<d:Spare/>"));
    project
}

#[test]
fn messages_are_examples_like_any_other() {
    let project = with_examples();
    build_whole(&project);

    let index = index(&project);
    let examples = index["examples"].as_array().unwrap().iter();
    let marked = examples.filter(|example| example["needs-service"] == true);
    assert_eq!(
        Vec::from_iter(marked.map(|one| &one["source"])),
        ["stray.xml"]
    );

    project.edit(
        WSDL,
        "name='Ticket' type='xs:int'",
        "name='Ticket' type='xs:date'",
    );
    let ran = project.run(&["diff", RELEASE, "."]);
    ran.prints("example no longer valid: examples/good.xml:3");
}

#[test]
#[ignore = "needs xmllint and a JDK"]
fn other_processors_read_the_released_messages() {
    let project = with_examples();
    project.run(&["build"]).exits(0);
    project
        .run(&["verify", RELEASE, "--with", "xmllint,java"])
        .exits(0);
}

#[test]
fn a_wsdl_document_serves_as_the_schema() {
    let project = desk::document_literal();
    std::fs::remove_file(project.path("xsdpack.toml")).unwrap();

    for (body, status) in [(ASK, 0), ("<d:Spare/>", 1)] {
        project.write("m.xml", envelope(SOAP_1_1, "", body));
        project
            .run(&["validate", "--schema", WSDL, "m.xml"])
            .exits(status);
    }
}
