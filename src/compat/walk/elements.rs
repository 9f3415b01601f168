//! An element under its old and its new declaration.

use super::{Holder, PairId, Task, Walk};
use crate::compat::Kind;
use crate::compat::content::Assessment;
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::values::Equality;
use crate::compat::versions::Both;
use crate::model::{Alternative, ElementDecl, ElementId, TypeId};
use crate::sample::alternatives;
use crate::xml::Name;

impl Walk<'_> {
    pub(super) fn compare_elements(
        &mut self,
        id: PairId,
        name: &Name,
        assessments: Both<Assessment>,
    ) {
        let any_type = Both {
            old: self.old.model.built_in("anyType"),
            new: self.new.model.built_in("anyType"),
        };
        match (assessments.old, assessments.new) {
            (Assessment::Declared(old), Assessment::Skip) => {
                self.ids_and_references.skipped.push((id, old))
            }
            (Assessment::Declared(old), new) => self.compare_declarations(id, old, new.element()),
            (Assessment::Lax, Assessment::Lax) => {
                drop(self.reach(Some(id), Task::Types(any_type, None)))
            }
            (_, Assessment::Skip) => {}
            // Content under a lax wildcard is taken not to use the names that the new version adds.
            (Assessment::Lax, Assessment::Declared(new))
                if self.new.model.is_global(new.into()) => {}
            (_, new) => {
                let (message, site) = match new.element() {
                    Some(new) => (
                        format!(
                            "`{}` was let in unchecked, and is now validated",
                            name.local
                        ),
                        self.new.site(new),
                    ),
                    None => (
                        "content that was skipped is now validated where it is declared".into(),
                        None,
                    ),
                };
                let user = self.pairs[id.0].users[0];
                let old_site = if let Task::Types(types, _) = self.pairs[user.0].task {
                    self.old.site(types.old)
                } else {
                    None
                };
                let finding = Finding::new(
                    Kind::Changed,
                    message,
                    old_site.filter(|_| site.is_none()),
                    site,
                );
                self.report(id, finding.threatening(self.misuse()));
            }
        }
    }

    /// Content that only passes where it is not validated.
    fn misuse(&self) -> Threat {
        let any_type = self.old.model.built_in("anyType");
        let node = |name: Name| {
            crate::sample::Node::empty(crate::sample::Step {
                name,
                element: None,
                type_id: any_type,
            })
        };
        let stray = || Name::new("", "undeclared-name");
        let holding = |&id: &ElementId| {
            let mut global = node(self.versions.map.name_back(&self.new.model[id].name));
            global.children.push(node(stray()));
            Plan::Holding(Box::new(global))
        };
        let globals = self
            .new
            .sampler
            .costs
            .globals
            .iter()
            .filter(|&&id| self.new.model[id].origin.family == self.views.new.family);
        let own = [
            Plan::With(None, crate::sample::Value::pinned("any text")),
            Plan::Holding(Box::new(node(stray()))),
        ];
        let ill_typed = Plan::With(
            Some(Name::new(crate::xml::XSI, "type")),
            crate::sample::Value::pinned("undeclared-type"),
        );
        Threat::of(
            own.into_iter()
                .chain(globals.take(3).map(holding))
                .chain([ill_typed]),
        )
    }

    /// `new` is `None` if a lax wildcard takes the element without a declaration.
    fn compare_declarations(&mut self, id: PairId, old: ElementId, new: Option<ElementId>) {
        let (before, after) = (&self.old.model[old], new.map(|new| &self.new.model[new]));
        let declared = Both {
            old: before.type_id,
            new: after.map_or_else(|| self.new.model.built_in("anyType"), |after| after.type_id),
        };
        let has_preset =
            before.preset.is_some() || after.is_some_and(|after| after.preset.is_some());
        for types in self.type_pairs(old, new, declared.new) {
            // Only complex types of the schemas' own are to blame for what changes in them.
            let is_own = self.old.model[types.old].complex().is_some()
                && self.new.model[types.new].complex().is_some()
                && self.old.site(types.old).is_some() == self.new.site(types.new).is_some();
            self.reach(
                Some(id),
                Task::Types(types, (has_preset || !is_own).then_some((old, new))),
            );
        }
        let blocks = [
            self.old.model.blocks(old),
            new.map(|new| self.new.model.blocks(new))
                .unwrap_or_default(),
        ];
        self.compare_built_in_selections(
            id,
            old,
            declared,
            Both {
                old: blocks[0],
                new: blocks[1],
            },
        );
        let [old_blocks, new_blocks] = blocks.map(|block| (block.extension, block.restriction));
        let within = has_preset.then_some((old, new));
        self.reach(
            Some(id),
            Task::Selection(
                declared,
                Both {
                    old: old_blocks,
                    new: new_blocks,
                },
                within,
            ),
        );
        if let Some(after) = after {
            self.compare_traits(
                id,
                old,
                Both {
                    old: before,
                    new: after,
                },
            );
        }
    }

    /// The old and new types that an element can have at once, without `xsi:type`.
    fn type_pairs(
        &mut self,
        old: ElementId,
        new: Option<ElementId>,
        undeclared: TypeId,
    ) -> Vec<Both<TypeId>> {
        let before: Vec<_> = alternatives::types(self.old.model, old).collect();
        let after: Vec<_> = new.map_or(vec![undeclared], |new| {
            alternatives::types(self.new.model, new).collect()
        });
        let mut pairs: Vec<_> = match new {
            Some(new)
                if self.has_same_tests(
                    &self.old.model[old].alternatives,
                    &self.new.model[new].alternatives,
                ) =>
            {
                before
                    .into_iter()
                    .zip(after)
                    .map(|(old, new)| Both { old, new })
                    .collect()
            }
            _ => before
                .iter()
                .flat_map(|&old| after.iter().map(move |&new| Both { old, new }))
                .collect(),
        };
        pairs.retain(|types| !self.old.model[types.old].is_abstract());
        pairs
    }

    fn has_same_tests(&self, old: &[Alternative], new: &[Alternative]) -> bool {
        let tests = |all: &[Alternative]| {
            Vec::from_iter(
                all.iter()
                    .filter_map(|each| Some((each.test.clone()?, each.site))),
            )
        };
        let (old, new) = (tests(old), tests(new));
        let inherits_alike = |test: &str| {
            let [before, after] = [self.old, self.new].map(|side| {
                side.inheritable
                    .iter()
                    .filter(|(local, _)| test.contains(local) || test.contains('*'))
            });
            before.eq(after)
        };
        old.len() == new.len()
            && old.iter().zip(&new).all(|(old, new)| {
                self.is_same_test((&old.0, old.1), (&new.0, new.1)) && inherits_alike(&new.0)
            })
    }

    fn compare_traits(
        &mut self,
        id: PairId,
        element: ElementId,
        Both { old, new }: Both<&ElementDecl>,
    ) {
        let changed = |what: &str| {
            Finding::new(
                Kind::Changed,
                format!("element `{}` {what}", old.name.local),
                Some(old.origin.site),
                Some(new.origin.site),
            )
        };
        let is_fixed =
            |element: &ElementDecl| element.preset.as_ref().is_some_and(|preset| preset.fixed);
        match (old.nillable, new.nillable) {
            (true, false) => self.report(
                id,
                changed("is no longer nillable")
                    .threatening(Threat::of([Plan::Nil(true), Plan::Nil(false)])),
            ),
            (true, true) if is_fixed(new) && !is_fixed(old) => {
                self.report(
                    id,
                    changed("is now fixed, and so cannot be nil")
                        .threatening(Threat::of([Plan::Nil(true)])),
                );
            }
            (false, true) => {
                // The field of a key must not be nillable.
                self.retyped
                    .insert(Holder::Text(element.into()), Equality::Other);
                self.report(id, changed("is now nillable"));
            }
            _ => {}
        }
        if is_fixed(new) && !is_fixed(old) && self.old.model.element_content(old.type_id).is_some()
        {
            self.report(
                id,
                changed("is now fixed, and so can have no children")
                    .threatening(Threat::of([Plan::Guesses(String::new())])),
            );
        }
        let had = |head: &Name| {
            old.heads
                .iter()
                .any(|&own| self.versions.map.name(&self.old.model[own].name) == *head)
        };
        let joined: Vec<_> = new
            .heads
            .iter()
            .map(|&head| &self.new.model[head].name)
            .filter(|head| !had(head))
            .collect();
        for head in joined {
            self.report(id, changed(&format!("can now stand for `{}`", head.local)));
        }
    }
}
