//! The value of an attribute, or the text of an element, under its old and its new type.

use super::references::IdChange;
use super::typed::Typed;
use super::{PairId, Place, Task, Walk};
use crate::automata::Role;
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::values::{self, Difference, Equality, Objection, Text};
use crate::compat::versions::Both;
use crate::compat::{Detail, Kind};
use crate::model::Space;
use crate::moves::StampMove;
use crate::sample::Value;
use crate::xml::Name;

impl Walk<'_> {
    /// `reshaped` is a message, if the place itself has become another kind of place.
    pub(super) fn compare_text(
        &mut self,
        place: Place,
        mut values: Both<Typed>,
        reshaped: Option<String>,
    ) {
        values.old.text = values.old.text.moved(&self.versions.map);
        self.id_changes.count(&values.old.text, &values.new.text);

        let is_changed = !values.old.text.is_like(&values.new.text)
            || values.value_constraint_change().is_some();
        self.note_equality(&place, &values, is_changed);
        if !is_changed {
            return;
        }

        let stamp = self.stamp_at(&place, &values.new);
        let objection = self.objection(&values, stamp);
        let finding = match (&objection, stamp) {
            (None, Some(stamp)) => stamp_finding(stamp, &values),
            (None, None) if self.has_no_new_values(&values) => self
                .describe(&values, reshaped)
                .with_detail(Detail::Internal),
            _ => self.describe(&values, reshaped),
        };
        let finding = finding.on_value(place.attribute().as_ref());

        match objection {
            Some(Objection { values, doubt }) => {
                let plans = values
                    .into_iter()
                    .map(|value| Plan::With(place.attribute(), value));
                self.report(
                    place.pair,
                    finding.may_break(PossibleBreak::of(plans).doubting(doubt)),
                );
            }
            None => self.compare_roles(place, &values, finding),
        }
    }

    /// Whether the new type of the pair `at` refuses `text` in this attribute, or else as its text.
    pub fn refuses(&self, at: PairId, attribute: Option<&Name>, text: &str) -> bool {
        let Task::Types(types, _) = self.pairs[at.0].task else {
            return false;
        };
        let model = self.new.model;
        let simple = match attribute {
            Some(name) => {
                let name = self.versions.map.name_in(Space::Attribute, name);
                let uses = model.attributes_of(types.new.into()).uses;
                let used = uses.iter().find(|used| used.declaration.name == name);
                used.map(|used| used.declaration.type_id)
            }
            None => model.text_type(types.new),
        };

        // An empty element may take a default.
        let values = &self.new.sampler.values;
        !text.is_empty() && simple.is_some_and(|id| !values.is_valid(id, text))
    }

    /// Records how values at `place` now compare, for identity constraints and assertions.
    fn note_equality(&mut self, place: &Place, values: &Both<Typed>, is_changed: bool) {
        let old_name = values.old.value_constraint_name(self.old);
        let is_other_name = old_name.map(|name| self.versions.map.name(&name))
            != values.new.value_constraint_name(self.new);
        let equality = if values.value_constraint_change().is_some() || is_other_name {
            Equality::Other
        } else {
            values.old.text.equality(&values.new.text)
        };

        if is_changed || equality != Equality::Same {
            let worst = self
                .retyped
                .entry(place.value_site.clone())
                .or_insert(equality);
            *worst = equality.max(*worst);
        }
    }

    /// Says what changed: in the definition of a simple type if only that did, and else at the declaration.
    fn describe(&self, values: &Both<Typed>, reshaped: Option<String>) -> Finding {
        let value_constraint_change = values.value_constraint_change();
        let difference = self.type_difference(values);

        let definition = difference
            .as_ref()
            .and_then(|difference| difference.definition);
        let (old_site, new_site) = match definition {
            Some(types) if value_constraint_change.is_none() => {
                (self.old.site(types.old), self.new.site(types.new))
            }
            _ => (values.old.site, values.new.site),
        };

        let parts = [
            reshaped,
            difference.map(|difference| difference.message),
            value_constraint_change,
        ];
        let mut message = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
        if message.is_empty() {
            message = "the fixed value means another name".into();
        }
        Finding::new(Kind::Changed, message, old_site, new_site)
    }

    /// What changed in the simple types alone, without default and fixed values.
    fn type_difference(&self, values: &Both<Typed>) -> Option<Difference> {
        let types = values.simple_types()?;
        let old = Text::of_attribute(self.old, types.old, None).moved(&self.versions.map);
        if old.is_like(&Text::of_attribute(self.new, types.new, None)) {
            return None;
        }
        Some(values::difference(self.versions, types))
    }

    /// `None` if the new version is proved to accept every old value that does not move.
    fn objection(&mut self, values: &Both<Typed>, stamp: Option<&StampMove>) -> Option<Objection> {
        let Both { old, new } = values;
        let find = |new: &Text| values::objection(self.versions, &old.text, new);
        if let Some(stamp) = stamp {
            return find(&new.text.with_moving_values(&old.text, stamp));
        }

        match values.simple_types() {
            Some(types) if old.value_constraint.is_none() && new.value_constraint.is_none() => {
                let known = self.objections.entry(types);
                known.or_insert_with(|| find(&new.text)).clone()
            }
            _ => find(&new.text),
        }
    }

    fn has_no_new_values(&self, values: &Both<Typed>) -> bool {
        values.value_constraint_change().is_none()
            && values::adds_nothing(self.old, &values.old.text, &values.new.text)
    }

    /// Every old text is still valid by itself. But it may have become an IDREF that must match an
    /// ID, or have become or stopped being an ID (Structures 3.3.4, "Validation Root Valid").
    fn compare_roles(&mut self, place: Place, values: &Both<Typed>, finding: Finding) {
        let Both { old, new } = values;
        if values.has_role_beyond(new, old, Role::IdRef) {
            let with = |value| Plan::With(place.attribute(), value);
            let mut plans = Vec::from_iter(self.old_value(&place, old).map(with));
            plans.extend([Plan::Plain, with(Value::pinned(""))]);
            let possible_break =
                PossibleBreak::of(plans).doubting("a value that is now an IDREF must match an ID");
            return self.report(place.pair, finding.may_break(possible_break));
        }

        let gains_id = values.has_role_beyond(new, old, Role::Id);
        let loses_id = values.has_role_beyond(old, new, Role::Id);
        if !gains_id && !loses_id {
            return self.report(place.pair, finding);
        }
        let change = IdChange {
            value: self.old_value(&place, old),
            gains_id,
            loses_id,
            place,
            finding,
        };
        self.id_changes.changed.push(change);
    }

    fn old_value(&self, place: &Place, old: &Typed) -> Option<Value> {
        let attribute = place.attribute();
        let name = attribute.as_ref().map_or("value", |name| &name.local);
        let values = &self.old.sampler.values;
        let value = values.pick(old.text.simple?, name, old.value_constraint)?;
        Some(Value {
            pinned: true,
            ..value
        })
    }
}

fn stamp_finding(stamp: &StampMove, values: &Both<Typed>) -> Finding {
    let message = format!(
        "the version stamp `{}` moves from `{}` to `{}`",
        stamp.name(),
        stamp.old.first().map_or("", String::as_str),
        stamp.new
    );
    Finding::new(Kind::Changed, message, values.old.site, values.new.site)
        .with_detail(Detail::Stamp)
}
