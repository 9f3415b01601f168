//! Which declarations, types and values a document used.

use super::unchecked::UncheckedLog;
use crate::diagnostic::Diagnostic;
use crate::model::{Component, ElementId, TypeId};
use crate::resolve::DocId;
use crate::validate::engine::Engine;
use crate::validate::{Outcome, Usage};
use crate::xml::Input;
use rustc_hash::{FxHashMap, FxHashSet};
use xsd_schema::ids::{AttributeKey, NameId};

pub struct Record<'a> {
    engine: Engine<'a>,
    /// Whether [`Outcome::usage`] is wanted. Attributes and values are kept only then.
    wants_usage: bool,
    /// The declaration and the type of each element.
    elements: FxHashSet<(Option<ElementId>, Option<TypeId>)>,
    /// The namespaces and local names of attributes, by the type of their element.
    attributes: FxHashMap<TypeId, FxHashSet<(Option<NameId>, NameId)>>,
    /// Only those of types with an enumeration.
    values: FxHashMap<TypeId, FxHashSet<Box<str>>>,
    /// The schema documents of global attributes.
    documents: FxHashSet<DocId>,
    pub unchecked: UncheckedLog<'a>,
}

impl<'a> Record<'a> {
    pub fn new(engine: Engine<'a>, file: Input<'a>, wants_usage: bool) -> Self {
        Self {
            engine,
            wants_usage,
            elements: FxHashSet::default(),
            attributes: FxHashMap::default(),
            values: FxHashMap::default(),
            documents: FxHashSet::default(),
            unchecked: UncheckedLog::new(file),
        }
    }

    pub fn element(&mut self, declaration: Option<ElementId>, type_id: Option<TypeId>) {
        self.elements.insert((declaration, type_id));
    }

    /// The declarations and types of the elements.
    fn components(&self) -> impl Iterator<Item = Component> {
        let pairs = self.elements.iter().map(|&(declaration, type_id)| {
            [
                declaration.map(Component::from),
                type_id.map(Component::from),
            ]
        });
        pairs.flatten().flatten()
    }

    pub fn attribute(&mut self, owner: Option<TypeId>, namespace: Option<NameId>, local: NameId) {
        if self.wants_usage
            && let Some(owner) = owner
        {
            let names = self.attributes.entry(owner).or_default();
            names.insert((namespace, local));
        }
    }

    pub fn attribute_declaration(&mut self, global: Option<AttributeKey>) {
        self.documents
            .extend(self.engine.mapping.attribute_home(global));
    }

    pub fn value(&mut self, type_id: Option<TypeId>, value: &str) {
        if self.wants_usage
            && let Some(type_id) = type_id
            && self.engine.shared.enumerated.contains(type_id)
        {
            let seen = self.values.entry(type_id).or_default();
            if !seen.contains(value) {
                seen.insert(value.into());
            }
        }
    }

    /// The outcome, and the schema documents whose declarations had a say in it.
    pub fn finish(mut self, errors: Vec<Diagnostic>) -> (Outcome, FxHashSet<DocId>) {
        let model = &self.engine.shared.model;
        let origins = self.components().filter_map(|used| model.origin(used));
        let homes: Vec<_> = origins.map(|origin| origin.site.doc).collect();
        self.documents.extend(homes);

        let outcome = Outcome {
            errors,
            usage: self.usage(),
            unchecked: self.unchecked.found,
        };
        (outcome, self.documents)
    }

    fn usage(&self) -> Usage {
        let mut usage = Usage::default();
        if !self.wants_usage {
            return usage;
        }
        let model = &self.engine.shared.model;
        let names = &self.engine.set.name_table;
        usage.components.extend(self.components());

        // The engine has no key for a local attribute, so it is found by its name.
        for (&owner, written) in &self.attributes {
            let uses = model.attributes_of(owner.into()).uses;
            for &(namespace, local) in written {
                let namespace = namespace.map_or("", |id| names.resolve_ref(id));
                let local = names.resolve_ref(local);
                if let Some(used) = uses
                    .iter()
                    .find(|used| used.declaration.name.is(namespace, local))
                {
                    usage.components.insert(used.id.into());
                    usage.components.insert(used.declaration.type_id.into());
                }
            }
        }

        for (&type_id, values) in &self.values {
            for value in values {
                usage.add_value(model, type_id, value);
            }
        }
        usage
    }
}
