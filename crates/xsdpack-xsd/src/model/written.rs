//! Views of the schemas as they are written, for the checks that look at every place.

use super::{
    AttributeItem, AttributeUse, Component, Derivation, EffectiveAttribute, FacetKind, Model,
    OwnAttributes, Site, TypeId, ValueConstraint,
};
use crate::conditions::is_active;
use rustc_hash::{FxHashMap, FxHashSet};
use xsdpack_xml::Element;

/// A value in a schema: a bound, an enumeration value, a `default` or a `fixed`.
pub struct Literal<'a> {
    pub site: Site,
    /// The attribute at `site` that holds it.
    pub attribute: &'static str,
    pub value: &'a str,
    /// The simple type in which it is read.
    pub type_id: TypeId,
}

impl Model {
    /// Every element of XML Schema in the documents, in order, but for those inside prose and those
    /// that `vc:` attributes leave out.
    pub fn schema_elements(&self) -> impl Iterator<Item = Element<'_>> {
        let loaded = self.loaded_documents();
        let roots = loaded.iter().rev().map(|&doc| self.set[doc].xml.root());
        let mut pending: Vec<_> = roots.collect();

        std::iter::from_fn(move || {
            loop {
                let node = pending.pop()?;
                if !node.is_of_xsd() || !is_active(node, self.set.version) {
                    continue;
                }
                if !matches!(node.local(), "documentation" | "appinfo") {
                    let start = pending.len();
                    pending.extend(node.children());
                    pending[start..].reverse();
                }
                return Some(node);
            }
        })
    }

    pub fn literals(&self) -> Vec<Literal<'_>> {
        use FacetKind::{Enumeration, MaxExclusive, MaxInclusive, MinExclusive, MinInclusive};

        let mut found = Vec::new();
        for (type_id, definition) in self.types() {
            for facet in definition.simple().iter().flat_map(|simple| &simple.facets) {
                if let Enumeration | MinInclusive | MinExclusive | MaxInclusive | MaxExclusive =
                    facet.kind
                    && let Some(site) = facet.site
                {
                    found.push(Literal {
                        site,
                        attribute: "value",
                        value: &facet.value,
                        type_id,
                    });
                }
            }
        }

        for (_, element) in self.elements() {
            found.extend(self.value_constraint_literal(&element.value_constraint, element.type_id));
        }
        for (_, attribute) in self.attributes() {
            found.extend(
                self.value_constraint_literal(&attribute.value_constraint, attribute.type_id),
            );
        }
        for used in self.attribute_uses() {
            found.extend(
                self.value_constraint_literal(&used.value_constraint, self[used.attribute].type_id),
            );
        }
        found
    }

    /// Every local attribute, and every reference to a global one.
    pub fn attribute_uses(&self) -> impl Iterator<Item = &AttributeUse> {
        self.attribute_parents()
            .filter_map(|parent| self.own_attributes(parent))
            .flat_map(|own| &own.items)
            .filter_map(|item| match item {
                AttributeItem::Use(used) => Some(used),
                AttributeItem::Group(_) => None,
            })
    }

    fn value_constraint_literal<'a>(
        &self,
        value_constraint: &'a Option<ValueConstraint>,
        id: TypeId,
    ) -> Option<Literal<'a>> {
        let value_constraint = value_constraint.as_ref()?;
        Some(Literal {
            site: value_constraint.site,
            attribute: value_constraint.attribute(),
            value: &value_constraint.value,
            type_id: self.text_type(id)?,
        })
    }

    /// The attribute groups and complex types that write attributes themselves.
    pub fn attribute_parents(&self) -> impl Iterator<Item = Component> {
        let groups = self.attribute_groups().map(|(id, _)| id.into());
        let types = self.types().map(|(id, _)| id.into());
        groups.chain(types).filter(|&parent| {
            self.own_attributes(parent)
                .is_some_and(|own| !own.items.is_empty())
        })
    }

    /// What an attribute group or a complex type itself writes.
    pub(crate) fn own_attributes(&self, parent: Component) -> Option<&OwnAttributes> {
        match parent {
            Component::AttributeGroup(id) => Some(&self[id].attributes),
            Component::Type(id) => Some(&self[id].complex()?.attributes),
            _ => None,
        }
    }

    /// The pairs of uses in `parent` that have one name, the earlier first. If one use is reached
    /// twice, through two references to its attribute group, it makes a pair with itself.
    pub fn repeated_attributes(&self, parent: Component) -> Vec<[EffectiveAttribute<'_>; 2]> {
        let mut uses = Vec::new();
        if let Component::Type(id) = parent
            && self[id].derivation == Derivation::Extension
            && let Some(base) = self[id].base
        {
            uses = self.attributes_of(base.into()).uses;
        }
        let inherited = uses.len();
        for item in self
            .own_attributes(parent)
            .iter()
            .flat_map(|own| &own.items)
        {
            match item {
                AttributeItem::Use(used) => uses.extend(self.effective_attribute(used, parent)),
                AttributeItem::Group(id) => uses.extend(self.attributes_of((*id).into()).uses),
            }
        }

        let mut first_by_name = FxHashMap::default();
        let mut told = FxHashSet::default();
        let mut pairs = Vec::new();
        for (index, used) in uses.iter().enumerate() {
            let first = *first_by_name.entry(&used.declaration.name).or_insert(index);
            if first != index && index >= inherited && told.insert(first) {
                pairs.push([uses[first], *used]);
            }
        }
        pairs
    }
}
