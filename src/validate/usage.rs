//! Which parts of the schemas a document exercises, as validation saw it.

use crate::model::{Component, Model, Site, TypeId, Variety};
use crate::xml::chars;
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default)]
pub struct Usage {
    /// Elements and attributes, local ones too, and the types that governed them.
    pub components: FxHashSet<Component>,
    /// The `xs:enumeration` of each value that was written.
    pub values: FxHashSet<Site>,
}

impl Usage {
    pub(super) fn add_value(&mut self, model: &Model, id: TypeId, value: &str) {
        let Some(text) = model.text_type(id) else {
            return;
        };
        // A value also exercises its namesakes in the types that this one narrows.
        let steps = model
            .lineage(text)
            .filter_map(|id| model[id].simple())
            .flat_map(|simple| &simple.facets);
        let listed = steps.filter(|facet| facet.kind == crate::model::FacetKind::Enumeration);
        self.values.extend(
            listed
                .filter(|facet| chars::tokens(&facet.value).eq(chars::tokens(value)))
                .filter_map(|facet| facet.site),
        );
        match model.variety(text) {
            Variety::List(item) => {
                chars::tokens(value).for_each(|token| self.add_value(model, *item, token))
            }
            Variety::Union(members) => members
                .iter()
                .for_each(|&member| self.add_value(model, member, value)),
            Variety::Any | Variety::Atomic(_) => {}
        }
    }
}
