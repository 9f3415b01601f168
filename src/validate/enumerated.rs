//! Which types take their values from an enumeration. A run asks that at every element.

use crate::model::{Model, TypeId, Variety};

/// The answer for each type, by its index.
pub struct EnumeratedTypes(Vec<bool>);

impl EnumeratedTypes {
    pub fn new(model: &Model) -> Self {
        let answers = model.types().map(|(id, _)| is_enumerated(model, id));
        Self(answers.collect())
    }

    pub fn contains(&self, id: TypeId) -> bool {
        self.0[id.index()]
    }
}

/// Whether the text of the type `id` has an enumeration: its own, or that of its items or members.
fn is_enumerated(model: &Model, id: TypeId) -> bool {
    let Some(simple) = model.text_type(id) else {
        return false;
    };
    if !model.facets(simple).enumeration.is_empty() {
        return true;
    }

    match model.variety(simple) {
        Variety::List(item) => is_enumerated(model, *item),
        Variety::Union(members) => members.iter().any(|&member| is_enumerated(model, member)),
        Variety::Any | Variety::Atomic(_) => false,
    }
}
