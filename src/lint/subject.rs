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
use std::sync::Arc;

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
    pub coverage: Coverage,
}

impl<'a> Subject<'a> {
    pub fn new(loaded: &'a Loaded, examples: &'a [CheckedExample]) -> Self {
        let (project, model) = (&loaded.project, &*loaded.model);
        let examples: Vec<_> = examples
            .iter()
            .filter(|checked| checked.example.expect == Expect::Valid)
            .collect();
        let mut subject = Self {
            project,
            model,
            validator: &loaded.validator,
            rules: &loaded.rules,
            example_tags: examples
                .par_iter()
                .map(|example| ExampleTags::read(example))
                .collect(),
            examples,
            own: BTreeSet::new(),
            namespaces: Vec::new(),
            components: Vec::new(),
            coverage: Coverage::default(),
        };
        subject.sort_documents();
        subject.components = subject.own_components();
        subject.coverage = Coverage::measure(&subject);
        subject
    }

    fn sort_documents(&mut self) {
        let set = &self.model.set;
        let mut by_namespace: FxHashMap<&Arc<str>, BTreeSet<DocId>> = FxHashMap::default();
        for (id, namespace) in self
            .model
            .families()
            .flat_map(|(_, family)| &family.documents)
        {
            if set[*id].is_ours() && !set[*id].is_generated() {
                by_namespace.entry(namespace).or_default().insert(*id);
            }
        }

        for (namespace, documents) in by_namespace {
            self.own.extend(&documents);
            self.namespaces
                .push((namespace.clone(), documents.into_iter().collect()));
        }
        self.namespaces
            .sort_by(|a, b| (a.1[0], &a.0).cmp(&(b.1[0], &b.0)));
    }

    fn own_components(&self) -> Vec<(Site, Component)> {
        let model = self.model;
        let all = (model.elements().map(|(id, _)| Component::from(id)))
            .chain(model.attributes().map(|(id, _)| id.into()))
            .chain(model.types().map(|(id, _)| id.into()));
        let placed = all.filter_map(|component| Some((model.origin(component)?.site, component)));
        let mut own: Vec<_> = placed
            .filter(|(site, _)| self.own.contains(&site.doc))
            .collect();
        // Families and chameleons build one declaration several times.
        own.sort_unstable();
        own.dedup_by_key(|(site, component)| (*site, model.noun(*component)));
        own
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

    /// The global elements that documents start with: those of the examples, and those of an entry that nothing holds.
    pub fn roots(&self) -> Vec<ElementId> {
        let model = self.model;
        let shown: FxHashSet<&Name> = self
            .examples
            .iter()
            .flat_map(|example| &example.root)
            .map(|root| &root.name)
            .collect();
        let held = model
            .references
            .iter()
            .filter(|reference| reference.attribute == "ref")
            .filter_map(|reference| {
                let element = &model[reference.to.element()?];
                (reference.from != reference.to && reference.from != element.type_id.into())
                    .then_some(&element.name)
            });
        let held: FxHashSet<_> = held.collect();
        // A library has many elements that nothing holds. Where examples show the roots, its parts are not guessed at.
        let has_examples = |entry| self.examples.iter().any(|example| example.entry == entry);
        let fronts = |&entry: &DocId| {
            if has_examples(entry) {
                vec![entry]
            } else {
                model.set.parts(entry)
            }
        };
        let fronts: FxHashSet<_> = model.set.entries.iter().flat_map(fronts).collect();
        let is_root = |&id: &ElementId| {
            let element = &model[id];
            let is_free =
                !element.is_abstract && element.heads.is_empty() && !held.contains(&element.name);
            let is_offered = is_free && fronts.contains(&element.origin.site.doc);
            model.is_global(id.into()) && (is_offered || shown.contains(&element.name))
        };
        self.elements().filter(is_root).collect()
    }

    /// The elements and wildcards in a type's content, inherited ones and those of groups included.
    pub fn leaves(&self, id: TypeId) -> Vec<&'a Particle> {
        let mut pending = Vec::from_iter(
            self.model
                .element_content(id)
                .map(|content| &content.particle),
        );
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
        self.leaves(id).into_iter().filter_map(|leaf| {
            if let Term::Element(id) = leaf.term {
                Some(id)
            } else {
                None
            }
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
