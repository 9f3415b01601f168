//! The nodes and the text that XSLT's instructions make (XSLT 2.0, 5.7).

use super::evaluate::{Evaluator, Focus};
use super::syntax::{Expr, NewNode};
use super::tree::{Builder, Node, NodeKind};
use super::value::{Fault, Item, Value, fail};
use crate::diagnostic::Span;
use crate::limits;
use xsd_schema::types::XmlTypeCode;
use xsd_schema::xpath::atomize::{string_value, to_number};

impl Evaluator<'_> {
    pub(super) fn string_of(&self, item: &Item) -> String {
        match item {
            Item::Node(node) => node.string_value().to_owned(),
            Item::Atomic(value)
                if self.program.is_xpath1 && value.type_code == XmlTypeCode::Double =>
            {
                xpath1_number(to_number(value))
            }
            Item::Atomic(value) => string_value(value),
        }
    }

    /// Simple content (5.7.2). No separator stands between two text nodes.
    pub(super) fn joined(
        &mut self,
        value: &Value,
        separator: &str,
        only_first: bool,
    ) -> Result<String, Fault> {
        let is_text = |item: &Item| item.as_node().is_some_and(|n| n.kind() == NodeKind::Text);
        let items = value.items();

        let mut text = String::new();
        for (index, item) in items.iter().enumerate() {
            if index > 0 && only_first {
                break;
            }
            if index > 0 && !(is_text(item) && is_text(&items[index - 1])) {
                text.push_str(separator);
            }
            let part = self.string_of(item);
            self.spend(1 + (separator.len() + part.len()) / 8)?;
            text.push_str(&part);
        }
        Ok(text)
    }

    pub(super) fn construct(
        &mut self,
        node: &NewNode,
        content: &Expr,
        focus: Focus,
    ) -> Result<Value, Fault> {
        let content = self.evaluate(content, focus)?;
        self.spend(50)?;

        let mut builder = Builder::new();
        let nowhere = Span::default();
        match node {
            NewNode::Document => {
                builder.open_document();
                self.add_content(&mut builder, &content)?;
            }
            NewNode::Element {
                namespace,
                qname,
                scope,
            } => {
                builder.open_element(namespace, qname, scope, nowhere);
                self.add_content(&mut builder, &content)?;
            }
            NewNode::Attribute { namespace, qname } => {
                let value = self.joined(&content, "", false)?;
                builder.leaf(NodeKind::Attribute, namespace, qname, &value, nowhere);
            }
            NewNode::Text { separator } => {
                let text = self.joined(&content, separator, self.program.is_xpath1)?;
                builder.characters(&text, nowhere);
            }
        }

        builder.close();
        Ok(Value::One(Item::Node(builder.finish())))
    }

    /// Complex content (5.7.1). A space stands between two atomic values.
    fn add_content(&mut self, builder: &mut Builder, content: &Value) -> Result<(), Fault> {
        let items = content.items();
        for (index, item) in items.iter().enumerate() {
            if let Item::Node(node) = item {
                self.copy(builder, node, 0)?;
                continue;
            }
            if index > 0 && items[index - 1].is_atomic() {
                builder.characters(" ", Span::default());
            }
            builder.characters(&self.string_of(item), Span::default());
        }
        Ok(())
    }

    fn copy(&mut self, builder: &mut Builder, node: &Node, depth: usize) -> Result<(), Fault> {
        if depth > limits::XML_DEPTH {
            let message = format!("new elements nest more than {} deep", limits::XML_DEPTH);
            return Err(Fault::Limit(message));
        }

        let (kind, nowhere) = (node.kind(), Span::default());
        if !matches!(kind, NodeKind::Document | NodeKind::Element) {
            self.spend(node.string_value().len() / 8)?;
        }
        self.spend(10)?;

        match kind {
            NodeKind::Document | NodeKind::Element => {
                if kind == NodeKind::Element {
                    builder.open_element(node.namespace(), node.qname(), node.scope(), nowhere);
                }
                for inner in node.attributes().chain(node.children()) {
                    self.copy(builder, &inner, depth + 1)?;
                }
                if kind == NodeKind::Element {
                    builder.close();
                }
            }
            NodeKind::Text => builder.characters(node.string_value(), nowhere),
            NodeKind::Namespace => return fail("a namespace node cannot be copied"),
            NodeKind::Attribute if !builder.takes_attribute() => {
                return fail("an attribute can be copied only to the start of an element");
            }
            NodeKind::Attribute | NodeKind::Comment | NodeKind::Instruction => {
                let value = node.string_value();
                builder.leaf(kind, node.namespace(), node.qname(), value, nowhere);
            }
        }
        Ok(())
    }
}

/// A number as XPath 1.0 writes it (4.2): never with an exponent.
fn xpath1_number(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        0.0 => "0".into(),
        _ => number.to_string(),
    }
}
