//! An `xs:all`, whose particles come in any order. It is always the whole of a content model.

use super::positions::Position;
use crate::model::{Compositor, Model, Occurs, Particle};

pub struct AllGroup {
    /// That of each leaf. In XSD 1.1, those of an `xs:all` that it refers to count as its own.
    occurs: Vec<Occurs>,
    is_optional: bool,
}

impl AllGroup {
    pub fn of(model: &Model, particle: &Particle) -> Option<Self> {
        let (Compositor::All, _) = model.compositor(&particle.term)? else {
            return None;
        };
        Some(Self {
            occurs: model.leaves(particle).map(|leaf| leaf.occurs).collect(),
            is_optional: particle.occurs.min == 0,
        })
    }

    pub fn start(&self) -> Box<[u64]> {
        vec![0; self.occurs.len()].into()
    }

    /// Counts a child for the first of the `wanted` positions that has room, and says which it is.
    pub fn advance(
        &self,
        counts: &mut [u64],
        wanted: impl Iterator<Item = Position>,
    ) -> Option<usize> {
        for (index, position) in wanted.enumerate() {
            let leaf = position.leaf();
            if self.occurs[leaf].max.is_none_or(|max| counts[leaf] < max) {
                counts[leaf] += 1;
                return Some(index);
            }
        }
        None
    }

    pub fn may_end(&self, counts: &[u64]) -> bool {
        let is_absent = self.is_optional && counts.iter().all(|&count| count == 0);
        is_absent || (0..counts.len()).all(|leaf| !self.is_lacking(counts, leaf))
    }

    pub fn is_lacking(&self, counts: &[u64], leaf: usize) -> bool {
        counts[leaf] < self.occurs[leaf].min
    }
}
