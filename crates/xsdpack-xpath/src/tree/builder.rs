//! Builds a tree from the reader's events, from a validator's, or from what an expression constructs.

use super::{Annotation, Named, Node, NodeData, NodeIndex, Spelling, Tree, TypedValue};
use crate::types::NodeKind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{Handler, Name, Prolog, Scope, StartTag, chars, split_qname};

/// Takes nodes in document order. The first is the root, which need not be a document.
pub struct Builder {
    pub(super) tree: Tree,
    /// The open nodes, each with its last child so far.
    open: Vec<(u32, Option<u32>)>,
    greatest_depth: usize,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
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
            annotations: FxHashMap::default(),
        };
        let mut builder = Self {
            tree,
            open: Vec::new(),
            greatest_depth: 0,
        };

        // Spelling 0 is the empty name, for nodes that have none.
        builder.spell(NodeKind::Text, "", "");
        builder
    }

    /// A builder whose nodes have this base URI.
    pub fn with_uri(uri: &str) -> Self {
        let mut builder = Self::new();
        builder.tree.uri = uri.into();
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
                nodes: NodeIndex::default(),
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
            let named = &mut self.tree.names[name as usize];
            named.nodes.in_document_order.push(index);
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
        self.greatest_depth = self.greatest_depth.max(self.open.len());
    }

    /// The most nodes that have been open at once.
    pub(crate) fn greatest_depth(&self) -> usize {
        self.greatest_depth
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
    pub(crate) fn takes_attribute(&self) -> bool {
        match self.open.last() {
            Some(&(open, None)) => self.tree.data(open).kind == NodeKind::Element,
            _ => false,
        }
    }

    /// Adds an attribute to the element that was just opened.
    pub fn attribute(&mut self, namespace: &str, qname: &str, value: &str, span: Span) {
        self.leaf(NodeKind::Attribute, namespace, qname, value, span);
    }

    /// Gives a type to the attribute that was just added.
    pub fn annotate_attribute(&mut self, annotation: Annotation) {
        if let Some(last) = self.tree.nodes.len().checked_sub(1) {
            self.tree.annotations.insert(last as u32, annotation);
        }
    }

    /// Gives a type to the innermost open element.
    pub fn annotate_element(&mut self, annotation: Annotation) {
        if let Some(&(open, _)) = self.open.last() {
            self.tree.annotations.insert(open, annotation);
        }
    }

    /// Adds a copy of `node` and of all that is in it. Of a document, that is its children.
    pub(crate) fn copy(&mut self, node: &Node) {
        let (kind, span) = (node.kind(), node.data().span);
        let index = self.tree.nodes.len() as u32;
        match kind {
            NodeKind::Document => node.children().for_each(|child| self.copy(&child)),
            NodeKind::Element => {
                self.open_element(node.namespace(), node.qname(), node.scope(), span);
                for inner in node.attributes().chain(node.children()) {
                    self.copy(&inner);
                }
                self.close();
            }
            NodeKind::Text => self.characters(node.string_value(), span),
            _ => self.leaf(
                kind,
                node.namespace(),
                node.qname(),
                node.string_value(),
                span,
            ),
        }

        if let Some(annotation) = node.annotation() {
            self.tree.annotations.insert(index, annotation.clone());
        }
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

    /// Closes what is still open, and gives the first node that was added.
    pub fn finish(mut self) -> Node {
        while !self.open.is_empty() {
            self.close();
        }

        let Tree { names, nodes, .. } = &mut self.tree;
        for named in names {
            named.nodes.sort_by_parent(nodes);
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
            self.attribute(one.namespace, one.qname, one.value, one.span);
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

impl Node {
    /// A copy of an element as its own assertions see it (XSD 1.1, 3.13.4.1): it has no parent,
    /// and its type is `xs:anyType`, while its attributes and descendants keep theirs.
    pub fn as_root(&self) -> Node {
        let mut builder = Builder::new();
        builder.copy(self);

        let any_type = Annotation {
            built_in: None,
            value: TypedValue::Mixed,
        };
        builder.tree.annotations.insert(0, any_type);
        builder.finish()
    }
}
