//! Changes to a document that leave every other byte alone.

use super::chars;
use super::encoding::Edit;
use super::tree::{Attribute, Element};
use crate::diagnostic::Span;
use std::borrow::Cow;

impl Edit {
    /// Gives the unprefixed attribute `name` a value, adding it if need be.
    /// `None` where the element comes out of an entity, and so has no text of its own.
    pub fn set_attribute(element: Element, name: &str, value: &str) -> Option<Self> {
        let end = element.attributes_end()?;
        let value = escape_attribute(value);

        let written = element.attribute_node("", name);
        match written.and_then(Attribute::value_span) {
            Some(span) => Some(Self::new(span, value)),
            None => Some(Self::new(Span::at(end), format!(" {name}=\"{value}\""))),
        }
    }

    /// Removes an attribute and the space before it.
    pub fn remove_attribute(attribute: Attribute) -> Option<Self> {
        let span = attribute.span()?;
        let start = attribute.document().text()[..span.start()]
            .trim_end_matches(chars::is_space)
            .len();
        Some(Self::new(start..span.end(), ""))
    }
}

/// Also escapes the characters that a parser would refuse or take for a line end.
fn escape(text: &str, special: impl Fn(char) -> bool) -> Cow<'_, str> {
    // Most text is printable ASCII, which needs no decoding.
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && !special(byte as char);
    if text.bytes().all(is_plain) {
        return text.into();
    }

    let needs_escape =
        |c: char| special(c) || (c.is_control() && !matches!(c, '\n' | '\t')) || c == '\u{2028}';
    let Some(first) = text.find(needs_escape) else {
        return text.into();
    };

    let mut out = String::with_capacity(text.len() + 16);
    out.push_str(&text[..first]);
    for c in text[first..].chars() {
        match c {
            _ if !needs_escape(c) => out.push(c),
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            _ => out.push_str(&format!("&#{};", c as u32)),
        }
    }
    out.into()
}

/// Safe between either kind of quote, and unchanged by attribute normalisation.
pub fn escape_attribute(value: &str) -> Cow<'_, str> {
    escape(value, |c| {
        matches!(c, '&' | '<' | '>' | '"' | '\'' | '\n' | '\t')
    })
}

pub fn escape_text(text: &str) -> Cow<'_, str> {
    escape(text, |c| matches!(c, '&' | '<' | '>'))
}
