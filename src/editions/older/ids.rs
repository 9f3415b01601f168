//! XSD 1.1 allows IDs where 1.0 does not: several on one element, with a default, or in a list or a
//! union. References to them must then go unchecked too.

use crate::model::{Model, Process, TypeId, Variety};
use std::collections::BTreeSet;

/// Each type, and the one with the same values that identifies nothing.
pub const WITHOUT_IDENTITY: [(&str, &str); 3] = [
    ("ID", "NCName"),
    ("IDREF", "NCName"),
    ("IDREFS", "NMTOKENS"),
];

pub fn need_1_1(model: &Model) -> bool {
    let mut elements = model.elements();
    let mut attributes = model.attributes();
    let mut written = model.types().filter(|(_, one)| one.origin.is_some());

    elements.any(|(_, one)| one.value_constraint.is_some() && is_id(model, one.type_id))
        || attributes.any(|(_, one)| one.value_constraint.is_some() && is_id(model, one.type_id))
        || written.any(|(id, one)| match one.complex() {
            Some(_) => has_new_id_attributes(model, id),
            None => has_id_member(model, id),
        })
}

fn is_id(model: &Model, id: TypeId) -> bool {
    let mut bases = model.lineage(model.text_type(id).unwrap_or(id));
    bases.any(|base| model[base].built_in_name() == Some("ID"))
}

fn has_id_member(model: &Model, id: TypeId) -> bool {
    match model.variety(id) {
        Variety::List(item) => is_id(model, *item),
        Variety::Union(members) => members.iter().any(|&member| is_id(model, member)),
        _ => false,
    }
}

/// Whether the complex type `id` allows two IDs, or gives one a default.
fn has_new_id_attributes(model: &Model, id: TypeId) -> bool {
    let attributes = model.attributes_of(id.into());
    let mut declared = attributes.uses;
    declared.retain(|used| is_id(model, used.declaration.type_id));
    if declared.iter().any(|used| used.value_constraint.is_some()) {
        return true;
    }

    let wildcard = attributes.wildcard;
    let Some(wildcard) = wildcard.filter(|one| one.process != Process::Skip) else {
        return declared.len() > 1;
    };
    let wild = model.attributes().filter(|&(global, one)| {
        model.is_global(global.into())
            && wildcard.allows(&one.name)
            && is_id(model, one.type_id)
            && declared.iter().all(|used| used.id != global)
    });
    let wild: BTreeSet<_> = wild.map(|(_, one)| &one.name).collect();
    declared.len() + wild.len() > 1
}
