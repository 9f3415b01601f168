//! Path expressions (3.3): steps, axes, node tests and predicates.

use super::cursor::{Qualifier, ncname_length};
use super::{Parsed, Parser, Version, mistake};
use crate::plan;
use crate::syntax::{Expr, Kind};
use crate::tree::Axis;
use crate::types::{NodeKind, NodeTest};

const AXES: &[(&str, Axis)] = &[
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("namespace", Axis::Namespace),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::Itself),
];

impl Parser<'_> {
    /// `PathExpr`
    pub(super) fn path(&mut self) -> Parsed {
        if self.eat_lone_slash() {
            return Ok(Expr::new(Kind::Root));
        }
        let mut path = if self.cursor.sees("/") {
            Expr::new(Kind::Root)
        } else {
            self.first_step()?
        };

        while self.cursor.sees("/") {
            let input = self.separator(path);
            path = self.next_step(input)?;
        }
        Ok(path)
    }

    /// Takes the `/` or `//` after `path`, and gives the input of the step that follows.
    pub(super) fn separator(&mut self, path: Expr) -> Expr {
        if self.cursor.eat("//") {
            return plan::all_below(path);
        }
        self.cursor.eat("/");
        path
    }

    /// Takes a `/` that is a whole path. Whatever can start a step after it does so (A.1.2).
    pub(super) fn eat_lone_slash(&mut self) -> bool {
        let mut ahead = self.cursor;
        if ahead.sees("//") || !ahead.eat("/") {
            return false;
        }

        let starts_step = |c: char| c.is_ascii_digit() || "*@.$('\"".contains(c);
        if ncname_length(ahead.rest()) > 0 || ahead.rest().starts_with(starts_step) {
            return false;
        }
        self.cursor = ahead;
        true
    }

    fn first_step(&mut self) -> Parsed {
        match self.axis_and_test()? {
            Some((axis, test)) => self.axis_step(Expr::new(Kind::ContextItem), axis, test),
            None => self.postfix(),
        }
    }

    pub(super) fn next_step(&mut self, input: Expr) -> Parsed {
        if let Some((axis, test)) = self.axis_and_test()? {
            return self.axis_step(input, axis, test);
        }

        let offset = self.cursor.at;
        let each = self.postfix()?;
        if !matches!(*each.kind, Kind::ContextItem) {
            self.uses(Version::V2, "an expression as a step", offset);
        }
        self.make(Kind::Path { input, each })
    }

    fn axis_step(&mut self, input: Expr, axis: Axis, test: NodeTest) -> Parsed {
        let predicates = self.predicates()?;
        self.within_limit(plan::step(input, axis, test, predicates))
    }

    pub(super) fn predicates(&mut self) -> Parsed<Vec<Expr>> {
        let mut predicates = Vec::new();
        while self.cursor.sees("[") {
            if predicates.len() >= xsdpack_xml::limits::EXPRESSION_DEPTH {
                return Err(self.too_deep());
            }
            predicates.push(self.predicate()?);
        }
        Ok(predicates)
    }

    pub(super) fn predicate(&mut self) -> Parsed {
        self.expect("[")?;
        let predicate = self.expr()?;
        self.expect("]")?;
        Ok(predicate)
    }

    /// An axis step up to its predicates, if one is next.
    pub(super) fn axis_and_test(&mut self) -> Parsed<Option<(Axis, NodeTest)>> {
        if self.cursor.eat("..") {
            if self.cursor.sees("[") {
                self.uses(Version::V2, "a predicate after `..`", self.cursor.at);
            }
            return Ok(Some((Axis::Parent, NodeTest::Any)));
        }
        if let Some(axis) = self.axis()? {
            return Ok(Some((axis, self.node_test(axis)?)));
        }
        if !self.sees_node_test() {
            return Ok(None);
        }

        let test = self.node_test(Axis::Child)?;
        let axis = match test.kind() {
            Some(NodeKind::Attribute) => Axis::Attribute,
            Some(NodeKind::Namespace) => Axis::Namespace,
            _ => Axis::Child,
        };
        Ok(Some((axis, test)))
    }

    fn axis(&mut self) -> Parsed<Option<Axis>> {
        if self.cursor.eat("@") {
            return Ok(Some(Axis::Attribute));
        }
        let mut ahead = self.cursor;
        let (Some(name), true) = (ahead.ncname(), ahead.eat("::")) else {
            return Ok(None);
        };

        let Some(&(_, axis)) = AXES.iter().find(|(known, _)| *known == name) else {
            return mistake(self.cursor.at, format!("there is no axis `{name}`"));
        };
        self.cursor = ahead;
        Ok(Some(axis))
    }

    /// A name is a node test unless it starts a call, a reference or a constructor.
    fn sees_node_test(&self) -> bool {
        let mut ahead = self.cursor;
        match ahead.name_or_wildcard() {
            None => false,
            Some(name) if name.local == "*" => true,
            Some(_) if ahead.sees("(") => self.sees_kind_test(),
            Some(_) => !ahead.sees("#") && !ahead.sees("{"),
        }
    }

    /// `NodeTest`
    fn node_test(&mut self, axis: Axis) -> Parsed<NodeTest> {
        if self.sees_kind_test() {
            return self.kind_test();
        }
        let Some(written) = self.cursor.name_or_wildcard() else {
            return self.unexpected("a name");
        };

        let names = self.names;
        let (kind, default) = match axis {
            Axis::Attribute => (NodeKind::Attribute, ""),
            Axis::Namespace => (NodeKind::Namespace, ""),
            _ => (NodeKind::Element, names.default_element_namespace()),
        };
        Ok(match (written.qualifier, written.local) {
            (Qualifier::None, "*") => NodeTest::Kind(kind),
            (Qualifier::Any, local) => {
                self.uses(Version::V2, "`*:`", written.offset);
                NodeTest::LocalName(kind, local.into())
            }
            (_, "*") => NodeTest::InNamespace(kind, self.namespace_of(written, default)?),
            _ => NodeTest::Named(kind, self.expand(written, default)?),
        })
    }
}
