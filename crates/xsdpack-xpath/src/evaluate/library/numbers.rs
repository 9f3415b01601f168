//! Functions on numbers (F&O, 4), and those that aggregate (14.4).

use super::{Arguments, Row};
use crate::atomic::Atomic;
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::syntax::Arithmetic;
use crate::value::Value;
use std::cmp::Ordering;
use xsdpack_datatypes::{Atom, BuiltIn, Rounding};

pub(super) const TABLE: &[Row] = &[
    ("number", number),
    ("abs", abs),
    ("ceiling", |_, given| round(given, Rounding::Ceiling)),
    ("floor", |_, given| round(given, Rounding::Floor)),
    ("round", |_, given| round(given, Rounding::HalfCeiling)),
    ("round-half-to-even", |_, given| {
        round(given, Rounding::HalfEven)
    }),
    ("sum", sum),
    ("avg", avg),
    ("min", |_, given| extreme(given, Ordering::Less)),
    ("max", |_, given| extreme(given, Ordering::Greater)),
    ("math:pi", |_, _| Ok(Value::of(std::f64::consts::PI))),
    ("math:exp", |_, given| math(given, f64::exp)),
    ("math:exp10", |_, given| {
        math(given, |power| 10_f64.powf(power))
    }),
    ("math:log", |_, given| math(given, f64::ln)),
    ("math:log10", |_, given| math(given, f64::log10)),
    ("math:sqrt", |_, given| math(given, f64::sqrt)),
    ("math:sin", |_, given| math(given, f64::sin)),
    ("math:cos", |_, given| math(given, f64::cos)),
    ("math:tan", |_, given| math(given, f64::tan)),
    ("math:asin", |_, given| math(given, f64::asin)),
    ("math:acos", |_, given| math(given, f64::acos)),
    ("math:atan", |_, given| math(given, f64::atan)),
    ("math:atan2", |_, given| math_of_two(given, f64::atan2)),
    ("math:pow", |_, given| math_of_two(given, f64::powf)),
];

fn math(arguments: Arguments, function: fn(f64) -> f64) -> Outcome {
    Ok(Value::optional(arguments.double(0).map(function)))
}

fn math_of_two(arguments: Arguments, function: fn(f64, f64) -> f64) -> Outcome {
    let both = arguments.double(0).zip(arguments.double(1));
    Ok(Value::optional(
        both.map(|(first, second)| function(first, second)),
    ))
}

fn number(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::of(match arguments.atomic(0) {
        Some(value) if evaluator.program.is_xpath1 => value.to_xpath1_number(),
        Some(value) => value.to_number(),
        None => f64::NAN,
    }))
}

fn abs(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let absolute = |number: &Atomic| {
        number.with_number(match &number.atom {
            Atom::Decimal(number) => Atom::Decimal(number.abs()),
            Atom::Float(number) => Atom::Float(number.abs()),
            _ => Atom::Double(number.to_number().abs()),
        })
    };
    Ok(Value::optional(arguments.atomic(0).map(absolute)))
}

/// A double or a float is rounded by its exact value, and keeps its sign if it becomes zero.
fn round(arguments: Arguments, rounding: Rounding) -> Outcome {
    const FARTHEST_PLACE: i64 = 100_000;

    let Some((number, exact)) = arguments
        .atomic(0)
        .and_then(|one| Some((one, one.as_decimal()?)))
    else {
        return Ok(arguments.value(0));
    };
    let precision = arguments.integer(1).clamp(-FARTHEST_PLACE, FARTHEST_PLACE);
    let rounded = exact.round(precision, rounding);

    Ok(Value::of(number.with_number(match number.atom {
        Atom::Double(number) => Atom::Double(rounded.to_f64().copysign(number)),
        Atom::Float(number) => Atom::Float(rounded.to_f32().copysign(number)),
        _ => Atom::Decimal(rounded),
    })))
}

fn total(evaluator: &mut Evaluator, arguments: Arguments) -> Result<Option<Atomic>, Fault> {
    let mut total: Option<Atomic> = None;
    for value in arguments.atomics(0) {
        let value = if evaluator.program.is_xpath1 && value.is_of_xpath1() {
            value.to_xpath1_number().into()
        } else {
            value.clone().untyped_as_double()?
        };

        let is_span = matches!(
            value.built_in,
            BuiltIn::YearMonthDuration | BuiltIn::DayTimeDuration
        );
        if !value.is_numeric() && !is_span {
            return fail(format!("{} cannot be added up", value.describe()));
        }
        total = Some(match total {
            Some(total) => evaluator.calculate(Arithmetic::Add, &total, &value)?,
            None => value,
        });
    }
    Ok(total)
}

fn sum(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(match total(evaluator, arguments)? {
        Some(total) => Value::of(total),
        None if arguments.has(1) => arguments.value(1),
        None => Value::of(0_i64),
    })
}

fn avg(evaluator: &mut Evaluator, arguments: Arguments) -> Outcome {
    let Some(total) = total(evaluator, arguments)? else {
        return Ok(Value::EMPTY);
    };
    let count = arguments.items(0).len().into();
    evaluator
        .calculate(Arithmetic::Divide, &total, &count)
        .map(Value::of)
}

/// The value that has the order `wanted` against all others, promoted to their common type.
fn extreme(arguments: Arguments, wanted: Ordering) -> Outcome {
    let collation = arguments.collation(1)?;
    let values = arguments.atomics(0).cloned().map(Atomic::untyped_as_double);
    let values: Vec<_> = values.collect::<Result<_, _>>()?;
    let Some(mut best) = values.first() else {
        return Ok(Value::EMPTY);
    };

    for value in &values {
        let order = collation
            .fold_value(value)
            .compare(&collation.fold_value(best))?;
        if !best.is_nan() && (order == wanted || value.is_nan()) {
            best = value;
        }
    }

    let occurs = |built_in| {
        values
            .iter()
            .any(|value| value.built_in.derives_from(built_in))
    };
    let promoted = if occurs(BuiltIn::Double) {
        best.cast(BuiltIn::Double)?
    } else if occurs(BuiltIn::Float) {
        best.cast(BuiltIn::Float)?
    } else if best.built_in == BuiltIn::AnyUri && occurs(BuiltIn::String) {
        best.cast(BuiltIn::String)?
    } else {
        best.clone()
    };
    Ok(Value::of(promoted))
}
