use super::built_in;
use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::HashSet;
use xsdpack_datatypes::XsdVersion::V1_1;
use xsdpack_datatypes::{Atom, DateTime, Decimal, Duration, NoContext, Primitive, Rounding};

fn atom(name: &str, text: &str) -> Atom {
    built_in(name, V1_1)
        .value(text, &NoContext)
        .unwrap()
        .items()[0]
        .atom
        .clone()
}

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[test]
fn the_order_is_partial_and_equal_values_hash_alike() {
    let (long, longer) = ("9".repeat(50), "9".repeat(50) + ".01");
    for (name, a, b, order) in [
        ("decimal", "1.0", "+01", Some(Equal)),
        ("decimal", "-1.5", "-1.25", Some(Less)),
        ("decimal", &long, &longer, Some(Less)),
        ("decimal", &format!("-{long}"), "-1", Some(Less)),
        (
            "decimal",
            &format!("1.{}", "0".repeat(50)),
            "1",
            Some(Equal),
        ),
        ("double", "0", "-0", Some(Equal)),
        ("double", "NaN", "1", None),
        ("duration", "P1Y", "P12M", Some(Equal)),
        ("duration", "P1Y", "P364D", Some(Greater)),
        ("duration", "P1Y", "P365D", None),
        ("duration", "P1M", "P31D", None),
        ("duration", "P1M", "P32D", Some(Less)),
        ("duration", "P400Y", "P146097D", None),
        (
            "dateTime",
            "2000-01-15T12:00:00",
            "2000-01-16T12:00:00Z",
            Some(Less),
        ),
        (
            "dateTime",
            "2000-01-16T00:00:00",
            "2000-01-16T14:00:00Z",
            None,
        ),
        (
            "dateTime",
            "2000-01-01T00:30:00+01:00",
            "1999-12-31T23:30:00Z",
            Some(Equal),
        ),
        ("date", "2000-01-02+12:00", "2000-01-01-12:00", Some(Equal)),
        ("time", "23:00:00-03:00", "02:00:00Z", Some(Greater)),
    ] {
        let (a, b) = (atom(name, a), atom(name, b));
        assert_eq!(a.compare(&b), order, "{a} {b}");
        assert_eq!(
            HashSet::from([&a, &b]).len() == 1,
            order == Some(Equal),
            "{a} {b}"
        );
    }
    assert_eq!(atom("float", "NaN"), atom("float", "NaN"));
    assert_ne!(atom("float", "1"), atom("double", "1"));
    assert_ne!(atom("string", "a"), atom("anyURI", "a"));
}

#[test]
fn decimals_obey_the_laws_of_arithmetic_at_any_length() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut draw = || {
        let mut digits = || {
            (0..random.usize(1..30))
                .map(|_| random.digit(10))
                .collect::<String>()
        };
        let size = number(&format!("{}.{}", digits(), digits()));
        if random.bool() { -size } else { size }
    };
    for _ in 0..500 {
        let (a, b) = (draw(), draw());
        assert_eq!(&(&a + &b) - &b, a);
        assert_eq!((&a - &b).is_negative(), a < b);
        assert_eq!(
            (&a * &b)
                .checked_div(&b)
                .unwrap()
                .round(18, Rounding::HalfEven),
            a.round(18, Rounding::HalfEven)
        );
        assert_eq!(
            &a.checked_idiv(&b).unwrap() * &b + a.checked_rem(&b).unwrap(),
            a
        );
        assert_eq!(number(&a.to_string()), a);
    }
}

#[test]
fn decimals_divide_round_and_convert() {
    assert_eq!(
        number("-2").checked_div(&number("3")),
        Some(number("-0.666666666666666667"))
    );
    assert_eq!(Decimal::ONE.checked_div(&Decimal::ZERO), None);
    for (text, precision, rounding, rounded) in [
        ("2.5", 0, Rounding::HalfCeiling, "3"),
        ("-2.5", 0, Rounding::HalfCeiling, "-2"),
        ("-2.5", 0, Rounding::HalfAwayFromZero, "-3"),
        ("2.5", 0, Rounding::HalfEven, "2"),
        ("35612.25", -2, Rounding::HalfEven, "35600"),
        ("51", -2, Rounding::HalfEven, "100"),
        ("51", i64::MIN, Rounding::HalfEven, "0"),
        ("-0.01", 0, Rounding::Floor, "-1"),
        ("0.011", 2, Rounding::Ceiling, "0.02"),
    ] {
        assert_eq!(
            number(text).round(precision, rounding),
            number(rounded),
            "{text}"
        );
    }
    assert_eq!(number("0.1").to_f64(), 0.1);
    assert_eq!(Decimal::from_f64(0.1), Some(number("0.1")));
    assert!(Decimal::from_f64_exact(0.1).unwrap() > number("0.1"));
    assert_eq!(Decimal::from_f64(f64::NAN), None);
    assert_eq!(Decimal::from(i128::MIN).to_i128(), Some(i128::MIN));
}

#[test]
fn durations_add_to_dates_and_timezones_adjust() {
    for (primitive, start, duration, end) in [
        (
            Primitive::DateTime,
            "2000-01-12T12:13:14Z",
            "P1Y3M5DT7H10M3.3S",
            "2001-04-17T19:23:17.3Z",
        ),
        (Primitive::GYearMonth, "2000-01", "-P3M", "1999-10"),
        (Primitive::Date, "2000-01-12", "PT33H", "2000-01-13"),
        (Primitive::Date, "2000-03-31", "-P1M", "2000-02-29"),
        (Primitive::Date, "0000-01-01", "-P1D", "-0001-12-31"),
        (
            Primitive::Time,
            "23:12:00+03:00",
            "P1DT3H15M",
            "02:27:00+03:00",
        ),
    ] {
        let start = DateTime::parse(start, primitive, V1_1).unwrap();
        let sum = start.checked_add(&Duration::parse(duration, V1_1).unwrap());
        assert_eq!(sum.unwrap().to_string(), end);
    }

    let date = DateTime::parse("2002-03-07-07:00", Primitive::Date, V1_1).unwrap();
    assert_eq!(
        date.adjusted(Some(-600)).unwrap().to_string(),
        "2002-03-06-10:00"
    );
    assert_eq!((date.day_of_week(), date.day_of_year()), (4, 66));
    assert!(date.checked_add(&Duration::from_months(i64::MAX)).is_none());
}

#[test]
fn every_day_of_four_centuries_reads_back() {
    for day in (-800_000_i64..-650_000).step_by(7).chain(0..1500) {
        let instant = Decimal::from(day * 86_400);
        let text = DateTime::from_instant(&instant, None).unwrap().to_string();
        assert_eq!(
            DateTime::parse(&text, Primitive::DateTime, V1_1)
                .unwrap()
                .instant(0),
            instant
        );
    }
}
