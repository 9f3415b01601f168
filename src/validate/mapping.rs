//! Which of our components each of the engine's is, found by where both were written.

use super::engine::Shared;
use super::feed;
use crate::model::{Component, ElementId, FamilyId, Model, Primitive, Site, TypeId, Variety};
use crate::resolve::DocId;
use crate::xml::{XS, chars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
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
    pub fn new(shared: &Shared, family: FamilyId, set: &SchemaSet) -> Self {
        let model = &shared.model;
        let components = model
            .elements()
            .map(|(id, _)| Component::from(id))
            .chain(model.types().map(|(id, _)| id.into()));
        let written = components.filter_map(|component| {
            let origin = model
                .origin(component)
                .filter(|origin| origin.family == family)?;
            Some((
                (origin.site, &*model.name(origin.owner)?.namespace),
                component,
            ))
        });
        let by_site: FxHashMap<_, _> = written.collect();
        let documents: Vec<_> = set
            .documents
            .iter()
            .map(|document| feed::doc_at(&document.base_uri))
            .collect();
        let find = |source: &Option<SourceRef>| {
            let index = source.as_ref()?.doc_id as usize;
            let doc = (*documents.get(index)?)?;
            let site = Site {
                doc,
                node: shared
                    .feed
                    .document(doc)
                    .node_at(source.as_ref()?.span.start),
            };
            let namespace = set.documents[index]
                .target_namespace
                .map_or("", |name| set.name_table.resolve_ref(name));
            by_site.get(&(site, namespace)).copied()
        };
        let mut mapping = Self::default();
        mapping.elements.extend(
            set.arenas
                .elements
                .iter()
                .filter_map(|(key, data)| Some((key, find(&data.source)?.element()?))),
        );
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
        mapping.types.extend(
            simple
                .chain(complex)
                .filter_map(|(key, source)| Some((key, find(source)?.type_id()?))),
        );
        let built_in = |local| {
            set.get_built_in_type_by_qname(set.name_table.get(XS), set.name_table.add(local))
        };
        mapping.types.extend(
            model
                .types()
                .filter_map(|(id, definition)| Some((built_in(definition.built_in_name()?)?, id))),
        );
        mapping.element_keys = mapping
            .elements
            .iter()
            .map(|(&key, &id)| (id, key))
            .collect();
        mapping.type_keys = mapping.types.iter().map(|(&key, &id)| (id, key)).collect();
        let home = |source: &Option<SourceRef>| *documents.get(source.as_ref()?.doc_id as usize)?;
        mapping.attribute_homes.extend(
            set.arenas
                .attributes
                .iter()
                .filter_map(|(key, data)| Some((key, home(&data.source)?))),
        );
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

/// Facts about types that a run needs at every element.
pub struct Traits {
    base64: Vec<bool>,
    enumerated: Vec<bool>,
    /// The local names of attributes that hold base64.
    pub base64_attributes: FxHashSet<Box<str>>,
}

impl Traits {
    pub fn new(model: &Model) -> Self {
        let is_base64 = |id| {
            model.text_type(id).is_some_and(|text| {
                *model.variety(text) == Variety::Atomic(Primitive::Base64Binary)
            })
        };
        let attributes = model
            .attributes()
            .filter(|(_, attribute)| is_base64(attribute.type_id));
        Self {
            base64: model.types().map(|(id, _)| is_base64(id)).collect(),
            enumerated: model
                .types()
                .map(|(id, _)| {
                    model
                        .text_type(id)
                        .is_some_and(|text| is_enumerated(model, text))
                })
                .collect(),
            base64_attributes: attributes
                .map(|(_, attribute)| (*attribute.name.local).into())
                .collect(),
        }
    }

    pub fn is_enumerated(&self, id: TypeId) -> bool {
        self.enumerated[id.index()]
    }

    /// The engine refuses the whitespace that base64 allows.
    pub fn repair<'a>(&self, id: TypeId, value: &'a str) -> Cow<'a, str> {
        if self.base64[id.index()] {
            value.replace(chars::is_space, "").into()
        } else {
            value.into()
        }
    }
}

fn is_enumerated(model: &Model, id: TypeId) -> bool {
    !model.facets(id).enumeration.is_empty()
        || match model.variety(id) {
            Variety::List(item) => is_enumerated(model, *item),
            Variety::Union(members) => members.iter().any(|&member| is_enumerated(model, member)),
            Variety::Any | Variety::Atomic(_) => false,
        }
}
