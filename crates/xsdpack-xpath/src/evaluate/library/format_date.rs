//! `format-dateTime()`, `format-date()` and `format-time()` (F&O, 9.8), in English and in the
//! Gregorian calendar.

use super::format_integer::zero_padded;
use super::format_integer::{check_language, formatted};
use super::{Arguments, Row};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::value::Value;
use xsdpack_datatypes::{DateTime, Duration};
use xsdpack_xml::chars;

pub(super) const TABLE: &[Row] = &[
    ("format-dateTime", format),
    ("format-date", format),
    ("format-time", format),
];

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
pub(super) const DAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

fn format(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    check_language(arguments.text(2))?;
    if !matches!(arguments.text(3), "" | "AD" | "ISO") || arguments.text(4).contains('/') {
        return fail(
            "other calendars and named time zones are not supported, since they need a locale",
        );
    }
    let Some(moment) = arguments.moment(0) else {
        return Ok(Value::EMPTY);
    };

    let mut text = String::new();
    let mut rest = arguments.text(1);
    while let Some(at) = rest.find(['[', ']']) {
        text += &rest[..at];
        let (bracket, after) = rest[at..].split_at(1);

        if let Some(after) = after.strip_prefix(bracket) {
            text += bracket;
            rest = after;
        } else if let ("[", Some((marker, after))) = (bracket, after.split_once(']')) {
            text += &component(moment, &marker.replace(chars::is_space, ""))?;
            rest = after;
        } else {
            return fail(format!(
                "a `{bracket}` that is meant as text must be written twice"
            ));
        }
    }
    Ok(Value::of(text + rest))
}

/// A variable marker such as `[MNn,3-3]` (9.8.4.1).
struct Marker<'a> {
    letter: char,
    token: &'a str,
    /// `o` for an ordinal, or `t` for the traditional form.
    modifier: Option<char>,
    least: usize,
    most: Option<usize>,
}

impl<'a> Marker<'a> {
    fn read(written: &'a str) -> Option<Self> {
        let letter = written.chars().next()?;
        let rest = &written[letter.len_utf8()..];
        let (mut token, width) = rest.rsplit_once(',').unwrap_or((rest, "*"));

        let modifier = match token.chars().last() {
            Some(last @ ('a' | 't' | 'c' | 'o')) if token != "a" => Some(last),
            _ => None,
        };
        token = &token[..token.len() - usize::from(modifier.is_some())];
        if token.is_empty() {
            token = default_token(letter);
        }

        let size = |written: &str| match written {
            "*" => Some(None),
            _ => written
                .parse::<u8>()
                .ok()
                .filter(|&size| size > 0)
                .map(|size| Some(size.into())),
        };
        let (least, most) = width.split_once('-').unwrap_or((width, "*"));
        Some(Self {
            letter,
            token,
            modifier,
            least: size(least)?.unwrap_or(0),
            most: size(most)?,
        })
    }

    fn wants_name(&self) -> bool {
        matches!(self.token, "N" | "n" | "Nn")
    }

    fn token_digits(&self) -> usize {
        self.token
            .bytes()
            .filter(|byte| byte.is_ascii_digit() || *byte == b'#')
            .count()
    }

    /// The most digits, for the components that are cut to fit.
    fn most_digits(&self) -> Option<usize> {
        self.most
            .or(Some(self.token_digits()).filter(|&digits| digits > 1))
    }

    fn name(&self, name: &str) -> String {
        let name = &name[..self.most.unwrap_or(usize::MAX).min(name.len())];
        let cased = match self.token {
            "N" => name.to_uppercase(),
            "Nn" => name.into(),
            _ => name.to_lowercase(),
        };
        format!("{cased:<0$}", self.least)
    }

    fn number(&self, number: impl ToString) -> Result<String, Fault> {
        let digits = zero_padded(&number.to_string(), self.least);
        formatted(&digits, self.token, self.modifier == Some('o'))
    }

    fn year(&self, year: i64) -> Result<String, Fault> {
        let modulus = self
            .most_digits()
            .and_then(|digits| 10_u64.checked_pow(digits as u32));
        self.number(year.unsigned_abs() % modulus.unwrap_or(u64::MAX))
    }

    /// 9.8.4.5
    fn fraction(&self, seconds: &str) -> String {
        let digits = seconds.split_once('.').map_or("", |(_, fraction)| fraction);
        let mandatory = self.token.bytes().filter(u8::is_ascii_digit).count();
        let most = self.most_digits().unwrap_or(usize::MAX).max(mandatory);

        let cut = digits[..most.min(digits.len())].trim_end_matches('0');
        cut.to_owned() + &"0".repeat(self.least.max(mandatory).saturating_sub(cut.len()))
    }

    /// 9.8.4.6
    fn timezone(&self, offset: i16) -> String {
        if offset == 0 && (self.modifier == Some('t') || self.token == "Z") {
            return "Z".into();
        }
        let (hours, minutes) = (offset.abs() / 60, offset.abs() % 60);
        let sign = if offset < 0 { "-" } else { "+" };
        let start = if self.letter == 'z' { "GMT" } else { "" };

        let separator = self
            .token
            .char_indices()
            .find(|(_, c)| !c.is_alphanumeric());
        let (width, separator) = match (separator, self.token_digits()) {
            (Some((width, separator)), _) => (width, separator.to_string()),
            (None, 0) => (2, ":".into()),
            (None, width @ (1 | 2)) if minutes == 0 => {
                return format!("{start}{sign}{hours:0width$}");
            }
            (None, width @ (1 | 2)) => (width, ":".into()),
            (None, digits) => (digits - 2, String::new()),
        };
        let hours = zero_padded(&hours.to_string(), width);
        format!("{start}{sign}{hours}{separator}{minutes:02}")
    }
}

fn default_token(letter: char) -> &'static str {
    match letter {
        'F' => "Nn",
        'P' => "n",
        'C' | 'E' => "N",
        'm' | 's' => "01",
        'Z' | 'z' => "01:01",
        _ => "1",
    }
}

fn component(moment: &DateTime, written: &str) -> Result<String, Fault> {
    let text = Marker::read(written).and_then(|marker| match marker.letter {
        'Z' | 'z' => Some(Ok(moment
            .timezone()
            .map(|offset| marker.timezone(offset))
            .unwrap_or_default())),
        'C' => Some(Ok("AD".into())),
        'H' | 'h' | 'P' | 'm' | 's' | 'f' => of_time(moment, &marker),
        _ => of_date(moment, &marker),
    });
    text.unwrap_or_else(|| fail(format!("`[{written}]` is no part of `{moment}`")))
}

fn of_time(moment: &DateTime, marker: &Marker) -> Option<Result<String, Fault>> {
    let (hour, seconds) = (moment.hour()?, moment.second()?.to_string());
    Some(match marker.letter {
        'H' => marker.number(hour),
        'h' => marker.number((hour + 11) % 12 + 1),
        'P' => Ok(marker.name(if hour < 12 { "A.m." } else { "P.m." })),
        'm' => marker.number(moment.minute()?),
        's' => marker.number(seconds.split('.').next()?),
        _ => Ok(marker.fraction(&seconds)),
    })
}

fn of_date(moment: &DateTime, marker: &Marker) -> Option<Result<String, Fault>> {
    let (year, month, day) = (moment.year()?, moment.month()?, moment.day()?);
    let weekday = moment.day_of_week();

    // A week belongs to the year and the month of its Thursday (ISO 8601).
    let to_thursday = Duration::from_seconds(((4 - i64::from(weekday)) * 86_400).into());
    let thursday = moment.checked_add(&to_thursday)?;

    Some(match marker.letter {
        'Y' => marker.year(year),
        'M' if marker.wants_name() => Ok(marker.name(MONTHS[usize::from(month) - 1])),
        'M' => marker.number(month),
        'D' => marker.number(day),
        'd' => marker.number(moment.day_of_year()),
        'F' if marker.wants_name() => Ok(marker.name(DAYS[usize::from(weekday) - 1])),
        'F' => marker.number(weekday),
        'W' => marker.number(thursday.day_of_year().div_ceil(7)),
        'w' => marker.number(thursday.day()?.div_ceil(7)),
        'E' => Ok(if year > 0 { "AD" } else { "BC" }.into()),
        _ => return None,
    })
}
