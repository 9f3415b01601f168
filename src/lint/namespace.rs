//! The slips that people make in the names of namespaces.

use crate::project::version::marks::Mark;
use std::borrow::Cow;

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
pub fn publicid_fault(namespace: &str) -> Option<Cow<'static, str>> {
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
    let (scheme, body) = namespace.split_at_checked("urn:publicid:".len())?;
    if !scheme.eq_ignore_ascii_case("urn:publicid:") {
        return None;
    }
    let fault = |(at, c): (usize, char)| match c {
        '%' => {
            let digits = body.get(at + 1..at + 3).unwrap_or_default();
            let is_known = ESCAPED
                .iter()
                .any(|(_, known)| known.eq_ignore_ascii_case(digits));
            (!is_known).then(|| {
                "only `+ : / ; ' ? # %` are percent-encoded; a space is written `+`".into()
            })
        }
        '+' if at == 0 => {
            Some("a leading `+` is a space; the `+` of a registered owner is written `%2B`".into())
        }
        '+' if matches!(body.as_bytes().get(at + 1), None | Some(b'+')) => {
            Some("`+` is a space, which may not be doubled or come last".into())
        }
        ' ' => Some("a space is written `+`".into()),
        '/' if body[at..].starts_with("//") => Some("`//` is written `:`".into()),
        _ if c.is_ascii_alphanumeric() || "-(),.=!*@$_+:;".contains(c) => None,
        _ => Some(Cow::Owned(
            match ESCAPED.iter().find(|(plain, _)| *plain == c) {
                Some((_, digits)) => format!("`{c}` is written `%{digits}`"),
                None => format!("a public identifier cannot hold `{c}`"),
            },
        )),
    };
    if body.is_empty() {
        Some("the public identifier is missing".into())
    } else {
        body.char_indices().find_map(fault)
    }
}
