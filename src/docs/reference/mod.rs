//! The pages under `doc/reference`.
//!
//! 1. [`Manual`] gathers what all pages share: the inventory, the rendered annotations, the relations.
//! 2. `component` writes a component's page, from `rows`, `values`, `rules`, `diagram`, `sample`, `usage` and `source`.
//! 3. `indexes`, `files` and `graph` write the lists.
//! 4. `roots` finds the roots, and `documents` writes their list and an explorer for each.
//! 5. `tree` writes the data from which scripts unfold content, and `search` the index, with `routes`.
//! 6. `dictionary` walks the same content into tables.
//! 7. `quotation` writes what chapters include, and `mentions` the links back to them.

mod component;
mod diagram;
mod dictionary;
mod documents;
mod files;
mod graph;
mod indexes;
mod mentions;
mod quotation;
mod roots;
mod routes;
mod rows;
mod rules;
mod sample;
mod schematron;
mod scripts;
mod search;
mod source;
mod standalone;
mod tree;
mod usage;
mod values;
mod words;

pub use super::links::Links;
pub use component::{diagram as component_diagram, page as component_page};
pub use dictionary::{Column, Dictionary, Table};
pub use indexes::FRONT;
pub use mentions::{Mentions, Passage};
pub use quotation::Quotation;
pub use source::opening;
pub use tree::concrete_types;

use super::html::Html;
use super::inventory::anchors::subject;
use super::inventory::{Inventory, Mark, News, Relations};
use super::notes::{Images, Note, Notes, Summary};
use super::page::{Page, badge};
use super::services::Services;
use super::{Extent, Subject};
use crate::load::CheckedExample;
use crate::model::{Component, Site};
use crate::sample::Sampler;
use component::Sheet;
use rayon::prelude::*;
use roots::Root;
use schematron::RulesByComponent;
use std::collections::BTreeMap;
use tree::Tree;

pub struct Manual<'a> {
    pub subject: Subject<'a>,
    pub extent: Extent,
    pub inventory: Inventory<'a>,
    pub notes: Notes,
    pub relations: Relations<'a>,
    pub services: Services<'a>,
    /// Empty until the chapters are bound.
    pub mentions: Mentions,
    sampler: Sampler<'a>,
    rules: RulesByComponent<'a>,
    news: News<'a>,
    /// For each component's page, the examples that use it, the shortest first.
    examples: Vec<Vec<usize>>,
    /// The elements that documents start with, by the index of their pages.
    roots: BTreeMap<usize, Root>,
    /// Empty for pages that have no scripts.
    tree: Tree,
}

impl<'a> Manual<'a> {
    pub fn new(subject: Subject<'a>, extent: Extent, images: &Images) -> Self {
        let model = &*subject.loaded.model;
        let settings = &subject.loaded.project.manifest.docs;

        let services = Services::new(model);
        let in_use = [services.components(), roots::known(subject)].concat();
        let (inventory, sampler) = rayon::join(
            || Inventory::new(model, &in_use),
            || Sampler::with_examples(subject.loaded),
        );
        let (notes, (relations, examples)) = rayon::join(
            || Notes::new(&inventory, settings, images),
            || {
                (
                    Relations::new(&inventory),
                    examples_by_page(&inventory, subject.examples),
                )
            },
        );
        let news = subject
            .changes
            .map(|comparison| News::new(&inventory, comparison));

        Self {
            subject,
            extent,
            news: news.unwrap_or_default(),
            roots: roots::find(&inventory, &relations, &services, subject),
            tree: Tree::default(),
            mentions: Mentions::default(),
            rules: RulesByComponent::new(subject.loaded),
            relations,
            services,
            inventory,
            notes,
            sampler,
            examples,
        }
    }

    /// For pages that have scripts: each root gets an explorer, and children unfold in place.
    pub fn with_explorers(mut self) -> Self {
        self.tree = Tree::new(&self);
        self
    }

    /// Every page of the reference but those of components.
    pub fn lists(&self) -> Vec<Page> {
        let mut pages = vec![self.front_page(), self.a_to_z(), self.deprecated_page()];
        pages.par_extend(
            self.inventory
                .namespaces
                .par_iter()
                .map(|namespace| self.namespace_page(namespace)),
        );
        pages.extend(self.rules_page());
        pages.extend(self.file_pages());
        pages.extend(self.explorer_pages());
        pages
    }

    /// All that the author says at `site`.
    pub fn said(&self, site: Site) -> Html {
        self.notes.at(site).map(Note::html).unwrap_or_default()
    }

    /// A line on `component`: from where it is used, or from its declaration, or from its type.
    pub fn summary(&self, component: Component, used_at: Option<Site>) -> Option<&Summary> {
        let model = self.inventory.model;
        // A named simple type serves many purposes, so what is said of it does not describe one of them.
        let describes = |definition: &Component| {
            !model.is_global(*definition)
                || definition
                    .type_id()
                    .is_some_and(|id| model[id].complex().is_some())
        };
        let definition = Some(subject(model, component)).filter(describes);
        let sites = std::iter::once(component)
            .chain(definition)
            .filter_map(|found| model.origin(found));
        self.notes
            .summary(used_at.into_iter().chain(sites.map(|origin| origin.site)))
    }

    /// A message of xsdpack's. It names files as the user typed them, which must not show in a release.
    pub fn told(&self, message: &str) -> Html {
        let schemas = self
            .inventory
            .model
            .set
            .docs
            .iter()
            .map(|doc| (doc.name(), &doc.path));
        let examples = self
            .subject
            .examples
            .iter()
            .map(|example| (example.name(), &example.path));

        let mut text = message.to_owned();
        for (typed, path) in schemas.chain(examples) {
            if message.contains(typed) {
                text = text.replace(&format!("`{typed}`"), &format!("`{path}`"));
                text = text.replace(&format!(" {typed}:"), &format!(" {path}:"));
            }
        }
        Html::message(&text)
    }

    /// What a reader should know at a glance of what is written at `site`.
    pub fn badges(&self, site: Site) -> Html {
        match self.news.at(site) {
            _ if self.notes.is_deprecated(site) => badge("deprecated"),
            Some(Mark::New) => badge("new"),
            Some(Mark::Changed) => badge("changed"),
            None => Html::default(),
        }
    }
}

/// For each component's page, the indexes of the examples that use it, the shortest first.
fn examples_by_page(inventory: &Inventory, examples: &[CheckedExample]) -> Vec<Vec<usize>> {
    let mut by_length: Vec<_> = examples.iter().enumerate().collect();
    by_length.sort_by_key(|(_, example)| example.text_length());

    let mut by_page = vec![Vec::new(); inventory.entries.len()];
    for (index, example) in by_length {
        // A type is used where one derived from it is. A group is used where something that it
        // declares is, since that has the group's page.
        let used = example.usage.components.iter().copied();
        let types = used.clone().filter_map(Component::type_id);
        let bases = types
            .flat_map(|id| inventory.model.lineage(id))
            .map(Component::from);

        for entry in used.chain(bases).filter_map(|one| inventory.entry(one)) {
            if by_page[entry.index].last() != Some(&index) {
                by_page[entry.index].push(index);
            }
        }
    }
    by_page
}
