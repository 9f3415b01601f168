//! Decisions by name, so that drawing one again changes a schema in one place only.

use fastrand::Rng;
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::hash::BuildHasher;

pub struct Genes {
    seed: u64,
    /// The decisions that are drawn from another seed.
    redrawn: Vec<(String, u64)>,
    asked: RefCell<Vec<String>>,
}

impl Genes {
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            redrawn: Vec::new(),
            asked: RefCell::default(),
        }
    }

    /// The same, but for one or two of the decisions made so far.
    pub fn mutated(&self, attempt: u64) -> Self {
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((self.seed, attempt)));
        let asked = self.asked.borrow();
        let redrawn = (0..rng.usize(1..=2))
            .map(|_| (asked[rng.usize(..asked.len())].clone(), rng.u64(..)))
            .collect();
        Self {
            redrawn,
            ..Self::new(self.seed)
        }
    }

    /// A number below `bound`, for the decision `what` at the place `at` of the schema.
    pub fn below(&self, at: &str, what: &str, bound: usize) -> usize {
        let name = format!("{at} {what}");
        let seed = self
            .redrawn
            .iter()
            .find(|(own, _)| *own == name)
            .map_or(self.seed, |&(_, seed)| seed);
        let drawn = Rng::with_seed(FxBuildHasher.hash_one((seed, &name))).usize(..bound);
        self.asked.borrow_mut().push(name);
        drawn
    }

    pub fn pick<T: Copy>(&self, at: &str, what: &str, options: &[T]) -> T {
        options[self.below(at, what, options.len())]
    }

    pub fn one_in(&self, at: &str, what: &str, odds: usize) -> bool {
        self.below(at, what, odds) == 0
    }
}
