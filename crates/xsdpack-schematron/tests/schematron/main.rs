//! The crate through its public surface, on files in memory.

mod reading;
mod svrl;
mod xslt;

use std::sync::Arc;
use xsdpack_schematron::{InMemory, Outcome, RuleSet, read_files, run};
use xsdpack_xml::TextFile;
use xsdpack_xml::diagnostic::Report;

const NAMESPACES: &str = r#"xmlns="http://purl.oclc.org/dsdl/schematron"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f""#;

const ORDER: &str =
    r#"<order><line n="10" unit="kg"/><line n="2" unit="m"/><line n="3" unit="kg"/></order>"#;

fn schema(binding: &str, body: &str) -> String {
    format!("<schema {NAMESPACES} queryBinding='{binding}'>{body}</schema>")
}

/// A pattern that reports the value of `select` for the order.
fn showing(select: &str) -> String {
    let report = format!(r#"<report test="true()"><value-of select="{select}"/></report>"#);
    format!("<pattern><rule context='order'>{report}</rule></pattern>")
}

/// The rule set `rules/main.sch`, or the first error's message.
fn read(main: &str, others: &[(&str, &str)]) -> Result<Vec<RuleSet>, String> {
    let files = [("rules/main.sch", main)]
        .into_iter()
        .chain(others.iter().copied());
    let files = Arc::new(InMemory::from_iter(files));

    let mut report = Report::default();
    let sets = read_files(files, &["rules/main.sch"], None, &mut report);
    match report.errors().next() {
        Some(error) => Err(error.message.clone()),
        None => Ok(sets),
    }
}

fn outcome(sets: &[RuleSet]) -> Outcome<'_> {
    let order = TextFile::from_text("order.xml", ORDER);
    run(sets, &order, InMemory::uri_of("order.xml")).unwrap()
}

/// The messages of the findings, and then of the failures.
fn messages(main: &str, others: &[(&str, &str)]) -> Vec<String> {
    let sets = read(main, others).unwrap();
    let outcome = outcome(&sets);
    let all = outcome.findings().into_iter().chain(outcome.failures());
    all.map(|found| found.message.clone()).collect()
}
