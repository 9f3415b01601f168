//! Language inclusion of two content models: a search for children that only the first accepts.
//!
//! The search runs over the product of two automata that are built on the way. A state is a pair of
//! expressions, which say what may still follow in each model. The first model is followed one way at
//! a time (Antimirov's partial derivatives), and the second in all its ways at once (Brzozowski's
//! derivative). If no state is found where the first can end or go on and the second cannot, then the
//! second accepts every word of the first.
//!
//! `shortcuts` deals with the two shapes that have too many states: `xs:all`, and large counts.
//! `sequences` deals with the one that has too many transitions: a long run of optional parts.

mod sequences;
mod shortcuts;

use crate::automata::{Expr, Exprs, Frontier, Leaf, Shape, TooLarge};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// What a leaf of an expression matches.
///
/// Slots of the two models that agree in all of this share a leaf, so that parts that have not
/// changed are one and the same expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Terminal {
    /// Indexes into the alphabet, in order.
    pub classes: Vec<usize>,
    /// Where slots compete, the lowest wins: an element, then a wildcard, then open content.
    pub rank: u8,
    /// Tells apart the declarations of one model that match the same names.
    pub ordinal: usize,
}

/// Children that the first model accepts and the second does not.
pub struct Counterexample {
    /// The classes that both models accept.
    pub accepted: Vec<usize>,
    /// The next class, which the second model rejects; `None` if it wants more where the first ends.
    pub rejected: Option<usize>,
    /// What the first model needs after that.
    pub rest: Vec<Leaf>,
    /// The leaves that the second model would have accepted instead.
    pub expected: BTreeSet<Leaf>,
}

/// What may still follow in the first and in the second model.
type State = (Expr, Expr);

/// For each class that may come next: the leaves that match it, each with what may follow it.
type Transitions = BTreeMap<usize, Vec<(Leaf, Expr)>>;

/// How a search gets through a particle with a large `maxOccurs`.
#[derive(Clone, Copy, PartialEq)]
enum LargeCounts {
    OneByOne,
    Skipped,
}

#[derive(Default)]
pub struct Automata {
    pub exprs: Exprs,
    /// By leaf.
    pub terminals: Vec<Terminal>,
    leaves: FxHashMap<Terminal, Leaf>,
    /// Whether slots compete for a child, so that a model accepts less than its expression says.
    pub has_competition: bool,
    /// The classes that the second model passes over, because they are projected out.
    pub ignored: FxHashSet<usize>,
    /// Those of them that the first model is taken not to use.
    pub avoided: FxHashSet<usize>,
    /// The pairs of a first and a second leaf that may match the same child.
    pub met: BTreeSet<(Leaf, Leaf)>,
}

impl Automata {
    pub fn leaf(&mut self, terminal: Terminal) -> Leaf {
        *self.leaves.entry(terminal).or_insert_with_key(|terminal| {
            self.terminals.push(terminal.clone());
            self.terminals.len() - 1
        })
    }

    /// `Ok(None)` proves that `second` accepts every word of `first`.
    /// `in_order` is `first` with the members of an `xs:all` in one order.
    pub fn counterexample(
        &mut self,
        first: Expr,
        in_order: Expr,
        second: Expr,
    ) -> Result<Option<Counterexample>, TooLarge> {
        if first == second || self.has_competition {
            return self.search(first, second);
        }

        // An `xs:all` cares only for counts, which are the same in every order of the first model.
        if let Some(conditions) = self.all_as_conditions(second) {
            for condition in conditions {
                if let Some(found) = self.search(in_order, condition)? {
                    return Ok(Some(found));
                }
            }
            return Ok(None);
        }

        // What holds for a superset of the first model holds for the model itself.
        if let Some(superset) = self.all_as_repeated_choice(first)
            && let Ok(None) = self.search(superset, second)
        {
            return Ok(None);
        }
        self.search(first, second)
    }

    /// What may follow `word` in the second model `expr`; `None` if it rejects that start.
    pub fn after(&mut self, mut expr: Expr, word: &[usize]) -> Option<Expr> {
        for class in word {
            if !self.ignored.contains(class) {
                let transitions = self.transitions(expr);
                expr = self.any_of(transitions.get(class)?);
            }
        }
        Some(expr)
    }

    fn search(&mut self, first: Expr, second: Expr) -> Result<Option<Counterexample>, TooLarge> {
        if self.has_competition || !self.has_large_count(first) {
            return self.explore((first, second), LargeCounts::OneByOne);
        }

        // Skipping follows only one of the ways in which the second model could go on. So it proves
        // inclusion, but its counterexample is only likely, and is used if the exact search gives up.
        let Some(likely) = self.explore((first, second), LargeCounts::Skipped)? else {
            return Ok(None);
        };
        let exact = self.explore((first, second), LargeCounts::OneByOne);
        Ok(exact.unwrap_or(Some(likely)))
    }

    /// A best-first search of the product automaton, which finds a short counterexample.
    fn explore(
        &mut self,
        start: State,
        large_counts: LargeCounts,
    ) -> Result<Option<Counterexample>, TooLarge> {
        let mut frontier = Frontier::<State, Vec<usize>>::new(start);
        let mut common_ends = Vec::new();
        let mut sequences = None;
        if !self.has_competition && (start.0 != start.1 || !self.ignored.is_empty()) {
            sequences = Some([self.sequence(start.0), self.sequence(start.1)]);
        }

        while let Some((visit, (first, second))) = frontier.pop()? {
            self.exprs.within_budget()?;
            if first == second && self.ignored.is_empty() {
                common_ends.push(first);
                continue;
            }
            if let Some(sequences) = &sequences
                && let Some((word, next)) = self.pass_part(sequences, (first, second))
            {
                let length = word.len() as u64;
                frontier.push(visit, word, length, next, self.exprs.cost(next.0));
                continue;
            }
            if large_counts == LargeCounts::Skipped
                && let Some((word, next)) = self.skip_large_count(first, second)
            {
                frontier.push(visit, word, 1, next, self.exprs.cost(next.0));
                continue;
            }

            let (steps, answers) = (self.transitions(first), self.transitions(second));
            if let Some(mut found) = self.failure((first, second), &steps, &answers)? {
                found.accepted = frontier.moves_to(visit).concat();
                return Ok(Some(found));
            }
            for (class, next) in self.successors(second, &steps, &answers) {
                frontier.push(visit, vec![class], 1, next, self.exprs.cost(next.0));
            }
        }

        // Where the same expression is left of both models, each leaf in it meets itself.
        for leaf in self.leaves_of(&common_ends) {
            self.met.insert((leaf, leaf));
        }
        Ok(None)
    }

    /// How the second model fails the first in this state, if it does. The way there is left empty.
    fn failure(
        &mut self,
        (first, second): State,
        steps: &Transitions,
        answers: &Transitions,
    ) -> Result<Option<Counterexample>, TooLarge> {
        let is_rejected = |class| !answers.contains_key(class) && !self.ignored.contains(class);
        let (rejected, rest) = if self.exprs.may_end(first) && !self.exprs.may_end(second) {
            (None, Vec::new())
        } else if let Some((&class, ways)) = steps.iter().find(|(class, _)| is_rejected(*class)) {
            let rest = self.any_of(ways);
            (Some(class), self.exprs.cheapest(rest)?)
        } else {
            return Ok(None);
        };

        Ok(Some(Counterexample {
            accepted: Vec::new(),
            rejected,
            rest,
            expected: answers.values().flatten().map(|&(leaf, _)| leaf).collect(),
        }))
    }

    /// The states that one more child leads to, each with the class of that child.
    /// Notes which leaves meet on the way.
    fn successors(
        &mut self,
        second: Expr,
        steps: &Transitions,
        answers: &Transitions,
    ) -> Vec<(usize, State)> {
        let mut successors = Vec::new();
        for (&class, ways) in steps {
            if self.avoided.contains(&class) {
                continue;
            }

            let mut next_second = second;
            if !self.ignored.contains(&class)
                && let Some(answer) = answers.get(&class)
            {
                for &(other, _) in answer {
                    self.met.extend(ways.iter().map(|&(leaf, _)| (leaf, other)));
                }
                next_second = self.any_of(answer);
            }

            if self.has_competition {
                // Which slot wins depends on all the ways that are open, so they stay together.
                successors.push((class, (self.any_of(ways), next_second)));
            } else {
                successors.extend(ways.iter().map(|&(_, rest)| (class, (rest, next_second))));
            }
        }
        successors
    }

    /// Where slots compete for a class, only the winners are kept.
    fn transitions(&mut self, expr: Expr) -> Transitions {
        let mut transitions = Transitions::new();
        for (leaf, rest) in self.exprs.moves(expr) {
            for &class in &self.terminals[leaf].classes {
                transitions.entry(class).or_default().push((leaf, rest));
            }
        }

        let rank = |&(leaf, _): &(Leaf, Expr)| self.terminals[leaf].rank;
        for ways in transitions.values_mut() {
            let best = ways.iter().map(rank).min();
            ways.retain(|way| Some(rank(way)) == best);
        }
        transitions
    }

    /// What may follow after any of `ways`.
    fn any_of(&mut self, ways: &[(Leaf, Expr)]) -> Expr {
        self.exprs.either(ways.iter().map(|&(_, rest)| rest))
    }

    /// The shapes of `roots` and of all their parts.
    fn shapes_within(&self, roots: &[Expr]) -> Vec<&Shape> {
        let mut shapes = Vec::new();
        let mut pending = roots.to_vec();
        let mut seen = FxHashSet::default();
        while let Some(expr) = pending.pop() {
            shapes.push(self.exprs.shape(expr));
            for part in self.exprs.parts(expr) {
                if seen.insert(part) {
                    pending.push(part);
                }
            }
        }
        shapes
    }

    fn leaves_of(&self, roots: &[Expr]) -> Vec<Leaf> {
        let as_leaf = |shape: &Shape| match shape {
            Shape::Leaf(leaf) => Some(*leaf),
            _ => None,
        };
        self.shapes_within(roots)
            .into_iter()
            .filter_map(as_leaf)
            .collect()
    }
}
