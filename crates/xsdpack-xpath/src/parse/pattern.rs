//! Match patterns (XSLT 3.0, 5.5), such as a rule's context.
//!
//! A node matches `P` if `//P` selects it (5.5.3). So a pattern becomes the expression that selects
//! all its matches from the root, which the tree's index answers without visiting other nodes.

use super::{Parsed, Parser, Version, mistake};
use crate::fault::Mistake;
use crate::plan;
use crate::syntax::{Expr, Kind, Operator};
use crate::tree::Axis;
use crate::types::NodeKind;

/// What is done with the predicates of a part of a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Predicates {
    /// They are about the node being matched.
    OfMatch,
    /// They are about a node on the way to it.
    OfEarlierStep,
    LeftOut,
}

/// The functions that a pattern may start with.
const ROOTED: &[&str] = &["id", "element-with-id", "key", "doc", "document", "root"];

impl Parser<'_> {
    /// The expression that selects every node that matches the pattern.
    pub fn pattern(&mut self) -> Result<Expr, Mistake> {
        // Every pattern is an expression, and what is wrong with that says more.
        let start = self.cursor;
        self.expression()?;

        self.cursor = start;
        let pattern = self.whole_pattern(Predicates::OfMatch)?;
        if !pattern.needs.current {
            return Ok(pattern);
        }

        // In `a[@id = current()/@ref]/b`, the first step depends on which `b` is being matched.
        self.cursor = start;
        let candidates = self.whole_pattern(Predicates::LeftOut)?;
        Ok(Expr::new(Kind::EachMatch {
            candidates,
            pattern,
        }))
    }

    fn whole_pattern(&mut self, how: Predicates) -> Parsed {
        let pattern = self.union_pattern(how)?;
        if !self.cursor.rest().is_empty() {
            return self.not_a_pattern();
        }
        Ok(pattern)
    }

    fn not_a_pattern<T>(&self) -> Parsed<T> {
        let message = "it is not a pattern that selects nodes, such as `order/line[@unit]`";
        mistake(self.cursor.at, message)
    }

    fn union_pattern(&mut self, how: Predicates) -> Parsed {
        let mut left = self.intersect_pattern(how)?;
        while self.cursor.eat("|") || self.cursor.eat("union") {
            let right = self.intersect_pattern(how)?;
            left = Expr::new(Kind::Binary(Operator::Union, left, right));
        }
        Ok(left)
    }

    fn intersect_pattern(&mut self, how: Predicates) -> Parsed {
        let mut left = self.path_pattern(how)?;
        loop {
            let operator = if self.cursor.eat("intersect") {
                Operator::Intersect
            } else if self.cursor.eat("except") {
                Operator::Except
            } else {
                return Ok(left);
            };
            left = Expr::new(Kind::Binary(operator, left, self.path_pattern(how)?));
        }
    }

    fn path_pattern(&mut self, how: Predicates) -> Parsed {
        if self.eat_lone_slash() {
            return Ok(Expr::new(Kind::Root));
        }
        let mut path = if self.cursor.sees("/") {
            Expr::new(Kind::Root)
        } else {
            self.first_pattern_step(how)?
        };

        while self.cursor.sees("/") {
            let input = self.separator(path);
            path = match self.axis_and_test()? {
                Some((axis, test)) => plan::step(input, axis, test, self.pattern_predicates(how)?),
                None => self.next_step(input)?,
            };
        }
        Ok(path)
    }

    fn first_pattern_step(&mut self, how: Predicates) -> Parsed {
        let root = Expr::new(Kind::Root);
        if let Some((axis, test)) = self.axis_and_test()? {
            let predicates = self.pattern_predicates(how)?;

            // `document-node()` matches the root, although the root is no one's child.
            if test.kind() == Some(NodeKind::Document) {
                return Ok(plan::step(root, Axis::Itself, test, predicates));
            }
            return Ok(plan::step(plan::all_below(root), axis, test, predicates));
        }

        let is_rooted = |name: &&str| self.cursor.sees_both(name, "(");
        let input = if self.cursor.sees("$") || ROOTED.iter().any(is_rooted) {
            self.primary()?
        } else if self.cursor.sees("(") {
            self.parenthesized_pattern(how)?
        } else if self.cursor.eat(".") {
            plan::all_below(root)
        } else {
            return self.not_a_pattern();
        };
        let predicates = self.pattern_predicates(how)?;
        Ok(predicates.into_iter().fold(input, plan::filter))
    }

    fn parenthesized_pattern(&mut self, mut how: Predicates) -> Parsed {
        let start = self.cursor;
        self.uses(Version::V2, "a pattern in parentheses", start.at);

        // In `(a[@x] | b)/c` the predicate is about an earlier step, which only what follows tells.
        self.postfix()?;
        if how == Predicates::OfMatch && self.cursor.sees("/") {
            how = Predicates::OfEarlierStep;
        }

        self.cursor = start;
        self.expect("(")?;
        let inside = self.union_pattern(how)?;
        if !self.cursor.eat(")") {
            return self.not_a_pattern();
        }
        Ok(inside)
    }

    fn pattern_predicates(&mut self, how: Predicates) -> Parsed<Vec<Expr>> {
        let predicates = self.predicates()?.into_iter();
        if how == Predicates::LeftOut {
            return Ok(Vec::new());
        }

        let is_last = how == Predicates::OfMatch && !self.cursor.sees("/");
        let wrapped = predicates.map(|predicate| Expr::new(Kind::Matching { predicate, is_last }));
        Ok(wrapped.collect())
    }
}
