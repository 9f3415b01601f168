//! Value spaces: equality, order and canonical forms.

mod arithmetic;
pub(crate) mod binary;
pub(crate) mod calendar;
mod date_time;
mod decimal;
mod duration;
pub mod float;

pub use arithmetic::Rounding;
pub use date_time::DateTime;
pub use decimal::Decimal;
pub use duration::Duration;

use crate::{BuiltIn, Primitive};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The caller's number for a type. It comes back in values and in failures.
pub type Tag = u32;

/// An expanded name. The prefix is kept for display, and takes no part in equality.
#[derive(Clone, Debug, Eq)]
pub struct QName {
    /// Empty for none.
    pub namespace: Arc<str>,
    /// Empty for none.
    pub prefix: Arc<str>,
    pub local: Arc<str>,
}

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local && self.namespace == other.namespace
    }
}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.namespace, &self.local).hash(state);
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let colon = if self.prefix.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{}", self.prefix, self.local)
    }
}

/// A value of a primitive type. It is displayed in its canonical form.
///
/// `==` is the "equal or identical" of keys, enumerations and fixed values: `NaN` is `NaN`, `0` is
/// `-0`, and values of different primitive types always differ.
#[derive(Clone, Debug)]
pub enum Atom {
    String(Arc<str>),
    Boolean(bool),
    Decimal(Decimal),
    Float(f32),
    Double(f64),
    Duration(Duration),
    DateTime(DateTime),
    HexBinary(Arc<[u8]>),
    Base64Binary(Arc<[u8]>),
    AnyUri(Arc<str>),
    QName(QName),
    Notation(QName),
}

impl Atom {
    pub fn primitive(&self) -> Primitive {
        match self {
            Self::String(_) => Primitive::String,
            Self::Boolean(_) => Primitive::Boolean,
            Self::Decimal(_) => Primitive::Decimal,
            Self::Float(_) => Primitive::Float,
            Self::Double(_) => Primitive::Double,
            Self::Duration(_) => Primitive::Duration,
            Self::DateTime(value) => value.primitive(),
            Self::HexBinary(_) => Primitive::HexBinary,
            Self::Base64Binary(_) => Primitive::Base64Binary,
            Self::AnyUri(_) => Primitive::AnyUri,
            Self::QName(_) => Primitive::QName,
            Self::Notation(_) => Primitive::Notation,
        }
    }

    /// The order that bounds use. `None` for `NaN`, and for other values that cannot be compared.
    #[inline]
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Decimal(a), Self::Decimal(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Double(a), Self::Double(b)) => a.partial_cmp(b),
            (Self::Duration(a), Self::Duration(b)) => a.partial_cmp(b),
            (Self::DateTime(a), Self::DateTime(b)) => a.partial_cmp(b),
            _ => (self == other).then_some(Ordering::Equal),
        }
    }
}

/// The same for all numbers that are equal or identical.
fn identity(number: f64) -> u64 {
    if number.is_nan() {
        f64::NAN.to_bits()
    } else if number == 0.0 {
        0
    } else {
        number.to_bits()
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::String(a), Self::String(b)) | (Self::AnyUri(a), Self::AnyUri(b)) => a == b,
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::Decimal(a), Self::Decimal(b)) => a == b,
            (&Self::Float(a), &Self::Float(b)) => identity(a.into()) == identity(b.into()),
            (&Self::Double(a), &Self::Double(b)) => identity(a) == identity(b),
            (Self::Duration(a), Self::Duration(b)) => a == b,
            (Self::DateTime(a), Self::DateTime(b)) => a == b,
            (Self::HexBinary(a), Self::HexBinary(b)) => a == b,
            (Self::Base64Binary(a), Self::Base64Binary(b)) => a == b,
            (Self::QName(a), Self::QName(b)) | (Self::Notation(a), Self::Notation(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Atom {}

impl Hash for Atom {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::String(text) | Self::AnyUri(text) => text.hash(state),
            Self::Boolean(value) => value.hash(state),
            Self::Decimal(value) => value.hash(state),
            Self::Float(value) => identity((*value).into()).hash(state),
            Self::Double(value) => identity(*value).hash(state),
            Self::Duration(value) => value.hash(state),
            Self::DateTime(value) => value.hash(state),
            Self::HexBinary(octets) | Self::Base64Binary(octets) => octets.hash(state),
            Self::QName(name) | Self::Notation(name) => name.hash(state),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::String(text) | Self::AnyUri(text) => f.write_str(text),
            Self::Boolean(value) => value.fmt(f),
            Self::Decimal(value) => value.fmt(f),
            Self::Float(value) => f.write_str(&float::canonical_float(*value)),
            Self::Double(value) => f.write_str(&float::canonical_double(*value)),
            Self::Duration(value) => value.fmt(f),
            Self::DateTime(value) => value.fmt(f),
            Self::HexBinary(octets) => octets.iter().try_for_each(|octet| write!(f, "{octet:02X}")),
            Self::Base64Binary(octets) => f.write_str(&binary::to_base64(octets)),
            Self::QName(name) | Self::Notation(name) => name.fmt(f),
        }
    }
}

/// An atom with the atomic type that gave it: in a union, the member that matched.
/// Only the atom takes part in equality.
#[derive(Clone, Debug, Eq)]
pub struct Item {
    pub atom: Atom,
    /// The nearest built-in type. `anySimpleType` and `anyAtomicType` give an [`Atom::String`].
    pub built_in: BuiltIn,
    /// `None` if the type itself is built in.
    pub tag: Option<Tag>,
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.atom == other.atom
    }
}

impl Hash for Item {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.atom.hash(state);
    }
}

/// A value of a simple type. A list of one item equals that item (Structures 1.1, 3.11.4).
#[derive(Clone, Debug, Eq)]
pub enum Value {
    Atomic(Item),
    List(Vec<Item>),
}

impl Value {
    pub fn items(&self) -> &[Item] {
        match self {
            Self::Atomic(item) => std::slice::from_ref(item),
            Self::List(items) => items,
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.items() == other.items()
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.items().hash(state);
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, item) in self.items().iter().enumerate() {
            let space = if index == 0 { "" } else { " " };
            write!(f, "{space}{}", item.atom)?;
        }
        Ok(())
    }
}
