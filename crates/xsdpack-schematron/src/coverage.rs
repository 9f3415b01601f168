//! Which rules have fired, and which assertions have been broken, in some documents.

use crate::rule_set::{Assertion, Rule};
use crate::run::Outcome;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Coverage {
    fired: FxHashSet<usize>,
    broken: FxHashSet<usize>,
}

impl Coverage {
    pub fn add(&mut self, other: &Self) {
        self.fired.extend(&other.fired);
        self.broken.extend(&other.broken);
    }

    pub fn has_fired(&self, rule: &Rule) -> bool {
        self.fired.contains(&rule.number)
    }

    pub fn has_broken(&self, assertion: &Assertion) -> bool {
        self.broken.contains(&assertion.number)
    }
}

impl Outcome<'_> {
    pub fn coverage(&self) -> Coverage {
        let mut coverage = Coverage::default();
        for fired in self.fired_rules() {
            coverage.fired.insert(fired.rule.number);
            let broken = fired.findings.iter().map(|one| one.assertion.number);
            coverage.broken.extend(broken);
        }
        coverage
    }
}
