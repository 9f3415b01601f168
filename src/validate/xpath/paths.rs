//! Path expressions (3.2), filters (3.3.2) and the matching of patterns.

use super::evaluate::{Evaluator, Focus, Index, Recovered, cache_key};
use super::syntax::{Expr, Kind, NodeTest, Operator, Step};
use super::tree::{Node, NodeKind};
use super::value::{Fault, Item, Value, as_text, fail, node_for};
use std::rc::Rc;
use xsd_schema::xpath::atomize::to_number;

/// When a step has found this many nodes, repeats are removed before it goes on.
const COMPACTED_AT: usize = 1 << 20;

impl Evaluator<'_> {
    pub(super) fn step(&mut self, step: &Step, focus: Focus) -> Result<Value, Fault> {
        if names_nothing(step, focus) {
            return Ok(Value::Empty);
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
        let start = found.len();
        let seen = node_for(origin, "a path")?.walk(step.axis, &step.test, |node| {
            if self.meets(&step.conditions, &node)? {
                found.push(node);
            }
            Ok::<_, Fault>(found.len() - start < most)
        })?;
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

    pub(super) fn filter(&mut self, items: &[Item], predicate: &Expr) -> Result<Vec<Item>, Fault> {
        let mut kept = Vec::new();

        // `[$n]` has one value for all the items, so it needs no loop.
        let needs = predicate.needs;
        if !items.is_empty() && !needs.item && !needs.position && !needs.root {
            let value = self.evaluate(predicate, Focus::within(items, 0))?;
            match as_position(&value) {
                Some(0) => {}
                Some(position) => kept.extend(items.get(position - 1).cloned()),
                None if value.is_true()? => self.append(&mut kept, items.to_vec().into())?,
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

    pub(super) fn path(&mut self, input: &Expr, each: &Expr, focus: Focus) -> Result<Value, Fault> {
        let input = self.evaluate(input, focus)?;
        let mut results = Vec::new();
        for (index, item) in input.items().iter().enumerate() {
            node_for(item, "a path")?;
            let value = self.evaluate(each, Focus::within(input.items(), index))?;
            self.append(&mut results, value)?;
        }

        let nodes: Vec<_> = results.iter().filter_map(Item::as_node).cloned().collect();
        match nodes.len() {
            0 => Ok(results.into()),
            length if length == results.len() => Ok(Value::sorted(nodes)),
            _ => fail("the last step of a path gives both nodes and values"),
        }
    }

    pub(super) fn for_each(
        &mut self,
        input: &Expr,
        each: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let input = self.evaluate(input, focus)?;
        let mut results = Vec::new();
        for (index, item) in input.items().iter().enumerate() {
            let focus = Focus::within(input.items(), index);
            let value = self.with_current(Some(item.clone()), each, focus)?;
            self.append(&mut results, value)?;
        }
        Ok(results.into())
    }

    /// `input[key = wanted]`. Only strings are indexed, since `1 = '1.0'` may hold for other types.
    pub(super) fn lookup(
        &mut self,
        input: &Expr,
        key: &Expr,
        wanted: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let name = cache_key(input, focus);
        let input = self.evaluate(input, focus)?;
        let items = input.items();
        if items.is_empty() {
            return Ok(Value::Empty);
        }
        let wanted = self.evaluate(wanted, focus)?;

        if !self.lookups.contains_key(&name) {
            let index = self.index(items, key)?;
            self.lookups.insert(name, index.map(Rc::new));
        }
        let texts: Option<Vec<_>> = wanted.items().iter().map(as_text).collect();

        let mut positions = Vec::new();
        if let (Some(index), Some(texts)) = (&self.lookups[&name], texts) {
            positions.extend(texts.iter().filter_map(|&text| index.get(text)).flatten());
            positions.sort_unstable();
            positions.dedup();
        } else {
            for position in 0..items.len() {
                let key = self.evaluate(key, Focus::within(items, position))?;
                if self.compare(Operator::GeneralEq, &key, &wanted)? {
                    positions.push(position);
                }
            }
        }

        self.spend(wanted.items().len() + positions.len())?;
        let found = positions
            .into_iter()
            .map(|position| items[position].clone());
        Ok(found.collect::<Vec<_>>().into())
    }

    fn index(&mut self, items: &[Item], key: &Expr) -> Result<Option<Index>, Fault> {
        let mut index = Index::default();
        for position in 0..items.len() {
            for key in self.evaluate(key, Focus::within(items, position))?.items() {
                let Some(text) = as_text(key) else {
                    return Ok(None);
                };
                self.spend(text.len() / 8)?;
                index.entry(text.into()).or_default().push(position);
            }
        }
        Ok(Some(index))
    }

    pub(super) fn matching(
        &mut self,
        predicate: &Expr,
        is_last: bool,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let result = if is_last && predicate.needs.current {
            self.with_current(focus.item.cloned(), predicate, focus)
        } else {
            self.evaluate(predicate, focus)
        };

        match (result, focus.item) {
            (Err(fault @ Fault::Error(_)), Some(Item::Node(node))) => {
                let node = node.clone();
                self.recovered.push(Recovered { node, fault });
                Ok(Value::boolean(false))
            }
            (result, _) => result,
        }
    }

    pub(super) fn each_match(
        &mut self,
        candidates: &Expr,
        pattern: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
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
/// this answers each without following it.
fn names_nothing(step: &Step, focus: Focus) -> bool {
    match (&step.test, focus.item) {
        (NodeTest::Named(NodeKind::Namespace, _), _) => false,
        (NodeTest::Named(kind, name), Some(Item::Node(node))) if step.is_in_same_document => {
            node.tree.named(*kind, name).is_none()
        }
        _ => false,
    }
}

/// The position that a numeric predicate asks for; 0 if no item can have it.
fn as_position(value: &Value) -> Option<usize> {
    match value {
        Value::One(Item::Atomic(value)) if value.type_code.is_numeric() => {
            let number = to_number(value);
            let is_whole = number.fract() == 0.0;
            Some(if is_whole { number as usize } else { 0 })
        }
        _ => None,
    }
}

fn literal_position(predicate: &Expr) -> Option<usize> {
    match &*predicate.kind {
        Kind::Literal(value) => as_position(&Value::atomic(value.clone())),
        Kind::Matching { predicate, .. } => literal_position(predicate),
        _ => None,
    }
}
