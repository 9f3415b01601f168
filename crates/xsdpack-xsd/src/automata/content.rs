//! A content model as an expression.

use super::{ANY_NUMBER, Expr, Exprs};
use crate::model::{Compositor, ElementContent, ElementId, Model, Particle, Site, Term, Wildcard};

/// A place for one child: an element particle or a wildcard.
#[derive(Clone, Copy, Debug)]
pub enum Slot<'a> {
    /// The declaration, and the particle that holds or refers to it.
    Element(ElementId, Option<Site>),
    Wildcard(&'a Wildcard),
    /// The wildcard of open content.
    Open(&'a Wildcard),
}

impl<'a> Slot<'a> {
    pub fn wildcard(self) -> Option<&'a Wildcard> {
        if let Self::Wildcard(wildcard) | Self::Open(wildcard) = self {
            Some(wildcard)
        } else {
            None
        }
    }

    pub fn element(self) -> Option<ElementId> {
        if let Self::Element(id, _) = self {
            Some(id)
        } else {
            None
        }
    }

    pub fn site(self) -> Option<Site> {
        match self {
            Self::Element(_, site) => site,
            Self::Wildcard(wildcard) | Self::Open(wildcard) => wildcard.site,
        }
    }

    /// The slots of `content`, in the order in which [`Exprs::content`] asks for them.
    pub fn all(model: &'a Model, content: &'a ElementContent) -> impl Iterator<Item = Self> {
        let open = content.open.iter().map(|open| Self::Open(&open.wildcard));
        model
            .leaves(&content.particle)
            .filter_map(Self::of)
            .chain(open)
    }

    pub fn of(particle: &'a Particle) -> Option<Self> {
        match &particle.term {
            Term::Element(id) => Some(Self::Element(*id, particle.site)),
            Term::Wildcard(wildcard) => Some(Self::Wildcard(wildcard)),
            Term::Group(_) | Term::Compositor(..) => None,
        }
    }
}

/// How `xs:all` is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Any,
    /// As a sequence, which has far fewer states and serves wherever one order is as good as another.
    AsWritten,
}

impl Exprs {
    /// `slots` has the expression for each of [`Slot::all`].
    pub fn content(
        &mut self,
        model: &Model,
        content: &ElementContent,
        order: Order,
        slots: &[Expr],
    ) -> Expr {
        let mut slots = slots.iter().copied();
        let closed = self.particle(model, &content.particle, order, &mut slots);
        let Some((open, slot)) = content.open.as_ref().zip(slots.next()) else {
            return closed;
        };

        // Open content may stand anywhere, or only at the end (Structures 1.1, 3.4.4.3).
        let extra = self.repeat(slot, ANY_NUMBER);
        if open.interleaved {
            self.shuffle([closed, extra])
        } else {
            self.then(closed, extra)
        }
    }

    /// `slots` yields the expression for each leaf, in the order in which they are written.
    fn particle(
        &mut self,
        model: &Model,
        of: &Particle,
        order: Order,
        slots: &mut dyn Iterator<Item = Expr>,
    ) -> Expr {
        let body = match model.compositor(&of.term) {
            None => slots.next().unwrap_or(Expr::NOTHING),
            Some((compositor, children)) => {
                let parts: Vec<_> = children
                    .iter()
                    .map(|child| self.particle(model, child, order, slots))
                    .collect();
                match compositor {
                    Compositor::Choice => self.either(parts),
                    Compositor::All if order == Order::Any => self.shuffle(parts),
                    Compositor::All | Compositor::Sequence => self.sequence(&parts),
                }
            }
        };
        self.repeat(body, of.occurs)
    }
}
