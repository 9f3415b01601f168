//! Cutting content into tokens with quick-xml: all that is not `plain`, and all that is wrong.

use quick_xml::errors::Error;
use quick_xml::events::Event;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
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
pub fn first(text: &str) -> Result<(Token, usize), Error> {
    // quick-xml would drop a U+FEFF here, as if the text were the start of a file.
    if !text.is_empty() && !text.starts_with(['<', '&']) {
        let length = memchr::memchr2(b'<', b'&', text.as_bytes());
        return Ok((Token::Text, length.unwrap_or(text.len())));
    }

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
