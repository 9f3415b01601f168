//! Functions on nodes (F&O, 2 and 13), on their identifiers (14.5), and those that parse XML (14.7).

use super::names::resolved;
use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::parse::FUNCTIONS;
use crate::tree::{Builder, Node, Tree};
use crate::types::NodeKind;
use crate::value::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::successors;
use std::sync::Arc;
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{Scope, TextFile, XML, chars};

pub(super) const TABLE: &[Row] = &[
    ("name", |_, given| {
        Ok(Value::of(given.node(0).map_or("", Node::qname)))
    }),
    ("local-name", |_, given| {
        Ok(Value::of(given.node(0).map_or("", Node::local)))
    }),
    ("namespace-uri", namespace_uri),
    ("node-name", |_, given| {
        Ok(Value::optional(given.node(0).and_then(Node::name)))
    }),
    ("nilled", nilled),
    ("base-uri", base_uri),
    ("document-uri", document_uri),
    ("root", |_, given| {
        Ok(Value::optional(given.node(0).map(Node::root)))
    }),
    ("lang", lang),
    ("path", path),
    ("has-children", has_children),
    ("innermost", innermost),
    ("outermost", outermost),
    ("generate-id", generate_id),
    ("id", id),
    ("element-with-id", id),
    ("idref", idref),
    ("#collection", empty_collection),
    ("parse-xml", parse_xml),
    ("parse-xml-fragment", parse_xml_fragment),
];

fn ancestors(node: &Node) -> impl Iterator<Item = Node> + use<> {
    successors(node.parent(), Node::parent)
}

fn ancestors_or_self(node: &Node) -> impl Iterator<Item = Node> + use<> {
    successors(Some(node.clone()), Node::parent)
}

fn namespace_uri(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(Atomic::uri(
        arguments.node(0).map_or("", Node::namespace),
    )))
}

fn nilled(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let element = arguments
        .node(0)
        .filter(|node| node.kind() == NodeKind::Element);
    Ok(Value::optional(element.map(Node::is_nilled)))
}

fn uri_or_nothing(uri: &str) -> Outcome {
    Ok(Value::optional(
        Some(uri).filter(|uri| !uri.is_empty()).map(Atomic::uri),
    ))
}

fn base_uri(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(node) = arguments.node(0) else {
        return Ok(Value::EMPTY);
    };
    let declared = ancestors_or_self(node).filter_map(|one| one.attribute(XML, "base"));
    let outermost_first = declared.collect::<Vec<_>>().into_iter().rev();
    uri_or_nothing(
        &outermost_first.fold(node.uri().into(), |base: String, next| {
            resolved(&next, &base)
        }),
    )
}

fn document_uri(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let document = arguments
        .node(0)
        .filter(|node| node.kind() == NodeKind::Document);
    uri_or_nothing(document.map_or("", Node::uri))
}

fn lang(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut around = arguments.node(1).into_iter().flat_map(ancestors_or_self);
    let Some(language) = around.find_map(|node| node.attribute(XML, "lang")) else {
        return Ok(Value::of(false));
    };

    let language = language.to_lowercase();
    let rest = language.strip_prefix(&arguments.text(0).to_lowercase());
    Ok(Value::of(rest.is_some_and(|rest| {
        rest.is_empty() || rest.starts_with('-')
    })))
}

fn path(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(node) = arguments.node(0) else {
        return Ok(Value::EMPTY);
    };
    let mut steps: Vec<_> = ancestors_or_self(node)
        .map(|node| path_step(&node))
        .collect();
    steps.reverse();

    let path = steps.join("/");
    Ok(Value::of(if path.is_empty() { "/" } else { &path }))
}

fn path_step(node: &Node) -> String {
    let (namespace, local) = (node.namespace(), node.local());
    let test = match node.kind() {
        NodeKind::Document => return String::new(),
        _ if node.parent().is_none() => return format!("Q{{{FUNCTIONS}}}root()"),
        NodeKind::Attribute if namespace.is_empty() => return format!("@{local}"),
        NodeKind::Attribute => return format!("@Q{{{namespace}}}{local}"),
        NodeKind::Namespace if local.is_empty() => {
            return format!("namespace::*[Q{{{FUNCTIONS}}}local-name()=\"\"]");
        }
        NodeKind::Namespace => return format!("namespace::{local}"),
        NodeKind::Element => format!("Q{{{namespace}}}{local}"),
        NodeKind::Text => "text()".into(),
        NodeKind::Comment => "comment()".into(),
        NodeKind::Instruction => format!("processing-instruction({local})"),
    };
    format!("{test}[{}]", node.position_among_alike())
}

fn has_children(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let parent = arguments
        .node(0)
        .filter(|node| node.kind() != NodeKind::Namespace);
    Ok(Value::of(
        parent.is_some_and(|node| node.children().next().is_some()),
    ))
}

fn innermost(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut nodes = arguments.values[0].nodes("`innermost()`")?;
    let outer: FxHashSet<_> = nodes.iter().flat_map(ancestors).collect();
    nodes.retain(|node| !outer.contains(node));
    Ok(Value::sorted(nodes))
}

fn outermost(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let mut nodes = arguments.values[0].nodes("`outermost()`")?;
    let all: FxHashSet<_> = nodes.iter().cloned().collect();
    nodes.retain(|node| !ancestors(node).any(|outer| all.contains(&outer)));
    Ok(Value::sorted(nodes))
}

fn generate_id(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(node) = arguments.node(0) else {
        return Ok(Value::of(""));
    };
    let trees = &mut evaluator.memory.trees;
    let next = trees.len();
    let tree = trees.entry(node.tree.serial).or_insert(next);

    Ok(Value::of(match node.namespace_node {
        Some(position) => format!("d{tree}e{}n{position}", node.index),
        None => format!("d{tree}e{}", node.index),
    }))
}

/// The document that `id()` and `idref()` search.
fn searched_document(arguments: Arguments) -> Result<Node, Fault> {
    match arguments.node(1).map(Node::root) {
        Some(root) if root.kind() == NodeKind::Document => Ok(root),
        _ => fail("IDs are looked up from a node that is in no document"),
    }
}

/// The nodes of a document have no types, so only `xml:id` is an ID.
fn id(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let document = searched_document(arguments)?;
    let known = evaluator.memory.ids.entry(document.tree.serial);
    let ids = known.or_insert_with(|| elements_by_id(&document));

    let wanted = arguments
        .atomics(0)
        .filter_map(Atomic::as_str)
        .flat_map(chars::tokens);
    let found = wanted.filter_map(|id| ids.get(id));
    Ok(Value::sorted(
        found.map(|&index| document.at(index)).collect(),
    ))
}

fn elements_by_id(document: &Node) -> FxHashMap<String, u32> {
    let name = xsdpack_xml::Name::new(XML, "id");
    let attributes = document.tree.named(NodeKind::Attribute, &name).into_iter();

    // The first element with an ID counts, so it is the last to be entered.
    let indexes = attributes.flat_map(|all| all.in_document_order.iter().rev());
    let entry = |&index: &u32| {
        let attribute = document.at(index);
        Some((
            chars::collapse(attribute.string_value()),
            attribute.data().parent?,
        ))
    };
    indexes.filter_map(entry).collect()
}

/// No node of a document is known to be a reference, since none has a type.
fn idref(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    searched_document(arguments).map(|_| Value::EMPTY)
}

fn empty_collection(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    match arguments.string(0) {
        Some(uri) => fail(format!("there is no collection `{uri}`")),
        None => Ok(Value::EMPTY),
    }
}

fn parsed(evaluator: &mut Evaluator, text: &str) -> Result<Node, Fault> {
    evaluator.spend(100 + text.len())?;

    let file = TextFile::decode(
        "the argument of `parse-xml`",
        without_declaration(text).into(),
    );
    let document = file.and_then(|file| Tree::parse(&file, String::new()));
    document.or_else(|error| fail(format!("the text is not XML: {}", error.message)))
}

fn parse_xml(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    match arguments.string(0) {
        Some(text) => parsed(evaluator, text).map(Value::of),
        None => Ok(Value::EMPTY),
    }
}

fn parse_xml_fragment(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(text) = arguments.string(0) else {
        return Ok(Value::EMPTY);
    };
    let wrapped = parsed(
        evaluator,
        &format!("<fragment>{}</fragment>", without_declaration(text)),
    )?;

    let mut builder = Builder::new();
    builder.open_document();
    for wrapper in wrapped.children() {
        wrapper.children().for_each(|child| builder.copy(&child));
    }
    Ok(Value::of(builder.finish()))
}

/// The text is decoded already, so a declaration of its encoding must not count.
fn without_declaration(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}');
    match text.strip_prefix("<?xml") {
        Some(rest) if rest.starts_with(chars::is_space) => {
            rest.split_once("?>").map_or(text, |(_, rest)| rest)
        }
        _ => text,
    }
}

/// Writes the elements that a function gives as its result, all in the functions' namespace.
pub(super) struct Markup {
    builder: Builder,
    scope: Arc<Scope>,
}

impl Markup {
    pub fn new() -> Self {
        Self {
            builder: Builder::new(),
            scope: Arc::default(),
        }
    }

    pub fn in_document() -> Self {
        let mut markup = Self::new();
        markup.builder.open_document();
        markup
    }

    pub fn open(&mut self, name: &str) {
        self.builder
            .open_element(FUNCTIONS, name, &self.scope, Span::default());
    }

    pub fn attribute(&mut self, name: &str, value: &str) {
        self.builder.attribute("", name, value, Span::default());
    }

    pub fn text(&mut self, text: &str) {
        self.builder.characters(text, Span::default());
    }

    pub fn close(&mut self) {
        self.builder.close();
    }

    pub fn finish(self) -> Node {
        self.builder.finish()
    }
}
