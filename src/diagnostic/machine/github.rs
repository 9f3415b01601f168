//! The workflow commands that GitHub Actions shows as annotations.

use super::repository::Repository;
use super::{Region, Run, full_text};
use crate::diagnostic::wording::{printable, without_ci_commands};
use crate::diagnostic::{Diagnostic, Severity};

pub fn render(run: &Run) -> String {
    let mut repository = Repository::around(&run.subject);
    let diagnostics = run.diagnostics().into_iter();
    diagnostics
        .map(|found| command(found, &mut repository))
        .collect()
}

fn command(found: &Diagnostic, repository: &mut Repository) -> String {
    let level = match found.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let place = match found.place() {
        Some(place) => place_properties(Region::of(place), repository),
        None => String::new(),
    };

    let (title, text) = (found.code.name, escape(&full_text(found)));
    format!("::{level} {place}title={title}::{text}\n")
}

fn place_properties(region: Region, repository: &mut Repository) -> String {
    let file = escape(&repository.path_of(&region.file))
        .replace(':', "%3A")
        .replace(',', "%2C");

    // GitHub takes columns only within one line.
    let extent = if region.end_line == region.line {
        format!("col={},endColumn={}", region.column, region.end_column)
    } else {
        format!("endLine={}", region.end_line)
    };
    format!("file={file},line={},{extent},", region.line)
}

/// A raw line end would let a schema's text issue commands of its own.
fn escape(text: &str) -> String {
    let one_line = printable(text).replace('%', "%25").replace('\n', "%0A");
    without_ci_commands(&one_line)
}
