//! What the rules look at: the author's own schemas and examples.

use super::coverage::Coverage;
use super::example_tags::ExampleTags;
use crate::diagnostic::Place;
use crate::load::{CheckedExample, Loaded};
use crate::model::{Component, ElementId, Facet, FacetKind, Model, Particle, Site, Term, TypeId};
use crate::project::{Expect, Project};
use crate::resolve::{DocId, Link, SchemaDoc};
use crate::schematron::Rules;
use crate::validate::Validator;
use crate::xml::Name;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

pub struct Subject<'a> {
    pub project: &'a Project,
    pub model: &'a Model,
    pub validator: &'a Validator,
    pub rules: &'a Rules,
    /// The valid ones. Counter-examples are wrong on purpose.
    pub examples: Vec<&'a CheckedExample>,
    pub example_tags: Vec<ExampleTags>,
    /// The documents that the author wrote.
    pub own: BTreeSet<DocId>,
    /// Each namespace of the author's, with its documents in loading order.
    pub namespaces: Vec<(Arc<str>, Vec<DocId>)>,
    /// The author's elements, attributes and types, local ones too, once each and in the order written.
    pub components: Vec<(Site, Component)>,
    pub(super) coverage: OnceLock<Coverage>,
}

impl<'a> Subject<'a> {
    pub fn new(loaded: &'a Loaded, examples: &'a [CheckedExample]) -> Self {
        let model = &*loaded.model;
        let examples: Vec<_> = examples
            .iter()
            .filter(|checked| checked.example.expect == Expect::Valid)
            .collect();
        let example_tags = examples
            .par_iter()
            .copied()
            .map(ExampleTags::read)
            .collect();

        let namespaces = own_namespaces(model);
        let documents = namespaces.iter().flat_map(|(_, documents)| documents);
        let own = documents.copied().collect();

        Self {
            project: &loaded.project,
            model,
            validator: &loaded.validator,
            rules: &loaded.rules,
            examples,
            example_tags,
            components: components_in(model, &own),
            own,
            namespaces,
            coverage: OnceLock::new(),
        }
    }

    pub fn documents(&self) -> impl Iterator<Item = (DocId, &'a SchemaDoc)> {
        self.own.iter().map(|&id| (id, &self.model.set[id]))
    }

    /// The includes, imports, redefines and overrides that the author wrote.
    pub fn links(&self) -> impl Iterator<Item = (&'a SchemaDoc, &'a Link)> {
        self.documents()
            .flat_map(|(_, doc)| doc.links.iter().map(move |link| (doc, link)))
    }

    pub fn elements(&self) -> impl Iterator<Item = ElementId> {
        self.components
            .iter()
            .filter_map(|(_, component)| component.element())
    }

    pub fn types(&self) -> impl Iterator<Item = TypeId> {
        self.components
            .iter()
            .filter_map(|(_, component)| component.type_id())
    }

    pub fn facets(&self, kind: FacetKind) -> impl Iterator<Item = (Site, &'a Facet)> {
        let facets = self
            .types()
            .filter_map(|id| self.model[id].simple())
            .flat_map(|simple| &simple.facets);
        facets
            .filter(move |facet| facet.kind == kind)
            .filter_map(|facet| Some((facet.site?, facet)))
    }

    /// Where a component is written.
    pub fn place(&self, component: impl Into<Component>) -> Option<Place> {
        self.model
            .origin(component.into())
            .map(|origin| self.model.place(origin.site))
    }

    /// The `targetNamespace` of the first of `documents` that has one.
    pub fn namespace_place(&self, documents: &[DocId]) -> Place {
        let set = &self.model.set;
        let declaring = documents.iter().find(|&&id| !set[id].namespace.is_empty());
        set[*declaring.unwrap_or(&documents[0])]
            .xml
            .root()
            .place_of("targetNamespace")
    }

    /// The global elements that documents start with: those of the examples, and those of an entry
    /// that nothing holds.
    pub fn roots(&self) -> Vec<ElementId> {
        let model = self.model;
        let of_examples = self.examples.iter().flat_map(|example| &example.root);
        let shown: FxHashSet<&Name> = of_examples.map(|root| &root.name).collect();
        let held = held_elements(model);
        let offering = self.documents_with_roots();

        let is_root = |&id: &ElementId| {
            let element = &model[id];
            let is_offered = !element.is_abstract
                && element.heads.is_empty()
                && !held.contains(&element.name)
                && offering.contains(&element.origin.site.doc);
            model.is_global(id.into()) && (is_offered || shown.contains(&element.name))
        };
        self.elements().filter(is_root).collect()
    }

    /// The entries, and the parts of those that have no example. An included library has many
    /// elements that nothing holds, so where examples show the roots, it is left out.
    fn documents_with_roots(&self) -> FxHashSet<DocId> {
        let set = &self.model.set;
        let mut documents = FxHashSet::default();
        for &entry in &set.entries {
            if self.examples.iter().any(|example| example.entry == entry) {
                documents.insert(entry);
            } else {
                documents.extend(set.parts(entry));
            }
        }
        documents
    }

    /// The elements and wildcards in a type's content, inherited ones and those of groups included.
    pub fn leaves(&self, id: TypeId) -> Vec<&'a Particle> {
        let content = self.model.element_content(id);
        let mut pending = Vec::from_iter(content.map(|content| &content.particle));

        let mut leaves = Vec::new();
        while let Some(particle) = pending.pop() {
            match &particle.term {
                Term::Element(_) | Term::Wildcard(_) => leaves.push(particle),
                Term::Group(group) => pending.push(&self.model[*group].particle),
                Term::Compositor(_, parts) => pending.extend(parts.iter().rev()),
            }
        }
        leaves
    }

    /// The elements among `leaves`.
    pub fn children(&self, id: TypeId) -> impl Iterator<Item = ElementId> + use<'a> {
        let leaves = self.leaves(id).into_iter();
        leaves.filter_map(|leaf| match leaf.term {
            Term::Element(id) => Some(id),
            _ => None,
        })
    }

    /// The name at `site`, or that of the nearest thing around it.
    pub fn nearest_name(&self, site: Site) -> &'a str {
        self.model
            .node(site)
            .ancestors()
            .find_map(|node| node.token("name"))
            .unwrap_or_default()
    }
}

/// In the order of their first documents.
fn own_namespaces(model: &Model) -> Vec<(Arc<str>, Vec<DocId>)> {
    let set = &model.set;
    let mut by_namespace: FxHashMap<&Arc<str>, BTreeSet<DocId>> = FxHashMap::default();
    for (id, namespace) in model.families().flat_map(|(_, family)| &family.documents) {
        if set[*id].is_ours() && !set[*id].is_generated() {
            by_namespace.entry(namespace).or_default().insert(*id);
        }
    }

    let mut namespaces: Vec<_> = by_namespace
        .into_iter()
        .map(|(namespace, documents)| (namespace.clone(), Vec::from_iter(documents)))
        .collect();
    namespaces.sort_by_key(|(namespace, documents)| (documents[0], namespace.clone()));
    namespaces
}

fn components_in(model: &Model, documents: &BTreeSet<DocId>) -> Vec<(Site, Component)> {
    let elements = model.elements().map(|(id, _)| Component::from(id));
    let attributes = model.attributes().map(|(id, _)| Component::from(id));
    let types = model.types().map(|(id, _)| Component::from(id));

    let mut components: Vec<_> = elements
        .chain(attributes)
        .chain(types)
        .filter_map(|component| Some((model.origin(component)?.site, component)))
        .filter(|(site, _)| documents.contains(&site.doc))
        .collect();

    // Families and chameleons build one declaration several times.
    components.sort_unstable();
    components.dedup_by_key(|(site, component)| (*site, model.noun(*component)));
    components
}

/// The names of the global elements that a content model refers to, other than their own.
fn held_elements(model: &Model) -> FxHashSet<&Name> {
    let mut held = FxHashSet::default();
    for reference in &model.references {
        if reference.attribute == "ref"
            && let Some(id) = reference.to.element()
            && reference.from != reference.to
            && reference.from != model[id].type_id.into()
        {
            held.insert(&model[id].name);
        }
    }
    held
}
