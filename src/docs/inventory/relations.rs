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
    definitions: FxHashMap<Component, Vec<Component>>,
}

impl<'a> Relations<'a> {
    pub fn new(inventory: &Inventory<'a>) -> Self {
        let model = inventory.model;
        let mut relations = Self {
            model,
            references: references_by_page(inventory),
            definitions: FxHashMap::default(),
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
        for (id, group) in model.groups() {
            relations.add_content(&group.particle, id.into());
        }
        relations
    }

    fn add(&mut self, part: Component, definition: Component) {
        self.definitions.entry(part).or_default().push(definition);
    }

    fn add_content(&mut self, particle: &Particle, definition: Component) {
        match &particle.term {
            Term::Element(id) => self.add((*id).into(), definition),
            Term::Group(id) => self.add((*id).into(), definition),
            Term::Compositor(_, children) => children
                .iter()
                .for_each(|child| self.add_content(child, definition)),
            Term::Wildcard(_) => {}
        }
    }

    pub fn references(&self, entry: &Entry) -> &[&'a Reference] {
        &self.references[entry.index]
    }

    /// The elements that may hold `child`, by itself or as a substitute; the nearest come first.
    pub fn parents(&self, child: ElementId) -> impl Iterator<Item = ElementId> {
        let model = self.model;
        let definitions =
            |part: Component| self.definitions.get(&part).into_iter().flatten().copied();
        let heads = heads_of(model, child).into_iter();
        let mut pending: VecDeque<_> = heads.flat_map(|head| definitions(head.into())).collect();
        let mut seen = FxHashSet::default();

        std::iter::from_fn(move || {
            while let Some(definition) = pending.pop_front() {
                if !seen.insert(definition) {
                    continue;
                }
                match definition {
                    Component::Element(parent) if model[parent].is_abstract => {}
                    Component::Element(parent) => return Some(parent),
                    _ => pending.extend(definitions(definition)),
                }
            }
            None
        })
    }
}

fn references_by_page<'a>(inventory: &Inventory<'a>) -> Vec<Vec<&'a Reference>> {
    let model = inventory.model;
    let mut references = vec![Vec::new(); inventory.entries.len()];

    for reference in &model.references {
        if model.is_global(reference.to)
            && let Some(to) = inventory.entry(reference.to)
            && let Some(from) = inventory.entry(reference.from)
        {
            // A redefinition names what it replaces, which has the same page.
            let is_to_original =
                to.index == from.index && model.replaces.contains_key(&reference.from);
            if !is_to_original {
                references[to.index].push(reference);
            }
        }
    }
    references
}

/// `member`, and each element that it may stand for.
fn heads_of(model: &Model, member: ElementId) -> Vec<ElementId> {
    let (mut heads, mut next) = (vec![member], 0);
    while let Some(&element) = heads.get(next) {
        for head in &model[element].heads {
            if !heads.contains(head) {
                heads.push(*head);
            }
        }
        next += 1;
    }

    let admits_member = |head: ElementId| {
        let block = model.blocks(head);
        !block.substitution
            && model.may_stand_for(model[member].type_id, model[head].type_id, block)
    };
    heads.retain(|&head| head == member || admits_member(head));
    heads
}
