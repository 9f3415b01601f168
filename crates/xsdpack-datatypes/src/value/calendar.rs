//! The proleptic Gregorian calendar, with a year 0.

pub const SECONDS_IN_DAY: i128 = 86_400;

/// A year has at most this many digits, so that a count of days fits an `i64`.
pub const YEAR_DIGITS: usize = 15;
pub const LAST_YEAR: i64 = 10_i64.pow(YEAR_DIGITS as u32) - 1;

/// The calendar repeats after 400 years.
const DAYS_IN_CYCLE: i64 = 146_097;
/// From 0000-01-01 to 1970-01-01.
const DAYS_TO_EPOCH: i64 = 719_528;

#[derive(Clone, Copy, Debug)]
pub struct Day {
    pub year: i64,
    pub month: u8,
    pub day: u8,
}

fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

#[inline]
pub fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 if is_leap(year) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from 0000-01-01 to the start of `year`.
fn days_before(year: i64) -> i64 {
    let multiples_of = |period: i64| (year + period - 1).div_euclid(period);
    year * 365 + multiples_of(4) - multiples_of(100) + multiples_of(400)
}

impl Day {
    /// The first of January is 1.
    pub fn of_year(self) -> u16 {
        const BEFORE_MONTH: [u16; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        let leap_day = u16::from(self.month > 2 && is_leap(self.year));
        BEFORE_MONTH[usize::from(self.month - 1)] + leap_day + u16::from(self.day)
    }

    /// The days since 1970-01-01.
    pub fn number(self) -> i64 {
        days_before(self.year) + i64::from(self.of_year()) - 1 - DAYS_TO_EPOCH
    }

    /// The reverse of [`Self::number`]. `None` if the year is too long.
    pub fn numbered(number: i128) -> Option<Self> {
        let days = number.checked_add(DAYS_TO_EPOCH.into())?;
        let estimate = days.checked_mul(400)?.div_euclid(DAYS_IN_CYCLE.into());
        if estimate.abs() >= LAST_YEAR.into() {
            return None;
        }

        // The estimate is out by a year at most.
        let (days, mut year) = (days as i64, estimate as i64 + 1);
        while days_before(year) > days {
            year -= 1;
        }
        let (mut month, mut rest) = (1, days - days_before(year));
        while rest >= days_in_month(year, month).into() {
            rest -= i64::from(days_in_month(year, month));
            month += 1;
        }
        let day = rest as u8 + 1;
        Some(Self { year, month, day })
    }

    /// A month after 31 January is the last day of February. The year is not checked.
    pub fn plus_months(self, months: i64) -> Self {
        let total = self.year * 12 + i64::from(self.month) - 1 + months;
        let (year, month) = (total.div_euclid(12), total.rem_euclid(12) as u8 + 1);
        let day = self.day.min(days_in_month(year, month));
        Self { year, month, day }
    }
}
