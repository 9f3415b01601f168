//! Atomic values: a value of the datatypes, with its type.

mod cast;

use crate::fault::{Fault, fail};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;
use xsdpack_datatypes::{Atom, BuiltIn, DateTime, Decimal, Duration, QName, float};
use xsdpack_xml::diagnostic::wording::excerpt;

/// The time zone of dates that have none. It is fixed, so that a verdict is the same everywhere.
pub(crate) const UTC: i16 = 0;

#[derive(Clone, Debug, PartialEq)]
pub struct Atomic {
    pub(crate) atom: Atom,
    /// `AnyAtomicType`, which no value can have, stands for `xs:untypedAtomic`.
    pub(crate) built_in: BuiltIn,
}

pub(crate) type Atomics = SmallVec<[Atomic; 1]>;

/// Two numbers, promoted to one type (B.1).
pub(crate) enum Numbers<'a> {
    Decimal(&'a Decimal, &'a Decimal),
    Float(f32, f32),
    Double(f64, f64),
}

impl Atomic {
    /// `built_in` is the nearest built-in type of the value. The text of an `xs:anySimpleType` is
    /// untyped.
    pub fn new(built_in: BuiltIn, atom: Atom) -> Self {
        let built_in = match built_in {
            BuiltIn::AnySimpleType => BuiltIn::AnyAtomicType,
            other => other,
        };
        Self { atom, built_in }
    }

    pub fn untyped(text: impl Into<Arc<str>>) -> Self {
        Self::new(BuiltIn::AnyAtomicType, Atom::String(text.into()))
    }

    pub(crate) fn string(text: impl Into<Arc<str>>) -> Self {
        Self::new(BuiltIn::String, Atom::String(text.into()))
    }

    pub(crate) fn uri(text: impl Into<Arc<str>>) -> Self {
        Self::new(BuiltIn::AnyUri, Atom::AnyUri(text.into()))
    }

    pub(crate) fn integer(number: impl Into<Decimal>) -> Self {
        Self::new(BuiltIn::Integer, Atom::Decimal(number.into()))
    }

    pub(crate) fn months(months: i64) -> Self {
        let atom = Atom::Duration(Duration::from_months(months));
        Self::new(BuiltIn::YearMonthDuration, atom)
    }

    pub(crate) fn seconds(seconds: Decimal) -> Self {
        let atom = Atom::Duration(Duration::from_seconds(seconds));
        Self::new(BuiltIn::DayTimeDuration, atom)
    }

    pub(crate) fn is_untyped(&self) -> bool {
        self.built_in == BuiltIn::AnyAtomicType
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.built_in.derives_from(BuiltIn::Integer)
    }

    pub(crate) fn is_numeric(&self) -> bool {
        matches!(
            self.atom,
            Atom::Decimal(_) | Atom::Float(_) | Atom::Double(_)
        )
    }

    /// Dates and durations do not exist in XPath 1.0, so they keep their meaning under it.
    pub(crate) fn is_of_xpath1(&self) -> bool {
        self.is_numeric()
            || matches!(
                self.atom,
                Atom::String(_) | Atom::AnyUri(_) | Atom::Boolean(_)
            )
    }

    /// The result of an operation on this number, which is an integer if this is one.
    pub(crate) fn with_number(&self, number: Atom) -> Self {
        if self.is_integer() {
            return Self::new(BuiltIn::Integer, number);
        }
        number.into()
    }

    /// The value of an integer, or the nearest one that fits.
    pub(crate) fn to_i64(&self) -> i64 {
        let exact = self.as_decimal().and_then(|number| number.to_i64());
        exact.unwrap_or_else(|| self.to_number() as i64)
    }

    pub(crate) fn is_nan(&self) -> bool {
        match self.atom {
            Atom::Float(number) => number.is_nan(),
            Atom::Double(number) => number.is_nan(),
            _ => false,
        }
    }

    /// The text of a string, a URI or an untyped value.
    pub(crate) fn as_str(&self) -> Option<&str> {
        match &self.atom {
            Atom::String(text) | Atom::AnyUri(text) => Some(text),
            _ => None,
        }
    }

    /// The value of a number of any type.
    pub(crate) fn as_f64(&self) -> Option<f64> {
        match &self.atom {
            Atom::Decimal(number) => Some(number.to_f64()),
            Atom::Float(number) => Some(f64::from(*number)),
            Atom::Double(number) => Some(*number),
            _ => None,
        }
    }

    pub(crate) fn as_f32(&self) -> Option<f32> {
        match &self.atom {
            Atom::Decimal(number) => Some(number.to_f32()),
            _ => self.as_f64().map(|number| number as f32),
        }
    }

    /// The exact value of a finite number of any type.
    pub(crate) fn as_decimal(&self) -> Option<Decimal> {
        match &self.atom {
            Atom::Decimal(number) => Some(number.clone()),
            _ => Decimal::from_f64_exact(self.as_f64()?),
        }
    }

    /// The effective boolean value, if its type has one.
    pub(crate) fn truth(&self) -> Option<bool> {
        match &self.atom {
            Atom::Boolean(truth) => Some(*truth),
            Atom::String(text) | Atom::AnyUri(text) => Some(!text.is_empty()),
            Atom::Decimal(number) => Some(!number.is_zero()),
            _ => self
                .as_f64()
                .map(|number| number != 0.0 && !number.is_nan()),
        }
    }

    pub(crate) fn promoted_with<'a>(&'a self, other: &'a Self) -> Option<Numbers<'a>> {
        Some(match (&self.atom, &other.atom) {
            (Atom::Decimal(left), Atom::Decimal(right)) => Numbers::Decimal(left, right),
            (Atom::Double(_), _) | (_, Atom::Double(_)) => {
                Numbers::Double(self.as_f64()?, other.as_f64()?)
            }
            _ => Numbers::Float(self.as_f32()?, other.as_f32()?),
        })
    }

    /// `eq`, in which untyped values are strings; `None` if the types cannot be compared.
    pub(crate) fn equals(&self, other: &Self) -> Option<bool> {
        match (&self.atom, &other.atom) {
            (Atom::Duration(left), Atom::Duration(right)) => Some(left == right),
            (Atom::QName(left), Atom::QName(right))
            | (Atom::Notation(left), Atom::Notation(right)) => Some(left == right),
            (Atom::DateTime(left), Atom::DateTime(right))
                if left.primitive() == right.primitive() =>
            {
                Some(left.instant(UTC) == right.instant(UTC))
            }
            _ if self.is_nan() || other.is_nan() => self.promoted_with(other).map(|_| false),
            _ => self.order(other).map(Ordering::is_eq),
        }
    }

    /// The order of `lt` and `gt` (B.2), with NaN below all numbers as in sorting.
    pub(crate) fn compare(&self, other: &Self) -> Result<Ordering, Fault> {
        match self.order(other) {
            Some(order) => Ok(order),
            None => self.incomparable(other),
        }
    }

    pub(crate) fn incomparable<T>(&self, other: &Self) -> Result<T, Fault> {
        let (left, right) = (self.describe(), other.describe());
        fail(format!("{left} cannot be compared with {right}"))
    }

    fn order(&self, other: &Self) -> Option<Ordering> {
        let both_are = |built_in| {
            self.built_in.derives_from(built_in) && other.built_in.derives_from(built_in)
        };

        match (&self.atom, &other.atom) {
            (Atom::String(_) | Atom::AnyUri(_), _) => Some(self.as_str()?.cmp(other.as_str()?)),
            (Atom::Boolean(left), Atom::Boolean(right)) => Some(left.cmp(right)),
            (Atom::HexBinary(left), Atom::HexBinary(right))
            | (Atom::Base64Binary(left), Atom::Base64Binary(right)) => Some(left.cmp(right)),
            (Atom::Duration(left), Atom::Duration(right))
                if both_are(BuiltIn::YearMonthDuration) || both_are(BuiltIn::DayTimeDuration) =>
            {
                Some((left.months(), left.seconds()).cmp(&(right.months(), right.seconds())))
            }
            (Atom::DateTime(left), Atom::DateTime(right))
                if both_are(BuiltIn::Date)
                    || both_are(BuiltIn::DateTime)
                    || both_are(BuiltIn::Time) =>
            {
                Some(left.instant(UTC).cmp(&right.instant(UTC)))
            }
            _ => {
                let order = match self.promoted_with(other)? {
                    Numbers::Decimal(left, right) => Some(left.cmp(right)),
                    Numbers::Float(left, right) => left.partial_cmp(&right),
                    Numbers::Double(left, right) => left.partial_cmp(&right),
                };
                Some(order.unwrap_or_else(|| other.is_nan().cmp(&self.is_nan())))
            }
        }
    }

    pub(crate) fn type_name(&self) -> &'static str {
        if self.is_untyped() {
            return "untypedAtomic";
        }
        self.built_in.name()
    }

    /// As in "the xs:integer `12`".
    pub(crate) fn describe(&self) -> String {
        let text = excerpt(&self.to_string(), 60);
        format!("the xs:{} `{text}`", self.type_name())
    }
}

/// Casting to `xs:string` (F&O, 19.1.2).
impl fmt::Display for Atomic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.atom {
            Atom::String(text) | Atom::AnyUri(text) => f.write_str(text),
            Atom::Double(number) if *number == 0.0 || (1e-6..1e6).contains(&number.abs()) => {
                write!(f, "{number}")
            }
            Atom::Float(number) if *number == 0.0 || (1e-6..1e6).contains(&number.abs()) => {
                write!(f, "{number}")
            }
            Atom::Double(number) => f.write_str(&float::canonical_double(*number)),
            Atom::Float(number) => f.write_str(&float::canonical_float(*number)),
            Atom::Duration(duration)
                if self.built_in == BuiltIn::YearMonthDuration && duration.months() == 0 =>
            {
                f.write_str("P0M")
            }
            Atom::QName(name) | Atom::Notation(name) => match &*name.prefix {
                "" => f.write_str(&name.local),
                prefix => write!(f, "{prefix}:{}", name.local),
            },
            atom => write!(f, "{atom}"),
        }
    }
}

impl From<&xsdpack_datatypes::Item> for Atomic {
    fn from(item: &xsdpack_datatypes::Item) -> Self {
        Self::new(item.built_in, item.atom.clone())
    }
}

/// A value of a primitive type.
impl From<Atom> for Atomic {
    fn from(atom: Atom) -> Self {
        Self::new(atom.primitive().built_in(), atom)
    }
}

impl From<bool> for Atomic {
    fn from(truth: bool) -> Self {
        Self::new(BuiltIn::Boolean, Atom::Boolean(truth))
    }
}

impl From<usize> for Atomic {
    fn from(number: usize) -> Self {
        Self::integer(number)
    }
}

impl From<i64> for Atomic {
    fn from(number: i64) -> Self {
        Self::integer(number)
    }
}

impl From<f64> for Atomic {
    fn from(number: f64) -> Self {
        Atom::Double(number).into()
    }
}

impl From<f32> for Atomic {
    fn from(number: f32) -> Self {
        Atom::Float(number).into()
    }
}

impl From<Decimal> for Atomic {
    fn from(number: Decimal) -> Self {
        Atom::Decimal(number).into()
    }
}

impl From<DateTime> for Atomic {
    fn from(moment: DateTime) -> Self {
        Atom::DateTime(moment).into()
    }
}

impl From<QName> for Atomic {
    fn from(name: QName) -> Self {
        Atom::QName(name).into()
    }
}

impl From<&str> for Atomic {
    fn from(text: &str) -> Self {
        Self::string(text)
    }
}

impl From<String> for Atomic {
    fn from(text: String) -> Self {
        Self::string(text)
    }
}
