//! Sets of characters.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::ops::RangeInclusive;

/// A set of characters, as sorted ranges.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CharSet(pub(super) ClassUnicode);

impl CharSet {
    pub fn of(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Self {
        let convert =
            |range: RangeInclusive<_>| ClassUnicodeRange::new(*range.start(), *range.end());
        Self(ClassUnicode::new(ranges.into_iter().map(convert)))
    }

    pub fn complement(mut self) -> Self {
        self.0.negate();
        self
    }

    pub fn contains(&self, c: char) -> bool {
        let ranges = self.0.ranges();
        let candidate = ranges.get(ranges.partition_point(|range| range.end() < c));
        candidate.is_some_and(|range| range.start() <= c)
    }

    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<char>> {
        self.0.iter().map(|range| range.start()..=range.end())
    }
}
