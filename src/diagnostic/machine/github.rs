//! The workflow commands that GitHub Actions shows as annotations.

use super::{Region, Run, full_text};
use crate::diagnostic::wording::printable;
use crate::diagnostic::{Diagnostic, Severity};

pub fn render(run: &Run) -> String {
    run.diagnostics().into_iter().map(command).collect()
}

fn command(found: &Diagnostic) -> String {
    let level = match found.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let place = found
        .place()
        .map(Region::of)
        .map_or_else(String::new, |region| {
            let file = escape(&region.file).replace(':', "%3A").replace(',', "%2C");
            // Columns are taken only within one line.
            let extent = match region.end_line == region.line {
                true => format!("col={},endColumn={}", region.column, region.end_column),
                false => format!("endLine={}", region.end_line),
            };
            format!("file={file},line={},{extent},", region.line)
        });
    format!(
        "::{level} {place}title={}::{}\n",
        found.code.name,
        escape(&full_text(found))
    )
}

/// A raw line end would let a schema's text issue commands of its own.
fn escape(text: &str) -> String {
    printable(text).replace('%', "%25").replace('\n', "%0A")
}
