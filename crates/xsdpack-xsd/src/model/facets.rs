//! Facets, one step at a time and added up.

use super::{Model, Site, TypeId, Variety};
use std::collections::BTreeMap;

macro_rules! kinds {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum FacetKind { $($variant),* }

        impl FacetKind {
            /// By the local name of its element.
            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }
        }
    };
}

kinds! {
    Length "length" MinLength "minLength" MaxLength "maxLength"
    MinInclusive "minInclusive" MinExclusive "minExclusive" MaxInclusive "maxInclusive" MaxExclusive "maxExclusive"
    TotalDigits "totalDigits" FractionDigits "fractionDigits" WhiteSpace "whiteSpace"
    ExplicitTimezone "explicitTimezone" Pattern "pattern" Enumeration "enumeration" Assertion "assertion"
}

#[derive(Clone, Debug)]
pub struct Facet {
    pub kind: FacetKind,
    /// As written; an assertion's test.
    pub value: String,
    pub fixed: bool,
    /// `None` for a facet of a built-in type.
    pub site: Option<Site>,
    /// The type whose step sets it.
    pub of: TypeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WhiteSpace {
    Preserve,
    Replace,
    Collapse,
}

/// The facets in effect on a simple type, those of its built-in ancestors included.
#[derive(Debug)]
pub struct Facets<'a> {
    /// The nearest of each kind that takes one value. A bound hides an inherited one on its side.
    pub single: BTreeMap<FacetKind, &'a Facet>,
    /// One pattern of each list must match. The nearest step comes first.
    pub patterns: Vec<Vec<&'a Facet>>,
    /// Empty if any value will do.
    pub enumeration: Vec<&'a Facet>,
    pub assertions: Vec<&'a Facet>,
    /// `Preserve` for a union, whose members each have their own.
    pub white_space: WhiteSpace,
}

impl<'a> Facets<'a> {
    pub fn get(&self, kind: FacetKind) -> Option<&'a str> {
        self.single.get(&kind).map(|facet| facet.value.trim())
    }

    /// A length or a number of digits.
    pub fn number(&self, kind: FacetKind) -> Option<u64> {
        self.get(kind)
            .map(|value| value.parse().unwrap_or(u64::MAX))
    }
}

impl Model {
    pub fn facets(&self, simple: TypeId) -> Facets<'_> {
        use FacetKind::{MaxExclusive, MaxInclusive, MinExclusive, MinInclusive};
        let mut found = Facets {
            single: BTreeMap::new(),
            patterns: Vec::new(),
            enumeration: Vec::new(),
            assertions: Vec::new(),
            white_space: WhiteSpace::Preserve,
        };
        for step in self.lineage(simple).filter_map(|id| self[id].simple()) {
            let of_kind = |kind| step.facets.iter().filter(move |facet| facet.kind == kind);
            found.patterns.extend(
                Some(Vec::from_iter(of_kind(FacetKind::Pattern))).filter(|any| !any.is_empty()),
            );
            found.assertions.extend(of_kind(FacetKind::Assertion));
            if found.enumeration.is_empty() {
                found.enumeration.extend(of_kind(FacetKind::Enumeration));
            }
            for facet in step
                .facets
                .iter()
                .filter(|facet| facet.kind < FacetKind::Pattern)
            {
                let rivals = match facet.kind {
                    MinInclusive | MinExclusive => [MinInclusive, MinExclusive],
                    MaxInclusive | MaxExclusive => [MaxInclusive, MaxExclusive],
                    kind => [kind, kind],
                };
                if !rivals.iter().any(|kind| found.single.contains_key(kind)) {
                    found.single.insert(facet.kind, facet);
                }
            }
        }
        found.white_space = match (found.get(FacetKind::WhiteSpace), self.variety(simple)) {
            (Some("collapse"), _) | (_, Variety::List(_)) => WhiteSpace::Collapse,
            (Some("replace"), _) => WhiteSpace::Replace,
            _ => WhiteSpace::Preserve,
        };
        found
    }
}
