//! Verdicts on schemas.

pub mod judges;

use crate::support::*;
use judges::Question;

#[test]
#[ignore = "needs xmllint and a JDK"]
fn the_judges_tell_schemas_and_documents_apart() {
    let files = Scratch::new(&[
        (
            "good.xsd",
            &schema("", "<xs:element name='a' type='xs:int'/>"),
        ),
        (
            "bad.xsd",
            &schema("", "<xs:element name='a' type='missing'/>"),
        ),
        ("good.xml", "<a>1</a>"),
        ("bad.xml", "<a>one</a>"),
    ]);
    let questions = [
        ("good.xsd", None),
        ("bad.xsd", None),
        ("good.xsd", Some("good.xml")),
        ("good.xsd", Some("bad.xml")),
    ]
    .map(|(schema, document)| Question {
        schema: files.path(schema),
        document: document.map(|document| files.path(document)),
    });

    let agreed: Vec<_> = judges::ask(&questions)
        .iter()
        .map(|both| both.agreed())
        .collect();
    assert_eq!(agreed, [Some(true), Some(false), Some(true), Some(false)]);
}
