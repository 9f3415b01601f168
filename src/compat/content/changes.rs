//! What changed in a content model, with the children that would show each break.

use super::alphabet::{Alphabet, Assessment, Content};
use super::extremes::Extremes;
use super::inclusion::{Automata, Refusal, Terminal};
use super::{ChildPair, counts};
use crate::automata::{Expr, Leaf, Order, Slot, TooLarge};
use crate::compat::Kind;
use crate::compat::finding::{Finding, Plan, Threat};
use crate::compat::versions::Both;
use crate::compat::words;
use crate::diagnostic::wording::some_of;
use crate::project::XsdVersion;
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub struct Review<'a> {
    alphabet: &'a Alphabet<'a>,
    automata: Automata,
    /// The leaf of each slot; `None` for one that no old document fills.
    leaves: Both<Vec<Option<Leaf>>>,
    /// The old model, with one order for an `xs:all`.
    in_order: Expr,
    /// New slots whose counts a finding has already called a break.
    excused: FxHashSet<usize>,
    findings: Vec<Finding>,
}

fn leaves(
    automata: &mut Automata,
    content: &Content,
    classes: Vec<Vec<usize>>,
) -> Vec<Option<Leaf>> {
    let mut rivals = FxHashMap::<_, Vec<_>>::default();
    let leaf = |(index, classes): (usize, Vec<usize>)| {
        let slot = content.slots[index];
        let rank = u8::from(slot.element().is_none()) + u8::from(matches!(slot, Slot::Open(_)));
        let (terms, term) = (
            rivals.entry((classes.clone(), rank)).or_default(),
            slot.element().ok_or(index),
        );
        terms.extend((!terms.contains(&term)).then_some(term));
        let ordinal = terms.iter().position(|known| *known == term)?;
        (!classes.is_empty()).then(|| {
            automata.leaf(Terminal {
                classes,
                rank,
                ordinal,
            })
        })
    };
    classes.into_iter().enumerate().map(leaf).collect()
}

impl<'a> Review<'a> {
    pub fn new(alphabet: &'a Alphabet<'a>) -> Self {
        let Alphabet {
            old, new, classes, ..
        } = alphabet;
        let mut taken = Both {
            old: vec![Vec::new(); old.slots.len()],
            new: vec![Vec::new(); new.slots.len()],
        };
        for (index, class) in classes.iter().enumerate() {
            class
                .slots
                .old
                .iter()
                .for_each(|&slot| taken.old[slot].push(index));
            class
                .slots
                .new
                .iter()
                .for_each(|&slot| taken.new[slot].push(index));
        }
        let competes = |content: &Content, slots: &[usize]| {
            let has_wildcard = slots
                .iter()
                .any(|&slot| content.slots[slot].wildcard().is_some());
            content.side.model.set.version != XsdVersion::V1_0 && slots.len() > 1 && has_wildcard
        };
        let mut automata = Automata::default();
        automata.is_plain = !classes
            .iter()
            .any(|class| competes(old, &class.slots.old) || competes(new, &class.slots.new));
        let leaves = Both {
            old: leaves(&mut automata, old, taken.old),
            new: leaves(&mut automata, new, taken.new),
        };
        let mut review = Self {
            alphabet,
            automata,
            leaves,
            in_order: Expr::EMPTY,
            excused: FxHashSet::default(),
            findings: Vec::new(),
        };
        review.in_order = review.expr(true, Order::AsWritten);
        review
    }

    fn expr(&mut self, is_old: bool, order: Order) -> Expr {
        let (content, leaves) = if is_old {
            (&self.alphabet.old, &self.leaves.old)
        } else {
            (&self.alphabet.new, &self.leaves.new)
        };
        let exprs = &mut self.automata.exprs;
        let slot = |(index, leaf): (usize, &Option<Leaf>)| match leaf {
            _ if !is_old && self.excused.contains(&index) => Expr::EMPTY,
            Some(leaf) => exprs.leaf(*leaf, 1),
            None => Expr::NOTHING,
        };
        let slots: Vec<_> = leaves.iter().enumerate().map(slot).collect();
        content.elements.map_or(Expr::EMPTY, |elements| {
            exprs.content(content.side.model, elements, order, &slots)
        })
    }

    pub fn run(mut self) -> (Vec<Finding>, Vec<ChildPair>) {
        if self.in_order == Expr::NOTHING {
            return Default::default();
        }
        self.compare_counts();
        self.compare_wildcards();
        self.find_lost_members();
        let is_intact = self.findings.iter().all(|finding| finding.threat.is_none());
        let (old, new) = (self.expr(true, Order::Any), self.expr(false, Order::Any));
        self.automata.avoided = self.avoidable().into_iter().collect();
        let outcome = self.automata.refusal(old, self.in_order, new);
        let child_pairs = self.child_pairs(is_intact && matches!(outcome, Ok(None)));
        let changed = |message: String, threat| {
            let Alphabet { old, new, .. } = self.alphabet;
            Finding::new(
                Kind::Changed,
                message,
                old.side.site(old.type_id),
                new.side.site(new.type_id),
            )
            .threatening(threat)
        };
        match outcome {
            Ok(Some(refusal)) => self.findings.push(self.explain(refusal)),
            Err(TooLarge) => {
                let threat = Threat::of([Plan::Guesses(String::new())])
                    .doubting("the content models have too many states to compare");
                self.findings
                    .push(changed("the content model changed".into(), Some(threat)));
            }
            Ok(None) if old != new && self.findings.is_empty() => {
                let widened = changed(
                    "the children may come in more orders or combinations".into(),
                    None,
                );
                let in_order = self.expr(false, Order::AsWritten);
                self.findings.extend(
                    (!matches!(self.automata.refusal(new, in_order, old), Ok(None)))
                        .then_some(widened),
                );
            }
            Ok(None) => {}
        }
        (self.findings, child_pairs)
    }

    /// The children that `classes` stand for.
    fn children(&self, classes: impl IntoIterator<Item = (usize, Option<&'a Name>)>) -> Plan {
        let Alphabet {
            old, classes: all, ..
        } = self.alphabet;
        let child = |(class, name): (usize, Option<&Name>)| {
            let name = name.unwrap_or(&all[class].names[0]);
            let element = self
                .alphabet
                .old_matches(name)
                .find_map(|(_, assessment)| assessment.element());
            crate::sample::Step {
                name: name.clone(),
                element,
                type_id: old.side.model.built_in("anyType"),
            }
        };
        Plan::Children(classes.into_iter().map(child).collect())
    }

    /// Old children with more than `most` of `classes`, if there can be such. `name` is the one to give them.
    fn exceeding(&self, classes: &[usize], most: u64, name: Option<&'a Name>) -> Option<Threat> {
        let counted = |leaf: Leaf| {
            self.automata.terminals[leaf]
                .classes
                .iter()
                .copied()
                .find(|class| classes.contains(class))
        };
        let is_counted = |leaf| counted(leaf).is_some();
        let mut extremes = Extremes::new(&self.automata.exprs, &is_counted);
        let word = (extremes.range(self.in_order).most > most)
            .then(|| extremes.word(self.in_order, most + 1))?;
        Some(self.threat(word, |leaf| counted(leaf).map(|class| (class, name))))
    }

    /// Old children with fewer than `fewest` of `classes`, if there can be such.
    fn falling_short(&self, classes: &[usize], fewest: u64) -> Option<Threat> {
        let other = |leaf: Leaf| {
            self.automata.terminals[leaf]
                .classes
                .iter()
                .copied()
                .find(|class| !classes.contains(class))
        };
        let is_counted = |leaf| other(leaf).is_none();
        let mut extremes = Extremes::new(&self.automata.exprs, &is_counted);
        let word = (extremes.range(self.in_order).fewest < fewest)
            .then(|| extremes.word(self.in_order, 0))?;
        Some(self.threat(word, |leaf| other(leaf).map(|class| (class, None))))
    }

    fn threat(
        &self,
        word: Result<Vec<Leaf>, TooLarge>,
        preferred: impl Fn(Leaf) -> Option<(usize, Option<&'a Name>)>,
    ) -> Threat {
        let class = |leaf: Leaf| {
            preferred(leaf).unwrap_or((self.automata.terminals[leaf].classes[0], None))
        };
        match word {
            Ok(word) => Threat::of([self.children(word.into_iter().map(class))]),
            Err(TooLarge) => {
                Threat::default().doubting("a witness would have too many elements to write")
            }
        }
    }

    /// The classes that are gone, if old children can do without them. Their absence must not be told a second time.
    fn avoidable(&self) -> Vec<usize> {
        let is_gone = |&class: &usize| self.alphabet.classes[class].slots.new.is_empty();
        let gone: Vec<_> = self
            .automata
            .ignored
            .iter()
            .copied()
            .filter(is_gone)
            .collect();
        if gone.is_empty() || self.falling_short(&gone, 1).is_none() {
            Vec::new()
        } else {
            gone
        }
    }

    /// The classes of old children that `slots` take.
    fn classes(&self, leaves: &[Option<Leaf>], slots: &[usize]) -> Vec<usize> {
        let all = slots
            .iter()
            .filter_map(|&slot| leaves[slot])
            .flat_map(|leaf| &self.automata.terminals[leaf].classes);
        BTreeSet::from_iter(all.copied()).into_iter().collect()
    }

    /// Those of `classes` that no new slot takes, which are from now on ignored.
    fn take_refused(&mut self, mut classes: Vec<usize>) -> Vec<usize> {
        classes.retain(|&class| self.alphabet.classes[class].slots.new.is_empty());
        self.automata.ignored.extend(&classes);
        classes
    }

    fn compare_counts(&mut self) {
        let Alphabet {
            old,
            new,
            versions,
            classes: all,
        } = self.alphabet;
        let named = |content: &Content, name: &Name| {
            Vec::from_iter(
                (0..content.slots.len()).filter(|&slot| content.name(slot) == Some(name)),
            )
        };
        let (before, after) = (
            counts(old.side.model, old.type_id),
            counts(new.side.model, new.type_id),
        );
        for &name in before
            .keys()
            .filter(|name| !after.contains_key(&versions.map.name(name)))
        {
            let slots = named(old, name);
            let refused = self.take_refused(self.classes(&self.leaves.old, &slots));
            let twin = after.keys().find(|twin| {
                twin.local == name.local && !before.contains_key(&versions.map.name_back(twin))
            });
            let message = match twin {
                Some(twin) => words::requalified("element", name, twin),
                None if refused.is_empty() && self.leaves.old[slots[0]].is_some() => {
                    format!(
                        "element `{}` is no longer named here, but is still let in",
                        name.local
                    )
                }
                None => words::removed("element", name),
            };
            let finding = Finding::new(Kind::Removed, message, old.slots[slots[0]].site(), None)
                .on_child(&name.local);
            self.findings
                .push(finding.threatening(self.exceeding(&refused, 0, None)));
        }
        let avoidable = self.avoidable();
        for (&name, &count) in &after {
            let old_name = versions.map.name_back(name);
            let earlier = before
                .get(&old_name)
                .copied()
                .filter(|_| versions.map.name(&old_name) == *name);
            if earlier == Some(count) {
                continue;
            }
            let slots = named(new, name);
            let classes = self.classes(&self.leaves.new, &slots);
            let is_sole_taker = classes
                .iter()
                .all(|&class| all[class].slots.new.iter().all(|slot| slots.contains(slot)));
            let too_many = count
                .max
                .filter(|_| is_sole_taker)
                .and_then(|max| self.exceeding(&classes, max, None));
            let threat = self
                .falling_short(&[&classes[..], &avoidable].concat(), count.min)
                .or(too_many);
            if threat.is_some() {
                self.automata.ignored.extend(classes);
                self.excused.extend(&slots);
            }
            let is_twin = before.keys().any(|twin| {
                twin.local == name.local && !after.contains_key(&versions.map.name(twin))
            });
            let (kind, message) = match earlier {
                Some(earlier) => (Kind::Changed, words::recounted(name, earlier, count)),
                None if is_twin
                    && self
                        .findings
                        .iter()
                        .any(|told| told.threat.is_some() && told.below[1..] == *name.local) =>
                {
                    continue;
                }
                None if count.min > 0 && threat.is_none() => {
                    (Kind::Added, format!("element `{}` was added", name.local))
                }
                None => (Kind::Added, words::added("element", name, count.min > 0)),
            };
            let old_site = named(old, &old_name)
                .first()
                .and_then(|&slot| old.slots[slot].site());
            self.findings.push(
                Finding::new(kind, message, old_site, new.slots[slots[0]].site())
                    .on_child(&name.local)
                    .threatening(threat),
            );
        }
    }

    fn compare_wildcards(&mut self) {
        let Alphabet {
            old, new, versions, ..
        } = self.alphabet;
        let wildcards = |content: &Content<'a>| {
            Vec::from_iter(
                content
                    .slots
                    .iter()
                    .enumerate()
                    .filter_map(|(index, slot)| Some((index, slot.wildcard()?))),
            )
        };
        let (before, after) = (wildcards(old), wildcards(new));
        for index in 0..before.len().max(after.len()) {
            let (earlier, later) = (
                before.get(index),
                after.get(index).map(|&(_, wildcard)| wildcard),
            );
            let refused = self.take_refused(self.classes(
                &self.leaves.old,
                &Vec::from_iter(earlier.map(|&(slot, _)| slot)),
            ));
            let threat = self.exceeding(&refused, 0, None);
            let wildcards = Both {
                old: earlier.map(|&(_, wildcard)| wildcard),
                new: later,
            };
            self.findings.extend(
                words::wildcard_change(versions, "elements", wildcards, threat)
                    .map(|finding| finding.on_child("*")),
            );
        }
    }

    /// Finds the elements that could stand for a head which is still there, and no longer can.
    fn find_lost_members(&mut self) {
        let Alphabet {
            old,
            versions,
            classes,
            ..
        } = self.alphabet;
        let unexplained = (0..classes.len()).filter(|class| !self.automata.ignored.contains(class));
        for class in self.take_refused(unexplained.collect()) {
            for name in &classes[class].names {
                let Some((slot, Assessment::Declared(member))) =
                    self.alphabet.old_matches(name).next()
                else {
                    continue;
                };
                let (kind, message, site) = words::lost_element(versions, member, old.name(slot));
                let finding =
                    Finding::new(kind, message, old.side.site(member), site).on_child(&name.local);
                self.findings.extend(
                    self.exceeding(&[class], 0, Some(name))
                        .map(|threat| finding.threatening(threat)),
                );
            }
        }
    }

    fn explain(&self, refusal: Refusal) -> Finding {
        let Alphabet {
            old, new, classes, ..
        } = self.alphabet;
        let label = |content: &Content, slot: usize| {
            content
                .name(slot)
                .map_or("*".into(), |name| name.local.clone())
        };
        let old_slot = |class: usize| classes[class].slots.old[0];
        let last = refusal
            .taken
            .iter()
            .copied()
            .rfind(|class| !self.automata.ignored.contains(class));
        let after = last.map_or("at the start".into(), |class| {
            format!("after `{}`", label(old, old_slot(class)))
        });
        let expected = (0..new.slots.len()).filter(|&slot| {
            self.leaves.new[slot].is_none_or(|leaf| refusal.expected.contains(&leaf))
        });
        let wanted: Vec<_> = expected
            .filter(|slot| !self.excused.contains(slot))
            .collect();
        let (message, sites) = match refusal.refused {
            Some(class) => {
                let message = format!(
                    "`{}` may no longer stand {after} in every case",
                    label(old, old_slot(class))
                );
                (
                    message,
                    Both {
                        old: Some(old_slot(class)),
                        new: classes[class].slots.new.first().copied(),
                    },
                )
            }
            None => {
                let names = some_of(wanted.iter().map(|&slot| label(new, slot)), 4);
                let message = match last {
                    Some(_) => format!("one of {names} may now be needed {after}"),
                    None => format!("one of {names} is now needed"),
                };
                (
                    message,
                    Both {
                        old: last.map(old_slot),
                        new: wanted.first().copied(),
                    },
                )
            }
        };
        let rest = refusal
            .rest
            .iter()
            .map(|&leaf| self.automata.terminals[leaf].classes[0]);
        let word = refusal
            .taken
            .iter()
            .copied()
            .chain(refusal.refused)
            .chain(rest);
        let site = |content: &Content, slot: Option<usize>| content.slots[slot?].site();
        Finding::new(
            Kind::Changed,
            message,
            site(old, sites.old),
            site(new, sites.new),
        )
        .threatening(Threat::of([self.children(word.map(|class| (class, None)))]))
    }

    /// If inclusion was not shown, the search has stopped early, and slots are paired by their order instead.
    fn child_pairs(&self, is_included: bool) -> Vec<ChildPair> {
        let mut found = Vec::new();
        for name in self.alphabet.classes.iter().flat_map(|class| &class.names) {
            let later = self.alphabet.new_matches(name);
            for (index, (old_slot, old)) in self.alphabet.old_matches(name).enumerate() {
                let meets = |&(position, &(slot, _)): &(usize, &(usize, Assessment))| match self
                    .leaves
                    .old[old_slot]
                    .zip(self.leaves.new[slot])
                {
                    _ if later.len() == 1 => true,
                    Some(leaves) if is_included => self.automata.met.contains(&leaves),
                    _ => position == index.min(later.len() - 1),
                };
                let assessments = later
                    .iter()
                    .enumerate()
                    .filter(meets)
                    .map(|(_, &(_, new))| Both { old, new });
                found.extend(assessments.map(|assessments| ChildPair {
                    name: name.clone(),
                    assessments,
                }));
            }
        }
        found
    }
}
