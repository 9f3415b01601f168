//! Typed values as small numbers that are equal when the values are equal in the value space.

use bigdecimal::BigDecimal;
use rustc_hash::FxHashMap;
use std::fmt::{Display, Write};
use xsd_schema::types::XmlTypeCode;
use xsd_schema::types::value::{TimezoneOffset, XmlAtomicValue as Atom, XmlValue, XmlValueKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

#[derive(Default)]
pub struct Values {
    ids: FxHashMap<Box<str>, ValueId>,
    /// Each value as it was first met.
    shown: Vec<Box<str>>,
    buffer: String,
}

impl Values {
    pub fn typed(&mut self, value: &XmlValue) -> ValueId {
        self.buffer.clear();
        canonical(value, &mut self.buffer);
        self.intern(|| value.to_string_value())
    }

    /// A value that no type governs counts as a string.
    pub fn untyped(&mut self, text: &str) -> ValueId {
        self.buffer.clear();
        self.buffer.extend(["s", text]);
        self.intern(|| text.into())
    }

    fn intern(&mut self, shown: impl FnOnce() -> String) -> ValueId {
        self.ids.get(&*self.buffer).copied().unwrap_or_else(|| {
            let id = ValueId(self.shown.len() as u32);
            self.shown.push(shown().into());
            self.ids.insert(self.buffer.as_str().into(), id);
            id
        })
    }

    pub fn shown(&self, id: ValueId) -> &str {
        &self.shown[id.0 as usize]
    }
}

/// Writes a tag for the primitive type, then a form that equal values share.
fn canonical(value: &XmlValue, out: &mut String) {
    match &value.value {
        XmlValueKind::Union(member) => canonical(member, out),
        XmlValueKind::UntypedAtomic(text) => out.extend(["s", text]),
        // XML cannot hold a NUL, and a list of one item equals that item.
        XmlValueKind::List { items, .. } => items.iter().enumerate().for_each(|(index, item)| {
            out.extend((index > 0).then_some('\0'));
            canonical(item, out);
        }),
        XmlValueKind::Atomic(Atom::String(text)) if value.type_code != XmlTypeCode::Decimal => {
            out.extend(["s", text])
        }
        XmlValueKind::Atomic(atom) => write_atom(atom, out).expect("a string takes any write"),
    }
}

fn decimal(number: impl Display) -> BigDecimal {
    number
        .to_string()
        .parse::<BigDecimal>()
        .unwrap_or_default()
        .normalized()
}

fn write_atom(atom: &Atom, out: &mut String) -> std::fmt::Result {
    let zero = || BigDecimal::from(0);
    let clock =
        |hour: u8, minute: u8| BigDecimal::from(i64::from(hour) * 3600 + i64::from(minute) * 60);
    let mut moment = |tag: &str,
                      (year, month, day): (i32, u8, u8),
                      seconds: BigDecimal,
                      zone: Option<TimezoneOffset>| {
        let offset = zone.map_or(0, |zone| i64::from(zone.0) * 60);
        let instant =
            BigDecimal::from(day_number(year.into(), month.into(), day.into()) * 86_400 - offset)
                + seconds;
        write!(out, "{tag} {} {}", zone.is_some(), instant.normalized())
    };
    let span =
        |negative: bool, [years, months, days, hours, minutes]: [u32; 5], seconds: BigDecimal| {
            let sign = if negative { -1 } else { 1 };
            let whole = ((i64::from(days) * 24 + i64::from(hours)) * 60 + i64::from(minutes)) * 60;
            format!(
                "P {} {}",
                sign * (i64::from(years) * 12 + i64::from(months)),
                ((seconds + whole) * sign).normalized()
            )
        };
    match atom {
        Atom::String(_) | Atom::Decimal(_) | Atom::Integer(_) => write!(out, "n{}", decimal(atom)),
        Atom::Boolean(value) => write!(out, "b{value}"),
        // Adding zero makes negative zero positive.
        Atom::Float(value) => write!(out, "f{}", value + 0.0),
        Atom::Double(value) => write!(out, "d{}", value + 0.0),
        Atom::DateTime(at) => moment(
            "T",
            (at.year, at.month, at.day),
            clock(at.hour, at.minute) + decimal(at.second),
            at.timezone,
        ),
        Atom::Date(at) => moment("D", (at.year, at.month, at.day), zero(), at.timezone),
        Atom::Time(at) => moment(
            "t",
            (1972, 12, 31),
            clock(at.hour % 24, at.minute) + decimal(at.second),
            at.timezone,
        ),
        Atom::GYearMonth(at) => moment("YM", (at.year, at.month, 1), zero(), at.timezone),
        Atom::GYear(at) => moment("Y", (at.year, 1, 1), zero(), at.timezone),
        Atom::GMonthDay(at) => moment("MD", (1972, at.month, at.day), zero(), at.timezone),
        Atom::GMonth(at) => moment("M", (1972, at.month, 1), zero(), at.timezone),
        Atom::GDay(at) => moment("G", (1972, 12, at.day), zero(), at.timezone),
        Atom::Duration(of) => out.write_str(&span(
            of.negative,
            [of.years, of.months, of.days, of.hours, of.minutes],
            decimal(of.seconds),
        )),
        Atom::YearMonthDuration(of) => {
            out.write_str(&span(of.negative, [of.years, of.months, 0, 0, 0], zero()))
        }
        Atom::DayTimeDuration(of) => out.write_str(&span(
            of.negative,
            [0, 0, of.days, of.hours, of.minutes],
            decimal(of.seconds),
        )),
        Atom::HexBinary(bytes) => write!(out, "h{bytes:?}"),
        Atom::Base64Binary(bytes) => write!(out, "B{bytes:?}"),
        Atom::AnyUri(uri) => write!(out, "u{uri}"),
        Atom::QName(name) => write!(
            out,
            "q{:?} {}",
            name.name().namespace_uri,
            name.local_name()
        ),
        Atom::Notation(name) => write!(
            out,
            "N{:?} {}",
            name.name().namespace_uri,
            name.local_name()
        ),
    }
}

/// Days from a fixed date in the proleptic Gregorian calendar, for years far past any date library's.
fn day_number(year: i64, month: i64, day: i64) -> i64 {
    // Counting from March puts the leap day last.
    let (year, month) = if month > 2 {
        (year, month - 3)
    } else {
        (year - 1, month + 9)
    };
    year * 365 + year.div_euclid(4) - year.div_euclid(100)
        + year.div_euclid(400)
        + (153 * month + 2) / 5
        + day
}
