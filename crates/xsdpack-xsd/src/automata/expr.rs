//! Regular expressions with counts, and their partial derivatives (Antimirov's variant of
//! Brzozowski derivatives).
//!
//! A state of the automaton is the expression that remains to be matched: after one `a`, `a{2,5} b`
//! has become `a{1,4} b`. So a large count costs nothing until a search goes that far. Expressions
//! are hash-consed and simplified as they are made, which keeps the number of states finite.

use super::TooLarge;
use crate::limits;
use crate::model::Occurs;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const ANY_NUMBER: Occurs = Occurs { min: 0, max: None };

/// Equal expressions of one [`Exprs`] have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);

/// What matches one symbol: an index into a table of the caller's.
pub type Leaf = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Matches no word.
    Nothing,
    /// Matches only the empty word.
    Empty,
    Leaf(Leaf),
    /// Concatenation. The first is never a `Then` itself.
    Then(Expr, Expr),
    Either(Rc<[Expr]>),
    Repeat(Expr, Occurs),
    /// Every part, interleaved in any way.
    Shuffle(Rc<[Expr]>),
}

impl Expr {
    pub const NOTHING: Self = Self(0);
    pub const EMPTY: Self = Self(1);
}

/// The table in which expressions are made.
pub struct Exprs {
    /// Each with the cost of its cheapest word. Every leaf costs at least 1.
    shapes: Vec<(Shape, u64)>,
    ids: FxHashMap<Shape, Expr>,
    /// The results of [`Self::moves_of_head`].
    head_moves: FxHashMap<Expr, Rc<[(Leaf, Expr)]>>,
    /// A count of the steps taken, which stands in for time.
    work: usize,
}

impl Default for Exprs {
    fn default() -> Self {
        let shapes = vec![(Shape::Nothing, u64::MAX), (Shape::Empty, 0)];
        Self {
            shapes,
            ids: FxHashMap::default(),
            head_moves: FxHashMap::default(),
            work: 0,
        }
    }
}

impl Exprs {
    pub fn shape(&self, expr: Expr) -> &Shape {
        &self.shapes[expr.0 as usize].0
    }

    /// The cost of the cheapest word of `expr`.
    pub fn cost(&self, expr: Expr) -> u64 {
        self.shapes[expr.0 as usize].1
    }

    /// Whether `expr` is nullable: whether it matches the empty word.
    pub fn may_end(&self, expr: Expr) -> bool {
        self.cost(expr) == 0
    }

    /// Fails once the moves worked out have taken more than their share of time or memory.
    pub fn within_budget(&self) -> Result<(), TooLarge> {
        let is_within = self.work < limits::AUTOMATON_STATES * 100
            && self.shapes.len() < limits::AUTOMATON_STATES * 5;
        if is_within { Ok(()) } else { Err(TooLarge) }
    }

    fn intern(&mut self, shape: Shape, cost: u64) -> Expr {
        *self.ids.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push((shape.clone(), cost));
            Expr(self.shapes.len() as u32 - 1)
        })
    }

    pub fn leaf(&mut self, leaf: Leaf, cost: u64) -> Expr {
        self.intern(Shape::Leaf(leaf), cost.max(1))
    }

    /// The first part of a sequence, and the rest.
    pub fn split(&self, expr: Expr) -> (Expr, Expr) {
        if let Shape::Then(head, tail) = *self.shape(expr) {
            (head, tail)
        } else {
            (expr, Expr::EMPTY)
        }
    }

    pub fn then(&mut self, first: Expr, second: Expr) -> Expr {
        match (first, second) {
            (Expr::NOTHING, _) | (_, Expr::NOTHING) => Expr::NOTHING,
            (Expr::EMPTY, only) | (only, Expr::EMPTY) => only,
            _ => {
                // `(a b) c` is stored as `a (b c)`.
                let (head, tail) = self.split(first);
                let tail = self.then(tail, second);
                let cost = self.cost(head).saturating_add(self.cost(tail));
                self.work += 1;
                self.intern(Shape::Then(head, tail), cost)
            }
        }
    }

    pub fn sequence(&mut self, parts: &[Expr]) -> Expr {
        parts
            .iter()
            .rfold(Expr::EMPTY, |tail, &head| self.then(head, tail))
    }

    /// The branches are flattened and sorted, so that their order and nesting make no new state.
    pub fn either(&mut self, branches: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for branch in branches {
            match self.shape(branch) {
                Shape::Nothing => {}
                Shape::Either(inner) => flat.extend(inner.iter()),
                _ => flat.push(branch),
            }
        }
        flat.sort_unstable();
        flat.dedup();

        let Some(cost) = flat.iter().map(|&branch| self.cost(branch)).min() else {
            return Expr::NOTHING;
        };
        match flat[..] {
            [only] => only,
            _ => self.intern(Shape::Either(flat.into()), cost),
        }
    }

    pub fn repeat(&mut self, body: Expr, mut occurs: Occurs) -> Expr {
        // `(a?){2,3}` is `(a?){0,3}`: the required turns can be empty.
        if self.may_end(body) {
            occurs.min = 0;
        }

        match body {
            _ if occurs.max.is_some_and(|max| max < occurs.min) => Expr::NOTHING,
            Expr::NOTHING if occurs.min > 0 => Expr::NOTHING,
            Expr::NOTHING | Expr::EMPTY => Expr::EMPTY,
            _ if occurs.max == Some(0) => Expr::EMPTY,
            _ if occurs.max == Some(1) && (occurs.min == 1 || self.may_end(body)) => body,
            _ => self.intern(
                Shape::Repeat(body, occurs),
                self.cost(body).saturating_mul(occurs.min),
            ),
        }
    }

    pub fn shuffle(&mut self, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut parts: Vec<_> = parts
            .into_iter()
            .filter(|&part| part != Expr::EMPTY)
            .collect();
        parts.sort_unstable();
        match parts[..] {
            [] => Expr::EMPTY,
            [only] => only,
            [Expr::NOTHING, ..] => Expr::NOTHING,
            _ => {
                self.work += parts.len();
                let cost = parts
                    .iter()
                    .fold(0, |sum: u64, &part| sum.saturating_add(self.cost(part)));
                self.intern(Shape::Shuffle(parts.into()), cost)
            }
        }
    }

    /// The partial derivatives of `expr`: each leaf that may come first, with what remains after it.
    pub fn moves(&mut self, expr: Expr) -> Vec<(Leaf, Expr)> {
        let mut found = Vec::new();
        let mut rest = expr;

        // In `a? b c`, both `a` and `b` may come first.
        while rest != Expr::EMPTY {
            let (head, tail) = self.split(rest);
            for &(leaf, after) in self.moves_of_head(head).iter() {
                found.push((leaf, self.then(after, tail)));
            }
            if !self.may_end(head) {
                break;
            }
            rest = tail;
        }

        self.work += found.len();
        found
    }

    /// As [`Self::moves`], for an expression that is not a concatenation.
    fn moves_of_head(&mut self, head: Expr) -> Rc<[(Leaf, Expr)]> {
        if let Some(known) = self.head_moves.get(&head) {
            return known.clone();
        }

        let mut found = match self.shape(head).clone() {
            Shape::Nothing | Shape::Empty | Shape::Then(..) => Vec::new(),
            Shape::Leaf(leaf) => vec![(leaf, Expr::EMPTY)],
            Shape::Either(branches) => branches.iter().flat_map(|&one| self.moves(one)).collect(),
            Shape::Repeat(body, occurs) => self.moves_of_repeat(body, occurs),
            Shape::Shuffle(parts) => self.moves_of_shuffle(&parts),
        };
        found.sort_unstable();
        found.dedup();
        self.head_moves.entry(head).or_insert(found.into()).clone()
    }

    /// One turn of `body` begins, and one turn fewer follows it.
    fn moves_of_repeat(&mut self, body: Expr, occurs: Occurs) -> Vec<(Leaf, Expr)> {
        let fewer = Occurs {
            min: occurs.min.saturating_sub(1),
            max: occurs.max.map(|max| max - 1),
        };
        let again = self.repeat(body, fewer);

        let moves = self.moves(body).into_iter();
        moves
            .map(|(leaf, after)| (leaf, self.then(after, again)))
            .collect()
    }

    /// Any one of `parts` moves, and the others wait.
    fn moves_of_shuffle(&mut self, parts: &[Expr]) -> Vec<(Leaf, Expr)> {
        let mut found = Vec::new();
        for (index, &part) in parts.iter().enumerate() {
            for (leaf, after) in self.moves(part) {
                let mut parts = parts.to_vec();
                parts[index] = after;
                found.push((leaf, self.shuffle(parts)));
            }
        }
        found
    }

    /// The expressions that `expr` is made of.
    pub fn parts(&self, expr: Expr) -> Vec<Expr> {
        match self.shape(expr) {
            Shape::Nothing | Shape::Empty | Shape::Leaf(_) => Vec::new(),
            Shape::Then(head, tail) => vec![*head, *tail],
            Shape::Either(parts) | Shape::Shuffle(parts) => parts.to_vec(),
            Shape::Repeat(body, _) => vec![*body],
        }
    }

    /// The leaves of the cheapest word, unless it is too long to write.
    pub fn cheapest(&self, expr: Expr) -> Result<Vec<Leaf>, TooLarge> {
        if self.cost(expr) > limits::AUTOMATON_STATES as u64 {
            return Err(TooLarge);
        }

        let mut word = Vec::new();
        let mut pending = vec![expr];
        while let Some(next) = pending.pop() {
            match self.shape(next) {
                Shape::Leaf(leaf) => word.push(*leaf),
                Shape::Either(branches) => {
                    pending.extend(branches.iter().min_by_key(|&&branch| self.cost(branch)))
                }
                Shape::Repeat(body, occurs) => pending.extend((0..occurs.min).map(|_| *body)),
                _ => pending.extend(self.parts(next).into_iter().rev()),
            }
        }
        Ok(word)
    }
}
