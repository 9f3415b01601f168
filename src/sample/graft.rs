//! Inserting a given node into a document, with whatever else its parents then need.

use super::costs::ENDLESS;
use super::{Builder, Node, Step};
use crate::automata::{Expr, Exprs, Frontier, Order, Slot};
use crate::model::ElementContent;

/// What comes next among the children.
#[derive(Clone, Copy)]
enum Child {
    /// The cheapest child for the slot with this index.
    Filler(usize),
    /// The next of the pinned children.
    Pinned,
    /// The node that is being inserted.
    Inserted,
}

/// A state of the search for a sequence of children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Progress {
    /// What is left of the content model.
    rest: Expr,
    /// How many of the pinned children have their place.
    pinned: usize,
    is_inserted: bool,
}

impl Builder<'_> {
    /// `node` within each of `ancestors`, which run from the root down.
    pub fn enclose(&self, ancestors: &[Step], mut node: Node) -> Option<Node> {
        for step in ancestors.iter().rev() {
            let mut parent = self.node(step.clone())?;
            self.insert_child(&mut parent, node)?;
            node = parent;
        }
        Some(node)
    }

    /// Adds `node` below `root`, by way of `between`. Elements on that way that are there already are
    /// shared if they can be.
    pub fn graft(&self, root: &mut Node, between: &[Step], node: &Node) -> Option<()> {
        if let [first, rest @ ..] = between
            && let Some(child) = root.children.iter_mut().find(|child| child.step == *first)
            && self.graft(child, rest, node).is_some()
        {
            child.pinned = true;
            return Some(());
        }
        self.insert_child(root, self.enclose(between, node.clone())?)
    }

    /// Adds `new`, pinned, to the children of `parent`. Its pinned children stay in their order, and
    /// others only if the content model needs them. On failure `parent` is left as it was.
    fn insert_child(&self, parent: &mut Node, mut new: Node) -> Option<()> {
        let content = self.model.element_content(parent.step.type_id)?;
        let slots: Vec<_> = Slot::all(self.model, content).collect();
        let (pinned, mut spare): (Vec<_>, Vec<_>) =
            parent.children.iter().partition(|child| child.pinned);
        let plan = self.plan_children(content, &slots, &pinned, &new)?;

        new.pinned = true;
        let mut new = Some(new);
        let mut pinned = pinned.into_iter();
        let mut children = Vec::new();
        for child in plan {
            children.push(match child {
                Child::Pinned => pinned.next()?.clone(),
                Child::Inserted => new.take()?,
                Child::Filler(slot) => {
                    match spare.iter().position(|old| self.fits(slots[slot], old)) {
                        Some(index) => spare.remove(index).clone(),
                        None => self.filler(slots[slot])?,
                    }
                }
            });
        }

        parent.children = children;
        Some(())
    }

    /// The cheapest sequence of children that `content` allows, and that has `pinned` and `new` in it.
    /// It is an A* search over the derivatives of the content model, in which only fillers cost anything.
    fn plan_children(
        &self,
        content: &ElementContent,
        slots: &[Slot],
        pinned: &[&Node],
        new: &Node,
    ) -> Option<Vec<Child>> {
        let costs: Vec<_> = slots
            .iter()
            .map(|&slot| self.sampler.costs.of_slot(slot))
            .collect();
        let mut exprs = Exprs::default();
        let mut leaves = Vec::new();
        for (index, &cost) in costs.iter().enumerate() {
            leaves.push(if cost == ENDLESS {
                Expr::NOTHING
            } else {
                exprs.leaf(index, cost)
            });
        }

        let mut frontier = Frontier::new(Progress {
            rest: exprs.content(self.model, content, Order::AsWritten, &leaves),
            pinned: 0,
            is_inserted: false,
        });
        while let Ok(Some((visit, state))) = frontier.pop() {
            if state.is_inserted && state.pinned == pinned.len() && exprs.may_end(state.rest) {
                return Some(frontier.moves_to(visit));
            }
            exprs.within_budget().ok()?;

            for (slot, rest) in exprs.moves(state.rest) {
                let (next, remaining) = (Progress { rest, ..state }, exprs.cost(rest));
                if pinned
                    .get(state.pinned)
                    .is_some_and(|child| self.fits(slots[slot], child))
                {
                    let next = Progress {
                        pinned: state.pinned + 1,
                        ..next
                    };
                    frontier.push(visit, Child::Pinned, 0, next, remaining);
                }
                if !state.is_inserted && self.fits(slots[slot], new) {
                    let next = Progress {
                        is_inserted: true,
                        ..next
                    };
                    frontier.push(visit, Child::Inserted, 0, next, remaining);
                }
                frontier.push(visit, Child::Filler(slot), costs[slot], next, remaining);
            }
        }
        None
    }

    /// Whether `child` may stand in `slot`, and is validated there by the declaration it was built from.
    fn fits(&self, slot: Slot, child: &Node) -> bool {
        let Step { name, element, .. } = &child.step;
        match slot {
            Slot::Element(head, _) => {
                let group = self.sampler.costs.substitutes(head);
                element.is_some_and(|id| group.contains(&id))
            }
            Slot::Wildcard(wildcard) | Slot::Open(wildcard) => {
                wildcard.allows(name) && element.is_none_or(|id| self.model.is_global(id.into()))
            }
        }
    }
}
