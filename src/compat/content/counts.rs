//! How often each element may stand in a content model.
//!
//! This is the "Effective Total Range" of Structures 3.8.6, for one name at a time.

use crate::model::{Compositor, Model, Occurs, Particle, Term, TypeId};
use crate::xml::Name;
use std::collections::BTreeMap;

type Counts<'a> = BTreeMap<&'a Name, Occurs>;

/// By the name that a particle is written with. Its substitutes count under that name too.
pub fn counts(model: &Model, type_id: TypeId) -> Counts<'_> {
    match model.element_content(type_id) {
        Some(content) => of_particle(model, &content.particle),
        None => Counts::new(),
    }
}

fn of_particle<'a>(model: &'a Model, particle: &'a Particle) -> Counts<'a> {
    let mut counts = match (&particle.term, model.compositor(&particle.term)) {
        (Term::Element(id), _) => Counts::from([(&model[*id].name, Occurs::ONCE)]),
        (_, Some((compositor, children))) => of_group(model, compositor, children),
        (_, None) => Counts::new(),
    };
    for count in counts.values_mut() {
        *count = product(*count, particle.occurs);
    }
    counts
}

fn of_group<'a>(model: &'a Model, compositor: Compositor, children: &'a [Particle]) -> Counts<'a> {
    let mut by_name = BTreeMap::<_, Vec<Occurs>>::new();
    for (name, count) in children.iter().flat_map(|child| of_particle(model, child)) {
        by_name.entry(name).or_default().push(count);
    }

    let mut counts = Counts::new();
    for (name, in_children) in by_name {
        let is_in_every_child = in_children.len() == children.len();
        let combine = if compositor == Compositor::Choice {
            either
        } else {
            sum
        };
        let mut count = in_children[1..]
            .iter()
            .copied()
            .fold(in_children[0], combine);
        if compositor == Compositor::Choice && !is_in_every_child {
            count.min = 0;
        }
        counts.insert(name, count);
    }
    counts
}

fn either(a: Occurs, b: Occurs) -> Occurs {
    Occurs {
        min: a.min.min(b.min),
        max: a.max.zip(b.max).map(|(a, b)| a.max(b)),
    }
}

/// Here and in [`product`], a maximum that overflows counts as unbounded.
fn sum(a: Occurs, b: Occurs) -> Occurs {
    Occurs {
        min: a.min.saturating_add(b.min),
        max: a.max.zip(b.max).and_then(|(a, b)| a.checked_add(b)),
    }
}

fn product(a: Occurs, b: Occurs) -> Occurs {
    Occurs {
        min: a.min.saturating_mul(b.min),
        max: a.max.zip(b.max).and_then(|(a, b)| a.checked_mul(b)),
    }
}
