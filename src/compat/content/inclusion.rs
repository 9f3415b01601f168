//! Two content models run side by side, in search of children that only the first takes.

use crate::automata::{ANY_NUMBER, Expr, Exprs, Frontier, Leaf, Shape, TooLarge};
use crate::model::Occurs;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// A count above this is leapt over where both models have it, rather than stepped through.
const LARGE: u64 = 32;

/// What a leaf takes. Slots of the two models that agree in all of this share a leaf, so that like parts are one expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Terminal {
    /// Indexes into the alphabet, in order.
    pub classes: Vec<usize>,
    /// Where slots compete, the lowest wins: an element, then a wildcard, then open content.
    pub rank: u8,
    /// Tells apart the declarations of one model that take the same names.
    pub ordinal: usize,
}

/// Children that the first model takes and the second does not.
pub struct Refusal {
    /// The classes up to where the second model gives up, which may be the end.
    pub taken: Vec<usize>,
    pub refused: Option<usize>,
    pub rest: Vec<Leaf>,
    /// The leaves that the second model would have taken instead.
    pub expected: Vec<Leaf>,
}

#[derive(Default)]
pub struct Automata {
    pub exprs: Exprs,
    pub terminals: Vec<Terminal>,
    leaves: FxHashMap<Terminal, Leaf>,
    /// Whether no slots compete, so that the expressions mean just what they say.
    pub is_plain: bool,
    /// The classes that the second model is taken to pass over.
    pub ignored: FxHashSet<usize>,
    /// Those of them that the first model is taken not to use.
    pub avoided: FxHashSet<usize>,
    /// The pairs of leaves that may take the same child.
    pub met: BTreeSet<(Leaf, Leaf)>,
}

impl Automata {
    pub fn leaf(&mut self, terminal: Terminal) -> Leaf {
        *self.leaves.entry(terminal).or_insert_with_key(|terminal| {
            self.terminals.push(terminal.clone());
            self.terminals.len() - 1
        })
    }

    /// `in_order` is `first` with the members of an `xs:all` in one order.
    pub fn refusal(
        &mut self,
        first: Expr,
        in_order: Expr,
        second: Expr,
    ) -> Result<Option<Refusal>, TooLarge> {
        if first != second && self.is_plain {
            // An `xs:all` has a state for each subset of its members, but is no more than a count for each.
            if let Some(conditions) = self.as_counts(second) {
                let mut refusals = conditions
                    .into_iter()
                    .filter_map(|condition| self.search(in_order, condition).transpose());
                return refusals.next().transpose();
            }
            if let Some((members, is_optional)) = self.members(first) {
                let (leaves, min) = (
                    self.any_leaf_of(&members),
                    members
                        .iter()
                        .map(|&member| self.exprs.cost(member))
                        .fold(0, u64::saturating_add),
                );
                let looser = self.exprs.repeat(
                    leaves,
                    Occurs {
                        min: if is_optional { 0 } else { min.min(LARGE) },
                        max: None,
                    },
                );
                if let Ok(None) = self.search(looser, second) {
                    return Ok(None);
                }
            }
        }
        self.search(first, second)
    }

    /// The members of `expr` if it is an `xs:all`, and whether that is optional.
    fn members(&self, expr: Expr) -> Option<(Vec<Expr>, bool)> {
        let is_member = |&part: &Expr| match self.exprs.shape(part) {
            Shape::Repeat(body, _) => matches!(self.exprs.shape(*body), Shape::Leaf(_)),
            shape => matches!(shape, Shape::Leaf(_)),
        };
        match self.exprs.shape(expr) {
            Shape::Repeat(
                body,
                Occurs {
                    min: 0,
                    max: Some(1),
                },
            ) => Some((self.members(*body)?.0, true)),
            Shape::Shuffle(parts) => {
                let inner = |part: &Expr| {
                    if is_member(part) {
                        Some(vec![*part])
                    } else {
                        self.members(*part)
                            .filter(|inner| !inner.1)
                            .map(|inner| inner.0)
                    }
                };
                Some((
                    parts
                        .iter()
                        .map(inner)
                        .collect::<Option<Vec<_>>>()?
                        .concat(),
                    false,
                ))
            }
            _ => None,
        }
    }

    /// Expressions that a word must all match to match the `xs:all` in `expr`.
    fn as_counts(&mut self, expr: Expr) -> Option<Vec<Expr>> {
        let (members, is_optional) = self.members(expr)?;
        let condition = |index: usize| {
            let others = self.any_leaf_of(&[&members[..index], &members[index + 1..]].concat());
            let others = self.exprs.repeat(others, ANY_NUMBER);
            let counted = self.exprs.shuffle([members[index], others]);
            self.exprs.repeat(
                counted,
                Occurs {
                    min: u64::from(!is_optional),
                    max: Some(1),
                },
            )
        };
        Some((0..members.len()).map(condition).collect())
    }

    fn any_leaf_of(&mut self, parts: &[Expr]) -> Expr {
        let leaves: Vec<_> = self
            .leaves_of(parts)
            .into_iter()
            .map(|leaf| self.exprs.leaf(leaf, 1))
            .collect();
        self.exprs.either(leaves)
    }

    /// `roots` and all that they are made of.
    fn within(&self, roots: &[Expr]) -> impl Iterator<Item = &Shape> {
        let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(
                self.exprs
                    .parts(next)
                    .into_iter()
                    .filter(|&part| seen.insert(part)),
            );
            Some(self.exprs.shape(next))
        })
    }

    fn leaves_of(&self, roots: &[Expr]) -> Vec<Leaf> {
        self.within(roots)
            .filter_map(|shape| {
                if let Shape::Leaf(leaf) = shape {
                    Some(*leaf)
                } else {
                    None
                }
            })
            .collect()
    }

    fn has_large_count(&self, expr: Expr) -> bool {
        self.within(&[expr])
            .any(|shape| matches!(shape, Shape::Repeat(_, occurs) if occurs.max.unwrap_or(occurs.min) > LARGE))
    }

    fn search(&mut self, first: Expr, second: Expr) -> Result<Option<Refusal>, TooLarge> {
        if !self.is_plain || !self.has_large_count(first) {
            return self.explore(first, second, false);
        }
        // A leap passes over other ways in which the second model could go, so only its proofs are final.
        let Some(likely) = self.explore(first, second, true)? else {
            return Ok(None);
        };
        Ok(self.explore(first, second, false).unwrap_or(Some(likely)))
    }

    fn explore(
        &mut self,
        first: Expr,
        second: Expr,
        may_leap: bool,
    ) -> Result<Option<Refusal>, TooLarge> {
        let (mut frontier, mut shared) =
            (Frontier::<_, Vec<usize>>::new((first, second)), Vec::new());
        while let Some((visit, (first, second))) = frontier.pop()? {
            self.exprs.within_budget()?;
            if first == second && self.ignored.is_empty() {
                shared.push(first);
                continue;
            }
            if let Some((word, next)) = may_leap.then(|| self.leap(first, second)).flatten() {
                frontier.push(visit, word, 1, next, self.exprs.cost(next.0));
                continue;
            }
            let (steps, answers) = (self.steps(first), self.steps(second));
            let refuse = |refused, rest| {
                let expected =
                    BTreeSet::from_iter(answers.values().flatten().map(|&(leaf, _)| leaf))
                        .into_iter()
                        .collect();
                Ok(Some(Refusal {
                    taken: frontier.moves_to(visit).concat(),
                    refused,
                    rest,
                    expected,
                }))
            };
            if self.exprs.may_end(first) && !self.exprs.may_end(second) {
                return refuse(None, Vec::new());
            }
            let mut unanswered = steps
                .iter()
                .filter(|(class, _)| !answers.contains_key(class) && !self.ignored.contains(class));
            if let Some((&class, moves)) = unanswered.next() {
                let rest = self.exprs.either(moves.iter().map(|&(_, rest)| rest));
                return refuse(Some(class), self.exprs.cheapest(rest)?);
            }
            for (class, moves) in steps
                .into_iter()
                .filter(|(class, _)| !self.avoided.contains(class))
            {
                let answer = answers
                    .get(&class)
                    .filter(|_| !self.ignored.contains(&class));
                let leaves = answer.into_iter().flatten().map(|&(leaf, _)| leaf);
                self.met.extend(
                    leaves.flat_map(|other| moves.iter().map(move |&(leaf, _)| (leaf, other))),
                );
                let second = answer.map_or(second, |moves| {
                    self.exprs.either(moves.iter().map(|&(_, rest)| rest))
                });
                // The first model may be followed one way at a time, unless its slots compete.
                let rests = moves.iter().map(|&(_, rest)| rest);
                let rests: Vec<_> = if self.is_plain {
                    rests.collect()
                } else {
                    vec![self.exprs.either(rests)]
                };
                rests.into_iter().for_each(|rest| {
                    frontier.push(visit, vec![class], 1, (rest, second), self.exprs.cost(rest))
                });
            }
        }
        self.met
            .extend(self.leaves_of(&shared).into_iter().map(|leaf| (leaf, leaf)));
        Ok(None)
    }

    /// For each class that may come next, the leaves that take it and what then remains.
    fn steps(&mut self, expr: Expr) -> BTreeMap<usize, Vec<(Leaf, Expr)>> {
        let mut found = BTreeMap::<_, Vec<_>>::new();
        for (leaf, rest) in self.exprs.moves(expr) {
            self.terminals[leaf]
                .classes
                .iter()
                .for_each(|&class| found.entry(class).or_default().push((leaf, rest)));
        }
        for moves in found.values_mut() {
            let best = moves
                .iter()
                .map(|&(leaf, _)| self.terminals[leaf].rank)
                .min();
            moves.retain(|&(leaf, _)| Some(self.terminals[leaf].rank) == best);
        }
        found
    }

    /// Passes the parts of `first` up to and including its next large count, if each is covered by a part of `second`.
    /// Gives a word for those parts, and what remains of both.
    fn leap(&mut self, mut first: Expr, mut second: Expr) -> Option<(Vec<usize>, (Expr, Expr))> {
        let mut passed = Vec::new();
        while passed
            .last()
            .is_none_or(|&(part, _)| !self.has_large_count(part))
        {
            let (part, rest) = Some(first)
                .filter(|&first| first != Expr::EMPTY)
                .map(|first| self.exprs.split(first))?;
            let (cover, after) = loop {
                let (head, tail) = self.exprs.split(second);
                if self.covers(head, part) {
                    break (head, tail);
                }
                second = (second != Expr::EMPTY && self.exprs.may_end(head)).then_some(tail)?;
            };
            let again = match *self.exprs.shape(cover) {
                Shape::Repeat(body, Occurs { max: None, .. }) => {
                    self.exprs.repeat(body, ANY_NUMBER)
                }
                _ => Expr::EMPTY,
            };
            (first, second) = (rest, self.exprs.then(again, after));
            passed.push((part, cover));
        }
        let mut word = Vec::new();
        for (part, cover) in passed {
            word.extend(
                self.exprs
                    .cheapest(part)
                    .unwrap_or_default()
                    .into_iter()
                    .map(|leaf| self.terminals[leaf].classes[0]),
            );
            let covering = self.leaves_of(&[cover]);
            self.met.extend(
                self.leaves_of(&[part])
                    .into_iter()
                    .flat_map(|leaf| covering.iter().map(move |&other| (leaf, other))),
            );
        }
        Some((word, (first, second)))
    }

    /// Whether `outer` has every word of `inner`, as can be told from their shapes.
    fn covers(&self, outer: Expr, inner: Expr) -> bool {
        let exprs = &self.exprs;
        let is_within = |own: &Occurs, all: &Occurs| {
            own.min >= all.min
                && all
                    .max
                    .is_none_or(|max| own.max.is_some_and(|own| own <= max))
        };
        match (exprs.shape(outer), exprs.shape(inner)) {
            _ if outer == inner => true,
            (_, Shape::Empty) => exprs.may_end(outer),
            (Shape::Leaf(all), Shape::Leaf(own)) => self.terminals[*own]
                .classes
                .iter()
                .all(|class| self.terminals[*all].classes.binary_search(class).is_ok()),
            (_, Shape::Either(branches)) => {
                branches.iter().all(|&branch| self.covers(outer, branch))
            }
            (Shape::Repeat(all, range), Shape::Repeat(own, occurs))
                if is_within(occurs, range) && self.covers(*all, *own) =>
            {
                true
            }
            (
                Shape::Repeat(_, Occurs { min: 0, max: None }),
                Shape::Repeat(..) | Shape::Then(..) | Shape::Shuffle(_),
            ) if exprs
                .parts(inner)
                .into_iter()
                .all(|part| self.covers(outer, part)) =>
            {
                true
            }
            (Shape::Repeat(body, occurs), _) => occurs.min <= 1 && self.covers(*body, inner),
            (Shape::Either(branches), _) => {
                branches.iter().any(|&branch| self.covers(branch, inner))
            }
            (Shape::Then(head, tail), _) => {
                let (first, rest) = exprs.split(inner);
                if self.covers(*head, first) {
                    self.covers(*tail, rest)
                } else {
                    exprs.may_end(*head) && self.covers(*tail, inner)
                }
            }
            _ => false,
        }
    }
}
