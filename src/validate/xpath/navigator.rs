//! Our nodes as the engine's function library sees them.

use super::axes::{along, next_sibling};
use super::syntax::Axis;
use super::tree::{Node, NodeKind};
use crate::xml::{XML, chars, split_qname};
use std::borrow::Cow;
use std::cmp::Ordering;
use xsd_schema::ids::SimpleTypeKey;
use xsd_schema::xpath::{
    DomNavigator, DomNodeType, NamespaceAxisScope, NavigatorError, TypedValue, XmlNodeOrder,
};

impl Node {
    fn go(&mut self, index: Option<u32>) -> bool {
        match index {
            Some(index) if self.namespace_node.is_none() => {
                self.index = index;
                true
            }
            _ => false,
        }
    }

    fn go_along(&mut self, axis: Axis) -> bool {
        let first = along(&self.tree, self.index, axis).next();
        self.go(first)
    }

    /// Moves to the first of the element's namespace nodes from the position `start` on.
    fn go_to_namespace(&mut self, start: u32, scope: NamespaceAxisScope) -> bool {
        let namespaces = self.namespaces();
        let found = (start..namespaces.len() as u32).find(|&position| {
            scope == NamespaceAxisScope::All || namespaces[position as usize].0 != "xml"
        });
        if found.is_some() {
            self.namespace_node = found;
        }
        found.is_some()
    }
}

impl DomNavigator for Node {
    fn is_same_position(&self, other: &Self) -> bool {
        self == other
    }

    fn compare_position(&self, other: &Self) -> XmlNodeOrder {
        match self.cmp(other) {
            Ordering::Less => XmlNodeOrder::Before,
            Ordering::Equal => XmlNodeOrder::Same,
            Ordering::Greater => XmlNodeOrder::After,
        }
    }

    fn move_to(&mut self, other: &Self) -> bool {
        self.clone_from(other);
        true
    }

    fn move_to_root(&mut self) {
        *self = self.root();
    }

    fn move_to_parent(&mut self) -> bool {
        self.parent().is_some_and(|parent| self.move_to(&parent))
    }

    fn move_to_first_child(&mut self) -> bool {
        self.go_along(Axis::Child)
    }

    fn move_to_next_sibling(&mut self) -> bool {
        self.go(next_sibling(&self.tree, self.index))
    }

    fn move_to_prev_sibling(&mut self) -> bool {
        self.go(self.data().previous_sibling)
    }

    fn move_to_first_attribute(&mut self) -> bool {
        self.go_along(Axis::Attribute)
    }

    fn move_to_next_attribute(&mut self) -> bool {
        let next = self.tree.nodes.get(self.index as usize + 1);
        self.kind() == NodeKind::Attribute
            && next.is_some_and(|next| next.kind == NodeKind::Attribute)
            && self.go(Some(self.index + 1))
    }

    fn move_to_first_namespace(&mut self, scope: NamespaceAxisScope) -> bool {
        self.namespace_node.is_none() && self.go_to_namespace(0, scope)
    }

    fn move_to_next_namespace(&mut self, scope: NamespaceAxisScope) -> bool {
        self.namespace_node
            .is_some_and(|position| self.go_to_namespace(position + 1, scope))
    }

    fn move_to_following(&mut self, kind: DomNodeType, end: Option<&Self>) -> bool {
        let is_wanted = |&index: &u32| {
            let found = self.at(index).node_type();
            found != DomNodeType::Attribute && (kind == DomNodeType::All || kind == found)
        };
        let end = end.map_or(self.tree.data(0).end, |end| end.index);
        let found = (self.index + 1..end).find(is_wanted);
        self.go(found)
    }

    fn node_type(&self) -> DomNodeType {
        match self.kind() {
            NodeKind::Document => DomNodeType::Root,
            NodeKind::Element => DomNodeType::Element,
            NodeKind::Attribute => DomNodeType::Attribute,
            NodeKind::Text => DomNodeType::Text,
            NodeKind::Comment => DomNodeType::Comment,
            NodeKind::Instruction => DomNodeType::ProcessingInstruction,
            NodeKind::Namespace => DomNodeType::Namespace,
        }
    }

    fn local_name(&self) -> &str {
        self.local()
    }

    fn name(&self) -> &str {
        self.qname()
    }

    fn namespace_uri(&self) -> &str {
        self.namespace()
    }

    fn prefix(&self) -> &str {
        split_qname(self.qname()).0
    }

    fn value(&self) -> String {
        self.string_value().to_owned()
    }

    fn value_ref(&self) -> Cow<'_, str> {
        self.string_value().into()
    }

    fn base_uri(&self) -> &str {
        self.uri()
    }

    fn schema_type(&self) -> Option<SimpleTypeKey> {
        None
    }

    fn typed_value(&self) -> TypedValue {
        TypedValue::Untyped
    }

    /// Without a schema, only `xml:id` is known to be an ID.
    fn find_element_by_id(&self, id: &str) -> Result<Option<Self>, NavigatorError> {
        let name = crate::xml::Name::new(XML, "id");
        let named = self.tree.named(NodeKind::Attribute, &name);
        let indexes = named.into_iter().flat_map(|named| &named.in_document_order);
        let mut attributes = indexes.map(|&index| self.at(index));
        let found = attributes.find(|attribute| chars::trim(attribute.string_value()) == id);
        Ok(found.and_then(|attribute| attribute.parent()))
    }
}
