//! How a project's documents are laid out: as its manifest says, or else as most of them are.

use super::pieces::{Kind, Piece};
use crate::project::format::Format;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const USUAL_INDENT: &str = "  ";

pub struct Style<'a> {
    /// One level.
    pub indent: String,
    /// Whether an empty element ends like `<a />`.
    pub has_space_before_slash: bool,
    pub attribute_order: &'a [String],
}

impl<'a> Style<'a> {
    /// `documents` has the text and the pieces of each.
    pub fn of<'t>(
        settings: &'a Format,
        documents: impl Iterator<Item = (&'t str, &'t [Piece])>,
    ) -> Self {
        let mut votes = Votes::default();
        for (text, pieces) in documents {
            votes.count(text, pieces);
        }

        let commonest = votes
            .indents
            .iter()
            .max_by_key(|(indent, count)| (**count, Reverse(indent.len())));
        let indent = match (&settings.indent, commonest) {
            (Some(indent), _) => &indent.0,
            (None, Some((indent, _))) => *indent,
            (None, None) => USUAL_INDENT,
        };
        Self {
            indent: indent.into(),
            has_space_before_slash: votes.spaced_slashes > votes.tight_slashes,
            attribute_order: &settings.attribute_order,
        }
    }
}

#[derive(Default)]
struct Votes<'t> {
    /// What the indent of an element adds to that of its parent.
    indents: BTreeMap<&'t str, usize>,
    spaced_slashes: usize,
    tight_slashes: usize,
}

impl<'t> Votes<'t> {
    fn count(&mut self, text: &'t str, pieces: &[Piece]) {
        // The indent of each open element, if it starts its line.
        let mut open: Vec<Option<&str>> = Vec::new();

        for piece in pieces
            .iter()
            .filter(|piece| matches!(piece.kind, Kind::Start | Kind::Whole))
        {
            open.truncate(piece.depth);
            let own = match open.last() {
                Some(_) => last_line(&text[piece.gap.clone()]),
                None => Some(""),
            };
            if let (Some(own), Some(Some(outer))) = (own, open.last())
                && let Some(step) = own.strip_prefix(outer)
                && (step == "\t" || (!step.is_empty() && !step.contains('\t')))
            {
                *self.indents.entry(step).or_default() += 1;
            }
            open.push(own);

            match text[piece.markup.clone()].strip_suffix("/>") {
                Some(rest) if rest.ends_with(' ') => self.spaced_slashes += 1,
                Some(_) => self.tight_slashes += 1,
                None => {}
            }
        }
    }
}

/// What follows the last line break in `space`. `None` if it has none.
pub fn last_line(space: &str) -> Option<&str> {
    Some(&space[space.rfind(['\n', '\r'])? + 1..])
}

/// The line ends in `space`, so that blank lines stay and trailing spaces do not.
pub fn line_breaks(space: &str) -> String {
    space.replace([' ', '\t'], "")
}
