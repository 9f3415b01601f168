//! Diagnostics for other programs.
//!
//! 1. The caller describes a finished check as a [`Run`].
//! 2. A file for each [`Format`] writes it out. None of them folds diagnostics, and only SARIF has a limit.

mod documents;
mod github;
mod json;
mod junit;
mod repository;
mod sarif;

pub use documents::{Coverage, DocumentVerdict, Share, Unused, Validated};

use super::{Diagnostic, Place, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For scripts
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
    /// JUnit XML, with a test case for each file
    Junit,
}

pub struct Run<'a> {
    pub report: &'a Report,
    /// The file that stands for the whole project, where a format needs a place for everything.
    pub subject: String,
    /// The schemas and examples that were checked; none if loading failed.
    pub files: Vec<&'a str>,
    /// In percent; `None` if loading failed.
    pub documentation_coverage: Option<f64>,
    /// Only for `validate`.
    pub validated: Option<&'a Validated>,
}

impl Run<'_> {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Json => json::render(self),
            Format::Sarif => sarif::render(self),
            Format::Github => github::render(self),
            Format::Junit => junit::render(self),
        }
    }

    /// Errors first, since consumers that cap their lists keep the start.
    fn diagnostics(&self) -> Vec<&Diagnostic> {
        let mut ordered: Vec<_> = self.report.diagnostics.iter().collect();
        ordered.sort_by_key(|found| std::cmp::Reverse(found.severity));
        ordered
    }
}

/// Lines and columns count from one, in characters. The end is the first position after the text.
#[derive(serde::Serialize)]
#[serde(rename_all = "kebab-case")]
struct Region {
    file: String,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl Region {
    fn of(place: &Place) -> Self {
        let (file, end) = (&place.file, place.span.end().min(place.file.text.len()));
        let (line, column) = (place.line(), place.column());
        Self {
            file: slashed(&file.name),
            line,
            column,
            end_line: file.line(end),
            end_column: file.column(end),
        }
    }
}

fn slashed(name: &str) -> String {
    name.replace(std::path::MAIN_SEPARATOR, "/")
}

/// The message with its labels, notes and remedy, for formats that have one field for them all.
fn full_text(diagnostic: &Diagnostic) -> String {
    let labels = diagnostic
        .labels
        .iter()
        .filter(|label| !label.text.is_empty());
    let lines = std::iter::once(diagnostic.message.clone())
        .chain(labels.map(|label| format!("{}: {}", label.place, label.text)))
        .chain(diagnostic.notes.iter().map(|note| format!("note: {note}")))
        .chain([format!("help: {}", diagnostic.remedy())]);
    lines.collect::<Vec<_>>().join("\n")
}

fn pretty(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports hold only strings, numbers and lists")
        + "\n"
}
