//! Casting (F&O, 19), and the numbers of XPath 1.0.

use super::{Atomic, Atomics};
use crate::fault::{Fault, fail};
use crate::types::AtomicType;
use xsdpack_datatypes::{
    Atom, BuiltIn, Context, Decimal, NoContext, Primitive, Rounding, SimpleType, XsdVersion, float,
};
use xsdpack_xml::chars;
use xsdpack_xml::diagnostic::wording::excerpt;

/// As in Saxon, text is read by the rules of XSD 1.1, which has a year 0 and `+INF`.
const VERSION: XsdVersion = XsdVersion::V1_1;

impl Atomic {
    /// `cast as`. A list type gives several values. `prefixes` are for a QName.
    pub(crate) fn cast_as(
        &self,
        target: AtomicType,
        prefixes: &dyn Context,
    ) -> Result<Atomics, Fault> {
        let one = match target {
            AtomicType::Untyped => Self::untyped(self.to_string()),
            AtomicType::Numeric if self.is_numeric() => self.clone(),
            AtomicType::Numeric => self.cast(BuiltIn::Double)?,
            AtomicType::BuiltIn(target) => match &self.atom {
                Atom::String(text) if target == BuiltIn::QName || target.item().is_some() => {
                    return read(text, target, prefixes);
                }
                _ => self.cast(target)?,
            },
        };
        Ok(Atomics::from([one]))
    }

    /// Casts to an atomic type.
    pub(crate) fn cast(&self, target: BuiltIn) -> Result<Self, Fault> {
        if self.built_in == target {
            return Ok(self.clone());
        }
        let (Some(primitive), None) = (target.primitive(), target.item()) else {
            return self.not_castable(target);
        };

        match &self.atom {
            Atom::String(text) if target == BuiltIn::String => Ok(Self::string(text.clone())),
            Atom::String(text) => read_one(text, target),
            _ if target == BuiltIn::String => Ok(Self::string(self.to_string())),
            _ if primitive == Primitive::String => read_one(&self.to_string(), target),
            _ => match self.as_primitive(primitive) {
                Some(atom) => derived(atom, target),
                None => self.not_castable(target),
            },
        }
    }

    /// Where a number is needed, an untyped value is read as a double.
    pub(crate) fn untyped_as_double(self) -> Result<Self, Fault> {
        if self.is_untyped() {
            return self.cast(BuiltIn::Double);
        }
        Ok(self)
    }

    /// The table of F&O, 19.1, for what is not text.
    fn as_primitive(&self, target: Primitive) -> Option<Atom> {
        use Primitive as P;

        Some(match (&self.atom, target) {
            (atom, _) if atom.primitive() == target => atom.clone(),
            (Atom::Boolean(truth), P::Decimal | P::Float | P::Double) => {
                Self::integer(i64::from(*truth)).as_primitive(target)?
            }
            (_, P::Boolean) if self.is_numeric() => Atom::Boolean(self.truth()?),
            (_, P::Decimal) => Atom::Decimal(self.as_decimal()?),
            (_, P::Float) => Atom::Float(self.as_f32()?),
            (_, P::Double) => Atom::Double(self.as_f64()?),
            (Atom::HexBinary(bytes), P::Base64Binary) => Atom::Base64Binary(bytes.clone()),
            (Atom::Base64Binary(bytes), P::HexBinary) => Atom::HexBinary(bytes.clone()),
            (Atom::Notation(name), P::QName) => Atom::QName(name.clone()),
            (Atom::DateTime(moment), _) => match (moment.primitive(), target) {
                (P::DateTime, P::Time | P::Date)
                | (P::Date, P::DateTime)
                | (
                    P::DateTime | P::Date,
                    P::GYearMonth | P::GYear | P::GMonthDay | P::GDay | P::GMonth,
                ) => Atom::DateTime(moment.cast(target)),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn not_castable<T>(&self, target: BuiltIn) -> Result<T, Fault> {
        let (value, target) = (self.describe(), target.name());
        fail(format!("{value} cannot be cast to xs:{target}"))
    }

    /// `number()`: NaN for all that is no number.
    pub(crate) fn to_number(&self) -> f64 {
        let number = match &self.atom {
            Atom::String(text) => float::parse_double(chars::trim(text), VERSION),
            Atom::Boolean(truth) => Some(f64::from(*truth)),
            _ => self.as_f64(),
        };
        number.unwrap_or(f64::NAN)
    }

    /// `number()` of XPath 1.0 (4.4), which knows no plus sign, no exponent and no `INF`.
    pub(crate) fn to_xpath1_number(&self) -> f64 {
        if let Atom::String(text) = &self.atom {
            let text = chars::trim(text);
            let mut digits = text.strip_prefix('-').unwrap_or(text).bytes();
            if !digits.all(|byte| byte.is_ascii_digit() || byte == b'.') {
                return f64::NAN;
            }
        }
        self.to_number()
    }

    /// `string()` of XPath 1.0 (4.2), which never writes an exponent.
    pub(crate) fn to_xpath1_string(&self) -> String {
        match self.atom {
            Atom::Double(f64::INFINITY) => "Infinity".into(),
            Atom::Double(f64::NEG_INFINITY) => "-Infinity".into(),
            Atom::Double(0.0) => "0".into(),
            Atom::Double(number) => number.to_string(),
            _ => self.to_string(),
        }
    }
}

/// Casts a value of a primitive type down to `target` (F&O, 19.3).
fn derived(atom: Atom, target: BuiltIn) -> Result<Atomic, Fault> {
    match (atom, target) {
        (atom, _) if atom.primitive().built_in() == target => Ok(atom.into()),
        (Atom::Duration(duration), BuiltIn::YearMonthDuration) => {
            Ok(Atomic::months(duration.months()))
        }
        (Atom::Duration(duration), _) => Ok(Atomic::seconds(duration.seconds().clone())),
        (Atom::Decimal(number), _) => {
            let whole: Decimal = number.round(0, Rounding::TowardZero);
            match target {
                BuiltIn::Integer => Ok(Atomic::integer(whole)),
                _ => read_one(&whole.to_string(), target),
            }
        }
        (atom, _) => read_one(&atom.to_string(), target),
    }
}

fn read(text: &str, target: BuiltIn, prefixes: &dyn Context) -> Result<Atomics, Fault> {
    match SimpleType::built_in(target, VERSION).value(text, prefixes) {
        Ok(value) => Ok(value.items().iter().map(Atomic::from).collect()),
        Err(_) => {
            let (text, target) = (excerpt(text, 60), target.name());
            fail(format!("`{text}` cannot be read as xs:{target}"))
        }
    }
}

/// Reads a value of an atomic type.
fn read_one(text: &str, target: BuiltIn) -> Result<Atomic, Fault> {
    Ok(read(text, target, &NoContext)?.swap_remove(0))
}
