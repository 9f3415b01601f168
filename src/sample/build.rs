//! Elements with the attributes and children that their types ask for.

use super::costs::{ENDLESS, SELF_TYPED_COST};
use super::{Node, Sampler, Step, Value, alternatives, proposals};
use crate::automata::Slot;
use crate::limits;
use crate::model::{
    Component, Compositor, ElementId, Model, Namespaces, Particle, Preset, Process, Space, TypeId,
    Wildcard,
};
use crate::resolve::DocId;
use crate::xml::{Name, XSI};
use std::cell::{Cell, RefCell};

/// Elements in one instance.
pub const MOST_ELEMENTS: u64 = 250_000;
/// The namespace of what stands in for other people's content.
pub const FOREIGN: &str = "urn:example:other";

/// The local name of an undeclared element that states its type, as a strict wildcard allows.
pub const SELF_TYPED: &str = "self-typed";

/// How much that is optional goes in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// The levels, from the top, that have optional content.
    pub depth: usize,
    /// If set, chance with this seed picks the options and values, rather than taking all and the usual ones.
    pub seed: Option<u64>,
}

/// Builds nodes from the components that one entry loads.
pub struct Builder<'a> {
    pub(super) sampler: &'a Sampler<'a>,
    pub(super) model: &'a Model,
    pub(super) entry: DocId,
    style: Style,
    /// Further texts for chance to pick from.
    hints: Vec<String>,
    chance: Cell<u64>,
    elements: Cell<u64>,
    /// The types of the elements being built, outermost first.
    open: RefCell<Vec<TypeId>>,
    /// Why something could not be built.
    obstacle: RefCell<Option<String>>,
}

impl<'a> Builder<'a> {
    pub fn new(sampler: &'a Sampler<'a>, entry: DocId, style: Style) -> Self {
        let (chance, (hints, elements, open, obstacle)) =
            (Cell::new(style.seed.unwrap_or(0)), Default::default());
        Self {
            sampler,
            model: sampler.model(),
            entry,
            style,
            hints,
            chance,
            elements,
            open,
            obstacle,
        }
    }

    pub fn with_hints(self, hints: &[String]) -> Self {
        Self {
            hints: hints.into(),
            ..self
        }
    }

    pub(super) fn size(&self) -> u64 {
        self.elements.get()
    }

    pub(super) fn obstacle(&self) -> Option<String> {
        self.obstacle.take()
    }

    fn give_up<T>(&self, why: impl FnOnce() -> String) -> Option<T> {
        self.obstacle.borrow_mut().get_or_insert_with(why);
        None
    }

    /// A number below `count` if chance decides.
    fn roll(&self, count: usize) -> Option<usize> {
        self.style.seed?;
        self.chance.set(
            self.chance
                .get()
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407),
        );
        ((self.chance.get() >> 33) as usize).checked_rem(count)
    }

    pub fn loads(&self, component: impl Into<Component>) -> bool {
        self.model.origin(component.into()).is_none_or(|origin| {
            origin.family == self.model.family_of(self.entry)
                && self.model.loads(self.entry, origin.site.doc)
        })
    }

    /// `element` with its own type if that has an instance, or else with the cheapest that may stand for it.
    pub fn step(&self, element: ElementId) -> Step {
        let costs = &self.sampler.costs;
        let is_usable =
            |&id: &TypeId| costs.of_type(id) < costs.of_element(element) && self.loads(id);
        let named = || {
            costs
                .derived(element)
                .into_iter()
                .filter(|&id| self.loads(id))
                .min_by_key(|&id| costs.of_type(id))
        };
        let declared = self.model[element].type_id;
        let is_nil = costs.needs_nil(element) && !self.model[declared].is_abstract();
        let own = alternatives::types(self.model, element)
            .find(is_usable)
            .or(is_nil.then_some(declared));
        Step {
            name: self.model[element].name.clone(),
            element: Some(element),
            type_id: own.or_else(named).unwrap_or(declared),
        }
    }

    pub fn node(&self, step: Step) -> Option<Node> {
        let (model, type_id, name) = (self.model, step.type_id, step.name.local.clone());
        let cost = self.sampler.costs.of_type(type_id);
        let is_nillable =
            step.element.is_some_and(|id| model[id].nillable) && !model[type_id].is_abstract();
        let depth = self.open.borrow().len();
        let is_rich = depth < self.style.depth && !self.open.borrow().contains(&type_id);
        let ends_here = depth > 0
            && !is_rich
            && step
                .element
                .is_some_and(|id| self.sampler.costs.needs_nil(id));
        let is_nil = is_nillable && (ends_here || cost > MOST_ELEMENTS);
        self.elements.set(self.size() + 1);
        if model[type_id].is_abstract() {
            return self.give_up(|| {
                format!("the type of `{name}` is abstract, and no type can stand for it")
            });
        } else if cost == ENDLESS && !is_nil {
            return self.give_up(|| self.sampler.why_endless(&name, type_id));
        } else if (cost > MOST_ELEMENTS && !is_nil)
            || self.size() > MOST_ELEMENTS
            || depth >= limits::XML_DEPTH
        {
            return self.give_up(|| format!("the smallest `{name}` is too large to write"));
        }
        self.open.borrow_mut().push(type_id);
        let node = self.fill(Node::empty(step), is_rich, is_nil);
        self.open.borrow_mut().pop();
        node
    }

    fn fill(&self, mut node: Node, is_rich: bool, is_nil: bool) -> Option<Node> {
        let (model, type_id) = (self.model, node.step.type_id);
        for used in model.attributes_of(type_id.into()).uses {
            let (name, simple) = (&used.declaration.name, used.declaration.type_id);
            if used.required {
                node.set_attribute(name, self.value(simple, name, used.preset)?);
            } else if is_rich
                && self.roll(2) != Some(0)
                && &*name.namespace != XSI
                && self.sampler.stands_alone(simple)
            {
                node.attributes.extend(
                    self.value(simple, name, used.preset)
                        .map(|value| (name.clone(), value)),
                );
            }
        }
        alternatives::select(model, &mut node);
        let preset = node.step.element.and_then(|id| model[id].preset.as_ref());
        if is_nil {
            node.set_attribute(&Name::new(XSI, "nil"), Value::pinned("true"));
        } else if let Some(simple) = model.text_type(type_id) {
            node.text = Some(self.value(simple, &node.step.name, preset)?);
        } else if let Some(content) = model
            .element_content(type_id)
            .filter(|_| preset.is_none_or(|preset| !preset.fixed))
        {
            self.particle(&content.particle, is_rich, &mut node.children)?;
            if content.mixed && is_rich && node.children.is_empty() {
                node.text = self.value(model.built_in("string"), &node.step.name, preset);
            }
        }
        Some(node)
    }

    pub fn value(&self, simple: TypeId, name: &Name, preset: Option<&Preset>) -> Option<Value> {
        let values = &self.sampler.values;
        if self.style.seed.is_some() && preset.is_none_or(|preset| !preset.fixed) {
            let open = self.open.borrow();
            let tests = open.iter().flat_map(|&id| self.model.assertions(id));
            let literals: Vec<_> = tests
                .flat_map(|assertion| proposals::around_literals(&assertion.test))
                .chain(self.hints.iter().cloned())
                .collect();
            let mut assorted = values.assorted(self.entry, simple, &literals);
            if let Some(index) = self.roll(assorted.len()) {
                return Some(assorted.swap_remove(index));
            }
        }
        let found = values.pick(self.entry, simple, &name.local, preset);
        found.or_else(|| {
            self.give_up(|| {
                format!(
                    "no value was found that the type of `{}` accepts",
                    name.local
                )
            })
        })
    }

    /// Gives `node` this attribute, or else text, under the type that it has there.
    pub fn overwrite(&self, node: &mut Node, attribute: Option<&Name>, value: &Value) {
        let uses = self.model.attributes_of(node.step.type_id.into()).uses;
        let type_id = match attribute {
            Some(name) => uses
                .iter()
                .find(|used| used.declaration.name == *name)
                .map(|used| used.declaration.type_id),
            None => self.model.text_type(node.step.type_id),
        };
        node.set_value(
            attribute,
            Value {
                type_id,
                ..value.clone()
            },
        );
    }

    fn particle(&self, particle: &Particle, is_rich: bool, out: &mut Vec<Node>) -> Option<()> {
        let (min, max) = (particle.occurs.min, particle.occurs.max.unwrap_or(u64::MAX));
        if !is_rich && self.sampler.costs.of_particle(particle) == 0 {
            return Some(());
        }
        let wanted = match self.model.compositor(&particle.term) {
            _ if !is_rich => 0,
            _ if self.style.seed.is_some() => self.roll(4).unwrap_or(0),
            Some((Compositor::Choice, branches)) => branches.len(),
            Some(_) => 1,
            None => usize::from(Slot::of(particle).and_then(Slot::element).is_some()),
        };
        for turn in 0..min.max(max.min(wanted as u64)) {
            let before = out.len();
            match self.term(particle, is_rich.then_some(turn as usize), out) {
                None if turn < min => return None,
                None => out.truncate(before),
                Some(()) if out.len() == before && turn >= wanted as u64 => break,
                Some(()) => {}
            }
        }
        Some(())
    }

    /// One occurrence of `particle`. In rich content, `turn` says how many came before.
    fn term(&self, particle: &Particle, turn: Option<usize>, out: &mut Vec<Node>) -> Option<()> {
        match self.model.compositor(&particle.term) {
            None => out.push(self.filler(Slot::of(particle)?)?),
            Some((Compositor::Choice, branches)) => {
                let mut branches: Vec<_> = branches.iter().collect();
                match turn.filter(|_| !branches.is_empty()) {
                    Some(turn) => {
                        let first = self.roll(branches.len()).unwrap_or(turn % branches.len());
                        branches.rotate_left(first);
                    }
                    None => {
                        branches.sort_by_cached_key(|branch| self.sampler.costs.of_particle(branch))
                    }
                }
                let before = out.len();
                branches.into_iter().find_map(|branch| {
                    out.truncate(before);
                    self.particle(branch, turn.is_some(), out)
                })?;
            }
            Some((_, children)) => children
                .iter()
                .try_for_each(|child| self.particle(child, turn.is_some(), out))?,
        }
        Some(())
    }

    /// The cheapest child for `slot`.
    pub(super) fn filler(&self, slot: Slot) -> Option<Node> {
        let costs = &self.sampler.costs;
        let candidates: Vec<_> = match (slot.element(), slot.wildcard()) {
            (_, Some(wildcard)) if wildcard.process == Process::Strict => costs
                .matching(wildcard)
                .filter(|&id| costs.of_element(id) <= SELF_TYPED_COST)
                .collect(),
            (head, _) => head
                .map(|head| costs.substitutes(head).into())
                .unwrap_or_default(),
        };
        // Nothing can then recurse: a member is taken for its head only if it is no dearer.
        let cheapest = candidates
            .into_iter()
            .filter(|&id| self.loads(id))
            .min_by_key(|&id| costs.of_element(id));
        match cheapest {
            Some(id) => self.node(self.step(id)),
            None => {
                let stranger = slot.wildcard().and_then(|wildcard| self.stranger(wildcard));
                stranger
                    .or_else(|| self.give_up(|| self.sampler.why_unfilled(slot)))
                    .map(Node::empty)
            }
        }
    }

    /// An undeclared element that `wildcard` allows.
    pub fn stranger(&self, wildcard: &Wildcard) -> Option<Step> {
        let namespaces: Vec<_> = match &wildcard.namespaces {
            Namespaces::Only(listed) => listed.iter().cloned().collect(),
            Namespaces::AllBut(_) => vec![FOREIGN.into(), "urn:example:another".into()],
        };
        let locals = if wildcard.process == Process::Strict {
            &[SELF_TYPED][..]
        } else {
            &["extension", "other", "undeclared"]
        };
        let mut names = namespaces.iter().flat_map(|namespace| {
            locals
                .iter()
                .map(|&local| Name::new(namespace.clone(), local))
        });
        let name = names.find(|name| {
            wildcard.allows(name)
                && self
                    .model
                    .lookup_in(self.entry, Space::Element, name)
                    .is_none()
        })?;
        Some(Step {
            name,
            element: None,
            type_id: self.model.built_in("anyType"),
        })
    }
}
