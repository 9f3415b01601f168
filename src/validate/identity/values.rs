//! Typed values as small numbers that are equal when the values are equal in the value space.

use crate::diagnostic::wording;
use bigdecimal::BigDecimal;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::fmt::{Display, Write};
use xsd_schema::types::XmlTypeCode;
use xsd_schema::types::value::{TimezoneOffset, XmlAtomicValue as Atom, XmlValue, XmlValueKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueId(u32);

/// The values of a target node's fields.
pub type KeySequence = SmallVec<[ValueId; 4]>;

#[derive(Default)]
pub struct Values {
    /// By canonical form.
    ids: FxHashMap<Box<str>, ValueId>,
    /// Each value as it was first met.
    shown: Vec<Box<str>>,
    /// The canonical form of the value that is being looked up.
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
        if let Some(&id) = self.ids.get(&*self.buffer) {
            return id;
        }

        let id = ValueId(self.shown.len() as u32);
        self.shown.push(shown().into());
        self.ids.insert(self.buffer.as_str().into(), id);
        id
    }

    /// The values for a message, each in backticks.
    pub fn show(&self, key_sequence: &KeySequence) -> String {
        let shown = key_sequence
            .iter()
            .map(|id| wording::excerpt(&self.shown[id.0 as usize], 100));
        wording::some_of(shown, key_sequence.len())
    }
}

/// Writes a tag for the primitive type, then a form that equal values share.
fn canonical(value: &XmlValue, out: &mut String) {
    match &value.value {
        XmlValueKind::Union(member) => canonical(member, out),
        XmlValueKind::UntypedAtomic(text) => out.extend(["s", text]),
        // XML cannot contain a NUL, and a list of one item equals that item.
        XmlValueKind::List { items, .. } => {
            for (index, item) in items.iter().enumerate() {
                if index > 0 {
                    out.push('\0');
                }
                canonical(item, out);
            }
        }
        // The engine also uses a string for a decimal with too many digits.
        XmlValueKind::Atomic(Atom::String(text)) if value.type_code != XmlTypeCode::Decimal => {
            out.extend(["s", text])
        }
        XmlValueKind::Atomic(atom) => write_atom(atom, out).expect("a string takes any write"),
    }
}

fn write_atom(atom: &Atom, out: &mut String) -> std::fmt::Result {
    /// A leap year, for the types that have no year (Datatypes 1.1, E.3.4, `timeOnTimeline`).
    const YEAR: i32 = 1972;

    match atom {
        Atom::String(_) | Atom::Decimal(_) | Atom::Integer(_) => write!(out, "n{}", decimal(atom)),
        Atom::Boolean(value) => write!(out, "b{value}"),
        // Adding zero makes negative zero positive.
        Atom::Float(value) => write!(out, "f{}", value + 0.0),
        Atom::Double(value) => write!(out, "d{}", value + 0.0),

        Atom::DateTime(at) => {
            let time = seconds(0, at.hour.into(), at.minute.into(), at.second);
            write_instant(out, "T", (at.year, at.month, at.day), time, at.timezone)
        }
        Atom::Time(at) => {
            let time = seconds(0, u32::from(at.hour % 24), at.minute.into(), at.second);
            write_instant(out, "t", (YEAR, 12, 31), time, at.timezone)
        }
        Atom::Date(at) => write_day(out, "D", (at.year, at.month, at.day), at.timezone),
        Atom::GYearMonth(at) => write_day(out, "YM", (at.year, at.month, 1), at.timezone),
        Atom::GYear(at) => write_day(out, "Y", (at.year, 1, 1), at.timezone),
        Atom::GMonthDay(at) => write_day(out, "MD", (YEAR, at.month, at.day), at.timezone),
        Atom::GMonth(at) => write_day(out, "M", (YEAR, at.month, 1), at.timezone),
        Atom::GDay(at) => write_day(out, "G", (YEAR, 12, at.day), at.timezone),

        Atom::Duration(of) => {
            let time = seconds(of.days, of.hours, of.minutes, of.seconds);
            write_duration(out, of.negative, (of.years, of.months), time)
        }
        Atom::YearMonthDuration(of) => {
            write_duration(out, of.negative, (of.years, of.months), 0.into())
        }
        Atom::DayTimeDuration(of) => {
            let time = seconds(of.days, of.hours, of.minutes, of.seconds);
            write_duration(out, of.negative, (0, 0), time)
        }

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

fn decimal(number: impl Display) -> BigDecimal {
    let parsed: BigDecimal = number.to_string().parse().unwrap_or_default();
    parsed.normalized()
}

fn seconds(days: u32, hours: u32, minutes: u32, seconds: impl Display) -> BigDecimal {
    let minutes = (i64::from(days) * 24 + i64::from(hours)) * 60 + i64::from(minutes);
    decimal(seconds) + minutes * 60
}

/// A year, a month and a day.
type Date = (i32, u8, u8);

fn write_day(
    out: &mut String,
    tag: &str,
    date: Date,
    zone: Option<TimezoneOffset>,
) -> std::fmt::Result {
    write_instant(out, tag, date, 0.into(), zone)
}

/// Seconds on the timeline in UTC. A value with a time zone never equals one without.
fn write_instant(
    out: &mut String,
    tag: &str,
    (year, month, day): Date,
    time: BigDecimal,
    zone: Option<TimezoneOffset>,
) -> std::fmt::Result {
    let midnight = day_number(year.into(), month.into(), day.into()) * 86_400;
    let offset = zone.map_or(0, |zone| i64::from(zone.0) * 60);
    let instant = time + (midnight - offset);
    write!(out, "{tag} {} {}", zone.is_some(), instant.normalized())
}

/// A duration is a number of months and a number of seconds (Datatypes 1.1, 3.3.6.1).
fn write_duration(
    out: &mut String,
    is_negative: bool,
    (years, months): (u32, u32),
    time: BigDecimal,
) -> std::fmt::Result {
    let sign: i64 = if is_negative { -1 } else { 1 };
    let months = i64::from(years) * 12 + i64::from(months);
    write!(out, "P {} {}", sign * months, (time * sign).normalized())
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
