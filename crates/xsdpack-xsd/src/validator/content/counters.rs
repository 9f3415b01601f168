//! The turns that counted particles have taken.
//!
//! Even in a deterministic model they can be read in several ways: after `aa`, `(a{1,2}){2}` may be
//! in its first outer turn or in its second. So each reading is kept until a child rules it out.

use super::Refusal;
use super::positions::{Move, Position, Positions};
use crate::limits;
use crate::model::Occurs;
use smallvec::{SmallVec, smallvec};

/// One reading of the children so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    last: Position,
    /// Which turn each counted particle around `last` is in, outermost first.
    turns: SmallVec<[u64; 2]>,
}

#[derive(Clone)]
pub struct Configurations(SmallVec<[Configuration; 1]>);

impl Default for Configurations {
    fn default() -> Self {
        Self(smallvec![Configuration::default()])
    }
}

impl Configurations {
    /// Moves to the `wanted` positions that may come next, and says which is the first of those.
    pub fn advance(
        &mut self,
        positions: &Positions,
        wanted: impl Iterator<Item = Position>,
    ) -> Result<Option<usize>, Refusal> {
        let mut reached = Self(SmallVec::new());
        let mut first = None;

        for (index, next) in wanted.enumerate() {
            for configuration in &self.0 {
                for step in positions.moves(configuration.last, next) {
                    reached.0.extend(configuration.after(positions, step, next));
                }
            }
            if first.is_none() && !reached.0.is_empty() {
                first = Some(index);
            }
        }

        if reached.0.len() > 1 {
            reached.drop_needless(positions);
        }
        if reached.0.len() > limits::CONFIGURATIONS {
            return Err(Refusal::TooManyReadings);
        }
        if first.is_some() {
            *self = reached;
        }
        Ok(first)
    }

    pub fn may_end(&self, positions: &Positions) -> bool {
        self.0.iter().any(|configuration| {
            positions.may_end(configuration.last) && configuration.may_leave(positions, 0)
        })
    }

    /// Drops each reading that allows no more than its neighbour does. Without that, a long run of
    /// `a` in `(a{1,1000}){1,1000}` would leave a million of them.
    fn drop_needless(&mut self, positions: &Positions) {
        let mut sorted = std::mem::take(&mut self.0);
        sorted.sort_unstable();

        for configuration in sorted {
            let covers = |kept: &Configuration| kept.covers(&configuration, positions);
            if self.0.last().is_some_and(covers) {
                continue;
            }

            let is_covered = |kept: &Configuration| configuration.covers(kept, positions);
            while self.0.last().is_some_and(is_covered) {
                self.0.pop();
            }
            self.0.push(configuration);
        }
    }
}

impl Configuration {
    /// `None` if a particle that `step` ends has had too few turns, or one that it repeats too many.
    fn after(&self, positions: &Positions, step: &Move, next: Position) -> Option<Self> {
        if !self.may_leave(positions, step.counters_kept) {
            return None;
        }

        let mut turns = SmallVec::from_slice(&self.turns[..step.counters_kept]);
        if step.is_next_turn {
            let repeated = step.counters_kept - 1;
            turns[repeated] = next_turn(turns[repeated], positions.counted(next)[repeated])?;
        }
        turns.resize(positions.counted(next).len(), 1);
        Some(Self { last: next, turns })
    }

    /// Whether all but the outermost `kept` counted particles have had their least turns.
    fn may_leave(&self, positions: &Positions, kept: usize) -> bool {
        let counted = positions.counted(self.last);
        let mut left = self.turns.iter().zip(counted).skip(kept);
        left.all(|(&turn, occurs)| turn >= occurs.min)
    }

    /// Whether all that may follow `other` may follow this.
    fn covers(&self, other: &Self, positions: &Positions) -> bool {
        if self.last != other.last {
            return false;
        }

        let mut pairs = self
            .turns
            .iter()
            .zip(&other.turns)
            .zip(positions.counted(self.last));
        pairs.all(|((&ours, &theirs), occurs)| {
            let needs_no_more = ours >= theirs.min(occurs.min);
            let allows_as_many = occurs.max.is_none() || ours <= theirs;
            needs_no_more && allows_as_many
        })
    }
}

/// With no greatest count, all turns from the least count on are alike.
fn next_turn(turn: u64, occurs: Occurs) -> Option<u64> {
    match occurs.max {
        Some(max) if turn >= max => None,
        None if turn >= occurs.min => Some(turn),
        _ => Some(turn + 1),
    }
}
