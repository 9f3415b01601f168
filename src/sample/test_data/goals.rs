//! What a covering set must use.

use super::outline::{Outline, Way};
use crate::automata::Slot;
use crate::model::{Facet, FacetKind, Model, Primitive, Site, TypeId, ValueConstraint, Variety};
use crate::sample::build::is_fixed;
use crate::sample::{Builder, Step, Value};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Something to use, by where it is written: a particle, an element, an attribute, a type or an
/// enumeration value.
pub type Goal = Site;

pub struct Plan {
    pub outline: Outline,
    /// The listed values that each simple type accepts.
    pub values: FxHashMap<TypeId, Vec<(Goal, Value)>>,
    pub goals: BTreeSet<Goal>,
}

impl Plan {
    pub fn new(builder: &Builder, tops: &[Step]) -> Self {
        let model = builder.model;
        let mut plan = Self {
            outline: Outline::below(builder, tops, Way::Repeatable),
            values: FxHashMap::default(),
            goals: BTreeSet::new(),
        };
        for top in tops {
            plan.add_element(builder, None, top);
        }

        for type_id in Vec::from_iter(plan.outline.steps.iter().map(|step| step.type_id)) {
            for used in model.attributes_of(type_id.into()).uses {
                plan.goals.insert(used.site);
                plan.add_values(builder, used.declaration.type_id, used.value_constraint);
            }
            for leaf in builder.leaves(type_id) {
                if Slot::of(leaf.particle).is_some_and(|slot| slot.wildcard().is_some()) {
                    plan.goals.extend(leaf.particle.site);
                }
                for child in builder.fillers(leaf.particle) {
                    plan.add_element(builder, leaf.particle.site, &child);
                }
            }
        }
        plan
    }

    fn add_element(&mut self, builder: &Builder, leaf: Option<Site>, step: &Step) {
        self.goals.extend(goals_of(builder.model, leaf, step));
        if let Some(simple) = builder.model.text_type(step.type_id) {
            self.add_values(builder, simple, value_constraint_of(builder.model, step));
        }
    }

    fn add_values(
        &mut self,
        builder: &Builder,
        simple: TypeId,
        value_constraint: Option<&ValueConstraint>,
    ) {
        if is_fixed(value_constraint) || self.values.contains_key(&simple) {
            return;
        }
        let listed = listed_values(builder.model, simple).into_iter();
        let values: Vec<_> = listed
            .filter_map(|facet| Some((facet.site?, value_of(builder, simple, facet)?)))
            .collect();
        self.goals.extend(values.iter().map(|(goal, _)| *goal));
        self.values.insert(simple, values);
    }
}

/// The goals that are reached by putting `step` in the place of `leaf`.
pub fn goals_of(
    model: &Model,
    leaf: Option<Site>,
    step: &Step,
) -> impl Iterator<Item = Goal> + use<> {
    let declaration = step.element.map(|id| model[id].origin.site);
    let definition = model[step.type_id].origin.map(|origin| origin.site);
    [leaf, declaration, definition].into_iter().flatten()
}

pub fn value_constraint_of<'a>(model: &'a Model, step: &Step) -> Option<&'a ValueConstraint> {
    model[step.element?].value_constraint.as_ref()
}

/// The enumeration of a type, or else those of its members or its items.
fn listed_values(model: &Model, simple: TypeId) -> Vec<&Facet> {
    let own = model.facets(simple).enumeration;
    match model.variety(simple) {
        Variety::Union(members) if own.is_empty() => members
            .iter()
            .flat_map(|&member| listed_values(model, member))
            .collect(),
        Variety::List(item) if own.is_empty() => listed_values(model, *item),
        _ => own,
    }
}

/// `None` if another facet of `simple` shuts the value out.
fn value_of(builder: &Builder, simple: TypeId, facet: &Facet) -> Option<Value> {
    let model = builder.model;
    if let Variety::Atomic(Primitive::QName | Primitive::Notation) = model.variety(facet.of) {
        let name = model.node(facet.site?).scope().expand(facet.value.trim())?;
        return Some(Value::qualified(&name));
    }

    // A list may need several items.
    let items = model.facets(simple);
    let least = [FacetKind::Length, FacetKind::MinLength];
    let mut text = facet.value.clone();
    if items.enumeration.is_empty()
        && matches!(model.variety(simple), Variety::List(_))
        && let Some(count @ 2..100) = least.into_iter().find_map(|kind| items.number(kind))
    {
        text = vec![text; count as usize].join(" ");
    }

    let value = builder
        .sampler
        .values
        .borrowed(simple, [&*text].into_iter())?;
    Some(Value {
        pinned: true,
        ..value
    })
}
