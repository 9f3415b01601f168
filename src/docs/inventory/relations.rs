//! The schemas' references, turned around.

use super::{Entry, Inventory};
use crate::model::{Component, Derivation, ElementId, Model, Particle, Reference, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

pub struct Relations<'a> {
    model: &'a Model,
    /// For each page, the references to its component from components that have pages.
    references: Vec<Vec<&'a Reference>>,
    /// What an element or a group is written in, and what has a type or extends it.
    holders: FxHashMap<Component, Vec<Component>>,
}

impl<'a> Relations<'a> {
    pub fn new(inventory: &Inventory<'a>) -> Self {
        let model = inventory.model;
        let mut references = vec![Vec::new(); inventory.entries.len()];
        for reference in model
            .references
            .iter()
            .filter(|reference| model.is_global(reference.to))
        {
            if let (Some(to), Some(from)) = (
                inventory.entry(reference.to),
                inventory.entry(reference.from),
            ) && (to.index != from.index || !model.replaces.contains_key(&reference.from))
            {
                references[to.index].push(reference);
            }
        }
        let mut relations = Self {
            model,
            references,
            holders: FxHashMap::default(),
        };
        for (id, element) in model.elements() {
            relations.add(element.type_id.into(), id.into());
        }
        for (id, definition) in model.types() {
            if let Some(particle) = definition
                .complex()
                .and_then(|complex| complex.own_particle.as_ref())
            {
                relations.add_content(particle, id.into());
            }
            if definition.derivation == Derivation::Extension
                && let Some(base) = definition.base
            {
                relations.add(base.into(), id.into());
            }
        }
        model
            .groups()
            .for_each(|(id, group)| relations.add_content(&group.particle, id.into()));
        relations
    }

    fn add(&mut self, part: Component, holder: Component) {
        self.holders.entry(part).or_default().push(holder);
    }

    fn add_content(&mut self, particle: &Particle, holder: Component) {
        match &particle.term {
            Term::Element(id) => self.add((*id).into(), holder),
            Term::Group(id) => self.add((*id).into(), holder),
            Term::Compositor(_, children) => children
                .iter()
                .for_each(|child| self.add_content(child, holder)),
            Term::Wildcard(_) => {}
        }
    }

    pub fn references(&self, entry: &Entry) -> &[&'a Reference] {
        &self.references[entry.index]
    }

    /// The elements that may hold `child`, by itself or as a substitute; the nearest come first.
    pub fn parents(&self, child: ElementId) -> impl Iterator<Item = ElementId> {
        let model = self.model;
        let (mut names, mut next) = (vec![child], 0);
        while let Some(&name) = names.get(next) {
            let heads: Vec<_> = model[name]
                .heads
                .iter()
                .filter(|head| !names.contains(head))
                .collect();
            names.extend(heads);
            next += 1;
        }
        names.retain(|&head| {
            let block = model.blocks(head);
            head == child
                || (!block.substitution
                    && model.may_stand_for(model[child].type_id, model[head].type_id, block))
        });
        let holders = |part: Component| self.holders.get(&part).into_iter().flatten().copied();
        let mut pending: VecDeque<_> = names
            .into_iter()
            .flat_map(|name| holders(name.into()))
            .collect();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            loop {
                match pending.pop_front()? {
                    holder if !seen.insert(holder) => {}
                    Component::Element(parent) => return Some(parent),
                    holder => pending.extend(holders(holder)),
                }
            }
        })
        .filter(|&parent| !model[parent].is_abstract)
    }
}
