//! The small alphabet that the character classes of patterns divide Unicode into.

use crate::xml::chars;
use rustc_hash::FxHashMap;
use xsdpack_datatypes::regex::{CharSet, is_in_unicode_3_0};

/// In the order in which they make a text easy to read.
const READABLE: [&str; 4] = [
    "abcdefghijklmnopqrstuvwxyz",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "1234567890",
    "-._:/+#@,;=!?*()[]{}|~^$%`'\\\"<>&",
];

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
pub fn letters(classes: &[CharSet]) -> Vec<Letter> {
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
            let within: Vec<_> = classes.iter().map(|class| class.contains(c)).collect();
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
fn edges_beyond_ascii(classes: &[CharSet]) -> Vec<char> {
    // The end of printable ASCII, and the two places where XML's characters resume after a gap.
    let mut code_points = vec![0x7F, 0xE000, 0x10000];
    for range in classes.iter().flat_map(CharSet::ranges) {
        code_points.extend([*range.start() as u32, *range.end() as u32 + 1]);
    }

    let mut edges: Vec<_> = code_points.into_iter().filter_map(char::from_u32).collect();
    edges.retain(|&c| c > '~' && chars::is_char(c));
    edges.sort_unstable_by_key(|&c| (!is_in_unicode_3_0(c), !c.is_alphanumeric(), c));
    edges.dedup();
    edges
}
