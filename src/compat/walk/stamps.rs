//! Version stamps: the attributes by which a document states its version. Their value moves with it.

use super::typed::Typed;
use super::{Holder, Place, Walk};
use crate::moves::StampMove;
use crate::xml::chars;

impl<'a> Walk<'a> {
    /// How the value at `place` moves, if it moves alike in every element that has the attribute from
    /// this type, and if `new` accepts the value that it gets.
    pub(super) fn stamp_at(&self, place: &Place, new: &Typed) -> Option<&'a StampMove> {
        let Holder::Attribute(type_id, attribute) = &place.holder else {
            return None;
        };
        let (model, moved) = (self.old.model, &self.versions.moved);
        if moved
            .stamps
            .iter()
            .all(|stamp| stamp.attribute != *attribute)
        {
            return None;
        }

        let mut carrying_types: Vec<_> = model.lineage(*type_id).collect();
        carrying_types.retain(|&id| {
            let uses = model.attributes_of(id.into()).uses;
            uses.iter().any(|used| used.declaration.name == *attribute)
        });
        let mut stamps = model
            .elements()
            .filter(|(_, element)| carrying_types.contains(&element.type_id))
            .map(|(_, element)| moved.stamp(&element.name, attribute));

        let first = stamps.next()??;
        let is_alike = |other: &StampMove| other.old == first.old && other.new == first.new;
        if stamps.all(|other| other.is_some_and(is_alike)) && self.accepts(new, &first.new) {
            Some(first)
        } else {
            None
        }
    }

    fn accepts(&self, new: &Typed, value: &str) -> bool {
        let is_valid = |id| {
            self.new
                .sampler
                .values
                .is_valid(self.entries[0].new, id, value)
        };
        new.text.simple.is_none_or(is_valid)
            && new
                .preset
                .is_none_or(|preset| !preset.fixed || chars::trim(&preset.value) == value)
    }
}
