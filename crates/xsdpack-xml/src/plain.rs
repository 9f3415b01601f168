//! Plain tags and text: with names in ASCII, and with no reference or line end to replace.
//!
//! They are nearly all of a document, and so short that a general tokenizer takes longer to set up
//! its search than to do it. Each function here reads its bytes once, and gives `None` for anything
//! that is not plain. That includes all that is wrong, so nothing here reports a fault.

use super::chars::ascii_ncname_length;
use super::name::QualifiedName;
use super::search::{find_any, find_any_or_control};
use super::tag::{AttributeSpans, TagAttribute};
use crate::diagnostic::Span;
use crate::limits;

pub struct PlainTag<'a> {
    pub name: QualifiedName<'a>,
    pub length: usize,
    pub is_empty: bool,
}

/// The start tag that `text` begins with, at `offset` in the file. Its attributes replace `found`.
#[inline]
pub fn start_tag<'a>(
    text: &'a str,
    offset: usize,
    found: &mut Vec<TagAttribute<'a>>,
) -> Option<PlainTag<'a>> {
    let bytes = text.as_bytes();
    let name = name_at(text, 1)?;
    let mut at = 1 + name.written.len();
    found.clear();

    loop {
        let after_last = at;
        while matches!(bytes.get(at), Some(b' ' | b'\n' | b'\t' | b'\r')) {
            at += 1;
        }

        let (length, is_empty) = match bytes[at..] {
            [b'>', ..] => (at + 1, false),
            [b'/', b'>', ..] => (at + 2, true),
            _ if at == after_last || found.len() >= limits::ATTRIBUTES => return None,
            _ => {
                at = attribute(text, at, offset, found)?;
                continue;
            }
        };
        return Some(PlainTag {
            name,
            length,
            is_empty,
        });
    }
}

/// Adds the attribute at `start` to `found`, and says where it ends.
#[inline]
fn attribute<'a>(
    text: &'a str,
    start: usize,
    offset: usize,
    found: &mut Vec<TagAttribute<'a>>,
) -> Option<usize> {
    let name = name_at(text, start)?;
    let equals = start + name.written.len();
    let [b'=', quote @ (b'"' | b'\''), rest @ ..] = &text.as_bytes()[equals..] else {
        return None;
    };

    let length = find_any_or_control(rest, [*quote, b'<', b'&'])?;
    if rest[length] != *quote {
        return None;
    }

    let value = equals + 2..equals + 2 + length;
    let end = value.end + 1;
    found.push(TagAttribute {
        name,
        spans: Some(AttributeSpans {
            whole: Span::new(offset + start, offset + end),
            value: Span::new(offset + value.start, offset + value.end),
        }),
        value: text[value].into(),
    });
    Some(end)
}

/// The longest QName in ASCII at `start`.
#[inline(always)]
fn name_at(text: &str, start: usize) -> Option<QualifiedName<'_>> {
    let bytes = &text.as_bytes()[start..];
    let first = ascii_ncname_length(bytes);
    if first == 0 {
        return None;
    }

    let (local_start, length) = match &bytes[first..] {
        [b':', rest @ ..] => (first + 1, first + 1 + ascii_ncname_length(rest)),
        _ => (0, first),
    };
    if length == local_start {
        return None;
    }
    let written = &text[start..start + length];
    Some(QualifiedName {
        written,
        local_start,
    })
}

/// The length of the end tag that `text` begins with, if it is that of `qname`.
#[inline]
pub fn end_tag(text: &str, qname: &str) -> Option<usize> {
    match text.as_bytes()[2..].strip_prefix(qname.as_bytes())? {
        [b'>', ..] => Some(qname.len() + 3),
        _ => None,
    }
}

/// The character data that `text` begins with, and how many bytes it is written in.
#[inline]
pub fn text(text: &str) -> Option<(&str, usize)> {
    // Indentation after a Windows line end needs no copy either.
    let start = usize::from(text.starts_with("\r\n"));
    let rest = &text.as_bytes()[start..];

    let length = find_any(rest, *b"<&\r]").unwrap_or(rest.len());
    if length == 0 || matches!(rest.get(length), Some(b'\r' | b']')) {
        return None;
    }
    Some((&text[start..start + length], start + length))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fuzz_cases, seeded};
    use crate::{Handler, StartTag, TextFile, read};
    use proptest::prelude::*;

    #[derive(Default)]
    struct Log(Vec<String>);

    impl Handler for Log {
        fn start(&mut self, tag: &StartTag) {
            let name = (tag.qname, tag.namespace, tag.local);
            self.0
                .push(format!("{name:?} {:?} {:?}", tag.written, tag.span));
        }

        fn text(&mut self, text: &str, span: Span) {
            self.0.push(format!("{text:?} {span:?}"));
        }

        fn end(&mut self, tag: Span) {
            self.0.push(format!("{tag:?}"));
        }
    }

    /// The events of `content`, or its error.
    fn events(version: &str, content: &str) -> Result<Vec<String>, String> {
        let text = format!("<?xml version='{version}'?><r xmlns:p='urn:p'>{content}</r>");
        let mut log = Log::default();
        read(&TextFile::from_text("a.xml", text), &mut log)
            .map_err(|error| error.message.clone())?;
        Ok(log.0)
    }

    proptest! {
        #![proptest_config(seeded(fuzz_cases(5_000)))]

        // In XML 1.1 nothing counts as plain.
        #[test]
        fn a_plain_token_is_read_as_quick_xml_reads_it(
            content in "([aé \r\n\\]>]{0,9}<(p:)?[ab:é]( ?(p:)?[ab]=?='[a \t\"<>]{0,9}'){0,2} ?(/>|/>|>a?</a>)){1,3}",
        ) {
            prop_assert_eq!(events("1.0", &content), events("1.1", &content));
        }
    }
}
