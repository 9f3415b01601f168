//! A* search over states that are made on the way.
//!
//! The caller drives it: it pops a state, stops if that is a goal, and else pushes its successors.

use crate::limits;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::Hash;

/// The question has more states than xsdpack will visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// A state that has been reached, and so a way back to the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Visit(usize);

struct Reached<State, Move> {
    /// Taken when it is popped.
    state: Option<State>,
    /// Where it was reached from, and how. `None` for the start.
    by: Option<(Visit, Move)>,
    /// Of the whole way from the start.
    cost: u64,
}

/// The states that have been reached, and of those the ones that wait to be visited.
pub struct Frontier<State, Move> {
    reached: Vec<Reached<State, Move>>,
    /// By estimated total cost, then by nearness to the goal, then by age.
    queue: BinaryHeap<Reverse<(u64, u64, Visit)>>,
    visited: FxHashSet<State>,
}

impl<State: Clone + Eq + Hash, Move: Clone> Frontier<State, Move> {
    pub fn new(start: State) -> Self {
        let reached = vec![Reached {
            state: Some(start),
            by: None,
            cost: 0,
        }];
        Self {
            reached,
            queue: [Reverse((0, 0, Visit(0)))].into(),
            visited: FxHashSet::default(),
        }
    }

    /// Offers the state that `by` leads to at `cost`, from which about `remaining` is left to pay.
    pub fn push(&mut self, from: Visit, by: Move, cost: u64, state: State, remaining: u64) {
        if self.visited.contains(&state) {
            return;
        }

        let cost = self.reached[from.0].cost.saturating_add(cost);
        let visit = Visit(self.reached.len());
        self.queue
            .push(Reverse((cost.saturating_add(remaining), remaining, visit)));
        self.reached.push(Reached {
            state: Some(state),
            by: Some((from, by)),
            cost,
        });
    }

    /// The most promising state that has not been visited.
    pub fn pop(&mut self) -> Result<Option<(Visit, State)>, TooLarge> {
        if self.visited.len() > limits::AUTOMATON_STATES
            || self.reached.len() > limits::AUTOMATON_STATES * 5
        {
            return Err(TooLarge);
        }

        // A state may wait in the queue several times, and its cheapest way comes first.
        while let Some(Reverse((_, _, visit))) = self.queue.pop() {
            let Some(state) = self.reached[visit.0].state.take() else {
                continue;
            };
            if self.visited.insert(state.clone()) {
                return Ok(Some((visit, state)));
            }
        }
        Ok(None)
    }

    /// The moves that lead from the start to `visit`.
    pub fn moves_to(&self, mut visit: Visit) -> Vec<Move> {
        let mut moves = Vec::new();
        while let Some((from, by)) = &self.reached[visit.0].by {
            moves.push(by.clone());
            visit = *from;
        }
        moves.reverse();
        moves
    }
}
