//! Sets of characters: those that patterns name, and the few letters that tell a pattern's sets apart.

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

fn from_tables(syntax: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(syntax).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(literal) => Some(of_chars(str::from_utf8(&literal.0).ok()?)),
        _ => None,
    }
}

/// What `\p{name}` means.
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

/// What `\d`, `\S` and the like mean.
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

/// Characters that no class tells apart.
pub struct Letter {
    /// The easiest to read, never none.
    pub spellings: Vec<char>,
    /// Whether each class holds it.
    pub within: Vec<bool>,
}

/// A letter for each way in which a character of XML can lie in and out of `classes`, the readable ones first.
pub fn letters(classes: &[ClassUnicode]) -> Vec<Letter> {
    let edges = classes
        .iter()
        .flat_map(ClassUnicode::ranges)
        .flat_map(|range| [range.start() as u32, range.end() as u32 + 1]);
    // The last two are where XML's characters resume after a gap.
    let mut edges: Vec<_> = edges
        .chain([0x7F, 0xE000, 0x10000])
        .filter_map(char::from_u32)
        .collect();
    edges.retain(|&c| c > '~' && chars::is_char(c));
    edges.sort_unstable_by_key(|&c| (!is_long_known(c), !c.is_alphanumeric(), c));
    edges.dedup();
    let groups = READABLE.iter().map(|group| group.chars().collect()).chain([
        vec![' '],
        vec!['é'],
        edges,
        vec!['\t', '\n', '\r'],
    ]);
    let (mut found, mut known) = (Vec::<Letter>::new(), FxHashMap::default());
    for (rank, group) in groups.enumerate() {
        for c in group {
            let within: Vec<_> = classes.iter().map(|class| holds(class, c)).collect();
            // Whitespace rules tell these from all others, whatever the classes do.
            let key = (within.clone(), c == ' ', chars::is_space(c));
            let (index, first_rank) = *known.entry(key).or_insert((found.len(), rank));
            if index == found.len() {
                found.push(Letter {
                    spellings: vec![c],
                    within,
                });
            } else if rank == first_rank && c.is_ascii_alphanumeric() {
                found[index].spellings.push(c);
            }
        }
    }
    found
}
