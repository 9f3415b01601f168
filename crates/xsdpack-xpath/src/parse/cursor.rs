//! The terminals of the grammar (A.2). What a word means depends on where it stands, as in
//! `div div div`, so the parser asks for the terminal that it expects.

use xsdpack_xml::chars;

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub text: &'a str,
    /// The start of the next terminal.
    pub at: usize,
    /// The end of the last one.
    pub end: usize,
    /// Where the first comment starts.
    pub first_comment: Option<usize>,
}

/// A name as it is written.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub qualifier: Qualifier<'a>,
    pub local: &'a str,
    pub text: &'a str,
    pub offset: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Qualifier<'a> {
    None,
    Prefix(&'a str),
    /// `Q{namespace}`
    Namespace(&'a str),
    /// `*:`
    Any,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut cursor = Self {
            text,
            at: 0,
            end: 0,
            first_comment: None,
        };
        cursor.advance(0);
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The text from `start` to the end of the last terminal.
    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.end.max(start)]
    }

    /// Takes a terminal of `length` bytes, and passes over the spaces and comments after it.
    pub fn advance(&mut self, length: usize) -> &'a str {
        let terminal = &self.rest()[..length];
        self.at += length;
        self.end = self.at;

        loop {
            self.at += chars::leading_space(self.rest());
            let Some(comment) = comment_length(self.rest()) else {
                return terminal;
            };
            self.first_comment.get_or_insert(self.at);
            self.at += comment;
        }
    }

    /// Whether a symbol or a whole word comes next.
    pub fn sees(&self, terminal: &str) -> bool {
        let Some(after) = self.rest().strip_prefix(terminal) else {
            return false;
        };
        let is_word = terminal.ends_with(|c: char| c.is_ascii_alphabetic());
        !is_word || !after.starts_with(is_ncname_char)
    }

    pub fn eat(&mut self, terminal: &str) -> bool {
        let is_there = self.sees(terminal);
        if is_there {
            self.advance(terminal.len());
        }
        is_there
    }

    /// Whether these two terminals come next, as `for` and `$` do in a `for` expression.
    pub fn sees_both(&self, first: &str, second: &str) -> bool {
        let mut ahead = *self;
        ahead.eat(first) && ahead.sees(second)
    }

    /// Takes both terminals, or neither.
    pub fn eat_both(&mut self, first: &str, second: &str) -> bool {
        self.sees_both(first, second) && self.eat(first) && self.eat(second)
    }

    pub fn ncname(&mut self) -> Option<&'a str> {
        match ncname_length(self.rest()) {
            0 => None,
            length => Some(self.advance(length)),
        }
    }

    /// An `EQName` or a `Wildcard`. In a wildcard the local part may be `*`.
    pub fn name_or_wildcard(&mut self) -> Option<Written<'a>> {
        let (rest, offset) = (self.rest(), self.at);
        let (qualifier, start) = qualifier(rest);

        let length = local_length(&rest[start..]);
        if length == 0 {
            return None;
        }
        let text = self.advance(start + length);
        Some(Written {
            qualifier,
            local: &text[start..],
            text,
            offset,
        })
    }

    /// An `EQName`.
    pub fn name(&mut self) -> Option<Written<'a>> {
        let mut ahead = *self;
        let name = ahead.name_or_wildcard()?;
        if name.local == "*" || name.qualifier == Qualifier::Any {
            return None;
        }
        *self = ahead;
        Some(name)
    }

    /// A `NumericLiteral`.
    pub fn number(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let digits_from = |start: usize| {
            let digits = rest[start..].bytes().take_while(u8::is_ascii_digit);
            start + digits.count()
        };

        let mut end = digits_from(0);
        if rest[end..].starts_with('.') {
            end = digits_from(end + 1);
        }
        if matches!(&rest[..end], "" | ".") {
            return None;
        }

        if let Some(exponent) = rest[end..].strip_prefix(['e', 'E']) {
            let start = end + 1 + usize::from(exponent.starts_with(['+', '-']));
            if digits_from(start) > start {
                end = digits_from(start);
            }
        }
        Some(self.advance(end))
    }

    /// A `StringLiteral` with its quotes. Inside it, a quote is written twice.
    pub fn string(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''))?;

        let mut end = 0;
        while rest[end..].starts_with(quote) {
            end += rest[end + 1..].find(quote)? + 2;
        }
        Some(self.advance(end))
    }
}

/// What stands before the local part of a name, and its length.
fn qualifier(text: &str) -> (Qualifier<'_>, usize) {
    if let Some((namespace, _)) = text
        .strip_prefix("Q{")
        .and_then(|rest| rest.split_once('}'))
    {
        return (
            Qualifier::Namespace(namespace),
            namespace.len() + "Q{}".len(),
        );
    }

    let (first, rest) = text.split_at(local_length(text));
    match (first, rest.strip_prefix(':')) {
        ("", _) => (Qualifier::None, 0),
        ("*", Some(local)) if ncname_length(local) > 0 => (Qualifier::Any, "*:".len()),
        ("*", _) => (Qualifier::None, 0),
        (_, Some(local)) if local_length(local) > 0 => (Qualifier::Prefix(first), first.len() + 1),
        _ => (Qualifier::None, 0),
    }
}

fn local_length(text: &str) -> usize {
    if text.starts_with('*') {
        return 1;
    }
    ncname_length(text)
}

fn is_ncname_char(c: char) -> bool {
    c.is_ascii_alphabetic() || (c != ':' && chars::is_name_char(c))
}

pub(super) fn ncname_length(text: &str) -> usize {
    if !text.starts_with(chars::is_name_start) {
        return 0;
    }
    text.find(|c| !is_ncname_char(c)).unwrap_or(text.len())
}

/// The length of the comment at the start of `text`, if it has an end. Comments nest.
fn comment_length(text: &str) -> Option<usize> {
    if !text.starts_with("(:") {
        return None;
    }

    let (bytes, mut at, mut open) = (text.as_bytes(), 2, 1);
    while open > 0 {
        match bytes.get(at..at + 2)? {
            b"(:" => (at, open) = (at + 2, open + 1),
            b":)" => (at, open) = (at + 2, open - 1),
            _ => at += 1,
        }
    }
    Some(at)
}
