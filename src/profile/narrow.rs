//! What the lines leave of one type at one place.
//!
//! A cut is made only if it loses no document that keeps to the lines. What cannot be cut in that
//! way stays, and becomes a Schematron rule.

use super::base::Base;
use super::cuts::{AttributeCut, Cuts, ParticleCut};
use super::lines::{Action, Item, Lines, State};
use super::roots::Roots;
use super::slot::Slot;
use super::usage::Usage;
use crate::model::{Compositor, ElementId, Model, Particle, Term, TypeId};
use crate::project::Setting;
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::xml::Name;

/// How much of a restriction and of its base a profile may cut.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restrictions {
    Trimmed,
    /// XSD 1.0 compares the two by their structure, and a cut can make them differ in many ways.
    /// With all their particles they are as legal as they were.
    Whole,
}

/// What is the same at every place.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub base: &'a Base<'a>,
    pub lines: &'a Lines<'a>,
    pub usage: &'a Usage,
    pub roots: &'a Roots,
    pub restrictions: Restrictions,
}

pub struct Narrowed {
    pub cuts: Cuts,
    /// The lines that drop what the type must have, each with that name.
    pub refused: Vec<(usize, String)>,
}

struct Narrower<'a> {
    given: Given<'a>,
    model: &'a Model,
    id: TypeId,
    state: &'a State,
    refused: Vec<(usize, String)>,
}

impl Given<'_> {
    pub fn narrow(self, id: TypeId, state: &State) -> Narrowed {
        let mut narrower = Narrower {
            given: self,
            model: self.base.model(),
            id,
            state,
            refused: Vec::new(),
        };
        let mut cuts = Cuts::default();
        narrower.attributes(&mut cuts);
        narrower.content(&mut cuts);
        Narrowed {
            cuts,
            refused: narrower.refused,
        }
    }

    pub fn dropping(self, state: &State, item: Item) -> Option<usize> {
        let mut lines = self.lines.naming(state, item);
        let (line, _) = lines.find(|(_, action)| matches!(action, Action::Drop))?;
        Some(line)
    }

    /// Whether an optional `item` stays. `is_used` says whether an example has it.
    pub fn wants(self, state: &State, item: Item, is_used: bool) -> bool {
        !self.lines.settings.is_minimal() || is_used || self.lines.keeps(state, item)
    }

    /// The values that the lines leave to `item`, which has the simple type `id`.
    pub fn values(self, state: &State, item: Item, id: TypeId) -> Option<Vec<String>> {
        let lists = self
            .lines
            .naming(state, item)
            .filter_map(|(_, action)| match action {
                Action::Values(values) => Some(values),
                _ => None,
            });
        // The shortest list is enough here. A rule would see to what another takes from it.
        let shortest = lists.min_by_key(|values| values.len())?;

        let mut values: Vec<_> = shortest.iter().map(Setting::to_string).collect();
        values.retain(|value| self.base.check_value(id, value).is_ok());
        let is_facetless = matches!(self.base.model().variety(id), crate::model::Variety::Any);
        (!values.is_empty() && !is_facetless).then_some(values)
    }
}

impl<'a> Narrower<'a> {
    fn attributes(&mut self, cuts: &mut Cuts) {
        let (given, state) = (self.given, self.state);
        let attributes = self.model.attributes_of(self.id.into());

        for used in &attributes.uses {
            let name = &used.declaration.name;
            let item = Item::Attribute(name);
            let dropping = given.dropping(state, item);
            if let (Some(line), true) = (dropping, used.required) {
                self.refused.push((line, format!("@{}", name.local)));
            }

            // Without its declaration, a wildcard would let it through with any value.
            let is_under_wildcard = attributes
                .wildcard
                .as_ref()
                .is_some_and(|one| one.allows(name));
            let is_wanted = given.wants(state, item, given.usage.sites.contains(&used.site));
            let mut actions = given.lines.naming(state, item);
            let is_asked_for = actions.any(|(_, action)| matches!(action, Action::Require));

            let is_fixed = used
                .value_constraint
                .is_some_and(|value_constraint| value_constraint.fixed);
            let values = given.values(state, item, used.declaration.type_id);
            let cut = AttributeCut {
                is_kept: used.required || is_under_wildcard || (is_wanted && dropping.is_none()),
                is_required: is_asked_for && !used.required,
                values: if is_fixed { None } else { values },
                is_cut_by_line: dropping.is_some(),
            };
            if let (Some(line), true) = (dropping, cut.is_required) {
                self.refused.push((line, format!("@{}", name.local)));
            }
            cuts.join_attribute(used.site, &cut);
        }
    }

    fn content(&mut self, cuts: &mut Cuts) {
        let Some(content) = self.model.element_content(self.id) else {
            return;
        };
        let mut top = self.slot(&content.particle);
        for name in self.declared_names() {
            self.bound(&mut top, &name);
        }

        if top.is_possible() {
            self.keep(&mut top);
        } else {
            self.refused.extend(top.blame());
            top = self.slot(&content.particle);
            self.keep_all(&mut top);
        }
        top.write(cuts);
        cuts.settle(self.model, &content.particle);
    }

    fn elements(&self, leaf: &Particle) -> Vec<ElementId> {
        let mut elements = elements_at(self.model, leaf);
        elements.retain(|&id| self.given.roots.loads(self.model, id));
        elements
    }

    /// The names of the children that a `require` or a `max-occurs` is about.
    fn declared_names(&self) -> std::collections::BTreeSet<Name> {
        let leaves = leaves_of(self.model, self.id).into_iter();
        let elements = leaves.flat_map(|leaf| self.elements(leaf));
        let names = elements.map(|id| &self.model[id].name);
        let is_named = |name: &&Name| {
            let mut lines = self.given.lines.naming(self.state, Item::Element(name));
            lines.next().is_some()
        };
        names.filter(is_named).cloned().collect()
    }

    /// Whether a wildcard could take the element, were it not declared.
    fn is_under_wildcard(&self, name: &Name) -> bool {
        let content = self.model.element_content(self.id);
        let open = content.and_then(|content| content.open.as_ref());
        let allows =
            |leaf: &&Particle| matches!(&leaf.term, Term::Wildcard(one) if one.allows(name));
        open.is_some_and(|open| open.wildcard.allows(name))
            || leaves_of(self.model, self.id).iter().any(allows)
    }

    fn slot(&self, particle: &'a Particle) -> Slot<'a> {
        let inside = self.model.compositor(&particle.term);
        let children = inside.into_iter().flat_map(|(_, children)| children);
        let mut slot = Slot {
            particle,
            compositor: inside.map(|(compositor, _)| compositor),
            children: children.map(|child| self.slot(child)).collect(),
            allowed: Vec::new(),
            dropped_by: None,
            is_excluded: false,
            cut: ParticleCut::default(),
        };

        for id in self.elements(particle) {
            let name = &self.model[id].name;
            match self.given.dropping(self.state, Item::Element(name)) {
                Some(line) if !self.is_under_wildcard(name) => {
                    slot.dropped_by
                        .get_or_insert((line, name.local.to_string()));
                    slot.cut.is_cut_by_line = true;
                }
                _ => slot.allowed.push(id),
            }
        }
        slot
    }

    /// Applies `require` and `max-occurs`, if one particle alone takes the children named `name`.
    fn bound(&mut self, top: &mut Slot, name: &Name) {
        let has_name = |slot: &Slot| {
            let mut elements = self.elements(slot.particle).into_iter();
            elements.any(|id| self.model[id].name == *name)
        };
        let routes = top.routes(&has_name);
        let ([route], false) = (&routes[..], self.is_under_wildcard(name)) else {
            return;
        };

        let lines = self.given.lines;
        for (_, action) in lines.naming(self.state, Item::Element(name)) {
            match action {
                Action::Require => top.require(route, self.model, name),
                Action::MaxOccurs(most) => top.limit(route, *most.get_ref()),
                _ => {}
            }
        }
    }

    fn wanted_elements(&self, slot: &Slot) -> Vec<ElementId> {
        let usage = self.given.usage;
        let is_used = slot
            .particle
            .site
            .is_some_and(|site| usage.sites.contains(&site));
        let is_wanted = |id: &ElementId| {
            let (name, is_used) = (
                &self.model[*id].name,
                is_used && usage.elements.contains(id),
            );
            self.given.wants(self.state, Item::Element(name), is_used)
        };
        slot.allowed.iter().copied().filter(is_wanted).collect()
    }

    /// Whether `slot` can occur, and holds something that is to stay.
    fn is_wanted(&self, slot: &Slot) -> bool {
        if !slot.can_occur() {
            return false;
        }
        match &slot.particle.term {
            Term::Element(_) => !self.wanted_elements(slot).is_empty(),
            Term::Wildcard(_) => {
                let used = &self.given.usage.sites;
                let is_used = slot.particle.site.is_none_or(|site| used.contains(&site));
                self.given
                    .wants(self.state, Item::Element(&Name::default()), is_used)
                    || self.keeps_undeclared()
            }
            _ => slot.children.iter().any(|child| self.is_wanted(child)),
        }
    }

    /// Whether a `keep` path goes on with a child that no particle declares.
    fn keeps_undeclared(&self) -> bool {
        let leaves = leaves_of(self.model, self.id).into_iter();
        let declared: Vec<_> = leaves.flat_map(|leaf| self.elements(leaf)).collect();

        self.state.positions.iter().any(|&(line, step)| {
            let line = &self.given.lines.all[line];
            let step = &line.steps[step];
            let is_declared = |id: &ElementId| step.matches(Item::Element(&self.model[*id].name));
            matches!(line.action, Action::Keep)
                && !step.anywhere
                && !step.is_attribute
                && !declared.iter().any(is_declared)
        })
    }

    /// Keeps what is wanted in `slot`, and what must be there. Its parent can occur.
    fn keep(&self, slot: &mut Slot) {
        if !slot.can_occur() {
            return;
        }
        // Where a wildcard would take the place of an element, the declaration must stay.
        let is_guard = |id: &ElementId| self.is_under_wildcard(&self.model[*id].name);
        let mut guards = Vec::new();
        if self.model.set.version == crate::project::XsdVersion::V1_1 {
            slot.visit(&mut |one| guards.extend(one.allowed.iter().copied().filter(is_guard)));
        }
        let is_needed = !self.is_emptiable(slot) || !guards.is_empty();
        if !is_needed && !self.is_wanted(slot) {
            return;
        }

        match slot.compositor {
            None => {
                let mut elements = self.wanted_elements(slot);
                elements.extend(guards);
                if elements.is_empty() {
                    elements.clone_from(&slot.allowed);
                }
                slot.cut.is_kept = true;
                slot.cut.elements = elements.into_iter().collect();
            }
            Some(Compositor::Choice) => {
                // If no branch is wanted and one must be taken, none is better than another.
                let has_wanted = slot.children.iter().any(|child| self.is_wanted(child));
                let takes_all = !has_wanted || !guards.is_empty();
                for child in &mut slot.children {
                    if takes_all || self.is_wanted(child) {
                        self.keep(child);
                    }
                }
            }
            Some(_) => slot.children.iter_mut().for_each(|child| self.keep(child)),
        }
    }

    fn is_emptiable(&self, slot: &Slot) -> bool {
        let mut has_requirement = false;
        slot.visit(&mut |one| has_requirement |= one.cut.is_required || one.is_excluded);
        !has_requirement && self.model.is_emptiable(slot.particle)
    }

    fn keep_all(&self, slot: &mut Slot) {
        slot.cut.is_kept = slot.compositor.is_none();
        slot.cut.elements = self.elements(slot.particle).into_iter().collect();
        slot.children
            .iter_mut()
            .for_each(|child| self.keep_all(child));
    }
}
