//! Path expressions (3.3), filters (3.2.1), sets of nodes (3.4.2) and the matching of patterns.

use super::{Evaluator, Focus, Outcome, Recovered};
use crate::atomic::Atomic;
use crate::fault::{Fault, fail};
use crate::syntax::{Expr, Kind, Operator, Step};
use crate::tree::Node;
use crate::types::{NodeKind, NodeTest};
use crate::value::{Item, Value};
use rustc_hash::FxHashSet;

/// When a step has found this many nodes, repeats are removed before it goes on.
const COMPACTED_AT: usize = 1 << 20;

impl Evaluator<'_> {
    pub(super) fn step(&mut self, step: &Step, focus: Focus) -> Outcome {
        if names_nothing(step, focus) {
            return Ok(Value::EMPTY);
        }

        // For `a[@b][1]`, the search ends at the first `a[@b]`.
        let enough = step.positional.first().and_then(literal_position);

        let mut found = Vec::new();
        let mut compacted_at = COMPACTED_AT;
        for origin in self.evaluate(&step.input, focus)?.items() {
            let start = found.len();
            self.select(step, origin, enough.unwrap_or(usize::MAX), &mut found)?;

            if !step.positional.is_empty() {
                let mut items: Vec<_> = found.drain(start..).map(Item::Node).collect();
                for predicate in &step.positional {
                    items = self.filter(&items, predicate)?;
                }
                found.extend(items.iter().filter_map(Item::as_node).cloned());
            }
            if found.len() > compacted_at {
                found.sort();
                found.dedup();
                compacted_at = compacted_at.max(2 * found.len());
            }
        }
        Ok(Value::sorted(found))
    }

    /// Whether a step without positional predicates selects anything.
    pub(super) fn step_exists(&mut self, step: &Step, focus: Focus) -> Result<bool, Fault> {
        if names_nothing(step, focus) {
            return Ok(false);
        }

        let mut found = Vec::new();
        for origin in self.evaluate(&step.input, focus)?.items() {
            self.select(step, origin, 1, &mut found)?;
            if !found.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds to `found` the first `most` nodes from `origin` that meet the step's conditions.
    fn select(
        &mut self,
        step: &Step,
        origin: &Item,
        most: usize,
        found: &mut Vec<Node>,
    ) -> Result<(), Fault> {
        let origin = origin.node_for("a path")?;
        let candidates = self.candidates(step, origin)?;

        let start = found.len();
        let visit = |node| {
            if self.meets(&step.conditions, &node)? {
                found.push(node);
            }
            Ok::<_, Fault>(found.len() - start < most)
        };
        let seen = match &candidates {
            Some(candidates) => origin.walk_among(step.axis, candidates, visit)?,
            None => origin.walk(step.axis, &step.test, visit)?,
        };

        self.count_scan(step, origin, seen);
        self.spend(1 + seen)
    }

    fn meets(&mut self, conditions: &[Expr], node: &Node) -> Result<bool, Fault> {
        for condition in conditions {
            if !self.holds(condition, Focus::on(&Item::Node(node.clone())))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn filter_expr(&mut self, input: &Expr, predicate: &Expr, focus: Focus) -> Outcome {
        let input = self.evaluate(input, focus)?;
        self.filter(input.items(), predicate).map(Value::from_items)
    }

    fn filter(&mut self, items: &[Item], predicate: &Expr) -> Result<Vec<Item>, Fault> {
        let mut kept = Vec::new();

        // `[$n]` has one value for all the items, so it needs no loop.
        if !items.is_empty() && !predicate.needs.has_focus() {
            let value = self.evaluate(predicate, Focus::within(items, 0))?;
            match as_position(&value) {
                Some(0) => {}
                Some(position) => kept.extend(items.get(position - 1).cloned()),
                None if value.is_true()? => {
                    self.append(&mut kept, items.iter().cloned().collect())?
                }
                None => {}
            }
            return Ok(kept);
        }

        for (index, item) in items.iter().enumerate() {
            let value = self.evaluate(predicate, Focus::within(items, index))?;
            let is_kept = match as_position(&value) {
                Some(position) => position == index + 1,
                None => value.is_true()?,
            };
            if is_kept {
                kept.push(item.clone());
            }
        }
        Ok(kept)
    }

    pub(super) fn path(&mut self, input: &Expr, each: &Expr, focus: Focus) -> Outcome {
        let input = self.evaluate(input, focus)?;
        for item in input.items() {
            item.node_for("a path")?;
        }
        let results = self.for_each_item(&input, each)?;

        let nodes: Vec<_> = results.iter().filter_map(Item::as_node).cloned().collect();
        match nodes.len() {
            0 => Ok(Value::from_items(results)),
            length if length == results.len() => Ok(Value::sorted(nodes)),
            _ => fail("the last step of a path gives both nodes and values"),
        }
    }

    pub(super) fn simple_map(&mut self, input: &Expr, each: &Expr, focus: Focus) -> Outcome {
        let input = self.evaluate(input, focus)?;
        self.for_each_item(&input, each).map(Value::from_items)
    }

    fn for_each_item(&mut self, input: &Value, each: &Expr) -> Result<Vec<Item>, Fault> {
        let mut results = Vec::new();
        for index in 0..input.len() {
            let value = self.evaluate(each, Focus::within(input.items(), index))?;
            self.append(&mut results, value)?;
        }
        Ok(results)
    }

    /// `union`, `intersect` and `except`.
    pub(super) fn combine(&mut self, operator: Operator, left: &Value, right: &Value) -> Outcome {
        const USER: &str = "`|`, `intersect` or `except`";
        self.spend(left.len() + right.len())?;
        let (mut nodes, others) = (left.nodes(USER)?, right.nodes(USER)?);

        if operator == Operator::Union {
            nodes.extend(others);
        } else {
            let others: FxHashSet<Node> = others.into_iter().collect();
            nodes.retain(|node| others.contains(node) == (operator == Operator::Intersect));
        }
        Ok(Value::sorted(nodes))
    }

    pub(super) fn matching(&mut self, predicate: &Expr, is_last: bool, focus: Focus) -> Outcome {
        let result = if is_last && predicate.needs.current {
            self.with_current(focus.item.cloned(), predicate, focus)
        } else {
            self.evaluate(predicate, focus)
        };

        match (result, focus.item) {
            (Err(fault @ Fault::Error(_)), Some(Item::Node(node))) => {
                let node = node.clone();
                self.recovered.push(Recovered { node, fault });
                Ok(Value::of(false))
            }
            (result, _) => result,
        }
    }

    pub(super) fn each_match(
        &mut self,
        candidates: &Expr,
        pattern: &Expr,
        focus: Focus,
    ) -> Outcome {
        let mut matches = Vec::new();
        for candidate in self.evaluate(candidates, focus)?.nodes("a pattern")? {
            let current = Some(Item::Node(candidate.clone()));
            let selected = self.with_current(current, pattern, focus)?;
            if selected.nodes("a pattern")?.contains(&candidate) {
                matches.push(candidate);
            }
        }
        Ok(Value::sorted(matches))
    }
}

/// Whether the document has no node of the step's name. Many rules forbid a long list of paths, and
/// this answers each without following it. Without a document, `//a` must go on to its error.
fn names_nothing(step: &Step, focus: Focus) -> bool {
    match (&step.test, focus.item) {
        (NodeTest::Named(NodeKind::Namespace, _), _) => false,
        (NodeTest::Named(kind, name), Some(Item::Node(node))) if step.is_in_same_document => {
            node.tree.data(0).kind == NodeKind::Document && node.tree.named(*kind, name).is_none()
        }
        _ => false,
    }
}

/// The position that a numeric predicate asks for; 0 if no item can have it.
fn as_position(value: &Value) -> Option<usize> {
    match value.items() {
        [Item::Atomic(value)] => position_of(value),
        _ => None,
    }
}

fn position_of(value: &Atomic) -> Option<usize> {
    let number = value.as_f64()?;
    let is_whole = number.fract() == 0.0;
    Some(if is_whole { number as usize } else { 0 })
}

fn literal_position(predicate: &Expr) -> Option<usize> {
    match &*predicate.kind {
        Kind::Literal(value) => position_of(value),
        Kind::Matching { predicate, .. } => literal_position(predicate),
        _ => None,
    }
}
