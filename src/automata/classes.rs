//! Character classes: those that patterns name, and the small alphabet that they divide Unicode into.

use crate::xml::chars;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// First and last code point, and name, of the Unicode blocks that every processor knows.
pub(super) const BLOCKS: &str = include_str!("blocks.txt");

/// In the order in which they make a text easy to read.
const READABLE: [&str; 4] = [
    "abcdefghijklmnopqrstuvwxyz",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "1234567890",
    "-._:/+#@,;=!?*()[]{}|~^$%`'\\\"<>&",
];

pub fn of_ranges(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> ClassUnicode {
    ClassUnicode::new(
        ranges
            .into_iter()
            .map(|range| ClassUnicodeRange::new(*range.start(), *range.end())),
    )
}

pub fn of_chars(text: &str) -> ClassUnicode {
    of_ranges(text.chars().map(|c| c..=c))
}

pub fn negated(mut class: ClassUnicode) -> ClassUnicode {
    class.negate();
    class
}

/// The class that `syntax` names in the Unicode tables of `regex_syntax`.
fn from_tables(syntax: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(syntax).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(literal) => Some(of_chars(str::from_utf8(&literal.0).ok()?)),
        _ => None,
    }
}

/// What `\p{name}` means: a category escape, or a block escape (Datatypes F.1.1).
pub fn property(name: &str) -> Option<ClassUnicode> {
    let Some(block) = name.strip_prefix("Is") else {
        return from_tables(&format!(r"\p{{gc={name}}}"));
    };
    let mut bounds = BLOCKS
        .lines()
        .find_map(|line| line.strip_suffix(block)?.strip_suffix(' '))?
        .split(' ');
    let mut next = || char::from_u32(u32::from_str_radix(bounds.next()?, 16).ok()?);
    Some(of_ranges([next()?..=next()?]))
}

/// What a multi-character escape such as `\d` or `\S` means (Datatypes F.1.1).
pub fn shorthand(letter: char) -> Option<ClassUnicode> {
    let class = match letter.to_ascii_lowercase() {
        's' => of_chars(" \t\n\r"),
        'i' => of_ranges(chars::NAME_START),
        'c' => of_ranges(chars::NAME_START.into_iter().chain(chars::NAME_REST)),
        'd' => property("Nd")?,
        'w' => from_tables(r"[^\p{P}\p{Z}\p{C}]")?,
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() {
        negated(class)
    } else {
        class
    })
}

fn holds(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < c))
        .is_some_and(|range| range.start() <= c)
}

/// Whether `c` is in Unicode 3.0. Processors differ on the categories of later characters.
pub fn is_long_known(c: char) -> bool {
    static KNOWN: LazyLock<Option<ClassUnicode>> = LazyLock::new(|| from_tables(r"\p{Age=3.0}"));
    KNOWN.as_ref().is_some_and(|known| holds(known, c))
}

/// One letter of the alphabet that a search runs over: characters that no class tells apart.
/// Papers on symbolic automata call it a minterm.
pub struct Letter {
    /// The characters of it that are easiest to read. Never empty.
    pub spellings: Vec<char>,
    /// Whether each class holds it.
    pub within: Vec<bool>,
}

/// A letter for each way in which a character of XML can lie in and out of `classes`, the readable
/// ones first. For `[a-z]` and `[a-f0-9]`, they begin with `a`, `g`, `A` and `1`.
pub fn letters(classes: &[ClassUnicode]) -> Vec<Letter> {
    let mut groups: Vec<Vec<char>> = READABLE
        .iter()
        .map(|group| group.chars().collect())
        .collect();
    groups.extend([
        vec![' '],
        vec!['é'],
        edges_beyond_ascii(classes),
        vec!['\t', '\n', '\r'],
    ]);

    let mut letters: Vec<Letter> = Vec::new();
    // For each letter: its index, and the group in which it was first met.
    let mut known = FxHashMap::default();
    for (group_index, group) in groups.into_iter().enumerate() {
        for c in group {
            let within: Vec<_> = classes.iter().map(|class| holds(class, c)).collect();
            // Whitespace rules tell spaces from all others, whatever the classes do.
            let key = (within.clone(), c == ' ', chars::is_space(c));
            let (index, first_group) = *known.entry(key).or_insert((letters.len(), group_index));

            if index == letters.len() {
                letters.push(Letter {
                    spellings: vec![c],
                    within,
                });
            } else if group_index == first_group && c.is_ascii_alphanumeric() {
                letters[index].spellings.push(c);
            }
        }
    }
    letters
}

/// The characters at which a range of `classes` starts, or has just ended. Membership changes only
/// there, so they stand for all others. The ones that every processor agrees on come first.
fn edges_beyond_ascii(classes: &[ClassUnicode]) -> Vec<char> {
    // The end of printable ASCII, and the two places where XML's characters resume after a gap.
    let mut code_points = vec![0x7F, 0xE000, 0x10000];
    for range in classes.iter().flat_map(ClassUnicode::ranges) {
        code_points.extend([range.start() as u32, range.end() as u32 + 1]);
    }

    let mut edges: Vec<_> = code_points.into_iter().filter_map(char::from_u32).collect();
    edges.retain(|&c| c > '~' && chars::is_char(c));
    edges.sort_unstable_by_key(|&c| (!is_long_known(c), !c.is_alphanumeric(), c));
    edges.dedup();
    edges
}
