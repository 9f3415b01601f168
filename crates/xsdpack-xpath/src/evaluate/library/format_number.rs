//! `format-number()` with the default decimal format (F&O, 4.7).

use super::format_integer::{Grouping, zero_padded};
use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::fail;
use crate::value::Value;
use xsdpack_datatypes::{Atom, Decimal, Rounding};
use xsdpack_xml::chars;

pub(super) const TABLE: &[Row] = &[("format-number", format_number)];

fn format_number(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    if !chars::is_blank(arguments.text(2)) {
        return fail(format!(
            "no decimal format has the name `{}`",
            arguments.text(2)
        ));
    }
    let written = arguments.text(1);
    let pictures: Option<Vec<_>> = written.split(';').map(Picture::read).collect();
    let (positive, negative) = match pictures.as_deref() {
        Some([positive]) => (positive, None),
        Some([positive, negative]) => (positive, Some(negative)),
        _ => return fail(format!("`{written}` is not a picture of a number")),
    };

    let Some(number) = arguments.atomic(0).filter(|number| !number.is_nan()) else {
        return Ok(Value::of("NaN"));
    };
    let (sign, picture) = match negative {
        _ if number.to_number().is_sign_positive() => ("", positive),
        Some(negative) => ("", negative),
        None => ("-", positive),
    };

    let digits = match magnitude(number, picture.factor) {
        Some(magnitude) => picture.digits(&magnitude),
        None => "Infinity".into(),
    };
    Ok(Value::of(
        [sign, picture.prefix, &digits, picture.suffix].concat(),
    ))
}

/// The absolute value times `factor`, with the fewest digits that are a double's value.
fn magnitude(number: &Atomic, factor: i16) -> Option<Decimal> {
    match &number.atom {
        Atom::Decimal(number) => Some(&number.abs() * &Decimal::from(i64::from(factor))),
        Atom::Float(number) => Decimal::from_f32(number.abs() * f32::from(factor)),
        _ => Decimal::from_f64(number.to_number().abs() * f64::from(factor)),
    }
}

/// A sub-picture such as `#,##0.0#` (4.7.4).
struct Picture<'a> {
    prefix: &'a str,
    suffix: &'a str,
    /// 100 for a percentage, and 1000 for per mille.
    factor: i16,
    whole: &'a str,
    fraction: &'a str,
    exponent_digits: Option<usize>,
}

fn mandatory_digits(picture: &str) -> usize {
    picture.bytes().filter(u8::is_ascii_digit).count()
}

fn all_digits(picture: &str) -> usize {
    picture.bytes().filter(|&byte| byte != b',').count()
}

impl<'a> Picture<'a> {
    fn read(written: &'a str) -> Option<Self> {
        let is_active = |c: char| c.is_ascii_digit() || matches!(c, '#' | '.' | ',');
        let (start, end) = (written.find(is_active)?, written.rfind(is_active)? + 1);

        let (mantissa, exponent) = match written[start..end].split_once('e') {
            Some((mantissa, exponent)) => (mantissa, Some(exponent)),
            None => (&written[start..end], None),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let factor = match written.matches(['%', '‰']).collect::<Vec<_>>()[..] {
            [] => 1,
            ["%"] if exponent.is_none() => 100,
            ["‰"] if exponent.is_none() => 1000,
            _ => return None,
        };

        // 4.7.3. Optional digits stand outside the others, and a comma stands between two digits.
        let is_mandatory = |c: char| c.is_ascii_digit() || c == ',';
        let is_right = whole
            .trim_start_matches(['#', ','])
            .chars()
            .all(is_mandatory)
            && fraction
                .trim_end_matches(['#', ','])
                .chars()
                .all(is_mandatory)
            && all_digits(whole) + all_digits(fraction) > 0
            && !(mantissa.contains(",,") || whole.ends_with(',') || fraction.starts_with(','))
            && exponent.is_none_or(|digits| mandatory_digits(digits) == digits.len());
        is_right.then_some(Self {
            prefix: &written[..start],
            suffix: &written[end..],
            factor,
            whole,
            fraction,
            exponent_digits: exponent.map(str::len),
        })
    }

    /// The least digits before the point, and the least and the most after it.
    fn sizes(&self) -> (usize, usize, usize) {
        let mut least_whole = mandatory_digits(self.whole);
        let (mut least, mut most) = (mandatory_digits(self.fraction), all_digits(self.fraction));
        let has_exponent = self.exponent_digits.is_some();

        if least_whole == 0 && most == 0 && has_exponent {
            (least, most) = (1, 1);
        } else if least_whole == 0 && most == 0 {
            least_whole = 1;
        }
        if has_exponent && least_whole == 0 && self.whole.contains('#') {
            least_whole = 1;
        }
        if least_whole == 0 && least == 0 {
            least = 1;
        }
        (least_whole, least, most)
    }

    /// 4.7.5
    fn digits(&self, number: &Decimal) -> String {
        let Some(width) = self.exponent_digits else {
            return self.mantissa(number);
        };

        // The mantissa has as many digits before the point as the picture demands.
        let plain = number.to_string();
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        let before_point = mandatory_digits(self.whole);

        let mut exponent = 0;
        if !significant.is_empty() {
            exponent = significant.len() as i64 - fraction.len() as i64 - before_point as i64;
        }
        let padded = significant.to_owned() + &"0".repeat(before_point + 1);
        let (whole, fraction) = padded.split_at(before_point);
        let mantissa = Decimal::parse(&format!("0{whole}.{fraction}")).unwrap_or_default();

        let sign = if exponent < 0 { "-" } else { "" };
        let exponent = zero_padded(&exponent.abs().to_string(), width);
        format!("{}e{sign}{exponent}", self.mantissa(&mantissa))
    }

    fn mantissa(&self, number: &Decimal) -> String {
        let (least_whole, least, most) = self.sizes();
        let rounded = number.round(most as i64, Rounding::HalfEven).to_string();
        let (whole, fraction) = rounded.split_once('.').unwrap_or((&rounded, ""));

        let whole = zero_padded(whole.trim_start_matches('0'), least_whole);
        let mut text = Grouping::of(self.whole, |c| c == ',').apply(&whole);

        let zeros = std::iter::repeat_n('0', least.saturating_sub(fraction.len()));
        let mut places = self.fraction.chars();
        for (index, digit) in fraction.chars().chain(zeros).enumerate() {
            if index == 0 {
                text.push('.');
            }
            if places.next() == Some(',') {
                text.push(',');
                places.next();
            }
            text.push(digit);
        }
        text
    }
}
