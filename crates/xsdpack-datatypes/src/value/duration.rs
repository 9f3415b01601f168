//! `xs:duration` (Datatypes 3.3.6).

use super::calendar::{Day, LAST_YEAR, SECONDS_IN_DAY};
use crate::{Decimal, XsdVersion};
use std::cmp::Ordering;
use std::fmt;

const MOST_MONTHS: i64 = LAST_YEAR * 12 + 11;

/// A number of months and a number of seconds, which do not differ in sign.
///
/// The order is partial: `P1M` is neither less nor more than `P30D`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    months: i64,
    seconds: Decimal,
}

impl Duration {
    /// `None` if the signs differ, or the years have more than 15 digits.
    pub fn new(months: i64, seconds: Decimal) -> Option<Self> {
        let has_two_signs =
            months != 0 && !seconds.is_zero() && (months < 0) != seconds.is_negative();
        let is_in_range = (-MOST_MONTHS..=MOST_MONTHS).contains(&months);
        (is_in_range && !has_two_signs).then_some(Self { months, seconds })
    }

    /// Keeps within the range of [`Self::new`].
    pub fn from_months(months: i64) -> Self {
        Self {
            months: months.clamp(-MOST_MONTHS, MOST_MONTHS),
            seconds: Decimal::ZERO,
        }
    }

    pub fn from_seconds(seconds: Decimal) -> Self {
        Self { months: 0, seconds }
    }

    pub fn parse(text: &str, version: XsdVersion) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let mut fields = Fields(unsigned.strip_prefix('P')?);
        if fields.0.is_empty() {
            return None;
        }

        let (mut months, mut seconds) = (Decimal::ZERO, Decimal::ZERO);
        fields.add_whole(b'Y', 12, &mut months);
        fields.add_whole(b'M', 1, &mut months);
        fields.add_whole(b'D', 86_400, &mut seconds);
        if let Some(time) = fields.0.strip_prefix('T').filter(|time| !time.is_empty()) {
            fields.0 = time;
            fields.add_whole(b'H', 3600, &mut seconds);
            fields.add_whole(b'M', 60, &mut seconds);
            seconds = seconds + fields.seconds(version)?;
        }
        if !fields.0.is_empty() {
            return None;
        }

        let size = Self::new(months.to_i64()?, seconds)?;
        Some(if text.starts_with('-') {
            size.negated()
        } else {
            size
        })
    }

    /// With twelve for each year.
    pub fn months(&self) -> i64 {
        self.months
    }

    /// With the days, hours and minutes.
    pub fn seconds(&self) -> &Decimal {
        &self.seconds
    }

    pub fn is_negative(&self) -> bool {
        self.months < 0 || self.seconds.is_negative()
    }

    pub fn negated(&self) -> Self {
        Self {
            months: -self.months,
            seconds: -&self.seconds,
        }
    }

    /// The instant at which it ends, if it starts with a given month.
    fn end(&self, (year, month): (i64, u8)) -> Decimal {
        let start = Day {
            year,
            month,
            day: 1,
        };
        let days = start.plus_months(self.months).number();
        &Decimal::from(i128::from(days) * SECONDS_IN_DAY) + &self.seconds
    }
}

/// What is left of a literal. A field that is absent is zero.
struct Fields<'a>(&'a str);

impl Fields<'_> {
    /// Reads digits and then `designator`, and adds that many of `unit` to `total`.
    fn add_whole(&mut self, designator: u8, unit: i32, total: &mut Decimal) {
        let length = self.0.bytes().take_while(u8::is_ascii_digit).count();
        if self.0.as_bytes().get(length) == Some(&designator)
            && let Some(number) = Decimal::parse(&self.0[..length])
        {
            self.0 = &self.0[length + 1..];
            *total = &*total + &(number * Decimal::from(unit));
        }
    }

    fn seconds(&mut self, version: XsdVersion) -> Option<Decimal> {
        let Some(number) = self.0.strip_suffix('S') else {
            return Some(Decimal::ZERO);
        };
        // In XSD 1.0 the seconds are "an arbitrary unsigned decimal", so `PT.5S` will do.
        let starts_well = number.starts_with(|c: char| c.is_ascii_digit())
            || (number.starts_with('.') && version == XsdVersion::V1_0);
        if !starts_well || number.ends_with('.') {
            return None;
        }
        self.0 = "";
        Decimal::parse(number)
    }
}

impl PartialOrd for Duration {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        /// The months after which durations differ the most (Datatypes 3.3.6.1).
        const STARTS: [(i64, u8); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];

        if self.months == other.months {
            return Some(self.seconds.cmp(&other.seconds));
        }
        let [first, rest @ ..] = STARTS.map(|start| self.end(start).cmp(&other.end(start)));
        (first.is_ne() && rest == [first; 3]).then_some(first)
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if *self == Self::default() {
            return f.write_str("PT0S");
        }
        let split = |total: Decimal, unit: i32| {
            let unit = Decimal::from(unit);
            let (count, rest) = (total.checked_idiv(&unit), total.checked_rem(&unit));
            (count.unwrap_or_default(), rest.unwrap_or_default())
        };
        let (years, months) = split(self.months.abs().into(), 12);
        let (days, time) = split(self.seconds.abs(), 86_400);
        let time_designator = if time.is_zero() { "" } else { "T" };
        let (hours, rest) = split(time, 3600);
        let (minutes, seconds) = split(rest, 60);

        f.write_str(if self.is_negative() { "-P" } else { "P" })?;
        write_fields(f, [(years, 'Y'), (months, 'M'), (days, 'D')])?;
        f.write_str(time_designator)?;
        write_fields(f, [(hours, 'H'), (minutes, 'M'), (seconds, 'S')])
    }
}

fn write_fields(f: &mut fmt::Formatter, fields: [(Decimal, char); 3]) -> fmt::Result {
    for (number, designator) in fields {
        if !number.is_zero() {
            write!(f, "{number}{designator}")?;
        }
    }
    Ok(())
}
