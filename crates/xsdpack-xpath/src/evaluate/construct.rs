//! The nodes and the text that XSLT's instructions make (XSLT 3.0, 5.7).

use super::{Evaluator, Focus, Outcome};
use crate::atomic::Atomic;
use crate::fault::{Fault, fail};
use crate::syntax::{Expr, NewNode};
use crate::tree::{Builder, Node};
use crate::types::NodeKind;
use crate::value::{Item, Value};
use rustc_hash::FxHashMap;
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::limits;

impl Evaluator<'_> {
    /// `string()`
    pub(crate) fn string_of(&self, item: &Item) -> Result<String, Fault> {
        match item {
            Item::Node(node) => Ok(node.string_value().to_owned()),
            Item::Atomic(value) => Ok(self.atomic_string(value)),
            _ => fail(format!("{} has no text", item.describe())),
        }
    }

    pub(crate) fn atomic_string(&self, value: &Atomic) -> String {
        if self.program.is_xpath1 {
            return value.to_xpath1_string();
        }
        value.to_string()
    }

    /// Simple content (5.7.2). No separator stands between two text nodes.
    pub(super) fn joined(
        &mut self,
        value: &Value,
        separator: &str,
        only_first: bool,
    ) -> Result<String, Fault> {
        let is_text = |item: &Item| item.as_node().is_some_and(|n| n.kind() == NodeKind::Text);
        let value = value.flattened()?;
        let items = value.items();

        let mut text = String::new();
        for (index, item) in items.iter().enumerate() {
            if index > 0 && only_first {
                break;
            }
            if index > 0 && !(is_text(item) && is_text(&items[index - 1])) {
                text.push_str(separator);
            }
            let part = self.string_of(item)?;
            self.spend(1 + (separator.len() + part.len()) / 8)?;
            text.push_str(&part);
        }
        Ok(text)
    }

    pub(super) fn construct(&mut self, node: &NewNode, content: &Expr, focus: Focus) -> Outcome {
        let content = self.evaluate(content, focus)?;
        self.new_node(node, &content).map(Value::of)
    }

    fn new_node(&mut self, node: &NewNode, content: &Value) -> Result<Node, Fault> {
        self.spend(50)?;

        let mut builder = Builder::new();
        let nowhere = Span::default();
        match node {
            NewNode::Document => {
                builder.open_document();
                self.add_content(&mut builder, content)?;
            }
            NewNode::Element {
                namespace,
                qname,
                scope,
            } => {
                builder.open_element(namespace, qname, scope, nowhere);
                self.add_content(&mut builder, content)?;
            }
            NewNode::Attribute { namespace, qname } => {
                let value = self.joined(content, "", false)?;
                builder.attribute(namespace, qname, &value, nowhere);
            }
            NewNode::Text { separator } => {
                let text = self.joined(content, separator, self.program.is_xpath1)?;
                builder.characters(&text, nowhere);
            }
        }

        if builder.greatest_depth() > limits::XML_DEPTH + 1 {
            let message = format!("new elements nest more than {} deep", limits::XML_DEPTH);
            return Err(Fault::Limit(message));
        }
        Ok(builder.finish())
    }

    /// Complex content (5.7.1). A space stands between two atomic values, and of two attributes
    /// with one name the later counts.
    fn add_content(&mut self, builder: &mut Builder, content: &Value) -> Result<(), Fault> {
        let content = content.flattened()?;
        let items = content.items();
        let attributes = items
            .iter()
            .enumerate()
            .filter_map(|(index, item)| Some((attribute_name(item)?, index)));
        let last_attributes: FxHashMap<_, _> = attributes.collect();

        for (index, item) in items.iter().enumerate() {
            if attribute_name(item).is_some_and(|name| last_attributes[&name] != index) {
                continue;
            }
            if let Item::Node(node) = item {
                self.copy(builder, node)?;
                continue;
            }
            if index > 0 && items[index - 1].as_atomic().is_some() {
                builder.characters(" ", Span::default());
            }
            builder.characters(&self.string_of(item)?, Span::default());
        }
        Ok(())
    }

    fn copy(&mut self, builder: &mut Builder, node: &Node) -> Result<(), Fault> {
        match node.kind() {
            NodeKind::Namespace => fail("a namespace node cannot be copied"),
            NodeKind::Attribute if !builder.takes_attribute() => {
                fail("an attribute can be copied only to the start of an element")
            }
            _ => {
                self.spend(node.weight())?;
                builder.copy(node);
                Ok(())
            }
        }
    }
}

fn attribute_name(item: &Item) -> Option<(&str, &str)> {
    let attribute = item
        .as_node()
        .filter(|node| node.kind() == NodeKind::Attribute)?;
    Some((attribute.namespace(), attribute.local()))
}
