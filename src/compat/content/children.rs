//! Sequences of old children that would show a break.

use super::extremes::Extremes;
use super::review::Review;
use crate::automata::{Leaf, TooLarge};
use crate::compat::finding::{Plan, PossibleBreak};
use crate::sample::Step;
use crate::xml::Name;
use rustc_hash::FxHashSet;

impl<'a> Review<'a> {
    /// The name that is cheapest to write for `class`.
    pub fn name_of(&self, class: usize) -> &'a Name {
        &self.alphabet.classes[class].names[0]
    }

    /// The classes that `leaf` matches.
    pub fn classes_at(&self, leaf: Leaf) -> &[usize] {
        &self.automata.terminals[leaf].classes
    }

    /// A plan for old children with these names.
    pub fn children(&self, names: impl IntoIterator<Item = &'a Name>) -> Plan {
        let any_type = self.alphabet.old.side.model.built_in("anyType");
        let child = |name: &Name| {
            let mut matches = self.alphabet.old_matches(name);
            Step {
                name: name.clone(),
                element: matches.find_map(|(_, assessment)| assessment.element()),
                type_id: any_type,
            }
        };
        Plan::Children(names.into_iter().map(child).collect())
    }

    /// Old children with more than `most` of `classes`, if there can be such.
    /// `name` is the one to give them, if it matters.
    pub fn with_more_than(
        &self,
        most: u64,
        classes: &[usize],
        name: Option<&'a Name>,
    ) -> Option<PossibleBreak> {
        if classes.is_empty() {
            return None;
        }
        let counted_name = |leaf: Leaf| {
            let class = self
                .classes_at(leaf)
                .iter()
                .find(|class| classes.contains(class))?;
            Some(name.unwrap_or(self.name_of(*class)))
        };
        let is_counted = |leaf| counted_name(leaf).is_some();

        let mut extremes = Extremes::new(&self.automata.exprs, &is_counted);
        if extremes.range(self.in_order).most <= most {
            return None;
        }
        Some(self.possible_break(extremes.word(self.in_order, most + 1), counted_name))
    }

    /// Old children with fewer than `fewest` of `classes`, if there can be such.
    pub fn with_fewer_than(&self, fewest: u64, classes: &[usize]) -> Option<PossibleBreak> {
        let classes = FxHashSet::from_iter(classes);
        // A leaf counts only if it leaves no choice but one of `classes`.
        let other_name = |leaf: Leaf| {
            let class = self
                .classes_at(leaf)
                .iter()
                .find(|class| !classes.contains(class))?;
            Some(self.name_of(*class))
        };
        let is_counted = |leaf| other_name(leaf).is_none();

        let mut extremes = Extremes::new(&self.automata.exprs, &is_counted);
        if extremes.range(self.in_order).fewest >= fewest {
            return None;
        }
        Some(self.possible_break(extremes.word(self.in_order, 0), other_name))
    }

    /// The children of `word`, each with the `preferred` name for its leaf if there is one.
    fn possible_break(
        &self,
        word: Result<Vec<Leaf>, TooLarge>,
        preferred: impl Fn(Leaf) -> Option<&'a Name>,
    ) -> PossibleBreak {
        let Ok(word) = word else {
            return PossibleBreak::default()
                .doubting("a witness would have too many elements to write");
        };
        let name = |leaf| preferred(leaf).unwrap_or(self.name_of(self.classes_at(leaf)[0]));
        PossibleBreak::of([self.children(word.into_iter().map(name))])
    }
}
