//! URLs that hold a password, as in `https://reader:secret@example.org/`.

use std::ops::Range;

/// In bytes, the longest `user:password` that is looked for. It keeps the search linear.
const LONGEST: usize = 2_048;

/// Where `text` has the `user:password@` of a URL (RFC 3986, 3.2.1).
pub fn find(text: &str) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();

    for at in memchr::memchr_iter(b'@', text.as_bytes()) {
        let before = &text.as_bytes()[at.saturating_sub(LONGEST)..at];
        let Some(length) = before.iter().rev().position(|&byte| ends_authority(byte)) else {
            continue;
        };
        let start = at - length;
        if !text[..start].ends_with("://") {
            continue;
        }

        let password = text[start..at].split_once(':').unwrap_or_default().1;
        if !password.is_empty() {
            // A password may itself hold an `@`; the last one ends it.
            found.pop_if(|earlier| earlier.start == start);
            found.push(start..at + 1);
        }
    }
    found
}

fn ends_authority(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b"/?#\"<>\\`".contains(&byte)
}

/// Whether `user:password@` only shows the form of a URL, as documentation does.
pub fn is_placeholder(credentials: &str) -> bool {
    let password = credentials.split_once(':').unwrap_or_default().1;
    let password = password.trim_end_matches('@').to_ascii_lowercase();

    matches!(&*password, "password" | "passwd" | "pass" | "pwd")
        || password.starts_with(['{', '[', '$', '*'])
        || password.starts_with("&lt;")
}

/// `text` with no `user:password@` in any URL.
pub fn removed(text: &str) -> String {
    without(text.into(), find(text))
}

/// The same for prose, in which a placeholder stays.
pub fn removed_from_prose(text: String) -> String {
    let mut found = find(&text);
    found.retain(|range| !is_placeholder(&text[range.clone()]));
    without(text, found)
}

fn without(text: String, ranges: Vec<Range<usize>>) -> String {
    if ranges.is_empty() {
        return text;
    }
    let mut kept = String::new();
    let mut copied = 0;
    for range in ranges {
        kept.push_str(&text[copied..range.start]);
        copied = range.end;
    }
    kept + &text[copied..]
}
