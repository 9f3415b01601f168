//! Two content models as expressions over one alphabet, and what has been found between them so far.
//!
//! Once a break has been reported for some children, they are *projected out*: the new model passes
//! over them, and its slots for them become empty. Any sequence that the new model then still
//! rejects is rejected for another reason. So each break is found, and none is found twice.

use super::alphabet::{Alphabet, Content};
use super::assessment::Assessment;
use super::{ChildPair, Outcome};
use crate::automata::{ANY_NUMBER, Expr, Leaf, Order, Slot};
use crate::compat::finding::Finding;
use crate::compat::versions::Both;
use crate::model::ElementId;
use crate::project::XsdVersion;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use xsdpack_xsd::automata::{Automata, Terminal};

pub struct Review<'a> {
    pub alphabet: &'a Alphabet<'a>,
    pub automata: Automata,
    /// The leaf of each slot; `None` for one that no old document fills.
    pub leaves: Both<Vec<Option<Leaf>>>,
    /// The old model, with one order for an `xs:all`.
    pub in_order: Expr,
    /// The new slots that are projected out.
    pub emptied: FxHashSet<usize>,
    /// The new slots that take any number of children, because their count has been reported.
    /// Their place among the others still counts.
    pub unbounded: FxHashSet<usize>,
    pub findings: Vec<Finding>,
    /// The children that have a new name. The comparison goes on beneath them.
    pub renamed: Vec<ChildPair>,
}

/// What a slot validates its children against. Slots that share an element declaration are alike.
#[derive(PartialEq)]
enum Term {
    Element(ElementId),
    /// The index of the slot.
    Wildcard(usize),
}

/// The leaf for each slot of `content`. `classes` has, for each slot, the classes that it matches.
fn leaves(
    automata: &mut Automata,
    content: &Content,
    classes: Vec<Vec<usize>>,
) -> Vec<Option<Leaf>> {
    let mut terms_by_match = FxHashMap::<_, Vec<Term>>::default();
    let mut leaves = Vec::new();

    for (index, classes) in classes.into_iter().enumerate() {
        if classes.is_empty() {
            leaves.push(None);
            continue;
        }
        let (rank, term) = match content.slots[index] {
            Slot::Element(id, _) => (0, Term::Element(id)),
            Slot::Wildcard(_) => (1, Term::Wildcard(index)),
            Slot::Open(_) => (2, Term::Wildcard(index)),
        };

        let terms = terms_by_match.entry((classes.clone(), rank)).or_default();
        let ordinal = match terms.iter().position(|other| *other == term) {
            Some(known) => known,
            None => {
                terms.push(term);
                terms.len() - 1
            }
        };
        leaves.push(Some(automata.leaf(Terminal {
            classes,
            rank,
            ordinal,
        })));
    }
    leaves
}

/// Whether `slots`, which match one name, may compete for a child. XSD 1.1 allows that between an
/// element and a wildcard, and the element wins (Structures 1.1, 3.8.4.2).
fn compete(content: &Content, slots: &[usize]) -> bool {
    let is_wildcard = |&slot: &usize| content.slots[slot].wildcard().is_some();
    content.side.model.set.version != XsdVersion::V1_0
        && slots.len() > 1
        && slots.iter().any(is_wildcard)
}

impl<'a> Review<'a> {
    pub fn new(alphabet: &'a Alphabet<'a>) -> Self {
        let Alphabet { old, new, .. } = alphabet;
        let mut automata = Automata::default();
        let mut old_classes = vec![Vec::new(); old.slots.len()];
        let mut new_classes = vec![Vec::new(); new.slots.len()];

        for (index, class) in alphabet.classes.iter().enumerate() {
            for &slot in &class.slots.old {
                old_classes[slot].push(index);
            }
            for &slot in &class.slots.new {
                new_classes[slot].push(index);
            }
            automata.has_competition |=
                compete(old, &class.slots.old) || compete(new, &class.slots.new);
        }

        let leaves = Both {
            old: leaves(&mut automata, old, old_classes),
            new: leaves(&mut automata, new, new_classes),
        };
        let mut review = Self {
            alphabet,
            automata,
            leaves,
            in_order: Expr::EMPTY,
            emptied: FxHashSet::default(),
            unbounded: FxHashSet::default(),
            findings: Vec::new(),
            renamed: Vec::new(),
        };
        review.in_order = review.old_expr(Order::AsWritten);
        review
    }

    pub fn run(mut self) -> Outcome {
        if self.in_order == Expr::NOTHING {
            // No old document has an element of this type.
            return Outcome::default();
        }

        self.compare_occurrences();
        self.compare_wildcards();
        self.find_lost_substitutes();
        self.compare_order();

        let is_included = self
            .findings
            .iter()
            .all(|found| found.possible_break.is_none());
        let mut child_pairs = self.child_pairs(is_included);
        child_pairs.append(&mut self.renamed);
        Outcome {
            findings: self.findings,
            child_pairs,
            groups: self.alphabet.groups.clone(),
            names: self.alphabet.closed_names(),
            assumed_unused: self.alphabet.assumed_unused.clone(),
        }
    }

    pub fn old_expr(&mut self, order: Order) -> Expr {
        let slots = slot_exprs(&mut self.automata, &self.leaves.old);
        self.alphabet
            .old
            .expr(&mut self.automata.exprs, order, &slots)
    }

    /// The new model, without what is projected out.
    pub fn new_expr(&mut self, order: Order) -> Expr {
        let mut slots = slot_exprs(&mut self.automata, &self.leaves.new);
        for &slot in &self.unbounded {
            slots[slot] = self.automata.exprs.repeat(slots[slot], ANY_NUMBER);
        }
        for &slot in &self.emptied {
            slots[slot] = Expr::EMPTY;
        }
        self.alphabet
            .new
            .expr(&mut self.automata.exprs, order, &slots)
    }

    /// The classes of old children that `slots` match. `leaves` are those of the slots' model.
    pub fn classes_of(&self, leaves: &[Option<Leaf>], slots: &[usize]) -> Vec<usize> {
        let leaves = slots.iter().filter_map(|&slot| leaves[slot]);
        let classes = leaves.flat_map(|leaf| &self.automata.terminals[leaf].classes);
        Vec::from_iter(BTreeSet::from_iter(classes.copied()))
    }

    /// Whether no new slot matches `class`.
    pub fn is_gone(&self, class: usize) -> bool {
        self.alphabet.classes[class].slots.new.is_empty()
    }

    /// Projects out those of `classes` that are gone, and returns them.
    pub fn project_out_gone(&mut self, mut classes: Vec<usize>) -> Vec<usize> {
        classes.retain(|&class| self.is_gone(class));
        self.automata.ignored.extend(&classes);
        classes
    }

    /// The classes that are gone, if old children can do without them all.
    ///
    /// The search leaves them out. Otherwise, when `(a | b)` becomes `(a)`, passing over `b` would
    /// leave no children at all, and the removal would be told again as "`a` is now required".
    pub fn avoidable(&self) -> Vec<usize> {
        let ignored = self.automata.ignored.iter().copied();
        let gone: Vec<_> = ignored.filter(|&class| self.is_gone(class)).collect();
        if !gone.is_empty() && self.with_fewer_than(1, &gone).is_some() {
            gone
        } else {
            Vec::new()
        }
    }

    /// Pairs each old slot with the new slots that the same child may meet.
    fn child_pairs(&self, is_included: bool) -> Vec<ChildPair> {
        let mut pairs = Vec::new();
        for name in self.alphabet.classes.iter().flat_map(|class| &class.names) {
            let new_matches = self.alphabet.new_matches(name);
            for (index, (old_slot, old)) in self.alphabet.old_matches(name).enumerate() {
                for new in self.partners(old_slot, index, &new_matches, is_included) {
                    pairs.push(ChildPair {
                        name: name.clone(),
                        assessments: Both { old, new },
                    });
                }
            }
        }
        pairs
    }

    /// Which of `new_matches` a child meets that `old_slot`, the `index`th match of its name, took.
    ///
    /// A search that proved inclusion has seen every pair of slots that meet. One that found a break
    /// has stopped early, so slots are then paired by their order.
    fn partners(
        &self,
        old_slot: usize,
        index: usize,
        new_matches: &[(usize, Assessment)],
        is_included: bool,
    ) -> Vec<Assessment> {
        let mut partners = Vec::new();
        for (position, &(new_slot, assessment)) in new_matches.iter().enumerate() {
            let meets = match self.leaves.old[old_slot].zip(self.leaves.new[new_slot]) {
                _ if new_matches.len() == 1 => true,
                Some(leaves) if is_included => self.automata.met.contains(&leaves),
                _ => position == index.min(new_matches.len() - 1),
            };
            if meets {
                partners.push(assessment);
            }
        }
        partners
    }
}

fn slot_exprs(automata: &mut Automata, leaves: &[Option<Leaf>]) -> Vec<Expr> {
    let expr = |leaf: &Option<Leaf>| match leaf {
        Some(leaf) => automata.exprs.leaf(*leaf, 1),
        None => Expr::NOTHING,
    };
    leaves.iter().map(expr).collect()
}
