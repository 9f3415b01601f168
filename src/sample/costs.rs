//! The size of the smallest instance of each type and element, so that a choice can take the short way
//! out of a recursion.
//!
//! A *cost* counts elements and attributes. Costs are found by fixed-point iteration, as for the
//! shortest word of a context-free grammar: all start infinite, and each round lowers what it can.

use super::alternatives;
use crate::automata::Slot;
use crate::limits;
use crate::model::{
    Blocked, Compositor, ElementId, Model, Particle, Process, Space, Term, TypeId, Variety,
    Wildcard,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The cost of what has no instance.
pub const ENDLESS: u64 = u64::MAX;
/// The cost of what is known to have an instance, however large.
const HUGE: u64 = ENDLESS - 1;

/// A strict wildcard takes an undeclared element with an `xsi:type`, but a declared one up to this size reads better.
pub const SELF_TYPED_COST: u64 = 20;

/// A nil element, and its `xsi:nil`.
const NIL_COST: u64 = 2;
/// More than an empty declared element costs, since that says more to a reader.
const UNDECLARED_COST: u64 = 2;

/// The costs of the named groups met so far, by their index.
type GroupCosts = FxHashMap<usize, u64>;

pub struct Costs<'a> {
    model: &'a Model,
    /// The elements and attributes within an element of exactly this type.
    types: Vec<u64>,
    /// The same for each element with its cheapest type, and 1 for the element itself.
    elements: Vec<u64>,
    /// The elements that have a finite instance only by way of `xsi:nil`.
    nil_only: FxHashSet<ElementId>,
    substitutes: Vec<Vec<ElementId>>,
    /// The global elements that are not abstract.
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
        let concrete = concrete_types(model);
        costs.lower_to_fixed_point(&concrete);

        // Nil says little to a reader, so it is the way out only where there is no other.
        for (id, element) in model.elements() {
            if costs.of_element(id) == ENDLESS && element.nillable && costs.has_concrete_type(id) {
                costs.nil_only.insert(id);
                costs.elements[id.index()] = NIL_COST;
            }
        }
        if !costs.nil_only.is_empty() {
            costs.lower_to_fixed_point(&concrete);
        }
        costs
    }

    /// `concrete` has the types, each with the number of its required attributes.
    fn lower_to_fixed_point(&mut self, concrete: &[(TypeId, u64)]) {
        let model = self.model;
        // Each round finds the costs for at least one more level of nesting.
        for _ in 0..limits::XML_DEPTH {
            let mut groups = GroupCosts::default();
            for &(id, attributes) in concrete {
                let children = match model.element_content(id) {
                    Some(content) => self.particle_cost(&content.particle, &mut groups),
                    None => 0,
                };
                self.types[id.index()] = add(attributes, children);
            }

            let lowered = |(id, _)| self.by_its_types(id).min(self.of_element(id));
            let elements: Vec<_> = model.elements().map(lowered).collect();
            if elements == self.elements {
                return;
            }
            self.elements = elements;
        }

        // What lies deeper may still have an instance, and must not be taken to have none.
        for cost in self.types.iter_mut().chain(&mut self.elements) {
            *cost = HUGE.min(*cost);
        }
    }

    /// The cost of an element, from the costs that its types have so far. It gets an `xsi:type`, which
    /// costs 1 more, only if it has no instance without.
    fn by_its_types(&self, id: ElementId) -> u64 {
        let own = self.cheapest(alternatives::types(self.model, id));
        if own != ENDLESS {
            return add(own, 1);
        }
        add(self.cheapest(self.derived(id)), 2)
    }

    fn cheapest(&self, types: impl IntoIterator<Item = TypeId>) -> u64 {
        let costs = types.into_iter().map(|id| self.of_type(id));
        costs.min().unwrap_or(ENDLESS)
    }

    /// Whether an instance of `id` can end only by way of `xsi:nil`.
    pub fn needs_nil(&self, id: ElementId) -> bool {
        self.nil_only.contains(&id)
    }

    /// Even a nil element needs a type that is not abstract.
    fn has_concrete_type(&self, id: ElementId) -> bool {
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
        let (model, declaration) = (self.model, &self.model[element]);
        let is_of_its_family = |&id: &TypeId| {
            let origin = model[id].origin;
            origin.is_some_and(|origin| origin.family == declaration.origin.family)
        };

        let mut found = derived_types(model, declaration.type_id, model.blocks(element));
        found.retain(is_of_its_family);
        found
    }

    /// The global elements that `wildcard` allows.
    pub fn matching(&self, wildcard: &Wildcard) -> impl Iterator<Item = ElementId> {
        self.globals
            .iter()
            .copied()
            .filter(|&id| !wildcard.not_defined && wildcard.allows(&self.model[id].name))
    }

    /// The cost of the cheapest child for `slot`.
    pub fn of_slot(&self, slot: Slot) -> u64 {
        match slot {
            Slot::Element(head, _) => {
                let costs = self.substitutes(head).iter().map(|&id| self.of_element(id));
                costs.min().unwrap_or(ENDLESS)
            }
            Slot::Wildcard(wildcard) | Slot::Open(wildcard)
                if wildcard.process == Process::Strict =>
            {
                let costs = self.matching(wildcard).map(|id| self.of_element(id));
                costs.fold(SELF_TYPED_COST, u64::min)
            }
            Slot::Wildcard(_) | Slot::Open(_) => UNDECLARED_COST,
        }
    }

    /// The cost of `particle` if it occurs once.
    pub fn of_term(&self, particle: &Particle) -> u64 {
        self.term_cost(particle, &mut GroupCosts::default())
    }

    /// The cost of `particle` if it occurs as often as it must.
    pub fn of_particle(&self, particle: &Particle) -> u64 {
        self.particle_cost(particle, &mut GroupCosts::default())
    }

    fn particle_cost(&self, particle: &Particle, groups: &mut GroupCosts) -> u64 {
        if particle.occurs.min == 0 {
            return 0;
        }
        match self.term_cost(particle, groups) {
            ENDLESS => ENDLESS,
            cost => cost.saturating_mul(particle.occurs.min).min(HUGE),
        }
    }

    fn term_cost(&self, particle: &Particle, groups: &mut GroupCosts) -> u64 {
        match &particle.term {
            Term::Group(id) => {
                if let Some(&known) = groups.get(&id.index()) {
                    return known;
                }
                let cost = self.term_cost(&self.model[*id].particle, groups);
                groups.insert(id.index(), cost);
                cost
            }
            Term::Compositor(compositor, children) => {
                let costs = children
                    .iter()
                    .map(|child| self.particle_cost(child, groups));
                match compositor {
                    Compositor::Choice => costs.min().unwrap_or(ENDLESS),
                    Compositor::Sequence | Compositor::All => costs.fold(0, add),
                }
            }
            Term::Element(_) | Term::Wildcard(_) => {
                Slot::of(particle).map_or(ENDLESS, |slot| self.of_slot(slot))
            }
        }
    }
}

/// The types that an element can have, each with the number of its required attributes.
fn concrete_types(model: &Model) -> Vec<(TypeId, u64)> {
    let mut found = Vec::new();
    for (id, definition) in model.types() {
        // A union without members, such as `xs:error`, has no values.
        let has_no_values =
            matches!(model.variety(id), Variety::Union(members) if members.is_empty());
        if !definition.is_abstract() && !has_no_values {
            let uses = model.attributes_of(id.into()).uses;
            found.push((id, uses.iter().filter(|used| used.required).count() as u64));
        }
    }
    found
}

/// The types of the schemas, other than `base`, that `xsi:type` may name in its place (Structures
/// 3.3.4, clause 4).
pub fn derived_types(model: &Model, base: TypeId, block: Blocked) -> Vec<TypeId> {
    // Breadth first, through derivations and the members of unions.
    let mut found = vec![base];
    let mut seen = FxHashSet::from_iter([base]);
    let mut next = 0;
    while let Some(&id) = found.get(next) {
        let members = match model.variety(id) {
            Variety::Union(members) => &members[..],
            _ => &[],
        };
        for &other in model[id].derived.iter().chain(members) {
            if seen.insert(other) {
                found.push(other);
            }
        }
        next += 1;
    }

    found.retain(|&id| {
        id != base
            && can_be_named(model, id)
            && !model[id].is_abstract()
            && model.may_stand_for(id, base, block)
    });
    found
}

/// Whether a schema gives the type a name, and no redefinition has taken that name.
fn can_be_named(model: &Model, id: TypeId) -> bool {
    let (Some(origin), Some(name)) = (model[id].origin, &model[id].name) else {
        return false;
    };
    model.lookup(origin.family, Space::Type, name) == Some(id.into())
}
