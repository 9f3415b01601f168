//! Which of our components each of the engine's is, found by where both were written.

use super::feed::{self, Feed};
use crate::model::{Component, ElementId, FamilyId, Model, Site, TypeId};
use crate::resolve::DocId;
use crate::xml::XS;
use rustc_hash::FxHashMap;
use xsd_schema::SchemaSet;
use xsd_schema::ids::{AttributeKey, ElementKey, TypeKey};
use xsd_schema::parser::location::SourceRef;

#[derive(Default)]
pub struct Mapping {
    elements: FxHashMap<ElementKey, ElementId>,
    types: FxHashMap<TypeKey, TypeId>,
    element_keys: FxHashMap<ElementId, ElementKey>,
    type_keys: FxHashMap<TypeId, TypeKey>,
    /// The document of each global attribute.
    attribute_homes: FxHashMap<AttributeKey, DocId>,
}

impl Mapping {
    pub fn new(model: &Model, feed: &Feed, family: FamilyId, set: &SchemaSet) -> Self {
        let finder = Finder::new(model, feed, family, set);
        let mut mapping = Self::default();

        for (key, data) in set.arenas.elements.iter() {
            if let Some(Component::Element(id)) = finder.component(&data.source) {
                mapping.elements.insert(key, id);
            }
        }
        for (key, data) in set.arenas.attributes.iter() {
            if let Some(doc) = finder.document(&data.source) {
                mapping.attribute_homes.insert(key, doc);
            }
        }

        let simple = set
            .arenas
            .simple_types
            .iter()
            .map(|(key, data)| (TypeKey::Simple(key), &data.source));
        let complex = set
            .arenas
            .complex_types
            .iter()
            .map(|(key, data)| (TypeKey::Complex(key), &data.source));
        for (key, source) in simple.chain(complex) {
            if let Some(Component::Type(id)) = finder.component(source) {
                mapping.types.insert(key, id);
            }
        }
        for (id, definition) in model.types() {
            if let Some(local) = definition.built_in_name()
                && let Some(key) = set
                    .get_built_in_type_by_qname(set.name_table.get(XS), set.name_table.add(local))
            {
                mapping.types.insert(key, id);
            }
        }

        mapping.element_keys = mapping
            .elements
            .iter()
            .map(|(&key, &id)| (id, key))
            .collect();
        mapping.type_keys = mapping.types.iter().map(|(&key, &id)| (id, key)).collect();
        mapping
    }

    pub fn element(&self, key: Option<ElementKey>) -> Option<ElementId> {
        self.elements.get(&key?).copied()
    }

    pub fn type_id(&self, key: Option<TypeKey>) -> Option<TypeId> {
        self.types.get(&key?).copied()
    }

    pub fn attribute_home(&self, key: Option<AttributeKey>) -> Option<DocId> {
        self.attribute_homes.get(&key?).copied()
    }

    pub fn element_key(&self, id: ElementId) -> Option<ElementKey> {
        self.element_keys.get(&id).copied()
    }

    pub fn type_key(&self, id: TypeId) -> Option<TypeKey> {
        self.type_keys.get(&id).copied()
    }
}

/// Finds what is written at a position that the engine gives.
struct Finder<'a> {
    feed: &'a Feed,
    set: &'a SchemaSet,
    /// Our id for each of the engine's documents.
    documents: Vec<Option<DocId>>,
    /// A chameleon's site has a component for each namespace that it takes on.
    components: FxHashMap<(Site, &'a str), Component>,
}

impl<'a> Finder<'a> {
    fn new(model: &'a Model, feed: &'a Feed, family: FamilyId, set: &'a SchemaSet) -> Self {
        let elements = model.elements().map(|(id, _)| Component::from(id));
        let types = model.types().map(|(id, _)| Component::from(id));

        let mut components = FxHashMap::default();
        for component in elements.chain(types) {
            if let Some(origin) = model.origin(component)
                && origin.family == family
                && let Some(owner) = model.name(origin.owner)
            {
                components.insert((origin.site, &*owner.namespace), component);
            }
        }

        let documents = set
            .documents
            .iter()
            .map(|document| feed::doc_at(&document.base_uri))
            .collect();
        Self {
            feed,
            set,
            documents,
            components,
        }
    }

    fn document(&self, source: &Option<SourceRef>) -> Option<DocId> {
        *self.documents.get(source.as_ref()?.doc_id as usize)?
    }

    fn component(&self, source: &Option<SourceRef>) -> Option<Component> {
        let doc = self.document(source)?;
        let source = source.as_ref()?;
        let node = self.feed.document(doc).node_at(source.span.start);
        let namespace = self.set.documents[source.doc_id as usize]
            .target_namespace
            .map_or("", |name| self.set.name_table.resolve_ref(name));
        self.components
            .get(&(Site { doc, node }, namespace))
            .copied()
    }
}
