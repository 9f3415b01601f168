//! Unicode's general categories and blocks (Datatypes 1.1, G.4.2).
//!
//! Both versions of XML Schema let a processor use a later Unicode than they name. The categories
//! are those of `regex_syntax`.

use super::CharSet;
use regex_syntax::hir::{self, HirKind};
use std::sync::{LazyLock, OnceLock};

const CATEGORIES: [&str; 36] = [
    "P", "Z", "C", "Nd", "L", "Lu", "Ll", "Lt", "Lm", "Lo", "M", "Mn", "Mc", "Me", "N", "Nl", "No",
    "Pc", "Pd", "Ps", "Pe", "Pi", "Pf", "Po", "Zs", "Zl", "Zp", "S", "Sm", "Sc", "Sk", "So", "Cc",
    "Cf", "Co", "Cn",
];

const BLOCKS: &str = include_str!("blocks.txt");

/// A general category, such as `Lu`, or a group of them, such as `L`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Category(usize);

impl Category {
    /// Punctuation, separators and others.
    pub(super) const NOT_IN_WORDS: [Self; 3] = [Self(0), Self(1), Self(2)];
    pub(super) const DIGIT: Self = Self(3);

    pub fn named(name: &str) -> Option<Self> {
        CATEGORIES.iter().position(|known| *known == name).map(Self)
    }

    pub fn name(self) -> &'static str {
        CATEGORIES[self.0]
    }

    pub(super) fn contains(self, c: char) -> bool {
        if c.is_ascii() {
            return ascii_category(c).starts_with(self.name());
        }
        self.chars().contains(c)
    }

    pub(super) fn chars(self) -> &'static CharSet {
        static SETS: [OnceLock<CharSet>; CATEGORIES.len()] =
            [const { OnceLock::new() }; CATEGORIES.len()];
        SETS[self.0].get_or_init(|| from_tables(&format!(r"\p{{gc={}}}", self.name())))
    }

    pub(super) fn word_chars() -> &'static CharSet {
        static WORD: LazyLock<CharSet> = LazyLock::new(|| from_tables(r"[^\p{P}\p{Z}\p{C}]"));
        &WORD
    }
}

/// Most values are in ASCII, and a short run should not pay for the tables.
fn ascii_category(c: char) -> &'static str {
    match c {
        'a'..='z' => "Ll",
        'A'..='Z' => "Lu",
        '0'..='9' => "Nd",
        ' ' => "Zs",
        '_' => "Pc",
        '-' => "Pd",
        '(' | '[' | '{' => "Ps",
        ')' | ']' | '}' => "Pe",
        '$' => "Sc",
        '^' | '`' => "Sk",
        '+' | '<' | '=' | '>' | '|' | '~' => "Sm",
        _ if c.is_ascii_control() => "Cc",
        _ => "Po",
    }
}

/// Processors differ on the categories of later characters.
pub fn is_in_unicode_3_0(c: char) -> bool {
    static KNOWN: LazyLock<CharSet> = LazyLock::new(|| from_tables(r"\p{Age=3.0}"));
    KNOWN.contains(c)
}

/// The set that `syntax` names in the dialect of `regex_syntax`.
fn from_tables(syntax: &str) -> CharSet {
    match regex_syntax::parse(syntax).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => CharSet(class),
        Ok(HirKind::Literal(only)) => {
            CharSet::of(String::from_utf8_lossy(&only.0).chars().map(|c| c..=c))
        }
        _ => CharSet::of([]),
    }
}

/// A named range of code points.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    name: Box<str>,
    /// `PrivateUse` has three, and a block of surrogates has none.
    ranges: Vec<(char, char)>,
    is_in_unicode_3_1: bool,
}

impl Block {
    /// By its name without spaces, and without the `Is`.
    pub fn named(name: &str) -> Option<Self> {
        let bounds: Vec<_> = BLOCKS
            .lines()
            .filter(|line| !line.starts_with('#'))
            .filter_map(|line| line.strip_suffix(name)?.strip_suffix(' ')?.split_once(' '))
            .collect();
        let is_in_unicode_3_1 = bounds.first()?.0.starts_with('*');

        let char_at =
            |hex: &str| char::from_u32(u32::from_str_radix(hex.trim_start_matches('*'), 16).ok()?);
        let ranges = bounds
            .into_iter()
            .filter_map(|(first, last)| char_at(first).zip(char_at(last)));
        Some(Self {
            name: name.into(),
            ranges: ranges.collect(),
            is_in_unicode_3_1,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// If so, XSD 1.0 lists it, and every processor knows it.
    pub fn is_in_unicode_3_1(&self) -> bool {
        self.is_in_unicode_3_1
    }

    pub(super) fn contains(&self, c: char) -> bool {
        self.ranges
            .iter()
            .any(|&(first, last)| (first..=last).contains(&c))
    }

    pub(super) fn chars(&self) -> CharSet {
        CharSet::of(self.ranges.iter().map(|&(first, last)| first..=last))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_categories_of_ascii_agree_with_the_tables() {
        for name in CATEGORIES {
            let category = Category::named(name).unwrap();
            assert!(category.chars().ranges().next().is_some(), "{name}");
            for c in '\0'..='\x7F' {
                assert_eq!(
                    category.contains(c),
                    category.chars().contains(c),
                    "{name} {c:?}"
                );
            }
        }
    }
}
