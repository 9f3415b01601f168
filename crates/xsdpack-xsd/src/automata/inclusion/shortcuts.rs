//! Ways around the content models that have too many states to visit.
//!
//! An `xs:all` of n members has 2^n states, and `maxOccurs="1000000"` has a million.

use super::{Automata, State};
use crate::automata::{ANY_NUMBER, Expr, Shape};
use crate::model::Occurs;

/// A count above this is skipped where both models have it, rather than stepped through.
const LARGE: u64 = 32;

/// An `xs:all` that is a whole content model.
struct All {
    /// Each is a leaf, or a repeated leaf.
    members: Vec<Expr>,
    is_optional: bool,
}

impl Automata {
    fn as_all(&self, expr: Expr) -> Option<All> {
        match self.exprs.shape(expr) {
            Shape::Repeat(
                body,
                Occurs {
                    min: 0,
                    max: Some(1),
                },
            ) => Some(All {
                is_optional: true,
                ..self.as_all(*body)?
            }),
            Shape::Shuffle(parts) => {
                let mut members = Vec::new();
                for &part in parts.iter() {
                    if self.is_member(part) {
                        members.push(part);
                    } else {
                        // In XSD 1.1, one `xs:all` can hold or extend another.
                        let inner = self.as_all(part).filter(|inner| !inner.is_optional)?;
                        members.extend(inner.members);
                    }
                }
                Some(All {
                    members,
                    is_optional: false,
                })
            }
            _ => None,
        }
    }

    fn is_member(&self, expr: Expr) -> bool {
        match self.exprs.shape(expr) {
            Shape::Repeat(body, _) => matches!(self.exprs.shape(*body), Shape::Leaf(_)),
            shape => matches!(shape, Shape::Leaf(_)),
        }
    }

    /// If `expr` is an `xs:all`: small expressions that a word matches exactly if it matches `expr`.
    ///
    /// There is one for each member, which counts that member and lets the others come freely:
    /// `a & b?` is both `a & b*` and `b? & a*`.
    pub(super) fn all_as_conditions(&mut self, expr: Expr) -> Option<Vec<Expr>> {
        let All {
            members,
            is_optional,
        } = self.as_all(expr)?;
        let whole = Occurs {
            min: u64::from(!is_optional),
            max: Some(1),
        };

        let mut conditions = Vec::new();
        for (index, &member) in members.iter().enumerate() {
            let other = self.any_leaf_of(&[&members[..index], &members[index + 1..]].concat());
            let others = self.exprs.repeat(other, ANY_NUMBER);
            let counted = self.exprs.shuffle([member, others]);
            conditions.push(self.exprs.repeat(counted, whole));
        }
        Some(conditions)
    }

    /// If `expr` is an `xs:all`: a small expression that has all its words, and more.
    /// `a & b & c?` becomes `(a | b | c){2,}`.
    pub(super) fn all_as_repeated_choice(&mut self, expr: Expr) -> Option<Expr> {
        let All {
            members,
            is_optional,
        } = self.as_all(expr)?;
        let lengths = members.iter().map(|&member| self.exprs.cost(member));
        let shortest = lengths.fold(0, u64::saturating_add);

        let min = if is_optional { 0 } else { shortest.min(LARGE) };
        let choice = self.any_leaf_of(&members);
        Some(self.exprs.repeat(choice, Occurs { min, max: None }))
    }

    fn any_leaf_of(&mut self, parts: &[Expr]) -> Expr {
        let leaves = self.leaves_of(parts).into_iter();
        let branches: Vec<_> = leaves.map(|leaf| self.exprs.leaf(leaf, 1)).collect();
        self.exprs.either(branches)
    }

    pub(super) fn has_large_count(&self, expr: Expr) -> bool {
        self.shapes_within(&[expr])
            .into_iter()
            .any(|shape| match shape {
                Shape::Repeat(_, occurs) => occurs.max.unwrap_or(occurs.min) > LARGE,
                _ => false,
            })
    }

    /// Passes the parts of the sequence `first` up to and including its next large count, if a part
    /// of `second` covers each in turn. Returns a word for those parts, and what remains of both.
    ///
    /// Whatever children those parts match, `second` can match them and arrive at what remains of it.
    /// So it is enough to compare what remains.
    pub(super) fn skip_large_count(
        &mut self,
        mut first: Expr,
        mut second: Expr,
    ) -> Option<(Vec<usize>, State)> {
        let mut passed = Vec::new();
        loop {
            if first == Expr::EMPTY {
                return None;
            }
            let (part, rest) = self.exprs.split(first);
            let (cover, after_cover) = self.next_cover(second, part)?;
            passed.push((part, cover));
            first = rest;
            second = after_cover;
            if self.has_large_count(part) {
                break;
            }
        }

        let mut word = Vec::new();
        for (part, cover) in passed {
            let shortest = self.exprs.cheapest(part).unwrap_or_default();
            word.extend(shortest.iter().map(|&leaf| self.terminals[leaf].classes[0]));

            let covering = self.leaves_of(&[cover]);
            for leaf in self.leaves_of(&[part]) {
                self.met.extend(covering.iter().map(|&other| (leaf, other)));
            }
        }
        Some((word, (first, second)))
    }

    /// The first part of `sequence` that covers `part`, with only optional parts before it, and what
    /// may follow that part.
    fn next_cover(&mut self, mut sequence: Expr, part: Expr) -> Option<(Expr, Expr)> {
        loop {
            let (head, tail) = self.exprs.split(sequence);
            if self.covers(head, part) {
                // An unbounded part may go on matching children.
                let again = match *self.exprs.shape(head) {
                    Shape::Repeat(body, Occurs { max: None, .. }) => {
                        self.exprs.repeat(body, ANY_NUMBER)
                    }
                    _ => Expr::EMPTY,
                };
                return Some((head, self.exprs.then(again, tail)));
            }
            if sequence == Expr::EMPTY || !self.exprs.may_end(head) {
                return None;
            }
            sequence = tail;
        }
    }

    /// Whether their shapes alone show that `outer` has every word of `inner`. `false` proves nothing.
    fn covers(&self, outer: Expr, inner: Expr) -> bool {
        let exprs = &self.exprs;
        match (exprs.shape(outer), exprs.shape(inner)) {
            _ if outer == inner => true,
            (_, Shape::Empty) => exprs.may_end(outer),
            (Shape::Leaf(outer), Shape::Leaf(inner)) => {
                let allowed = &self.terminals[*outer].classes;
                let mut classes = self.terminals[*inner].classes.iter();
                classes.all(|class| allowed.binary_search(class).is_ok())
            }
            (_, Shape::Either(branches)) => {
                branches.iter().all(|&branch| self.covers(outer, branch))
            }
            (Shape::Repeat(body, occurs), _) => self.repeat_covers(outer, *body, *occurs, inner),
            (Shape::Either(branches), _) => {
                branches.iter().any(|&branch| self.covers(branch, inner))
            }
            (Shape::Then(head, tail), _) => {
                let (first, rest) = exprs.split(inner);
                if self.covers(*head, first) {
                    self.covers(*tail, rest)
                } else {
                    exprs.may_end(*head) && self.covers(*tail, inner)
                }
            }
            _ => false,
        }
    }

    /// [`Self::covers`], where `outer` is `body` repeated `occurs` times.
    fn repeat_covers(&self, outer: Expr, body: Expr, occurs: Occurs, inner: Expr) -> bool {
        let shape = self.exprs.shape(inner);

        // `a{1,9}` covers `a{2,5}`.
        if let Shape::Repeat(inner_body, inner_occurs) = shape
            && inner_occurs.is_within(occurs)
            && self.covers(body, *inner_body)
        {
            return true;
        }

        // `(a | b)*` covers whatever is put together from parts that it covers.
        if occurs == ANY_NUMBER
            && matches!(
                shape,
                Shape::Repeat(..) | Shape::Then(..) | Shape::Shuffle(_)
            )
            && self
                .exprs
                .parts(inner)
                .into_iter()
                .all(|part| self.covers(outer, part))
        {
            return true;
        }

        occurs.min <= 1 && self.covers(body, inner)
    }
}
