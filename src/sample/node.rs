//! A document that is being built.
//!
//! An *address* is the way from one node to another below it, as the index of each child on the way.
//! What is *pinned* is what the document is made to show, so no repair may change or remove it.

use crate::model::{ElementId, TypeId};
use crate::xml::Name;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Node {
    pub step: Step,
    pub attributes: Vec<(Name, Value)>,
    pub text: Option<Value>,
    pub children: Vec<Node>,
    pub pinned: bool,
}

/// An element, as one step on the way down a document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub name: Name,
    /// `None` for an undeclared element under a wildcard.
    pub element: Option<ElementId>,
    /// Written as `xsi:type` if the declaration does not lead to it.
    pub type_id: TypeId,
}

#[derive(Clone, Debug, Default)]
pub struct Value {
    pub text: String,
    /// The namespace of a qualified name, whose local part is `text`.
    pub namespace: Option<Arc<str>>,
    /// `None` if it is fixed, or no type governs it.
    pub type_id: Option<TypeId>,
    pub pinned: bool,
}

impl Value {
    pub fn pinned(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            pinned: true,
            ..Self::default()
        }
    }

    pub fn qualified(name: &Name) -> Self {
        Self {
            namespace: Some(name.namespace.clone()),
            ..Self::pinned(&*name.local)
        }
    }
}

impl Node {
    pub fn empty(step: Step) -> Self {
        Self {
            step,
            attributes: Vec::new(),
            text: None,
            children: Vec::new(),
            pinned: false,
        }
    }

    pub fn attribute(&self, name: &Name) -> Option<&Value> {
        self.attributes
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, value)| value)
    }

    pub fn set_attribute(&mut self, name: &Name, value: Value) {
        match self.attributes.iter_mut().find(|(own, _)| own == name) {
            Some((_, own)) => *own = value,
            None => self.attributes.push((name.clone(), value)),
        }
    }

    /// This node and all below it in document order, each with its address.
    pub fn walk(&self) -> Vec<(Vec<usize>, &Node)> {
        let mut found = Vec::new();
        let mut pending = vec![(Vec::new(), self)];
        while let Some((address, node)) = pending.pop() {
            for (index, child) in node.children.iter().enumerate().rev() {
                pending.push(([&address[..], &[index]].concat(), child));
            }
            found.push((address, node));
        }
        found
    }

    /// Pins every element on the way to `address`.
    pub fn pin_down_to(&mut self, address: &[usize]) {
        let mut node = self;
        for &index in address {
            node = &mut node.children[index];
            node.pinned = true;
        }
    }

    pub fn at(&self, address: &[usize]) -> &Node {
        address
            .iter()
            .fold(self, |node, &index| &node.children[index])
    }

    pub fn at_mut(&mut self, address: &[usize]) -> &mut Node {
        address
            .iter()
            .fold(self, |node, &index| &mut node.children[index])
    }

    /// The attribute `name`, or else the text.
    pub fn value(&self, name: Option<&Name>) -> Option<&Value> {
        name.map_or(self.text.as_ref(), |name| self.attribute(name))
    }

    /// Sets the attribute `name`, or else the text.
    pub fn set_value(&mut self, name: Option<&Name>, value: Value) {
        match name {
            Some(name) => self.set_attribute(name, value),
            None => self.text = Some(value),
        }
    }
}
