//! Arithmetic on decimals. Each operation is tried on `i128`s, and else done on big integers.

use super::decimal::{Decimal, Form, Numeral, POWERS_OF_TEN, from_digits};
use num_bigint::BigInt;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// The places that a quotient keeps. XPath asks for 18 digits or more (Functions 3.1, 4.2).
const QUOTIENT_PLACES: u64 = 18;

/// Where a number goes that lies between two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    TowardZero,
    /// To the nearer, and a half upwards, as `fn:round` does.
    HalfCeiling,
    HalfEven,
    HalfAwayFromZero,
}

impl Rounding {
    /// Whether to add one to the size of a number that has lost digits other than zeros.
    /// `lost` compares those with a half.
    fn goes_outwards(self, is_negative: bool, is_odd: bool, lost: Ordering) -> bool {
        match (self, lost) {
            (Self::Floor, _) => is_negative,
            (Self::Ceiling, _) => !is_negative,
            (Self::TowardZero, _) | (_, Ordering::Less) => false,
            (Self::HalfAwayFromZero, _) | (_, Ordering::Greater) => true,
            (Self::HalfCeiling, Ordering::Equal) => !is_negative,
            (Self::HalfEven, Ordering::Equal) => is_odd,
        }
    }
}

fn power_of_ten(exponent: u64) -> BigInt {
    BigInt::from(10).pow(exponent.try_into().unwrap_or(u32::MAX))
}

impl Decimal {
    /// `self * 10^scale`, which must be whole.
    fn scaled(&self, scale: u64) -> BigInt {
        let coefficient = match &self.0 {
            Form::Small { coefficient, .. } => BigInt::from(*coefficient),
            Form::Large(text) => text.replace('.', "").parse().unwrap_or_default(),
        };
        coefficient * power_of_ten(scale - self.fraction_digits())
    }

    fn from_scaled(coefficient: &BigInt, scale: u64) -> Self {
        from_digits(&coefficient.to_string(), scale as usize)
    }

    /// Does an operation whose operands and result share a scale.
    #[inline]
    fn on_one_scale(
        &self,
        other: &Self,
        small: fn(i128, i128) -> Option<i128>,
        large: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        if let Some((a, b, scale)) = self.aligned(other)
            && let Some(result) = small(a, b)
        {
            return Self::new(result, scale);
        }
        let scale = self.fraction_digits().max(other.fraction_digits());
        Self::from_scaled(&large(self.scaled(scale), other.scaled(scale)), scale)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() {
            -self
        } else {
            self.clone()
        }
    }

    /// The quotient without its fraction. `None` if `divisor` is zero.
    pub fn checked_idiv(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        if let Some((a, b, _)) = self.aligned(divisor) {
            return Some(Self::new(a / b, 0));
        }
        let scale = self.fraction_digits().max(divisor.fraction_digits());
        let quotient = self.scaled(scale) / divisor.scaled(scale);
        Some(Self::from_scaled(&quotient, 0))
    }

    /// What [`Self::checked_idiv`] leaves, which has the sign of `self`.
    pub fn checked_rem(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        Some(self.on_one_scale(divisor, i128::checked_rem, |a, b| a % b))
    }

    /// The quotient, rounded to 18 places or more. `None` if `divisor` is zero.
    ///
    /// As in Saxon, the places of `self` and the last zeros of a whole divisor come on top,
    /// so a division by a power of ten is exact.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        let places = QUOTIENT_PLACES
            + (self.fraction_digits() + divisor.last_zeros())
                .saturating_sub(divisor.fraction_digits());

        let shifted = self.shifted(places as i64);
        let mut quotient = shifted.checked_idiv(divisor)?;
        let rest = shifted.checked_rem(divisor)?.abs();
        if &rest + &rest > divisor.abs() {
            let is_negative = self.is_negative() != divisor.is_negative();
            quotient = quotient + Self::from(if is_negative { -1 } else { 1 });
        }
        Some(quotient.shifted(-(places as i64)))
    }

    /// How many zeros it ends with, if it is whole.
    fn last_zeros(&self) -> u64 {
        let text = self.to_string();
        (text.len() - text.trim_end_matches('0').len()) as u64
    }

    /// `self * 10^exponent`.
    fn shifted(&self, exponent: i64) -> Self {
        let size = exponent.unsigned_abs() as usize;
        let factor = match POWERS_OF_TEN.get(size) {
            _ if exponent < 0 => Self::new(1, size as u32),
            Some(&power) => Self::new(power, 0),
            None => from_digits(&format!("1{}", "0".repeat(size)), 0),
        };
        self * &factor
    }

    /// Keeps `precision` places after the point. With -2, the result is a multiple of 100.
    pub fn round(&self, precision: i64, rounding: Rounding) -> Self {
        if precision >= self.fraction_digits() as i64 {
            return self.clone();
        }
        let is_below_half = precision < -(self.total_digits() as i64);
        if is_below_half && !rounding.goes_outwards(self.is_negative(), false, Ordering::Less) {
            return Self::ZERO;
        }

        let shifted = self.shifted(precision);
        let lost = shifted.checked_rem(&Self::ONE).unwrap_or_default();
        let mut kept = &shifted - &lost;
        let is_odd = kept.checked_rem(&Self::from(2)) != Some(Self::ZERO);
        let against_half = lost.abs().cmp(&Self::new(5, 1));
        if !lost.is_zero() && rounding.goes_outwards(self.is_negative(), is_odd, against_half) {
            kept = kept + Self::from(if self.is_negative() { -1 } else { 1 });
        }
        kept.shifted(-precision)
    }
}

impl Neg for &Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        match &self.0 {
            &Form::Small { coefficient, scale } => Decimal::new(-coefficient, scale),
            Form::Large(text) => {
                let mut numeral = Numeral::of(text);
                numeral.is_negative = !numeral.is_negative;
                numeral.to_decimal()
            }
        }
    }
}

impl Neg for Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        -&self
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    #[inline]
    fn add(self, other: Self) -> Decimal {
        self.on_one_scale(other, i128::checked_add, |a, b| a + b)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    #[inline]
    fn sub(self, other: Self) -> Decimal {
        self.on_one_scale(other, i128::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Decimal {
    type Output = Decimal;

    fn mul(self, other: Self) -> Decimal {
        if let (Some((a, a_scale)), Some((b, b_scale))) = (self.small(), other.small())
            && let Some(product) = a.checked_mul(b)
        {
            return Decimal::new(product, a_scale + b_scale);
        }
        let (a_scale, b_scale) = (self.fraction_digits(), other.fraction_digits());
        let product = self.scaled(a_scale) * other.scaled(b_scale);
        Decimal::from_scaled(&product, a_scale + b_scale)
    }
}

macro_rules! by_value {
    ($($operator:ident $method:ident)*) => {$(
        impl $operator for Decimal {
            type Output = Decimal;

            #[inline]
            fn $method(self, other: Self) -> Decimal {
                (&self).$method(&other)
            }
        }
    )*};
}

by_value!(Add add Sub sub Mul mul);
