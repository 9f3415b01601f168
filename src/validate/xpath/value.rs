//! What an expression gives: a sequence of items, or a fault.

use super::tree::{Node, NodeKind};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::rc::Rc;
use xsd_schema::types::value::XmlValueKind;
use xsd_schema::types::{XmlTypeCode, XmlValue};
use xsd_schema::xpath::functions::effective_boolean_value;
use xsd_schema::xpath::{XPathError, XPathValue, XmlItem};

pub(super) type Item = XmlItem<Node>;

#[derive(Clone, Debug)]
pub enum Fault {
    /// An error that XPath or XSLT defines.
    Error(String),
    /// One of our limits, which nothing recovers from.
    Limit(String),
}

impl Fault {
    pub fn message(&self) -> &str {
        let (Self::Error(message) | Self::Limit(message)) = self;
        message
    }
}

pub(super) fn fail<T>(message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault::Error(message.into()))
}

impl From<XPathError> for Fault {
    fn from(error: XPathError) -> Self {
        Self::Error(crate::diagnostic::wording::excerpt(&error.to_string(), 300))
    }
}

#[derive(Clone)]
pub enum Value {
    Empty,
    One(Item),
    /// Two or more items. They are shared, so that reading a variable copies nothing.
    Many(Rc<Sequence>),
}

pub struct Sequence {
    items: Vec<Item>,
    strings: OnceCell<Option<FxHashSet<String>>>,
}

impl Sequence {
    /// The items as a set, if all of them compare as strings.
    pub(super) fn strings(&self) -> Option<&FxHashSet<String>> {
        let collect = || {
            let strings = self.items.iter().map(as_text);
            strings.map(|text| Some(text?.to_owned())).collect()
        };
        self.strings.get_or_init(collect).as_ref()
    }
}

impl Value {
    pub(super) fn atomic(value: XmlValue) -> Self {
        Self::One(Item::Atomic(value))
    }

    pub(super) fn boolean(value: bool) -> Self {
        Self::atomic(XmlValue::boolean(value))
    }

    pub(super) fn integer(value: usize) -> Self {
        Self::atomic(XmlValue::integer(value.into()))
    }

    pub(super) fn string(value: impl Into<String>) -> Self {
        Self::atomic(XmlValue::string(value))
    }

    /// The nodes in document order, each once.
    pub(super) fn sorted(mut nodes: Vec<Node>) -> Self {
        nodes.sort();
        nodes.dedup();
        Self::from(nodes.into_iter().map(Item::Node).collect::<Vec<_>>())
    }

    pub(super) fn items(&self) -> &[Item] {
        match self {
            Self::Empty => &[],
            Self::One(item) => std::slice::from_ref(item),
            Self::Many(sequence) => &sequence.items,
        }
    }

    pub(super) fn into_items(self) -> Vec<Item> {
        match self {
            Self::Empty => Vec::new(),
            Self::One(item) => vec![item],
            Self::Many(sequence) => match Rc::try_unwrap(sequence) {
                Ok(owned) => owned.items,
                Err(shared) => shared.items.clone(),
            },
        }
    }

    /// The items, all of which must be nodes because of `user`, as in "`|`".
    pub fn nodes(&self, user: &str) -> Result<Vec<Node>, Fault> {
        let nodes = self
            .items()
            .iter()
            .map(|item| node_for(item, user).cloned());
        nodes.collect()
    }

    /// The only item, if there is one.
    pub(super) fn at_most_one(&self, user: &str) -> Result<Option<&Item>, Fault> {
        match self.items() {
            [] => Ok(None),
            [item] => Ok(Some(item)),
            items => fail(format!(
                "{user} takes one value, but is given {}",
                items.len()
            )),
        }
    }

    /// The effective boolean value (2.4.3).
    pub(super) fn is_true(&self) -> Result<bool, Fault> {
        match self.items() {
            [] => Ok(false),
            [Item::Node(_), ..] => Ok(true),
            [Item::Atomic(value)] if value.type_code == XmlTypeCode::Boolean => {
                Ok(value.as_boolean() == Some(true))
            }
            [item] => Ok(effective_boolean_value(&XPathValue::Item(item.clone()))?),
            _ => fail("a sequence of several values is neither true nor false"),
        }
    }
}

impl From<Vec<Item>> for Value {
    fn from(mut items: Vec<Item>) -> Self {
        if items.len() > 1 {
            let strings = OnceCell::new();
            return Self::Many(Rc::new(Sequence { items, strings }));
        }
        items.pop().map_or(Self::Empty, Self::One)
    }
}

impl From<XPathValue<Node>> for Value {
    fn from(value: XPathValue<Node>) -> Self {
        match value {
            XPathValue::Empty => Self::Empty,
            XPathValue::Item(item) => Self::One(item),
            XPathValue::Sequence(items) => items.into(),
        }
    }
}

impl From<Value> for XPathValue<Node> {
    fn from(value: Value) -> Self {
        match value {
            Value::Empty => Self::Empty,
            Value::One(item) => Self::Item(item),
            many => Self::Sequence(many.into_items()),
        }
    }
}

pub(super) fn node_for<'a>(item: &'a Item, user: &str) -> Result<&'a Node, Fault> {
    match item {
        Item::Node(node) => Ok(node),
        Item::Atomic(value) => fail(format!(
            "{user} needs nodes, but is given the value `{}`",
            crate::diagnostic::wording::excerpt(&value.to_string_value(), 60)
        )),
    }
}

/// Atomization (2.4.2) of an item in a document that has not been given types.
pub(super) fn atomize(item: &Item) -> XmlValue {
    match item {
        Item::Atomic(value) => value.clone(),
        Item::Node(node) => match node.kind() {
            NodeKind::Comment | NodeKind::Instruction | NodeKind::Namespace => {
                XmlValue::string(node.string_value())
            }
            _ => XmlValue::untyped(node.string_value()),
        },
    }
}

/// The text of an item that compares as a string with others of its like.
pub(super) fn as_text(item: &Item) -> Option<&str> {
    match item {
        Item::Node(node) => Some(node.string_value()),
        Item::Atomic(value) => match &value.value {
            XmlValueKind::UntypedAtomic(text) => Some(text),
            _ if value.type_code == XmlTypeCode::String => value.as_string(),
            _ => None,
        },
    }
}
