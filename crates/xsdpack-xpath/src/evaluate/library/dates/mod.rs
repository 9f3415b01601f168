//! Functions on durations (F&O, 8) and on dates and times (9), and the clock (15).

mod ietf;

use super::{Arguments, Row};
use crate::atomic::{Atomic, UTC};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::value::Value;
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};
use xsdpack_datatypes::{Atom, BuiltIn, DateTime, Decimal, Primitive};

pub(super) const TABLE: &[Row] = &[
    ("years-from-duration", |_, given| {
        of_months(given, |all| all / 12)
    }),
    ("months-from-duration", |_, given| {
        of_months(given, |all| all % 12)
    }),
    ("days-from-duration", |_, given| {
        of_seconds(given, DAY, None)
    }),
    ("hours-from-duration", |_, given| {
        of_seconds(given, HOUR, Some(DAY))
    }),
    ("minutes-from-duration", |_, given| {
        of_seconds(given, MINUTE, Some(HOUR))
    }),
    ("seconds-from-duration", seconds_from_duration),
    ("dateTime", date_time),
    ("year-from-dateTime", year),
    ("month-from-dateTime", month),
    ("day-from-dateTime", day),
    ("hours-from-dateTime", hours),
    ("minutes-from-dateTime", minutes),
    ("seconds-from-dateTime", seconds),
    ("timezone-from-dateTime", timezone),
    ("year-from-date", year),
    ("month-from-date", month),
    ("day-from-date", day),
    ("timezone-from-date", timezone),
    ("hours-from-time", hours),
    ("minutes-from-time", minutes),
    ("seconds-from-time", seconds),
    ("timezone-from-time", timezone),
    ("adjust-dateTime-to-timezone", adjust),
    ("adjust-date-to-timezone", adjust),
    ("adjust-time-to-timezone", adjust),
    ("parse-ietf-date", ietf::parse_ietf_date),
    ("current-dateTime", current_date_time),
    ("current-date", |evaluator, _| {
        Ok(Value::of(evaluator.now()?.cast(Primitive::Date)))
    }),
    ("current-time", |evaluator, _| {
        Ok(Value::of(evaluator.now()?.cast(Primitive::Time)))
    }),
    ("implicit-timezone", |_, _| Ok(Value::of(offset(UTC)))),
];

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

fn of_months(arguments: Arguments, part: fn(i64) -> i64) -> Outcome {
    Ok(Value::optional(
        arguments
            .duration(0)
            .map(|duration| part(duration.months())),
    ))
}

/// How many whole `unit`s a duration has beyond those that make up the `larger` unit.
fn of_seconds(arguments: Arguments, unit: i64, larger: Option<i64>) -> Outcome {
    let seconds = arguments.duration(0).and_then(|duration| match larger {
        Some(larger) => duration.seconds().checked_rem(&larger.into()),
        None => Some(duration.seconds().clone()),
    });
    let units = seconds.and_then(|seconds| seconds.checked_idiv(&unit.into()));
    Ok(Value::optional(units.map(Atomic::integer)))
}

fn seconds_from_duration(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let duration = arguments.duration(0);
    Ok(Value::optional(
        duration.and_then(|one| one.seconds().checked_rem(&MINUTE.into())),
    ))
}

fn date_time(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let (Some(date), Some(time)) = (arguments.moment(0), arguments.moment(1)) else {
        return Ok(Value::EMPTY);
    };
    match DateTime::combine(date, time) {
        Some(combined) => Ok(Value::of(combined)),
        None => fail("the date and the time have different time zones"),
    }
}

fn field(arguments: Arguments, part: fn(&DateTime) -> Option<u8>) -> Outcome {
    Ok(Value::optional(
        arguments.moment(0).and_then(part).map(i64::from),
    ))
}

fn year(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::optional(
        arguments.moment(0).and_then(DateTime::year),
    ))
}

fn month(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    field(arguments, DateTime::month)
}

fn day(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    field(arguments, DateTime::day)
}

fn hours(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    field(arguments, DateTime::hour)
}

fn minutes(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    field(arguments, DateTime::minute)
}

fn seconds(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::optional(
        arguments.moment(0).and_then(DateTime::second),
    ))
}

fn timezone(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    Ok(Value::optional(
        arguments.moment(0).and_then(DateTime::timezone).map(offset),
    ))
}

fn offset(minutes: i16) -> Atomic {
    Atomic::seconds((i64::from(minutes) * MINUTE).into())
}

fn adjust(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    let timezone = match arguments.duration(1) {
        Some(offset) => match offset.seconds().to_i64() {
            Some(seconds)
                if seconds % MINUTE == 0 && seconds.unsigned_abs() <= 14 * HOUR as u64 =>
            {
                Some((seconds / MINUTE) as i16)
            }
            _ => return fail(format!("`{offset}` is not a time zone")),
        },
        None if arguments.has(1) => None,
        None => Some(UTC),
    };

    match arguments.moment(0).map(|moment| moment.adjusted(timezone)) {
        Some(None) => fail("a date is too far in the past or the future"),
        adjusted => Ok(Value::optional(adjusted.flatten())),
    }
}

fn current_date_time(evaluator: &mut Evaluator, _: Arguments) -> Outcome {
    let now = Atom::DateTime(evaluator.now()?);
    Ok(Value::of(Atomic::new(BuiltIn::DateTimeStamp, now)))
}

static CLOCK: OnceLock<fn() -> i64> = OnceLock::new();

/// Gives `current-dateTime()` its clock, in milliseconds since 1970. WebAssembly has none without
/// this. Only the first call counts.
pub fn set_clock(clock: fn() -> i64) {
    CLOCK.get_or_init(|| clock);
}

fn read_clock() -> Option<i64> {
    match CLOCK.get() {
        Some(clock) => Some(clock()),
        // There, the standard library panics when it is asked for the time.
        None if cfg!(target_family = "wasm") => None,
        None => {
            let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).ok()?;
            elapsed.as_millis().try_into().ok()
        }
    }
}

impl Evaluator<'_> {
    /// The time at which it was first asked for.
    fn now(&mut self) -> Result<DateTime, Fault> {
        if self.memory.now.is_none()
            && let Some(milliseconds) = read_clock()
        {
            let seconds = Decimal::new(milliseconds.into(), 3);
            self.memory.now = DateTime::from_instant(&seconds, Some(UTC));
        }
        match &self.memory.now {
            Some(now) => Ok(now.clone()),
            None => fail("the current time is not known here"),
        }
    }
}
