//! The slips that people make in the names of namespaces.

use crate::project::version::marks::Mark;

const PUBLICID: &str = "urn:publicid:";

/// The characters that RFC 3151 percent-encodes, with their digits.
const ESCAPED: [(char, &str); 8] = [
    ('+', "2B"),
    (':', "3A"),
    ('/', "2F"),
    (';', "3B"),
    ('\'', "27"),
    ('?', "3F"),
    ('#', "23"),
    ('%', "25"),
];

/// `namespace` with a `#` for each version that stands by itself, such as `1.2` or `2025-2`.
fn mask_versions(namespace: &str) -> String {
    let marks = Mark::all_in(namespace).filter(|mark| mark.stands_alone);
    let mut masked = namespace.to_owned();
    for mark in Vec::from_iter(marks).into_iter().rev() {
        masked.replace_range(mark.start..mark.span.end, "#");
    }
    masked
}

/// `namespace` without all that people get wrong when they write one from memory.
pub fn outline(namespace: &str) -> String {
    let lower = namespace.trim().to_lowercase();
    let rest = ["http://", "https://"]
        .iter()
        .find_map(|scheme| lower.strip_prefix(scheme))
        .unwrap_or(&lower);
    mask_versions(rest.trim_start_matches("www.").trim_end_matches(['/', '#']))
}

/// How a `urn:publicid:` name breaks RFC 3151, if it is one and does.
pub fn publicid_fault(namespace: &str) -> Option<String> {
    let (scheme, body) = namespace.split_at_checked(PUBLICID.len())?;
    if !scheme.eq_ignore_ascii_case(PUBLICID) {
        return None;
    }

    if body.is_empty() {
        return Some("the public identifier is missing".into());
    }
    if body.starts_with('+') {
        let fault = "a leading `+` is a space; the `+` of a registered owner is written `%2B`";
        return Some(fault.into());
    }
    body.char_indices()
        .find_map(|(at, c)| character_fault(c, &body[at + c.len_utf8()..]))
}

/// What is wrong with `c` in a public identifier, where `rest` follows it.
fn character_fault(c: char, rest: &str) -> Option<String> {
    let fault = match c {
        '%' if starts_with_escape(rest) => return None,
        '%' => "only `+ : / ; ' ? # %` are percent-encoded; a space is written `+`".into(),
        '+' if rest.is_empty() || rest.starts_with('+') => {
            "`+` is a space, which may not be doubled or come last".into()
        }
        ' ' => "a space is written `+`".into(),
        '/' if rest.starts_with('/') => "`//` is written `:`".into(),
        _ if c.is_ascii_alphanumeric() || "-(),.=!*@$_+:;".contains(c) => return None,
        _ => match ESCAPED.iter().find(|(plain, _)| *plain == c) {
            Some((_, digits)) => format!("`{c}` is written `%{digits}`"),
            None => format!("a public identifier cannot hold `{c}`"),
        },
    };
    Some(fault)
}

fn starts_with_escape(text: &str) -> bool {
    let digits = text.get(..2).unwrap_or_default();
    ESCAPED
        .iter()
        .any(|(_, known)| known.eq_ignore_ascii_case(digits))
}
