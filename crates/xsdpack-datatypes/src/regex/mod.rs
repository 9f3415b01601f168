//! The regular expressions of XML Schema (Datatypes 1.1, appendix G), and those of XPath, which
//! extend them (Functions 3.1, 5.6.1).
//!
//! 1. [`parse`] reads either flavour into a tree of [`Node`]s, whose leaves are [`Class`]es.
//! 2. A [`Pattern`] is a pattern facet. When it is first used, `nfa` turns its tree into an
//!    automaton with counters, and `dfa` keeps the steps of that automaton in tables.

mod case;
mod char_set;
mod class;
mod dfa;
mod error;
mod nfa;
mod parser;
mod unicode;

pub use char_set::CharSet;
pub use class::Class;
pub use error::{Cause, SyntaxError};
pub use parser::parse;
pub use unicode::{Block, Category, is_in_unicode_3_0};

use crate::XsdVersion;
use dfa::Dfa;
use std::fmt;
use std::sync::OnceLock;

/// Brackets open at once. Each takes stack, as in `((((…))))`.
pub const NESTING_LIMIT: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// Always anchored, with `^` and `$` as plain characters.
    Xsd(XsdVersion),
    XPath(Flags),
}

/// XPath's flags. The parser applies `s`, `x` and `q`, and leaves `m` and `i` to the matcher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// `s`
    pub dot_all: bool,
    /// `m`
    pub multi_line: bool,
    /// `i`
    pub ignore_case: bool,
    /// `x`
    pub ignore_space: bool,
    /// `q`
    pub literal: bool,
}

impl Flags {
    /// `None` if a letter is no flag.
    pub fn parse(letters: &str) -> Option<Self> {
        let flags = Self {
            dot_all: letters.contains('s'),
            multi_line: letters.contains('m'),
            ignore_case: letters.contains('i'),
            ignore_space: letters.contains('x'),
            literal: letters.contains('q'),
        };
        letters
            .chars()
            .all(|letter| "smixq".contains(letter))
            .then_some(flags)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    Class(Class),
    /// Empty for the empty text.
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repeat {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
    },
    Group {
        body: Box<Node>,
        /// From 1. `None` for `(?:`.
        number: Option<u32>,
    },
    /// XPath's `^`.
    Start,
    /// XPath's `$`.
    End,
    /// XPath's `\1`.
    BackReference(u32),
}

impl Node {
    /// The classes in it, in order.
    pub fn classes(&self) -> Vec<&Class> {
        match self {
            Self::Class(class) => vec![class],
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().flat_map(Self::classes).collect()
            }
            Self::Repeat { body, .. } | Self::Group { body, .. } => body.classes(),
            Self::Start | Self::End | Self::BackReference(_) => Vec::new(),
        }
    }
}

/// A pattern facet. It matches in time that is linear in the length of the text.
pub struct Pattern {
    source: Box<str>,
    version: XsdVersion,
    /// Most patterns of a schema are never used by a given document.
    matcher: OnceLock<Box<Dfa>>,
}

impl Pattern {
    pub fn new(source: &str, version: XsdVersion) -> Result<Self, SyntaxError> {
        parse(source, Flavour::Xsd(version))?;
        Ok(Self {
            source: source.into(),
            version,
            matcher: OnceLock::new(),
        })
    }

    pub fn as_str(&self) -> &str {
        &self.source
    }

    /// Whether it matches all of `text`.
    #[inline]
    pub fn is_match(&self, text: &str) -> bool {
        let matcher = self.matcher.get_or_init(|| {
            let node = parse(&self.source, Flavour::Xsd(self.version));
            Box::new(Dfa::new(&node.expect("`new` has parsed it")))
        });
        matcher.is_match(text)
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Pattern").field(&self.source).finish()
    }
}
