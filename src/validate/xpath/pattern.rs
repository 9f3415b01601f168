//! Match patterns (XSLT 2.0, 5.5), such as a rule's context.
//!
//! A node matches `P` if `//P` selects it (5.5.3). So a pattern becomes the expression that selects
//! all its matches from the root, which the tree's index answers without visiting other nodes.

use super::parse::{Parser, inner, parse, within_limit};
use super::plan;
use super::syntax::{Axis, Expr, Kind, NodeTest, Operator};
use super::tree::NodeKind;
use super::value::{Fault, fail};
use xsd_schema::xpath::ast::AstNode;
use xsd_schema::xpath::{AstArena, AstNodeId};

/// What is done with the predicates of a part of a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Predicates {
    /// They are about the node being matched.
    OfMatch,
    /// They are about a node on the way to it.
    OfEarlierStep,
    LeftOut,
}

impl Predicates {
    fn of_step(self, is_last: bool) -> Self {
        match self {
            Self::OfMatch if !is_last => Self::OfEarlierStep,
            same => same,
        }
    }
}

impl Parser<'_> {
    /// The expression that selects every node that matches `text`.
    pub fn pattern(&mut self, text: &str) -> Result<Expr, Fault> {
        let parsed = parse(text)?;
        let pattern = self.matches(&parsed.arena, parsed.root, Predicates::OfMatch)?;
        if !pattern.needs.current {
            return Ok(pattern);
        }

        // In `a[@id = current()/@ref]/b`, the first step depends on which `b` is being matched.
        let candidates = self.matches(&parsed.arena, parsed.root, Predicates::LeftOut)?;
        Ok(Expr::new(Kind::EachMatch {
            candidates,
            pattern,
        }))
    }

    fn matches(&mut self, arena: &AstArena, id: AstNodeId, how: Predicates) -> Result<Expr, Fault> {
        let id = inner(arena, id);
        let anywhere = || plan::all_below(Expr::new(Kind::Root));

        match arena.get(id) {
            AstNode::BinaryOp(node)
                if matches!(
                    node.kind,
                    Operator::Union | Operator::Intersect | Operator::Except
                ) =>
            {
                let left = self.matches(arena, node.left, how)?;
                let right = self.matches(arena, node.right, how)?;
                Ok(Expr::new(Kind::Binary(node.kind, left, right)))
            }
            AstNode::PathExpr(path) => {
                let mut expr = Expr::new(Kind::Root);
                for (index, &step) in path.steps.iter().enumerate() {
                    let how = how.of_step(index + 1 == path.steps.len());
                    expr = if index == 0 && !path.is_absolute {
                        self.matches(arena, step, how)?
                    } else {
                        self.pattern_step(arena, expr, step, how)?
                    };
                }
                Ok(expr)
            }
            AstNode::FilterExpr(filter) => {
                let input = self.matches(arena, filter.base, how)?;
                let predicates = self.predicates(arena, &filter.predicates, how)?;
                within_limit(predicates.into_iter().fold(input, plan::filter))
            }
            AstNode::PathStep(_) => self.first_step(arena, anywhere(), id, how),
            AstNode::ContextItem(_) => Ok(anywhere()),
            AstNode::VarRef(_) => self.resolve(arena, id),
            AstNode::FunctionCall(call)
                if matches!(
                    &*call.local_name,
                    "id" | "key" | "doc" | "document" | "root"
                ) =>
            {
                self.resolve(arena, id)
            }
            _ => fail("it is not a pattern that selects nodes, such as `order/line[@unit]`"),
        }
    }

    /// `document-node()` matches the root, although the root is no one's child.
    fn first_step(
        &mut self,
        arena: &AstArena,
        anywhere: Expr,
        id: AstNodeId,
        how: Predicates,
    ) -> Result<Expr, Fault> {
        if let AstNode::PathStep(step) = arena.get(id)
            && let (_, test @ NodeTest::Kind(NodeKind::Document)) = self.axis_and_test(step)?
        {
            let predicates = self.predicates(arena, &step.predicates, how)?;
            let root = Expr::new(Kind::Root);
            return Ok(plan::step(root, Axis::Itself, test, predicates));
        }
        self.pattern_step(arena, anywhere, id, how)
    }

    fn pattern_step(
        &mut self,
        arena: &AstArena,
        input: Expr,
        id: AstNodeId,
        how: Predicates,
    ) -> Result<Expr, Fault> {
        let AstNode::PathStep(step) = arena.get(inner(arena, id)) else {
            return self.next_step(arena, input, id);
        };
        let (axis, test) = self.axis_and_test(step)?;
        let predicates = self.predicates(arena, &step.predicates, how)?;
        within_limit(plan::step(input, axis, test, predicates))
    }

    fn predicates(
        &mut self,
        arena: &AstArena,
        ids: &[AstNodeId],
        how: Predicates,
    ) -> Result<Vec<Expr>, Fault> {
        if how == Predicates::LeftOut {
            return Ok(Vec::new());
        }
        let is_last = how == Predicates::OfMatch;
        let predicates = self.resolve_all(arena, ids)?.into_iter();
        let wrapped = predicates.map(|predicate| Expr::new(Kind::Matching { predicate, is_last }));
        Ok(wrapped.collect())
    }
}
