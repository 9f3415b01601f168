//! Character and entity references, and the normalisation that goes with them.

use super::dtd::{Dtd, Entity};
use super::{Fault, chars};
use crate::diagnostic::{Span, codes};
use crate::limits;
use std::borrow::Cow;

pub fn normalise_line_ends(text: &str, xml11: bool) -> Cow<'_, str> {
    if xml11 {
        text.replace("\r\n", "\n")
            .replace("\r\u{85}", "\n")
            .replace(['\r', '\u{85}', '\u{2028}'], "\n")
            .into()
    } else if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        let mut lines = text.split('\r');
        let mut out = String::with_capacity(text.len());
        out.extend(lines.next());
        out.extend(lines.flat_map(|line| ["\n", line.strip_prefix('\n').unwrap_or(line)]));
        out.into()
    } else {
        text.into()
    }
}

/// The character of `&#number;`.
pub fn character_reference(number: &str, xml11: bool) -> Result<char, String> {
    let (digits, radix) = number
        .strip_prefix('x')
        .map_or((number, 10), |hex| (hex, 16));
    u32::from_str_radix(digits, radix)
        .ok()
        .filter(|_| !digits.starts_with('+'))
        .and_then(char::from_u32)
        .filter(|&c| chars::is_char(c) || (xml11 && ('\u{1}'..' ').contains(&c)))
        .ok_or_else(|| format!("`&#{number};` is not a character that XML allows"))
}

pub enum Referent<'a> {
    Character(char),
    Text(&'a str),
}

/// Looks references up, within a budget for the whole document.
pub struct Expander<'a> {
    pub dtd: &'a Dtd,
    pub xml11: bool,
    pub spent: usize,
}

impl<'a> Expander<'a> {
    pub fn spend(&mut self, bytes: usize, depth: usize, span: Span) -> Result<(), Fault> {
        self.spent += bytes + 1;
        if depth >= limits::ENTITY_DEPTH {
            Err(Fault::limit(
                span,
                format!(
                    "entities refer to themselves, or nest more than {} deep",
                    limits::ENTITY_DEPTH
                ),
            ))
        } else if self.spent > limits::ENTITY_BYTES {
            Err(Fault::limit(
                span,
                format!(
                    "entities expand to more than {} MiB",
                    limits::ENTITY_BYTES >> 20
                ),
            ))
        } else {
            Ok(())
        }
    }

    pub fn resolve(&mut self, name: &str, depth: usize, span: Span) -> Result<Referent<'a>, Fault> {
        let character = match name {
            "lt" => '<',
            "gt" => '>',
            "amp" => '&',
            "quot" => '"',
            "apos" => '\'',
            _ if name.starts_with('#') => character_reference(&name[1..], self.xml11)
                .map_err(|why| Fault::syntax(span, why))?,
            _ => return self.entity(name, depth, span).map(Referent::Text),
        };
        Ok(Referent::Character(character))
    }

    fn entity(&mut self, name: &str, depth: usize, span: Span) -> Result<&'a str, Fault> {
        let external = |message| Fault {
            code: &codes::EXTERNAL_ENTITY,
            span,
            message,
        };
        match self.dtd.entities.get(name) {
            Some(Entity::Internal(text)) => self.spend(text.len(), depth, span).map(|()| &**text),
            Some(_) => Err(external(format!(
                "`&{name};` is an external entity, and those are never read"
            ))),
            None if !chars::is_ncname(name) => Err(lone_ampersand(span)),
            None if self.dtd.external_id.is_some() => Err(external(format!(
                "`&{name};` is not declared in this file, and its external DTD is never read"
            ))),
            None => Err(Fault::syntax(
                span,
                format!("the entity `&{name};` is not declared"),
            )),
        }
    }

    /// The value of an attribute written as `raw`.
    pub fn attribute_value(&mut self, raw: &'a str, span: Span) -> Result<Cow<'a, str>, Fault> {
        if !self.xml11
            && !raw
                .bytes()
                .any(|byte| matches!(byte, b'&' | b'<' | b'\t' | b'\n' | b'\r'))
        {
            return Ok(raw.into());
        }
        let mut value = String::with_capacity(raw.len());
        self.append_value(&mut value, &normalise_line_ends(raw, self.xml11), 0, span)?;
        Ok(value.into())
    }

    fn append_value(
        &mut self,
        value: &mut String,
        mut rest: &str,
        depth: usize,
        span: Span,
    ) -> Result<(), Fault> {
        while let Some(at) = rest.find(['&', '<', '\t', '\n', '\r']) {
            value.push_str(&rest[..at]);
            let special = rest.as_bytes()[at];
            rest = &rest[at + 1..];
            match special {
                b'<' => {
                    return Err(Fault::syntax(
                        span,
                        "an attribute value holds `<`, which must be written `&lt;`",
                    ));
                }
                b'&' => {
                    let name;
                    (name, rest) = rest.split_once(';').ok_or_else(|| lone_ampersand(span))?;
                    match self.resolve(name, depth, span)? {
                        Referent::Character(c) => value.push(c),
                        Referent::Text(text) => self.append_value(value, text, depth + 1, span)?,
                    }
                }
                _ => value.push(' '),
            }
        }
        value.push_str(rest);
        Ok(())
    }
}

pub fn lone_ampersand(span: Span) -> Fault {
    Fault::syntax(
        span,
        "a `&` that starts no reference must be written `&amp;`",
    )
}
