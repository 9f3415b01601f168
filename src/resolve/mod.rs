//! From entries to the closed set of schema documents, as they will be released.
//!
//! 1. `walk` follows every include, import, redefine and override, asking `locate` where each leads.
//!    It starts at the entries and the WSDL documents, and adds the `supplements` that examples need.
//! 2. `ownership` tells our documents from other people's.
//! 3. `copies` makes one document of identical ones.
//! 4. `imports` makes the first import of each namespace enough, as xmllint and Xerces load no other.
//!    `inline` does the same for the schemas inside a WSDL document.
//! 5. `layout` gives each document its path in the release.
//! 6. `rewrite` changes the locations, and reads the result back.

mod address;
mod catalog;
mod copies;
mod generated;
pub mod graph;
mod imports;
mod inline;
mod layout;
mod locate;
mod misses;
pub mod owners;
mod ownership;
mod providers;
mod published;
mod reading;
mod repair;
mod rewrite;
mod schema_file;
mod search;
mod services;
pub mod stand_ins;
mod supplements;
pub mod version;
mod walk;
mod wsdl_root;

pub use address::Address;
pub use catalog::{Catalogs, public_identifier};
pub use locate::Locator;
pub use schema_file::is_schema;
pub use search::BuiltIn;
pub use services::{Service, ServiceTarget, inherited_declarations};
pub use supplements::{NamespaceSearch, has_supplements};
pub use walk::{Unfetched, Walk, walk};
pub use wsdl_root::{WSDL_1, WSDL_2, is_service, is_service_root};
pub use xsdpack_xsd::{DocId, LinkKind, definitions};

use crate::diagnostic::{Report, Stop, codes};
use crate::project::{Project, RelPath, Version, XsdVersion};
use crate::xml::{Document, Element, NodeId};
use std::sync::Arc;
use url::Url;

/// The folder of a release that holds the schemas.
pub const SCHEMAS: &str = "schemas";

/// How a location was resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Via {
    Dependency,
    Catalog,
    File,
    Vendored,
    BuiltIn,
    /// By namespace, among the documents of the set.
    Namespace,
    Unresolved,
}

/// One include, import, redefine or override.
#[derive(Clone, Debug)]
pub struct Link {
    pub kind: LinkKind,
    pub node: NodeId,
    /// `None` for an import that has no location and whose namespace nothing provides, and for a
    /// missing document that `vc:` attributes exclude.
    pub target: Option<DocId>,
    pub via: Via,
    /// The address that the location names, where it is or lies under a URL.
    pub url: Option<Url>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Ours,
    /// An index into the project's dependencies.
    Dependency(usize),
    /// Reached by a URL that no dependency declares.
    Undeclared,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    File(RelPath),
    /// A W3C schema that xsdpack carries, by its address.
    BuiltIn(Url),
    /// Made to gather the parts of a namespace; it lies beside this document.
    Generated {
        beside: DocId,
    },
    /// A schema inside a WSDL document.
    Inline {
        /// An index into the set's services.
        service: usize,
        file: RelPath,
        /// The `xs:schema` in the WSDL document.
        node: NodeId,
    },
}

impl Origin {
    /// The project's file in which the document is written.
    pub fn file(&self) -> Option<&RelPath> {
        match self {
            Self::File(file) | Self::Inline { file, .. } => Some(file),
            Self::BuiltIn(_) | Self::Generated { .. } => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct SchemaDoc {
    pub origin: Origin,
    /// The document as authored. Diagnostics point here.
    pub xml: Arc<Document>,
    /// The document as released. Its elements have the same ids.
    pub released: Arc<Document>,
    /// Its path in the release, even if it is not shipped.
    pub path: RelPath,
    /// False for a dependency that is not bundled, and for what only that needs.
    pub shipped: bool,
    /// The declared target namespace; empty for none.
    pub namespace: Arc<str>,
    pub owner: Owner,
    /// Every URL by which it was reached.
    pub urls: Vec<Url>,
    pub links: Vec<Link>,
}

impl SchemaDoc {
    fn new(origin: Origin, xml: Document, links: Vec<Link>) -> Self {
        let namespace = schema_file::target_namespace(&xml).into();
        let xml = Arc::new(xml);
        Self {
            origin,
            released: xml.clone(),
            xml,
            path: RelPath::default(),
            shipped: true,
            namespace,
            owner: Owner::Ours,
            urls: Vec::new(),
            links,
        }
    }

    fn add_urls(&mut self, urls: impl IntoIterator<Item = Url>) {
        for url in urls {
            if !self.urls.contains(&url) {
                self.urls.push(url);
            }
        }
    }

    /// The project's file in which it is written, which may be a WSDL document.
    pub fn file(&self) -> Option<&RelPath> {
        self.origin.file()
    }

    /// Its path in the project, if it is a file of its own.
    pub fn source(&self) -> Option<&RelPath> {
        if let Origin::File(path) = &self.origin {
            Some(path)
        } else {
            None
        }
    }

    pub fn is_ours(&self) -> bool {
        self.owner == Owner::Ours
    }

    pub fn is_generated(&self) -> bool {
        matches!(self.origin, Origin::Generated { .. }) || generated::is_generated(&self.xml)
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.xml.file.source.name
    }

    pub fn directive(&self, link: &Link) -> Element<'_> {
        self.xml.element(link.node)
    }
}

#[derive(Clone, Debug, Default)]
pub struct SchemaSet {
    pub docs: Vec<SchemaDoc>,
    pub entries: Vec<DocId>,
    /// Schemas that no entry loads, but that an example or a WSDL document needs.
    pub supplements: Vec<DocId>,
    pub services: Vec<Service>,
    pub version: XsdVersion,
    /// Extra files that let tools which honour `xml:base` find the same documents.
    pub forwarders: Vec<(RelPath, String)>,
    /// Identical copies that were left out, and the document that stands for each.
    pub copies: Vec<(RelPath, DocId)>,
}

impl std::ops::Index<DocId> for SchemaSet {
    type Output = SchemaDoc;

    fn index(&self, id: DocId) -> &SchemaDoc {
        &self.docs[id.0]
    }
}

impl std::ops::IndexMut<DocId> for SchemaSet {
    fn index_mut(&mut self, id: DocId) -> &mut SchemaDoc {
        &mut self.docs[id.0]
    }
}

impl SchemaSet {
    pub fn iter(&self) -> impl Iterator<Item = (DocId, &SchemaDoc)> {
        self.docs
            .iter()
            .enumerate()
            .map(|(index, doc)| (DocId(index), doc))
    }

    /// The documents at which a validator may start: the entries, then the supplements.
    pub fn roots(&self) -> impl Iterator<Item = DocId> {
        self.entries.iter().chain(&self.supplements).copied()
    }

    fn add_supplement(&mut self, id: DocId) {
        if !self.roots().any(|root| root == id) {
            self.supplements.push(id);
        }
    }

    /// A schema of ours that a WSDL document imports is an entry, like one that it holds.
    fn promote_schemas_of_services(&mut self) {
        let Self {
            docs,
            entries,
            supplements,
            services,
            ..
        } = self;
        let is_offered = |id: &DocId| services.iter().any(|service| service.schemas.contains(id));
        entries.extend(supplements.extract_if(.., |id| docs[id.0].is_ours() && is_offered(id)));
    }

    /// The documents that `roots` lead to by the links that `follow` accepts, depth first, as
    /// validators load them.
    pub fn reach(&self, roots: &[DocId], follow: impl Fn(&Link) -> bool) -> Vec<DocId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<_> = roots.iter().rev().copied().collect();
        let mut order = Vec::new();

        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                order.push(id);
                let followed = self[id].links.iter().rev().filter(|link| follow(link));
                pending.extend(followed.filter_map(|link| link.target));
            }
        }
        order
    }

    /// `root` and every document that it loads.
    pub fn closure(&self, root: DocId) -> Vec<DocId> {
        self.reach(&[root], |_| true)
    }

    /// `root` and the documents that it includes, redefines or overrides.
    pub fn parts(&self, root: DocId) -> Vec<DocId> {
        self.reach(&[root], |link| link.kind != LinkKind::Import)
    }

    /// The first `version` attribute among the entries that reads as a version.
    pub fn declared_version(&self) -> Option<Version> {
        self.entries
            .iter()
            .find_map(|&entry| Version::read(self[entry].xml.root().token("version")?))
    }

    /// Drops the documents that no root reaches, and numbers the rest in loading order.
    fn prune(&mut self) {
        let kept = self.reach(&Vec::from_iter(self.roots()), |_| true);
        let mut renumbered = vec![None; self.docs.len()];
        for (index, id) in kept.iter().enumerate() {
            renumbered[id.0] = Some(DocId(index));
        }

        self.docs = kept.iter().map(|&id| self[id].clone()).collect();
        self.redirect(|id| renumbered[id.0]);
    }

    /// Points every reference to a document at `to` of it, or drops the reference.
    fn redirect(&mut self, to: impl Fn(DocId) -> Option<DocId>) {
        for doc in &mut self.docs {
            for link in &mut doc.links {
                link.target = link.target.and_then(&to);
            }
            if let Origin::Generated { beside } = &mut doc.origin {
                *beside = to(*beside).unwrap_or(*beside);
            }
        }
        for service in &mut self.services {
            service.redirect(&to);
        }

        self.entries = self.entries.iter().filter_map(|&id| to(id)).collect();
        for supplement in std::mem::take(&mut self.supplements)
            .into_iter()
            .filter_map(&to)
        {
            self.add_supplement(supplement);
        }
        self.copies = self
            .copies
            .drain(..)
            .filter_map(|(path, id)| Some((path, to(id)?)))
            .collect();
    }
}

pub fn resolve(
    project: &Project,
    built_in: &[BuiltIn],
    report: &mut Report,
) -> Result<SchemaSet, Stop> {
    let Walk { mut set, unfetched } = walk(project, built_in, report);
    report.extend(unfetched.iter().map(Unfetched::diagnostic));
    report.stop_on_errors()?;

    let declared_version = project.manifest.schemas.xsd_version;
    set.version = declared_version.unwrap_or_else(|| version::detect(&set));
    find_owners(&mut set, project);
    set.promote_schemas_of_services();
    if set.entries.is_empty() {
        inline::add_empty_entry(&mut set);
    }
    if set.entries.is_empty() {
        let error =
            codes::NO_SCHEMAS.error("the WSDL documents hold and import no schema of this project");
        return Err(error.help("list a schema under `[schemas] entries`").into());
    }

    copies::merge(&mut set);
    inline::gather_by_namespace(&mut set, report);
    imports::reconcile(&mut set, report);
    set.prune();

    layout::place(&mut set, project, report);
    rewrite::apply(&mut set, project, report);
    report.stop_on_errors()?;
    Ok(set)
}

/// Gives each document that `walk` found its owner, and ours the URLs that catalogs have for them.
pub fn find_owners(set: &mut SchemaSet, project: &Project) {
    ownership::assign(set, project);
    published::add_cataloged_urls(set, project);
}
