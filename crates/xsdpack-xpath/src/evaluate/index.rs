//! Indexes for `[key = wanted]`, built as they are needed. Only strings are indexed, since
//! `1 = '1.0'` may hold for other types.
//!
//! `//room[@id = $id]` has one input for the whole document, which is indexed at once.
//! `../room[@id = $id]` has a new one from each origin. When such a step has looked at more elements
//! than the document has, all elements of its name are indexed by their keys. The step then walks
//! its axis among those with the wanted key alone.

use super::{CacheKey, Evaluator, Focus, Outcome, cache_key};
use crate::fault::Fault;
use crate::plan;
use crate::syntax::{Comparison, Expr, Kind, Operator, Step};
use crate::tree::{Axis, Node, NodeIndex};
use crate::types::{NodeKind, NodeTest};
use crate::value::{Item, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The positions of the items that have each key.
pub(super) type Positions = FxHashMap<String, Vec<usize>>;

/// A walk this short is as fast as a look-up.
const SHORT_WALK: usize = 8;

#[derive(Default)]
pub(super) struct Indexes {
    /// `None` where the keys are not all strings.
    of_inputs: FxHashMap<CacheKey, Option<Positions>>,
    /// By the step's address and the tree.
    of_steps: FxHashMap<(*const Step, u64), StepIndex>,
}

enum StepIndex {
    /// There is none yet, and the step has looked at so many nodes.
    Scanned(usize),
    Built(FxHashMap<String, Rc<NodeIndex>>),
    /// A key is no string, or is an error.
    Impossible,
}

impl Evaluator<'_> {
    /// `input[key = wanted]`
    pub(super) fn indexed(
        &mut self,
        input: &Expr,
        key: &Expr,
        wanted: &Expr,
        focus: Focus,
    ) -> Outcome {
        let name = cache_key(input, focus);
        let input = self.evaluate(input, focus)?;
        let items = input.items();
        if items.is_empty() {
            return Ok(Value::EMPTY);
        }
        let wanted = self.evaluate(wanted, focus)?;

        if !self.indexes.of_inputs.contains_key(&name) {
            let index = self.positions_by_key(items, key)?;
            self.indexes.of_inputs.insert(name, index);
        }
        let texts: Option<Vec<_>> = wanted.items().iter().map(Item::as_text).collect();

        let mut positions = Vec::new();
        if let (Some(index), Some(texts)) = (&self.indexes.of_inputs[&name], texts) {
            positions.extend(texts.iter().filter_map(|&text| index.get(text)).flatten());
            positions.sort_unstable();
            positions.dedup();
        } else {
            for position in 0..items.len() {
                let key = self.evaluate(key, Focus::within(items, position))?;
                if self.compare(Comparison::Equal, &key, &wanted)? {
                    positions.push(position);
                }
            }
        }

        self.spend(wanted.len() + positions.len())?;
        let found = positions.into_iter();
        Ok(found.map(|position| items[position].clone()).collect())
    }

    fn positions_by_key(&mut self, items: &[Item], key: &Expr) -> Result<Option<Positions>, Fault> {
        let mut index = Positions::default();
        for position in 0..items.len() {
            for key in self.evaluate(key, Focus::within(items, position))?.items() {
                let Some(text) = key.as_text() else {
                    return Ok(None);
                };
                self.spend(text.len() / 8)?;

                let positions = index.entry(text.into()).or_default();
                if positions.last() != Some(&position) {
                    positions.push(position);
                }
            }
        }
        Ok(Some(index))
    }

    /// Notes that `step` has looked at `seen` nodes.
    pub(super) fn count_scan(&mut self, step: &Step, origin: &Node, seen: usize) {
        if seen <= SHORT_WALK || key_and_wanted(step).is_none() {
            return;
        }
        let state = self.indexes.of_steps.entry((step, origin.tree.serial));
        if let StepIndex::Scanned(total) = state.or_insert(StepIndex::Scanned(0)) {
            *total += seen;
        }
    }

    /// The only elements that can meet the conditions of `step`, if an index tells them.
    pub(super) fn candidates(
        &mut self,
        step: &Step,
        origin: &Node,
    ) -> Result<Option<Rc<NodeIndex>>, Fault> {
        if self.indexes.of_steps.is_empty() || origin.namespace_node.is_some() {
            return Ok(None);
        }
        let Some((key, wanted)) = key_and_wanted(step) else {
            return Ok(None);
        };

        let name = (step as *const Step, origin.tree.serial);
        match self.indexes.of_steps.get(&name) {
            Some(StepIndex::Built(_)) => {}
            Some(&StepIndex::Scanned(total)) if total > 2 * population(step, origin) => {
                let index = self.index_step(step, key, origin)?;
                self.indexes.of_steps.insert(name, index);
            }
            _ => return Ok(None),
        }

        // An error is left to the plain walk, which raises it only if it comes to a node.
        let wanted = self.evaluate(wanted, Focus::default());
        let (Ok(wanted), StepIndex::Built(index)) = (wanted, &self.indexes.of_steps[&name]) else {
            return Ok(None);
        };
        Ok(with_any_key(index, &wanted, origin))
    }

    fn index_step(&mut self, step: &Step, key: &Expr, origin: &Node) -> Result<StepIndex, Fault> {
        let mut nodes = Vec::new();
        let seen = origin
            .root()
            .walk(Axis::DescendantOrSelf, &step.test, |node| {
                nodes.push(node);
                Ok::<_, Fault>(true)
            })?;
        self.spend(seen)?;

        let items: Vec<_> = nodes.iter().cloned().map(Item::Node).collect();
        let positions = match self.positions_by_key(&items, key) {
            Ok(Some(positions)) => positions,
            Ok(None) | Err(Fault::Error(_)) => return Ok(StepIndex::Impossible),
            Err(limit) => return Err(limit),
        };

        let index_of = |(key, positions): (String, Vec<usize>)| {
            let indexes = positions.iter().map(|&position| nodes[position].index);
            (key, Rc::new(NodeIndex::of(indexes.collect(), &origin.tree)))
        };
        Ok(StepIndex::Built(
            positions.into_iter().map(index_of).collect(),
        ))
    }
}

/// The two sides of the first condition of `step` that an index can answer.
fn key_and_wanted(step: &Step) -> Option<(&Expr, &Expr)> {
    if step.test.kind() != Some(NodeKind::Element) || !step.axis.can_use_index() {
        return None;
    }

    step.conditions.iter().find_map(|condition| {
        let Kind::Binary(
            Operator::General(Comparison::Equal) | Operator::Value(Comparison::Equal),
            left,
            right,
        ) = &*condition.kind
        else {
            return None;
        };
        let mut orders = [(left, right), (right, left)].into_iter();
        orders.find(|(key, wanted)| plan::is_key(key) && plan::is_wanted(wanted))
    })
}

/// How many nodes the index of `step` would have to look at.
fn population(step: &Step, origin: &Node) -> usize {
    match &step.test {
        NodeTest::Named(kind, name) => {
            let named = origin.tree.named(*kind, name);
            named.map_or(0, |named| named.in_document_order.len())
        }
        _ => origin.tree.nodes.len(),
    }
}

/// The elements that have one of the `wanted` keys, unless one of those is no string.
fn with_any_key(
    index: &FxHashMap<String, Rc<NodeIndex>>,
    wanted: &Value,
    origin: &Node,
) -> Option<Rc<NodeIndex>> {
    if let [only] = wanted.items() {
        return Some(index.get(only.as_text()?).cloned().unwrap_or_default());
    }

    let mut all = Vec::new();
    for item in wanted.items() {
        if let Some(found) = index.get(item.as_text()?) {
            all.extend(&found.in_document_order);
        }
    }
    all.sort_unstable();
    all.dedup();
    Some(Rc::new(NodeIndex::of(all, &origin.tree)))
}
