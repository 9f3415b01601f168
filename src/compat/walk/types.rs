//! An element under its old and its new type (Structures 3.4.4, "Element Locally Valid (Complex Type)").

use super::typed::Typed;
use super::{Declarations, PairId, Place, Task, ValueSite, Walk};
use crate::compat::content::Group;
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::compat::values::{self, Text};
use crate::compat::versions::{Both, Side};
use crate::compat::{Kind, words};
use crate::diagnostic::wording::excerpt;
use crate::model::{Content, Model, TypeId, ValueConstraint};
use crate::sample::Value;

/// The variety of the content type of `id`, in the words of the specification.
fn content_variety(model: &Model, id: TypeId) -> &'static str {
    match model[id].complex().map(|complex| &complex.content) {
        None | Some(Content::Simple(_)) => "simple",
        Some(Content::Empty) => "empty",
        Some(Content::Elements(content)) if content.mixed => "mixed",
        Some(Content::Elements(_)) => "element-only",
    }
}

/// Whether an empty element of `type_id` is valid, once `value_constraint` has been filled in.
fn may_be_empty(side: &Side, type_id: TypeId, value_constraint: Option<&ValueConstraint>) -> bool {
    let model = side.model;
    if let Some(simple) = model.text_type(type_id) {
        let text = value_constraint.map_or("", |value_constraint| &value_constraint.value);
        side.sampler.values.is_valid(simple, text)
    } else if let Some(content) = model.element_content(type_id) {
        model.is_emptiable(&content.particle) && (content.mixed || value_constraint.is_none())
    } else {
        value_constraint.is_none()
    }
}

impl<'a> Walk<'a> {
    pub(super) fn compare_types(
        &mut self,
        id: PairId,
        types: Both<TypeId>,
        within: Option<Declarations>,
    ) {
        let first_finding = self.findings.len();
        self.compare_abstract(id, types);
        self.compare_attributes(id, types);
        self.check_default_in_selected_type(id, types, within);
        self.compare_character_content(id, types, within);
        self.compare_children(id, types);
        if within.is_some() {
            self.tell_as_retype(id, types, first_finding);
        }
    }

    fn compare_abstract(&mut self, id: PairId, types: Both<TypeId>) {
        let new = &self.new.model[types.new];
        if !new.is_abstract() || self.old.model[types.old].is_abstract() {
            return;
        }
        let name = new.name.as_ref().map_or("", |name| &name.local);
        let message = format!("complex type `{name}` is now abstract");
        let finding = Finding::new(
            Kind::Changed,
            message,
            self.old.site(types.old),
            self.new.site(types.new),
        );
        self.report(id, finding.may_break(PossibleBreak::of([Plan::Plain])));
    }

    fn value_constraints(&self, within: Option<Declarations>) -> Both<Option<&'a ValueConstraint>> {
        let Some(Declarations { old, new }) = within else {
            return Both::default();
        };
        Both {
            old: self.old.model[old].value_constraint.as_ref(),
            new: new.and_then(|new| self.new.model[new].value_constraint.as_ref()),
        }
    }

    /// A default suits the declared type, but maybe not a type that is selected in its place.
    fn check_default_in_selected_type(
        &mut self,
        id: PairId,
        types: Both<TypeId>,
        within: Option<Declarations>,
    ) {
        let (model, value_constraints) = (self.new.model, self.value_constraints(within));
        if let Some(value_constraint) = value_constraints.new
            && let Some(element) = within.and_then(|within| within.new)
            && model[element].type_id != types.new
            && !may_be_empty(self.new, types.new, value_constraints.new)
            && may_be_empty(self.old, types.old, value_constraints.old)
        {
            let name = values::label(model, types.new).unwrap_or_else(|| "an alternative".into());
            let value = excerpt(&value_constraint.value, 60);
            let message =
                format!("an empty element takes the value `{value}`, which `{name}` refuses");

            let sites = self.sites(id);
            let possible_break = PossibleBreak::of([Plan::With(None, Value::pinned(""))]);
            self.report(
                id,
                Finding::new(Kind::Changed, message, sites.old, sites.new)
                    .may_break(possible_break),
            );
        }
    }

    fn compare_character_content(
        &mut self,
        id: PairId,
        types: Both<TypeId>,
        within: Option<Declarations>,
    ) {
        let (old, value_constraints) = (self.old.model, self.value_constraints(within));
        let needs_children = old
            .element_content(types.old)
            .is_some_and(|content| !content.mixed && !old.is_emptiable(&content.particle));
        if needs_children && value_constraints.new.is_none() {
            // A new type that accepts the children also accepts the whitespace between them.
            return;
        }

        let sites = self.sites(id);
        let typed = |side, type_id, value_constraint, site| Typed {
            text: Text::of_element(side, type_id, value_constraint),
            value_constraint,
            site,
        };
        let values = Both {
            old: typed(self.old, types.old, value_constraints.old, sites.old),
            new: typed(self.new, types.new, value_constraints.new, sites.new),
        };

        let before = content_variety(old, types.old);
        let after = content_variety(self.new.model, types.new);
        let mut reshaped = None;
        if before != after {
            reshaped = Some(format!("the content changed from {before} to {after}"));
        }

        let value_site = ValueSite::Text(match within {
            Some(declarations) => declarations.old.into(),
            None => types.old.into(),
        });
        self.compare_text(
            Place {
                pair: id,
                value_site,
            },
            values,
            reshaped,
        );
    }

    fn compare_children(&mut self, id: PairId, types: Both<TypeId>) {
        if self.old.model.element_content(types.old).is_none()
            && self.new.model.element_content(types.new).is_none()
        {
            return;
        }

        let outcome = self.contents.compare(types);
        self.assumed.new_names.extend(outcome.assumed_unused);
        for finding in outcome.findings {
            self.report(id, finding);
        }
        for pair in outcome.child_pairs {
            let mut groups = outcome.groups.iter();
            if let Some(group) = groups.find(|it| it.kept[0].assessments == pair.assessments) {
                self.reach_group(id, group);
            } else {
                self.reach(Some(id), Task::Element(pair.name, pair.assessments));
            }
        }
    }

    /// The members are reached at once, as they are as near to the root as any other child.
    fn reach_group(&mut self, from: PairId, group: &Group) {
        let task = Task::Substitutes(group.heads);
        let is_new = !self.ids.contains_key(&task);
        let id = self.reach(Some(from), task);

        if is_new {
            for pair in &group.kept {
                self.reach(Some(id), Task::Element(pair.name.clone(), pair.assessments));
            }
        }
    }

    /// Nobody wrote the wildcards of `xs:anyType`. So when an element gains or loses that type, the
    /// findings from `first_finding` on are told as the one edit that was made.
    fn tell_as_retype(&mut self, id: PairId, types: Both<TypeId>, first_finding: usize) {
        let was_untyped = types.old == self.any_type().old;
        let is_untyped = types.new == self.any_type().new;
        if was_untyped == is_untyped {
            return;
        }

        let (message, sites) = (words::retyped(self.versions, types), self.sites(id));
        for (_, finding) in &mut self.findings[first_finding..] {
            if is_untyped || finding.possible_break.is_some() {
                let possible_break = finding.possible_break.take();
                *finding = Finding::new(Kind::Changed, &message, sites.old, sites.new)
                    .may_break(possible_break);
            }
        }
    }
}
