//! The types that a document can select with `xsi:type` (Structures 3.3.4, clause 4).
//!
//! Every type derives from a built-in one, and a document may name even the declared type itself. If
//! all of that counted, no type could ever be renamed. So unless the comparison is strict, only what
//! a schema invites counts: a type derived from a declared type of its own, or a type that nothing
//! else uses on an element without a type.

use super::{Blocks, Declarations, PairId, Task, Walk};
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::versions::{Both, loads};
use crate::compat::{Kind, words};
use crate::diagnostic::wording::some_of;
use crate::model::{Component, ElementId, Space, TypeId, Variety};
use crate::resolve::DocId;
use crate::sample::{ENDLESS, Value, derived_types};
use crate::xml::{Name, XSI};

/// The lost types that one change names, and that are tried for its witness.
const TYPES_SHOWN: usize = 4;

/// What has become of a type that `xsi:type` could select.
#[derive(Clone, Copy)]
enum Fate {
    Kept(TypeId),
    Removed,
    Abstract(TypeId),
    /// It no longer derives from the declared type, or that is now blocked.
    Unrelated(TypeId),
}

impl Walk<'_> {
    /// Compares what `xsi:type` can name on `element` besides the derived types of the schemas: the
    /// built-in types, and the declared type itself.
    pub(super) fn compare_named_types(
        &mut self,
        id: PairId,
        element: ElementId,
        declared: Both<TypeId>,
        blocks: Both<Blocks>,
    ) {
        let old = self.old.model;
        // An element without a type is there to be given one, and mostly gets a built-in one.
        let is_untyped = matches!(
            old[declared.old].built_in_name(),
            Some("anyType" | "anySimpleType" | "anyAtomicType")
        );
        let invited = ["int", "string"].map(|name| old.built_in(name));
        let is_lost = |&type_id: &TypeId| {
            old.may_stand_for(type_id, declared.old, blocks.old.blocked())
                && matches!(
                    self.fate(type_id, declared, blocks),
                    Fate::Removed | Fate::Unrelated(_)
                )
        };

        let plan = if is_untyped && let Some(lost) = invited.into_iter().find(is_lost) {
            Plan::As(lost)
        } else if let Some(lost) = self
            .uninvited_types(declared, blocks)
            .into_iter()
            .find(is_lost)
        {
            if !self.versions.is_strict {
                return self.assume_not_named(element, lost);
            }
            let name = old[lost].name.clone().unwrap_or_default();
            if lost == declared.old {
                Plan::With(Some(Name::new(XSI, "type")), Value::qualified(&name))
            } else {
                Plan::As(lost)
            }
        } else {
            return;
        };

        let message = if !self.is_retyped(declared) && blocks.old != blocks.new {
            format!(
                "element `{}` now blocks `xsi:type`",
                old[element].name.local
            )
        } else if is_untyped {
            words::retyped(self.versions, declared)
        } else {
            let retyped = words::retyped(self.versions, declared);
            format!("{retyped}, so `xsi:type` can no longer name all that it could")
        };
        let sites = self.sites(id);
        let finding = Finding::new(Kind::Changed, message, sites.old, sites.new);
        self.report(id, finding.may_break(PossibleBreak::of([plan])));
    }

    /// The named types that may stand for the old declared one, and are not derived types of the schemas.
    fn uninvited_types(&self, declared: Both<TypeId>, blocks: Both<Blocks>) -> Vec<TypeId> {
        let old = self.old.model;
        let definition = &old[declared.old];
        let is_union = matches!(old.variety(declared.old), Variety::Union(_));

        let mut types = Vec::new();
        if definition.name.is_some() && !definition.is_abstract() {
            types.push(declared.old);
        }
        let is_unchanged = !is_union && !self.is_retyped(declared) && blocks.old == blocks.new;
        if (definition.origin.is_none() || is_union) && !is_unchanged {
            // The built-in types come first.
            let built_in = old.types().take_while(|(_, other)| other.origin.is_none());
            for (id, other) in built_in {
                // XSD 1.0 lacks some of them, such as `xs:dateTimeStamp`.
                let exists = |name| self.views.old.lookup(old, Space::Type, name).is_some();
                if other.name.as_ref().is_some_and(exists) {
                    types.push(id);
                }
            }
        }
        types
    }

    fn assume_not_named(&mut self, element: ElementId, lost: TypeId) {
        let origin = self.old.model[element].origin;
        self.assumed.lost_types.extend(self.old.site(lost));
        self.assumed.retyped_elements.insert(origin.site);
        self.assumed
            .retyped_elements
            .extend(self.old.site(origin.owner));
    }

    /// Whether the element has a type of another name now.
    fn is_retyped(&self, declared: Both<TypeId>) -> bool {
        let old_name = self.old.model[declared.old].name.as_ref();
        old_name.map(|name| self.versions.map.name(name)) != self.new.model[declared.new].name
    }

    fn fate(&self, selected: TypeId, declared: Both<TypeId>, blocks: Both<Blocks>) -> Fate {
        let new = self.new.model;
        let successor = self
            .versions
            .in_family(selected.into(), self.views.new.family);
        match successor.and_then(Component::type_id) {
            None => Fate::Removed,
            Some(id) if new[id].is_abstract() => Fate::Abstract(id),
            Some(id) if new.may_stand_for(id, declared.new, blocks.new.blocked()) => Fate::Kept(id),
            Some(id) => Fate::Unrelated(id),
        }
    }

    /// Compares the derived types of the schemas that may stand for `declared`.
    pub(super) fn compare_selections(
        &mut self,
        id: PairId,
        declared: Both<TypeId>,
        blocks: Both<Blocks>,
        within: Option<Declarations>,
    ) {
        let old = self.old.model;
        let invites_all = self.versions.is_strict
            || (old[declared.old].origin.is_some()
                && !matches!(old.variety(declared.old), Variety::Union(_)));
        let is_untyped = declared.old == self.any_type().old;

        let mut unrelated = Vec::new();
        for derived in derived_types(old, declared.old, blocks.old.blocked()) {
            let entries = self.entries_that_select(derived, declared.old);
            if entries.is_empty() {
                continue;
            }
            let is_spare = !self.referenced.contains(&derived);
            let fate = self.fate(derived, declared, blocks);

            // A spare type is met nowhere else, so it is compared here even if it is not invited.
            // The type of a stamp is told as the stamp's move, and not at each untyped element.
            if let Fate::Kept(new) = fate
                && (invites_all || is_spare || (is_untyped && !self.is_type_of_stamp(derived)))
            {
                self.reach(Some(id), Task::Types(Both { old: derived, new }, within));
            }

            let lacks_it = |entries: &Both<DocId>| {
                self.versions
                    .in_entry(derived.into(), entries.new)
                    .is_none()
            };
            let losing = entries.into_iter().find(lacks_it);
            match fate {
                Fate::Kept(_) if losing.is_none() => {}
                _ if !(invites_all || (is_untyped && is_spare)) => {
                    self.assumed.lost_types.extend(self.old.site(derived));
                }
                Fate::Unrelated(new) => unrelated.push(Both { old: derived, new }),
                _ => self.report_lost_type(id, derived, fate, losing),
            }
        }
        self.report_unrelated(id, declared, blocks, &unrelated);
    }

    /// The entries whose old documents can have an element of `declared` with the type `derived`.
    fn entries_that_select(&self, derived: TypeId, declared: TypeId) -> Vec<Both<DocId>> {
        let old = self.old.model;
        let may_be_nil = || {
            old.elements()
                .any(|(_, each)| each.nillable && each.type_id == declared)
        };
        let is_in_family = old[derived]
            .origin
            .is_some_and(|origin| origin.family == self.views.old.family);
        if !is_in_family || (self.old.sampler.costs.of_type(derived) == ENDLESS && !may_be_nil()) {
            return Vec::new();
        }

        let mut entries = self.entries.clone();
        entries.retain(|entries| {
            loads(old, entries.old, derived) && loads(old, entries.old, declared)
        });
        entries
    }

    /// `losing` are entries of which the new one does not have the type.
    fn report_lost_type(
        &mut self,
        id: PairId,
        lost: TypeId,
        fate: Fate,
        losing: Option<Both<DocId>>,
    ) {
        let (noun, name) = (self.old.model.noun(lost.into()), self.type_name(lost));
        let changed = |new: TypeId, what: &str| {
            let message = format!("{noun} `{name}` {what}");
            Finding::new(
                Kind::Changed,
                message,
                self.old.site(lost),
                self.new.site(new),
            )
        };
        let finding = match fate {
            Fate::Removed => words::lost_definition(self.versions, noun, lost.into()),
            Fate::Abstract(new) => changed(new, "is now abstract"),
            Fate::Unrelated(new) => changed(new, "can no longer be selected with `xsi:type`"),
            Fate::Kept(new) => changed(new, "is no longer part of an entry that had it"),
        };

        let possible_break = PossibleBreak {
            entries: losing,
            ..PossibleBreak::of([Plan::As(lost)])
        };
        self.report(id, finding.on_type(name).may_break(possible_break));
    }

    /// Tells each edit once, however many types it has put out of reach.
    fn report_unrelated(
        &mut self,
        id: PairId,
        declared: Both<TypeId>,
        blocks: Both<Blocks>,
        unrelated: &[Both<TypeId>],
    ) {
        let (old, new) = (self.old.model, self.new.model);
        let is_edit_of_element = self.is_retyped(declared) || blocks.old != blocks.new;
        if unrelated.len() < 2 || !is_edit_of_element {
            for types in unrelated {
                // A type that still derives from a lost one is lost by the same edit.
                let is_below = |base: &Both<TypeId>| {
                    old[types.old].base == Some(base.old) && new[types.new].base == Some(base.new)
                };
                if !unrelated.iter().any(is_below) {
                    self.report_lost_type(id, types.old, Fate::Unrelated(types.new), None);
                }
            }
            return;
        }

        let edit = if self.is_retyped(declared) {
            words::retyped(self.versions, declared)
        } else {
            "`block` changed".into()
        };
        let names = some_of(
            unrelated.iter().map(|types| self.type_name(types.old)),
            TYPES_SHOWN,
        );
        let message = format!("{edit}, so `xsi:type` can no longer select {names}");
        let plans = unrelated
            .iter()
            .take(TYPES_SHOWN)
            .map(|types| Plan::As(types.old));

        let sites = self.sites(self.pairs[id.0].users[0]);
        let finding = Finding::new(Kind::Changed, message, sites.old, sites.new)
            .on_type(self.type_name(unrelated[0].old));
        self.report(id, finding.may_break(PossibleBreak::of(plans)));
    }
}
