//! The attributes of an old and a new type (Structures 3.4.4, clauses 3 and 4).
//!
//! Attributes have no order, so each name is compared on its own: the declared ones, and enough
//! others to meet every case of the wildcards.

use super::typed::Typed;
use super::{PairId, Place, ValueSite, Walk};
use crate::automata::Role;
use crate::compat::content::probe_names;
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::renames::{self, Declared};
use crate::compat::values::{Equality, Text};
use crate::compat::versions::{Both, Side, View};
use crate::compat::{Detail, Kind, Position, words};
use crate::model::{
    AttributeDecl, Attributes, EffectiveAttribute, Occurs, Process, Space, TypeId, ValueConstraint,
};
use crate::sample::Value;
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// The attributes that are tried when a wildcard allows less than it did.
const TRIED: usize = 3;

/// How a type allows an attribute.
#[derive(Clone, Copy)]
enum Admission<'a> {
    Use(EffectiveAttribute<'a>),
    /// By a wildcard, which finds this global declaration.
    Global(&'a AttributeDecl),
    /// By a wildcard, with any value.
    Unvalidated(Process),
}

fn find_use<'a>(attributes: &Attributes<'a>, name: &Name) -> Option<EffectiveAttribute<'a>> {
    attributes
        .uses
        .iter()
        .copied()
        .find(|used| used.declaration.name == *name)
}

impl<'a> Admission<'a> {
    /// `None` if `attributes` do not allow `name`.
    fn of(side: &Side<'a>, view: View, attributes: &Attributes<'a>, name: &Name) -> Option<Self> {
        if let Some(used) = find_use(attributes, name) {
            return Some(Self::Use(used));
        }

        let wildcard = attributes
            .wildcard
            .as_ref()
            .filter(|wildcard| wildcard.allows(name))?;
        let global = view.lookup(side.model, Space::Attribute, name);
        match (
            wildcard.process,
            global.and_then(|global| global.attribute()),
        ) {
            (Process::Strict, None) => None,
            (_, Some(_)) if wildcard.not_defined => None,
            (Process::Lax | Process::Strict, Some(global)) => {
                Some(Self::Global(&side.model[global]))
            }
            (process, _) => Some(Self::Unvalidated(process)),
        }
    }

    fn declaration(self) -> Option<(&'a AttributeDecl, Option<&'a ValueConstraint>)> {
        match self {
            Self::Use(used) => Some((used.declaration, used.value_constraint)),
            // A default is filled in only for a use.
            Self::Global(global) => Some((
                global,
                global
                    .value_constraint
                    .as_ref()
                    .filter(|value_constraint| value_constraint.fixed),
            )),
            Self::Unvalidated(_) => None,
        }
    }

    fn typed(self, side: &Side) -> Typed<'a> {
        match self.declaration() {
            Some((declaration, value_constraint)) => Typed {
                text: Text::of_attribute(side, declaration.type_id, value_constraint),
                value_constraint,
                site: Some(
                    value_constraint.map_or(declaration.origin.site, |value_constraint| {
                        value_constraint.site
                    }),
                ),
            },
            None => Typed {
                text: Text::any(),
                value_constraint: None,
                site: None,
            },
        }
    }
}

/// The attributes of one pair of types.
struct Lists<'a> {
    pair: PairId,
    old_type: TypeId,
    old: Attributes<'a>,
    new: Attributes<'a>,
    /// The new uses that take the place of an old one of another name, by that name.
    renamed: FxHashMap<&'a Name, EffectiveAttribute<'a>>,
}

impl Lists<'_> {
    fn place(&self, name: &Name) -> Place {
        Place {
            pair: self.pair,
            value_site: ValueSite::Attribute(self.old_type, name.clone()),
        }
    }
}

impl<'a> Walk<'a> {
    pub(super) fn compare_attributes(&mut self, id: PairId, types: Both<TypeId>) {
        let old = self.old.model.attributes_of(types.old.into());
        let new = self.new.model.attributes_of(types.new.into());
        let lists = Lists {
            pair: id,
            old_type: types.old,
            renamed: self.renamed_uses(&old, &new),
            old,
            new,
        };

        let mut refused = Vec::new();
        let mut compared_uses = FxHashSet::default();
        for name in self.names_to_compare(&lists) {
            let moved = self.versions.map.name_in(Space::Attribute, &name);
            if let Some(new) = find_use(&lists.new, &moved)
                && compared_uses.insert(moved.clone())
            {
                self.compare_use(&lists, &name, new);
            }
            refused.extend(self.compare_admissions(&lists, &name, &moved));
        }

        let mut possible_break = None;
        if !refused.is_empty() {
            possible_break = Some(PossibleBreak::of(refused.into_iter().take(TRIED)));
        }
        let wildcards = Both {
            old: lists.old.wildcard.as_ref(),
            new: lists.new.wildcard.as_ref(),
        };
        if let Some(finding) =
            words::wildcard_change(self.versions, "attributes", wildcards, possible_break)
        {
            self.report(id, finding.on_value(Some(&Name::new("", "*"))));
        }
    }

    fn renamed_uses(
        &self,
        old: &Attributes<'a>,
        new: &Attributes<'a>,
    ) -> FxHashMap<&'a Name, EffectiveAttribute<'a>> {
        let declared = |used: &EffectiveAttribute| {
            let occurs = Occurs {
                min: used.required.into(),
                max: Some(1),
            };
            Declared::new(used.id, occurs)
        };
        let [before, after] = [old, new].map(|all| Vec::from_iter(all.uses.iter().map(declared)));

        let mut renamed = FxHashMap::default();
        for (from, to) in renames::among(self.versions, &before, &after) {
            let successor = new.uses.iter().copied().find(|used| to == used.id.into());
            renamed.extend(self.old.model.name(from).zip(successor));
        }
        renamed
    }

    /// As old documents write them, each once. The old uses come first.
    fn names_to_compare(&self, lists: &Lists) -> Vec<Name> {
        let old_uses = lists.old.uses.iter();
        let mut names: Vec<_> = old_uses.map(|used| used.declaration.name.clone()).collect();
        for used in &lists.new.uses {
            let name = &used.declaration.name;
            let back = self.versions.map.names_back(Space::Attribute, name);
            if back.is_empty() {
                // No old attribute can become this one, but it may be required all the same.
                names.push(name.clone());
            }
            names.extend(back);
        }

        if let Some(old) = &lists.old.wildcard {
            let new = Vec::from_iter(&lists.new.wildcard);
            let wildcards = Both {
                old: &[old][..],
                new: &new[..],
            };
            names.extend(probe_names(
                self.versions,
                self.views,
                Space::Attribute,
                wildcards,
            ));
        }

        let mut seen = FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));
        names
    }

    /// Compares how the types allow the old `name`, which is `moved` in the new version.
    /// Returns a plan if only the old wildcard allowed it.
    fn compare_admissions(&mut self, lists: &Lists<'a>, name: &Name, moved: &Name) -> Option<Plan> {
        let before = Admission::of(self.old, self.views.old, &lists.old, name)?;
        let after = Admission::of(self.new, self.views.new, &lists.new, moved);

        if matches!(before, Admission::Unvalidated(Process::Lax))
            && !self.versions.is_strict
            && self.assume_unused(lists, moved)
        {
            return None;
        }

        match (before, after) {
            (Admission::Unvalidated(_), Some(Admission::Unvalidated(_))) => {}
            (Admission::Use(used), None) => self.report_removal(lists, used),
            (_, None) => return self.presence(before, name),
            (_, Some(after)) => {
                if let (Admission::Use(used), Some(successor)) = (before, lists.renamed.get(name)) {
                    // A wildcard still allows the old name.
                    self.report(lists.pair, self.rename(used, *successor));
                }
                self.compare_values(
                    lists.place(name),
                    name,
                    Both {
                        old: before,
                        new: after,
                    },
                );
            }
        }
        None
    }

    /// If the new version declares `name`, notes the assumption that no old document has used it.
    fn assume_unused(&mut self, lists: &Lists, name: &Name) -> bool {
        let global = self
            .views
            .new
            .lookup(self.new.model, Space::Attribute, name);
        let global_site = global.and_then(|global| self.new.site(global));
        let use_site = find_use(&lists.new, name).map(|used| used.site);

        self.assumed
            .new_names
            .extend(global_site.into_iter().chain(use_site));
        global_site.is_some() || use_site.is_some()
    }

    fn compare_values(&mut self, place: Place, name: &Name, admissions: Both<Admission>) {
        let Both { old, new } = admissions;
        let reshaped = match (old.declaration(), new.declaration()) {
            (None, Some(_)) => Some(words::now_validated("attribute", name)),
            (Some(_), None) => Some(format!(
                "attribute `{}` is now accepted without validation",
                name.local
            )),
            _ => None,
        };
        let values = Both {
            old: old.typed(self.old),
            new: new.typed(self.new),
        };
        self.compare_text(place, values, reshaped);
    }

    /// Reports an attribute that the new type does not allow under its old name.
    fn report_removal(&mut self, lists: &Lists<'a>, used: EffectiveAttribute<'a>) {
        let name = &used.declaration.name;
        let possible_break = PossibleBreak::of(self.presence(Admission::Use(used), name));

        if let Some(&successor) = lists.renamed.get(name) {
            self.report(
                lists.pair,
                self.rename(used, successor).may_break(possible_break),
            );
            let admissions = Both {
                old: Admission::Use(used),
                new: Admission::Use(successor),
            };
            return self.compare_values(lists.place(name), name, admissions);
        }

        let mut new_names = lists.new.uses.iter().map(|used| &used.declaration.name);
        let message = match new_names.find(|new| new.local == name.local) {
            Some(new) => words::requalified("attribute", name, new),
            None => words::removed("attribute", name),
        };
        let finding = Finding::new(Kind::Removed, message, Some(used.site), None);
        self.report(
            lists.pair,
            finding.on_value(Some(name)).may_break(possible_break),
        );
    }

    /// Reports an attribute that is new, or has become required or optional. `name` is its old name.
    fn compare_use(&mut self, lists: &Lists<'a>, name: &Name, new: EffectiveAttribute) {
        let renamed_from = lists
            .renamed
            .iter()
            .find(|(_, successor)| successor.id == new.id);
        let name = renamed_from.map_or(name, |(old_name, _)| old_name);
        let old = find_use(&lists.old, name);

        // A default is a value that old documents did not have, and may be an ID or a reference.
        let gains_default =
            new.value_constraint.is_some() && (old.is_none() || renamed_from.is_some());
        if gains_default {
            self.retyped
                .insert(lists.place(name).value_site, Equality::Other);
        }
        let has_role = |role| {
            self.new
                .sampler
                .values
                .has_role(new.declaration.type_id, role)
        };
        let mut possible_break = None;
        if new.required || (gains_default && (has_role(Role::Id) || has_role(Role::IdRef))) {
            possible_break = Some(PossibleBreak::of([Plan::Plain]));
        }

        let finding = match old {
            Some(old) if old.required == new.required => {
                // A rename is a break of its own, unless a wildcard still allows the old name.
                if renamed_from.is_none()
                    || lists.new.wildcard.is_none()
                    || possible_break.is_none()
                {
                    return;
                }
                self.rename(old, new)
            }
            Some(old) => {
                let now = if new.required { "required" } else { "optional" };
                let message = format!("attribute `{}` is now {now}", new.declaration.name.local);
                Finding::new(Kind::Changed, message, Some(old.site), Some(new.site))
            }
            None => {
                let message = words::added("attribute", name, new.required);
                let detail = Detail::addition(self.versions, Position::Attribute, new.id);
                Finding::new(Kind::Added, message, None, Some(new.site)).with_detail(detail)
            }
        };
        self.report(
            lists.pair,
            finding.on_value(Some(name)).may_break(possible_break),
        );
    }

    /// A plan for an old element that has the attribute.
    fn presence(&self, admission: Admission, name: &Name) -> Option<Plan> {
        let value = match admission.declaration() {
            Some((declaration, value_constraint)) => {
                let values = &self.old.sampler.values;
                values.pick(declaration.type_id, &name.local, value_constraint)?
            }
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

    fn rename(&self, old: EffectiveAttribute, new: EffectiveAttribute) -> Finding {
        let attributes = Both {
            old: old.id.into(),
            new: new.id.into(),
        };
        let sites = Both {
            old: Some(old.site),
            new: Some(new.site),
        };
        words::renamed(self.versions, "attribute", attributes, sites)
            .on_value(Some(&old.declaration.name))
    }
}
