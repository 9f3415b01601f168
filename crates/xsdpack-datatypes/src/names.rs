//! The lexical spaces of names, as the fifth edition of XML 1.0 has them, of language tags and of
//! URIs. None of these functions trims its text, except [`is_any_uri`].

pub use crate::uri::is_any_uri;
pub(crate) use xsdpack_xml::chars::{NAME_REST, NAME_START};
pub use xsdpack_xml::chars::{is_name, is_name_char, is_name_start, is_ncname, is_qname};

pub fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_name_char)
}

/// `[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`
pub fn is_language(text: &str) -> bool {
    let is_subtag = |subtag: &[u8], is_allowed: fn(&u8) -> bool| {
        (1..=8).contains(&subtag.len()) && subtag.iter().all(is_allowed)
    };
    let mut subtags = text.as_bytes().split(|&byte| byte == b'-');
    let first = subtags.next().unwrap_or_default();
    is_subtag(first, u8::is_ascii_alphabetic)
        && subtags.all(|subtag| is_subtag(subtag, u8::is_ascii_alphanumeric))
}
