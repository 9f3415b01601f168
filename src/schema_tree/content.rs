//! Questions about content models that both profiles and editions ask.

use super::tree::Node;
use crate::model::{Compositor, ElementId, Model, Occurs, Particle, Term, TypeId};
use crate::xml::Name;

pub const PARTICLES: [&str; 6] = ["element", "any", "group", "sequence", "choice", "all"];
pub const IDENTITIES: [&str; 3] = ["key", "keyref", "unique"];

const NEVER: Occurs = Occurs {
    min: 0,
    max: Some(0),
};

/// The elements that may stand at the leaf `particle`; none if it is a wildcard.
pub fn elements_at(model: &Model, particle: &Particle) -> Vec<ElementId> {
    match particle.term {
        Term::Element(head) => model.substitutes(head),
        _ => Vec::new(),
    }
}

/// The element and wildcard particles of a type.
pub fn leaves_of(model: &Model, id: TypeId) -> Vec<&Particle> {
    let content = model.element_content(id).into_iter();
    content
        .flat_map(|one| model.leaves(&one.particle))
        .collect()
}

/// How many children named `name` the element particles in `particle` take.
pub fn occurrences(model: &Model, particle: &Particle, name: &Name) -> Occurs {
    let once = match model.compositor(&particle.term) {
        Some((compositor, children)) => {
            let counts = children.iter().map(|child| occurrences(model, child, name));
            match compositor {
                Compositor::Choice => counts.reduce(Occurs::either).unwrap_or(NEVER),
                Compositor::Sequence | Compositor::All => counts.fold(NEVER, Occurs::plus),
            }
        }
        None => {
            let elements = elements_at(model, particle);
            let is_among = elements.iter().any(|&id| model[id].name == *name);
            Occurs {
                min: u64::from(is_among && elements.len() == 1),
                max: Some(u64::from(is_among)),
            }
        }
    };
    once.times(particle.occurs)
}

/// The types that are derived from `id`, directly or not.
pub fn descendants(model: &Model, id: TypeId) -> Vec<TypeId> {
    let mut found = model[id].derived.clone();
    let mut next = 0;
    while let Some(&derived) = found.get(next) {
        found.extend(&model[derived].derived);
        next += 1;
    }
    found
}

impl Node {
    pub fn with_occurs(mut self, occurs: Occurs) -> Self {
        self.remove("minOccurs");
        self.remove("maxOccurs");
        if occurs.min != 1 {
            self.set("minOccurs", occurs.min.to_string());
        }
        match occurs.max {
            Some(1) => {}
            Some(max) => self.set("maxOccurs", max.to_string()),
            None => self.set("maxOccurs", "unbounded"),
        }
        self
    }

    /// Moves `minOccurs` and `maxOccurs` from `other` to this node.
    pub fn with_occurs_of(mut self, other: &mut Node) -> Self {
        for name in ["minOccurs", "maxOccurs"] {
            self.remove(name);
            if let Some(value) = other.remove(name) {
                self.set(name, value);
            }
        }
        self
    }

    pub fn has_identities(&self) -> bool {
        self.is(&IDENTITIES) || self.children.iter().any(Node::has_identities)
    }
}
