//! Words for a text that is no literal of a built-in type: what is wrong, and what to write.

use super::{NoContext, SimpleType, lexical};
use crate::value::calendar::{YEAR_DIGITS, days_in_month};
use crate::{BuiltIn, DateTime, Decimal, Primitive, XsdVersion, names};
use xsdpack_xml::chars::trim;

/// The slip in `literal`, if it is a common one.
pub(super) fn cause(built_in: BuiltIn, literal: &str, version: XsdVersion) -> Option<String> {
    if let Some(note) = unseen(literal) {
        return Some(note);
    }
    match built_in.primitive()? {
        Primitive::Decimal if Decimal::parse(literal).is_some() => {
            Some("an integer has no decimal point".into())
        }
        Primitive::Float | Primitive::Double if literal == "+INF" => {
            Some("only XSD 1.1 has this spelling of `INF`".into())
        }
        Primitive::String if built_in != BuiltIn::Language => in_name(built_in, literal),
        Primitive::HexBinary if literal.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            Some("it has an odd number of digits".into())
        }
        Primitive::Duration if has_long_number(literal) => {
            Some(format!("the years are limited to {YEAR_DIGITS} digits"))
        }
        primitive if primitive.is_date_or_time() => in_date(primitive, literal, version),
        _ => None,
    }
}

/// Points out a character that a reader of the message would not see.
pub(super) fn unseen(literal: &str) -> Option<String> {
    let is_unseen = |c: &char| {
        !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}'))
    };
    match literal.chars().find(is_unseen) {
        Some('\u{A0}') => Some("it has a no-break space (U+00A0)".into()),
        Some(c) => Some(format!(
            "it has the invisible character U+{:04X}",
            u32::from(c)
        )),
        None if trim(literal) != literal => {
            Some("it starts or ends with whitespace, which counts in this type".into())
        }
        None if literal.contains(['\t', '\n', '\r']) => Some("it has a tab or a line end".into()),
        None => None,
    }
}

/// Why `literal` is neither below nor above `bound`, if that is so.
pub(super) fn incomparable(of: &SimpleType, literal: &str, bound: &str) -> Option<String> {
    let primitive = of.nearest_built_in().primitive()?;
    let parse = |text| lexical::parse(primitive, text, of.0.version, &NoContext).ok();
    if parse(literal)?.compare(&parse(bound)?).is_some() {
        return None;
    }

    let reason = match primitive {
        Primitive::Float | Primitive::Double => "`NaN` is neither less nor more than a number",
        Primitive::Duration => "months and years differ in length",
        _ => "they are within 14 hours of each other, and only one has a timezone",
    };
    Some(format!("the two cannot be compared: {reason}"))
}

fn in_name(built_in: BuiltIn, literal: &str) -> Option<String> {
    let takes_colon = !built_in.derives_from(BuiltIn::NcName);
    match literal
        .chars()
        .find(|&c| !names::is_name_char(c) || (c == ':' && !takes_colon))
    {
        Some(' ') => Some("it cannot have a space".into()),
        Some(c) => Some(format!("it cannot have `{c}`")),
        None => Some(format!(
            "it cannot start with `{}`",
            literal.chars().next()?
        )),
    }
}

fn has_long_number(literal: &str) -> bool {
    let mut numbers = literal.split(|c: char| !c.is_ascii_digit());
    numbers.any(|digits| digits.len() > YEAR_DIGITS)
}

fn in_date(primitive: Primitive, literal: &str, version: XsdVersion) -> Option<String> {
    if version == XsdVersion::V1_0
        && DateTime::parse(literal, primitive, XsdVersion::V1_1).is_some()
    {
        return Some("XSD 1.0 has no year 0000".into());
    }
    let mut fields = literal.strip_prefix('-').unwrap_or(literal).splitn(3, '-');
    let year = fields.next()?;
    if year.bytes().take_while(u8::is_ascii_digit).count() > YEAR_DIGITS {
        return Some(format!("a year is limited to {YEAR_DIGITS} digits"));
    }

    if year.len() < 4 {
        return None;
    }

    let year_number = year.parse().ok()?;
    let month: u8 = fields.next()?.parse().ok()?;
    if !(1..=12).contains(&month) {
        return Some(format!("there is no month {month}"));
    }
    let day: u8 = fields.next()?.get(..2)?.parse().ok()?;
    let last_day = days_in_month(year_number, month);
    (day > last_day).then(|| format!("that month has {last_day} days"))
}

/// What a literal of `built_in` looks like.
pub(super) fn help(built_in: BuiltIn, literal: &str) -> Option<String> {
    let help = match (built_in, built_in.primitive()?) {
        (BuiltIn::Language, _) => "write a language tag, such as `en` or `pt-BR`",
        (BuiltIn::NmToken, _) => "use only letters, digits, `.`, `-`, `_` and `:`",
        (BuiltIn::DayTimeDuration, _) => "write days and a time only, such as `P3DT4H30M`",
        (BuiltIn::YearMonthDuration, _) => "write years and months only, such as `P1Y6M`",
        (BuiltIn::DateTimeStamp, _) => "write it like `2024-12-31T23:59:00Z`",
        (_, Primitive::String) => {
            "start with a letter or `_`, and go on with letters, digits, `.`, `-` and `_`"
        }
        (_, Primitive::Boolean) => "write `true`, `false`, `1` or `0`",
        (_, Primitive::Decimal | Primitive::Float | Primitive::Double) if literal.contains('_') => {
            "remove the `_`"
        }
        _ if built_in.derives_from(BuiltIn::Integer) => "write only digits, such as `1200`",
        (_, Primitive::Decimal) => "write digits and at most one point, such as `1200.50`",
        (_, Primitive::Float | Primitive::Double) => {
            "write a number such as `1200.5` or `1.2E3`, or `INF`, `-INF` or `NaN`"
        }
        (_, Primitive::Duration) => "write it like `P1Y2M3D`, `PT4H30M` or `PT1.5S`",
        (_, Primitive::DateTime) => {
            "write it like `2024-12-31T23:59:00`, with `Z` or `+01:00` after it for a timezone"
        }
        (_, Primitive::Date) => "write it like `2024-12-31`",
        (_, Primitive::Time) => {
            "write it like `23:59:00`, with `Z` or `+01:00` after it for a timezone"
        }
        (_, Primitive::GYearMonth) => "write it like `2024-12`",
        (_, Primitive::GYear) => "write it like `2024`",
        (_, Primitive::GMonthDay) => "write it like `--12-31`",
        (_, Primitive::GDay) => "write it like `---31`",
        (_, Primitive::GMonth) => "write it like `--12`",
        (_, Primitive::HexBinary) => "write two hexadecimal digits for each byte, such as `0FB7`",
        (_, Primitive::Base64Binary) => {
            "write groups of four letters, digits, `+` or `/`, and fill the last one with `=`"
        }
        (_, Primitive::AnyUri) => {
            "check the scheme of the URI, and write `%` as `%25`, `[` as `%5B`, `]` as `%5D` \
             and a second `#` as `%23`"
        }
        (_, Primitive::QName | Primitive::Notation) => "write `name` or `prefix:name`",
    };
    Some(help.into())
}
