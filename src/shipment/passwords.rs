//! Keeping passwords out of a release.
//!
//! A URL loses its `user:password@` wherever that cannot change a verdict. In an example's data,
//! in a value that a schema compares with, and in a signed file it stays, and the warning says so.

use super::file::{Content, Role, Shipped};
use crate::diagnostic::{Diagnostic, Place, Span, codes};
use crate::project::RelPath;
use crate::references::passwords::{find, is_placeholder};
use crate::xml::{Edit, Input, TextFile};
use rayon::prelude::*;
use std::ops::Range;

/// One warning for each file that loses a password, and one for each that keeps one.
pub fn remove_from_all(files: &mut [Shipped]) -> Vec<Diagnostic> {
    files.par_iter_mut().flat_map_iter(remove_from).collect()
}

/// The `user:password@` of a URL.
struct Password {
    range: Range<usize>,
    is_placeholder: bool,
    is_in_compared_value: bool,
}

fn passwords_in(input: Input) -> Result<Vec<Password>, Diagnostic> {
    let mut passwords = Vec::new();
    input.for_each_part(|part, offset| {
        for range in find(part) {
            passwords.push(Password {
                range: offset + range.start..offset + range.end,
                is_in_compared_value: is_in_compared_value(part, range.start),
                is_placeholder: is_placeholder(&part[range]),
            });
        }
    })?;
    Ok(passwords)
}

fn remove_from(file: &mut Shipped) -> Vec<Diagnostic> {
    try_to_remove_from(file).unwrap_or_else(|error| vec![error])
}

fn try_to_remove_from(file: &mut Shipped) -> Result<Vec<Diagnostic>, Diagnostic> {
    let Some(input) = file.input() else {
        return Ok(Vec::new());
    };
    let passwords = passwords_in(input)?;
    if passwords.is_empty() {
        return Ok(Vec::new());
    }

    let comments = comments(input)?;
    let references = file.found.references.iter();
    let references: Vec<_> = references.map(|one| one.span.range()).collect();
    let mut rewritten: Vec<_> = file.edits.iter().map(|edit| edit.span.range()).collect();
    rewritten.sort_by_key(|range| range.start);

    let (mut removed, mut kept) = (None, None);
    for password in passwords {
        let range = password.range;
        let is_in_reference = is_within(&references, &range);
        if !is_in_reference && password.is_placeholder {
            continue;
        }

        let is_data = match file.role {
            _ if is_in_reference || is_within(&comments, &range) => false,
            Role::Example(_) => true,
            Role::Schema | Role::Service => password.is_in_compared_value,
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
    Ok(removed.into_iter().chain(kept).collect())
}

/// Whether one of `ranges`, which are in order, holds the start of `inner`.
fn is_within(ranges: &[Range<usize>], inner: &Range<usize>) -> bool {
    let after = ranges.partition_point(|range| range.start <= inner.start);
    after > 0 && ranges[after - 1].contains(&inner.start)
}

fn comments(input: Input) -> Result<Vec<Range<usize>>, Diagnostic> {
    let mut comments = Vec::new();
    // The start of a comment that has not ended. It may lie in an earlier part.
    let mut open = None;

    input.for_each_part(|part, offset| {
        let mut at = 0;
        loop {
            let mark = if open.is_some() { "-->" } else { "<!--" };
            let Some(distance) = part[at..].find(mark) else {
                return;
            };
            at += distance;
            match open.take() {
                Some(start) => comments.push(start..offset + at),
                None => open = Some(offset + at),
            }
            at += mark.len();
        }
    })?;
    Ok(comments)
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
    let mut file = Shipped::companion(&path, path.clone(), Content::of(name, bytes.clone()));
    let warnings = remove_from(&mut file);
    let bytes = match file.content {
        Content::Text { current, .. } => current.edited(&file.edits),
        Content::Streamed(_) | Content::Binary(_) => bytes,
    };
    (bytes, warnings)
}

/// For a text that only reaches the release through its pages, which lose their passwords.
pub fn password_in_prose(file: &TextFile) -> Option<Diagnostic> {
    let mut found = find(file.text()).into_iter();
    let range = found.find(|range| !is_placeholder(&file.text()[range.clone()]))?;
    Some(removal(Some(file.place(range))))
}
