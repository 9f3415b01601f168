//! Occurrence ranges, and their arithmetic. Counts past 64 bits saturate.

use std::fmt;
use xsdpack_xml::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Occurs {
    pub min: u64,
    /// `None` is unbounded.
    pub max: Option<u64>,
}

impl Occurs {
    pub const ONCE: Self = Self::exactly(1);

    pub(crate) const fn exactly(count: usize) -> Self {
        Self {
            min: count as u64,
            max: Some(count as u64),
        }
    }

    /// The `minOccurs` and `maxOccurs` of `node`. One that is malformed counts as absent.
    pub(crate) fn read(node: Element) -> Self {
        let max = match node.token("maxOccurs") {
            Some("unbounded") => None,
            written => written.and_then(Self::count).or(Some(1)),
        };
        Self {
            min: node.token("minOccurs").and_then(Self::count).unwrap_or(1),
            max,
        }
    }

    /// The value of an `xs:nonNegativeInteger`.
    pub(crate) fn count(text: &str) -> Option<u64> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let count = digits.parse().unwrap_or(u64::MAX);
        (count == 0 || !text.starts_with('-')).then_some(count)
    }

    /// Occurrence Range OK (Structures §3.9.6).
    pub(crate) fn is_within(self, outer: Self) -> bool {
        let is_max_within = match (self.max, outer.max) {
            (_, None) => true,
            (None, Some(_)) => false,
            (Some(max), Some(outer_max)) => max <= outer_max,
        };
        self.min >= outer.min && is_max_within
    }

    /// The range of a sequence of the two.
    pub fn plus(self, other: Self) -> Self {
        Self {
            min: self.min.saturating_add(other.min),
            max: self.max.zip(other.max).map(|(a, b)| a.saturating_add(b)),
        }
    }

    /// The range of a choice between the two.
    pub fn either(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.zip(other.max).map(|(a, b)| a.max(b)),
        }
    }

    /// The range of one within the other.
    pub fn times(self, other: Self) -> Self {
        let max = match (self.max, other.max) {
            (Some(0), _) | (_, Some(0)) => Some(0),
            (Some(a), Some(b)) => Some(a.saturating_mul(b)),
            _ => None,
        };
        Self {
            min: self.min.saturating_mul(other.min),
            max,
        }
    }
}

impl fmt::Display for Occurs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.min, self.max) {
            (1, Some(1)) => write!(f, "once"),
            (min, Some(max)) if min == max => write!(f, "{min} times"),
            (min, Some(max)) => write!(f, "{min} to {max} times"),
            (min, None) => write!(f, "{min} or more times"),
        }
    }
}
