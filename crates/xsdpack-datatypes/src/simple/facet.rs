//! Facets (Datatypes 4.3): as a schema gives them, and as a type holds them.

use super::enumeration::Enumeration;
use super::{Context, FacetId};
use crate::regex::Pattern;
use crate::{Atom, FacetKind, WhiteSpace};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A facet as a schema gives it.
#[derive(Clone, Copy)]
pub struct Facet<'a> {
    pub kind: FacetKind,
    /// As written; an assertion's test.
    pub value: &'a str,
    pub is_fixed: bool,
    /// For the prefixes in an enumeration of QNames.
    pub context: &'a dyn Context,
}

impl<'a> Facet<'a> {
    /// One that is not fixed, and knows no prefixes.
    pub fn new(kind: FacetKind, value: &'a str) -> Self {
        Self {
            kind,
            value,
            is_fixed: false,
            context: &super::NoContext,
        }
    }
}

/// The value of a facet that has only one.
#[derive(Debug, PartialEq)]
pub(super) enum Setting {
    /// A length, or a number of digits.
    Count(u64),
    Bound(Atom),
    WhiteSpace(WhiteSpace),
    /// Whether a value must have a timezone or must lack one. `None` for `optional`.
    Timezone(Option<bool>),
}

/// A facet that has one value.
#[derive(Debug)]
pub(super) struct Single {
    pub kind: FacetKind,
    pub setting: Setting,
    pub text: Box<str>,
    pub is_fixed: bool,
    /// `None` for a facet of a built-in type.
    pub id: Option<FacetId>,
}

/// The patterns of one step of derivation, of which one must match.
#[derive(Debug)]
pub(super) struct Patterns {
    pub alternatives: Vec<Pattern>,
    /// That of the first.
    pub id: Option<FacetId>,
}

#[derive(Debug)]
pub(super) struct Assertion {
    pub test: Box<str>,
    pub id: FacetId,
}

/// The facets in effect on a type, which it shares with its base.
#[derive(Clone, Debug, Default)]
pub(super) struct Facets {
    /// The nearest of each kind.
    pub singles: Vec<Arc<Single>>,
    /// Those of `singles` that a value could break although it meets the others.
    pub tested: Vec<Arc<Single>>,
    pub patterns: Vec<Arc<Patterns>>,
    pub enumeration: Option<Arc<Enumeration>>,
    pub assertions: Vec<Arc<Assertion>>,
}

impl Facets {
    pub fn get(&self, kind: FacetKind) -> Option<&Single> {
        let found = self.singles.iter().find(|single| single.kind == kind);
        found.map(|single| &**single)
    }

    /// Puts `single` in the place of what it narrows.
    pub fn set(&mut self, single: Arc<Single>) {
        let kind = single.kind;
        self.singles.retain(|old| old.kind != kind);
        self.tested
            .retain(|old| old.kind != kind && Some(old.kind) != kind.rival());

        // The syntax of an integer already leaves no room for a fraction.
        let is_implied = kind == FacetKind::FractionDigits && single.id.is_none();
        if kind != FacetKind::WhiteSpace && !is_implied {
            self.tested.push(single.clone());
        }
        self.singles.push(single);
    }

    /// The integers that meet them, as far as those fit 64 bits. `None` if they are no range.
    pub fn integer_range(&self) -> Option<RangeInclusive<i64>> {
        if !self.patterns.is_empty() || self.need_value() {
            return None;
        }
        let (mut least, mut most) = (i128::from(i64::MIN), i128::from(i64::MAX));
        for single in &self.tested {
            match (single.kind, &single.setting) {
                (FacetKind::TotalDigits, &Setting::Count(digits)) => {
                    let nines = 10_i128.pow(digits.min(20) as u32) - 1;
                    (least, most) = (least.max(-nines), most.min(nines));
                }
                (kind, Setting::Bound(Atom::Decimal(bound))) => match (kind, bound.to_i128()?) {
                    (FacetKind::MinInclusive, bound) => least = least.max(bound),
                    (FacetKind::MinExclusive, bound) => least = least.max(bound.checked_add(1)?),
                    (FacetKind::MaxInclusive, bound) => most = most.min(bound),
                    (_, bound) => most = most.min(bound.checked_sub(1)?),
                },
                _ => {}
            }
        }
        Some(least.try_into().ok()?..=most.try_into().ok()?)
    }

    /// Whether every value meets them.
    #[inline]
    pub fn are_none(&self) -> bool {
        self.tested.is_empty() && self.patterns.is_empty() && !self.need_value()
    }

    /// Whether a list or a union must make its whole value to be tested.
    #[inline]
    pub fn need_value(&self) -> bool {
        self.enumeration.is_some() || !self.assertions.is_empty()
    }
}
