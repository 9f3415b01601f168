//! Old and new documentation, as the lines of a diff.

use similar::{Algorithm, DiffOp, capture_diff_slices, group_diff_ops};
use std::ops::Range;

/// A text of more words is shown only around its changes.
const WORDS_SHOWN_WHOLE: usize = 30;
const WORDS_AROUND_A_CHANGE: usize = 6;
/// A block of code does not wrap by itself.
const WIDTH: usize = 96;

/// `- old` and `+ new`. A side that says nothing has no line.
pub fn difference(old: &str, new: &str) -> String {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_whitespace()));
    let mut passages = vec![(0..old.len(), 0..new.len())];
    if old.len().max(new.len()) > WORDS_SHOWN_WHOLE {
        let operations = capture_diff_slices(Algorithm::Myers, &old, &new);
        let groups = group_diff_ops(operations, WORDS_AROUND_A_CHANGE);
        passages = groups.iter().filter_map(|group| extent(group)).collect();
    }

    let mut out = String::new();
    for (before, after) in passages {
        out += &lines('-', &old, before);
        out += &lines('+', &new, after);
    }
    out
}

/// The old and the new words that `group` covers.
fn extent(group: &[DiffOp]) -> Option<(Range<usize>, Range<usize>)> {
    let (first, last) = (group.first()?, group.last()?);
    Some((
        first.old_range().start..last.old_range().end,
        first.new_range().start..last.new_range().end,
    ))
}

/// The `passage` of `words`, with `…` for what is left out.
fn lines(sign: char, words: &[&str], passage: Range<usize>) -> String {
    let before = (passage.start > 0).then_some("…");
    let after = (passage.end < words.len()).then_some("…");
    let shown = before.into_iter().chain(words[passage].iter().copied());

    let rows = wrapped(shown.chain(after), WIDTH).into_iter();
    rows.map(|row| format!("{sign} {row}\n")).collect()
}

/// `words` in rows of at most `width` characters. A longer word has a row of its own.
pub fn wrapped<'a>(words: impl Iterator<Item = &'a str>, width: usize) -> Vec<String> {
    let mut rows = Vec::<String>::new();
    for word in words {
        match rows.last_mut() {
            Some(row) if row.chars().count() + word.chars().count() < width => {
                *row += &format!(" {word}");
            }
            _ => rows.push(word.into()),
        }
    }
    rows
}
