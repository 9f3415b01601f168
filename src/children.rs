//! How often each child may occur in its parent, whatever groups lie between them.
//!
//! A path names no position, so `a, b?, a` has one child `a`, with the range 2..2.

use crate::model::{Compositor, ElementId, Model, Occurs, Particle, Site, Term, Wildcard};
use crate::xml::Name;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Leaf<'a> {
    Element(ElementId),
    Wildcard(&'a Wildcard),
}

pub struct Child<'a> {
    pub leaf: Leaf<'a>,
    pub occurs: Occurs,
    /// The local declaration or the reference; `None` for a substitute.
    pub used_at: Option<Site>,
    /// The element that the content model names, if this one stands in its place.
    pub head: Option<ElementId>,
    pub is_in_choice: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Substitutes {
    /// Each is a child, and an abstract head is none.
    Listed,
    /// The head stands for them all.
    Implied,
}

/// What makes two particles one child.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Named(&'a Name),
    Wildcard(Option<Site>),
}

impl<'a> Child<'a> {
    pub fn once(leaf: Leaf<'a>, used_at: Option<Site>) -> Self {
        Self {
            leaf,
            occurs: Occurs::ONCE,
            used_at,
            head: None,
            is_in_choice: false,
        }
    }

    fn identity(&self, model: &'a Model) -> Identity<'a> {
        match self.leaf {
            Leaf::Element(id) => Identity::Named(&model[id].name),
            Leaf::Wildcard(wildcard) => Identity::Wildcard(wildcard.site),
        }
    }
}

/// How often each element may stand in `particle`. Substitutes count under the name of their head.
pub fn counts<'a>(model: &'a Model, particle: &'a Particle) -> FxHashMap<&'a Name, Occurs> {
    let count = |child: Child| match child.leaf {
        Leaf::Element(id) => Some((&model[id].name, child.occurs)),
        Leaf::Wildcard(_) => None,
    };
    let children = of(model, particle, Substitutes::Implied);
    children.into_iter().filter_map(count).collect()
}

/// The children that `particle` allows, in the order in which it first names them.
pub fn of<'a>(
    model: &'a Model,
    particle: &'a Particle,
    substitutes: Substitutes,
) -> Vec<Child<'a>> {
    let mut children = match &particle.term {
        Term::Element(id) if substitutes == Substitutes::Listed => {
            substitution_group(model, *id, particle.site)
        }
        Term::Element(id) => vec![Child::once(Leaf::Element(*id), particle.site)],
        Term::Wildcard(wildcard) => vec![Child::once(Leaf::Wildcard(wildcard), wildcard.site)],
        Term::Group(id) => of(model, &model[*id].particle, substitutes),
        Term::Compositor(Compositor::Sequence, members) => {
            let parts = flattened(members).into_iter();
            let parts = parts.map(|part| of(model, part, substitutes));
            merged(model, Compositor::Sequence, parts.collect())
        }
        Term::Compositor(compositor, members) => {
            let branches = members.iter().map(|member| of(model, member, substitutes));
            merged(model, *compositor, branches.collect())
        }
    };

    for child in &mut children {
        child.occurs = child.occurs.times(particle.occurs);
    }
    children
}

/// `a, b, c` for the sequence `(a, b), c`. Each step of an extension nests its base one level deeper.
pub fn flattened(sequence: &[Particle]) -> Vec<&Particle> {
    let mut parts = Vec::new();
    let mut pending: Vec<_> = sequence.iter().rev().collect();
    while let Some(part) = pending.pop() {
        match &part.term {
            Term::Compositor(Compositor::Sequence, inner) if part.occurs == Occurs::ONCE => {
                pending.extend(inner.iter().rev());
            }
            _ => parts.push(part),
        }
    }
    parts
}

/// A choice between `head` and what may stand for it. An abstract head that has nothing stays.
fn substitution_group(model: &Model, head: ElementId, used_at: Option<Site>) -> Vec<Child<'_>> {
    let mut members = model.substitutes(head);
    members.retain(|&member| member == head || model.doc(model[member].origin.site).shipped);
    if members.is_empty() {
        members.push(head);
    }

    let branch = |member| {
        if member == head {
            return vec![Child::once(Leaf::Element(head), used_at)];
        }
        vec![Child {
            head: Some(head),
            ..Child::once(Leaf::Element(member), None)
        }]
    };
    merged(
        model,
        Compositor::Choice,
        members.into_iter().map(branch).collect(),
    )
}

/// The children of a model group, from those of its members (compare Structures 3.8.6.5 and 3.8.6.6).
fn merged<'a>(
    model: &'a Model,
    compositor: Compositor,
    branches: Vec<Vec<Child<'a>>>,
) -> Vec<Child<'a>> {
    let (is_choice, total) = (compositor == Compositor::Choice, branches.len());
    // Each child, with the number of branches that have it.
    let mut found: Vec<(Child, usize)> = Vec::new();
    let mut places = FxHashMap::default();

    for child in branches.into_iter().flatten() {
        let place = *places.entry(child.identity(model)).or_insert(found.len());
        let Some((first, count)) = found.get_mut(place) else {
            found.push((child, 1));
            continue;
        };
        *count += 1;
        first.occurs = if is_choice {
            first.occurs.either(child.occurs)
        } else {
            first.occurs.plus(child.occurs)
        };
    }

    for (child, count) in &mut found {
        if is_choice && *count < total {
            child.occurs.min = 0;
            child.is_in_choice = true;
        }
    }
    found.into_iter().map(|(child, _)| child).collect()
}
