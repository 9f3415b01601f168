//! The index that `search.js` reads: components and their parts, rules, and the author's texts.

use super::indexes::RULES;
use super::routes::Routes;
use super::tree::Unfolding;
use super::{FRONT, Manual, Passage, schematron};
use crate::diagnostic::wording::excerpt;
use crate::docs::data::call;
use crate::docs::inventory::anchors::{Anchor, Target, subject};
use crate::docs::inventory::{Entry, Kind};
use crate::docs::page::{ASSETS, LICENSE, fragment, in_reference};
use crate::model::{Component, ElementId, Site};
use crate::project::OutputFile;
use rayon::prelude::*;
use serde::Serialize;

/// The most characters of a test that stands for the name of a rule.
const TEST: usize = 80;

/// Name, kind, address within the reference, namespace prefix, documentation, parts, content, and
/// the address of its explorer.
#[derive(Serialize)]
struct Indexed<'a>(
    &'a str,
    &'a str,
    &'a str,
    Option<&'a str>,
    &'a str,
    Vec<Part<'a>>,
    Option<Unfolding>,
    Option<String>,
);

/// Name, kind, fragment, documentation, content, and the path from a root.
#[derive(Serialize)]
struct Part<'a>(
    &'a str,
    &'a str,
    String,
    &'a str,
    Option<Unfolding>,
    Option<usize>,
);

/// A rule or a passage: name, kind, address from the reference, what it lies in, and its words.
#[derive(Serialize)]
struct Other<'a>(String, &'a str, String, &'a str, String);

impl Manual<'_> {
    pub(super) fn search_index(&self) -> OutputFile {
        let routes = Routes::new(self);
        let entries = self.inventory.entries.par_iter();
        let pages: Vec<_> = entries.map(|entry| self.indexed(entry, &routes)).collect();

        let passages = self.mentions.passages.iter();
        let prose = passages.filter(|one| one.page.as_str() != LICENSE);
        let mut others: Vec<_> = prose.map(indexed_passage).collect();
        others.extend(self.indexed_rules());

        let index = ("search", (pages, others, &routes.steps));
        OutputFile::generated(format!("{ASSETS}/search-index.js"), call("piece", &index))
    }

    fn indexed<'a>(&'a self, entry: &'a Entry, routes: &Routes) -> Indexed<'a> {
        let anchors = entry.anchors.iter();
        let parts = anchors.filter_map(|anchor| self.part(anchor, routes));

        Indexed(
            &entry.name.local,
            self.inventory.model.noun(entry.component),
            &entry.uri,
            self.telling_prefix(entry),
            self.described(entry.component, entry.site),
            parts.collect(),
            self.content(entry.component),
            self.explorer_of(entry).map(|path| path.to_uri()),
        )
    }

    /// `None` for a reference that says nothing, since its global declaration is in the index.
    fn part<'a>(&'a self, anchor: &'a Anchor, routes: &Routes) -> Option<Part<'a>> {
        let (model, fragment) = (self.inventory.model, fragment(&anchor.id));
        let said = self.words_at(anchor.site);

        let (declared, said, content) = match anchor.target {
            Target::Value(ref value) => {
                return Some(Part(value, "value", fragment, said, None, None));
            }
            Target::Referred(_) if said.is_empty() => return None,
            Target::Referred(global) => (global, said, None),
            Target::Declared(local) => (
                local,
                self.described(local, anchor.site),
                self.content(local),
            ),
        };
        let (name, kind) = (
            &model.name(declared)?.local,
            Kind::of(model, declared).folder(),
        );
        Some(Part(
            name,
            kind,
            fragment,
            said,
            content,
            routes.to(anchor.site),
        ))
    }

    /// Schematron rules, identity constraints and assertions.
    fn indexed_rules(&self) -> Vec<Other<'_>> {
        let mut found = Vec::new();
        for rule in self.rules.all() {
            for assertion in &rule.assertions {
                let (message, test) = (assertion.message.outline(), &assertion.test.text);
                let name = rule
                    .id_of(assertion)
                    .map_or(excerpt(test, TEST), String::from);
                let href = format!("{RULES}#{}", schematron::anchor(assertion));
                let words = format!("{message} {test}");
                found.push(Other(name, "rule", href, &rule.context.text, words));
            }
        }

        for entry in &self.inventory.entries {
            found.extend(self.constraints(entry, entry.component, "rules"));
            for anchor in &entry.anchors {
                if let Target::Declared(local) = anchor.target {
                    found.extend(self.constraints(entry, local, &anchor.id));
                }
            }
        }
        found
    }

    /// Those that `component` itself has. The page of `entry` shows them at the anchor `id`.
    fn constraints<'a>(
        &'a self,
        entry: &'a Entry,
        component: Component,
        id: &str,
    ) -> Vec<Other<'a>> {
        let model = self.inventory.model;
        let other = |name: String, site| {
            let (href, words) = (entry.uri.clone() + &fragment(id), self.words_at(site));
            Other(name, "rule", href, &entry.name.local, words.into())
        };

        let identities = |id: ElementId| model[id].identities.iter().map(|&one| &model[one]);
        let mut found: Vec<_> = (component.element().into_iter().flat_map(identities))
            .map(|identity| other(identity.name.local.to_string(), identity.origin.site))
            .collect();

        let definition = subject(model, component);
        if (definition == component || !model.is_global(definition))
            && let Some(complex) = definition.type_id().and_then(|id| model[id].complex())
        {
            let assertions = complex.assertions.iter();
            found.extend(assertions.map(|one| other(excerpt(&one.test, TEST), one.site)));
        }
        found
    }

    fn content(&self, component: Component) -> Option<Unfolding> {
        self.tree.unfolding(component.element()?)
    }

    /// The words at `site`, or else those on the anonymous type of `component`, or else its summary.
    fn described(&self, component: Component, site: Site) -> &str {
        let model = self.inventory.model;
        let definition = subject(model, component);

        match self.words_at(site) {
            "" if !model.is_global(definition)
                && let Some(origin) = model.origin(definition)
                && origin.site.doc == site.doc =>
            {
                self.words_at(origin.site)
            }
            "" => self
                .summary(component, None)
                .map_or("", |summary| &summary.text),
            own => own,
        }
    }

    fn words_at(&self, site: Site) -> &str {
        self.notes.at(site).map_or("", |note| &note.text)
    }
}

fn indexed_passage(passage: &Passage) -> Other<'_> {
    let (href, words) = (
        passage.href_from(&in_reference(FRONT)),
        passage.words.clone(),
    );
    match &passage.heading {
        Some((_, title)) => Other(title.clone(), "section", href, &passage.chapter, words),
        None => Other(passage.chapter.clone(), "chapter", href, "", words),
    }
}
