//! The blocks of XML in chapters. Each build validates them, so they move as examples do.

use super::change::Change;
use crate::diagnostic::Span;
use crate::docs::Fenced;
use crate::moves::Move;
use crate::xml::{Edit, TextFile};
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};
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
    for (event, range) in Parser::new(markdown).into_offset_iter() {
        let block = &markdown[range.clone()];
        if let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event
            && Fenced::of(&info).is_some_and(|fenced| fenced != Fenced::Ignored)
            && let Some((first, last)) = block.find('<').zip(block.rfind('>'))
            && first < last
        {
            blocks.push(range.start + first..range.start + last + 1);
        }
    }
    blocks
}
