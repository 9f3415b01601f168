//! Verdicts on schemas.

mod generate;
mod judged;
pub mod judges;
mod mutated;
mod portability;
mod restrictions;
mod slips;
mod tree;

use crate::support::*;
use judges::Question;
use std::path::Path;

/// Runs `check` on a schema in no namespace.
fn check(components: &str) -> Ran {
    Scratch::new(&[("main.xsd", &schema("", components))]).run(&["check", "main.xsd"])
}

/// A row is a schema, a document or nothing, the verdict, and perhaps a version of XSD.
fn check_row(case: &Path, row: &str) {
    let fields: Vec<_> = row.split('\t').collect();
    let (schema, document, verdict) = (fields[0], fields[1], fields[2]);

    let mut arguments = match document {
        "" => vec!["check", schema],
        _ => vec!["validate", "--schema", schema, document],
    };
    if let Some(version) = fields.get(3) {
        arguments.extend(["--xsd-version", version]);
    }

    println!("{}: {row}", case.display());
    let ran = Scratch::copy_of(case).run(&arguments);
    match verdict {
        "valid" | "loads" => ran.exits(0),
        "invalid" => ran.exits(1).prints(": invalid"),
        "refused" => ran.exits(1),
        _ => {
            let code = verdict.strip_prefix("warns:").unwrap();
            ran.exits(0).says(&format!("warning[{code}]"))
        }
    };
}

#[test]
fn the_cases_get_their_verdicts() {
    for case in cases("verdicts") {
        let rows = std::fs::read_to_string(case.join("verdicts.tsv")).unwrap();
        for row in rows.lines() {
            check_row(&case, row);
        }
    }
}

#[test]
fn definitions_that_double_at_every_step_meet_a_limit() {
    for (first, next) in [
        (
            "<xs:attributeGroup name='d0'><xs:attribute name='a'/></xs:attributeGroup>",
            "<xs:attributeGroup name='NEW'>
             <xs:attributeGroup ref='OLD'/><xs:attributeGroup ref='OLD'/></xs:attributeGroup>",
        ),
        (
            "<xs:group name='d0'><xs:sequence><xs:element name='a'/></xs:sequence></xs:group>",
            "<xs:group name='NEW'><xs:sequence>
             <xs:group ref='OLD'/><xs:group ref='OLD'/></xs:sequence></xs:group>",
        ),
        (
            "<xs:simpleType name='d0'><xs:restriction base='xs:int'/></xs:simpleType>",
            "<xs:simpleType name='NEW'><xs:union memberTypes='OLD OLD'/></xs:simpleType>",
        ),
    ] {
        let mut components = first.to_owned();
        for step in 0..39 {
            components += &next
                .replace("OLD", &format!("d{step}"))
                .replace("NEW", &format!("d{}", step + 1));
        }
        check(&components).exits(1).says("limit-exceeded");
    }
}

#[test]
fn the_help_says_when_xsd_1_1_would_cure_an_ambiguity() {
    let after_optional_a = |particle: &str| {
        format!(
            "<xs:complexType name='T'><xs:sequence>
             <xs:element name='a' minOccurs='0'/>{particle}</xs:sequence></xs:complexType>"
        )
    };
    check(&after_optional_a("<xs:any/>"))
        .exits(1)
        .says("XSD 1.1");

    let two_elements = check(&after_optional_a("<xs:element name='a'/>")).exits(1);
    assert!(!two_elements.stderr.contains("XSD 1.1"));
}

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

#[test]
fn a_document_for_another_version_of_xsd_is_shipped_but_not_loaded() {
    let includes = "<xs:include schemaLocation='old.xsd' vc:maxVersion='1.1'/>
        <xs:include schemaLocation='new.xsd' vc:minVersion='1.1'/>
        <xs:include schemaLocation='future.xsd' vc:minVersion='2.0'/>"
        .replace(
            "<xs:include",
            "<xs:include xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'",
        );
    let project = Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        ("main.xsd", &schema("", &includes)),
        (
            "old.xsd",
            &schema("", "<xs:element name='a' type='xs:date'/>"),
        ),
        (
            "new.xsd",
            &schema("", "<xs:element name='a' type='xs:int'/>"),
        ),
        ("a.xml", "<a>1</a>"),
    ]);

    project
        .run(&["build"])
        .exits(0)
        .says("warning[location-missing]");
    assert!(project.path("dist/t-1.0.0/schemas/old.xsd").exists());

    let release = "dist/t-1.0.0.zip";
    project
        .run(&["validate", "--schema", release, "a.xml"])
        .exits(0);
    project.run(&["verify", release]).exits(0);
}
