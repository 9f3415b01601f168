//! The blocks of XML in chapters. Each build validates them, so they move as examples do.

use super::change::Change;
use crate::diagnostic::Span;
use crate::docs::{Fenced, Marks};
use crate::moves::Move;
use crate::xml::{Edit, TextFile};
use std::ops::Range;

/// Moves the snippets of the Markdown page that `change` is for.
pub fn rewrite(change: &mut Change, moved: &Move) {
    let file = TextFile::decode_prose(change.path.as_str(), change.after.clone()).0;
    let mut edits = Vec::new();
    for range in validated_blocks(file.text()) {
        let before = &file.text()[range.clone()];
        let after = moved.applied(before);
        if after != before {
            edits.push(Edit::new(Span::new(range.start, range.end), after));
        }
    }

    if !edits.is_empty() {
        change.after = file.edited(&edits);
    }
}

/// From the first `<` to the last `>` of each. A block that is marked `ignore` may show an earlier
/// version on purpose.
fn validated_blocks(markdown: &str) -> Vec<Range<usize>> {
    let mut blocks = Vec::new();
    for snippet in Marks::read(markdown).snippets {
        if snippet.fenced != Fenced::Ignored
            && let Some((first, last)) = snippet.text.find('<').zip(snippet.text.rfind('>'))
            && first < last
        {
            blocks.push(snippet.in_file(first)..snippet.in_file(last) + 1);
        }
    }
    blocks
}
