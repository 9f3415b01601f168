//! The literals of `xs:float` and `xs:double` (Datatypes 3.3.4 and 3.3.5).

use crate::XsdVersion;
use std::fmt::UpperExp;

pub fn parse_double(text: &str, version: XsdVersion) -> Option<f64> {
    if !is_literal(text, version) {
        return None;
    }
    text.parse().ok()
}

pub fn parse_float(text: &str, version: XsdVersion) -> Option<f32> {
    if !is_literal(text, version) {
        return None;
    }
    text.parse().ok()
}

/// Rust reads all of these, and also words such as `infinity`.
pub(crate) fn is_literal(text: &str, version: XsdVersion) -> bool {
    let after_digits = |bytes| split_digits(bytes).1;

    let (whole, mut rest) = split_digits(unsigned(text.as_bytes()));
    let mut fraction = 0;
    if let [b'.', after @ ..] = rest {
        (fraction, rest) = split_digits(after);
    }
    if whole + fraction == 0 {
        return matches!(text, "INF" | "-INF" | "NaN")
            || (text == "+INF" && version == XsdVersion::V1_1);
    }

    match rest {
        [] => true,
        [b'e' | b'E', exponent @ ..] => {
            let digits = unsigned(exponent);
            !digits.is_empty() && after_digits(digits).is_empty()
        }
        _ => false,
    }
}

fn unsigned(bytes: &[u8]) -> &[u8] {
    match bytes {
        [b'+' | b'-', rest @ ..] => rest,
        _ => bytes,
    }
}

/// How many digits `bytes` starts with, and what follows them.
fn split_digits(bytes: &[u8]) -> (usize, &[u8]) {
    let count = bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    (count, &bytes[count..])
}

/// Such as `1.0E2`, `-0.0E0` or `INF`.
pub fn canonical_double(number: f64) -> String {
    canonical(number)
}

pub fn canonical_float(number: f32) -> String {
    canonical(number)
}

fn canonical(number: impl UpperExp) -> String {
    let text = format!("{number:E}");
    match text.split_once('E') {
        Some((mantissa, exponent)) if !mantissa.contains('.') => format!("{mantissa}.0E{exponent}"),
        _ => text.replace("inf", "INF"),
    }
}
