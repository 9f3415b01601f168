//! Keeping passwords out of a release.
//!
//! A URL loses its `user:password@` wherever that cannot change a verdict. In an example's data,
//! in a value that a schema compares with, and in a signed file it stays, and the warning says so.

use super::file::{Content, Role, Shipped};
use crate::diagnostic::{Diagnostic, Place, Span, codes};
use crate::project::RelPath;
use crate::references::passwords::{find, is_placeholder};
use crate::xml::{Edit, TextFile};
use rayon::prelude::*;
use std::ops::Range;

/// One warning for each file that loses a password, and one for each that keeps one.
pub fn remove_from_all(files: &mut [Shipped]) -> Vec<Diagnostic> {
    files.par_iter_mut().flat_map_iter(remove_from).collect()
}

fn remove_from(file: &mut Shipped) -> Vec<Diagnostic> {
    let found = find(file.text());
    if found.is_empty() {
        return Vec::new();
    }

    let comments = comments(file.text());
    let references = file.found.references.iter();
    let references: Vec<_> = references.map(|one| one.span.range()).collect();
    let mut rewritten: Vec<_> = file.edits.iter().map(|edit| edit.span.range()).collect();
    rewritten.sort_by_key(|range| range.start);

    let (mut removed, mut kept) = (None, None);
    for range in found {
        let is_in_reference = is_within(&references, &range);
        if !is_in_reference && is_placeholder(&file.text()[range.clone()]) {
            continue;
        }

        let is_data = match file.role {
            _ if is_in_reference || is_within(&comments, &range) => false,
            Role::Example(_) => true,
            Role::Schema | Role::Service => is_in_compared_value(file.text(), range.start),
            Role::Companion => false,
        };
        if is_data || file.found.is_signed {
            kept.get_or_insert(Span::from(range));
            continue;
        }

        removed.get_or_insert(Span::from(range.clone()));
        if !is_within(&rewritten, &range) {
            file.edits.push(Edit::new(range, ""));
        }
    }

    let removed = removed.map(|span| removal(file.place(span)));
    let kept = kept.map(|span| {
        codes::PASSWORD_IN_URL
            .warning("this URL holds a password, and it will be published")
            .at(file.place(span))
            .note("to remove it could change a verdict or void a signature")
    });
    removed.into_iter().chain(kept).collect()
}

/// Whether one of `ranges`, which are in order, holds the start of `inner`.
fn is_within(ranges: &[Range<usize>], inner: &Range<usize>) -> bool {
    let after = ranges.partition_point(|range| range.start <= inner.start);
    after > 0 && ranges[after - 1].contains(&inner.start)
}

fn comments(text: &str) -> Vec<Range<usize>> {
    let mut comments = Vec::new();
    let mut end = 0;
    while let Some(offset) = text[end..].find("<!--") {
        let start = end + offset;
        let Some(length) = text[start..].find("-->") else {
            break;
        };
        end = start + length;
        comments.push(start..end);
    }
    comments
}

/// Whether the URL whose user name starts at `at` is a facet, a default, or a fixed value.
fn is_in_compared_value(text: &str, at: usize) -> bool {
    let before_scheme = text[..at - "://".len()].trim_end_matches(char::is_alphanumeric);
    let Some(before_quote) = before_scheme.strip_suffix(['"', '\'']) else {
        return false;
    };
    let name = before_quote.trim_end().trim_end_matches('=').trim_end();
    ["value", "default", "fixed"]
        .iter()
        .any(|compared| name.ends_with(compared))
}

fn removal(place: Option<Place>) -> Diagnostic {
    codes::PASSWORD_IN_URL
        .warning("this URL holds a password, which is left out of the release")
        .at(place)
}

/// The same for a file that a page links to. `name` is what a warning calls it.
pub fn without_passwords(name: &str, bytes: Vec<u8>) -> (Vec<u8>, Vec<Diagnostic>) {
    let path = RelPath::new(name);
    let mut file = Shipped::companion(&path, path.clone(), Content::of(name, bytes));
    let warnings = remove_from(&mut file);
    (file.output().bytes, warnings)
}

/// For a text that only reaches the release through its pages, which lose their passwords.
pub fn password_in_prose(file: &TextFile) -> Option<Diagnostic> {
    let mut found = find(file.text()).into_iter();
    let range = found.find(|range| !is_placeholder(&file.text()[range.clone()]))?;
    Some(removal(Some(file.place(range))))
}
