//! What an expression gives: a sequence of nodes, atomic values, maps, arrays and functions.

mod collections;
mod function;

pub(crate) use collections::{Array, Map, same_key};
pub(crate) use function::{Body, Closure, Function};

use crate::atomic::{Atomic, Atomics};
use crate::fault::{Fault, fail};
use crate::tree::Node;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::rc::Rc;
use xsdpack_datatypes::Atom;
use xsdpack_xml::diagnostic::wording::count;
use xsdpack_xml::limits;

#[derive(Clone)]
pub(crate) enum Item {
    Node(Node),
    Atomic(Atomic),
    Map(Rc<Map>),
    Array(Rc<Array>),
    Function(Rc<Function>),
}

impl Item {
    pub fn as_node(&self) -> Option<&Node> {
        match self {
            Self::Node(node) => Some(node),
            _ => None,
        }
    }

    pub fn as_atomic(&self) -> Option<&Atomic> {
        match self {
            Self::Atomic(atomic) => Some(atomic),
            _ => None,
        }
    }

    /// The node that it must be because of `user`, as in "`|`".
    pub fn node_for(&self, user: &str) -> Result<&Node, Fault> {
        match self {
            Self::Node(node) => Ok(node),
            other => fail(format!(
                "{user} needs nodes, but is given {}",
                other.describe()
            )),
        }
    }

    /// The text of an item that compares as a string with others of its like.
    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Node(node) if node.annotation().is_none() => Some(node.string_value()),
            Self::Atomic(Atomic {
                atom: Atom::String(text),
                ..
            }) => Some(text),
            _ => None,
        }
    }

    /// Atomization (2.4.2).
    pub fn atomize(&self, atomics: &mut Atomics) -> Result<(), Fault> {
        match self {
            Self::Atomic(atomic) => atomics.push(atomic.clone()),
            Self::Node(node) => node.atomize(atomics)?,
            Self::Array(array) => {
                check_length(atomics.len() + array.extent().items)?;
                for item in array.members().iter().flat_map(Value::items) {
                    item.atomize(atomics)?;
                }
            }
            Self::Map(_) | Self::Function(_) => {
                return fail(format!("{} cannot be used as a value", self.describe()));
            }
        }
        Ok(())
    }

    pub fn atomized(&self) -> Result<Atomics, Fault> {
        let mut atomics = Atomics::new();
        self.atomize(&mut atomics)?;
        Ok(atomics)
    }

    /// As in "found a node".
    pub fn describe(&self) -> String {
        match self {
            Self::Node(_) => "a node".into(),
            Self::Atomic(atomic) => atomic.describe(),
            Self::Map(_) => "a map".into(),
            Self::Array(_) => "an array".into(),
            Self::Function(_) => "a function".into(),
        }
    }

    fn extent(&self) -> Extent {
        match self {
            Self::Node(_) | Self::Atomic(_) => Extent { depth: 0, items: 1 },
            Self::Map(map) => map.extent(),
            Self::Array(array) => array.extent(),
            Self::Function(function) => Extent {
                depth: function.depth,
                items: 1,
            },
        }
    }
}

/// How large a value is with all that it holds. `[$a, $a]` takes no memory, but forty rounds of it
/// could never be compared or flattened; and a value that nests too deep could not be dropped.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    pub depth: usize,
    pub items: usize,
}

impl Extent {
    fn and(self, other: Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            items: self.items.saturating_add(other.items),
        }
    }

    /// The extent of something that holds `values`.
    fn around<'a>(values: impl Iterator<Item = &'a Value>) -> Result<Self, Fault> {
        let inside = values.map(Value::extent).fold(Self::default(), Self::and);
        if inside.depth >= limits::XML_DEPTH {
            let limit = limits::XML_DEPTH;
            let message = format!("maps, arrays and functions nest more than {limit} deep");
            return Err(Fault::Limit(message));
        }
        Ok(Self {
            depth: inside.depth + 1,
            items: inside.items.saturating_add(1),
        })
    }
}

/// Refuses a sequence that would take too much memory.
pub(crate) fn check_length(length: usize) -> Result<(), Fault> {
    if length > limits::RULE_ITEMS {
        let limit = limits::RULE_ITEMS;
        return Err(Fault::Limit(format!(
            "a sequence has more than {limit} items"
        )));
    }
    Ok(())
}

/// A sequence of items.
#[derive(Clone, Default)]
pub struct Value(Items);

#[derive(Clone, Default)]
enum Items {
    #[default]
    None,
    One(Item),
    /// Two or more. They are shared, so that reading a variable copies nothing.
    Many(Rc<Sequence>),
}

struct Sequence {
    items: Vec<Item>,
    extent: OnceCell<Extent>,
    strings: OnceCell<Option<FxHashSet<String>>>,
}

impl Value {
    pub(crate) const EMPTY: Self = Self(Items::None);

    /// The nodes in document order, each once.
    pub(crate) fn sorted(mut nodes: Vec<Node>) -> Self {
        nodes.sort();
        nodes.dedup();
        nodes.into_iter().collect()
    }

    pub(crate) fn items(&self) -> &[Item] {
        match &self.0 {
            Items::None => &[],
            Items::One(item) => std::slice::from_ref(item),
            Items::Many(sequence) => &sequence.items,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.items().len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        matches!(self.0, Items::None)
    }

    /// Moves the items to the end of `items`.
    pub(crate) fn append_to(self, items: &mut Vec<Item>) {
        match self.0 {
            Items::None => {}
            Items::One(item) => items.push(item),
            Items::Many(sequence) => match Rc::try_unwrap(sequence) {
                Ok(owned) => items.extend(owned.items),
                Err(shared) => items.extend_from_slice(&shared.items),
            },
        }
    }

    /// The items, all of which must be nodes because of `user`, as in "`|`".
    pub fn nodes(&self, user: &str) -> Result<Vec<Node>, Fault> {
        let items = self.items().iter();
        items.map(|item| item.node_for(user).cloned()).collect()
    }

    /// The only item, if there is one.
    pub(crate) fn at_most_one(&self, user: &str) -> Result<Option<&Item>, Fault> {
        match self.items() {
            [] => Ok(None),
            [item] => Ok(Some(item)),
            items => too_many(user, items.len()),
        }
    }

    pub(crate) fn atomized(&self) -> Result<Atomics, Fault> {
        let mut atomics = Atomics::new();
        for item in self.items() {
            item.atomize(&mut atomics)?;
        }
        Ok(atomics)
    }

    /// What XPath 1.0 takes of a sequence.
    pub(crate) fn first_atomic(&self) -> Result<Option<Atomic>, Fault> {
        match self.items().first() {
            Some(first) => Ok(first.atomized()?.into_iter().next()),
            None => Ok(None),
        }
    }

    /// `array:flatten()`: the items, with each array replaced by its members.
    pub(crate) fn flattened(&self) -> Result<Self, Fault> {
        fn add(value: &Value, items: &mut Vec<Item>) {
            for item in value.items() {
                match item {
                    Item::Array(array) => array.members().iter().for_each(|one| add(one, items)),
                    other => items.push(other.clone()),
                }
            }
        }

        if self.extent().depth == 0 {
            return Ok(self.clone());
        }
        check_length(self.extent().items)?;
        let mut items = Vec::new();
        add(self, &mut items);
        Ok(Self::from_items(items))
    }

    /// The only atomic value, if there is one.
    pub(crate) fn atomic_for(&self, user: &str) -> Result<Option<Atomic>, Fault> {
        let mut atomics = self.atomized()?;
        if atomics.len() > 1 {
            return too_many(user, atomics.len());
        }
        Ok(atomics.pop())
    }

    /// The effective boolean value (2.4.3).
    pub(crate) fn is_true(&self) -> Result<bool, Fault> {
        let truth = match self.items() {
            [] => Some(false),
            [Item::Node(_), ..] => Some(true),
            [Item::Atomic(atomic)] => atomic.truth(),
            [_] => None,
            _ => return fail("a sequence of several values is neither true nor false"),
        };
        match truth {
            Some(truth) => Ok(truth),
            None => fail(format!("{} is neither true nor false", self.describe())),
        }
    }

    /// The items as a set, if all of them compare as strings and a variable or a cache keeps them,
    /// so that the set is likely to be asked again.
    pub(crate) fn shared_strings(&self) -> Option<&FxHashSet<String>> {
        let Items::Many(sequence) = &self.0 else {
            return None;
        };
        if Rc::strong_count(sequence) == 1 {
            return None;
        }

        let collect = || {
            let texts = sequence.items.iter().map(Item::as_text);
            texts.map(|text| Some(text?.to_owned())).collect()
        };
        sequence.strings.get_or_init(collect).as_ref()
    }

    /// The steps that it costs to copy or read the items. Long strings cost more, which bounds
    /// memory too.
    pub(crate) fn weight(&self) -> usize {
        let of_item = |item: &Item| match item {
            Item::Atomic(_) => 1 + item.as_text().map_or(0, str::len) / 8,
            _ => 1,
        };
        self.items().iter().map(of_item).sum()
    }

    pub(crate) fn extent(&self) -> Extent {
        let measure = || {
            let extents = self.items().iter().map(Item::extent);
            extents.fold(Extent::default(), Extent::and)
        };
        match &self.0 {
            Items::Many(sequence) => *sequence.extent.get_or_init(measure),
            _ => measure(),
        }
    }

    /// As in "found 3 items".
    pub(crate) fn describe(&self) -> String {
        match self.items() {
            [] => "nothing".into(),
            [item] => item.describe(),
            items => count(items.len(), "item"),
        }
    }
}

fn too_many<T>(user: &str, length: usize) -> Result<T, Fault> {
    fail(format!("{user} takes one value, but is given {length}"))
}

impl From<Node> for Item {
    fn from(node: Node) -> Self {
        Self::Node(node)
    }
}

impl<T: Into<Atomic>> From<T> for Item {
    fn from(atomic: T) -> Self {
        Self::Atomic(atomic.into())
    }
}

impl Value {
    /// The sequence of one item.
    pub(crate) fn of(item: impl Into<Item>) -> Self {
        Self(Items::One(item.into()))
    }

    /// The sequence of one item or none.
    pub(crate) fn optional(item: Option<impl Into<Item>>) -> Self {
        item.map_or(Self::EMPTY, Self::of)
    }

    pub(crate) fn from_items(mut items: Vec<Item>) -> Self {
        if items.len() <= 1 {
            return Self::optional(items.pop());
        }
        Self(Items::Many(Rc::new(Sequence {
            items,
            extent: OnceCell::new(),
            strings: OnceCell::new(),
        })))
    }
}

impl<T: Into<Item>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut items = items.into_iter().map(Into::into);
        let Some(first) = items.next() else {
            return Self::EMPTY;
        };
        match items.next() {
            None => Self::of(first),
            Some(second) => Self::from_items([first, second].into_iter().chain(items).collect()),
        }
    }
}
