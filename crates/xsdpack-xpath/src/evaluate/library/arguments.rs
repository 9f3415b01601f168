//! The arguments of a library function, which already have the types of its signature.

use crate::atomic::Atomic;
use crate::evaluate::Focus;
use crate::fault::{Fault, fail};
use crate::tree::Node;
use crate::value::{Array, Item, Map, Value};
use std::borrow::Cow;
use xsdpack_datatypes::{Atom, DateTime, Duration, QName};

pub(super) const CODEPOINT_COLLATION: &str =
    "http://www.w3.org/2005/xpath-functions/collation/codepoint";
const ASCII_COLLATION: &str =
    "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

/// An argument that was left out reads as the empty sequence.
#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a> {
    pub values: &'a [Value],
    pub focus: Focus<'a>,
}

impl<'a> Arguments<'a> {
    pub fn has(self, index: usize) -> bool {
        index < self.values.len()
    }

    pub fn value(self, index: usize) -> Value {
        self.values.get(index).cloned().unwrap_or_default()
    }

    pub fn items(self, index: usize) -> &'a [Item] {
        self.values.get(index).map_or(&[], Value::items)
    }

    pub fn item(self, index: usize) -> Option<&'a Item> {
        self.items(index).first()
    }

    /// An argument that must have one item.
    pub fn required(self, index: usize) -> &'a Item {
        &self.items(index)[0]
    }

    pub fn node(self, index: usize) -> Option<&'a Node> {
        self.item(index)?.as_node()
    }

    pub fn atomics(self, index: usize) -> impl Iterator<Item = &'a Atomic> + Clone {
        self.items(index).iter().filter_map(Item::as_atomic)
    }

    pub fn atomic(self, index: usize) -> Option<&'a Atomic> {
        self.item(index)?.as_atomic()
    }

    /// An argument that must have one atomic value.
    pub fn key(self, index: usize) -> &'a Atomic {
        self.atomic(index)
            .expect("the signature asks for one value")
    }

    pub fn string(self, index: usize) -> Option<&'a str> {
        self.atomic(index)?.as_str()
    }

    /// A string, or the empty string for none.
    pub fn text(self, index: usize) -> &'a str {
        self.string(index).unwrap_or("")
    }

    pub fn double(self, index: usize) -> Option<f64> {
        self.atomic(index)?.as_f64()
    }

    /// An integer, or 0 for none.
    pub fn integer(self, index: usize) -> i64 {
        self.atomic(index).map_or(0, Atomic::to_i64)
    }

    pub fn moment(self, index: usize) -> Option<&'a DateTime> {
        match &self.atomic(index)?.atom {
            Atom::DateTime(moment) => Some(moment),
            _ => None,
        }
    }

    pub fn duration(self, index: usize) -> Option<&'a Duration> {
        match &self.atomic(index)?.atom {
            Atom::Duration(duration) => Some(duration),
            _ => None,
        }
    }

    pub fn qname(self, index: usize) -> Option<&'a QName> {
        match &self.atomic(index)?.atom {
            Atom::QName(name) => Some(name),
            _ => None,
        }
    }

    pub fn map(self, index: usize) -> &'a Map {
        match self.required(index) {
            Item::Map(map) => map,
            _ => unreachable!("the signature asks for a map"),
        }
    }

    pub fn array(self, index: usize) -> &'a Array {
        match self.required(index) {
            Item::Array(array) => array,
            _ => unreachable!("the signature asks for an array"),
        }
    }

    /// The entry `name` of a map of options (F&O, 1.5).
    pub fn option(self, index: usize, name: &str) -> Option<&'a Value> {
        if !self.has(index) {
            return None;
        }
        self.map(index).get(&name.into())
    }

    /// An option that is one of `choices`, of which the first is the default.
    pub fn choice(self, index: usize, name: &str, choices: &[&'a str]) -> Result<&'a str, Fault> {
        let Some(value) = self.option(index, name) else {
            return Ok(choices[0]);
        };
        let given = value.atomic_for("an option")?.map(|one| one.to_string());
        match choices
            .iter()
            .find(|&&choice| Some(choice) == given.as_deref())
        {
            Some(choice) => Ok(choice),
            None => fail(format!(
                "the option `{name}` must be one of {}",
                choices.join(", ")
            )),
        }
    }

    pub fn collation(self, index: usize) -> Result<Collation, Fault> {
        match self.string(index) {
            None | Some(CODEPOINT_COLLATION) => Ok(Collation::Codepoint),
            Some(ASCII_COLLATION) => Ok(Collation::AsciiCaseInsensitive),
            Some(other) => fail(format!(
                "the collation `{other}` is not supported, since it needs a locale"
            )),
        }
    }
}

/// The two collations that need no locale (F&O, 5.3).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Collation {
    Codepoint,
    AsciiCaseInsensitive,
}

impl Collation {
    /// A text of the same length, whose code points compare as the collation says.
    pub fn fold(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Codepoint => text.into(),
            Self::AsciiCaseInsensitive => text.to_ascii_lowercase().into(),
        }
    }

    pub fn fold_value(self, value: &Atomic) -> Cow<'_, Atomic> {
        match value.as_str() {
            Some(text) if self != Self::Codepoint => Cow::Owned(Atomic::string(self.fold(text))),
            _ => Cow::Borrowed(value),
        }
    }

    /// `eq`, but false for values that cannot be compared.
    pub fn equals(self, left: &Atomic, right: &Atomic) -> bool {
        self.fold_value(left).equals(&self.fold_value(right)) == Some(true)
    }
}
