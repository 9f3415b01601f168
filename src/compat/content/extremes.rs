//! Words that have as few, or as many, of some leaves as an expression allows.
//!
//! The bounds are computed from the shape of the expression, so a large `maxOccurs` costs nothing.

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
        let parts = self.exprs.parts(expr).into_iter();
        let parts: Vec<_> = parts.map(|part| self.range(part)).collect();
        let fewest = parts.iter().map(|part| part.fewest);
        let most = parts.iter().map(|part| part.most);

        let range = match self.exprs.shape(expr) {
            // It has no word, so it must not widen the range of a choice.
            Shape::Nothing => Range {
                fewest: u64::MAX,
                most: 0,
            },
            Shape::Leaf(leaf) if (self.is_counted)(*leaf) => Range { fewest: 1, most: 1 },
            Shape::Either(_) => Range {
                fewest: fewest.min().unwrap_or(0),
                most: most.max().unwrap_or(0),
            },
            Shape::Repeat(_, occurs) => Range {
                fewest: parts[0].fewest.saturating_mul(occurs.min),
                most: parts[0].most.saturating_mul(occurs.max.unwrap_or(u64::MAX)),
            },
            _ => Range {
                fewest: fewest.fold(0, u64::saturating_add),
                most: most.fold(0, u64::saturating_add),
            },
        };
        self.ranges.insert(expr, range);
        range
    }

    /// A short word with at least `wanted` counted leaves, and otherwise as few as it can have.
    pub fn word(&mut self, expr: Expr, wanted: u64) -> Result<Vec<Leaf>, TooLarge> {
        let mut word = Vec::new();
        self.write(expr, wanted, &mut word)?;
        Ok(word)
    }

    /// Appends a word of `expr` that has `wanted` counted leaves. It is greedy: each part takes as
    /// many of them as it can.
    fn write(&mut self, expr: Expr, mut wanted: u64, word: &mut Vec<Leaf>) -> Result<(), TooLarge> {
        let exprs = self.exprs;
        let least_length = (word.len() as u64).saturating_add(wanted.max(exprs.cost(expr)));
        if least_length > limits::AUTOMATON_STATES as u64 {
            return Err(TooLarge);
        }

        match exprs.shape(expr) {
            Shape::Leaf(leaf) => word.push(*leaf),
            Shape::Either(branches) => {
                let best = self.best_branch(branches, wanted);
                self.write(best, wanted, word)?;
            }
            Shape::Repeat(body, occurs) => {
                let most_in_body = self.range(*body).most;
                let mut repetitions = 0;
                while repetitions < occurs.min || (wanted > 0 && most_in_body > 0) {
                    let share = wanted.min(most_in_body);
                    let length_before = word.len();
                    self.write(*body, share, word)?;
                    if word.len() == length_before {
                        // Every further repetition would be empty too.
                        break;
                    }
                    wanted -= share;
                    repetitions += 1;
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

    /// The branch that can have `wanted` counted leaves, with the fewest beyond them, and the shortest.
    fn best_branch(&mut self, branches: &[Expr], wanted: u64) -> Expr {
        let best = branches.iter().copied().min_by_key(|&branch| {
            let range = self.range(branch);
            let falls_short = range.most < wanted;
            let surplus = range.fewest.saturating_sub(wanted);
            (falls_short, surplus, self.exprs.cost(branch))
        });
        best.unwrap_or(Expr::EMPTY)
    }
}
