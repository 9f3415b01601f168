//! A document in XPath's data model: every node in document order, with an index of names.

use crate::diagnostic::{Diagnostic, Place, Span};
use crate::xml::{self, Handler, Name, Prolog, Scope, StartTag, TextFile, chars, split_qname};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
    Namespace,
}

#[derive(Debug)]
pub(super) struct NodeData {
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
pub(super) struct Named {
    kind: NodeKind,
    name: Name,
    spellings: SmallVec<[u32; 1]>,
    pub in_document_order: Vec<u32>,
    /// The same nodes, with the children of each parent together.
    pub by_parent: Vec<u32>,
}

#[derive(Debug)]
pub struct Tree {
    /// Tells trees apart, and orders those that have the same URI.
    pub(super) serial: u64,
    /// Absolute, or empty for a tree that an expression has built.
    pub(super) uri: String,
    file: Option<TextFile>,
    pub(super) nodes: Vec<NodeData>,
    spellings: Vec<Spelling>,
    names: Vec<Named>,
    by_local_name: FxHashMap<Box<str>, SmallVec<[u32; 2]>>,
    scopes: Vec<Arc<Scope>>,
    /// All text nodes end to end, so that an element's string value is one slice.
    text: String,
    values: String,
}

impl Tree {
    /// Reads `file`. Relative references in it start at `uri`.
    pub fn parse(file: &TextFile, uri: String) -> Result<Node, Diagnostic> {
        let mut builder = Builder::new();
        builder.tree.file = Some(file.clone());
        builder.tree.uri = uri;

        builder.open_document();
        xml::read(file, &mut builder)?;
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

    pub(super) fn named(&self, kind: NodeKind, name: &Name) -> Option<&Named> {
        let index = self.name_index(kind, &name.namespace, &name.local)?;
        Some(&self.names[index as usize])
    }

    pub(super) fn data(&self, index: u32) -> &NodeData {
        &self.nodes[index as usize]
    }

    pub(super) fn name_of(&self, index: u32) -> &Name {
        let spelling = &self.spellings[self.data(index).spelling as usize];
        &self.names[spelling.name as usize].name
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub(super) tree: Arc<Tree>,
    pub(super) index: u32,
    /// For a namespace node, its position among those of the element at `index`.
    pub(super) namespace_node: Option<u32>,
}

impl Node {
    /// Another node of the same tree.
    pub(super) fn at(&self, index: u32) -> Self {
        Self {
            tree: self.tree.clone(),
            index,
            namespace_node: None,
        }
    }

    pub(super) fn data(&self) -> &NodeData {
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

    pub(super) fn scope(&self) -> &Arc<Scope> {
        &self.tree.scopes[self.data().scope as usize]
    }

    /// The prefixes and namespaces in scope at an element.
    pub(super) fn namespaces(&self) -> Vec<(&str, &str)> {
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

/// Builds a tree from the reader's events, or from what an expression constructs.
pub(super) struct Builder {
    tree: Tree,
    /// The open nodes, each with its last child so far.
    open: Vec<(u32, Option<u32>)>,
}

impl Builder {
    pub fn new() -> Self {
        static TREES: AtomicU64 = AtomicU64::new(0);
        let tree = Tree {
            serial: TREES.fetch_add(1, Relaxed),
            uri: String::new(),
            file: None,
            nodes: Vec::new(),
            spellings: Vec::new(),
            names: Vec::new(),
            by_local_name: FxHashMap::default(),
            scopes: vec![Arc::default()],
            text: String::new(),
            values: String::new(),
        };
        let mut builder = Self {
            tree,
            open: Vec::new(),
        };

        // Spelling 0 is the empty name, for nodes that have none.
        builder.spell(NodeKind::Text, "", "");
        builder
    }

    fn spell(&mut self, kind: NodeKind, namespace: &str, qname: &str) -> u32 {
        let tree = &mut self.tree;
        let local = split_qname(qname).1;

        let name = tree.name_index(kind, namespace, local).unwrap_or_else(|| {
            let index = tree.names.len() as u32;
            let same_local = tree.by_local_name.entry(local.into()).or_default();
            same_local.push(index);
            tree.names.push(Named {
                kind,
                name: Name::new(namespace, local),
                spellings: SmallVec::new(),
                in_document_order: Vec::new(),
                by_parent: Vec::new(),
            });
            index
        });

        let known = &mut tree.names[name as usize].spellings;
        let is_same = |index: &&u32| *tree.spellings[**index as usize].qname == *qname;
        if let Some(&index) = known.iter().find(is_same) {
            return index;
        }
        let index = tree.spellings.len() as u32;
        known.push(index);
        let qname = qname.into();
        tree.spellings.push(Spelling { qname, name });
        index
    }

    fn add(&mut self, kind: NodeKind, spelling: u32, value: Range<usize>, span: Span) -> u32 {
        let index = self.tree.nodes.len() as u32;
        let (mut parent, mut previous_sibling) = (None, None);
        if let Some((open, last_child)) = self.open.last_mut() {
            parent = Some(*open);
            if kind != NodeKind::Attribute {
                previous_sibling = last_child.replace(index);
            }
        }

        if spelling != 0 {
            let name = self.tree.spellings[spelling as usize].name;
            self.tree.names[name as usize].in_document_order.push(index);
        }
        self.tree.nodes.push(NodeData {
            kind,
            parent,
            previous_sibling,
            end: index + 1,
            spelling,
            scope: self.tree.scopes.len() as u32 - 1,
            value: value.start as u32..value.end as u32,
            span,
        });
        index
    }

    pub fn open_document(&mut self) {
        let index = self.add(NodeKind::Document, 0, 0..0, Span::default());
        self.open.push((index, None));
    }

    pub fn open_element(&mut self, namespace: &str, qname: &str, scope: &Arc<Scope>, span: Span) {
        let last_scope = self.tree.scopes.last();
        if !last_scope.is_some_and(|last| Arc::ptr_eq(last, scope)) {
            self.tree.scopes.push(scope.clone());
        }

        let spelling = self.spell(NodeKind::Element, namespace, qname);
        let start = self.tree.text.len();
        let index = self.add(NodeKind::Element, spelling, start..start, span);
        self.open.push((index, None));
    }

    /// Ends the innermost element, or the document.
    pub fn close(&mut self) {
        let end = self.tree.nodes.len() as u32;
        if let Some((index, _)) = self.open.pop() {
            let data = &mut self.tree.nodes[index as usize];
            data.end = end;
            data.value.end = self.tree.text.len() as u32;
        }
    }

    /// Whether an attribute may be added: an element is open, and has no child yet.
    pub fn takes_attribute(&self) -> bool {
        matches!(self.open.last(), Some(&(open, None)) if self.tree.data(open).kind == NodeKind::Element)
    }

    /// Adds an attribute, a comment or a processing instruction.
    pub fn leaf(&mut self, kind: NodeKind, namespace: &str, qname: &str, value: &str, span: Span) {
        let spelling = match kind {
            NodeKind::Comment => 0,
            _ => self.spell(kind, namespace, qname),
        };
        let start = self.tree.values.len();
        self.tree.values.push_str(value);
        self.add(kind, spelling, start..start + value.len(), span);
    }

    /// Adds a text node, or lengthens the one just before.
    pub fn characters(&mut self, text: &str, span: Span) {
        let start = self.tree.text.len();
        self.tree.text.push_str(text);
        let end = self.tree.text.len();

        match self.open.last() {
            Some(_) if text.is_empty() => {}
            Some(&(_, Some(last))) if self.tree.data(last).kind == NodeKind::Text => {
                self.tree.nodes[last as usize].value.end = end as u32;
            }
            _ => drop(self.add(NodeKind::Text, 0, start..end, span)),
        }
    }

    /// The first node that was added.
    pub fn finish(mut self) -> Node {
        let Tree { names, nodes, .. } = &mut self.tree;
        for named in names {
            named.by_parent = named.in_document_order.clone();
            named
                .by_parent
                .sort_by_key(|&index| nodes[index as usize].parent);
        }
        Node {
            tree: Arc::new(self.tree),
            index: 0,
            namespace_node: None,
        }
    }
}

impl Handler for Builder {
    const READS_MISC: bool = true;

    fn prolog(&mut self, prolog: Prolog) {
        let Some(file) = self.tree.file.clone() else {
            return;
        };
        for span in prolog.misc {
            self.misc(&file.text()[span.range()], span);
        }
    }

    fn start(&mut self, tag: &StartTag) {
        self.open_element(tag.namespace, tag.qname, tag.scope, tag.name_span());
        for one in tag.attributes() {
            let kind = NodeKind::Attribute;
            self.leaf(kind, one.namespace, one.qname, one.value, one.span);
        }
    }

    fn text(&mut self, text: &str, span: Span) {
        self.characters(text, span);
    }

    fn misc(&mut self, markup: &str, span: Span) {
        let markup = chars::normalise_line_ends(markup, false);
        if let Some(comment) = markup.strip_prefix("<!--") {
            let text = &comment[..comment.len() - "-->".len()];
            return self.leaf(NodeKind::Comment, "", "", text, span);
        }

        let inside = &markup["<?".len()..markup.len() - "?>".len()];
        let (target, data) = inside.split_once(chars::is_space).unwrap_or((inside, ""));
        let data = data.trim_start_matches(chars::is_space);
        self.leaf(NodeKind::Instruction, "", target, data, span);
    }

    fn end(&mut self, _: Span) {
        self.close();
    }
}
