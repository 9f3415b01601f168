//! The types that a document may put in the place of an abstract one.

use crate::model::{Model, TypeId};
use crate::xml::Name;

/// The shipped types that `xsi:type` may name in the place of the abstract type `base`.
pub fn concrete_types(model: &Model, base: TypeId) -> Vec<(TypeId, &Name)> {
    let block = model[base]
        .complex()
        .map(|complex| complex.block)
        .unwrap_or_default();
    let (mut found, mut pending) = (Vec::new(), model[base].derived.clone());

    while let Some(id) = pending.pop() {
        pending.extend(&model[id].derived);
        if let Some(name) = &model[id].name
            && !model[id].is_abstract()
            && model[id]
                .origin
                .is_some_and(|origin| model.doc(origin.site).shipped)
            && model.may_stand_for(id, base, block)
        {
            found.push((id, name));
        }
    }
    found
}
