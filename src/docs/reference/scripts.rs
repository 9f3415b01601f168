//! The data for search, for the sidebar, and for all that pages unfold.

use super::Manual;
use super::tree::Unfolding;
use crate::docs::data::{self, call};
use crate::docs::inventory::anchors::{Anchor, Target, subject};
use crate::docs::inventory::{Entry, Kind};
use crate::docs::notes::Note;
use crate::docs::page::{ASSETS, fragment, in_reference};
use crate::model::{Component, Site};
use crate::project::OutputFile;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeMap;

/// Name, kind, address within the reference, namespace prefix, documentation, parts, content, and
/// the address of its explorer. See `search.js`.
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

/// Name, kind, fragment, documentation and content.
#[derive(Serialize)]
struct Part<'a>(&'a str, &'a str, String, &'a str, Option<Unfolding>);

impl Manual<'_> {
    pub fn scripts(&self) -> Vec<OutputFile> {
        let entries = self.inventory.entries.par_iter();
        let index: Vec<_> = entries.map(|entry| self.indexed(entry)).collect();
        let notes: Vec<_> = self.notes.all.par_iter().map(Note::html).collect();

        let path = format!("{ASSETS}/search-index.js");
        let mut files = vec![OutputFile::generated(path, call("indexed", &index))];
        files.extend(self.sibling_lists());
        files.extend(self.tree.files());
        files.extend(data::table("notes", &notes));
        files.extend(data::table("namespaces", &[self.namespaces_by_prefix()]));
        files
    }

    /// For each folder of components' pages, a heading and the pages in it.
    fn sibling_lists(&self) -> Vec<OutputFile> {
        let mut files = Vec::new();

        for namespace in &self.inventory.namespaces {
            let entries = self.inventory.entries_of(namespace);
            for of_kind in entries.chunk_by(|a, b| a.kind.folder() == b.kind.folder()) {
                let mut names: Vec<_> = of_kind.iter().map(|entry| entry.path.stem()).collect();
                names.sort_by_cached_key(|name| name.to_lowercase());

                let heading = match of_kind[0].kind {
                    Kind::ComplexType | Kind::SimpleType => "Types",
                    other => other.section().1,
                };
                let path = in_reference(of_kind[0].path.parent()).join("siblings.js");
                files.push(OutputFile::generated(
                    path,
                    call("siblings", &(heading, names)),
                ));
            }
        }
        files
    }

    fn namespaces_by_prefix(&self) -> BTreeMap<&str, &str> {
        let families = self.inventory.model.families();
        let documents = families.flat_map(|(_, family)| &family.documents);
        documents
            .filter_map(|(_, name)| Some((self.inventory.prefix(name)?, &**name)))
            .collect()
    }

    fn indexed<'a>(&'a self, entry: &'a Entry) -> Indexed<'a> {
        let parts = entry.anchors.iter().filter_map(|anchor| self.part(anchor));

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

    /// `None` for a reference, since the global declaration is in the index already.
    fn part<'a>(&'a self, anchor: &'a Anchor) -> Option<Part<'a>> {
        let (model, fragment) = (self.inventory.model, fragment(&anchor.id));
        match &anchor.target {
            Target::Declared(local) => Some(Part(
                &model.name(*local)?.local,
                Kind::of(model, *local).folder(),
                fragment,
                self.described(*local, anchor.site),
                self.content(*local),
            )),
            Target::Value(value) => Some(Part(
                value,
                "value",
                fragment,
                self.words_at(anchor.site),
                None,
            )),
            Target::Referred => None,
        }
    }

    fn content(&self, component: Component) -> Option<Unfolding> {
        self.tree.unfolding(component.element()?)
    }

    /// The words at `site`, or else those on the anonymous type of `component`, or else its summary.
    fn described(&self, component: Component, site: Site) -> &str {
        let model = self.inventory.model;
        let holder = subject(model, component);

        match self.words_at(site) {
            "" if !model.is_global(holder)
                && let Some(origin) = model.origin(holder)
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
