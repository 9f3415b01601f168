//! The space between tags: each element starts a line, indented by its depth.

use super::pieces::{Kind, Piece};
use super::style::{Style, last_line, line_breaks};
use super::tag::{self, Position};
use crate::xml::{Document, Edit, chars};
use std::ops::Range;

/// The edits that format `document`. There are none if it is formatted already.
pub fn edits(document: &Document, pieces: &[Piece], style: &Style) -> Vec<Edit> {
    let text = document.text();
    let line_end = usual_line_end(text);
    let mut edits = Vec::new();
    let mut replace = |range: &Range<usize>, new: String| {
        if text[range.clone()] != new {
            edits.push(Edit::new(range.clone(), new));
        }
    };

    for (index, piece) in pieces.iter().enumerate() {
        let (gap, markup) = (&text[piece.gap.clone()], &text[piece.markup.clone()]);
        let indent = style.indent.repeat(piece.depth);

        // XML 1.1 has further line ends, and a gap with those stays.
        if index > 0 && gap.chars().all(chars::is_space) {
            let previous = pieces[index - 1].kind;
            replace(
                &piece.gap,
                new_gap(gap, piece, markup, previous, &indent, line_end),
            );
        }

        let position = Position {
            old_indent: if index == 0 { Some("") } else { last_line(gap) },
            new_indent: &indent,
        };
        match piece.kind {
            Kind::Start | Kind::Whole => {
                replace(&piece.markup, tag::start(markup, position, style))
            }
            Kind::End => replace(&piece.markup, markup.replace(chars::is_space, "")),
            Kind::Aside => {}
        }
    }
    edits
}

fn new_gap(
    gap: &str,
    piece: &Piece,
    markup: &str,
    previous: Kind,
    indent: &str,
    line_end: &str,
) -> String {
    match (last_line(gap), piece.kind) {
        // The further lines of a comment are its text, so its first line stays in line with them.
        (Some(own), Kind::Aside) if markup.contains(['\n', '\r']) => line_breaks(gap) + own,
        (Some(_), _) => line_breaks(gap) + indent,
        // A remark stays beside what it is about.
        (None, Kind::Aside) => gap.into(),
        (None, Kind::End) if previous == Kind::Start => String::new(),
        (None, _) => format!("{line_end}{indent}"),
    }
}

fn usual_line_end(text: &str) -> &'static str {
    let both = text.matches("\r\n").count();
    let counts = [
        ("\r", text.matches('\r').count() - both),
        ("\r\n", both),
        ("\n", text.matches('\n').count() - both),
    ];
    let commonest = counts.into_iter().max_by_key(|&(_, count)| count);
    commonest.map_or("\n", |(end, _)| end)
}
