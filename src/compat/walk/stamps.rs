//! Version stamps: the values by which a document states its version. They move with it.

use super::typed::Typed;
use super::{Place, ValueSite, Walk};
use crate::model::{Component, ElementId, TypeId};
use crate::moves::StampMove;
use crate::xml::chars;

impl<'a> Walk<'a> {
    /// How the value at `place` moves, if it moves alike in every element that has it from this
    /// type, and if `new` accepts the value that it gets.
    pub(super) fn stamp_at(&self, place: &Place, new: &Typed) -> Option<&'a StampMove> {
        let attribute = place.attribute();
        let mut moves: Vec<_> = self.versions.moved.stamps.iter().collect();
        moves.retain(|stamp| stamp.attribute == attribute);
        if moves.is_empty() {
            return None;
        }

        let elements = self.elements_with(&place.value_site).into_iter();
        let mut stamps = elements.map(|id| moves.iter().copied().find(|stamp| stamp.element == id));

        let first = stamps.next()??;
        let is_alike = |other: &StampMove| other.old == first.old && other.new == first.new;
        if stamps.all(|other| other.is_some_and(is_alike)) && self.accepts(new, &first.new) {
            Some(first)
        } else {
            None
        }
    }

    /// Whether a stamp that moves has the old type `id`, or one derived from it.
    pub(super) fn is_type_of_stamp(&self, id: TypeId) -> bool {
        let mut stamps = self.versions.moved.stamps.iter();
        stamps.any(|stamp| self.old.model.lineage(stamp.type_id).any(|base| base == id))
    }

    /// The old elements that can have the value: by their own type, or by naming a derived one.
    fn elements_with(&self, value_site: &ValueSite) -> Vec<ElementId> {
        let model = self.old.model;
        let types: Vec<TypeId> = match value_site {
            ValueSite::Attribute(type_id, attribute) => {
                let has_attribute = |&id: &TypeId| {
                    let uses = model.attributes_of(id.into()).uses;
                    uses.iter().any(|used| used.declaration.name == *attribute)
                };
                model.lineage(*type_id).filter(has_attribute).collect()
            }
            ValueSite::Text(Component::Type(type_id)) => {
                let lineage = model.lineage(*type_id);
                lineage.filter(|&id| model[id].origin.is_some()).collect()
            }
            ValueSite::Text(component) => return Vec::from_iter(component.element()),
        };

        let elements = model.elements();
        let typed = elements.filter(|(_, element)| types.contains(&element.type_id));
        typed.map(|(id, _)| id).collect()
    }

    fn accepts(&self, new: &Typed, value: &str) -> bool {
        let is_valid = |id| self.new.sampler.values.is_valid(id, value);
        new.text.simple.is_none_or(is_valid)
            && new.value_constraint.is_none_or(|value_constraint| {
                !value_constraint.fixed || chars::trim(&value_constraint.value) == value
            })
    }
}
