//! What must stay so that each restriction is still a legal one of its base.

use super::cuts::{AttributeCut, ParticleCut};
use super::lines::State;
use super::narrow::Restrictions;
use super::walk::Walk;
use crate::model::{Compositor, Derivation, ElementId, Model, Occurs, Particle, Term, TypeId};
use crate::schema_tree::content::{elements_at, leaves_of};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

impl Walk<'_> {
    pub fn keep_bases_of_restrictions(&mut self) {
        let model = self.model;
        let types = self
            .places
            .views
            .iter()
            .flat_map(|view| model.lineage(view.type_id));
        for id in types.collect::<BTreeSet<_>>() {
            if let Some(base) = model[id].base
                && model[id].derivation == Derivation::Restriction
                && model[base].origin.is_some()
                && model[base].complex().is_some()
            {
                self.keep_attributes_of_base(id, base);
                if self.given.restrictions == Restrictions::Whole {
                    let contents = [id, base].map(|id| model.element_content(id));
                    for content in contents.into_iter().flatten() {
                        self.keep_whole(&content.particle);
                    }
                }
                self.keep_sequence_of_restriction(id, base);
                self.keep_content_of_base(id, base);
            }
        }
    }

    /// The base must go on allowing what its `restriction` allows, so it keeps its own attributes.
    fn keep_attributes_of_base(&mut self, restriction: TypeId, base: TypeId) {
        let sites = |id: TypeId| -> FxHashSet<_> {
            let uses = self.model.attributes_of(id.into()).uses;
            uses.iter().map(|used| used.site).collect()
        };
        let (own, inherited) = (sites(restriction), sites(base));
        let whole = AttributeCut {
            is_kept: true,
            ..AttributeCut::default()
        };

        for &site in inherited.difference(&own) {
            self.places.shared.join_attribute(site, &whole);
        }
        self.places
            .frozen
            .extend(own.symmetric_difference(&inherited));
    }

    /// XSD 1.0 reads a sequence with one particle left as that particle (Structures §3.9.6, clause
    /// 2.2), and a choice cannot restrict the base's sequence. So a second particle stays beside it.
    fn keep_sequence_of_restriction(&mut self, restriction: TypeId, base: TypeId) {
        let model = self.model;
        let content = model.element_content(restriction);
        let Some((Compositor::Sequence, children)) =
            content.and_then(|content| model.compositor(&content.particle.term))
        else {
            return;
        };
        let kept_leaves = |id| {
            let leaves = leaves_of(model, id).into_iter();
            leaves.filter(|leaf| self.stays(leaf)).count()
        };
        if kept_leaves(base) <= kept_leaves(restriction) || self.reads_as_sequence(children) {
            return;
        }

        let lost = children.iter().filter(|child| !self.stays(child));
        if let Some(smallest) = lost.min_by_key(|child| model.leaves(child).count()) {
            self.keep_whole(smallest);
        }
    }

    fn stays(&self, particle: &Particle) -> bool {
        let cuts = &self.places.shared.particles;
        let mut sites = self.model.leaves(particle).filter_map(|leaf| leaf.site);
        sites.any(|site| cuts.get(&site).is_some_and(|cut| cut.is_kept))
    }

    /// Whether what stays of a sequence's `children` can still restrict a sequence.
    fn reads_as_sequence(&self, children: &[Particle]) -> bool {
        let staying: Vec<_> = children.iter().filter(|child| self.stays(child)).collect();
        let [only] = staying[..] else {
            return true;
        };
        match (&only.term, self.model.compositor(&only.term)) {
            (Term::Element(id), _) => self.model[*id].members.is_empty(),
            (_, Some((Compositor::Sequence, inner))) => {
                only.occurs == Occurs::ONCE && self.reads_as_sequence(inner)
            }
            _ => false,
        }
    }

    fn keep_whole(&mut self, particle: &Particle) {
        let (model, state) = (self.model, self.given.lines.elsewhere());
        for leaf in model.leaves(particle) {
            let mut elements = elements_at(model, leaf);
            elements.retain(|&id| self.given.roots.loads(model, id));
            for &element in &elements {
                self.place_for_base(&state, element);
            }
            if let Term::Wildcard(wildcard) = &leaf.term {
                self.wildcard(wildcard, &state, "");
            }

            let cut = ParticleCut {
                is_kept: true,
                elements: elements.into_iter().collect(),
                ..ParticleCut::default()
            };
            if let Some(site) = leaf.site {
                self.places.shared.join_particle(site, &cut);
            }
        }
    }

    /// The base keeps each of its particles that one of the `restriction`'s stands for.
    fn keep_content_of_base(&mut self, restriction: TypeId, base: TypeId) {
        let model = self.model;
        let [own, inherited] = [restriction, base].map(|id| {
            let mut particles = Vec::new();
            if let Some(content) = model.element_content(id) {
                collect(model, &content.particle, &mut particles);
            }
            particles
        });
        let [own_sites, inherited_sites] = [&own, &inherited].map(|all| {
            all.iter()
                .filter_map(|one| one.site)
                .collect::<FxHashSet<_>>()
        });
        self.places
            .frozen
            .extend(own_sites.symmetric_difference(&inherited_sites));

        let kept: Vec<_> = own_sites
            .iter()
            .filter_map(|site| self.places.shared.particles.get(site))
            .collect();
        let names: FxHashSet<_> = kept
            .iter()
            .flat_map(|cut| &cut.elements)
            .map(|&id| &model[id].name)
            .collect();
        let has_wildcard = kept
            .iter()
            .any(|cut| cut.is_kept && cut.elements.is_empty());

        let state = self.given.lines.elsewhere();
        for particle in inherited {
            let Some(site) = particle.site.filter(|site| !own_sites.contains(site)) else {
                continue;
            };
            let mut cut = ParticleCut::default();
            for element in elements_at(model, particle) {
                if names.contains(&model[element].name) {
                    cut.is_kept = true;
                    cut.elements.insert(element);
                    self.place_for_base(&state, element);
                }
            }
            if let Term::Wildcard(wildcard) = &particle.term
                && (has_wildcard || names.iter().any(|name| wildcard.allows(name)))
            {
                cut.is_kept = true;
                self.wildcard(wildcard, &state, "");
            }
            self.places.shared.join_particle(site, &cut);
        }
    }

    /// A global element that has a place already is not widened for the sake of a base.
    fn place_for_base(&mut self, state: &State, element: ElementId) {
        if !self.places.of_element.contains_key(&element) {
            self.place(state, element, "");
        }
    }
}

/// `particle` and all those inside it.
fn collect<'a>(model: &'a Model, particle: &'a Particle, found: &mut Vec<&'a Particle>) {
    found.push(particle);
    for child in model
        .compositor(&particle.term)
        .into_iter()
        .flat_map(|(_, all)| all)
    {
        collect(model, child, found);
    }
}
