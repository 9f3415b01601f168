//! IDs and IDREFs. A value that becomes an ID must be unique, and one that stops being an ID leaves its references dangling.

use super::text::Place;
use super::{Holder, PairId, Task, Walk};
use crate::automata::{Role, Slot};
use crate::compat::Kind;
use crate::compat::content::counts;
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::values::{Equality, Text};
use crate::model::{ElementId, IdentityKind};
use crate::sample::Value;

/// A value whose texts all stay valid, but that has become or stopped being an ID.
pub struct Entry {
    pub place: Place,
    pub finding: Finding,
    pub gains_id: bool,
    pub loses_id: bool,
    pub value: Option<Value>,
}

#[derive(Default)]
pub struct Ledger {
    /// The places that old documents can fill and that now hold IDs.
    ids: usize,
    /// Whether a place holds IDREFs in both versions.
    has_references: bool,
    pub changed: Vec<Entry>,
    /// Elements that a wildcard now skips, with their IDs and keys.
    pub skipped: Vec<(PairId, ElementId)>,
}

impl Ledger {
    pub fn note(&mut self, old: &Text, new: &Text) {
        // A list can hold one ID twice.
        let is_list = new
            .branches
            .iter()
            .any(|branch| branch.primitive().is_none());
        self.ids += usize::from(new.has_role(Role::Id)) * (1 + usize::from(is_list));
        self.has_references |= old.has_role(Role::IdRef) && new.has_role(Role::IdRef);
    }
}

impl Walk<'_> {
    pub(super) fn judge_references(&mut self) {
        let Ledger {
            ids,
            has_references,
            changed,
            skipped,
        } = std::mem::take(&mut self.ids_and_references);
        for Entry {
            place,
            finding,
            gains_id,
            loses_id,
            value,
        } in changed
        {
            let may_clash = gains_id && (ids > 1 || self.may_repeat(place.pair));
            let twice = value
                .filter(|_| may_clash)
                .map(|value| Plan::Twice(place.attribute.clone(), value));
            let referenced =
                (loses_id && has_references).then(|| Plan::Referenced(place.attribute.clone()));
            let threat = match referenced {
                Some(plan) => Some(
                    Threat::of(twice.into_iter().chain([plan]))
                        .doubting("an IDREF may refer to a value that is no longer an ID"),
                ),
                None => may_clash.then(|| {
                    Threat::of(twice).doubting("a value that is now an ID must be unique")
                }),
            };
            self.report(place.pair, finding.threatening(threat));
        }
        skipped
            .iter()
            .for_each(|&(_, element)| self.untype(element));
        let has_keyrefs = self
            .new
            .model
            .identities()
            .any(|(_, identity)| identity.kind == IdentityKind::KeyRef);
        for (pair, element) in skipped
            .into_iter()
            .filter(|_| has_references || has_keyrefs)
        {
            let message = format!(
                "element `{}` is now skipped, with any IDs and keys in it",
                self.old.model[element].name.local
            );
            let threat = Threat::of([Plan::Referenced(None), Plan::Guesses(String::new())])
                .doubting("a reference may lead into it");
            self.report(
                pair,
                Finding::new(Kind::Changed, message, self.old.site(element), None)
                    .threatening(threat),
            );
        }
    }

    /// Keys and assertions find no typed value in an element that is skipped.
    fn untype(&mut self, element: ElementId) {
        let builder = self.builder(element.into());
        for step in builder.descendants(builder.steps(element)).steps() {
            let uses = self.old.model.attributes_of(step.type_id.into()).uses;
            let attributes = uses
                .iter()
                .map(|used| Holder::Attribute(step.type_id, used.declaration.name.clone()));
            let holders = attributes.chain(step.element.map(|id| Holder::Text(id.into())));
            self.retyped
                .extend(holders.map(|holder| (holder, Equality::Other)));
        }
    }

    /// Whether one old document might meet `id` twice.
    fn may_repeat(&self, mut id: PairId) -> bool {
        let model = self.old.model;
        let has_wildcard = |type_id| {
            model.element_content(type_id).is_some_and(|content| {
                Slot::all(model, content).any(|slot| slot.wildcard().is_some())
            })
        };
        if self
            .pairs
            .iter()
            .any(|pair| matches!(pair.task, Task::Types(types, _) if has_wildcard(types.old)))
        {
            return true;
        }
        // A chain of sole users that is longer than all pairs is a circle.
        for _ in 0..self.pairs.len() {
            let pair = &self.pairs[id.0];
            let [user] = pair.users[..] else {
                return !pair.users.is_empty();
            };
            if let (Task::Element(name, _), Task::Types(types, _)) =
                (&pair.task, &self.pairs[user.0].task)
            {
                let has_heads = pair.is_root
                    && model
                        .elements()
                        .any(|(_, element)| element.name == *name && !element.heads.is_empty());
                if has_heads
                    || counts(model, types.old)
                        .get(name)
                        .is_none_or(|count| count.max != Some(1))
                {
                    return true;
                }
            }
            id = user;
        }
        true
    }
}
