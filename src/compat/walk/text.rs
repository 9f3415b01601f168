//! The value of an attribute, or the text of an element, under its old and its new type.

use super::references::Entry;
use super::{Holder, PairId, Walk};
use crate::automata::Role;
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::values::{self, Difference, Equality, Objection, Text};
use crate::compat::versions::{Both, Side};
use crate::compat::{Kind, words};
use crate::model::{Preset, Primitive, Site};
use crate::sample::Value;
use crate::xml::Name;

/// Where a value stands.
#[derive(Clone)]
pub struct Place {
    pub pair: PairId,
    pub holder: Holder,
    pub attribute: Option<Name>,
}

/// What one version says of a value.
pub struct Typed<'a> {
    pub text: Text,
    pub preset: Option<&'a Preset>,
    /// Its declaration.
    pub site: Option<Site>,
}

impl Walk<'_> {
    /// `reshaped` says so if the place itself has become another kind.
    pub(super) fn compare_text(
        &mut self,
        place: Place,
        mut values: Both<Typed>,
        reshaped: Option<String>,
    ) {
        values.old.text = values.old.text.moved(&self.versions.map);
        let Both { old, new } = &values;
        self.ids_and_references.note(&old.text, &new.text);
        let preset_change = words::preset_change(Both {
            old: old.preset,
            new: new.preset,
        });
        let named = |side: &Side, typed: &Typed| {
            let is_name = typed
                .text
                .branches
                .iter()
                .any(|branch| branch.primitive() == Some(Primitive::QName));
            typed
                .preset
                .filter(|_| is_name)
                .and_then(|preset| side.model.node(preset.site).scope().expand(&preset.value))
        };
        let is_rebound =
            named(self.old, old).map(|name| self.versions.map.name(&name)) != named(self.new, new);
        let equality = if preset_change.is_some() || is_rebound {
            Equality::Other
        } else {
            old.text.equality(&new.text)
        };
        if equality != Equality::Same && self.retyped.get(&place.holder) != Some(&Equality::Other) {
            self.retyped.insert(place.holder.clone(), equality);
        }
        if old.text.is_like(&new.text) && preset_change.is_none() {
            return;
        }
        self.retyped
            .entry(place.holder.clone())
            .or_insert(Equality::Same);
        let types = old
            .text
            .simple
            .zip(new.text.simple)
            .map(|(old, new)| Both { old, new });
        let is_retyped = |types: &Both<_>| {
            !Text::of_attribute(self.old, types.old, None)
                .moved(&self.versions.map)
                .is_like(&Text::of_attribute(self.new, types.new, None))
        };
        let difference = types
            .filter(is_retyped)
            .map(|types| values::difference(self.versions, types));
        let sites = match difference {
            Some(Difference {
                definition: Some(types),
                ..
            }) if preset_change.is_none() => Both {
                old: self.old.site(types.old),
                new: self.new.site(types.new),
            },
            _ => Both {
                old: old.site,
                new: new.site,
            },
        };
        let said: Vec<_> = reshaped
            .into_iter()
            .chain(difference.map(|difference| difference.message))
            .chain(preset_change.clone())
            .collect();
        let message = if said.is_empty() {
            "the fixed value means another name".into()
        } else {
            said.join("; ")
        };
        let finding = Finding::new(Kind::Changed, message, sites.old, sites.new)
            .on_value(place.attribute.as_ref());
        let with = |value| Plan::With(place.attribute.clone(), value);
        let mut threat = self.objection(&values).map(|Objection { values, doubt }| {
            Threat::of(values.into_iter().map(with)).doubting(doubt)
        });
        // A default fills in a reference that the old document never made.
        let gains_default =
            preset_change.is_some() && new.preset.is_some() && new.text.has_role(Role::IdRef);
        if threat.is_none() && (gains_default || new.text.has_role_beyond(&old.text, Role::IdRef)) {
            let plans = self
                .old_value(&place, old)
                .map(with)
                .into_iter()
                .chain([Plan::Plain, with(Value::pinned(""))]);
            threat =
                Some(Threat::of(plans).doubting("a value that is now an IDREF must match an ID"));
        }
        let has_other_id = |own: &Typed, other: &Typed| {
            own.text.has_role_beyond(&other.text, Role::Id)
                || (preset_change.is_some() && own.preset.is_some() && own.text.has_role(Role::Id))
        };
        let (gains_id, loses_id) = (has_other_id(new, old), has_other_id(old, new));
        if threat.is_none() && (gains_id || loses_id) {
            let entry = Entry {
                value: self.old_value(&place, old).filter(|_| gains_id),
                gains_id,
                loses_id,
                place,
                finding,
            };
            return self.ids_and_references.changed.push(entry);
        }
        self.report(place.pair, finding.threatening(threat));
    }

    fn objection(&mut self, Both { old, new }: &Both<Typed>) -> Option<Objection> {
        let find = || values::objection(self.versions, self.entries[0], &old.text, &new.text);
        match old
            .text
            .simple
            .zip(new.text.simple)
            .filter(|_| old.preset.or(new.preset).is_none())
        {
            Some((old, new)) => self
                .objections
                .entry(Both { old, new })
                .or_insert_with(find)
                .clone(),
            None => find(),
        }
    }

    fn old_value(&self, place: &Place, old: &Typed) -> Option<Value> {
        let name = place.attribute.as_ref().map_or("value", |name| &name.local);
        let value = self.old.sampler.values.pick(
            self.entries[0].old,
            old.text.simple?,
            name,
            old.preset,
        )?;
        Some(Value {
            pinned: true,
            ..value
        })
    }
}
