//! JUnit XML: a test case for each file, which fails if the file has an error.

use super::{Run, full_text, slashed};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::printable;
use std::collections::BTreeMap;

pub fn render(run: &Run) -> String {
    let mut cases: BTreeMap<&str, Vec<&Diagnostic>> =
        run.files.iter().map(|&file| (file, Vec::new())).collect();
    cases.entry(&run.subject).or_default();
    for found in run.diagnostics() {
        let file = found.place().map_or(&run.subject, |place| &place.file.name);
        cases.entry(file).or_default().push(found);
    }

    let failures = cases
        .values()
        .filter(|found| found.iter().any(|found| found.is_error()))
        .count();
    let counts = format!(
        "name=\"xsdpack\" tests=\"{}\" failures=\"{failures}\" errors=\"0\"",
        cases.len()
    );

    let cases: String = cases
        .iter()
        .map(|(file, found)| case(file, found))
        .collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites {counts}>\n  <testsuite {counts}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn case(file: &str, found: &[&Diagnostic]) -> String {
    let (errors, others): (Vec<_>, Vec<_>) =
        found.iter().copied().partition(|found| found.is_error());
    let mut body = String::new();
    if let Some(first) = errors.first() {
        let (code, message) = (first.code.name, escape(&first.message));
        body += &format!(
            "      <failure type=\"{code}\" message=\"{message}\">{}</failure>\n",
            listing(&errors)
        );
    }
    if !others.is_empty() {
        body += &format!("      <system-out>{}</system-out>\n", listing(&others));
    }
    let start = format!(
        "    <testcase classname=\"xsdpack\" name=\"{0}\" file=\"{0}\"",
        escape(&slashed(file))
    );
    if body.is_empty() {
        format!("{start}/>\n")
    } else {
        format!("{start}>\n{body}    </testcase>\n")
    }
}

fn listing(diagnostics: &[&Diagnostic]) -> String {
    let entry = |found: &&Diagnostic| {
        let place = found
            .place()
            .map_or_else(String::new, |place| format!("{place}: "));
        escape(&format!(
            "{place}[{}] {}",
            found.code.name,
            full_text(found)
        ))
    };
    diagnostics
        .iter()
        .map(entry)
        .collect::<Vec<_>>()
        .join("\n\n")
}

/// Also replaces the characters that XML cannot hold at all.
fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}"))
        .into_owned()
}
