//! What is left of each particle and attribute use: at one place, or in the shared definitions.

use crate::model::{Compositor, ElementId, Model, Particle, Site};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Clone, Default)]
pub struct Cuts {
    pub particles: FxHashMap<Site, ParticleCut>,
    pub attributes: FxHashMap<Site, AttributeCut>,
}

#[derive(Clone, Default)]
pub struct ParticleCut {
    /// For an element or a wildcard, whether it stays.
    pub is_kept: bool,
    /// The members of its substitution group that stay.
    pub elements: BTreeSet<ElementId>,
    /// Whether `minOccurs` rises from 0 to 1.
    pub is_required: bool,
    pub max: Option<u64>,
    /// Whether a line took something from it, and not just the lack of a use.
    pub is_cut_by_line: bool,
    /// Set by [`Cuts::settle`].
    pub fate: Fate,
}

#[derive(Clone, Default, PartialEq)]
pub struct AttributeCut {
    pub is_kept: bool,
    pub is_required: bool,
    pub values: Option<Vec<String>>,
    pub is_cut_by_line: bool,
}

/// What a particle matches after the cuts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Fate {
    #[default]
    Something,
    /// Only the empty sequence.
    Emptiness,
    Nothing,
}

impl ParticleCut {
    /// Widens this cut so that it also allows what `other` does.
    pub fn join(&mut self, other: &Self) {
        self.max = match (self.is_kept, other.is_kept) {
            (true, true) => self.max.zip(other.max).map(|(a, b)| a.max(b)),
            (true, false) => self.max,
            (false, _) => other.max,
        };
        self.is_kept |= other.is_kept;
        self.elements.extend(&other.elements);
        self.is_required &= other.is_required;
        self.is_cut_by_line |= other.is_cut_by_line;
    }
}

impl AttributeCut {
    pub fn join(&mut self, other: &Self) {
        self.values = match (self.values.take(), &other.values) {
            (own, _) if !other.is_kept => own,
            (_, theirs) if !self.is_kept => theirs.clone(),
            (Some(mut own), Some(theirs)) => {
                let further = theirs.iter().filter(|value| !own.contains(value)).cloned();
                own.extend(further.collect::<Vec<_>>());
                Some(own)
            }
            _ => None,
        };
        self.is_kept |= other.is_kept;
        self.is_required &= other.is_required;
    }
}

impl Cuts {
    pub fn join_particle(&mut self, site: Site, cut: &ParticleCut) {
        let entry = self.particles.entry(site);
        entry
            .and_modify(|own| own.join(cut))
            .or_insert_with(|| cut.clone());
    }

    pub fn join_attribute(&mut self, site: Site, cut: &AttributeCut) {
        let entry = self.attributes.entry(site);
        entry
            .and_modify(|own| own.join(cut))
            .or_insert_with(|| cut.clone());
    }

    pub fn join(&mut self, other: &Self) {
        for (&site, cut) in &other.particles {
            self.join_particle(site, cut);
        }
        for (&site, cut) in &other.attributes {
            self.join_attribute(site, cut);
        }
    }

    /// Whether the `shared` cuts allow more than these. With `only_lines`, what merely has no use
    /// here is no difference.
    pub fn is_narrower_than(&self, shared: &Self, only_lines: bool) -> bool {
        let particle_differs = |(site, own): (&Site, &ParticleCut)| {
            let shared = &shared.particles[site];
            let has_less = own.is_kept != shared.is_kept || own.elements != shared.elements;
            own.is_required != shared.is_required
                || (own.is_kept && own.max != shared.max)
                || (has_less && (own.is_cut_by_line || !only_lines))
        };
        let attribute_differs = |(site, own): (&Site, &AttributeCut)| {
            let shared = &shared.attributes[site];
            own.is_required != shared.is_required
                || (own.is_kept && own.values != shared.values)
                || (own.is_kept != shared.is_kept && (own.is_cut_by_line || !only_lines))
        };
        self.particles.iter().any(particle_differs) || self.attributes.iter().any(attribute_differs)
    }

    /// Works out the fate of `particle` and of those inside it.
    pub fn settle(&mut self, model: &Model, particle: &Particle) -> Fate {
        let once = match model.compositor(&particle.term) {
            Some((compositor, children)) => {
                let fates: Vec<_> = children.iter().map(|one| self.settle(model, one)).collect();
                let order = match compositor {
                    Compositor::Choice => [Fate::Something, Fate::Emptiness, Fate::Nothing],
                    _ => [Fate::Nothing, Fate::Something, Fate::Emptiness],
                };
                let first = order.into_iter().find(|fate| fates.contains(fate));
                first.unwrap_or(order[2])
            }
            None => match particle.site.and_then(|site| self.particles.get(&site)) {
                Some(cut) if !cut.is_kept => Fate::Nothing,
                _ => Fate::Something,
            },
        };

        let fate = match once {
            Fate::Nothing if particle.occurs.min == 0 => Fate::Emptiness,
            other => other,
        };
        if let Some(cut) = particle.site.and_then(|site| self.particles.get_mut(&site)) {
            cut.fate = fate;
        }
        fate
    }

    pub fn fate(&self, site: Option<Site>) -> Fate {
        let cut = site.and_then(|site| self.particles.get(&site));
        cut.map_or(Fate::Something, |cut| cut.fate)
    }
}
