//! The usual spellings of the most used built-in types, recognised without building a value.
//!
//! Each test takes only a part of the type's lexical space. The engine is asked about the rest.

use crate::xml::chars;

/// A built-in type that no facet restricts further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CommonType {
    Boolean,
    /// `xs:float` and `xs:double` too, whose numerals include the decimal ones.
    Decimal,
    Integer {
        least: i64,
        most: i64,
    },
    Date,
    Time,
    DateTime,
    /// Any type that includes all NCNames.
    Name,
}

impl CommonType {
    /// By the local name of the built-in type.
    pub fn named(local: &str) -> Option<Self> {
        let integer = |least, most| Self::Integer { least, most };

        Some(match local {
            "boolean" => Self::Boolean,
            "decimal" | "float" | "double" => Self::Decimal,
            "integer" | "long" => integer(i64::MIN, i64::MAX),
            "int" => integer(i32::MIN.into(), i32::MAX.into()),
            "short" => integer(i16::MIN.into(), i16::MAX.into()),
            "positiveInteger" => integer(1, i64::MAX),
            "nonNegativeInteger" | "unsignedLong" => integer(0, i64::MAX),
            "unsignedInt" => integer(0, u32::MAX.into()),
            "unsignedShort" => integer(0, u16::MAX.into()),
            "unsignedByte" => integer(0, u8::MAX.into()),
            "date" => Self::Date,
            "time" => Self::Time,
            "dateTime" => Self::DateTime,
            "NCName" | "Name" | "NMTOKEN" | "ID" | "IDREF" => Self::Name,
            _ => return None,
        })
    }

    /// True only if `text` is valid. False tells nothing.
    pub fn recognises(self, text: &str) -> bool {
        let text = chars::trim(text).as_bytes();

        match self {
            Self::Boolean => matches!(text, b"true" | b"false" | b"1" | b"0"),
            Self::Decimal => is_decimal(text),
            Self::Integer { least, most } => {
                integer(text).is_some_and(|value| (least..=most).contains(&value))
            }
            Self::Date => after_date(text).is_some_and(is_timezone_or_empty),
            Self::Time => after_time(text).is_some_and(is_timezone_or_empty),
            Self::DateTime => match after_date(text) {
                Some([b'T', time @ ..]) => after_time(time).is_some_and(is_timezone_or_empty),
                _ => false,
            },
            Self::Name => !text.is_empty() && chars::ascii_ncname_length(text) == text.len(),
        }
    }
}

/// Every processor must take this many digits (Datatypes 3.2.3), and they fit an `i64`.
const MOST_DIGITS: usize = 18;

/// The number that is written with these digits and nothing else.
fn unsigned(digits: &[u8]) -> Option<i64> {
    if !(1..=MOST_DIGITS).contains(&digits.len()) {
        return None;
    }

    let mut value = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = 10 * value + i64::from(digit - b'0');
    }
    Some(value)
}

/// Not `-0`, on which processors differ for the unsigned types.
fn integer(text: &[u8]) -> Option<i64> {
    match text {
        [b'-', b'0', ..] => None,
        [b'-', digits @ ..] => Some(-unsigned(digits)?),
        digits => unsigned(digits),
    }
}

/// As in `-12.5` or `12`.
fn is_decimal(text: &[u8]) -> bool {
    let text = text.strip_prefix(b"-").unwrap_or(text);
    let rest = after_digits(text).and_then(after_fraction);
    text.len() <= MOST_DIGITS && rest.is_some_and(<[u8]>::is_empty)
}

/// What follows one digit or more.
fn after_digits(text: &[u8]) -> Option<&[u8]> {
    let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if !(1..=MOST_DIGITS).contains(&count) {
        return None;
    }
    Some(&text[count..])
}

/// What follows the `.5` that `text` may start with.
fn after_fraction(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'.', digits @ ..] => after_digits(digits),
        _ => Some(text),
    }
}

/// What follows a date such as `2024-03-31` (Datatypes 3.2.7.1). A leap day is left to the engine.
fn after_date(text: &[u8]) -> Option<&[u8]> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2, ref rest @ ..] = *text else {
        return None;
    };
    let days_in_month = match unsigned(&[m1, m2])? {
        1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
        4 | 6 | 9 | 11 => 30,
        2 => 28,
        _ => return None,
    };

    let (year, day) = (unsigned(&[y1, y2, y3, y4])?, unsigned(&[d1, d2])?);
    if year == 0 || !(1..=days_in_month).contains(&day) {
        return None;
    }
    Some(rest)
}

/// What follows a time such as `23:59:59` or `23:59:59.5`.
fn after_time(text: &[u8]) -> Option<&[u8]> {
    let [h1, h2, b':', m1, m2, b':', s1, s2, ref rest @ ..] = *text else {
        return None;
    };
    if !(is_below(24, [h1, h2]) && is_below(60, [m1, m2]) && is_below(60, [s1, s2])) {
        return None;
    }
    after_fraction(rest)
}

fn is_timezone_or_empty(text: &[u8]) -> bool {
    match *text {
        [] | [b'Z'] => true,
        [b'+' | b'-', h1, h2, b':', m1, m2] => is_below(14, [h1, h2]) && is_below(60, [m1, m2]),
        _ => false,
    }
}

fn is_below(bound: i64, digits: [u8; 2]) -> bool {
    unsigned(&digits).is_some_and(|value| value < bound)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fuzz_cases, load_schema, schema, seeded};
    use proptest::prelude::*;

    const TYPES: &str = "boolean decimal float double integer long int short positiveInteger \
        nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte date time dateTime \
        NCName Name NMTOKEN ID IDREF";

    /// Values at the edges of their types, where one changed character can make them invalid.
    const EDGES: &str = "true 0 1 -1 255 32767 -32768 65535 2147483647 -2147483648 4294967295 \
        999999999999999999 -0.50 0001-01-01 2023-02-28 2024-04-30Z 9999-12-31-13:59 23:59:59.5 \
        00:00:00+13:00 2025-10-31T23:59:59.123456789012345678Z a _b-1.c";

    fn recognises(local: &str, text: &str) -> bool {
        CommonType::named(local).unwrap().recognises(text)
    }

    #[test]
    fn usual_values_are_recognised() {
        for (local, text) in [
            ("boolean", " true\n"),
            ("decimal", "-12.50"),
            ("int", "-2147483648"),
            ("date", "2025-01-31+01:00"),
            ("time", "08:15:00"),
            ("dateTime", "2025-01-31T08:15:00.25Z"),
            ("ID", "stop_1"),
        ] {
            assert!(recognises(local, text), "{local} {text}");
        }
    }

    #[test]
    fn whatever_is_recognised_is_valid() {
        let loaded = load_schema(&schema("<xs:element name='r'/>"));
        let (model, entry) = (&loaded.model, loaded.model.set.entries[0]);
        let edge = prop::sample::select(Vec::from_iter(EDGES.split(' ')));
        let change = (
            any::<prop::sample::Index>(),
            0..2usize,
            "[0-9]|[-+:.TZ_e é]?",
        );

        proptest!(seeded(fuzz_cases(20_000)), |(edge in edge, (at, removed, added) in change)| {
            let at = at.index(edge.len());
            let text = [&edge[..at], &added, &edge[at + removed..]].concat();

            for local in TYPES.split(' ').filter(|local| recognises(local, &text)) {
                let verdict = loaded.validator.check_value(entry, model.built_in(local), &text);
                prop_assert_eq!(verdict, Ok(()), "{} as {}", text, local);
            }
        });
    }
}
