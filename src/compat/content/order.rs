//! The breaks in a content model that counts do not explain: the order or the combinations of its
//! children have changed.
//!
//! The search for a counterexample stops at the first that it finds. So the children to blame for it
//! are projected out, and the search is run again, until the new model accepts all that is left.

use super::alphabet::{Alphabet, Content};
use super::review::Review;
use crate::automata::{Order, TooLarge};
use crate::compat::Kind;
use crate::compat::finding::{Finding, Plan, PossibleBreak};
use crate::diagnostic::wording::some_of;
use std::collections::BTreeSet;
use xsdpack_xsd::automata::Counterexample;

/// The most searches in one content model.
const ROUNDS: usize = 50;
/// From this many on, the children that may no longer follow one element are told as one change.
const TOLD_TOGETHER: usize = 3;
const NAMES_SHOWN: usize = 8;

/// One reason why the new model rejects old children.
struct Fault {
    /// The class that is rejected; `None` if the children end too early.
    rejected: Option<usize>,
    /// The class before it; `None` at the start.
    previous: Option<usize>,
    /// The new slots of which one would have to be filled first.
    missing: Vec<usize>,
    plan: Plan,
}

impl Fault {
    /// Whether both are children that may no longer follow the same element.
    fn is_like(&self, other: &Self) -> bool {
        let is_misplaced = |fault: &Self| fault.rejected.is_some() && fault.missing.is_empty();
        is_misplaced(self) && is_misplaced(other) && self.previous == other.previous
    }
}

/// The new slots and the classes that are projected out together.
#[derive(Default)]
struct Projection {
    slots: BTreeSet<usize>,
    classes: BTreeSet<usize>,
}

impl Review<'_> {
    pub fn compare_order(&mut self) {
        let old = self.old_expr(Order::Any);
        self.automata.avoided = self.avoidable().into_iter().collect();

        let mut faults = Vec::new();
        while faults.len() < ROUNDS {
            let new = self.new_expr(Order::Any);
            match self.automata.counterexample(old, self.in_order, new) {
                Ok(Some(found)) => faults.push(self.blame(&found)),
                Err(TooLarge) if faults.is_empty() => return self.report_too_large(),
                Ok(None) | Err(TooLarge) => break,
            }
        }

        self.report_faults(&faults);
        if self.findings.is_empty() && self.is_wider() {
            let message = "the children may come in more orders or combinations";
            self.findings.push(self.of_whole_model(message));
        }
    }

    /// Whether the new model may accept children that the old one did not.
    fn is_wider(&mut self) -> bool {
        let (old, new) = (self.old_expr(Order::Any), self.new_expr(Order::Any));
        if old == new {
            return false;
        }
        let in_order = self.new_expr(Order::AsWritten);
        !matches!(self.automata.counterexample(new, in_order, old), Ok(None))
    }

    fn of_whole_model(&self, message: &str) -> Finding {
        let Alphabet { old, new, .. } = self.alphabet;
        let (old_site, new_site) = (old.side.site(old.type_id), new.side.site(new.type_id));
        Finding::new(Kind::Changed, message, old_site, new_site)
    }

    fn report_too_large(&mut self) {
        let possible_break = PossibleBreak::of([Plan::Guesses(String::new())])
            .doubting("the content models have too many states to compare");
        let finding = self.of_whole_model("the content model changed");
        self.findings.push(finding.may_break(possible_break));
    }

    /// Works out what is wrong with `found`, and projects that out.
    fn blame(&mut self, found: &Counterexample) -> Fault {
        let mut accepted = found.accepted.iter().copied();
        let previous = accepted.rfind(|class| !self.automata.ignored.contains(class));

        let rest = found.rest.iter().map(|&leaf| self.classes_at(leaf)[0]);
        let word = found
            .accepted
            .iter()
            .copied()
            .chain(found.rejected)
            .chain(rest);
        let plan = self.children(word.map(|class| self.name_of(class)));

        let mut missing = self.open_slots();
        missing.retain(|&slot| self.is_all_that_is_missing(slot, found));
        if missing.is_empty() && found.rejected.is_none() {
            // Several children are missing, so name those that may come next.
            missing = self.open_slots();
            missing.retain(|&slot| {
                self.leaves.new[slot].is_none_or(|leaf| found.expected.contains(&leaf))
            });
        }

        let projection = match found.rejected {
            Some(class) if missing.is_empty() => {
                self.projection(&self.alphabet.classes[class].slots.new)
            }
            _ => self.projection(&missing),
        };
        self.project_out(&projection);
        Fault {
            rejected: found.rejected,
            previous,
            missing,
            plan,
        }
    }

    /// The new slots that are not projected out.
    fn open_slots(&self) -> Vec<usize> {
        let slots = 0..self.alphabet.new.slots.len();
        slots.filter(|slot| !self.emptied.contains(slot)).collect()
    }

    /// `slots`, with the classes that they match, the other slots of those classes, and so on.
    ///
    /// Only such a closed set can be projected out: a slot that stayed would miss its children.
    fn projection(&self, slots: &[usize]) -> Projection {
        let mut projection = Projection::default();
        let mut pending = slots.to_vec();
        while let Some(slot) = pending.pop() {
            if !projection.slots.insert(slot) {
                continue;
            }
            for class in self.classes_of(&self.leaves.new, &[slot]) {
                projection.classes.insert(class);
                pending.extend(&self.alphabet.classes[class].slots.new);
            }
        }
        projection
    }

    fn project_out(&mut self, projection: &Projection) {
        self.emptied.extend(&projection.slots);
        self.automata.ignored.extend(&projection.classes);
    }

    /// Whether the new model would get past the point where it fails `found`, if it did not ask for
    /// a child in `slot`.
    fn is_all_that_is_missing(&mut self, slot: usize, found: &Counterexample) -> bool {
        let projection = self.projection(&[slot]);
        let is_optional =
            |&slot| (self.alphabet.new.own_occurs(slot)).is_some_and(|it| it.min == 0);
        if projection.slots.iter().all(is_optional) {
            return false;
        }

        let word: Vec<_> = found
            .accepted
            .iter()
            .copied()
            .chain(found.rejected)
            .collect();
        if word.iter().any(|class| projection.classes.contains(class)) {
            return false;
        }

        let emptied = self.emptied.clone();
        self.emptied.extend(projection.slots);
        let without_slot = self.new_expr(Order::Any);
        self.emptied = emptied;

        match self.automata.after(without_slot, &word) {
            Some(rest) => found.rejected.is_some() || self.automata.exprs.may_end(rest),
            None => false,
        }
    }

    fn report_faults(&mut self, faults: &[Fault]) {
        for fault in faults {
            let alike: Vec<_> = faults.iter().filter(|other| fault.is_like(other)).collect();
            if alike.len() < TOLD_TOGETHER {
                self.findings.push(self.finding(&[fault]));
            } else if std::ptr::eq(alike[0], fault) {
                self.findings.push(self.finding(&alike));
            }
        }
    }

    /// One finding for `faults`, which are alike.
    fn finding(&self, faults: &[&Fault]) -> Finding {
        let Alphabet {
            old, new, classes, ..
        } = self.alphabet;
        let first = faults[0];

        let old_slot = first
            .rejected
            .or(first.previous)
            .map(|class| classes[class].slots.old[0]);
        let rejecting = first
            .rejected
            .and_then(|class| classes[class].slots.new.first());
        let new_slot = first.missing.first().or(rejecting);

        let old_site = old_slot.and_then(|slot| old.slots[slot].site());
        let new_site = new_slot.and_then(|&slot| new.slots[slot].site());
        Finding::new(Kind::Changed, self.message(faults), old_site, new_site).may_break(
            PossibleBreak::of(faults.iter().map(|fault| fault.plan.clone())),
        )
    }

    fn message(&self, faults: &[&Fault]) -> String {
        let Alphabet {
            old, new, classes, ..
        } = self.alphabet;
        let old_label = |class: usize| label(old, classes[class].slots.old[0]);
        let first = faults[0];

        let place = match first.previous {
            Some(class) => format!("after `{}`", old_label(class)),
            None => "at the start".into(),
        };
        let names = some_of(first.missing.iter().map(|&slot| label(new, slot)), 4);
        let missing = match first.missing.len() {
            1 => names,
            _ => format!("one of {names}"),
        };

        match first.rejected {
            None if first.previous.is_none() => format!("{missing} is now required"),
            None => format!("{missing} is now required {place}"),
            Some(class) if !first.missing.is_empty() => {
                format!("{missing} must now come before `{}`", old_label(class))
            }
            Some(_) => {
                let rejected = faults.iter().filter_map(|fault| fault.rejected);
                let names = some_of(rejected.map(old_label), NAMES_SHOWN);
                let verb = if faults.len() == 1 { "is" } else { "are" };
                format!("{names} {verb} no longer allowed {place}")
            }
        }
    }
}

/// What a message calls `slot`.
fn label<'a>(content: &Content<'a>, slot: usize) -> &'a str {
    content.name(slot).map_or("*", |name| &name.local)
}
