//! Character classes as they are written, and the sets of characters that they stand for.

use super::case;
use super::char_set::CharSet;
use super::unicode::{Block, Category};
use crate::names::{self, NAME_REST, NAME_START};
use std::ops::RangeInclusive;

/// What matches one character. Making one reads none of Unicode's tables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// A character that stands for itself.
    Char(char),
    /// A character after a backslash, such as `\.`, or the one that `\n`, `\r` or `\t` means.
    Escaped(char),
    Range(char, char),
    /// `.`, which is all but the two line ends.
    Wildcard,
    /// Every character.
    Any,
    /// `\s`
    Space,
    /// `\i`
    NameStart,
    /// `\c`
    NameChar,
    /// `\w`
    Word,
    /// `\p{Lu}`, or `\d`.
    Category(Category),
    /// `\p{IsGreek}`
    Block(Block),
    /// `[ab]`
    Union(Vec<Class>),
    /// `[^a]`, or an escape in capitals.
    Not(Box<Class>),
    /// `[a-z-[aeiou]]`
    Difference(Box<Class>, Box<Class>),
}

impl Class {
    pub(super) fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// The characters, ranges and escapes that it is made of.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Union(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Not(class) => class.leaves(),
            Self::Difference(class, excluded) => [class.leaves(), excluded.leaves()].concat(),
            leaf => vec![leaf],
        }
    }

    /// For ASCII, this reads none of Unicode's tables either.
    pub fn contains(&self, c: char) -> bool {
        match self {
            Self::Char(only) | Self::Escaped(only) => c == *only,
            Self::Range(first, last) => (*first..=*last).contains(&c),
            Self::Wildcard => !matches!(c, '\n' | '\r'),
            Self::Any => true,
            Self::Space => matches!(c, ' ' | '\t' | '\n' | '\r'),
            Self::NameStart => names::is_name_start(c),
            Self::NameChar => names::is_name_char(c),
            Self::Word => !Category::NOT_IN_WORDS.iter().any(|other| other.contains(c)),
            Self::Category(category) => category.contains(c),
            Self::Block(block) => block.contains(c),
            Self::Union(parts) => parts.iter().any(|part| part.contains(c)),
            Self::Not(class) => !class.contains(c),
            Self::Difference(class, excluded) => class.contains(c) && !excluded.contains(c),
        }
    }

    /// `ignore_case` is XPath's flag `i`, which widens only characters and ranges.
    pub fn chars(&self, ignore_case: bool) -> CharSet {
        let written = |range: RangeInclusive<char>| {
            if !ignore_case {
                return CharSet::of([range]);
            }
            let variants = case::variants(range.clone()).map(|c| c..=c);
            CharSet::of(variants.chain([range]))
        };

        match self {
            Self::Char(c) | Self::Escaped(c) => written(*c..=*c),
            Self::Range(first, last) => written(*first..=*last),
            Self::Wildcard => CharSet::of(['\n'..='\n', '\r'..='\r']).complement(),
            Self::Any => CharSet::of(['\0'..=char::MAX]),
            Self::Space => CharSet::of([' ', '\t', '\n', '\r'].map(|c| c..=c)),
            Self::NameStart => CharSet::of(NAME_START),
            Self::NameChar => CharSet::of(NAME_START.into_iter().chain(NAME_REST)),
            Self::Word => Category::word_chars().clone(),
            Self::Category(category) => category.chars().clone(),
            Self::Block(block) => block.chars(),
            Self::Union(parts) => {
                let sets: Vec<_> = parts.iter().map(|part| part.chars(ignore_case)).collect();
                CharSet::of(sets.iter().flat_map(CharSet::ranges))
            }
            Self::Not(class) => class.chars(ignore_case).complement(),
            Self::Difference(class, excluded) => {
                let mut set = class.chars(ignore_case);
                set.0.difference(&excluded.chars(ignore_case).0);
                set
            }
        }
    }
}
