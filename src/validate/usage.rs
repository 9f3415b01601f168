//! Which parts of the schemas a document exercises, as validation saw it.

use crate::model::{Component, FacetKind, Model, Site, TypeId, Variety};
use crate::xml::chars;
use rustc_hash::FxHashSet;

#[derive(Clone, Debug, Default, PartialEq)]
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

        // A value also exercises the same value in the types that this one restricts.
        let bases = model.lineage(text).filter_map(|id| model[id].simple());
        for facet in bases.flat_map(|simple| &simple.facets) {
            if facet.kind == FacetKind::Enumeration
                && chars::tokens(&facet.value).eq(chars::tokens(value))
            {
                self.values.extend(facet.site);
            }
        }

        match model.variety(text) {
            Variety::List(item) => {
                for token in chars::tokens(value) {
                    self.add_value(model, *item, token);
                }
            }
            Variety::Union(members) => {
                for &member in members.iter() {
                    self.add_value(model, member, value);
                }
            }
            Variety::Any | Variety::Atomic(_) => {}
        }
    }
}
