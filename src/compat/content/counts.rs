//! How often each element may stand in a content model.

use crate::model::{Compositor, Model, Occurs, Particle, Term, TypeId};
use crate::xml::Name;
use std::collections::BTreeMap;

type Counts<'a> = BTreeMap<&'a Name, Occurs>;

/// By the name that a particle is written with, which its substitutes count under too.
pub fn counts(model: &Model, type_id: TypeId) -> Counts<'_> {
    model
        .element_content(type_id)
        .map(|content| of_particle(model, &content.particle))
        .unwrap_or_default()
}

fn of_particle<'a>(model: &'a Model, particle: &'a Particle) -> Counts<'a> {
    let mut found = match (&particle.term, model.compositor(&particle.term)) {
        (Term::Element(id), _) => Counts::from([(&model[*id].name, Occurs::ONCE)]),
        (_, None) => Counts::new(),
        (_, Some((compositor, children))) => {
            let (is_choice, mut all) = (
                compositor == Compositor::Choice,
                BTreeMap::<_, Vec<Occurs>>::new(),
            );
            for (name, count) in children.iter().flat_map(|child| of_particle(model, child)) {
                all.entry(name).or_default().push(count);
            }
            let join = |counts: Vec<Occurs>| {
                let (mins, mut maxes) = (
                    counts.iter().map(|count| count.min),
                    counts.iter().map(|count| count.max),
                );
                match is_choice {
                    true => Occurs {
                        min: mins
                            .min()
                            .filter(|_| counts.len() == children.len())
                            .unwrap_or(0),
                        max: maxes.try_fold(0, |most, max| Some(max?.max(most))),
                    },
                    false => Occurs {
                        min: mins.fold(0, u64::saturating_add),
                        max: maxes.try_fold(0, |sum, max| max?.checked_add(sum)),
                    },
                }
            };
            all.into_iter()
                .map(|(name, counts)| (name, join(counts)))
                .collect()
        }
    };
    for count in found.values_mut() {
        count.min = count.min.saturating_mul(particle.occurs.min);
        count.max = count
            .max
            .zip(particle.occurs.max)
            .and_then(|(inner, outer)| inner.checked_mul(outer));
    }
    found
}
