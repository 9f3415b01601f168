//! IDs and IDREFs (Structures 3.3.4, "Validation Root Valid (ID/IDREF)").
//!
//! A value that becomes an ID must be unique in its document, and one that stops being an ID leaves
//! its references dangling. Whether either can happen depends on the rest of the schema.

use super::{PairId, Place, Task, ValueSite, Walk};
use crate::automata::{Role, Slot};
use crate::children::counts;
use crate::compat::Kind;
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::values::{Equality, Text};
use crate::model::{ElementId, IdentityKind, TypeId};
use crate::sample::Value;

/// A value whose texts all stay valid, but that has become or stopped being an ID.
pub struct IdChange {
    pub place: Place,
    pub finding: Finding,
    pub gains_id: bool,
    pub loses_id: bool,
    /// One that the old version allows there.
    pub value: Option<Value>,
}

/// What the walk collects, to be judged when it has seen every pair.
#[derive(Default)]
pub struct IdChanges {
    /// The places that old documents can fill and that now hold IDs.
    ids: usize,
    /// Whether some place holds IDREFs in both versions.
    has_references: bool,
    pub changed: Vec<IdChange>,
    /// Elements that a wildcard now skips, with their IDs and keys.
    pub skipped: Vec<(PairId, ElementId)>,
}

impl IdChanges {
    /// Counts one more place for a value.
    pub fn count(&mut self, old: &Text, new: &Text) {
        if new.has_role(Role::Id) {
            // A list can hold one ID twice.
            let is_list = new
                .branches
                .iter()
                .any(|branch| branch.primitive().is_none());
            self.ids += if is_list { 2 } else { 1 };
        }
        self.has_references |= old.has_role(Role::IdRef) && new.has_role(Role::IdRef);
    }
}

impl Walk<'_> {
    pub(super) fn judge_references(&mut self) {
        for change in std::mem::take(&mut self.id_changes.changed) {
            let possible_break = self.possible_break_of(&change);
            self.report(change.place.pair, change.finding.may_break(possible_break));
        }

        let mut constraints = self.new.model.identities();
        let has_keyrefs =
            constraints.any(|(_, constraint)| constraint.kind == IdentityKind::KeyRef);
        for (pair, element) in std::mem::take(&mut self.id_changes.skipped) {
            self.note_untyped(element);
            if self.id_changes.has_references || has_keyrefs {
                self.report_skipped(pair, element);
            }
        }
    }

    fn possible_break_of(&self, change: &IdChange) -> Option<PossibleBreak> {
        let IdChange { place, value, .. } = change;
        let may_clash = change.gains_id && (self.id_changes.ids > 1 || self.may_repeat(place.pair));
        let may_dangle = change.loses_id && self.id_changes.has_references;

        let mut plans = Vec::new();
        if may_clash && let Some(value) = value {
            plans.push(Plan::Twice(place.attribute(), value.clone()));
        }
        if may_dangle {
            plans.push(Plan::Referenced(place.attribute()));
            Some(
                PossibleBreak::of(plans)
                    .doubting("an IDREF may refer to a value that is no longer an ID"),
            )
        } else if may_clash {
            Some(PossibleBreak::of(plans).doubting("a value that is now an ID must be unique"))
        } else {
            None
        }
    }

    fn report_skipped(&mut self, pair: PairId, element: ElementId) {
        let name = &self.old.model[element].name.local;
        let message = format!("element `{name}` is now skipped, with any IDs and keys in it");
        let possible_break =
            PossibleBreak::of([Plan::Referenced(None), Plan::Guesses(String::new())])
                .doubting("a reference may lead into it");
        let finding = Finding::new(Kind::Changed, message, self.old.site(element), None);
        self.report(pair, finding.may_break(possible_break));
    }

    /// Notes that keys and assertions find no typed value in or below `element`, which is now skipped.
    fn note_untyped(&mut self, element: ElementId) {
        let builder = self.builder(element.into());
        for step in builder.descendants(builder.steps(element)).steps() {
            for used in self.old.model.attributes_of(step.type_id.into()).uses {
                let value_site = ValueSite::Attribute(step.type_id, used.declaration.name.clone());
                self.retyped.insert(value_site, Equality::Other);
            }
            if let Some(id) = step.element {
                self.retyped
                    .insert(ValueSite::Text(id.into()), Equality::Other);
            }
        }
    }

    /// Whether one old document might meet the pair `id` twice. It cannot if there is only one way
    /// from a root down to it, and no element on that way repeats.
    fn may_repeat(&self, mut id: PairId) -> bool {
        if self
            .old_types()
            .any(|type_id| self.has_element_wildcard(type_id))
        {
            return true;
        }

        // A way that is longer than all pairs together is a circle.
        for _ in 0..self.pairs.len() {
            match self.pairs[id.0].users[..] {
                [] => return false,
                [user] if !self.may_repeat_in(id, user) => id = user,
                _ => return true,
            }
        }
        true
    }

    /// Whether `child` is an element that may come twice in the type of `parent`.
    fn may_repeat_in(&self, child: PairId, parent: PairId) -> bool {
        let (model, child) = (self.old.model, &self.pairs[child.0]);
        let (name, type_id) = match (&child.task, &self.pairs[parent.0].task) {
            (Task::Element(name, _), Task::Types(types, _)) => (name, types.old),
            (Task::Substitutes(heads), Task::Types(types, _)) => {
                (&model[heads.old].name, types.old)
            }
            (Task::Element(name, _), Task::Substitutes(heads)) => {
                return *name != model[heads.old].name;
            }
            _ => return false,
        };

        // A substitute is counted under its head's name.
        let mut elements = model.elements();
        let is_global = child.is_root || matches!(child.task, Task::Substitutes(_));
        if is_global && elements.any(|(_, it)| it.name == *name && !it.heads.is_empty()) {
            return true;
        }
        let content = model.element_content(type_id);
        let count = content.and_then(|it| counts(model, &it.particle).get(name).copied());
        count.is_none_or(|count| count.max != Some(1))
    }

    fn has_element_wildcard(&self, type_id: TypeId) -> bool {
        let model = self.old.model;
        let content = model.element_content(type_id);
        content
            .is_some_and(|content| Slot::all(model, content).any(|slot| slot.wildcard().is_some()))
    }
}
