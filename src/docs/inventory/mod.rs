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
pub use urls::differ_only_in_version;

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
    pub const ALL: [Self; 7] = [
        Self::Element,
        Self::ComplexType,
        Self::SimpleType,
        Self::Attribute,
        Self::Group,
        Self::AttributeGroup,
        Self::Notation,
    ];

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
    /// `in_use` are the roots and what WSDL documents name, which get pages whoever owns them.
    pub fn new(model: &'a Model, in_use: &[Component]) -> Self {
        let mut inventory = Self {
            model,
            entries: Vec::new(),
            namespaces: namespaces(model),
            files: file_pages(model),
            by_component: FxHashMap::default(),
            by_site: FxHashMap::default(),
            prefixes: urls::prefixes(model),
        };

        inventory.add_entries(&wanted(model, in_use));
        inventory.sort_namespaces();
        inventory.add_replaced();
        inventory.add_anchors();
        inventory
    }

    /// Gives each `wanted` component a page, in the order in which the schemas declare them.
    fn add_entries(&mut self, wanted: &FxHashSet<Component>) {
        let model = self.model;
        let names = self.namespaces.iter().map(|one| one.name.clone());
        let namespaces: FxHashMap<_, usize> = names.zip(0..).collect();

        let (mut claims, mut known) = (PathClaims::default(), FxHashMap::default());
        let mut spellings: FxHashMap<_, Vec<usize>> = FxHashMap::default();

        let globals = model.families().flat_map(|(_, family)| &family.globals);
        for &component in globals.filter(|global| wanted.contains(global)) {
            let Some((name, origin)) = model.name(component).zip(model.origin(component)) else {
                continue;
            };
            let Some(&namespace) = namespaces.get(&name.namespace) else {
                continue;
            };
            let (index, kind) = (self.entries.len(), Kind::of(model, component));

            // Each family builds a shared document's components anew, and they share a page.
            let first = *known.entry((origin.site, name)).or_insert(index);
            self.by_component.insert(component, first);
            if first != index {
                continue;
            }

            let spelling = (namespace, kind.folder(), name.local.to_lowercase());
            let namesakes = spellings.entry(spelling).or_default();
            let stem = self.file_stem(name, origin.site, namesakes.first().copied());
            namesakes.push(index);

            let folder = &self.namespaces[namespace].folder;
            let path = format!("{folder}/{}/{stem}.html", kind.folder());
            let path = claims.claim(&RelPath::new(&path));
            self.entries.push(Entry {
                index,
                component,
                name,
                site: origin.site,
                kind,
                namespace,
                uri: path.to_uri(),
                path,
                anchors: Vec::new(),
                namesakes: Vec::new(),
            });
            self.namespaces[namespace].entries.push(index);
        }

        for group in spellings.into_values() {
            self.link_namesakes(&group);
        }
    }

    /// A name that is taken gets a suffix: its file if it is the same, and else its letter case.
    fn file_stem(&self, name: &Name, site: Site, first_namesake: Option<usize>) -> String {
        let local = &name.local;
        match first_namesake {
            None => local.to_string(),
            Some(first) if self.entries[first].name == name => {
                format!("{local}~{}", self.model.doc(site).path.stem())
            }
            Some(_) => format!("{local}~{}", urls::case_mask(local)),
        }
    }

    fn link_namesakes(&mut self, group: &[usize]) {
        const SHOWN: usize = 20;
        for &index in group {
            let others = group.iter().copied().filter(|&other| other != index);
            self.entries[index].namesakes = others.take(SHOWN).collect();
        }
    }

    fn sort_namespaces(&mut self) {
        for namespace in &mut self.namespaces {
            namespace.entries.sort_by_cached_key(|&index| {
                let entry = &self.entries[index];
                (entry.kind, entry.name.local.to_lowercase())
            });
        }
    }

    /// What an `xs:redefine` or `xs:override` replaces is shown on the page of its replacement.
    fn add_replaced(&mut self) {
        let replaces = &self.model.replaces;
        for entry in &self.entries {
            for original in std::iter::successors(Some(&entry.component), |one| replaces.get(one)) {
                self.by_component.entry(*original).or_insert(entry.index);
            }
        }
    }

    fn add_anchors(&mut self) {
        let model = self.model;
        let entries = self.entries.par_iter_mut();
        entries.for_each(|entry| entry.anchors = anchors::of(model, entry.component));

        for entry in &self.entries {
            for (index, anchor) in entry.anchors.iter().enumerate() {
                self.by_site.insert((entry.index, anchor.site), index);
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
        if namespace.is_empty() {
            return None;
        }
        if let Some(prefix) = self.prefixes.get(namespace) {
            return Some(prefix);
        }
        let found = self.namespaces.iter().find(|one| *one.name == *namespace)?;
        Some(&found.folder)
    }
}

/// The page of each shipped document, within the reference.
fn file_pages(model: &Model) -> FxHashMap<DocId, RelPath> {
    let mut claims = PathClaims::default();
    claims.claim(&RelPath::new(FILES).join("index.html"));

    let mut pages = FxHashMap::default();
    for (id, doc) in model.set.iter().filter(|(_, doc)| doc.shipped) {
        let within = doc.path.relative_to(&RelPath::new(SCHEMAS));
        pages.insert(
            id,
            claims.claim(&RelPath::new(&format!("{FILES}/{within}.html"))),
        );
    }
    pages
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
        let index = *indexes.entry(name).or_insert(found.len());
        if index == found.len() {
            found.push(Namespace {
                name: name.clone(),
                folder: urls::folder(name, &mut taken),
                is_ours: is_published(model, *doc),
                docs: Vec::new(),
                entries: Vec::new(),
            });
        }

        if !found[index].docs.contains(doc) {
            found[index].docs.push(*doc);
        }
    }
    found
}

/// A component that gets a page.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Wanted {
    component: Component,
    /// Whether its content is part of ours, as that of a base or a group is.
    is_absorbed: bool,
}

/// Ours, and those of others that ours refer to, directly or in what they inherit.
fn wanted(model: &Model, in_use: &[Component]) -> FxHashSet<Component> {
    let mut written: FxHashMap<Component, Vec<_>> = FxHashMap::default();
    for reference in &model.references {
        written.entry(reference.from).or_default().push(reference);
    }

    let doc = |component| model.origin(component).map(|origin| origin.site.doc);
    let globals = model.families().flat_map(|(_, family)| &family.globals);
    let ours = globals.filter(|&&global| doc(global).is_some_and(|doc| is_published(model, doc)));
    let absorbed = |&component: &Component| Wanted {
        component,
        is_absorbed: true,
    };
    let mut pending: Vec<_> = ours.chain(in_use).map(absorbed).collect();
    let mut seen: FxHashSet<_> = pending.iter().copied().collect();

    while let Some(from) = pending.pop() {
        for reference in written.get(&from.component).into_iter().flatten() {
            let is_base = reference.attribute == "base";
            let is_group = matches!(
                reference.to,
                Component::Group(_) | Component::AttributeGroup(_)
            );
            let is_its_type = reference.to == anchors::subject(model, from.component);

            let next = Wanted {
                component: reference.to,
                is_absorbed: from.is_absorbed && (is_base || is_group),
            };
            if (from.is_absorbed || is_base || is_its_type) && seen.insert(next) {
                pending.push(next);
            }
        }
    }

    let found = seen.into_iter().map(|wanted| wanted.component);
    found
        .filter(|&one| doc(one).is_some_and(|doc| model.set[doc].shipped))
        .collect()
}
