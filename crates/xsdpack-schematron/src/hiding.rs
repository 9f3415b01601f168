//! Whether two rules compete for the same nodes, by the form of their contexts alone.

use crate::rule_set::Rule;
use xsdpack_xpath::Expr;
use xsdpack_xpath::syntax::{Axis, Kind, NodeTest, Operator, Step};

impl Rule {
    /// Whether the `earlier` rules of its pattern leave no node for this one. If so, the first of them
    /// that takes some away.
    pub fn hidden_by<'a>(&self, earlier: &'a [Rule]) -> Option<&'a Rule> {
        let mut first = None;
        for branch in branches(&self.context.expr) {
            let takes_it = |rule: &&Rule| {
                let mut wider = branches(&rule.context.expr).into_iter();
                wider.any(|wider| covers(wider, branch))
            };
            let hider = earlier.iter().find(takes_it)?;
            first = first.or(Some(hider));
        }
        first
    }
}

fn branches(pattern: &Expr) -> Vec<&Expr> {
    match &*pattern.kind {
        Kind::Binary(Operator::Union, left, right) => [branches(left), branches(right)].concat(),
        _ => vec![pattern],
    }
}

/// Whether `wider` selects all that `narrower` does, as `line` does for `order/line[@unit]`.
fn covers(wider: &Expr, narrower: &Expr) -> bool {
    match (&*wider.kind, &*narrower.kind) {
        (Kind::Cached(wider), _) => covers(wider, narrower),
        (_, Kind::Cached(narrower)) => covers(wider, narrower),
        (Kind::Step(outer), Kind::Step(inner)) if outer.positional.is_empty() => {
            step_covers(outer, inner)
        }
        _ => wider == narrower,
    }
}

fn step_covers(wider: &Step, narrower: &Step) -> bool {
    let mut conditions = wider.conditions.iter();
    if !conditions.all(|condition| narrower.conditions.contains(condition))
        || !wider.test.covers(&narrower.test)
    {
        return false;
    }

    match (wider.axis, narrower.axis) {
        (Axis::Descendant, Axis::Child | Axis::Descendant)
        | (Axis::AttributeBelow, Axis::Attribute | Axis::AttributeBelow) => {
            matches!(*wider.input.kind, Kind::Root) || covers(&wider.input, &narrower.input)
        }
        (outer, inner) => outer == inner && covers(&wider.input, &narrower.input),
    }
}

impl Rule {
    /// Whether some node may match both rules. `false` is sure: their last steps have different names.
    pub fn may_overlap(&self, other: &Rule) -> bool {
        let others = branches(&other.context.expr);
        branches(&self.context.expr).into_iter().any(|one| {
            others
                .iter()
                .any(|other| match (last_name(one), last_name(other)) {
                    (Some(one), Some(other)) => one == other,
                    _ => true,
                })
        })
    }
}

fn last_name(branch: &Expr) -> Option<&NodeTest> {
    match &*branch.kind {
        Kind::Cached(inner) => last_name(inner),
        Kind::Step(step) if matches!(step.test, NodeTest::Named(..)) => Some(&step.test),
        _ => None,
    }
}
