//! Diagnostics as a person reads them, in the style of rustc.

use super::fold::{Shown, fold};
use super::wording::printable;
use super::{Label, Report, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// Bytes of a line shown on either side of a caret; generated files have very long lines.
const CONTEXT: usize = 400;

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    /// Show every diagnostic rather than the first few of each kind.
    pub unfolded: bool,
}

pub fn report(report: &Report, style: Style) -> String {
    let renderer = if style.colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };

    let mut out = String::new();
    for shown in choose(report, style) {
        let text = renderer.render(&[group(&shown)]);
        out.extend(
            text.split_inclusive('\n')
                .filter(|line| !is_empty_heading(line)),
        );

        out.push('\n');
        if shown.diagnostic.severity != Severity::Note {
            out.push('\n');
        }
    }
    out
}

fn choose(report: &Report, style: Style) -> Vec<Shown<'_>> {
    // Errors come last, where the reader looks first.
    let mut ordered: Vec<_> = report.diagnostics.iter().collect();
    ordered.sort_by_key(|diagnostic| diagnostic.severity);

    if !style.unfolded {
        return fold(&ordered);
    }
    let whole = ordered.into_iter().map(|diagnostic| Shown {
        diagnostic,
        summary: Vec::new(),
    });
    whole.collect()
}

/// The renderer gives a snippet without a path such a heading.
fn is_empty_heading(line: &str) -> bool {
    anstream::adapter::strip_str(line).to_string().trim() == ":::"
}

fn group<'a>(shown: &Shown<'a>) -> Group<'a> {
    let diagnostic = shown.diagnostic;
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let title = level.primary_title(printable(&diagnostic.message));
    let mut group = Group::with_title(title.id(diagnostic.code.name));

    for (index, label) in diagnostic.labels.iter().enumerate() {
        let kind = match index {
            0 => AnnotationKind::Primary,
            _ => AnnotationKind::Context,
        };
        group = with_snippet(group, label, kind);
    }
    for note in diagnostic.notes.iter().chain(&shown.summary) {
        group = group.element(Level::NOTE.message(printable(note)));
    }

    if diagnostic.severity == Severity::Note {
        return group;
    }
    group.element(Level::HELP.message(printable(diagnostic.remedy())))
}

/// Adds the first line of the label's place, cut to [`CONTEXT`] around it.
fn with_snippet<'a>(group: Group<'a>, label: &'a Label, kind: AnnotationKind) -> Group<'a> {
    let (file, span) = (&label.place.file, label.place.span);
    let line = file.line_span(span.start());
    let in_line = |offset: usize| file.text.floor_char_boundary(offset.min(line.end()));

    let start = in_line(span.start());
    let end = in_line(span.end().min(start + CONTEXT)).max(start);
    let from = in_line(start.saturating_sub(CONTEXT).max(line.start()));
    let to = in_line(end + CONTEXT);

    // Making the text printable changes its length, so the three parts are measured afterwards.
    let [before, marked, after] =
        [from..start, start..end, end..to].map(|part| printable(&file.text[part]));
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
