//! `parse-ietf-date()` (F&O, 9.9.1): dates as mail and HTTP write them, such as
//! `Wed, 06 Jun 1994 07:29:35 GMT` or `Wed Jun 06 11:54:45 EST 2013`.

use crate::atomic::Atomic;
use crate::evaluate::library::Arguments;
use crate::evaluate::library::format_date::{DAYS, MONTHS};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::fail;
use crate::value::Value;
use xsdpack_datatypes::BuiltIn;
use xsdpack_xml::chars;
use xsdpack_xml::diagnostic::wording::excerpt;

/// Each with its hours from UTC. A name stands before those that it starts with.
const ZONES: &[(&str, i32)] = &[
    ("utc", 0),
    ("ut", 0),
    ("gmt", 0),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

pub(super) fn parse_ietf_date(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(text) = arguments.string(0) else {
        return Ok(Value::EMPTY);
    };
    match Reader(&chars::trim(text).to_ascii_lowercase()).date_time() {
        Some(lexical) => Atomic::string(lexical)
            .cast(BuiltIn::DateTime)
            .map(Value::of),
        None => fail(format!(
            "`{}` is not a date as mail writes it",
            excerpt(text, 60)
        )),
    }
}

/// The rest of the text. Spaces after each part are passed over.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest.trim_start_matches(chars::is_space);
        taken
    }

    fn eat(&mut self, part: &str) -> bool {
        let is_there = self.0.starts_with(part);
        if is_there {
            self.take(part.len());
        }
        is_there
    }

    /// Digits, if there are as many as one of `lengths` says.
    fn digits(&mut self, lengths: &[usize]) -> Option<&'a str> {
        let length = self.0.bytes().take_while(u8::is_ascii_digit).count();
        lengths.contains(&length).then(|| self.take(length))
    }

    /// The value as `xs:dateTime` writes it.
    fn date_time(&mut self) -> Option<String> {
        for day in DAYS.map(str::to_ascii_lowercase) {
            if self.eat(&day) || self.eat(&day[..3]) {
                self.eat(",");
                break;
            }
        }

        let (year, month, day, time);
        if let Some(digits) = self.digits(&[1, 2]) {
            self.eat("-");
            (day, month) = (digits, self.month()?);
            (year, time) = (self.digits(&[2, 4])?, self.time()?);
        } else {
            (month, day) = (self.month()?, self.digits(&[1, 2])?);
            (time, year) = (self.time()?, self.digits(&[2, 4])?);
        }

        let century = if year.len() == 2 { "19" } else { "" };
        let lexical = format!("{century}{year}-{month:02}-{day:0>2}T{time}");
        self.0.is_empty().then_some(lexical)
    }

    fn month(&mut self) -> Option<usize> {
        let index = MONTHS
            .iter()
            .position(|name| self.eat(&name[..3].to_ascii_lowercase()))?;
        self.eat("-");
        Some(index + 1)
    }

    fn time(&mut self) -> Option<String> {
        let hours = self.digits(&[1, 2])?;
        self.0 = self.0.strip_prefix(':')?;
        let minutes = self.digits(&[2])?;

        let mut seconds = "00";
        if self.eat(":") {
            let length = self.0.find(|c: char| !c.is_ascii_digit() && c != '.');
            seconds = self.take(length.unwrap_or(self.0.len()));
        }
        Some(format!(
            "{hours:0>2}:{minutes}:{seconds}{}",
            self.timezone()?
        ))
    }

    fn zone_name(&mut self) -> Option<i32> {
        ZONES
            .iter()
            .find(|(name, _)| self.eat(name))
            .map(|&(_, hours)| hours)
    }

    fn timezone(&mut self) -> Option<String> {
        let Some(sign) = ["+", "-"].into_iter().find(|sign| self.eat(sign)) else {
            return Some(format!("{:+03}:00", self.zone_name().unwrap_or(0)));
        };

        let digits = self.digits(&[1, 2, 3, 4])?;
        let (hours, minutes) = match digits.len() {
            3 | 4 => digits.split_at(digits.len() - 2),
            _ if self.eat(":") => (digits, self.digits(&[2]).unwrap_or("00")),
            _ => (digits, "00"),
        };
        if self.eat("(") && !(self.zone_name().is_some() && self.eat(")")) {
            return None;
        }
        Some(format!("{sign}{hours:0>2}:{minutes}"))
    }
}
