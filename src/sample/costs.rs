//! The size of the smallest instance of each type and element, so that a choice can take the short way out of recursion.

use super::alternatives;
use crate::automata::Slot;
use crate::limits;
use crate::model::{
    Blocked, Compositor, ElementId, Model, Particle, Process, Term, TypeId, Variety, Wildcard,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The cost of what has no instance.
pub const ENDLESS: u64 = u64::MAX;
/// The cost of what is known to have an instance, however large.
const HUGE: u64 = ENDLESS - 1;

/// A strict wildcard takes an undeclared element with an `xsi:type`, but a declared one up to this size reads better.
pub const SELF_TYPED_COST: u64 = 20;

pub struct Costs<'a> {
    model: &'a Model,
    /// The elements and attributes within an element of exactly this type.
    types: Vec<u64>,
    /// The same for the cheapest type that may stand for each.
    elements: Vec<u64>,
    nil_only: FxHashSet<ElementId>,
    substitutes: Vec<Vec<ElementId>>,
    pub globals: Vec<ElementId>,
}

fn add(a: u64, b: u64) -> u64 {
    if a == ENDLESS || b == ENDLESS {
        ENDLESS
    } else {
        a.saturating_add(b).min(HUGE)
    }
}

impl<'a> Costs<'a> {
    pub fn new(model: &'a Model) -> Self {
        let globals = model
            .families()
            .flat_map(|(_, family)| &family.globals)
            .filter_map(|global| global.element());
        let mut costs = Self {
            model,
            types: model.types().map(|_| ENDLESS).collect(),
            elements: model.elements().map(|_| ENDLESS).collect(),
            nil_only: FxHashSet::default(),
            substitutes: model
                .elements()
                .map(|(id, _)| model.substitutes(id))
                .collect(),
            globals: globals.filter(|&id| !model[id].is_abstract).collect(),
        };
        let required = |id: TypeId| {
            model
                .attributes_of(id.into())
                .uses
                .iter()
                .filter(|used| used.required)
                .count() as u64
        };
        let is_void =
            |id| matches!(model.variety(id), Variety::Union(members) if members.is_empty());
        let concrete = model
            .types()
            .filter(|(id, definition)| !definition.is_abstract() && !is_void(*id));
        let concrete: Vec<_> = concrete.map(|(id, _)| (id, required(id))).collect();
        costs.settle(&concrete);
        // Nil says little to a reader, so it is the way out only where there is no other.
        let is_stuck = |&id: &ElementId| {
            costs.of_element(id) == ENDLESS && model[id].nillable && costs.may_be_nil(id)
        };
        costs.nil_only = model
            .elements()
            .map(|(id, _)| id)
            .filter(is_stuck)
            .collect();
        if !costs.nil_only.is_empty() {
            costs
                .nil_only
                .iter()
                .for_each(|id| costs.elements[id.index()] = 2);
            costs.settle(&concrete);
        }
        costs
    }

    /// Lowers costs until none falls further. `concrete` has the types, with the number of their required attributes.
    fn settle(&mut self, concrete: &[(TypeId, u64)]) {
        let model = self.model;
        // Each round settles at least one more level of nesting.
        for _ in 0..limits::XML_DEPTH {
            let mut groups = FxHashMap::default();
            for &(id, attributes) in concrete {
                let children = model
                    .element_content(id)
                    .map_or(0, |content| self.sum(&content.particle, &mut groups));
                self.types[id.index()] = add(attributes, children);
            }
            let elements: Vec<_> = model
                .elements()
                .map(|(id, _)| self.of_declaration(id).min(self.of_element(id)))
                .collect();
            if elements == self.elements {
                return;
            }
            self.elements = elements;
        }
        // What lies deeper may still have an instance, and must not pass for having none.
        self.types
            .iter_mut()
            .chain(&mut self.elements)
            .for_each(|cost| *cost = HUGE.min(*cost));
    }

    fn of_declaration(&self, id: ElementId) -> u64 {
        let own = alternatives::types(self.model, id)
            .map(|type_id| self.of_type(type_id))
            .min()
            .unwrap_or(ENDLESS);
        let named = || {
            self.derived(id)
                .into_iter()
                .map(|type_id| add(self.of_type(type_id), 1))
                .min()
        };
        add(
            1,
            if own == ENDLESS {
                named().unwrap_or(ENDLESS)
            } else {
                own
            },
        )
    }

    /// Whether an instance of `id` can end only by way of `xsi:nil`.
    pub fn needs_nil(&self, id: ElementId) -> bool {
        self.nil_only.contains(&id)
    }

    fn may_be_nil(&self, id: ElementId) -> bool {
        let declared = self.model[id].type_id;
        std::iter::once(declared)
            .chain(self.derived(id))
            .any(|type_id| !self.model[type_id].is_abstract())
    }

    pub fn of_type(&self, id: TypeId) -> u64 {
        self.types[id.index()]
    }

    pub fn of_element(&self, id: ElementId) -> u64 {
        self.elements[id.index()]
    }

    /// As [`Model::substitutes`].
    pub fn substitutes(&self, head: ElementId) -> &[ElementId] {
        &self.substitutes[head.index()]
    }

    /// The types of the schemas that `xsi:type` may select on `element`, other than its own.
    pub fn derived(&self, element: ElementId) -> Vec<TypeId> {
        let mut found = derived_types(
            self.model,
            self.model[element].type_id,
            self.model.blocks(element),
        );
        found.retain(|&id| {
            self.model[id].origin.map(|origin| origin.family)
                == Some(self.model[element].origin.family)
        });
        found
    }

    /// The global elements that `wildcard` lets in.
    pub fn matching(&self, wildcard: &Wildcard) -> impl Iterator<Item = ElementId> {
        self.globals
            .iter()
            .copied()
            .filter(|&id| !wildcard.not_defined && wildcard.allows(&self.model[id].name))
    }

    pub fn of_slot(&self, slot: Slot) -> u64 {
        let cheapest = match slot {
            Slot::Element(head, _) => self
                .substitutes(head)
                .iter()
                .map(|&id| self.of_element(id))
                .min(),
            Slot::Wildcard(wildcard) | Slot::Open(wildcard)
                if wildcard.process == Process::Strict =>
            {
                self.matching(wildcard)
                    .map(|id| self.of_element(id))
                    .chain([SELF_TYPED_COST])
                    .min()
            }
            // A declared element says more to a reader.
            _ => Some(2),
        };
        cheapest.unwrap_or(ENDLESS)
    }

    /// The cost of `particle` if it is taken once.
    pub fn of_term(&self, particle: &Particle) -> u64 {
        self.once(particle, &mut FxHashMap::default())
    }

    pub fn of_particle(&self, particle: &Particle) -> u64 {
        self.sum(particle, &mut FxHashMap::default())
    }

    fn sum(&self, particle: &Particle, groups: &mut FxHashMap<usize, u64>) -> u64 {
        match particle.occurs.min {
            0 => 0,
            times => match self.once(particle, groups) {
                ENDLESS => ENDLESS,
                cost => cost.saturating_mul(times).min(HUGE),
            },
        }
    }

    /// `groups` has the costs of the named groups met so far.
    fn once(&self, particle: &Particle, groups: &mut FxHashMap<usize, u64>) -> u64 {
        match &particle.term {
            Term::Group(id) => groups.get(&id.index()).copied().unwrap_or_else(|| {
                let cost = self.once(&self.model[*id].particle, groups);
                groups.insert(id.index(), cost);
                cost
            }),
            Term::Compositor(Compositor::Choice, children) => children
                .iter()
                .map(|child| self.sum(child, groups))
                .min()
                .unwrap_or(ENDLESS),
            Term::Compositor(_, children) => children
                .iter()
                .map(|child| self.sum(child, groups))
                .fold(0, add),
            Term::Element(_) | Term::Wildcard(_) => {
                Slot::of(particle).map_or(ENDLESS, |slot| self.of_slot(slot))
            }
        }
    }
}

/// The named, concrete types of the schemas that may stand for `base`, other than itself.
pub fn derived_types(model: &Model, base: TypeId, block: Blocked) -> Vec<TypeId> {
    let (mut found, mut seen, mut next) = (vec![base], FxHashSet::from_iter([base]), 0);
    while let Some(&id) = found.get(next) {
        let members = if let Variety::Union(members) = model.variety(id) {
            &members[..]
        } else {
            &[]
        };
        found.extend(
            model[id]
                .derived
                .iter()
                .chain(members)
                .filter(|&&id| seen.insert(id)),
        );
        next += 1;
    }
    found.retain(|&id| {
        let definition = &model[id];
        let named = definition.origin.zip(definition.name.as_ref());
        let in_effect = named.and_then(|(origin, name)| {
            model.lookup(origin.family, crate::model::Space::Type, name)
        });
        id != base
            && in_effect == Some(id.into())
            && !definition.is_abstract()
            && model.may_stand_for(id, base, block)
    });
    found
}
