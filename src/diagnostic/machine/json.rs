//! xsdpack's own report.

use super::{Coverage, DocumentVerdict, Region, Run, pretty};
use crate::diagnostic::{Diagnostic, Label, Severity};
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct Output<'a> {
    format: u32,
    passed: bool,
    errors: usize,
    warnings: usize,
    documentation_coverage: Option<f64>,
    diagnostics: Vec<Entry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    documents: Option<Vec<Document<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    coverage: Option<&'a Coverage>,
}

#[derive(Serialize)]
struct Document<'a> {
    path: &'a str,
    verdict: &'a str,
    diagnostics: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    code: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    severity: Severity,
    message: &'a str,
    #[serde(flatten)]
    at: Option<Labelled<'a>>,
    related: Vec<Labelled<'a>>,
    notes: &'a [String],
    help: &'a str,
}

#[derive(Serialize)]
struct Labelled<'a> {
    #[serde(flatten)]
    region: Region,
    #[serde(skip_serializing_if = "str::is_empty")]
    label: &'a str,
}

pub fn render(run: &Run) -> String {
    let errors = run.report.count(Severity::Error);
    pretty(&Output {
        format: 1,
        passed: errors == 0,
        errors,
        warnings: run.report.count(Severity::Warning),
        documentation_coverage: run.documentation_coverage,
        diagnostics: run.diagnostics().into_iter().map(entry).collect(),
        documents: run
            .validated
            .map(|validated| validated.documents.iter().map(document).collect()),
        coverage: run
            .validated
            .and_then(|validated| validated.coverage.as_ref()),
    })
}

fn document(checked: &DocumentVerdict) -> Document<'_> {
    Document {
        path: &checked.path,
        verdict: checked.verdict,
        diagnostics: checked.diagnostics.iter().map(entry).collect(),
    }
}

fn entry(found: &Diagnostic) -> Entry<'_> {
    let mut labels = found.labels.iter().map(|Label { place, text }| Labelled {
        region: Region::of(place),
        label: text,
    });
    Entry {
        code: found.code.name,
        rule: found.rule.as_deref(),
        severity: found.severity,
        message: &found.message,
        at: labels.next(),
        related: labels.collect(),
        notes: &found.notes,
        help: found.remedy(),
    }
}
