//! The derived types that a document can select with `xsi:type`.

use super::{PairId, Task, Walk, Within};
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::versions::Both;
use crate::compat::{Kind, words};
use crate::model::{Blocked, Component, ElementId, TypeId, Variety};
use crate::sample::{ENDLESS, derived_types};

impl Walk<'_> {
    /// An element without a type of its own is there to be given one, and mostly gets a built-in one.
    pub(super) fn compare_built_in_selections(
        &mut self,
        id: PairId,
        element: ElementId,
        declared: Both<TypeId>,
        blocks: Both<Blocked>,
    ) {
        let (old, new) = (self.old.model, self.new.model);
        let Some(before @ ("anyType" | "anySimpleType" | "anyAtomicType")) =
            old[declared.old].built_in_name()
        else {
            return;
        };
        let is_lost = |name: &&str| {
            old.may_stand_for(old.built_in(name), declared.old, blocks.old)
                && !new.may_stand_for(new.built_in(name), declared.new, blocks.new)
        };
        let Some(lost) = ["int", "string"].into_iter().find(is_lost) else {
            return;
        };
        let message = match new[declared.new].built_in_name() == Some(before) {
            true => format!(
                "element `{}` now blocks `xsi:type`",
                old[element].name.local
            ),
            false => words::retyped(self.versions, declared),
        };
        let Both {
            old: old_site,
            new: new_site,
        } = self.sites(id);
        self.report(
            id,
            Finding::new(Kind::Changed, message, old_site, new_site)
                .threatening(Threat::of([Plan::As(old.built_in(lost))])),
        );
    }

    pub(super) fn compare_selections(
        &mut self,
        id: PairId,
        declared: Both<TypeId>,
        blocks: Both<Blocked>,
        within: Within,
    ) {
        let (old, new) = (self.old.model, self.new.model);
        // Every type derives from a built-in one. Were that taken as an invitation, no type could ever be renamed.
        let is_invited = old[declared.old].origin.is_some()
            && !matches!(old.variety(declared.old), Variety::Union(_));
        let is_open = declared.old == old.built_in("anyType");
        for derived in derived_types(old, declared.old, blocks.old) {
            let Some(origin) = old[derived]
                .origin
                .filter(|origin| origin.family == self.views.old.family)
            else {
                continue;
            };
            let is_spare = !self.referenced.contains(&derived);
            let mut loading = self.entries.iter().copied().filter(|entries| {
                old.loads(entries.old, origin.site.doc)
                    && self
                        .old
                        .site(declared.old)
                        .is_none_or(|site| old.loads(entries.old, site.doc))
            });
            let may_be_nil = || {
                old.elements()
                    .any(|(_, element)| element.nillable && element.type_id == declared.old)
            };
            if (self.old.sampler.costs.of_type(derived) == ENDLESS && !may_be_nil())
                || !(is_invited || is_open || is_spare)
                || loading.clone().next().is_none()
            {
                continue;
            }
            let losing = loading.find(|entries| {
                self.versions
                    .in_entry(derived.into(), entries.new)
                    .is_none()
            });
            let kept = self
                .versions
                .in_family(derived.into(), self.views.new.family)
                .and_then(Component::type_id);
            let (Some(name), noun) = (&old[derived].name, old.noun(derived.into())) else {
                continue;
            };
            let changed = |fate: &str| (Kind::Changed, format!("{noun} `{}` {fate}", name.local));
            let (kind, message) = match kept {
                None => (Kind::Removed, words::removed(noun, name)),
                Some(kept) if new[kept].is_abstract() => changed("is now abstract"),
                Some(kept) if !new.may_stand_for(kept, declared.new, blocks.new) => {
                    changed("can no longer be selected with `xsi:type`")
                }
                Some(kept) => {
                    self.reach(
                        Some(id),
                        Task::Types(
                            Both {
                                old: derived,
                                new: kept,
                            },
                            within,
                        ),
                    );
                    if losing.is_none() {
                        continue;
                    }
                    changed("is no longer part of an entry that had it")
                }
            };
            if is_invited || (is_open && is_spare) {
                let finding = Finding::new(
                    kind,
                    message,
                    Some(origin.site),
                    kept.and_then(|kept| self.new.site(kept)),
                );
                let threat = Threat {
                    entries: losing,
                    ..Threat::of([Plan::As(derived)])
                };
                self.report(
                    id,
                    Finding {
                        below: format!("[{}]", name.local),
                        ..finding
                    }
                    .threatening(threat),
                );
            }
        }
    }
}
