//! Elements with the attributes and text that their types ask for. `particles` adds the children.

use super::costs::ENDLESS;
use super::{Node, Sampler, Step, Value, alternatives, proposals};
use crate::limits;
use crate::model::{Component, EffectiveAttribute, ElementId, Model, TypeId, ValueConstraint};
use crate::resolve::DocId;
use crate::xml::{Name, XSI};
use std::cell::{Cell, RefCell};

/// Elements in one instance.
pub const MOST_ELEMENTS: u64 = 250_000;

/// How much that is optional goes in.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// The levels, from the top, that have optional content.
    pub depth: usize,
    /// If set, the options and values are picked at random, from this seed. Otherwise all options are
    /// taken, with the usual values.
    pub seed: Option<u64>,
    /// Whether values are taken from the examples, where those have one.
    pub uses_examples: bool,
}

impl Style {
    /// All that is optional in the top `depth` levels.
    pub fn to_depth(depth: usize) -> Self {
        Self {
            depth,
            ..Self::default()
        }
    }

    /// The `number`th attempt at random. Every 40 attempts go one level deeper, down to three.
    pub fn guess(number: u64) -> Self {
        Self {
            depth: 1 + (number / 40).min(2) as usize,
            seed: Some(number),
            uses_examples: false,
        }
    }
}

/// How much of its content one element gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Required,
    WithOptional,
}

/// What a document is for, beyond being valid.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Validity,
    /// To differ from others: any substitute, type and value may be drawn.
    Variety,
    /// To show what it was built with: no repair removes an attribute.
    Content,
}

/// Builds nodes from the components that one entry loads.
pub struct Builder<'a> {
    pub(super) sampler: &'a Sampler<'a>,
    pub(super) model: &'a Model,
    pub(super) entry: DocId,
    pub(super) style: Style,
    pub(super) aim: Aim,
    /// Further texts for a random attempt to pick from.
    hints: Vec<String>,
    random_state: Cell<u64>,
    /// How many elements have been built.
    elements: Cell<u64>,
    /// The elements being built, outermost first.
    open: RefCell<Vec<Step>>,
    /// The first reason why something could not be built.
    obstacle: RefCell<Option<String>>,
}

impl<'a> Builder<'a> {
    pub fn new(sampler: &'a Sampler<'a>, entry: DocId, style: Style) -> Self {
        Self {
            sampler,
            model: sampler.model(),
            entry,
            style,
            aim: Aim::Validity,
            hints: Vec::new(),
            random_state: Cell::new(style.seed.unwrap_or(0)),
            elements: Cell::new(0),
            open: RefCell::default(),
            obstacle: RefCell::default(),
        }
    }

    pub fn with_hints(self, hints: &[String]) -> Self {
        Self {
            hints: hints.into(),
            ..self
        }
    }

    pub(super) fn varying(self) -> Self {
        Self {
            aim: Aim::Variety,
            ..self
        }
    }

    pub(super) fn keeping_attributes(self) -> Self {
        Self {
            aim: Aim::Content,
            ..self
        }
    }

    /// Whether the next child may be any that fits. Below the optional levels it is the smallest,
    /// so that a recursion ends.
    pub(super) fn may_vary_children(&self) -> bool {
        self.aim == Aim::Variety && self.open.borrow().len() <= self.style.depth
    }

    pub(super) fn size(&self) -> u64 {
        self.elements.get()
    }

    pub(super) fn obstacle(&self) -> Option<String> {
        self.obstacle.take()
    }

    /// Records the obstacle, if it is the first, and returns `None`.
    pub(super) fn give_up<T>(&self, why: impl FnOnce() -> String) -> Option<T> {
        self.obstacle.borrow_mut().get_or_insert_with(why);
        None
    }

    /// A number below `count`, if this is a random attempt. It comes from a linear congruential
    /// generator with Knuth's MMIX constants, and so is the same on every run.
    pub(super) fn random_below(&self, count: usize) -> Option<usize> {
        const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
        const INCREMENT: u64 = 1_442_695_040_888_963_407;
        self.style.seed?;

        let state = self
            .random_state
            .get()
            .wrapping_mul(MULTIPLIER)
            .wrapping_add(INCREMENT);
        self.random_state.set(state);
        ((state >> 33) as usize).checked_rem(count)
    }

    /// Whether the entry has `component`. Every entry has the built-in types.
    pub fn loads(&self, component: impl Into<Component>) -> bool {
        self.model.origin(component.into()).is_none_or(|origin| {
            origin.family == self.model.family_of(self.entry)
                && self.model.loads(self.entry, origin.site.doc)
        })
    }

    /// `element` with the type that gives its smallest instance.
    pub fn step(&self, element: ElementId) -> Step {
        Step {
            name: self.model[element].name.clone(),
            element: Some(element),
            type_id: self.smallest_type(element),
        }
    }

    /// A type that needs no `xsi:type` if one has an instance, or else the cheapest derived type.
    fn smallest_type(&self, element: ElementId) -> TypeId {
        let costs = &self.sampler.costs;
        let declared = self.model[element].type_id;

        // An element costs one more than its cheapest type.
        let is_cheapest =
            |&id: &TypeId| costs.of_type(id) < costs.of_element(element) && self.loads(id);
        if let Some(own) = alternatives::types(self.model, element).find(is_cheapest) {
            return own;
        }
        if costs.needs_nil(element) && !self.model[declared].is_abstract() {
            return declared;
        }

        let derived = costs
            .derived(element)
            .into_iter()
            .filter(|&id| self.loads(id));
        derived
            .min_by_key(|&id| costs.of_type(id))
            .unwrap_or(declared)
    }

    /// The element `step`, with all its content. On `None`, [`Self::obstacle`] says why.
    pub fn node(&self, step: Step) -> Option<Node> {
        let (type_id, name) = (step.type_id, &step.name.local);
        let depth = self.open.borrow().len();
        self.elements.set(self.size() + 1);
        if self.model[type_id].is_abstract() {
            return self.give_up(|| {
                format!("the type of `{name}` is abstract, and no type can stand for it")
            });
        }

        // A type within itself gets nothing optional, which ends a recursion.
        let is_recursive = self
            .open
            .borrow()
            .iter()
            .any(|open| open.type_id == type_id);
        let content = if depth < self.style.depth && !is_recursive {
            Content::WithOptional
        } else {
            Content::Required
        };
        let is_nil = self.should_be_nil(&step, depth, content);

        let cost = if is_nil {
            0
        } else {
            self.sampler.costs.of_type(type_id)
        };
        if cost == ENDLESS {
            return self.give_up(|| self.sampler.why_endless(name, type_id));
        }
        if cost > MOST_ELEMENTS || self.size() > MOST_ELEMENTS || depth >= limits::XML_DEPTH {
            return self.give_up(|| format!("the smallest `{name}` is too large to write"));
        }

        self.within(step.clone(), || {
            self.filled(Node::empty(step), content, is_nil)
        })
    }

    /// Runs `build` with `step` as the innermost open element.
    pub(super) fn within<T>(&self, step: Step, build: impl FnOnce() -> T) -> T {
        self.open.borrow_mut().push(step);
        let built = build();
        self.open.borrow_mut().pop();
        built
    }

    /// `xsi:nil` says little to a reader, so it only ends what would be endless or too large.
    fn should_be_nil(&self, step: &Step, depth: usize, content: Content) -> bool {
        let costs = &self.sampler.costs;
        let Some(element) = step.element else {
            return false;
        };

        let ends_recursion = depth > 0 && content == Content::Required && costs.needs_nil(element);
        self.model[element].nillable
            && (ends_recursion || costs.of_type(step.type_id) > MOST_ELEMENTS)
    }

    fn filled(&self, mut node: Node, content: Content, is_nil: bool) -> Option<Node> {
        let (model, type_id) = (self.model, node.step.type_id);
        self.add_attributes(&mut node, content)?;
        alternatives::select(model, &mut node);

        let value_constraint = node
            .step
            .element
            .and_then(|id| model[id].value_constraint.as_ref());
        if is_nil {
            node.set_attribute(&Name::new(XSI, "nil"), Value::pinned("true"));
        } else if let Some(simple) = model.text_type(type_id) {
            node.text = Some(self.value_here(simple, None, value_constraint)?);
        } else if let Some(children) = model.element_content(type_id)
            // An element with a fixed value may have no children (Structures 3.3.4, clause 5.2.2).
            && !is_fixed(value_constraint)
        {
            self.add_particle(&children.particle, content, &mut node.children)?;
            if children.mixed && content == Content::WithOptional && node.children.is_empty() {
                node.text = self.value_here(model.built_in("string"), None, value_constraint);
            }
        }
        Some(node)
    }

    fn add_attributes(&self, node: &mut Node, content: Content) -> Option<()> {
        for used in self.model.attributes_of(node.step.type_id.into()).uses {
            let (name, simple) = (&used.declaration.name, used.declaration.type_id);
            if used.required {
                node.set_attribute(
                    name,
                    self.value_here(simple, Some(name), used.value_constraint)?,
                );
                continue;
            }

            // A random attempt leaves out half of them.
            let is_wanted = content == Content::WithOptional && self.random_below(2) != Some(0);
            if is_wanted && let Some(value) = self.optional_value(&used) {
                node.attributes.push((name.clone(), value));
            }
        }
        Some(())
    }

    /// Gives `node` the declared attribute `name`, unless it has it.
    pub(super) fn ensure_attribute(&self, node: &mut Node, name: &Name) -> Option<()> {
        if node.attribute(name).is_none() {
            let uses = self.model.attributes_of(node.step.type_id.into()).uses;
            let used = uses.iter().find(|used| used.declaration.name == *name)?;
            let value = self.within(node.step.clone(), || self.optional_value(used))?;
            node.set_attribute(name, value);
        }
        Some(())
    }

    /// A value for an optional attribute of the innermost open element, unless it is better left out.
    pub(super) fn optional_value(&self, used: &EffectiveAttribute) -> Option<Value> {
        let (name, simple) = (&used.declaration.name, used.declaration.type_id);
        if &*name.namespace == XSI || self.sampler.needs_declaration(simple) {
            return None;
        }
        self.value_here(simple, Some(name), used.value_constraint)
    }

    /// A value for `attribute` of the innermost open element, or else for its text.
    pub(super) fn value_here(
        &self,
        simple: TypeId,
        attribute: Option<&Name>,
        value_constraint: Option<&ValueConstraint>,
    ) -> Option<Value> {
        let open = self.open.borrow();
        let (element, above) = open.split_last()?;

        if self.style.uses_examples && !is_fixed(value_constraint) {
            let texts = self.sampler.examples.get(above.last(), element, attribute);
            if let Some(value) = self.sampler.values.borrowed(simple, texts) {
                return Some(value);
            }
        }
        self.value(simple, attribute.unwrap_or(&element.name), value_constraint)
    }

    /// A value of the type `simple` for the element or attribute `name`.
    pub fn value(
        &self,
        simple: TypeId,
        name: &Name,
        value_constraint: Option<&ValueConstraint>,
    ) -> Option<Value> {
        if self.aim == Aim::Variety
            && !is_fixed(value_constraint)
            && let Some(value) = self.varied_value(simple, name)
        {
            return Some(value);
        }
        if self.style.seed.is_some()
            && !is_fixed(value_constraint)
            && let Some(value) = self.random_value(simple)
        {
            return Some(value);
        }

        let name = &name.local;
        let found = self.sampler.values.pick(simple, name, value_constraint);
        found.or_else(|| {
            self.give_up(|| format!("no value was found that the type of `{name}` accepts"))
        })
    }

    /// The candidates include the literals in the assertions of the open elements.
    fn random_value(&self, simple: TypeId) -> Option<Value> {
        let mut literals = Vec::new();
        for open in self.open.borrow().iter() {
            for assertion in self.model.assertions(open.type_id) {
                literals.extend(proposals::around_literals(&assertion.test));
            }
        }
        literals.extend_from_slice(&self.hints);

        let mut candidates = self.sampler.values.candidates(simple, &literals);
        let index = self.random_below(candidates.len())?;
        Some(candidates.swap_remove(index))
    }

    /// Gives `node` this attribute, or else text, under the type that it has there.
    pub fn overwrite(&self, node: &mut Node, attribute: Option<&Name>, value: &Value) {
        let type_id = match attribute {
            Some(name) => {
                let uses = self.model.attributes_of(node.step.type_id.into()).uses;
                let used = uses.iter().find(|used| used.declaration.name == *name);
                used.map(|used| used.declaration.type_id)
            }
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
}

pub(super) fn is_fixed(value_constraint: Option<&ValueConstraint>) -> bool {
    value_constraint.is_some_and(|value_constraint| value_constraint.fixed)
}
