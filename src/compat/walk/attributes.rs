//! The attributes of an old and a new type.

use super::text::{Place, Typed};
use super::{Holder, PairId, Walk};
use crate::automata::Role;
use crate::compat::content::probe_names;
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::values::{Equality, Text};
use crate::compat::versions::{Both, Side, View};
use crate::compat::{Kind, words};
use crate::model::{AttributeDecl, Attributes, EffectiveAttribute, Preset, Process, Space, TypeId};
use crate::sample::Value;
use crate::xml::Name;

/// How a type lets an attribute in.
#[derive(Clone, Copy)]
enum Admission<'a> {
    Use(EffectiveAttribute<'a>),
    /// By a wildcard, which finds this global declaration.
    Global(&'a AttributeDecl),
    /// By a wildcard, unchecked.
    Free(Process),
}

fn admission<'a>(
    side: &Side<'a>,
    view: View,
    attributes: &Attributes<'a>,
    name: &Name,
) -> Option<Admission<'a>> {
    if let Some(used) = attributes
        .uses
        .iter()
        .find(|used| used.declaration.name == *name)
    {
        return Some(Admission::Use(*used));
    }
    let wildcard = attributes
        .wildcard
        .as_ref()
        .filter(|wildcard| wildcard.allows(name))?;
    match (
        wildcard.process,
        view.lookup(side.model, Space::Attribute, name)
            .and_then(|global| global.attribute()),
    ) {
        (Process::Strict, None) => None,
        (_, Some(_)) if wildcard.not_defined => None,
        (Process::Lax | Process::Strict, Some(global)) => {
            Some(Admission::Global(&side.model[global]))
        }
        (process, _) => Some(Admission::Free(process)),
    }
}

impl<'a> Admission<'a> {
    fn declaration(self) -> Option<(&'a AttributeDecl, Option<&'a Preset>)> {
        match self {
            Self::Use(used) => Some((used.declaration, used.preset)),
            // A default is filled in only for a use.
            Self::Global(global) => {
                Some((global, global.preset.as_ref().filter(|preset| preset.fixed)))
            }
            Self::Free(_) => None,
        }
    }

    fn typed(self, side: &Side) -> Typed<'a> {
        match self.declaration() {
            Some((declaration, preset)) => {
                let site = preset.map_or(declaration.origin.site, |preset| preset.site);
                Typed {
                    text: Text::of_attribute(side, declaration.type_id, preset),
                    preset,
                    site: Some(site),
                }
            }
            None => Typed {
                text: Text::any(),
                preset: None,
                site: None,
            },
        }
    }

    fn used(self) -> Option<EffectiveAttribute<'a>> {
        if let Self::Use(used) = self {
            Some(used)
        } else {
            None
        }
    }
}

impl<'a> Walk<'a> {
    pub(super) fn compare_attributes(&mut self, id: PairId, types: Both<TypeId>) {
        let (old, new) = (
            self.old.model.attributes_of(types.old.into()),
            self.new.model.attributes_of(types.new.into()),
        );
        let map = &self.versions.map;
        let mut names: Vec<_> = old
            .uses
            .iter()
            .map(|used| used.declaration.name.clone())
            .collect();
        names.extend(
            new.uses
                .iter()
                .map(|used| map.name_back(&used.declaration.name)),
        );
        if old.wildcard.is_some() {
            let [before, after] =
                [&old, &new].map(|attributes| Vec::from_iter(&attributes.wildcard));
            names.extend(probe_names(
                self.versions,
                self.views,
                Space::Attribute,
                Both {
                    old: &before,
                    new: &after,
                },
            ));
        }
        let (mut seen, mut refused) = (rustc_hash::FxHashSet::default(), Vec::new());
        for name in names.into_iter().filter(|name| seen.insert(name.clone())) {
            let before = admission(self.old, self.views.old, &old, &name);
            let after = admission(self.new, self.views.new, &new, &map.name(&name));
            let place = Place {
                pair: id,
                holder: Holder::Attribute(types.old, name.clone()),
                attribute: Some(name.clone()),
            };
            self.compare_use(
                &place,
                &name,
                Both {
                    old: before.and_then(Admission::used),
                    new: after.and_then(Admission::used),
                },
            );
            // Content under a lax wildcard is taken not to use the names that the new version adds.
            let is_added = || {
                self.views
                    .new
                    .lookup(self.new.model, Space::Attribute, &map.name(&name))
                    .is_some()
            };
            match (before, after) {
                (None, _) | (Some(Admission::Free(_)), Some(Admission::Free(_))) => {}
                (Some(Admission::Free(Process::Lax)), after) if after.is_some() || is_added() => {}
                (Some(Admission::Use(used)), None) => {
                    let twin = new
                        .uses
                        .iter()
                        .map(|used| &used.declaration.name)
                        .find(|twin| twin.local == name.local);
                    let message = twin.map_or_else(
                        || words::removed("attribute", &name),
                        |twin| words::requalified("attribute", &name, twin),
                    );
                    let threat = Threat::of(self.presence(Admission::Use(used), &name));
                    self.report(
                        id,
                        Finding::new(Kind::Removed, message, Some(used.site), None)
                            .on_value(Some(&name))
                            .threatening(threat),
                    );
                }
                (Some(before), None) => refused.extend(self.presence(before, &name)),
                (Some(before), Some(after)) => {
                    let reshaped = match (before.declaration(), after.declaration()) {
                        (None, Some(_)) => Some(format!(
                            "attribute `{}` was let in unchecked, and is now validated",
                            name.local
                        )),
                        (Some(_), None) => Some(format!(
                            "attribute `{}` is now let in unchecked",
                            name.local
                        )),
                        _ => None,
                    };
                    self.compare_text(
                        place,
                        Both {
                            old: before.typed(self.old),
                            new: after.typed(self.new),
                        },
                        reshaped,
                    );
                }
            }
        }
        let threat = (!refused.is_empty()).then(|| Threat::of(refused.into_iter().take(3)));
        let wildcards = Both {
            old: old.wildcard.as_ref(),
            new: new.wildcard.as_ref(),
        };
        if let Some(finding) =
            words::wildcard_change(self.versions, "attributes", wildcards, threat)
        {
            self.report(id, finding.on_value(Some(&Name::new("", "*"))));
        }
    }

    /// Reports an attribute that is new, or has become required or optional.
    fn compare_use(&mut self, place: &Place, name: &Name, uses: Both<Option<EffectiveAttribute>>) {
        let Some(new) = uses.new else { return };
        let (kind, message) = match uses.old {
            Some(old) if old.required == new.required => return,
            Some(_) => (
                Kind::Changed,
                format!(
                    "attribute `{}` is now {}",
                    name.local,
                    if new.required { "required" } else { "optional" }
                ),
            ),
            None => (Kind::Added, words::added("attribute", name, new.required)),
        };
        let gains_default = uses.old.is_none() && new.preset.is_some();
        if gains_default {
            self.retyped.insert(place.holder.clone(), Equality::Other);
        }
        let has_role = [Role::Id, Role::IdRef].iter().any(|&role| {
            self.new
                .sampler
                .values
                .has_role(new.declaration.type_id, role)
        });
        let threat =
            (new.required || (gains_default && has_role)).then(|| Threat::of([Plan::Plain]));
        let finding = Finding::new(kind, message, uses.old.map(|old| old.site), Some(new.site));
        self.report(place.pair, finding.on_value(Some(name)).threatening(threat));
    }

    /// An old element that has the attribute.
    fn presence(&self, admission: Admission, name: &Name) -> Option<Plan> {
        let value = match admission.declaration() {
            Some((declared, preset)) => self.old.sampler.values.pick(
                self.entries[0].old,
                declared.type_id,
                &name.local,
                preset,
            )?,
            None => Value::pinned("value"),
        };
        Some(Plan::With(
            Some(name.clone()),
            Value {
                pinned: true,
                ..value
            },
        ))
    }
}
