//! Small pieces of English that many messages share.

use std::fmt::Display;

/// The candidate most like `written`, if it is near enough to be a slip.
pub fn closest<S: AsRef<str>>(written: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    const LONGEST_COMPARED: usize = 300;
    if written.len() > LONGEST_COMPARED {
        return None;
    }
    let lower = written.to_lowercase();
    let tolerance = (written.chars().count() + 1) / 3;
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref() != written)
        .filter(|candidate| candidate.as_ref().len().abs_diff(written.len()) <= tolerance * 4)
        .map(|candidate| {
            (
                strsim::osa_distance(&lower, &candidate.as_ref().to_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, candidate)| candidate)
}

/// "1 file", "2 files", "3 entries".
pub fn count(number: usize, noun: &str) -> String {
    match (
        number,
        noun.strip_suffix('y').filter(|stem| !stem.ends_with('e')),
    ) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        (_, None) => format!("{number} {noun}s"),
    }
}

/// "`a`, `b` and 3 more".
pub fn some_of(items: impl IntoIterator<Item = impl Display>, shown: usize) -> String {
    let mut items = items.into_iter();
    let listed: Vec<_> = items
        .by_ref()
        .take(shown)
        .map(|item| format!("`{item}`"))
        .collect();
    match items.count() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}

/// `text` on one line, cut to `width` characters.
pub fn excerpt(text: &str, width: usize) -> String {
    let mut line = String::new();
    for word in text.split_whitespace() {
        line.extend((!line.is_empty()).then_some(' '));
        line.push_str(word);
        if line.len() > width
            && let Some((cut, _)) = line.char_indices().nth(width)
        {
            line.truncate(cut);
            line.push('…');
            break;
        }
    }
    line
}

/// `text` with control characters made visible, so that it cannot drive a terminal.
pub fn printable(text: &str) -> String {
    let visible = |c: char| match c {
        '\n' | '\t' => c,
        '\0'..' ' => char::from_u32(0x2400 + c as u32).unwrap_or('?'),
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(visible).collect()
}

/// `text`, such that no CI system that reads it from a log takes any of it for a command.
///
/// GitHub obeys `##[error]` anywhere and `::error::` at the start of a line, and Azure obeys
/// `##vso[…]`. A space of no width breaks each of them, and keeps quoted source lines aligned.
pub fn without_ci_commands(text: &str) -> String {
    let text = text
        .replace("##[", "##\u{200b}[")
        .replace("##vso[", "##\u{200b}vso[");

    let mut safe = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let command = line.trim_start().strip_prefix("::");
        if command.is_some_and(|name| name.starts_with(char::is_alphabetic)) {
            safe.push('\u{200b}');
        }
        safe += line;
    }
    safe
}

/// `text` as the start of a sentence.
pub fn capitalised(text: &str) -> String {
    let mut rest = text.chars();
    let first = rest.next().into_iter().flat_map(char::to_uppercase);
    first.chain(rest).collect()
}

/// For Markdown: a run of at least `least` backticks that is longer than any in `text` (CommonMark 4.5 and 6.1).
pub fn fence(text: &str, least: usize) -> String {
    let runs = text.split(|c| c != '`');
    "`".repeat(runs.map(|run| run.len() + 1).fold(least, usize::max))
}

/// "namespace `urn:a`" or "no namespace".
pub fn namespace(name: &str) -> String {
    if name.is_empty() {
        "no namespace".into()
    } else {
        format!("namespace `{name}`")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("Cdoe", ["Name", "Code"]), Some("Code"));
        assert_eq!(closest("Absent", ["Name", "Code"]), None);
    }

    #[test]
    fn counts_and_lists_read_well() {
        assert_eq!(
            [count(1, "entry"), count(2, "entry"), count(2, "key")],
            ["1 entry", "2 entries", "2 keys"]
        );
        assert_eq!(some_of(1..=4, 2), "`1`, `2` and 2 more");
        assert_eq!(excerpt(" é\n  b cdef", 5), "é b c…");
        assert_eq!(printable("a\u{1b}[0m"), "a␛[0m");
    }
}
