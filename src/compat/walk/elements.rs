//! An element under its old and its new declaration (Structures 3.3.4, "Element Locally Valid").

use super::{Blocks, Declarations, PairId, Task, ValueSite, Walk};
use crate::compat::content::{Assessment, UNDECLARED};
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::values::Equality;
use crate::compat::versions::Both;
use crate::compat::{Detail, Kind, Position, words};
use crate::model::{Alternative, ElementDecl, ElementId, Site, TypeId};
use crate::sample::{Node, Step, Value, alternatives};
use crate::xml::{Name, XSI};

fn is_fixed(element: &ElementDecl) -> bool {
    element
        .value_constraint
        .as_ref()
        .is_some_and(|value_constraint| value_constraint.fixed)
}

/// The tests of the type alternatives that have one.
fn tests(alternatives: &[Alternative]) -> Vec<(&str, Site)> {
    let tested = alternatives.iter();
    tested
        .filter_map(|each| Some((each.test.as_deref()?, each.site)))
        .collect()
}

impl Walk<'_> {
    pub(super) fn compare_elements(
        &mut self,
        id: PairId,
        name: &Name,
        assessments: Both<Assessment>,
    ) {
        match (assessments.old, assessments.new) {
            (Assessment::Declared(old), Assessment::Skip) => {
                self.id_changes.skipped.push((id, old))
            }
            (Assessment::Declared(old), new) => {
                self.compare_declarations(
                    id,
                    Declarations {
                        old,
                        new: new.element(),
                    },
                );
            }
            (_, Assessment::Skip) => {}
            (Assessment::Lax, Assessment::Lax) => {
                self.reach(Some(id), Task::Types(self.any_type(), None));
                if self.versions.is_strict {
                    self.reach(
                        Some(id),
                        Task::Selection(self.any_type(), Both::default(), None),
                    );
                } else {
                    self.assumed.has_undeclared_content = true;
                }
            }
            (Assessment::Lax, Assessment::Declared(new))
                if !self.versions.is_strict && self.new.model.is_global(new.into()) =>
            {
                self.assumed.new_names.extend(self.new.site(new));
            }
            (_, new) => self.report_now_validated(id, name, new.element()),
        }
    }

    /// Reports an element that a wildcard allowed with any content, and that `new` or a lax wildcard
    /// now validates.
    fn report_now_validated(&mut self, id: PairId, name: &Name, new: Option<ElementId>) {
        let finding = match new {
            Some(new) => {
                let message = words::now_validated("element", name);
                Finding::new(Kind::Changed, message, None, self.new.site(new))
            }
            None => {
                let parent = self.pairs[id.0].users[0];
                let old_site = match self.pairs[parent.0].task {
                    Task::Types(types, _) => self.old.site(types.old),
                    _ => None,
                };
                let message = "content that was skipped is now validated where it is declared";
                Finding::new(Kind::Changed, message, old_site, None)
            }
        };
        self.report(id, finding.may_break(self.unvalidated_content()));
    }

    /// Content that passes only where it is not validated.
    fn unvalidated_content(&self) -> PossibleBreak {
        const GLOBALS_TRIED: usize = 3;
        let node = |name: Name| {
            Node::empty(Step {
                name,
                element: None,
                type_id: self.any_type().old,
            })
        };
        let stray = || node(Name::new("", UNDECLARED));

        let mut plans = vec![
            Plan::With(None, Value::pinned("any text")),
            Plan::Holding(Box::new(stray())),
        ];

        // Lax validation goes on into a child that has a global declaration.
        let globals = self
            .new
            .sampler
            .costs
            .globals
            .iter()
            .map(|&id| &self.new.model[id]);
        let globals = globals.filter(|global| global.origin.family == self.views.new.family);
        for global in globals.take(GLOBALS_TRIED) {
            let mut child = node(self.versions.map.name_back(&global.name));
            child.children.push(stray());
            plans.push(Plan::Holding(Box::new(child)));
        }

        let unknown_type = Value::pinned("undeclared-type");
        plans.push(Plan::With(Some(Name::new(XSI, "type")), unknown_type));
        plans.push(Plan::Nil(true));
        PossibleBreak::of(plans)
    }

    fn compare_declarations(&mut self, id: PairId, declarations: Declarations) {
        let (old, new) = (self.old.model, self.new.model);
        let before = &old[declarations.old];
        let after = declarations.new.map(|id| &new[id]);
        let declared = Both {
            old: before.type_id,
            new: after.map_or(self.any_type().new, |after| after.type_id),
        };

        let has_value_constraint = before.value_constraint.is_some()
            || after.is_some_and(|after| after.value_constraint.is_some());
        let for_value_constraint = if has_value_constraint {
            Some(declarations)
        } else {
            None
        };
        for types in self.type_pairs(declarations) {
            // A change within a complex type is told once, at the type. Any other is told at the element.
            let is_told_at_type = old[types.old].complex().is_some()
                && new[types.new].complex().is_some()
                && self.old.site(types.old).is_some() == self.new.site(types.new).is_some();
            let within = if is_told_at_type {
                for_value_constraint
            } else {
                Some(declarations)
            };
            self.reach(Some(id), Task::Types(types, within));
        }

        let blocks = Both {
            old: Blocks::of(old.blocks(declarations.old)),
            new: declarations
                .new
                .map(|id| Blocks::of(new.blocks(id)))
                .unwrap_or_default(),
        };
        self.compare_named_types(id, declarations.old, declared, blocks);
        self.reach(
            Some(id),
            Task::Selection(declared, blocks, for_value_constraint),
        );

        if let Some(after) = after {
            self.compare_properties(id, declarations.old, after);
        }
    }

    /// The old and new types that an element can have at once, without `xsi:type`.
    ///
    /// Type alternatives with the same tests choose in step. Otherwise any old one may meet any new one.
    fn type_pairs(&self, declarations: Declarations) -> Vec<Both<TypeId>> {
        let before: Vec<_> = alternatives::types(self.old.model, declarations.old).collect();
        let after = match declarations.new {
            Some(new) => alternatives::types(self.new.model, new).collect(),
            None => vec![self.any_type().new],
        };
        let is_in_step = declarations
            .new
            .is_some_and(|new| self.has_same_tests(declarations.old, new));

        let mut pairs = Vec::new();
        for (old_index, &old) in before.iter().enumerate() {
            for (new_index, &new) in after.iter().enumerate() {
                if !self.old.model[old].is_abstract() && (!is_in_step || old_index == new_index) {
                    pairs.push(Both { old, new });
                }
            }
        }
        pairs
    }

    fn has_same_tests(&self, old: ElementId, new: ElementId) -> bool {
        let before = tests(&self.old.model[old].alternatives);
        let after = tests(&self.new.model[new].alternatives);
        let mut pairs = before.iter().zip(&after);
        before.len() == after.len()
            && pairs.all(|(&old, &new)| self.is_same_test(old, new) && self.inherits_alike(new.0))
    }

    /// Whether the inherited attributes that `test` may mention are declared as they were.
    fn inherits_alike(&self, test: &str) -> bool {
        let [before, after] = [self.old, self.new].map(|side| {
            let all = side.inheritable.iter();
            all.filter(|attribute| test.contains(attribute.local) || test.contains('*'))
        });
        before.eq(after)
    }

    /// Compares `nillable`, what a fixed value forbids, and the substitution groups that it joins.
    fn compare_properties(&mut self, id: PairId, element: ElementId, new: &ElementDecl) {
        let old = &self.old.model[element];
        let changed = |what: &str| {
            let message = format!("element `{}` {what}", old.name.local);
            Finding::new(
                Kind::Changed,
                message,
                Some(old.origin.site),
                Some(new.origin.site),
            )
        };
        let has_become_fixed = is_fixed(new) && !is_fixed(old);

        if old.nillable && !new.nillable {
            let possible_break = PossibleBreak::of([Plan::Nil(true), Plan::Nil(false)]);
            self.report(
                id,
                changed("is no longer nillable").may_break(possible_break),
            );
        } else if old.nillable && has_become_fixed {
            let possible_break = PossibleBreak::of([Plan::Nil(true)]);
            self.report(
                id,
                changed("is now fixed, and so cannot be nil").may_break(possible_break),
            );
        } else if !old.nillable && new.nillable {
            // The field of a key must not be nillable (Structures 3.11.4, clause 4.2.3).
            self.retyped
                .insert(ValueSite::Text(element.into()), Equality::Other);
            self.report(id, changed("is now nillable"));
        }

        if has_become_fixed && self.old.model.element_content(old.type_id).is_some() {
            let possible_break = PossibleBreak::of([Plan::Guesses(String::new())]);
            self.report(
                id,
                changed("is now fixed, and so can have no children").may_break(possible_break),
            );
        }

        let moved = |&head: &ElementId| self.versions.map.name(&self.old.model[head].name);
        let old_heads: Vec<_> = old.heads.iter().map(moved).collect();
        for &head in &new.heads {
            let name = &self.new.model[head].name;
            if !old_heads.contains(name) {
                let detail = Detail::Addition {
                    position: Position::Substitute(name.local.to_string()),
                    name: new.name.local.to_string(),
                    new_type: None,
                };
                let finding = changed(&format!("can now stand for `{}`", name.local));
                self.report(id, finding.with_detail(detail));
            }
        }
    }
}
