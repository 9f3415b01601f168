//! The lexical spaces of names, as the fifth edition of XML 1.0 has them, of language tags and of
//! URIs. None of these functions trims its text, except [`is_any_uri`].

pub use crate::uri::is_any_uri;
use std::ops::RangeInclusive;

pub(crate) const NAME_START: [RangeInclusive<char>; 16] = [
    'a'..='z',
    'A'..='Z',
    '_'..='_',
    ':'..=':',
    '\u{C0}'..='\u{D6}',
    '\u{D8}'..='\u{F6}',
    '\u{F8}'..='\u{2FF}',
    '\u{370}'..='\u{37D}',
    '\u{37F}'..='\u{1FFF}',
    '\u{200C}'..='\u{200D}',
    '\u{2070}'..='\u{218F}',
    '\u{2C00}'..='\u{2FEF}',
    '\u{3001}'..='\u{D7FF}',
    '\u{F900}'..='\u{FDCF}',
    '\u{FDF0}'..='\u{FFFD}',
    '\u{10000}'..='\u{EFFFF}',
];

/// What a name may hold, beyond `NAME_START`, after its first character.
pub(crate) const NAME_REST: [RangeInclusive<char>; 5] = [
    '0'..='9',
    '-'..='.',
    '\u{B7}'..='\u{B7}',
    '\u{300}'..='\u{36F}',
    '\u{203F}'..='\u{2040}',
];

#[inline]
pub fn is_name_start(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic() || matches!(c, '_' | ':');
    }
    NAME_START.iter().any(|range| range.contains(&c))
}

/// By byte, whether it is an ASCII character that an NCName may hold.
const IS_IN_NCNAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

#[inline]
pub fn is_name_char(c: char) -> bool {
    if c.is_ascii() {
        return IS_IN_NCNAME[c as usize] || c == ':';
    }
    is_name_start(c) || NAME_REST.iter().any(|range| range.contains(&c))
}

pub fn is_nmtoken(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_name_char)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

pub fn is_ncname(text: &str) -> bool {
    let is_plain = text.bytes().all(|byte| IS_IN_NCNAME[usize::from(byte)]);
    text.starts_with(is_name_start)
        && (is_plain || text.chars().all(|c| c != ':' && is_name_char(c)))
}

pub fn is_qname(text: &str) -> bool {
    match text.split_once(':') {
        Some((prefix, local)) => is_ncname(prefix) && is_ncname(local),
        None => is_ncname(text),
    }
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
