//! The findings on one document, as the page's script takes them.

use crate::paths;
use serde::Serialize;
use std::collections::BTreeMap;
use std::sync::Arc;
use xsdpack_verdict::{Findings, Root, unchecked};
use xsdpack_xml::TextFile;
use xsdpack_xml::diagnostic::{Diagnostic, Label, Place, Severity};

/// The most bytes of a source line that are shown before a mark, in it, and after it.
const SHOWN: usize = 100;

#[derive(Serialize)]
pub struct Report {
    pub verdict: &'static str,
    /// As `{namespace}local`.
    pub root: Option<String>,
    pub findings: Vec<Finding>,
}

#[derive(Serialize)]
pub struct Finding {
    pub severity: Severity,
    pub code: &'static str,
    pub message: String,
    /// That of its first mark, if this is in the document.
    pub path: Option<String>,
    marks: Vec<Mark>,
    notes: Vec<String>,
    help: String,
}

#[derive(Serialize)]
struct Mark {
    file: String,
    line: usize,
    column: usize,
    label: String,
    /// The source line before the mark, in it, and after it.
    source: [String; 3],
}

impl Report {
    pub(crate) fn new(findings: Findings, file: Option<&TextFile>) -> Self {
        let verdict = findings.verdict();
        let notes = unchecked::notes([&findings.unchecked[..]].into_iter());
        let diagnostics = [findings.into_diagnostics(), notes].concat();

        let offset = |diagnostic: &Diagnostic| {
            let place = diagnostic.place()?;
            Arc::ptr_eq(&place.file, &file?.source).then_some(place.span.start())
        };
        let paths = match file {
            Some(file) => paths::at(file.into(), diagnostics.iter().filter_map(offset)),
            None => BTreeMap::new(),
        };
        let finding = |diagnostic| {
            let path = offset(diagnostic).and_then(|offset| paths.get(&offset));
            Finding::new(diagnostic, path.cloned())
        };

        let root = file.and_then(|file| Root::read(file).ok());
        Self {
            verdict,
            root: root.map(|Root { name, .. }| format!("{{{}}}{}", name.namespace, name.local)),
            findings: diagnostics.iter().map(finding).collect(),
        }
    }
}

impl Finding {
    fn new(diagnostic: &Diagnostic, path: Option<String>) -> Self {
        Self {
            severity: diagnostic.severity,
            code: diagnostic.code.name,
            message: diagnostic.message.clone(),
            path,
            marks: diagnostic.labels.iter().map(Mark::new).collect(),
            notes: diagnostic.notes.clone(),
            help: diagnostic.remedy().into(),
        }
    }
}

impl Mark {
    fn new(Label { place, text }: &Label) -> Self {
        Self {
            file: place.file.name.clone(),
            line: place.line(),
            column: place.column(),
            label: text.clone(),
            source: source_line(place),
        }
    }
}

/// Cut short, since a whole document may be one line.
fn source_line(Place { file, span }: &Place) -> [String; 3] {
    let text = &file.text;
    let line = file.line_span(span.start());
    let start = text.floor_char_boundary(span.start().min(line.end()));
    let end = text.floor_char_boundary(span.end().min(line.end()).min(start + SHOWN));

    let first = text.ceil_char_boundary(line.start().max(start.saturating_sub(SHOWN)));
    let last = text.floor_char_boundary(line.end().min(end + SHOWN));
    let ellipsis = |is_cut| if is_cut { "…" } else { "" };
    [
        [
            ellipsis(first > line.start()),
            text[first..start].trim_start(),
        ]
        .concat(),
        text[start..end].into(),
        [text[end..last].trim_end(), ellipsis(last < line.end())].concat(),
    ]
}
