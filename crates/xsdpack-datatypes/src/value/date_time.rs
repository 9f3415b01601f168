//! The eight types of dates and times, in the seven-property model (Datatypes 1.1, D.2).

use super::calendar::{self, Day, SECONDS_IN_DAY, YEAR_DIGITS};
use crate::{Decimal, Duration, Primitive, Rounding, XsdVersion};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// In minutes, on either side of UTC.
const FARTHEST_TIMEZONE: i16 = 14 * 60;

/// A value of `xs:dateTime`, `xs:date`, `xs:time`, `xs:gYear` or one of their kin.
///
/// Two values are equal if they have one type and start at the same instant. The order is partial,
/// since a value without a timezone may lie anywhere within 14 hours of UTC.
#[derive(Clone, Debug)]
pub struct DateTime {
    primitive: Primitive,
    /// The fields that the type lacks come from [`Shape::complete`].
    date: Day,
    /// Whole seconds since midnight.
    time: u32,
    /// Of a second.
    fraction: Decimal,
    timezone: Option<i16>,
}

/// Which fields a type has.
#[derive(Clone, Copy)]
struct Shape {
    year: bool,
    month: bool,
    day: bool,
    time: bool,
}

impl Shape {
    #[inline]
    fn of(primitive: Primitive) -> Self {
        use Primitive::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
        Self {
            year: matches!(primitive, DateTime | Date | GYearMonth | GYear),
            month: matches!(primitive, DateTime | Date | GYearMonth | GMonthDay | GMonth),
            day: matches!(primitive, DateTime | Date | GMonthDay | GDay),
            time: matches!(primitive, DateTime | Time),
        }
    }

    /// Puts XPath's reference values in the fields that the type lacks (Functions 3.1, 9.4).
    /// 1972 is a leap year, and December has 31 days.
    #[inline]
    fn complete(self, date: Day) -> Day {
        let month = if self.year { 1 } else { 12 };
        let day = if self.time { 31 } else { 1 };
        Day {
            year: if self.year { date.year } else { 1972 },
            month: if self.month { date.month } else { month },
            day: if self.day { date.day } else { day },
        }
    }
}

/// What is left of a literal.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.0.first() == Some(&byte);
        if is_there {
            self.0 = &self.0[1..];
        }
        is_there
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Option<()> {
        self.eat(byte).then_some(())
    }

    #[inline]
    fn two_digits(&mut self) -> Option<u8> {
        let &[tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = self.0 else {
            return None;
        };
        self.0 = &self.0[2..];
        Some((tens - b'0') * 10 + (ones - b'0'))
    }

    /// Two digits after `separator`.
    #[inline]
    fn field(&mut self, separator: u8) -> Option<u8> {
        self.expect(separator)?;
        self.two_digits()
    }

    #[inline]
    fn digits(&mut self) -> &'a [u8] {
        let length = self
            .0
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        digits
    }

    #[inline]
    fn year(&mut self, version: XsdVersion) -> Option<i64> {
        let is_negative = self.eat(b'-');
        let digits = self.digits();
        let is_padded = digits.len() > 4 && digits[0] == b'0';
        if is_padded || !(4..=YEAR_DIGITS).contains(&digits.len()) {
            return None;
        }

        let year = digits
            .iter()
            .fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
        if year == 0 && version == XsdVersion::V1_0 {
            return None;
        }
        Some(if is_negative { -year } else { year })
    }

    /// A hyphen stands for each field that is missing before the first, as in `---31`.
    #[inline]
    fn date(&mut self, shape: Shape, version: XsdVersion) -> Option<Day> {
        let mut date = shape.complete(Day {
            year: 1,
            month: 1,
            day: 1,
        });
        if shape.year {
            date.year = self.year(version)?;
        } else if shape.month || shape.day {
            self.expect(b'-')?;
        }
        if shape.month {
            date.month = self.field(b'-')?;
        } else if shape.day {
            self.expect(b'-')?;
        }
        if shape.day {
            date.day = self.field(b'-')?;
        }

        let last_day = calendar::days_in_month(date.year, date.month);
        ((1..=12).contains(&date.month) && (1..=last_day).contains(&date.day)).then_some(date)
    }

    /// The whole seconds since midnight, and the fraction. The latest time is `24:00:00`.
    #[inline]
    fn time(&mut self) -> Option<(u32, Decimal)> {
        let (hour, minute, second) = (self.two_digits()?, self.field(b':')?, self.field(b':')?);
        let mut fraction = Decimal::ZERO;
        let from_point = self.0;
        if self.eat(b'.') {
            fraction = Decimal::parse(str::from_utf8(&from_point[..=self.digits().len()]).ok()?)?;
        }

        let is_end_of_day = (hour, minute, second) == (24, 0, 0) && fraction.is_zero();
        let seconds = u32::from(hour) * 3600 + u32::from(minute) * 60 + u32::from(second);
        ((hour < 24 && minute < 60 && second < 60) || is_end_of_day).then_some((seconds, fraction))
    }

    /// In minutes.
    #[inline]
    fn timezone(&mut self) -> Option<i16> {
        if self.eat(b'Z') {
            return Some(0);
        }
        let (sign, factor) = if self.0.starts_with(b"-") {
            (b'-', -1)
        } else {
            (b'+', 1)
        };
        let (hours, minutes) = (self.field(sign)?, self.field(b':')?);
        let offset = i16::from(hours) * 60 + i16::from(minutes);
        (minutes < 60 && offset <= FARTHEST_TIMEZONE).then_some(factor * offset)
    }
}

impl DateTime {
    /// Reads a literal of `primitive`. A year may have up to 15 digits.
    #[inline]
    pub fn parse(text: &str, primitive: Primitive, version: XsdVersion) -> Option<Self> {
        let (shape, mut reader) = (Shape::of(primitive), Reader(text.as_bytes()));
        let mut date = reader.date(shape, version)?;
        if shape.day && shape.time {
            reader.expect(b'T')?;
        }
        let (mut time, fraction) = if shape.time {
            reader.time()?
        } else {
            (0, Decimal::ZERO)
        };
        let timezone = if reader.0.is_empty() {
            None
        } else {
            Some(reader.timezone()?)
        };
        if !reader.0.is_empty() || !primitive.is_date_or_time() {
            return None;
        }

        // XSD 1.0 leaves open where `24:00:00` lies among times. Xerces and libxml2 put it last.
        let stays_last = primitive == Primitive::Time && version == XsdVersion::V1_0;
        if i128::from(time) == SECONDS_IN_DAY && !stays_last {
            time = 0;
            date = shape.complete(Day::numbered(i128::from(date.number()) + 1)?);
        }
        Some(Self {
            primitive,
            date,
            time,
            fraction,
            timezone,
        })
    }

    /// The `xs:dateTime` at a number of seconds since 1970 in UTC. `None` if the year is too long.
    pub fn from_instant(instant: &Decimal, timezone: Option<i16>) -> Option<Self> {
        let whole = instant.round(0, Rounding::Floor);
        let offset = i128::from(timezone.unwrap_or(0)) * 60;
        let local = whole.to_i128()?.checked_add(offset)?;
        Some(Self {
            primitive: Primitive::DateTime,
            date: Day::numbered(local.div_euclid(SECONDS_IN_DAY))?,
            time: local.rem_euclid(SECONDS_IN_DAY) as u32,
            fraction: instant - &whole,
            timezone,
        })
    }

    /// As `fn:dateTime`. `None` if the two have different timezones.
    pub fn combine(date: &Self, time: &Self) -> Option<Self> {
        if date
            .timezone
            .zip(time.timezone)
            .is_some_and(|(a, b)| a != b)
        {
            return None;
        }
        Some(Self {
            primitive: Primitive::DateTime,
            date: date.date,
            timezone: date.timezone.or(time.timezone),
            ..time.clone()
        })
    }

    pub fn primitive(&self) -> Primitive {
        self.primitive
    }

    fn shape(&self) -> Shape {
        Shape::of(self.primitive)
    }

    pub fn year(&self) -> Option<i64> {
        self.shape().year.then_some(self.date.year)
    }

    pub fn month(&self) -> Option<u8> {
        self.shape().month.then_some(self.date.month)
    }

    pub fn day(&self) -> Option<u8> {
        self.shape().day.then_some(self.date.day)
    }

    pub fn hour(&self) -> Option<u8> {
        self.shape().time.then_some((self.time / 3600) as u8)
    }

    pub fn minute(&self) -> Option<u8> {
        self.shape().time.then_some((self.time / 60 % 60) as u8)
    }

    pub fn second(&self) -> Option<Decimal> {
        let second = &Decimal::from(self.time % 60) + &self.fraction;
        self.shape().time.then_some(second)
    }

    /// In minutes east of UTC.
    pub fn timezone(&self) -> Option<i16> {
        self.timezone
    }

    /// Monday is 1.
    pub fn day_of_week(&self) -> u8 {
        // 1970 began on a Thursday.
        (self.date.number() + 3).rem_euclid(7) as u8 + 1
    }

    /// The first of January is 1.
    pub fn day_of_year(&self) -> u16 {
        self.date.of_year()
    }

    /// The same reading of the clock, in another timezone or in none.
    pub fn with_timezone(&self, timezone: Option<i16>) -> Self {
        Self {
            timezone,
            ..self.clone()
        }
    }

    /// As `fn:adjust-dateTime-to-timezone` and its kin. `None` if the year gets too long.
    pub fn adjusted(&self, timezone: Option<i16>) -> Option<Self> {
        if self.timezone.is_none() || timezone.is_none() {
            return Some(self.with_timezone(timezone));
        }
        Some(Self::from_instant(&self.instant(0), timezone)?.cast(self.primitive))
    }

    /// Drops the fields that `primitive` lacks. A date starts at midnight.
    pub fn cast(&self, primitive: Primitive) -> Self {
        let shape = Shape::of(primitive);
        let mut cast = Self {
            primitive,
            date: shape.complete(self.date),
            ..self.clone()
        };
        if !shape.time {
            (cast.time, cast.fraction) = (0, Decimal::ZERO);
        }
        cast
    }

    /// Adds the months and then the seconds (Datatypes 1.1, E.3.3). `None` if the year gets too long.
    pub fn checked_add(&self, duration: &Duration) -> Option<Self> {
        let moved = Self {
            date: self.date.plus_months(duration.months()),
            ..self.clone()
        };
        let end = &moved.instant(0) + duration.seconds();
        Some(Self::from_instant(&end, self.timezone)?.cast(self.primitive))
    }

    /// The seconds from 1970 in UTC to its start. `implicit_timezone` serves if it has none.
    pub fn instant(&self, implicit_timezone: i16) -> Decimal {
        &Decimal::from(self.position(implicit_timezone).0) + &self.fraction
    }

    /// The instant, as whole seconds and a fraction.
    fn position(&self, implicit_timezone: i16) -> (i128, &Decimal) {
        let offset = i128::from(self.timezone.unwrap_or(implicit_timezone)) * 60;
        let midnight = i128::from(self.date.number()) * SECONDS_IN_DAY;
        (midnight + i128::from(self.time) - offset, &self.fraction)
    }
}

impl PartialOrd for DateTime {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self.primitive != other.primitive {
            return None;
        }
        let order_in = |timezone| self.position(timezone).cmp(&other.position(timezone));
        if self.timezone.is_some() == other.timezone.is_some() {
            return Some(order_in(0));
        }
        let order = order_in(FARTHEST_TIMEZONE);
        (order == order_in(-FARTHEST_TIMEZONE)).then_some(order)
    }
}

impl PartialEq for DateTime {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl Eq for DateTime {}

impl Hash for DateTime {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.position(0).hash(state);
    }
}

/// The canonical form of XSD 1.1, which keeps the timezone.
impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (shape, Day { year, month, day }) = (self.shape(), self.date);
        if shape.year {
            let sign = if year < 0 { "-" } else { "" };
            write!(f, "{sign}{:04}", year.abs())?;
        } else if shape.month || shape.day {
            f.write_str(if shape.month { "-" } else { "--" })?;
        }
        if shape.month {
            write!(f, "-{month:02}")?;
        }
        if shape.day {
            write!(f, "-{day:02}{}", if shape.time { "T" } else { "" })?;
        }

        if shape.time {
            let (hour, minute, second) = (self.time / 3600, self.time / 60 % 60, self.time % 60);
            let fraction = self.fraction.to_string();
            write!(
                f,
                "{hour:02}:{minute:02}:{second:02}{}",
                &fraction["0".len()..]
            )?;
        }

        match self.timezone {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(offset) => {
                let sign = if offset < 0 { '-' } else { '+' };
                write!(f, "{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60)
            }
        }
    }
}
