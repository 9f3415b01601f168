//! A document in XPath's data model: every node in document order, with an index of names.

mod annotation;
mod axes;
mod builder;

pub use annotation::{Annotation, TypedValue};
pub use axes::Axis;
pub use builder::Builder;

use crate::types::NodeKind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;
use xsdpack_datatypes::QName;
use xsdpack_xml::diagnostic::{Diagnostic, Place, Span};
use xsdpack_xml::{Name, Scope, TextFile, split_qname};

#[derive(Debug)]
pub(crate) struct NodeData {
    pub kind: NodeKind,
    pub parent: Option<u32>,
    pub previous_sibling: Option<u32>,
    /// The first node after this one's attributes and descendants.
    pub end: u32,
    /// An index into `Tree::spellings`.
    spelling: u32,
    /// An index into `Tree::scopes`.
    scope: u32,
    /// The string value: in `Tree::text` for documents, elements and text, else in `Tree::values`.
    value: Range<u32>,
    span: Span,
}

/// A name with the prefix that it was written with.
#[derive(Debug)]
struct Spelling {
    qname: Box<str>,
    /// An index into `Tree::names`.
    name: u32,
}

/// All the nodes of one kind and one expanded name.
#[derive(Debug)]
struct Named {
    kind: NodeKind,
    name: Name,
    spellings: SmallVec<[u32; 1]>,
    nodes: NodeIndex,
}

/// Some nodes of a tree, in the orders that let a binary search find those on an axis.
#[derive(Debug, Default)]
pub(crate) struct NodeIndex {
    pub in_document_order: Vec<u32>,
    /// The same nodes, with the children of each parent together.
    by_parent: Vec<u32>,
}

impl NodeIndex {
    pub fn of(in_document_order: Vec<u32>, tree: &Tree) -> Self {
        let mut index = Self {
            in_document_order,
            by_parent: Vec::new(),
        };
        index.sort_by_parent(&tree.nodes);
        index
    }

    /// Makes the index ready, once `in_document_order` is whole.
    fn sort_by_parent(&mut self, nodes: &[NodeData]) {
        self.by_parent = self.in_document_order.clone();
        self.by_parent
            .sort_by_key(|&index| nodes[index as usize].parent);
    }
}

#[derive(Debug)]
pub struct Tree {
    /// Tells trees apart, and orders those that have the same URI.
    pub(crate) serial: u64,
    /// Empty for a tree that an expression has built.
    pub(crate) uri: String,
    file: Option<TextFile>,
    pub(crate) nodes: Vec<NodeData>,
    spellings: Vec<Spelling>,
    names: Vec<Named>,
    by_local_name: FxHashMap<Box<str>, SmallVec<[u32; 2]>>,
    scopes: Vec<Arc<Scope>>,
    /// All text nodes end to end, so that an element's string value is one slice.
    text: String,
    values: String,
    /// What validation has found out about a node. The others are untyped.
    annotations: FxHashMap<u32, Annotation>,
}

impl Tree {
    /// Reads `file`. Relative references in it start at `uri`.
    pub fn parse(file: &TextFile, uri: String) -> Result<Node, Diagnostic> {
        let mut builder = Builder::new();
        builder.tree.file = Some(file.clone());
        builder.tree.uri = uri;

        builder.open_document();
        xsdpack_xml::read(file, &mut builder)?;
        builder.close();
        Ok(builder.finish())
    }

    fn name_index(&self, kind: NodeKind, namespace: &str, local: &str) -> Option<u32> {
        let mut candidates = self.by_local_name.get(local)?.iter().copied();
        candidates.find(|&index| {
            let named = &self.names[index as usize];
            named.kind == kind && *named.name.namespace == *namespace
        })
    }

    pub(crate) fn named(&self, kind: NodeKind, name: &Name) -> Option<&NodeIndex> {
        let index = self.name_index(kind, &name.namespace, &name.local)?;
        Some(&self.names[index as usize].nodes)
    }

    pub(crate) fn data(&self, index: u32) -> &NodeData {
        &self.nodes[index as usize]
    }

    pub(crate) fn name_of(&self, index: u32) -> &Name {
        let spelling = &self.spellings[self.data(index).spelling as usize];
        &self.names[spelling.name as usize].name
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) tree: Arc<Tree>,
    pub(crate) index: u32,
    /// For a namespace node, its position among those of the element at `index`.
    pub(crate) namespace_node: Option<u32>,
}

impl Node {
    /// Another node of the same tree.
    pub(crate) fn at(&self, index: u32) -> Self {
        Self {
            tree: self.tree.clone(),
            index,
            namespace_node: None,
        }
    }

    pub(crate) fn data(&self) -> &NodeData {
        self.tree.data(self.index)
    }

    pub fn root(&self) -> Self {
        self.at(0)
    }

    pub fn parent(&self) -> Option<Self> {
        match self.namespace_node {
            Some(_) => Some(self.at(self.index)),
            None => Some(self.at(self.data().parent?)),
        }
    }

    pub fn kind(&self) -> NodeKind {
        match self.namespace_node {
            Some(_) => NodeKind::Namespace,
            None => self.data().kind,
        }
    }

    /// The name as written; empty if the node has none.
    pub fn qname(&self) -> &str {
        match self.namespace_node {
            Some(position) => self.namespaces()[position as usize].0,
            None => &self.tree.spellings[self.data().spelling as usize].qname,
        }
    }

    pub fn local(&self) -> &str {
        match self.namespace_node {
            Some(_) => self.qname(),
            None => &self.tree.name_of(self.index).local,
        }
    }

    pub fn namespace(&self) -> &str {
        match self.namespace_node {
            Some(_) => "",
            None => &self.tree.name_of(self.index).namespace,
        }
    }

    /// `node-name()`: the name of an element, an attribute, an instruction or a prefix.
    pub(crate) fn name(&self) -> Option<QName> {
        if self.qname().is_empty() {
            return None;
        }
        Some(QName {
            namespace: self.namespace().into(),
            prefix: split_qname(self.qname()).0.into(),
            local: self.local().into(),
        })
    }

    /// The value of the attribute with this name.
    pub fn attribute(&self, namespace: &str, local: &str) -> Option<String> {
        let mut attributes = self.attributes();
        let found = attributes.find(|one| one.local() == local && one.namespace() == namespace)?;
        Some(found.string_value().into())
    }

    pub fn string_value(&self) -> &str {
        if let Some(position) = self.namespace_node {
            return self.namespaces()[position as usize].1;
        }
        let data = self.data();
        let range = data.value.start as usize..data.value.end as usize;
        match data.kind {
            NodeKind::Document | NodeKind::Element | NodeKind::Text => &self.tree.text[range],
            _ => &self.tree.values[range],
        }
    }

    /// The steps that it costs to copy or compare the node with all that is in it.
    pub(crate) fn weight(&self) -> usize {
        let inside = &self.tree.nodes[self.index as usize..self.data().end as usize];
        let leaves = inside
            .iter()
            .filter(|node| !matches!(node.kind, NodeKind::Document | NodeKind::Element));
        10 * inside.len() + leaves.map(|leaf| leaf.value.len() / 8).sum::<usize>()
    }

    pub(crate) fn scope(&self) -> &Arc<Scope> {
        &self.tree.scopes[self.data().scope as usize]
    }

    /// The prefixes and namespaces in scope at an element.
    pub(crate) fn namespaces(&self) -> Vec<(&str, &str)> {
        if self.data().kind != NodeKind::Element {
            return Vec::new();
        }
        let bindings = self.scope().bindings();
        let mut found: Vec<_> = bindings.map(|(prefix, uri)| (prefix, &**uri)).collect();

        // The sort is stable, so the innermost declaration of a prefix is the one kept.
        found.sort_by_key(|&(prefix, _)| prefix);
        found.dedup_by_key(|(prefix, _)| *prefix);
        found.retain(|(_, namespace)| !namespace.is_empty());
        found
    }

    /// Each local name in the node's document, once and in no order.
    pub fn local_names_in_document(&self) -> impl Iterator<Item = &str> {
        self.tree.by_local_name.keys().map(|local| &**local)
    }

    /// The URI of the node's document.
    pub fn uri(&self) -> &str {
        &self.tree.uri
    }

    /// Where the node is written. The document node is shown as its root element.
    pub fn place(&self) -> Option<Place> {
        let mut data = self.data();
        if data.kind == NodeKind::Document {
            let mut nodes = self.tree.nodes.iter();
            data = nodes.find(|node| node.kind == NodeKind::Element)?;
        }
        Some(self.tree.file.as_ref()?.place(data.span))
    }

    fn identity(&self) -> (u64, u32, Option<u32>) {
        (self.tree.serial, self.index, self.namespace_node)
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node {}

impl std::hash::Hash for Node {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// Document order. Documents are ordered by URI, so that the order of reading does not matter.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.tree.serial == other.tree.serial {
            return self.identity().cmp(&other.identity());
        }
        (self.uri(), self.tree.serial).cmp(&(other.uri(), other.tree.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
