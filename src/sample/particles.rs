//! The children that a content model asks for.

use super::build::Content;
use super::costs::SELF_TYPED_COST;
use super::{Builder, Node, Step};
use crate::automata::Slot;
use crate::model::{Compositor, ElementId, Namespaces, Particle, Process, Space, Wildcard};
use crate::xml::Name;

/// The namespace of what stands in for other people's content.
pub const FOREIGN: &str = "urn:example:other";

/// The local name of an undeclared element that has an `xsi:type`, as a strict wildcard allows
/// (Structures 3.10.1).
pub const SELF_TYPED: &str = "self-typed";

impl Builder<'_> {
    /// Adds the children for every occurrence of `particle` to `out`.
    pub(super) fn add_particle(
        &self,
        particle: &Particle,
        content: Content,
        out: &mut Vec<Node>,
    ) -> Option<()> {
        let wanted = match content {
            Content::Required if self.sampler.costs.of_particle(particle) == 0 => return Some(()),
            Content::Required => 0,
            Content::WithOptional => self.occurrences_to_show(particle) as u64,
        };
        let (min, max) = (particle.occurs.min, particle.occurs.max.unwrap_or(u64::MAX));

        for turn in 0..wanted.min(max).max(min) {
            let before = out.len();
            if self
                .add_term(particle, content, turn as usize, out)
                .is_none()
            {
                if turn < min {
                    return None;
                }
                out.truncate(before);
            } else if out.len() == before && turn >= wanted {
                // The term may be empty, so the required turns that are left may be too.
                break;
            }
        }
        Some(())
    }

    /// Each branch of a choice once, a wildcard never, and anything else once.
    fn occurrences_to_show(&self, particle: &Particle) -> usize {
        if let Some(count) = self.random_below(4) {
            return count;
        }
        match self.model.compositor(&particle.term) {
            Some((Compositor::Choice, branches)) => branches.len(),
            Some(_) => 1,
            None if matches!(Slot::of(particle), Some(Slot::Element(..))) => 1,
            None => 0,
        }
    }

    /// Adds one occurrence of `particle`. `turn` says how many came before.
    fn add_term(
        &self,
        particle: &Particle,
        content: Content,
        turn: usize,
        out: &mut Vec<Node>,
    ) -> Option<()> {
        match self.model.compositor(&particle.term) {
            None => out.push(self.filler(Slot::of(particle)?)?),
            Some((Compositor::Choice, branches)) => {
                self.add_choice(branches, content, turn, out)?
            }
            Some((_, children)) => {
                for child in children {
                    self.add_particle(child, content, out)?;
                }
            }
        }
        Some(())
    }

    /// Adds the first branch that can be built. With optional content the branches take turns, and
    /// otherwise the cheapest comes first.
    fn add_choice(
        &self,
        branches: &[Particle],
        content: Content,
        turn: usize,
        out: &mut Vec<Node>,
    ) -> Option<()> {
        let mut branches: Vec<_> = branches.iter().collect();
        if content == Content::WithOptional && !branches.is_empty() {
            let first = self
                .random_below(branches.len())
                .unwrap_or(turn % branches.len());
            branches.rotate_left(first);
        } else {
            branches.sort_by_cached_key(|branch| self.sampler.costs.of_particle(branch));
        }

        let before = out.len();
        for branch in branches {
            out.truncate(before);
            if self.add_particle(branch, content, out).is_some() {
                return Some(());
            }
        }
        None
    }

    /// The cheapest child for `slot`.
    pub(super) fn filler(&self, slot: Slot) -> Option<Node> {
        if self.may_vary_children()
            && let Some(node) = self.varied_filler(slot)
        {
            return Some(node);
        }

        // This cannot recurse without end: a substitute is taken only if it is no larger than its head.
        let declared = self
            .declared_fillers(slot)
            .into_iter()
            .filter(|&id| self.loads(id));
        if let Some(id) = declared.min_by_key(|&id| self.sampler.costs.of_element(id)) {
            return self.node(self.step(id));
        }

        match slot
            .wildcard()
            .and_then(|wildcard| self.undeclared_element(wildcard))
        {
            Some(step) => Some(Node::empty(step)),
            None => self.give_up(|| self.sampler.why_unfilled(slot)),
        }
    }

    /// The substitution group of an element, or the small global elements for a strict wildcard.
    fn declared_fillers(&self, slot: Slot) -> Vec<ElementId> {
        let costs = &self.sampler.costs;
        match slot {
            Slot::Element(head, _) => costs.substitutes(head).into(),
            Slot::Wildcard(wildcard) | Slot::Open(wildcard)
                if wildcard.process == Process::Strict =>
            {
                let is_small = |&id: &ElementId| costs.of_element(id) <= SELF_TYPED_COST;
                costs.matching(wildcard).filter(is_small).collect()
            }
            Slot::Wildcard(_) | Slot::Open(_) => Vec::new(),
        }
    }

    /// An element that `wildcard` allows, and that no schema of the entry declares.
    pub(super) fn undeclared_element(&self, wildcard: &Wildcard) -> Option<Step> {
        let namespaces: Vec<_> = match &wildcard.namespaces {
            Namespaces::Only(listed) => listed.iter().cloned().collect(),
            Namespaces::AllBut(_) => vec![FOREIGN.into(), "urn:example:another".into()],
        };
        let locals: &[&str] = match wildcard.process {
            Process::Strict => &[SELF_TYPED],
            _ => &["extension", "other", "undeclared"],
        };

        for namespace in namespaces {
            for &local in locals {
                let name = Name::new(namespace.clone(), local);
                let is_declared = self
                    .model
                    .lookup_in(self.entry, Space::Element, &name)
                    .is_some();
                if wildcard.allows(&name) && !is_declared {
                    return Some(Step {
                        name,
                        element: None,
                        type_id: self.model.built_in("anyType"),
                    });
                }
            }
        }
        None
    }
}
