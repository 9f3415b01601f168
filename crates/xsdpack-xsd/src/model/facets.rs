//! Facets, one step at a time and added up.

use super::{FacetKind, Model, Site, TypeId, Variety, WhiteSpace};
use std::collections::BTreeMap;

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

    /// Adds the facets of the next step towards the base, unless a nearer one hides them.
    fn inherit(&mut self, step: &'a [Facet]) {
        let is_enumerated = !self.enumeration.is_empty();
        let mut patterns = Vec::new();

        for facet in step {
            match facet.kind {
                FacetKind::Pattern => patterns.push(facet),
                FacetKind::Assertion => self.assertions.push(facet),
                FacetKind::Enumeration if is_enumerated => {}
                FacetKind::Enumeration => self.enumeration.push(facet),
                kind if kind
                    .rival()
                    .is_some_and(|rival| self.single.contains_key(&rival)) => {}
                kind => {
                    self.single.entry(kind).or_insert(facet);
                }
            }
        }
        if !patterns.is_empty() {
            self.patterns.push(patterns);
        }
    }
}

impl Model {
    pub fn facets(&self, simple: TypeId) -> Facets<'_> {
        let mut found = Facets {
            single: BTreeMap::new(),
            patterns: Vec::new(),
            enumeration: Vec::new(),
            assertions: Vec::new(),
            white_space: WhiteSpace::Preserve,
        };
        for step in self.lineage(simple).filter_map(|id| self[id].simple()) {
            found.inherit(&step.facets);
        }

        let written = found.get(FacetKind::WhiteSpace).and_then(WhiteSpace::named);
        found.white_space = match self.variety(simple) {
            Variety::List(_) => WhiteSpace::Collapse,
            _ => written.unwrap_or(WhiteSpace::Preserve),
        };
        found
    }
}
