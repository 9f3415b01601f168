//! Reads JSON (RFC 7159). XPath needs what a general reader drops: repeated keys, each number as it
//! is written, and escapes that stand for no character.

use crate::fault::{Fault, fail};
use xsdpack_xml::diagnostic::wording::excerpt;
use xsdpack_xml::{chars, limits};

/// A code point, which may be half of a surrogate pair.
pub(super) type Unit = u32;

pub(super) enum Json<'a> {
    Null,
    Boolean(bool),
    Number(&'a str),
    String(Vec<Unit>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Vec<Unit>, Json<'a>)>),
}

impl Json<'_> {
    pub fn element_name(&self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean(_) => "boolean",
            Self::Number(_) => "number",
            Self::String(_) => "string",
            Self::Array(_) => "array",
            Self::Object(_) => "map",
        }
    }
}

pub(super) fn read(text: &str) -> Result<Json<'_>, Fault> {
    let mut reader = Reader {
        rest: chars::trim(text.trim_start_matches('\u{feff}')),
        depth: 0,
    };
    match reader.value() {
        Some(json) if reader.rest.is_empty() => Ok(json),
        _ if reader.depth >= limits::XML_DEPTH => Err(Fault::Limit(format!(
            "JSON nests more than {} deep",
            limits::XML_DEPTH
        ))),
        _ if reader.rest.is_empty() => fail("the JSON ends too early"),
        _ => fail(format!(
            "the text is not JSON from `{}` on",
            excerpt(reader.rest, 30)
        )),
    }
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// Takes a token with the spaces around it.
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start_matches(chars::is_space);
        let Some(after) = self.rest.strip_prefix(token) else {
            return false;
        };
        self.rest = after.trim_start_matches(chars::is_space);
        true
    }

    fn value(&mut self) -> Option<Json<'a>> {
        if self.eat("[") {
            self.list("]", Self::value).map(Json::Array)
        } else if self.eat("{") {
            self.list("}", Self::entry).map(Json::Object)
        } else if self.eat("null") {
            Some(Json::Null)
        } else if self.eat("true") {
            Some(Json::Boolean(true))
        } else if self.eat("false") {
            Some(Json::Boolean(false))
        } else if self.rest.starts_with('"') {
            self.string().map(Json::String)
        } else {
            self.number().map(Json::Number)
        }
    }

    fn list<T>(&mut self, closer: &str, read: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.depth += 1;
        if self.depth >= limits::XML_DEPTH {
            return None;
        }

        let mut all = Vec::new();
        while !self.eat(closer) {
            if !all.is_empty() && !self.eat(",") {
                return None;
            }
            all.push(read(self)?);
        }
        self.depth -= 1;
        Some(all)
    }

    fn entry(&mut self) -> Option<(Vec<Unit>, Json<'a>)> {
        let key = self.string()?;
        if !self.eat(":") {
            return None;
        }
        Some((key, self.value()?))
    }

    fn number(&mut self) -> Option<&'a str> {
        fn after_digits(text: &str) -> Option<&str> {
            let after = text.trim_start_matches(|c: char| c.is_ascii_digit());
            (after.len() < text.len()).then_some(after)
        }

        let unsigned = self.rest.strip_prefix('-').unwrap_or(self.rest);
        let mut rest = unsigned
            .strip_prefix('0')
            .or_else(|| after_digits(unsigned))?;
        if let Some(fraction) = rest.strip_prefix('.') {
            rest = after_digits(fraction)?;
        }
        if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
            rest = after_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent))?;
        }

        let number = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        Some(number)
    }

    fn string(&mut self) -> Option<Vec<Unit>> {
        let mut rest = self.rest.strip_prefix('"')?;
        let mut units: Vec<Unit> = Vec::new();
        while !rest.starts_with('"') {
            let (unit, length) = match rest.chars().next()? {
                '\\' => unescape(rest)?,
                control if control < ' ' => return None,
                other => (other.into(), other.len_utf8()),
            };
            rest = &rest[length..];

            match (units.last_mut(), unit) {
                (Some(high @ 0xd800..0xdc00), 0xdc00..0xe000) => {
                    *high = 0x1_0000 + ((*high - 0xd800) << 10) + (unit - 0xdc00);
                }
                _ => units.push(unit),
            }
        }
        self.rest = &rest[1..];
        Some(units)
    }
}

/// The escapes of two characters: the letter, and what it stands for.
pub(super) const SHORT_ESCAPES: [(char, char); 8] = [
    ('"', '"'),
    ('\\', '\\'),
    ('/', '/'),
    ('b', '\u{8}'),
    ('f', '\u{c}'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
];

/// What the escape at the start of `text` stands for, and its length.
pub(super) fn unescape(text: &str) -> Option<(Unit, usize)> {
    if let Some(rest) = text.strip_prefix("\\u") {
        let digits = rest.get(..4).filter(|digits| !digits.starts_with('+'))?;
        return Some((Unit::from_str_radix(digits, 16).ok()?, "\\u0000".len()));
    }
    let letter = text.chars().nth(1)?;
    let (_, meant) = SHORT_ESCAPES.iter().find(|(known, _)| *known == letter)?;
    Some(((*meant).into(), 2))
}
