//! Case-variants, which XPath's flag `i` matches (Functions and Operators 3.1, 5.6.2).
//!
//! Two characters are case-variants if they have the same lower case or the same upper case. So
//! `k` has `K` and the Kelvin sign, whose lower case is `k` too.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// Unicode's planes after the second hold ideographs, tags and private characters, without case.
const MAY_HAVE_CASE: RangeInclusive<char> = 'A'..='\u{1FFFF}';

/// The case-variants of the characters in `range`, in no order.
pub fn variants(range: RangeInclusive<char>) -> impl Iterator<Item = char> {
    static PAIRS: LazyLock<Vec<(char, char)>> = LazyLock::new(sorted_pairs);

    let first = PAIRS.partition_point(|(c, _)| c < range.start());
    let after = PAIRS.partition_point(|(c, _)| c <= range.end());
    PAIRS[first..after].iter().map(|&(_, variant)| variant)
}

/// Each character that has a case, with each of its case-variants.
fn sorted_pairs() -> Vec<(char, char)> {
    let mut by_lower_case = HashMap::<String, Vec<char>>::new();
    let mut by_upper_case = HashMap::<String, Vec<char>>::new();
    for c in MAY_HAVE_CASE.filter(|&c| has_case(c)) {
        let (lower, upper) = (c.to_lowercase().collect(), c.to_uppercase().collect());
        by_lower_case.entry(lower).or_default().push(c);
        by_upper_case.entry(upper).or_default().push(c);
    }

    let mut pairs = Vec::new();
    for alike in by_lower_case.values().chain(by_upper_case.values()) {
        for &c in alike {
            pairs.extend(alike.iter().map(|&variant| (c, variant)));
        }
    }
    pairs.sort_unstable();
    pairs
}

fn has_case(c: char) -> bool {
    !c.to_lowercase().eq([c]) || !c.to_uppercase().eq([c])
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    fn sorted_variants(range: RangeInclusive<char>) -> String {
        variants(range).collect::<BTreeSet<_>>().iter().collect()
    }

    #[test]
    fn a_variant_shares_the_lower_or_the_upper_case() {
        assert_eq!(sorted_variants('k'..='k'), "Kk\u{212A}");
        assert_eq!(sorted_variants('σ'..='σ'), "Σςσ");
        assert_eq!(sorted_variants('ß'..='ß'), "ßẞ");
        assert_eq!(sorted_variants('0'..='B'), "ABab");
        assert_eq!(sorted_variants('0'..='9'), "");
    }

    #[test]
    fn no_other_character_has_a_case() {
        let mut others = ('\0'..=char::MAX).filter(|c| !MAY_HAVE_CASE.contains(c));
        assert!(!others.any(has_case));
    }
}
