//! Which elements and attributes the paths of a rule or an assertion can reach in documents that the schemas accept.
//!
//! An expression is evaluated over declarations in place of nodes (abstract interpretation). The
//! result may hold too much, since predicates are taken to be true, but never too little. So a step
//! that reaches nothing here reaches nothing in any document.

use super::Rule;
use super::structure::{Content, Structure};
use crate::model::{ElementId, Model};
use crate::xml::{Name, XSI};
use std::collections::{BTreeMap, BTreeSet};
use xsdpack_xpath::syntax::{Axis, Callee, Kind, NodeTest, Operator, Step};
use xsdpack_xpath::{Expr, NodeKind};

/// The nodes that an expression may select.
#[derive(Clone, Default)]
pub struct Nodes {
    /// Nothing is known, as for the content of a wildcard or of another document.
    pub is_unknown: bool,
    has_root: bool,
    /// Whether it selects the element that a schema's test is about, which has no declaration.
    has_tested: bool,
    pub elements: BTreeSet<ElementId>,
    /// The elements on which it selects an attribute.
    pub attribute_owners: BTreeSet<ElementId>,
}

impl Nodes {
    fn unknown() -> Self {
        Self {
            is_unknown: true,
            ..Self::default()
        }
    }

    fn root() -> Self {
        Self {
            has_root: true,
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.is_unknown
            && !self.has_root
            && !self.has_tested
            && self.elements.is_empty()
            && self.attribute_owners.is_empty()
    }

    fn union(mut self, other: Self) -> Self {
        self.is_unknown |= other.is_unknown;
        self.has_root |= other.has_root;
        self.has_tested |= other.has_tested;
        self.elements.extend(other.elements);
        self.attribute_owners.extend(other.attribute_owners);
        self
    }
}

/// A step whose name cannot be where it looks.
#[derive(Clone)]
pub struct Miss {
    pub name: Name,
    pub is_attribute: bool,
    /// The elements in which it looks, if it looks only one level down.
    pub parents: Vec<ElementId>,
    /// Whether it looks one level down from the element that a schema's test is about.
    pub is_in_tested: bool,
    /// Whether the schemas allow that name somewhere else.
    pub is_declared: bool,
}

/// The nodes that an expression may select, and its steps that cannot select any.
pub struct Reached {
    pub nodes: Nodes,
    pub misses: Vec<Miss>,
}

/// The same for all of a rule. The lists are in the order of the rule's own.
pub struct RuleReach {
    pub context: Reached,
    pub variables: Vec<Reached>,
    pub tests: Vec<Reached>,
}

pub struct Reach<'a> {
    pub structure: Structure<'a>,
}

impl<'a> Reach<'a> {
    pub fn new(model: &'a Model) -> Self {
        let structure = Structure::new(model);
        Self { structure }
    }

    pub fn of_context(&self, rule: &Rule) -> Reached {
        self.walk(Nodes::unknown())
            .reached(&rule.context.expr, &Nodes::root())
    }

    pub fn of_rule(&self, rule: &Rule) -> RuleReach {
        let context = self.of_context(rule);
        let mut walk = self.walk(context.nodes.clone());

        let mut variables = Vec::new();
        for variable in &rule.variables {
            let reached = walk.reached(&variable.expr, &context.nodes);
            walk.locals.insert(variables.len(), reached.nodes.clone());
            variables.push(reached);
        }
        let tests = rule.assertions.iter().map(|assertion| &assertion.test.expr);
        let tests = tests.map(|test| walk.reached(test, &context.nodes));

        RuleReach {
            tests: tests.collect(),
            context,
            variables,
        }
    }

    /// The steps of an `xs:assert` or `xs:alternative` that cannot select anything in an element
    /// with this `content`.
    pub fn misses_of_test(&self, test: &Expr, content: &Content) -> Vec<Miss> {
        let mut walk = self.walk(Nodes::unknown());
        walk.tested = Some(content);

        let focus = Nodes {
            has_tested: true,
            ..Nodes::default()
        };
        walk.reached(test, &focus).misses
    }

    fn walk(&self, current: Nodes) -> Walk<'_> {
        Walk {
            structure: &self.structure,
            current,
            tested: None,
            locals: BTreeMap::new(),
            misses: Vec::new(),
        }
    }
}

struct Walk<'a> {
    structure: &'a Structure<'a>,
    current: Nodes,
    tested: Option<&'a Content>,
    /// By their numbers. Nothing is known of one that is missing, such as `$value`.
    locals: BTreeMap<usize, Nodes>,
    misses: Vec<Miss>,
}

impl Walk<'_> {
    fn reached(&mut self, expr: &Expr, focus: &Nodes) -> Reached {
        let nodes = self.nodes(expr, focus);
        let misses = std::mem::take(&mut self.misses);
        Reached { nodes, misses }
    }

    fn nodes(&mut self, expr: &Expr, focus: &Nodes) -> Nodes {
        match &*expr.kind {
            Kind::ContextItem => focus.clone(),
            Kind::Root if focus.is_unknown || focus.is_empty() => Nodes::unknown(),
            Kind::Root => Nodes::root(),
            Kind::Local(number) => self
                .locals
                .get(number)
                .cloned()
                .unwrap_or_else(Nodes::unknown),
            Kind::Call(Callee::Current, _) => self.current.clone(),
            Kind::Cached(inner) | Kind::EachMatch { pattern: inner, .. } => {
                self.nodes(inner, focus)
            }
            Kind::Step(step) => self.step(step, focus),
            Kind::Binary(Operator::Union, ..) => self.union(expr, focus),
            Kind::Path { input, each } | Kind::SimpleMap { input, each } => {
                let input = self.nodes(input, focus);
                if input.is_empty() {
                    return input;
                }
                self.nodes(each, &input)
            }
            Kind::Filter { input, predicate } => {
                let input = self.nodes(input, focus);
                self.nodes(predicate, &input);
                input
            }
            Kind::Indexed { input, key, wanted } => {
                let input = self.nodes(input, focus);
                self.nodes(key, &input);
                self.nodes(wanted, focus);
                input
            }
            Kind::Bind {
                local,
                variable,
                body,
                ..
            } => {
                let variable = self.nodes(variable, focus);
                self.locals.insert(*local, variable);
                self.nodes(body, focus);
                self.locals.remove(local);
                Nodes::unknown()
            }
            other => {
                for operand in other.operands().0 {
                    self.nodes(operand, focus);
                }
                Nodes::unknown()
            }
        }
    }

    /// Rules for several kinds of document write `invoiceLine | creditLine`. If one branch reaches
    /// something, another is a mistake only when its name exists nowhere.
    fn union(&mut self, union: &Expr, focus: &Nodes) -> Nodes {
        let first = self.misses.len();
        let branches = union.kind.operands().0.into_iter();
        let nodes = branches.map(|branch| self.nodes(branch, focus));
        let nodes = nodes.fold(Nodes::default(), Nodes::union);

        if !nodes.is_empty() {
            let mut misses = self.misses.split_off(first);
            misses.retain(|miss| !miss.is_declared);
            self.misses.extend(misses);
        }
        nodes
    }

    fn step(&mut self, step: &Step, focus: &Nodes) -> Nodes {
        let input = self.nodes(&step.input, focus);
        if input.is_empty() {
            return input;
        }

        let found = match &step.test {
            _ if input.is_unknown => Nodes::unknown(),
            _ if input.has_tested && !looks_down(step.axis) => Nodes::unknown(),
            NodeTest::Named(NodeKind::Attribute, name) => self.attributes(&input, step.axis, name),
            NodeTest::Named(NodeKind::Element, name) => self.named(&input, step.axis, name),
            NodeTest::Any if matches!(step.axis, Axis::Parent | Axis::Itself) => {
                self.along(&input, step.axis, None)
            }
            NodeTest::Kind(NodeKind::Element) => Nodes {
                has_root: false,
                attribute_owners: BTreeSet::new(),
                ..self.along(&input, step.axis, None)
            },
            _ => Nodes::unknown(),
        };

        if found.is_empty() {
            self.record_miss(step, &input);
            return found;
        }
        for predicate in step.conditions.iter().chain(&step.positional) {
            self.nodes(predicate, &found);
        }
        found
    }

    fn record_miss(&mut self, step: &Step, input: &Nodes) {
        let NodeTest::Named(kind, name) = &step.test else {
            return;
        };
        let is_attribute = *kind == NodeKind::Attribute;
        let is_declared = self.structure.declares(name, is_attribute);

        // `self::a or parent::b` asks where a node is, and "not there" is a fair answer.
        let asks_place = matches!(
            step.axis,
            Axis::Itself | Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf
        );
        if asks_place && is_declared {
            return;
        }

        let mut parents = Vec::new();
        let is_one_down = matches!(step.axis, Axis::Child | Axis::Attribute);
        if is_one_down {
            parents.extend(&input.elements);
        }
        self.misses.push(Miss {
            name: name.clone(),
            is_attribute,
            parents,
            is_in_tested: is_one_down && input.has_tested,
            is_declared,
        });
    }

    fn named(&self, input: &Nodes, axis: Axis, name: &Name) -> Nodes {
        let mut found = self.along(input, axis, Some(name));
        let model = self.structure.model;
        found.elements.retain(|&id| model[id].name == *name);
        found.has_root = false;
        found.attribute_owners.clear();
        found
    }

    /// The elements on an axis, with those called `name` that a wildcard lets in. Without a name,
    /// a wildcard makes the result unknown.
    fn along(&self, input: &Nodes, axis: Axis, name: Option<&Name>) -> Nodes {
        let mut found = match axis {
            Axis::Itself => input.clone(),
            Axis::Child => self.children(input, name),
            Axis::Descendant if !input.has_root => {
                let mut tops = input.elements.clone();
                tops.extend(
                    self.tested_in(input)
                        .into_iter()
                        .flat_map(|one| &one.children),
                );
                let parents = Nodes {
                    has_tested: input.has_tested,
                    elements: self.structure.at_or_below(&tops),
                    ..Nodes::default()
                };
                self.anywhere_in(&parents, name)
            }
            Axis::Parent => self.parents(input),
            // The other axes may lead to any element of the document.
            _ => self.anywhere(name),
        };
        if axis == Axis::Parent && name.is_some() && found.is_unknown {
            found = self.anywhere(name);
        }
        found
    }

    fn tested_in(&self, nodes: &Nodes) -> Option<&Content> {
        if nodes.has_tested { self.tested } else { None }
    }

    fn contents<'n>(&'n self, nodes: &'n Nodes) -> impl Iterator<Item = &'n Content> {
        let declared = nodes.elements.iter().map(|&id| self.structure.content(id));
        declared.chain(self.tested_in(nodes))
    }

    fn children(&self, input: &Nodes, name: Option<&Name>) -> Nodes {
        let structure = self.structure;
        let mut found = Nodes::default();
        if input.has_root {
            found.elements.extend(&structure.globals);
        }

        let mut is_open = false;
        for content in self.contents(input) {
            found.elements.extend(&content.children);
            is_open |= content.lets_in(name);
        }
        if is_open {
            return found.union(self.under_wildcard(name));
        }
        found
    }

    /// Like `children`, but below a wildcard there may be further levels.
    fn anywhere_in(&self, parents: &Nodes, name: Option<&Name>) -> Nodes {
        if self.contents(parents).any(|content| content.lets_in(None)) {
            return self.anywhere(name);
        }
        self.children(parents, name)
    }

    fn anywhere(&self, name: Option<&Name>) -> Nodes {
        match name {
            Some(name) if !self.structure.has_wildcard_for(name) => Nodes {
                elements: self.structure.named(name).collect(),
                ..Nodes::default()
            },
            _ => self.under_wildcard(name),
        }
    }

    /// A wildcard lets in any name. But in a vocabulary that the schemas define, a name that they
    /// do not declare is taken for a mistake.
    fn under_wildcard(&self, name: Option<&Name>) -> Nodes {
        match name {
            Some(name) if self.structure.is_in_vocabulary(name) => Nodes {
                elements: self.structure.named(name).collect(),
                ..Nodes::default()
            },
            _ => Nodes::unknown(),
        }
    }

    fn parents(&self, input: &Nodes) -> Nodes {
        let structure = self.structure;
        let mut found = Nodes::default();
        found.elements.extend(&input.attribute_owners);

        for &id in &input.elements {
            found.elements.extend(structure.parents(id));
            if structure.globals.contains(&id) {
                found.has_root = true;
                found.is_unknown |= structure.has_wildcard_for(&structure.model[id].name);
            }
        }
        found
    }

    fn attributes(&self, input: &Nodes, axis: Axis, name: &Name) -> Nodes {
        let structure = self.structure;
        if !matches!(axis, Axis::Attribute | Axis::AttributeBelow) || *name.namespace == *XSI {
            return Nodes::unknown();
        }

        let mut found = Nodes::default();
        let mut owners = input.elements.clone();
        if axis == Axis::AttributeBelow {
            owners = structure.model.elements().map(|(id, _)| id).collect();
            found.is_unknown = structure.has_element_wildcard() && !structure.declares(name, true);
        }

        let tested = self.tested_in(input);
        found.is_unknown |= tested.is_some_and(|content| content.allows_attribute(name));

        for id in owners {
            if structure.content(id).allows_attribute(name) {
                found.attribute_owners.insert(id);
            }
        }
        found
    }
}

fn looks_down(axis: Axis) -> bool {
    matches!(
        axis,
        Axis::Child | Axis::Descendant | Axis::Attribute | Axis::AttributeBelow
    )
}
