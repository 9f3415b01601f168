//! The character classes of XML 1.0, fifth edition.

use std::borrow::Cow;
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

#[inline]
pub fn is_space_byte(byte: u8) -> bool {
    // Nearly all whitespace is indentation, for which the first test is enough.
    byte == b' ' || (byte < b' ' && is_space(byte as char))
}

#[inline]
pub fn is_blank(text: &str) -> bool {
    // Most of a schema is indentation, which is passed over eight spaces at a time.
    let (words, tail) = text.as_bytes().as_chunks::<8>();
    let is_blank = |bytes: &[u8]| bytes.iter().all(|&byte| is_space_byte(byte));
    words
        .iter()
        .all(|word| *word == [b' '; 8] || is_blank(word))
        && is_blank(tail)
}

#[inline]
pub fn trim(mut text: &str) -> &str {
    // By bytes, since decoding each character takes several times as long.
    while text.bytes().next().is_some_and(is_space_byte) {
        text = &text[1..];
    }
    while text.bytes().next_back().is_some_and(is_space_byte) {
        text = &text[..text.len() - 1];
    }
    text
}

/// The length of the whitespace that `text` starts with.
pub fn leading_space(text: &str) -> usize {
    text.bytes().take_while(|&byte| is_space_byte(byte)).count()
}

/// The items of a whitespace-separated list.
pub fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = &rest[rest.bytes().position(|byte| !is_space_byte(byte))?..];
        let length = rest.bytes().position(is_space_byte).unwrap_or(rest.len());
        let (token, after) = rest.split_at(length);
        rest = after;
        Some(token)
    })
}

/// XML Schema's `collapse` whitespace rule.
pub fn collapse(text: &str) -> String {
    let mut collapsed = String::with_capacity(text.len());
    for token in tokens(text) {
        if !collapsed.is_empty() {
            collapsed.push(' ');
        }
        collapsed.push_str(token);
    }
    collapsed
}

pub fn is_name_start(c: char) -> bool {
    c.is_ascii_alphabetic() || NAME_START.iter().any(|range| range.contains(&c))
}

pub fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || NAME_START
            .iter()
            .chain(&NAME_REST)
            .any(|range| range.contains(&c))
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

pub fn is_ncname(text: &str) -> bool {
    let is_ascii_name = ascii_ncname_length(text.as_bytes()) == text.len();
    text.starts_with(is_name_start)
        && (is_ascii_name || text.chars().all(|c| c != ':' && is_name_char(c)))
}

pub fn is_qname(text: &str) -> bool {
    !text.is_empty() && (ascii_qname_length(text) == text.len() || is_any_qname(text))
}

/// The length of the longest QName in ASCII that `text` starts with. Nearly all names are in ASCII.
#[inline]
pub fn ascii_qname_length(text: &str) -> usize {
    let first = ascii_ncname_length(text.as_bytes());
    if first > 0
        && let [b':', rest @ ..] = &text.as_bytes()[first..]
        && let second @ 1.. = ascii_ncname_length(rest)
    {
        return first + 1 + second;
    }
    first
}

/// The same for an NCName.
#[inline]
pub fn ascii_ncname_length(bytes: &[u8]) -> usize {
    const IS_IN_NCNAME: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte: u8 = 0;
        while byte.is_ascii() {
            table[byte as usize] =
                byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
            byte += 1;
        }
        table
    };

    if matches!(bytes.first(), Some(b'0'..=b'9' | b'-' | b'.')) {
        return 0;
    }
    let end = bytes.iter().position(|&byte| !IS_IN_NCNAME[byte as usize]);
    end.unwrap_or(bytes.len())
}

fn is_any_qname(text: &str) -> bool {
    match text.split_once(':') {
        Some((prefix, local)) => is_ncname(prefix) && is_ncname(local),
        None => is_ncname(text),
    }
}

pub fn is_char(c: char) -> bool {
    (c >= ' ' || is_space(c)) && !matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

/// XML 1.1 allows these only as character references (production 2a).
pub fn is_restricted_in_xml11(c: char) -> bool {
    matches!(c, '\u{7F}'..='\u{84}' | '\u{86}'..='\u{9F}')
}

/// The offset of the first character that [`is_restricted_in_xml11`].
pub fn find_restricted_in_xml11(text: &str) -> Option<usize> {
    let mut first_bytes = memchr::memchr2_iter(0x7F, 0xC2, text.as_bytes());
    first_bytes.find(|&at| text[at..].starts_with(is_restricted_in_xml11))
}

/// The offset of the first character that XML forbids.
pub fn find_forbidden(text: &str) -> Option<usize> {
    const BLOCK: usize = 64;
    let bytes = text.as_bytes();

    for (index, block) in bytes.chunks(BLOCK).enumerate() {
        // With no branch for each byte, the compiler can test a whole block at once.
        if !block
            .iter()
            .fold(false, |any, &byte| any | is_suspect(byte))
        {
            continue;
        }
        for at in index * BLOCK..index * BLOCK + block.len() {
            if is_suspect(bytes[at]) && !text[at..].starts_with(is_char) {
                return Some(at);
            }
        }
    }
    None
}

/// Whether a forbidden character can start with `byte`. U+FFFE and U+FFFF start with 0xEF.
fn is_suspect(byte: u8) -> bool {
    ((byte < b' ') & (byte != b'\n') & (byte != b'\r') & (byte != b'\t')) | (byte == 0xEF)
}

/// Whether `c` is blank or invisible in an editor, yet is not whitespace to XML.
pub fn looks_like_space(c: char) -> bool {
    (c.is_whitespace() && !is_space(c)) || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// Names a character for a message, even one that cannot be seen.
pub fn describe(c: char) -> String {
    match c {
        '\u{A0}' => "a no-break space (U+00A0)".into(),
        '\u{FEFF}' => "a byte-order mark (U+FEFF)".into(),
        _ if c.is_whitespace() || looks_like_space(c) => {
            format!("the character U+{:04X}", u32::from(c))
        }
        _ => format!("`{c}`"),
    }
}

/// End-of-line handling (2.11): every kind of line end becomes a line feed.
pub fn normalise_line_ends(text: &str, xml11: bool) -> Cow<'_, str> {
    if xml11 {
        let text = text.replace("\r\n", "\n").replace("\r\u{85}", "\n");
        return text.replace(['\r', '\u{85}', '\u{2028}'], "\n").into();
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return text.into();
    }

    let mut lines = text.split('\r');
    let mut out = String::with_capacity(text.len());
    out.extend(lines.next());
    for line in lines {
        out.push('\n');
        out.push_str(line.strip_prefix('\n').unwrap_or(line));
    }
    out.into()
}

/// The character of `&#number;`, if XML allows it (4.1).
pub fn referenced_character(number: &str, xml11: bool) -> Option<char> {
    let (digits, radix) = match number.strip_prefix('x') {
        Some(digits) => (digits, 16),
        None => (number, 10),
    };
    // Rust would accept a sign.
    if digits.starts_with('+') {
        return None;
    }

    let is_allowed = |&c: &char| is_char(c) || (xml11 && ('\u{1}'..' ').contains(&c));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(is_allowed)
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
