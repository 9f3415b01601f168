//! Words that have as few, or as many, of some leaves as an expression allows. Counts are never stepped through.

use crate::automata::{Expr, Exprs, Leaf, Shape, TooLarge};
use crate::limits;
use rustc_hash::FxHashMap;

/// How many counted leaves a word can have; `u64::MAX` is any number.
#[derive(Clone, Copy)]
pub struct Range {
    pub fewest: u64,
    pub most: u64,
}

pub struct Extremes<'a> {
    exprs: &'a Exprs,
    is_counted: &'a dyn Fn(Leaf) -> bool,
    ranges: FxHashMap<Expr, Range>,
}

impl<'a> Extremes<'a> {
    pub fn new(exprs: &'a Exprs, is_counted: &'a dyn Fn(Leaf) -> bool) -> Self {
        Self {
            exprs,
            is_counted,
            ranges: FxHashMap::default(),
        }
    }

    pub fn range(&mut self, expr: Expr) -> Range {
        if let Some(&known) = self.ranges.get(&expr) {
            return known;
        }
        let parts: Vec<_> = self
            .exprs
            .parts(expr)
            .into_iter()
            .map(|part| self.range(part))
            .collect();
        let (fewest, most) = (
            parts.iter().map(|part| part.fewest),
            parts.iter().map(|part| part.most),
        );
        let (fewest, most) = match self.exprs.shape(expr) {
            Shape::Nothing => (u64::MAX, 0),
            Shape::Leaf(leaf) if (self.is_counted)(*leaf) => (1, 1),
            Shape::Either(_) => (fewest.min().unwrap_or(0), most.max().unwrap_or(0)),
            Shape::Repeat(_, occurs) => (
                parts[0].fewest.saturating_mul(occurs.min),
                parts[0].most.saturating_mul(occurs.max.unwrap_or(u64::MAX)),
            ),
            _ => (
                fewest.fold(0, u64::saturating_add),
                most.fold(0, u64::saturating_add),
            ),
        };
        *self.ranges.entry(expr).or_insert(Range { fewest, most })
    }

    /// A short word with at least `wanted` counted leaves, and otherwise as few as it can have.
    pub fn word(&mut self, expr: Expr, wanted: u64) -> Result<Vec<Leaf>, TooLarge> {
        let mut word = Vec::new();
        self.write(expr, wanted, &mut word).map(|()| word)
    }

    fn write(&mut self, expr: Expr, mut wanted: u64, word: &mut Vec<Leaf>) -> Result<(), TooLarge> {
        let exprs = self.exprs;
        if (word.len() as u64).saturating_add(wanted.max(exprs.cost(expr)))
            > limits::AUTOMATON_STATES as u64
        {
            return Err(TooLarge);
        }
        match exprs.shape(expr) {
            Shape::Leaf(leaf) => word.push(*leaf),
            Shape::Either(branches) => {
                let mut rank = |branch| {
                    (
                        self.range(branch).most < wanted,
                        self.range(branch).fewest.max(wanted),
                        exprs.cost(branch),
                    )
                };
                let best = branches
                    .iter()
                    .copied()
                    .min_by_key(|&branch| rank(branch))
                    .unwrap_or(Expr::EMPTY);
                self.write(best, wanted, word)?;
            }
            Shape::Repeat(body, occurs) => {
                let (most, mut turns) = (self.range(*body).most, 0);
                while turns < occurs.min || (wanted > 0 && most > 0) {
                    self.write(*body, wanted.min(most), word)?;
                    (wanted, turns) = (wanted.saturating_sub(most), turns + 1);
                }
            }
            _ => {
                for part in exprs.parts(expr) {
                    let share = wanted.min(self.range(part).most);
                    self.write(part, share, word)?;
                    wanted -= share;
                }
            }
        }
        Ok(())
    }
}
