//! The character classes of XML 1.0, fifth edition.

use std::ops::RangeInclusive;

pub const NAME_START: [RangeInclusive<char>; 16] = [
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
pub const NAME_REST: [RangeInclusive<char>; 5] = [
    '0'..='9',
    '-'..='.',
    '\u{B7}'..='\u{B7}',
    '\u{300}'..='\u{36F}',
    '\u{203F}'..='\u{2040}',
];

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| is_space(byte as char))
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// The items of a whitespace-separated list.
pub fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|token| !token.is_empty())
}

/// XML Schema's `collapse` whitespace rule.
pub fn collapse(text: &str) -> String {
    tokens(text).collect::<Vec<_>>().join(" ")
}

fn is_name_start(c: char) -> bool {
    c.is_ascii_alphabetic() || NAME_START.iter().any(|range| range.contains(&c))
}

pub fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || NAME_START
            .iter()
            .chain(&NAME_REST)
            .any(|range| range.contains(&c))
}

pub fn is_ncname(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(|c| c != ':' && is_name_char(c))
}

pub fn is_qname(text: &str) -> bool {
    text.split_once(':').map_or_else(
        || is_ncname(text),
        |(prefix, local)| is_ncname(prefix) && is_ncname(local),
    )
}

pub fn is_char(c: char) -> bool {
    (c >= ' ' || is_space(c)) && !matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

/// The offset of the first character that XML forbids.
pub fn find_forbidden(text: &str) -> Option<usize> {
    const BLOCK: usize = 64;
    // Whole blocks are cleared without branching; 0xEF leads U+FFFE and U+FFFF.
    let suspect = |byte: u8| {
        ((byte < b' ') & (byte != b'\n') & (byte != b'\r') & (byte != b'\t')) | (byte == 0xEF)
    };
    let blocks = text.as_bytes().chunks(BLOCK).enumerate();
    blocks
        .filter(|(_, block)| block.iter().fold(false, |any, &byte| any | suspect(byte)))
        .flat_map(|(index, block)| index * BLOCK..index * BLOCK + block.len())
        .find(|&at| suspect(text.as_bytes()[at]) && !text[at..].starts_with(is_char))
}

/// The character of one of the five entities that need no declaration (XML 4.6).
pub fn predefined_entity(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => None,
    }
}
