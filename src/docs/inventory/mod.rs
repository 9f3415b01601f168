//! Which pages the reference has, and where they are. Nothing here writes markup.
//!
//! 1. Our global components get pages, and so do those of others that ours refer to.
//! 2. `urls` names their folders and files.
//! 3. `outline` resolves a content model, and `anchors` gives each local part of a page its id.
//! 4. `relations` turns the schemas' references around, for "used by" and "may appear in".
//! 5. `news` finds the page and the anchor of each change since the baseline.

pub mod anchors;
mod news;
pub mod outline;
mod relations;
mod urls;

pub use news::{Mark, News};
pub use relations::Relations;

use crate::model::{Component, Model, Site};
use crate::project::RelPath;
use crate::project::portable::PathClaims;
use crate::resolve::{DocId, SCHEMAS};
use crate::xml::Name;
use anchors::Anchor;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The folder, within the reference, of the pages about schema documents.
pub const FILES: &str = "files";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Element,
    ComplexType,
    SimpleType,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
}

impl Kind {
    pub fn of(model: &Model, component: Component) -> Self {
        match component {
            Component::Element(_) | Component::Identity(_) => Self::Element,
            Component::Type(id) if model[id].complex().is_some() => Self::ComplexType,
            Component::Type(_) => Self::SimpleType,
            Component::Attribute(_) => Self::Attribute,
            Component::Group(_) => Self::Group,
            Component::AttributeGroup(_) => Self::AttributeGroup,
            Component::Notation(_) => Self::Notation,
        }
    }

    /// All types share a folder, so that one keeps its address when it gains an attribute.
    pub fn folder(self) -> &'static str {
        match self {
            Self::Element => "element",
            Self::ComplexType | Self::SimpleType => "type",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute-group",
            Self::Notation => "notation",
        }
    }

    /// The id and the heading of a list of this kind.
    pub fn section(self) -> (&'static str, &'static str) {
        match self {
            Self::Element => ("elements", "Elements"),
            Self::ComplexType => ("complex-types", "Complex types"),
            Self::SimpleType => ("simple-types", "Simple types"),
            Self::Attribute => ("attributes", "Attributes"),
            Self::Group => ("groups", "Groups"),
            Self::AttributeGroup => ("attribute-groups", "Attribute groups"),
            Self::Notation => ("notations", "Notations"),
        }
    }
}

/// The page of a global component.
pub struct Entry<'a> {
    pub index: usize,
    pub component: Component,
    pub name: &'a Name,
    pub site: Site,
    pub kind: Kind,
    /// An index into the inventory's namespaces.
    pub namespace: usize,
    /// Within the reference, and the same as a URI.
    pub path: RelPath,
    pub uri: String,
    pub anchors: Vec<Anchor>,
    /// Other pages of its kind whose names differ at most in letter case.
    namesakes: Vec<usize>,
}

pub struct Namespace {
    pub name: Arc<str>,
    pub folder: String,
    pub is_ours: bool,
    pub docs: Vec<DocId>,
    /// By kind, then by name.
    entries: Vec<usize>,
}

pub struct Inventory<'a> {
    pub model: &'a Model,
    pub entries: Vec<Entry<'a>>,
    /// Ours first.
    pub namespaces: Vec<Namespace>,
    /// The page of each shipped document, within the reference.
    pub files: FxHashMap<DocId, RelPath>,
    by_component: FxHashMap<Component, usize>,
    by_site: FxHashMap<(usize, Site), usize>,
    prefixes: FxHashMap<&'a str, &'a str>,
}

impl<'a> Inventory<'a> {
    /// `in_messages` are the components that WSDL documents name, which get pages whoever owns them.
    pub fn new(model: &'a Model, in_messages: &[Component]) -> Self {
        let (entries, files, by_component, by_site) = Default::default();
        let (namespaces, prefixes) = (namespaces(model), urls::prefixes(model));
        let mut inventory = Self {
            model,
            entries,
            namespaces,
            files,
            by_component,
            by_site,
            prefixes,
        };
        inventory.add_entries(&wanted(model, in_messages));
        inventory
            .entries
            .par_iter_mut()
            .for_each(|entry| entry.anchors = anchors::of(model, entry.component));
        for entry in &inventory.entries {
            let anchors = entry.anchors.iter().enumerate();
            inventory
                .by_site
                .extend(anchors.map(|(index, anchor)| ((entry.index, anchor.site), index)));
        }
        let mut claims = PathClaims::default();
        claims.claim(&RelPath::new(FILES).join("index.html"));
        for (id, doc) in model.set.iter().filter(|(_, doc)| doc.shipped) {
            let path = format!(
                "{FILES}/{}.html",
                doc.path.relative_to(&RelPath::new(SCHEMAS))
            );
            inventory
                .files
                .insert(id, claims.claim(&RelPath::new(&path)));
        }
        inventory
    }

    fn add_entries(&mut self, wanted: &FxHashSet<Component>) {
        let model = self.model;
        let folders: FxHashMap<_, _> = self
            .namespaces
            .iter()
            .enumerate()
            .map(|(index, found)| (found.name.clone(), index))
            .collect();
        let (mut claims, mut known) = (PathClaims::default(), FxHashMap::default());
        let mut spellings: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        let globals = model
            .families()
            .flat_map(|(_, family)| &family.globals)
            .filter(|global| wanted.contains(global));
        for &component in globals {
            let Some((name, origin)) = model.name(component).zip(model.origin(component)) else {
                continue;
            };
            let Some(&namespace) = folders.get(&name.namespace) else {
                continue;
            };
            let (index, kind) = (self.entries.len(), Kind::of(model, component));
            // Each family builds a shared document's components anew, and they share a page.
            let first = *known.entry((origin.site, name)).or_insert(index);
            self.by_component.insert(component, first);
            if first != index {
                continue;
            }
            let earlier = spellings
                .entry((namespace, kind.folder(), name.local.to_lowercase()))
                .or_default();
            let suffix = match earlier
                .first()
                .map(|&first| self.entries[first].name == name)
            {
                None => String::new(),
                Some(true) => format!("~{}", model.doc(origin.site).path.stem()),
                Some(false) => format!("~{}", urls::case_mask(&name.local)),
            };
            earlier.push(index);
            let path = format!(
                "{}/{}/{}{suffix}.html",
                self.namespaces[namespace].folder,
                kind.folder(),
                name.local
            );
            let path = claims.claim(&RelPath::new(&path));
            let (site, uri, anchors, namesakes) =
                (origin.site, path.to_uri(), Vec::new(), Vec::new());
            self.entries.push(Entry {
                index,
                component,
                name,
                site,
                kind,
                namespace,
                path,
                uri,
                anchors,
                namesakes,
            });
            self.namespaces[namespace].entries.push(index);
        }
        for group in spellings.into_values().filter(|group| group.len() > 1) {
            const SHOWN: usize = 20;
            for &index in &group {
                self.entries[index].namesakes = group
                    .iter()
                    .copied()
                    .filter(|&other| other != index)
                    .take(SHOWN)
                    .collect();
            }
        }
        for namespace in &mut self.namespaces {
            namespace.entries.sort_by_cached_key(|&index| {
                (
                    self.entries[index].kind,
                    self.entries[index].name.local.to_lowercase(),
                )
            });
        }
        for entry in &self.entries {
            for original in
                std::iter::successors(Some(&entry.component), |step| model.replaces.get(step))
            {
                self.by_component.entry(*original).or_insert(entry.index);
            }
        }
    }

    /// The page on which `component` is declared.
    pub fn entry(&self, component: Component) -> Option<&Entry<'a>> {
        self.by_component
            .get(&self.model.origin(component)?.owner)
            .map(|&index| &self.entries[index])
    }

    pub fn anchor<'e>(&self, entry: &'e Entry, site: Site) -> Option<&'e Anchor> {
        self.by_site
            .get(&(entry.index, site))
            .map(|&index| &entry.anchors[index])
    }

    /// The nearest anchor at or around `site`.
    pub fn anchor_around<'e>(&self, entry: &'e Entry, site: Site) -> Option<&'e Anchor> {
        self.model.node(site).ancestors().find_map(|node| {
            self.anchor(
                entry,
                Site {
                    node: node.id,
                    ..site
                },
            )
        })
    }

    pub fn entries_of(&self, namespace: &Namespace) -> Vec<&Entry<'a>> {
        namespace
            .entries
            .iter()
            .map(|&index| &self.entries[index])
            .collect()
    }

    pub fn namesakes(&self, entry: &Entry) -> impl Iterator<Item = &Entry<'a>> {
        entry.namesakes.iter().map(|&index| &self.entries[index])
    }

    /// The prefix by which pages name `namespace`.
    pub fn prefix(&self, namespace: &str) -> Option<&str> {
        let folder = || {
            self.namespaces
                .iter()
                .find(|found| *found.name == *namespace)
                .map(|found| &*found.folder)
        };
        self.prefixes
            .get(namespace)
            .copied()
            .or_else(folder)
            .filter(|_| !namespace.is_empty())
    }
}

/// Whether a document's components are documented for their own sake.
fn is_published(model: &Model, doc: DocId) -> bool {
    model.set[doc].is_ours() || model.set.entries.contains(&doc)
}

fn namespaces(model: &Model) -> Vec<Namespace> {
    let documents = model.families().flat_map(|(_, family)| &family.documents);
    let mut documents: Vec<_> = documents
        .filter(|(doc, _)| model.set[*doc].shipped)
        .collect();
    documents
        .sort_by_key(|(doc, _)| (!is_published(model, *doc), !model.set.entries.contains(doc)));
    let (mut found, mut indexes) = (Vec::<Namespace>::new(), FxHashMap::default());
    let mut taken = FxHashSet::from_iter([FILES.to_owned()]);
    for (doc, name) in documents {
        let index = *indexes.entry(name).or_insert_with(|| {
            let (folder, is_ours) = (urls::folder(name, &mut taken), is_published(model, *doc));
            found.push(Namespace {
                name: name.clone(),
                folder,
                is_ours,
                docs: Vec::new(),
                entries: Vec::new(),
            });
            found.len() - 1
        });
        if !found[index].docs.contains(doc) {
            found[index].docs.push(*doc);
        }
    }
    found
}

/// Ours, and those of others that ours refer to, directly or in what they inherit.
fn wanted(model: &Model, in_messages: &[Component]) -> FxHashSet<Component> {
    let mut written: FxHashMap<Component, Vec<_>> = FxHashMap::default();
    model
        .references
        .iter()
        .for_each(|reference| written.entry(reference.from).or_default().push(reference));
    let doc = |component| model.origin(component).map(|origin| origin.site.doc);
    let globals = model.families().flat_map(|(_, family)| &family.globals);
    let ours = globals.filter(|&&global| doc(global).is_some_and(|doc| is_published(model, doc)));
    // Each component comes with whether its content is part of ours.
    let mut pending: Vec<_> = ours
        .chain(in_messages)
        .map(|&global| (global, true))
        .collect();
    let mut seen: FxHashSet<_> = pending.iter().copied().collect();
    while let Some((component, is_absorbed)) = pending.pop() {
        for reference in written.get(&component).into_iter().flatten() {
            let is_base = reference.attribute == "base";
            let is_group = matches!(
                reference.to,
                Component::Group(_) | Component::AttributeGroup(_)
            );
            let next = (reference.to, is_absorbed && (is_base || is_group));
            if (is_absorbed || is_base || reference.to == anchors::subject(model, component))
                && seen.insert(next)
            {
                pending.push(next);
            }
        }
    }
    let is_shipped =
        |component: &Component| doc(*component).is_some_and(|doc| model.set[doc].shipped);
    seen.into_iter()
        .map(|(component, _)| component)
        .filter(is_shipped)
        .collect()
}
