//! What changed in a content model for one name or wildcard, whatever the order of the children.

use super::ChildPair;
use super::alphabet::{Alphabet, Content};
use super::assessment::Assessment;
use super::review::Review;
use crate::compat::finding::{Finding, PossibleBreak};
use crate::compat::renames::{self, Declared};
use crate::compat::versions::Both;
use crate::compat::{Detail, Kind, Position, words};
use crate::model::{ElementId, Occurs, Site, Space};
use crate::xml::Name;
use rustc_hash::FxHashMap;

/// All the particles of one content model that are written with one name.
struct Named<'a> {
    name: &'a Name,
    /// The declaration and the site of the first of them.
    element: ElementId,
    site: Option<Site>,
    slots: Vec<usize>,
    occurs: Occurs,
}

/// The names of `content`, in the order in which it is written.
fn named<'a>(content: &Content<'a>) -> Vec<Named<'a>> {
    let model = content.side.model;
    let counts = content.counts();
    let mut found: Vec<Named> = Vec::new();
    let mut indexes = FxHashMap::default();

    for (index, slot) in content.slots.iter().enumerate() {
        let Some(element) = slot.element() else {
            continue;
        };
        let name = &model[element].name;
        let position = *indexes.entry(name).or_insert(found.len());
        if position == found.len() {
            found.push(Named {
                name,
                element,
                site: slot.site(),
                slots: Vec::new(),
                occurs: counts[name],
            });
        }
        found[position].slots.push(index);
    }
    found
}

impl Named<'_> {
    /// Whether it is written once, and no group around it changes how often it occurs.
    fn has_own_count(&self, content: &Content) -> bool {
        matches!(self.slots[..], [slot] if content.own_occurs(slot) == Some(self.occurs))
    }

    fn declared(&self) -> Declared<'static> {
        Declared::new(self.element, self.occurs)
    }
}

impl<'a> Review<'a> {
    /// Reports each name that was removed, renamed or added, or that occurs another number of times.
    pub fn compare_occurrences(&mut self) {
        let Alphabet { versions, .. } = self.alphabet;
        let (before, after) = (named(&self.alphabet.old), named(&self.alphabet.new));
        let moved = |old: &Named| versions.map.name_in(Space::Element, old.name);
        let kept: FxHashMap<_, _> = before.iter().map(|old| (moved(old), old)).collect();
        let new_names: FxHashMap<_, _> = after.iter().map(|new| (new.name, new)).collect();
        let added = after.iter().rev().filter(|it| !kept.contains_key(it.name));
        let added: FxHashMap<_, _> = added.map(|new| (&new.name.local, new)).collect();
        let renames = renames::among(
            versions,
            &Vec::from_iter(before.iter().map(Named::declared)),
            &Vec::from_iter(after.iter().map(Named::declared)),
        );

        // For each new name that takes the place of an old one, the finding that tells so.
        let mut replacements = FxHashMap::default();
        for old in &before {
            if new_names.contains_key(&moved(old)) {
                continue;
            }
            let renamed = renames.get(&old.element.into());
            let successor = (renamed.and_then(|&element| versions.new.model.name(element)))
                .and_then(|name| new_names.get(name))
                .or(added.get(&old.name.local))
                .copied();
            replacements.extend(successor.map(|new| (new.name, self.findings.len())));
            self.report_removal(old, successor);
        }

        let avoidable = self.avoidable();
        for new in &after {
            let old = kept.get(new.name).copied();
            if old.is_some_and(|old| old.occurs == new.occurs) {
                continue;
            }
            let possible_break = self.possible_break_of_counts(old, new, &avoidable);
            if possible_break.is_some() {
                self.disregard_count(old, new);
            }
            match replacements.get(new.name) {
                Some(&told) => {
                    let known = &mut self.findings[told].possible_break;
                    *known = known.take().or(possible_break);
                }
                None => self.report_counts(old, new, possible_break),
            }
        }
    }

    /// Reports that `old` is no longer written here. `successor` has another name or namespace.
    fn report_removal(&mut self, old: &Named, successor: Option<&Named>) {
        let gone = self.project_out_gone(self.classes_of(&self.leaves.old, &old.slots));
        let is_still_allowed = gone.is_empty() && self.leaves.old[old.slots[0]].is_some();

        let removal = |message| Finding::new(Kind::Removed, message, old.site, None);
        let finding = match successor {
            Some(new) if new.name.local == old.name.local => {
                removal(words::requalified("element", old.name, new.name))
            }
            Some(new) => {
                let elements = Both {
                    old: old.element.into(),
                    new: new.element.into(),
                };
                let sites = Both {
                    old: old.site,
                    new: new.site,
                };
                words::renamed(self.alphabet.versions, "element", elements, sites)
            }
            None if is_still_allowed => removal(format!(
                "element `{}` is no longer declared here, but is still allowed",
                old.name.local
            )),
            None => removal(words::removed("element", old.name)),
        };
        let possible_break = self.with_more_than(0, &gone, None);

        if let Some(new) = successor
            && possible_break.is_some()
            && !self.alphabet.old.side.model[old.element].is_abstract
        {
            self.renamed.push(ChildPair {
                name: old.name.clone(),
                assessments: Both {
                    old: Assessment::Declared(old.element),
                    new: Assessment::Declared(new.element),
                },
            });
        }
        self.findings
            .push(finding.on_child(&old.name.local).may_break(possible_break));
    }

    /// Old children that have too few or too many of `new`.
    fn possible_break_of_counts(
        &self,
        old: Option<&Named>,
        new: &Named,
        avoidable: &[usize],
    ) -> Option<PossibleBreak> {
        let classes = self.classes_of(&self.leaves.new, &new.slots);
        let mut possible_break = None;
        if new.occurs.min > 0 {
            possible_break = self.with_fewer_than(new.occurs.min, &[&classes, avoidable].concat());
        }

        // A wildcard that matches the same children could take those that are too many.
        let has_other_slots = |&class: &usize| {
            let slots = &self.alphabet.classes[class].slots.new;
            slots.iter().any(|slot| !new.slots.contains(slot))
        };
        if possible_break.is_none()
            && let Some(max) = new.occurs.max
            && !classes.iter().any(has_other_slots)
            && !old.is_some_and(|old| self.had_at_most(max, &classes, old))
        {
            possible_break = self.with_more_than(max, &classes, None);
        }
        possible_break
    }

    /// Whether the count of `old` shows by itself that old children have at most `max` of `classes`.
    fn had_at_most(&self, max: u64, classes: &[usize], old: &Named) -> bool {
        let is_only_there = |&class: &usize| self.alphabet.classes[class].slots.old == old.slots;
        old.occurs.max.is_some_and(|most| most <= max) && classes.iter().all(is_only_there)
    }

    /// Keeps the search from finding again that `new` occurs too often or too seldom.
    ///
    /// If only its own particle was edited, its order is a matter of its own, and is still compared.
    /// If a group around it was, as when `(a, b)*` becomes `(a, b)`, it is projected out.
    fn disregard_count(&mut self, old: Option<&Named>, new: &Named) {
        let contents = self.alphabet;
        let is_own_edit = old.is_some_and(|old| old.has_own_count(&contents.old))
            && new.has_own_count(&contents.new);

        if is_own_edit && !contents.new.is_unordered() && !self.automata.has_competition {
            self.unbounded.extend(&new.slots);
        } else {
            let classes = self.classes_of(&self.leaves.new, &new.slots);
            self.automata.ignored.extend(classes);
            self.emptied.extend(&new.slots);
        }
    }

    /// Reports that `new` was added, or else that it occurs another number of times than `old`.
    fn report_counts(
        &mut self,
        old: Option<&Named>,
        new: &Named,
        possible_break: Option<PossibleBreak>,
    ) {
        let finding = match old {
            Some(old) => {
                let message = words::recounted(new.name, old.occurs, new.occurs);
                Finding::new(Kind::Changed, message, old.site, new.site)
            }
            None => {
                let is_required = new.occurs.min > 0;
                // Without a possible break, old documents have it already, as a substitute or under a wildcard.
                let message = if is_required && possible_break.is_none() {
                    format!("element `{}` was added", new.name.local)
                } else {
                    words::added("element", new.name, is_required)
                };
                let detail = Detail::addition(self.alphabet.versions, Position::Child, new.element);
                Finding::new(Kind::Added, message, None, new.site).with_detail(detail)
            }
        };
        self.findings
            .push(finding.on_child(&new.name.local).may_break(possible_break));
    }

    /// Pairs the wildcards by their order, and reports what changed in each.
    pub fn compare_wildcards(&mut self) {
        let Alphabet { old, new, .. } = self.alphabet;
        for index in 0..old.wildcards.len().max(new.wildcards.len()) {
            let (old_slot, before) = old.wildcards.get(index).copied().unzip();
            let (_, after) = new.wildcards.get(index).copied().unzip();

            let gone =
                self.project_out_gone(self.classes_of(&self.leaves.old, old_slot.as_slice()));
            let possible_break = self.with_more_than(0, &gone, None);
            let wildcards = Both {
                old: before,
                new: after,
            };
            let change = words::wildcard_change(
                self.alphabet.versions,
                "elements",
                wildcards,
                possible_break,
            );
            self.findings
                .extend(change.map(|found| found.on_child("*")));
        }
    }

    /// Reports the elements that could substitute for a head which is still there, and no longer can.
    pub fn find_lost_substitutes(&mut self) {
        let Alphabet { old, classes, .. } = self.alphabet;
        let unexplained = (0..classes.len()).filter(|class| !self.automata.ignored.contains(class));

        for class in self.project_out_gone(unexplained.collect()) {
            for name in &classes[class].names {
                if let Some((slot, Assessment::Declared(member))) =
                    self.alphabet.old_matches(name).next()
                    && let Some(possible_break) = self.with_more_than(0, &[class], Some(name))
                {
                    let finding =
                        words::lost_element(self.alphabet.versions, member, old.name(slot));
                    self.findings
                        .push(finding.on_child(&name.local).may_break(possible_break));
                }
            }
        }
    }
}
