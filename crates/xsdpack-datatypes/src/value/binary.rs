//! The literals of `xs:hexBinary` and `xs:base64Binary` (Datatypes 3.3.15 and 3.3.16).

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use xsdpack_xml::chars::is_space_byte;

/// How many octets `text` stands for. `None` if it is no literal.
pub fn hex_length(text: &str) -> Option<usize> {
    let is_valid =
        text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_valid.then_some(text.len() / 2)
}

pub fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let octet = |pair: &[u8]| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8);
    text.as_bytes().chunks(2).map(octet).collect()
}

/// How many octets `text` stands for, without decoding it. `None` if it is no literal.
/// Whitespace may stand anywhere.
pub fn base64_length(text: &str) -> Option<usize> {
    let digits = text.trim_end_matches(['=', ' ', '\t', '\n', '\r']);
    let padding = text[digits.len()..].matches('=').count();

    // With no branch for each byte, the compiler can test many at once.
    let (mut count, mut has_stray) = (0, false);
    for block in digits.as_bytes().chunks(usize::from(u8::MAX)) {
        let mut in_block = 0_u8;
        for &byte in block {
            let is_digit = byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/');
            in_block += u8::from(is_digit);
            has_stray |= !is_digit & !is_space_byte(byte);
        }
        count += usize::from(in_block);
    }

    // The bits that the last digit has to spare must be zeros.
    let ends_well = match (count % 4, padding) {
        (0, 0) => true,
        (3, 1) => digits.ends_with(|last| "AEIMQUYcgkosw048".contains(last)),
        (2, 2) => digits.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    (ends_well && !has_stray).then_some(count / 4 * 3 + count % 4 * 3 / 4)
}

pub fn from_base64(text: &str) -> Option<Vec<u8>> {
    let digits: Vec<u8> = text.bytes().filter(|&byte| !is_space_byte(byte)).collect();
    STANDARD.decode(digits).ok()
}

pub fn to_base64(octets: &[u8]) -> String {
    STANDARD.encode(octets)
}
