//! `xs:decimal`, of any length (Datatypes 3.3.3). Its arithmetic is in `arithmetic`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// Every number of this many digits fits an `i128`.
pub(super) const SMALL_DIGITS: u32 = 38;

pub(super) const POWERS_OF_TEN: [i128; SMALL_DIGITS as usize + 1] = {
    let mut powers = [1; SMALL_DIGITS as usize + 1];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// An exact decimal number. It is displayed without needless zeros: `1`, `-0.5`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal(pub(super) Form);

/// Each number has one form, so equal numbers have equal fields.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    /// `coefficient / 10^scale`, with the least scale, for up to [`SMALL_DIGITS`] total digits.
    Small { coefficient: i128, scale: u32 },
    /// The canonical text. Reading and comparing it take linear time, as binary would not.
    Large(Arc<str>),
}

/// The parts of a literal, without the zeros at its two ends.
pub(super) struct Numeral<'a> {
    pub is_negative: bool,
    pub whole: &'a str,
    pub fraction: &'a str,
}

impl<'a> Numeral<'a> {
    /// Splits `text`, whose syntax is right.
    pub fn of(text: &'a str) -> Self {
        let unsigned = text.trim_start_matches(['+', '-']);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        Self {
            is_negative: text.starts_with('-'),
            whole: whole.trim_start_matches('0'),
            fraction: fraction.trim_end_matches('0'),
        }
    }

    pub fn to_decimal(&self) -> Decimal {
        if self.whole.len() + self.fraction.len() > SMALL_DIGITS as usize {
            return Decimal(Form::Large(self.to_string().into()));
        }

        let digits = self.whole.bytes().chain(self.fraction.bytes());
        let size = digits.fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        Decimal(Form::Small {
            coefficient: if self.is_negative { -size } else { size },
            scale: self.fraction.len() as u32,
        })
    }

    fn compare(&self, other: &Self) -> Ordering {
        let size = |numeral: &Self| (numeral.whole.len(), numeral.whole, numeral.fraction);
        match (self.is_negative, other.is_negative) {
            (false, false) => size(self).cmp(&size(other)),
            (true, true) => size(other).cmp(&size(self)),
            (false, true) => Ordering::Greater,
            (true, false) => Ordering::Less,
        }
    }
}

impl fmt::Display for Numeral<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        let zero = if self.whole.is_empty() { "0" } else { "" };
        let point = if self.fraction.is_empty() { "" } else { "." };
        write!(f, "{sign}{zero}{}{point}{}", self.whole, self.fraction)
    }
}

/// The number that `digits / 10^scale` is. `digits` may start with `-`.
pub(super) fn from_digits(digits: &str, scale: usize) -> Decimal {
    let unsigned = digits.trim_start_matches('-');
    let padded = "0".repeat(scale.saturating_sub(unsigned.len())) + unsigned;
    let (whole, fraction) = padded.split_at(padded.len() - scale);
    let numeral = Numeral {
        is_negative: digits.starts_with('-'),
        whole: whole.trim_start_matches('0'),
        fraction: fraction.trim_end_matches('0'),
    };
    numeral.to_decimal()
}

impl Decimal {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    const fn whole(number: i64) -> Self {
        Self(Form::Small {
            coefficient: number as i128,
            scale: 0,
        })
    }

    /// `coefficient / 10^scale`.
    #[inline]
    pub fn new(mut coefficient: i128, mut scale: u32) -> Self {
        while scale > 0 && coefficient % 10 == 0 {
            coefficient /= 10;
            scale -= 1;
        }

        let limit = POWERS_OF_TEN[SMALL_DIGITS as usize].unsigned_abs();
        if scale > SMALL_DIGITS || coefficient.unsigned_abs() >= limit {
            return from_digits(&coefficient.to_string(), scale as usize);
        }
        Self(Form::Small { coefficient, scale })
    }

    /// Reads a literal of `xs:decimal`, such as `-1.50` or `.5`.
    #[inline]
    pub fn parse(text: &str) -> Option<Self> {
        let (is_negative, unsigned) = match text.as_bytes() {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            all => (false, all),
        };

        // `size` only wraps for a long literal, which is read again below.
        let (mut size, mut point) = (0_u64, None);
        for (at, &byte) in unsigned.iter().enumerate() {
            if byte.is_ascii_digit() {
                size = size.wrapping_mul(10).wrapping_add(u64::from(byte - b'0'));
            } else if byte == b'.' && point.is_none() {
                point = Some(at);
            } else {
                return None;
            }
        }
        match unsigned.len() - usize::from(point.is_some()) {
            0 => return None,
            1..=19 => {}
            _ => return Some(Numeral::of(text).to_decimal()),
        }

        let mut scale = point.map_or(0, |at| unsigned.len() - at - 1) as u32;
        while scale > 0 && size % 10 == 0 {
            size /= 10;
            scale -= 1;
        }
        let size = i128::from(size);
        let coefficient = if is_negative { -size } else { size };
        Some(Self(Form::Small { coefficient, scale }))
    }

    /// The coefficient and the scale, if it has them.
    #[inline]
    pub(super) fn small(&self) -> Option<(i128, u32)> {
        match self.0 {
            Form::Small { coefficient, scale } => Some((coefficient, scale)),
            Form::Large(_) => None,
        }
    }

    /// Both coefficients on one scale, and that scale, if they fit.
    #[inline]
    pub(super) fn aligned(&self, other: &Self) -> Option<(i128, i128, u32)> {
        let ((a, a_scale), (b, b_scale)) = (self.small()?, other.small()?);
        let raise = |number: i128, by: u32| number.checked_mul(POWERS_OF_TEN[by as usize]);
        match a_scale.cmp(&b_scale) {
            Ordering::Equal => Some((a, b, a_scale)),
            Ordering::Less => Some((raise(a, b_scale - a_scale)?, b, b_scale)),
            Ordering::Greater => Some((a, raise(b, a_scale - b_scale)?, a_scale)),
        }
    }

    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Small { coefficient, .. } => *coefficient < 0,
            Form::Large(text) => text.starts_with('-'),
        }
    }

    pub fn is_integer(&self) -> bool {
        self.fraction_digits() == 0
    }

    /// The least `totalDigits` that allows it: 3 for both `12.50` and `0.001`.
    #[inline]
    pub fn total_digits(&self) -> u64 {
        match &self.0 {
            Form::Small { coefficient, scale } => {
                let digits = coefficient.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
                digits.max(*scale).into()
            }
            Form::Large(text) => {
                let numeral = Numeral::of(text);
                (numeral.whole.len() + numeral.fraction.len()) as u64
            }
        }
    }

    /// The least `fractionDigits` that allows it.
    #[inline]
    pub fn fraction_digits(&self) -> u64 {
        match &self.0 {
            Form::Small { scale, .. } => (*scale).into(),
            Form::Large(text) => Numeral::of(text).fraction.len() as u64,
        }
    }

    /// `None` if it has a fraction, or does not fit.
    pub fn to_i128(&self) -> Option<i128> {
        match &self.0 {
            Form::Small { coefficient, scale } => (*scale == 0).then_some(*coefficient),
            Form::Large(text) => text.parse().ok(),
        }
    }

    /// `None` if it has a fraction, or does not fit.
    pub fn to_i64(&self) -> Option<i64> {
        self.to_i128()?.try_into().ok()
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        // Doubles hold both of these exactly, so the division rounds only once.
        if let Some((coefficient, scale @ ..=22)) = self.small()
            && coefficient.unsigned_abs() < 1 << f64::MANTISSA_DIGITS
        {
            return coefficient as i64 as f64 / POWERS_OF_TEN[scale as usize] as f64;
        }
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The nearest float.
    pub fn to_f32(&self) -> f32 {
        self.to_string().parse().unwrap_or(f32::NAN)
    }

    /// The shortest decimal that reads back as `number`. `None` unless that is finite.
    pub fn from_f64(number: f64) -> Option<Self> {
        Self::parse(&number.to_string())
    }

    /// The shortest decimal that reads back as `number`. `None` unless that is finite.
    pub fn from_f32(number: f32) -> Option<Self> {
        Self::parse(&number.to_string())
    }

    /// With all its digits: 0.1 becomes `0.1000000000000000055…`. `None` unless it is finite.
    pub fn from_f64_exact(number: f64) -> Option<Self> {
        // The least double is 2^-1074, which has that many decimal places.
        Self::parse(&format!("{number:.1074}"))
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.aligned(other) {
            Some((a, b, _)) => a.cmp(&b),
            None => compare_as_text(self, other),
        }
    }
}

#[cold]
fn compare_as_text(a: &Decimal, b: &Decimal) -> Ordering {
    Numeral::of(&a.to_string()).compare(&Numeral::of(&b.to_string()))
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Decimal {
    fn default() -> Self {
        Self::ZERO
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Form::Large(ref text) => f.write_str(text),
            Form::Small {
                coefficient,
                scale: 0,
            } => write!(f, "{coefficient}"),
            Form::Small { coefficient, scale } => {
                let sign = if coefficient < 0 { "-" } else { "" };
                let (size, width) = (coefficient.abs(), scale as usize);
                let unit = POWERS_OF_TEN[width];
                write!(f, "{sign}{}.{:0width$}", size / unit, size % unit)
            }
        }
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Decimal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::parse(text).ok_or("not a decimal number")
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Decimal {
            #[inline]
            fn from(number: $integer) -> Self {
                Self::new(number as i128, 0)
            }
        }
    )*};
}

from_integers!(u8 i16 i32 u32 i64 u64 usize i128);
