//! Cutting content into tokens.
//!
//! Text and tags are nearly all of a document, and so short that quick-xml takes longer to set up
//! its search than to do it. They are found here. It gets the other tokens, and all that is wrong.

use quick_xml::errors::Error;
use quick_xml::events::Event;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// Text with no carriage return and no `]`, so with no line end to change and no `]]>`.
    PlainText,
    Text,
    StartTag,
    EmptyTag,
    EndTag,
    Reference,
    CData,
    Comment,
    Instruction,
    Doctype,
    /// There is no more text.
    End,
}

/// The token that `text` starts with, and its length.
#[inline]
pub fn first(text: &str) -> Result<(Token, usize), Error> {
    let bytes = text.as_bytes();
    match bytes {
        [] | [b'&', ..] | [b'<', b'!' | b'?', ..] => ask_quick_xml(text),
        [b'<', ..] => match tag(bytes) {
            Some(found) => Ok(found),
            None => ask_quick_xml(text),
        },
        _ => Ok(character_data(bytes)),
    }
}

#[inline]
fn character_data(bytes: &[u8]) -> (Token, usize) {
    let plain = find_any(bytes, *b"<&\r]").unwrap_or(bytes.len());
    if !matches!(bytes.get(plain), Some(b'\r' | b']')) {
        return (Token::PlainText, plain);
    }

    let rest = &bytes[plain..];
    let length = plain + find_any(rest, *b"<&").unwrap_or(rest.len());
    (Token::Text, length)
}

/// A tag ends at the first `>` that is not in quotes. `None` if there is none.
#[inline]
fn tag(bytes: &[u8]) -> Option<(Token, usize)> {
    let mut length = 0;
    loop {
        length += find_any(&bytes[length..], *b">\"'")? + 1;
        match bytes[length - 1] {
            b'>' => break,
            quote => length += find_any(&bytes[length..], [quote])? + 1,
        }
    }

    let token = match &bytes[..length] {
        [b'<', b'/', ..] => Token::EndTag,
        [.., b'/', b'>'] => Token::EmptyTag,
        _ => Token::StartTag,
    };
    Some((token, length))
}

fn ask_quick_xml(text: &str) -> Result<(Token, usize), Error> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().allow_unmatched_ends = true;

    let token = match reader.read_event()? {
        Event::Text(_) => Token::Text,
        Event::Start(_) => Token::StartTag,
        Event::Empty(_) => Token::EmptyTag,
        Event::End(_) => Token::EndTag,
        Event::GeneralRef(_) => Token::Reference,
        Event::CData(_) => Token::CData,
        Event::Comment(_) => Token::Comment,
        Event::Decl(_) | Event::PI(_) => Token::Instruction,
        Event::DocType(_) => Token::Doctype,
        Event::Eof => Token::End,
    };
    Ok((token, reader.buffer_position() as usize))
}

/// The offset of the first of the `wanted` bytes. Faster than `memchr` if one is near.
#[inline]
pub fn find_any<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> Option<usize> {
    const LOW_BITS: u64 = u64::from_le_bytes([0x01; 8]);
    const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);

    let (words, tail) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // A match becomes a zero byte. The lowest of those is the first to borrow when 1 is
        // subtracted from each byte, which sets its high bit.
        let mut matches = 0;
        for byte in wanted {
            let difference = u64::from_le_bytes(*word) ^ u64::from_le_bytes([byte; 8]);
            matches |= difference.wrapping_sub(LOW_BITS) & !difference & HIGH_BITS;
        }
        if matches != 0 {
            return Some(8 * index + matches.trailing_zeros() as usize / 8);
        }
    }

    let in_tail = tail.iter().position(|byte| wanted.contains(byte))?;
    Some(8 * words.len() + in_tail)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fuzz_cases, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(fuzz_cases(5_000)))]

        #[test]
        fn every_token_is_the_one_that_quick_xml_finds(
            text in "(</?)?([aé =;\r]{0,9}[<>/&'\"\\]]){0,5}a{0,9}",
        ) {
            let ours = match first(&text).ok() {
                Some((Token::PlainText, length)) => {
                    prop_assert!(!text[..length].contains(['\r', ']']));
                    Some((Token::Text, length))
                }
                other => other,
            };
            prop_assert_eq!(ours, ask_quick_xml(&text).ok());
        }

        #[test]
        fn the_first_wanted_byte_is_found(
            bytes in prop::collection::vec(prop::sample::select(b"<=;&'\0\x01\x80\xBC\xFF".to_vec()), 0..30),
        ) {
            prop_assert_eq!(find_any(&bytes, *b"<&"), memchr::memchr2(b'<', b'&', &bytes));
        }
    }
}
