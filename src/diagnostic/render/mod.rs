//! Diagnostics as a person reads them, in the style of rustc.

mod digest;

use super::fold::{Shown, fold};
use super::wording::printable;
use super::{Diagnostic, Label, Report, Severity};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use digest::Digest;

/// Bytes of a line shown on either side of a caret; generated files have very long lines.
const CONTEXT: usize = 400;
/// A digest that would be longer than this leaves out the lines of the sources.
const DIGEST_LINES: usize = 17;

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub colour: bool,
    /// Show every diagnostic rather than the first few of each kind.
    pub unfolded: bool,
}

impl Style {
    fn renderer(self) -> Renderer {
        if self.colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        }
    }
}

pub fn report(report: &Report, style: Style) -> String {
    let ordered = in_order(report);
    if !style.unfolded {
        return in_full(&fold(&ordered), style);
    }
    let whole: Vec<_> = ordered.into_iter().map(Shown::alone).collect();
    in_full(&whole, style)
}

/// Like [`report`], but with only a digest of the warnings and notes.
pub fn briefly(report: &Report, style: Style) -> String {
    let (errors, others): (Vec<_>, Vec<_>) = in_order(report)
        .into_iter()
        .partition(|diagnostic| diagnostic.is_error());
    let Digest { coverage, shown } = Digest::of(&others);

    let mut text = in_full(&shown, style);
    if text.lines().count() > DIGEST_LINES {
        text = shown.iter().map(|one| compactly(one, style)).collect();
    }
    let coverage = coverage.map(|line| heading(&line, style));
    coverage.unwrap_or_default() + &text + &in_full(&fold(&errors), style)
}

/// Errors come last, where the reader looks first.
fn in_order(report: &Report) -> Vec<&Diagnostic> {
    let mut ordered: Vec<_> = report.diagnostics.iter().collect();
    ordered.sort_by_key(|diagnostic| diagnostic.severity);
    ordered
}

fn in_full(all: &[Shown], style: Style) -> String {
    let mut out = String::new();
    for shown in all {
        let text = style.renderer().render(&[group(shown)]);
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

/// The message, its place with the count of its like, and for a warning its notes and its remedy.
fn compactly(shown: &Shown, style: Style) -> String {
    let diagnostic = shown.diagnostic;
    let more = shown.summary.first();
    let mut lines = Vec::new();

    match (diagnostic.place(), more) {
        (Some(place), Some(more)) => lines.push(format!("--> {place}, and {more}")),
        (Some(place), None) => lines.push(format!("--> {place}")),
        (None, Some(more)) => lines.push(format!("  = note: {more}")),
        (None, None) => {}
    }
    if diagnostic.severity != Severity::Note || digest::changes_the_release(diagnostic) {
        let labels = diagnostic.labels.iter().map(|label| &label.text);
        let notes = labels
            .filter(|text| !text.is_empty())
            .chain(&diagnostic.notes);
        lines.extend(notes.map(|note| format!("  = note: {note}")));
    }
    if diagnostic.severity != Severity::Note {
        lines.push(format!("  = help: {}", diagnostic.remedy()));
    }

    let indented = |line: &String| format!("  {}\n", printable(line).replace('\n', "\n      "));
    heading(diagnostic, style) + &lines.iter().map(indented).collect::<String>()
}

fn heading(diagnostic: &Diagnostic, style: Style) -> String {
    style.renderer().render(&[titled(diagnostic)]) + "\n"
}

/// The renderer gives a snippet without a path such a heading.
fn is_empty_heading(line: &str) -> bool {
    anstream::adapter::strip_str(line).to_string().trim() == ":::"
}

fn titled(diagnostic: &Diagnostic) -> Group<'_> {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let title = level.primary_title(printable(&diagnostic.message));
    Group::with_title(title.id(diagnostic.code.name))
}

fn group<'a>(shown: &Shown<'a>) -> Group<'a> {
    let diagnostic = shown.diagnostic;
    let mut group = titled(diagnostic);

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
