//! Arithmetic (3.5) on numbers (F&O, 4.2), durations (8.4) and dates (9.7), and ranges (3.4.1).

use super::{Evaluator, Focus, Outcome};
use crate::atomic::{Atomic, Numbers, UTC};
use crate::fault::{Fault, fail};
use crate::syntax::Arithmetic::{self, Add, Divide, IntegerDivide, Modulo, Multiply, Subtract};
use crate::syntax::{Expr, Sign};
use crate::value::{Value, check_length};
use xsdpack_datatypes::{Atom, BuiltIn, DateTime, Decimal, Duration, Primitive, Rounding};

/// The most digits that a result may have. Repeated squaring would otherwise fill the memory.
const DIGITS: u64 = 20_000;

impl Evaluator<'_> {
    pub(super) fn unary(&mut self, sign: Sign, operand: &Expr, focus: Focus) -> Outcome {
        let operand = self.evaluate(operand, focus)?;
        let Some(number) = self.operand(&operand)? else {
            return Ok(Value::EMPTY);
        };

        let atom = match (&number.atom, sign) {
            (Atom::Decimal(number), Sign::Minus) => Atom::Decimal(-number),
            (Atom::Float(number), Sign::Minus) => Atom::Float(-number),
            (Atom::Double(number), Sign::Minus) => Atom::Double(-number),
            _ if number.is_numeric() => number.atom.clone(),
            _ => return fail(format!("{} cannot have a sign", number.describe())),
        };
        Ok(Value::of(number.with_number(atom)))
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: &Value,
        right: &Value,
    ) -> Outcome {
        match (self.operand(left)?, self.operand(right)?) {
            (Some(left), Some(right)) => self.calculate(operator, &left, &right).map(Value::of),
            _ => Ok(Value::EMPTY),
        }
    }

    /// XPath 1.0 takes the first item, and makes a double of it.
    fn operand(&self, operand: &Value) -> Result<Option<Atomic>, Fault> {
        if self.program.is_xpath1 {
            return Ok(Some(match operand.first_atomic()? {
                None => f64::NAN.into(),
                Some(first) if first.is_of_xpath1() => first.to_xpath1_number().into(),
                Some(first) => first,
            }));
        }
        let operand = operand.atomic_for("arithmetic")?;
        operand.map(Atomic::untyped_as_double).transpose()
    }

    pub(crate) fn calculate(
        &mut self,
        operator: Arithmetic,
        left: &Atomic,
        right: &Atomic,
    ) -> Result<Atomic, Fault> {
        let result = match left.promoted_with(right) {
            Some(Numbers::Decimal(a, b)) => {
                let are_integers = left.is_integer() && right.is_integer();
                on_decimals(operator, a, b, are_integers)?
            }
            Some(Numbers::Double(a, b)) => on_doubles(operator, a, b, Atomic::from)?,
            // A double has more than twice the digits, so rounding twice gives the float's result.
            Some(Numbers::Float(a, b)) => {
                on_doubles(operator, a.into(), b.into(), |exact| (exact as f32).into())?
            }
            None => on_times(operator, left, right)?,
        };

        let digits = match &result.atom {
            Atom::Decimal(number) => number.total_digits().max(number.fraction_digits()),
            Atom::Duration(duration) => duration.seconds().total_digits(),
            _ => 0,
        };
        if digits > DIGITS {
            return Err(Fault::Limit(format!(
                "a number has more than {DIGITS} digits"
            )));
        }
        self.spend(2 + (digits / 2 + digits * digits / 4096) as usize)?;
        Ok(result)
    }

    pub(super) fn range(&mut self, start: &Value, end: &Value) -> Outcome {
        let (Some(start), Some(end)) = (self.bound(start)?, self.bound(end)?) else {
            return Ok(Value::EMPTY);
        };

        let length = ((&end - &start).to_f64() + 1.0) as usize;
        check_length(length)?;
        self.spend(length.saturating_mul(2 + start.total_digits() as usize / 16))?;

        let number = |offset: usize| Atomic::integer(&start + &Decimal::from(offset));
        Ok((0..length).map(number).collect())
    }

    fn bound(&self, bound: &Value) -> Result<Option<Decimal>, Fault> {
        let Some(mut bound) = bound.atomic_for("`to`")? else {
            return Ok(None);
        };
        if bound.is_untyped() || self.program.is_xpath1 {
            bound = bound.cast(BuiltIn::Integer)?;
        }
        if !bound.is_integer() {
            return fail(format!("`to` needs integers, not {}", bound.describe()));
        }
        Ok(bound.as_decimal())
    }
}

fn on_decimals(
    operator: Arithmetic,
    left: &Decimal,
    right: &Decimal,
    are_integers: bool,
) -> Result<Atomic, Fault> {
    let result = match operator {
        Add => Some(left + right),
        Subtract => Some(left - right),
        Multiply => Some(left * right),
        Divide => left.checked_div(right),
        IntegerDivide => left.checked_idiv(right),
        Modulo => left.checked_rem(right),
    };

    match result {
        None => by_zero(),
        Some(result) if operator == IntegerDivide => Ok(Atomic::integer(result)),
        // As in Saxon, `4 div 2` is an integer. Published rules count on that in `1 to $n div 2`.
        Some(result) if are_integers && result.fraction_digits() == 0 => {
            Ok(Atomic::integer(result))
        }
        Some(result) => Ok(result.into()),
    }
}

/// `typed` makes a double or a float of the result.
fn on_doubles(
    operator: Arithmetic,
    left: f64,
    right: f64,
    typed: fn(f64) -> Atomic,
) -> Result<Atomic, Fault> {
    Ok(typed(match operator {
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide => left / right,
        Modulo => left % right,
        IntegerDivide if right == 0.0 => return by_zero(),
        IntegerDivide => return typed(left / right).cast(BuiltIn::Integer),
    }))
}

fn by_zero<T>() -> Result<T, Fault> {
    fail("it divides by zero")
}

/// An operand of arithmetic on time.
enum Operand<'a> {
    Number(&'a Atomic),
    /// One of the two types of durations that have an order, as months or as seconds.
    Span(BuiltIn, Decimal),
    Moment(&'a DateTime),
    Other,
}

impl<'a> Operand<'a> {
    fn of(value: &'a Atomic) -> Self {
        match (&value.atom, value.built_in) {
            (Atom::Duration(duration), unit @ BuiltIn::YearMonthDuration) => {
                Self::Span(unit, duration.months().into())
            }
            (Atom::Duration(duration), unit @ BuiltIn::DayTimeDuration) => {
                Self::Span(unit, duration.seconds().clone())
            }
            (Atom::DateTime(moment), _) => match moment.primitive() {
                Primitive::DateTime | Primitive::Date | Primitive::Time => Self::Moment(moment),
                _ => Self::Other,
            },
            _ if value.is_numeric() => Self::Number(value),
            _ => Self::Other,
        }
    }
}

fn on_times(operator: Arithmetic, left: &Atomic, right: &Atomic) -> Result<Atomic, Fault> {
    use Operand::{Moment, Number, Span};

    let takes = |moment: &DateTime, unit| {
        moment.primitive() != Primitive::Time || unit == BuiltIn::DayTimeDuration
    };
    match (Operand::of(left), operator, Operand::of(right)) {
        (Span(unit, a), Add, Span(other, b)) if unit == other => span(unit, &a + &b),
        (Span(unit, a), Subtract, Span(other, b)) if unit == other => span(unit, &a - &b),
        (Span(unit, a), Divide, Span(other, b)) if unit == other => {
            on_decimals(Divide, &a, &b, false)
        }
        (Span(unit, length), Multiply, Number(factor))
        | (Number(factor), Multiply, Span(unit, length)) => span(unit, &length * &finite(factor)?),
        (Span(unit, _), Divide, Number(divisor)) if divisor.to_number().is_infinite() => {
            span(unit, Decimal::ZERO)
        }
        (Span(unit, length), Divide, Number(divisor)) => {
            match length.checked_div(&finite(divisor)?) {
                Some(quotient) => span(unit, quotient),
                None => by_zero(),
            }
        }
        (Moment(a), Subtract, Moment(b)) if a.primitive() == b.primitive() => {
            Ok(Atomic::seconds(&a.instant(UTC) - &b.instant(UTC)))
        }
        (Moment(moment), Add, Span(unit, length)) | (Span(unit, length), Add, Moment(moment))
            if takes(moment, unit) =>
        {
            moved(moment, &duration(unit, length)?)
        }
        (Moment(moment), Subtract, Span(unit, length)) if takes(moment, unit) => {
            moved(moment, &duration(unit, -&length)?)
        }
        _ => {
            let (left, right) = (left.describe(), right.describe());
            fail(format!("there is no such arithmetic on {left} and {right}"))
        }
    }
}

/// A double counts with the digits that it is written with, so that `* 0.1e0` is a tenth.
fn finite(number: &Atomic) -> Result<Decimal, Fault> {
    let decimal = match &number.atom {
        Atom::Double(number) => Decimal::from_f64(*number),
        Atom::Float(number) => Decimal::from_f32(*number),
        _ => number.as_decimal(),
    };
    decimal.map_or_else(
        || fail(format!("a duration cannot be scaled by {number}")),
        Ok,
    )
}

fn duration(unit: BuiltIn, length: Decimal) -> Result<Duration, Fault> {
    if unit == BuiltIn::DayTimeDuration {
        return Ok(Duration::from_seconds(length));
    }
    match length.round(0, Rounding::HalfCeiling).to_i64() {
        Some(months) => Ok(Duration::from_months(months)),
        None => fail("a duration is too long"),
    }
}

fn span(unit: BuiltIn, length: Decimal) -> Result<Atomic, Fault> {
    Ok(Atomic::new(unit, Atom::Duration(duration(unit, length)?)))
}

fn moved(moment: &DateTime, by: &Duration) -> Result<Atomic, Fault> {
    match moment.checked_add(by) {
        Some(result) => Ok(result.into()),
        None => fail("a date is too far in the past or the future"),
    }
}
