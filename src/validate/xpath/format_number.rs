//! `format-number()` with the default decimal format (XSLT 2.0, 16.4).

use super::value::{Fault, fail};
use bigdecimal::{BigDecimal, RoundingMode};
use xsd_schema::types::XmlValue;
use xsd_schema::xpath::atomize::to_number;

pub(super) fn format_number(value: Option<XmlValue>, picture: &str) -> Result<String, Fault> {
    let number = value.as_ref().map_or(f64::NAN, to_number);
    if number.is_nan() {
        return Ok("NaN".into());
    }

    let (sign, picture) = match picture.split_once(';') {
        Some((_, negative)) if number < 0.0 => ("", negative),
        Some((positive, _)) => ("", positive),
        None if number < 0.0 => ("-", picture),
        None => ("", picture),
    };
    let is_active = |c| matches!(c, '#' | '0' | '.' | ',');
    let (Some(start), Some(last)) = (picture.find(is_active), picture.rfind(is_active)) else {
        return fail(format!("the picture `{picture}` has no digit"));
    };
    let (prefix, digits, suffix) = (
        &picture[..start],
        &picture[start..=last],
        &picture[last + 1..],
    );
    if !digits.chars().all(is_active) || digits.matches('.').count() > 1 {
        return fail(format!("`{picture}` is not a picture of a number"));
    }

    // A decimal keeps all its digits, which a double would lose.
    let exact = match value {
        Some(value) if value.type_code.is_numeric() && number.is_normal() => {
            value.to_string_value()
        }
        _ => number.to_string(),
    };
    let Ok(mut magnitude) = exact.parse::<BigDecimal>() else {
        return Ok(format!("{sign}{prefix}Infinity{suffix}"));
    };
    if picture.contains('%') {
        magnitude *= BigDecimal::from(100);
    } else if picture.contains('‰') {
        magnitude *= BigDecimal::from(1000);
    }

    let digits = write_digits(&magnitude.abs(), digits);
    Ok(format!("{sign}{prefix}{digits}{suffix}"))
}

/// Writes a number by a picture such as `#,##0.0#`.
fn write_digits(number: &BigDecimal, picture: &str) -> String {
    let (whole_picture, fraction_picture) = picture.split_once('.').unwrap_or((picture, ""));
    let places = fraction_picture.matches(['#', '0']).count();
    let rounded = number.with_scale_round(places as i64, RoundingMode::HalfEven);
    let rounded = rounded.to_plain_string();
    let (whole, fraction) = rounded.split_once('.').unwrap_or((&rounded, ""));

    let width = fraction_picture.matches('0').count();
    let fraction = format!("{:0<width$}", fraction.trim_end_matches('0'));
    let fewest = usize::from(fraction.is_empty());
    let width = whole_picture.matches('0').count().max(fewest);
    let whole = format!("{:0>width$}", whole.trim_start_matches('0'));

    let group = whole_picture.rsplit_once(',').map(|(_, last)| last.len());
    let mut text = String::new();
    for (index, digit) in whole.chars().enumerate() {
        let remaining = whole.len() - index;
        if index > 0 && group.is_some_and(|size| remaining.is_multiple_of(size)) {
            text.push(',');
        }
        text.push(digit);
    }

    if !fraction.is_empty() {
        text.push('.');
        text.push_str(&fraction);
    }
    text
}
