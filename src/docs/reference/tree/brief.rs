//! What a line of a tree tells of its type, without the type's record being loaded.

use crate::docs::reference::Links;
use crate::model::{Model, TypeId};

#[derive(Clone)]
pub struct Brief {
    /// The name of the type of its text; empty if it holds elements.
    pub value_type: String,
    pub is_leaf: bool,
}

impl Brief {
    pub fn of(model: &Model, links: &Links, id: TypeId) -> Self {
        let value_type = match model.text_type(id) {
            Some(text) => text_in_brief(model, links, text),
            None if model[id].origin.is_none() => links.type_name(id).text(),
            None => String::new(),
        };
        Self {
            value_type,
            is_leaf: is_leaf(model, id),
        }
    }
}

/// Whether a tree has no lines to show inside an element of this type.
fn is_leaf(model: &Model, id: TypeId) -> bool {
    if model[id].origin.is_none() || model[id].simple().is_some() {
        return true;
    }

    let has_children = model.element_content(id).is_some_and(|content| {
        content.open.is_some() || model.leaves(&content.particle).next().is_some()
    });
    if has_children {
        return false;
    }
    let attributes = model.attributes_of(id.into());
    attributes.uses.is_empty() && attributes.wildcard.is_none()
}

/// The name of a simple type. The base of an anonymous enumeration says less than its values do.
fn text_in_brief(model: &Model, links: &Links, id: TypeId) -> String {
    const FEW: usize = 3;

    let values = match model[id].name {
        None => model.facets(id).enumeration,
        Some(_) => Vec::new(),
    };
    match values.len() {
        0 => links.type_name(id).text(),
        1..=FEW => Vec::from_iter(values.iter().map(|facet| &*facet.value)).join(" | "),
        many => format!("{many} values"),
    }
}
