//! A way through two long sequences, one part at a time.
//!
//! Any later part of `a? b? c? …` may come next, so a search that tries every child in every state
//! takes quadratic time. But a part whose names occur in no later part can be judged by itself.

use super::{Automata, State};
use crate::automata::{Expr, Shape};
use crate::model::Occurs;
use rustc_hash::FxHashMap;

/// A whole content model, as a sequence of parts.
pub struct Sequence {
    /// For what remains from each part on, the index of that part.
    remainders: FxHashMap<Expr, usize>,
    /// For each class, the index of the last part that matches it.
    last_part: FxHashMap<usize, usize>,
    /// The classes that each part matches, and at the end none.
    classes: Vec<Vec<usize>>,
}

impl Sequence {
    /// Whether no part from `index` on matches any of `classes`.
    fn lacks(&self, classes: &[usize], index: usize) -> bool {
        let is_past = |class| self.last_part.get(class).is_none_or(|&last| last < index);
        classes.iter().all(is_past)
    }
}

impl Automata {
    pub(super) fn sequence(&self, mut expr: Expr) -> Sequence {
        let mut sequence = Sequence {
            remainders: FxHashMap::default(),
            last_part: FxHashMap::default(),
            classes: Vec::new(),
        };
        loop {
            let index = sequence.classes.len();
            let (part, rest) = self.exprs.split(expr);
            let leaves = self.leaves_of(&[part]).into_iter();
            let classes = leaves.flat_map(|leaf| &self.terminals[leaf].classes);
            let classes: Vec<_> = classes.copied().collect();

            sequence.remainders.insert(expr, index);
            (sequence.last_part).extend(classes.iter().map(|&class| (class, index)));
            sequence.classes.push(classes);
            if expr == Expr::EMPTY {
                return sequence;
            }
            expr = rest;
        }
    }

    /// The state after the next part of one model or of both, and the fewest children that lead
    /// there. `None` unless that state has a counterexample exactly if this one has.
    pub(super) fn pass_part(
        &mut self,
        [firsts, seconds]: &[Sequence; 2],
        (first, second): State,
    ) -> Option<(Vec<usize>, State)> {
        let at = *firsts.remainders.get(&first)?;
        let other_at = *seconds.remainders.get(&second)?;
        let (classes, other_classes) = (&firsts.classes[at], &seconds.classes[other_at]);
        let (part, rest) = self.exprs.split(first);
        let (other, other_rest) = self.exprs.split(second);

        // The second model has an optional part that nothing is left to fill.
        if second != Expr::EMPTY && self.exprs.may_end(other) && firsts.lacks(other_classes, at) {
            return Some((Vec::new(), (first, other_rest)));
        }
        if classes.is_empty() {
            return None;
        }

        let is_ignored = |class| self.ignored.contains(class);
        if classes.iter().all(is_ignored) {
            return Some((self.fewest_children(part)?, (rest, second)));
        }

        let is_covered = self.repeats_as_often(other, part)
            && !classes.iter().any(is_ignored)
            && firsts.lacks(classes, at + 1)
            && seconds.lacks(classes, other_at + 1);
        if !is_covered {
            return None;
        }
        for leaf in self.leaves_of(&[part]) {
            self.met.insert((leaf, leaf));
        }
        Some((self.fewest_children(part)?, (rest, other_rest)))
    }

    /// `None` if they are too many to write, or if one of them is avoided.
    fn fewest_children(&self, part: Expr) -> Option<Vec<usize>> {
        let class = |leaf: usize| {
            let mut classes = self.terminals[leaf].classes.iter().copied();
            classes.find(|class| !self.avoided.contains(class))
        };
        let leaves = self.exprs.cheapest(part).ok()?;
        leaves.into_iter().map(class).collect()
    }

    /// Whether the two repeat the same thing, and `outer` allows every count that `inner` does.
    fn repeats_as_often(&self, outer: Expr, inner: Expr) -> bool {
        let [(body, occurs), (inner_body, inner_occurs)] =
            [outer, inner].map(|expr| match *self.exprs.shape(expr) {
                Shape::Repeat(body, occurs) => (body, occurs),
                _ => (expr, Occurs::ONCE),
            });
        body == inner_body && inner_occurs.is_within(occurs)
    }
}
