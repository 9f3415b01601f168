//! The syntax of `xs:anyURI` in XSD 1.0 (Datatypes 3.2.17): a URI reference of RFC 2396 and 2732,
//! once spaces, non-ASCII characters and the like are escaped (XLink 5.4).
//!
//! That escaping leaves only `%`, `#`, `[`, `]` and the scheme to go wrong.

use std::net::Ipv6Addr;
use xsdpack_xml::chars::trim;

pub fn is_any_uri(value: &str) -> bool {
    let value = trim(value);
    let has_delimiters = value
        .bytes()
        .any(|byte| matches!(byte, b'%' | b'#' | b'[' | b']'));
    let mut reference = value;
    if has_delimiters {
        let fragment;
        (reference, fragment) = value.split_once('#').unwrap_or((value, ""));
        if fragment.contains('#') || !has_valid_escapes(value) {
            return false;
        }
    }

    // A colon before any `/` or `?` ends the scheme.
    let mut rest = reference;
    if let Some(at) = reference
        .bytes()
        .position(|byte| matches!(byte, b':' | b'/' | b'?'))
        && let (scheme, rest_with_colon) = reference.split_at(at)
        && let Some(after) = rest_with_colon.strip_prefix(':')
    {
        if !is_scheme(scheme) || after.is_empty() {
            return false;
        }
        // An opaque part, as in `urn:a[1]`, may contain any character.
        if !after.starts_with('/') {
            return true;
        }
        rest = after;
    }

    // Xerces refuses `http://` with nothing after it.
    if rest == "//" && !value.contains('#') {
        return false;
    }
    !has_delimiters || has_brackets_only_around_host(rest.split('?').next().unwrap_or_default())
}

fn has_valid_escapes(value: &str) -> bool {
    value.split('%').skip(1).all(|after| {
        let digits = after.bytes().take(2).filter(u8::is_ascii_hexdigit);
        digits.count() == 2
    })
}

fn is_scheme(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.chars().all(is_allowed)
}

/// In an authority and a path, brackets may only enclose an IPv6 address: `//user@[::1]:80/path`.
fn has_brackets_only_around_host(text: &str) -> bool {
    const BRACKETS: [char; 2] = ['[', ']'];
    if !text.contains(BRACKETS) {
        return true;
    }
    let Some(rest) = text.strip_prefix("//") else {
        return false;
    };

    let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
    let (user, server) = authority.split_once('@').unwrap_or(("", authority));
    let Some((address, port)) = server
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(']'))
    else {
        return false;
    };

    let is_port = match port.strip_prefix(':') {
        Some(digits) => digits.bytes().all(|byte| byte.is_ascii_digit()),
        None => port.is_empty(),
    };
    is_port
        && address.parse::<Ipv6Addr>().is_ok()
        && !user.contains(BRACKETS)
        && !path.contains(BRACKETS)
}

#[cfg(test)]
mod tests {
    use super::is_any_uri;

    #[test]
    fn uris_get_the_verdicts_of_xerces() {
        let valid = "a|b C:\\a é %41 a#b #a:b ./a:b ?a:b urn:a[1] a?b[1] a#[1] \
                     http://[::1]/ http://u@[::1]:80 file:///a http://a:b/";
        for uri in valid.split(' ').chain(["", "a b"]) {
            assert!(is_any_uri(uri), "{uri}");
        }

        let invalid = "100% %zz a#b#c a[1] http://a/[1] http://[x http://[x]/ :a 12:00 a_b:c \
                       http: http:// a:#b";
        for uri in invalid.split(' ') {
            assert!(!is_any_uri(uri), "{uri}");
        }
    }
}
