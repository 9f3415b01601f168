//! Diagnostics as a person reads them, in the style of rustc.

use super::wording::{count, printable};
use super::{Diagnostic, Label, Report, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::collections::HashMap;

/// Like warnings shown in full before the rest fold into a count.
const WARNINGS_SHOWN: usize = 3;
/// Bytes of a line shown on either side of a caret; generated files have very long lines.
const CONTEXT: usize = 400;

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    /// Show every warning rather than the first few of each kind.
    pub unfolded: bool,
}

pub fn report(report: &Report, style: Style) -> String {
    let renderer = if style.colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut totals: HashMap<&str, usize> = HashMap::new();
    let foldable = |found: &Diagnostic| found.severity == Severity::Warning && !style.unfolded;
    for warning in report.diagnostics.iter().filter(|found| foldable(found)) {
        *totals.entry(warning.code.name).or_default() += 1;
    }
    // Errors come last, where the eye lands.
    let mut ordered: Vec<_> = report.diagnostics.iter().collect();
    ordered.sort_by_key(|found| found.severity);
    let mut seen: HashMap<&str, usize> = HashMap::new();
    let mut out = String::new();
    for diagnostic in ordered {
        let mut folded = 0;
        if foldable(diagnostic) {
            let number = *seen
                .entry(diagnostic.code.name)
                .and_modify(|n| *n += 1)
                .or_insert(1);
            if number > WARNINGS_SHOWN {
                continue;
            } else if number == WARNINGS_SHOWN {
                folded = totals[diagnostic.code.name] - WARNINGS_SHOWN;
            }
        }
        let text = renderer.render(&[group(diagnostic, folded)]);
        // The renderer gives a snippet without a path an empty heading.
        let is_empty_heading =
            |line: &&str| anstream::adapter::strip_str(line).to_string().trim() == ":::";
        out.extend(
            text.split_inclusive('\n')
                .filter(|line| !is_empty_heading(line)),
        );
        out += if diagnostic.severity == Severity::Note {
            "\n"
        } else {
            "\n\n"
        };
    }
    out
}

fn group(diagnostic: &Diagnostic, folded: usize) -> Group<'_> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(
        level
            .primary_title(printable(&diagnostic.message))
            .id(diagnostic.code.name),
    );
    for (index, label) in diagnostic.labels.iter().enumerate() {
        group = show(group, label, index == 0);
    }
    let mut notes: Vec<_> = diagnostic
        .notes
        .iter()
        .map(|note| printable(note))
        .collect();
    if folded > 0 {
        notes.push(format!(
            "{} of this kind not shown; `--verbose` shows all",
            count(folded, "more warning")
        ));
    }
    group = group.elements(notes.into_iter().map(|note| Level::NOTE.message(note)));
    if diagnostic.severity == Severity::Note {
        return group;
    }
    group.element(Level::HELP.message(printable(diagnostic.remedy())))
}

fn show<'a>(group: Group<'a>, label: &'a Label, primary: bool) -> Group<'a> {
    let (file, span) = (&label.place.file, label.place.span);
    let boundary = |offset: usize| file.text.floor_char_boundary(offset);
    let line = file.line_span(span.start());
    let start = boundary(span.start().min(line.end()));
    let end = boundary(span.end().min(line.end()).min(start + CONTEXT)).max(start);
    let from = boundary(start.saturating_sub(CONTEXT).max(line.start()));
    let to = boundary((end + CONTEXT).min(line.end()));
    let [before, marked, after] =
        [from..start, start..end, end..to].map(|part| printable(&file.text[part]));
    let kind = if primary {
        AnnotationKind::Primary
    } else {
        AnnotationKind::Context
    };
    let text = Some(printable(&label.text)).filter(|text| !text.is_empty());
    let annotation = kind
        .span(before.len()..before.len() + marked.len())
        .label(text);
    let snippet = Snippet::source(before + &marked + &after)
        .line_start(label.place.line())
        .annotation(annotation);
    if from == line.start() {
        return group.element(snippet.path(printable(&file.name)));
    }
    // A snippet's own heading would count columns in the cut line.
    let origin = Origin::path(printable(&file.name))
        .line(label.place.line())
        .char_column(label.place.column());
    group.element(origin).element(snippet)
}
