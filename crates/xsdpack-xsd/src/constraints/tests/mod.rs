//! The verdicts in XSD 1.0 are those of Xerces, and in XSD 1.1 those of the specification.

mod ambiguity;
mod components;
mod restrictions;
mod sizes;

use crate::XsdVersion;
use crate::simple::Datatypes;
use crate::testing::{schema, try_model};
use xsdpack_xml::diagnostic::Diagnostic;

/// Everything that is said of `files`, whose first is the entry.
fn findings_in(files: &[(&str, &str)], version: XsdVersion) -> Vec<Diagnostic> {
    let (model, mut report) = try_model(files, version);
    if let Some(model) = model {
        report.extend(super::check(&model, &Datatypes::new(&model)));
    }
    report.diagnostics
}

/// `body` is what a schema in no namespace holds. Its tags leave out the prefix `xs`.
fn document(body: &str) -> String {
    schema(&body.replace('<', "<xs:").replace("<xs:/", "</xs:"))
}

fn findings(body: &str, version: XsdVersion) -> Vec<Diagnostic> {
    findings_in(&[("main.xsd", &document(body))], version)
}

fn messages(found: &[Diagnostic]) -> Vec<&str> {
    found.iter().map(|one| &*one.message).collect()
}

#[track_caller]
fn is_legal(body: &str, version: XsdVersion) {
    assert_eq!(messages(&findings(body, version)), [""; 0], "{body}");
}

/// `body` has one mistake, so it must get exactly one diagnostic.
#[track_caller]
fn breaks(body: &str, version: XsdVersion, rule: &str, says: &str) {
    let found = findings(body, version);
    let [only] = &found[..] else {
        panic!("{:?} for {body}", messages(&found));
    };
    assert!(only.message.contains(says), "{} for {body}", only.message);
    assert!(
        only.notes.contains(&format!("XML Schema's rule `{rule}`")),
        "{:?} for {body}",
        only.notes
    );
    assert!(only.place().is_some(), "{body}");
}

/// The type `A` with the content `base`, and `B`, which derives from it by `step` with `own`.
fn derivation(base: &str, step: &str, own: &str) -> String {
    format!(
        "<complexType name='A'>{base}</complexType>
         <complexType name='B'><complexContent><{step} base='A'>{own}</{step}></complexContent></complexType>"
    )
}
