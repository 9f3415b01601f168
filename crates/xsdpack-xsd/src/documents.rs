//! The schema documents that a model is built from.

use crate::XsdVersion;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xsdpack_xml::{Document, Element, NodeId};

/// A schema document, by its position in [`Documents::documents`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DocId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum LinkKind {
    Include,
    Import,
    Redefine,
    Override,
}

impl LinkKind {
    pub fn of(element: Element) -> Option<Self> {
        [Self::Include, Self::Import, Self::Redefine, Self::Override]
            .into_iter()
            .find(|kind| element.is_xs(kind.name()))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Include => "include",
            Self::Import => "import",
            Self::Redefine => "redefine",
            Self::Override => "override",
        }
    }
}

/// One include, import, redefine or override.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub kind: LinkKind,
    pub node: NodeId,
    /// `None` if it leads to no document.
    pub target: Option<DocId>,
}

#[derive(Clone, Debug)]
pub struct SchemaDocument {
    pub xml: Arc<Document>,
    /// The declared target namespace; empty for none.
    pub namespace: Arc<str>,
    pub links: Vec<Link>,
}

impl SchemaDocument {
    pub fn new(xml: Arc<Document>, links: Vec<Link>) -> Self {
        let namespace = xml.root().token("targetNamespace").unwrap_or_default();
        Self {
            namespace: namespace.into(),
            xml,
            links,
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.xml.file.source.name
    }

    pub fn directive(&self, link: &Link) -> Element<'_> {
        self.xml.element(link.node)
    }
}

/// Schema documents that have been read, with their locations resolved.
pub trait Documents {
    fn version(&self) -> XsdVersion;

    /// Every document. The root of each is an `xs:schema`.
    fn documents(&self) -> Vec<SchemaDocument>;

    /// The documents at which a validator starts. Each loads a schema of its own.
    fn entries(&self) -> Vec<DocId>;

    /// Schemas that no entry loads, but that a document may need beside one.
    fn supplements(&self) -> Vec<DocId> {
        Vec::new()
    }
}

/// What a model keeps of its [`Documents`].
#[derive(Clone, Debug, Default)]
pub struct DocumentSet {
    pub docs: Vec<SchemaDocument>,
    pub entries: Vec<DocId>,
    pub supplements: Vec<DocId>,
    pub version: XsdVersion,
}

impl std::ops::Index<DocId> for DocumentSet {
    type Output = SchemaDocument;

    fn index(&self, id: DocId) -> &SchemaDocument {
        &self.docs[id.0]
    }
}

impl DocumentSet {
    pub(crate) fn of(documents: &dyn Documents) -> Self {
        Self {
            docs: documents.documents(),
            entries: documents.entries(),
            supplements: documents.supplements(),
            version: documents.version(),
        }
    }

    /// The documents at which a validator may start: the entries, then the supplements.
    pub fn roots(&self) -> impl Iterator<Item = DocId> {
        self.entries.iter().chain(&self.supplements).copied()
    }

    /// `root` and every document that it loads.
    pub(crate) fn closure(&self, root: DocId) -> FxHashSet<DocId> {
        self.reach(root, |_| true)
    }

    /// `root` and the documents that it includes, redefines or overrides.
    pub(crate) fn parts(&self, root: DocId) -> FxHashSet<DocId> {
        self.reach(root, |link| link.kind != LinkKind::Import)
    }

    fn reach(&self, root: DocId, follow: impl Fn(&Link) -> bool) -> FxHashSet<DocId> {
        let mut found = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                let followed = self[id].links.iter().filter(|link| follow(link));
                pending.extend(followed.filter_map(|link| link.target));
            }
        }
        found
    }
}

/// The named children of `parent`, by symbol space (Structures 2.5) and name.
pub fn definitions<'a>(
    parent: Element<'a>,
) -> impl Iterator<Item = ((&'a str, &'a str), Element<'a>)> {
    let children = parent.children().filter(|child| child.is_of_xsd());
    children.filter_map(|child| {
        let space = match child.local() {
            "simpleType" | "complexType" => "type",
            other => other,
        };
        Some(((space, child.token("name")?), child))
    })
}
