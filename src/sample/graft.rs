//! Putting a given node into a document, with whatever else its parents then need.

use super::costs::ENDLESS;
use super::{Builder, Node, Step};
use crate::automata::{Expr, Exprs, Frontier, Order, Slot};

/// What fills the next place among the children.
#[derive(Clone, Copy)]
enum Filling {
    /// The cheapest child for this slot.
    Filler(usize),
    /// The next of the pinned children.
    Pinned,
    Newcomer,
}

impl Builder<'_> {
    /// `node` within each of `ancestors`, which run from the root down.
    pub fn enclose(&self, ancestors: &[Step], node: Node) -> Option<Node> {
        ancestors.iter().try_rfold(node, |child, step| {
            let mut parent = self.node(step.clone())?;
            self.adopt(&mut parent, child).map(|()| parent)
        })
    }

    /// Adds `node` below `root`, by way of `between`. Elements on that way that are there already are shared if they can be.
    pub fn graft(&self, root: &mut Node, between: &[Step], node: &Node) -> Option<()> {
        if let [first, rest @ ..] = between
            && let Some(child) = root.children.iter_mut().find(|child| child.step == *first)
            && self.graft(child, rest, node).is_some()
        {
            child.pinned = true;
            return Some(());
        }
        self.adopt(root, self.enclose(between, node.clone())?)
    }

    /// Gives `parent` the cheapest children that hold its pinned ones in their order, and `newcomer`, which is pinned too.
    /// On failure it is left as it was.
    pub fn adopt(&self, parent: &mut Node, mut newcomer: Node) -> Option<()> {
        let content = self.model.element_content(parent.step.type_id)?;
        let slots: Vec<_> = Slot::all(self.model, content).collect();
        let costs: Vec<_> = slots
            .iter()
            .map(|&slot| self.sampler.costs.of_slot(slot))
            .collect();
        let mut exprs = Exprs::default();
        let leaf = |(index, &cost)| {
            if cost == ENDLESS {
                Expr::NOTHING
            } else {
                exprs.leaf(index, cost)
            }
        };
        let leaves: Vec<_> = costs.iter().enumerate().map(leaf).collect();
        let (mut pinned, mut spare): (Vec<_>, Vec<_>) =
            parent.children.iter().partition(|child| child.pinned);
        let start = exprs.content(self.model, content, Order::AsWritten, &leaves);
        let mut frontier = Frontier::new((start, 0, false));
        let plan = loop {
            let (visit, (state, kept, is_placed)) = frontier.pop().ok()??;
            if is_placed && kept == pinned.len() && exprs.may_end(state) {
                break frontier.moves_to(visit);
            }
            exprs.within_budget().ok()?;
            for (slot, rest) in exprs.moves(state) {
                let mut offer = |filling, kept, is_placed| {
                    // What is wanted costs nothing, so the way that holds it comes first.
                    let cost = if let Filling::Filler(_) = filling {
                        costs[slot]
                    } else {
                        0
                    };
                    frontier.push(
                        visit,
                        filling,
                        cost,
                        (rest, kept, is_placed),
                        exprs.cost(rest),
                    );
                };
                if pinned
                    .get(kept)
                    .is_some_and(|child| self.fits(slots[slot], child))
                {
                    offer(Filling::Pinned, kept + 1, is_placed);
                }
                if !is_placed && self.fits(slots[slot], &newcomer) {
                    offer(Filling::Newcomer, kept, true);
                }
                offer(Filling::Filler(slot), kept, is_placed);
            }
        };
        newcomer.pinned = true;
        pinned.reverse();
        let mut newcomer = Some(newcomer);
        let fill = |filling| match filling {
            Filling::Pinned => pinned.pop().cloned(),
            Filling::Newcomer => newcomer.take(),
            Filling::Filler(slot) => {
                match spare.iter().position(|child| self.fits(slots[slot], child)) {
                    Some(index) => Some(spare.remove(index).clone()),
                    None => self.filler(slots[slot]),
                }
            }
        };
        parent.children = plan.into_iter().map(fill).collect::<Option<_>>()?;
        Some(())
    }

    fn fits(&self, slot: Slot, child: &Node) -> bool {
        match slot {
            Slot::Element(head, _) => child
                .step
                .element
                .is_some_and(|id| self.sampler.costs.substitutes(head).contains(&id)),
            Slot::Wildcard(wildcard) | Slot::Open(wildcard) => {
                wildcard.allows(&child.step.name)
                    && child
                        .step
                        .element
                        .is_none_or(|id| self.model.is_global(id.into()))
            }
        }
    }
}
