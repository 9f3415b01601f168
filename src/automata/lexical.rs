//! The lexical space of a branch (Datatypes 2.3).
//!
//! Every limit on a string, a boolean or a decimal can be written as a pattern,
//! ranges and digits included, so that one search settles any mixture of them.

use super::{Acceptor, Branch, Kind, Limit, Texts};
use crate::model::{FacetKind, Occurs, Primitive};
use xsdpack_datatypes::Decimal;

const DECIMAL: &str = r"[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)";
const YEAR: &str = "-?([1-9][0-9]{3,}|0([1-9][0-9]{2}|0[1-9][0-9]|00[1-9]))";
const LEAP_YEAR: &str = "-?([0-9]{2}|[1-9][0-9]{2,})(0[48]|[2468][048]|[13579][26])|-?([1-9][0-9]*00|([1-9][0-9]*)?(0[48]|[2468][048]|[13579][26]))00";
const MONTH: &str = "(0[1-9]|1[0-2])";
/// All but the 29th of February.
const MONTH_AND_DAY: &str =
    "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)";
const TIME: &str = r"(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)";
const ZONE: &str = r"(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))";
const SECONDS: &str = r"[0-9]+(\.[0-9]+)?S";
/// One character of base64 text, which a space may follow (Datatypes 3.2.16).
const BASE64: &str = "([A-Za-z0-9+/] ?)";
/// The ends of base64 text that hold no, one and two further octets.
const BASE64_ENDS: [&str; 3] = [
    "",
    "[A-Za-z0-9+/] ?[AQgw] ?= ?=",
    "([A-Za-z0-9+/] ?){2}[AEIMQUYcgkosw048] ?=",
];
const NAME: &str = r"[\i-[:]][\c-[:]]*";
/// The patterns for a number grow with the square of its digits.
const MOST_DIGITS: usize = 120;

impl Texts {
    /// A superset of the texts of `branches`: a limit that no pattern can express is ignored.
    pub fn at_least(&mut self, branches: &[Branch]) -> Acceptor {
        Acceptor::any(branches.iter().map(|branch| self.at_least_one(branch)))
    }

    fn at_least_one(&mut self, branch: &Branch) -> Acceptor {
        let form = match &branch.kind {
            Kind::Atomic(primitive) => self.form(*primitive),
            Kind::List(items) => self.at_least(items).list(),
        };
        let limits = branch
            .limits
            .iter()
            .filter_map(|limit| self.limit(branch, limit));
        Acceptor::all(std::iter::once(form).chain(limits)).after(branch.white_space)
    }

    /// The normalised texts of a primitive type. A URI may be any text, and a name have any prefix.
    pub fn form(&mut self, primitive: Primitive) -> Acceptor {
        let date = format!("({YEAR}-{MONTH_AND_DAY}|({LEAP_YEAR})-02-29)");
        let pattern = match primitive {
            Primitive::String | Primitive::AnyUri => return Acceptor::ANYTHING,
            Primitive::Boolean => "true|false|1|0".into(),
            Primitive::Decimal => DECIMAL.into(),
            Primitive::Float | Primitive::Double => {
                format!(r"{DECIMAL}([Ee][+\-]?[0-9]+)?|-?INF|NaN")
            }
            Primitive::Duration => {
                let days = "([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D)";
                let time =
                    format!("(T([0-9]+H([0-9]+M)?({SECONDS})?|[0-9]+M({SECONDS})?|{SECONDS}))");
                format!("-?P({days}{time}?|{time})")
            }
            Primitive::DateTime => format!("{date}T{TIME}{ZONE}?"),
            Primitive::Time => format!("{TIME}{ZONE}?"),
            Primitive::Date => format!("{date}{ZONE}?"),
            Primitive::GYearMonth => format!("{YEAR}-{MONTH}{ZONE}?"),
            Primitive::GYear => format!("{YEAR}{ZONE}?"),
            Primitive::GMonthDay => format!("--({MONTH_AND_DAY}|02-29){ZONE}?"),
            Primitive::GDay => format!("---(0[1-9]|[12][0-9]|3[01]){ZONE}?"),
            Primitive::GMonth => format!("--{MONTH}{ZONE}?"),
            Primitive::HexBinary => "([0-9a-fA-F]{2})*".into(),
            Primitive::Base64Binary => format!("({BASE64}{{4}})*({})", BASE64_ENDS.join("|")),
            Primitive::QName | Primitive::Notation => format!("({NAME}:)?{NAME}"),
        };
        self.pattern(&pattern)
            .expect("the patterns of the primitive types are sound")
    }

    /// A set that has a normalised text in the form of `branch` exactly if that text is within `limit`.
    /// It says nothing about other texts. `None` if no pattern can express the limit.
    pub fn limit(&mut self, branch: &Branch, limit: &Limit) -> Option<Acceptor> {
        match (limit, branch.primitive()) {
            (Limit::Patterns(patterns), _) => self.any_of(patterns),
            (Limit::Length(length), primitive) => self.pattern(&length_pattern(primitive, *length)),
            (Limit::Timezone(true), _) => self.pattern(&format!(".*{ZONE}")),
            (Limit::Timezone(false), _) => Some(self.pattern(&format!(".*{ZONE}"))?.complement()),
            (Limit::FractionDigits(most), _) => {
                self.pattern(&format!(r"[^.]*(\.[0-9]{{0,{most}}}0*)?"))
            }
            (Limit::TotalDigits(most), _) if *most <= MOST_DIGITS as u64 => {
                self.any_of(&total_digits_patterns(*most))
            }
            (Limit::Bound(kind, bound), Some(Primitive::Decimal)) => {
                self.bound(*kind, &Number::of(&Decimal::parse(bound)?)?)
            }
            (Limit::Values(values), Some(Primitive::Decimal)) => self.decimals(values),
            (Limit::Values(values), Some(Primitive::Boolean)) => Some(self.booleans(values)),
            (Limit::Values(values), _) if is_textual(branch) => Some(self.literals(values)),
            _ => None,
        }
    }

    fn any_of(&mut self, patterns: &[String]) -> Option<Acceptor> {
        let parsed = patterns
            .iter()
            .map(|pattern| super::pattern::parse(self, pattern));
        let branches: Vec<_> = parsed.collect::<Option<_>>()?;
        Some(Acceptor::Expr(self.exprs.either(branches)))
    }

    /// Every spelling of those `values` that are numbers.
    fn decimals(&mut self, values: &[String]) -> Option<Acceptor> {
        let numbers = values.iter().filter_map(|value| Decimal::parse(value));
        let patterns = numbers.map(|number| Some(Number::of(&number)?.equal()));
        self.any_of(&patterns.collect::<Option<Vec<_>>>()?)
    }

    /// Both spellings of each of `values`.
    fn booleans(&mut self, values: &[String]) -> Acceptor {
        let is_listed = |both: &[&str; 2]| values.iter().any(|value| both.contains(&&**value));
        let spellings = [["true", "1"], ["false", "0"]].into_iter();
        self.literals(spellings.filter(is_listed).flatten())
    }

    /// A pattern can list the numbers beyond a bound, as seen from zero. For a minimum of 5 or a
    /// maximum of -5, those are the ones allowed. For the other two cases, their complement is.
    fn bound(&mut self, kind: FacetKind, bound: &Number) -> Option<Acceptor> {
        let is_lower = matches!(kind, FacetKind::MinInclusive | FacetKind::MinExclusive);
        let is_inclusive = matches!(kind, FacetKind::MinInclusive | FacetKind::MaxInclusive);
        let allows_beyond = is_lower != bound.is_negative;

        // The bound itself joins those beyond it if both are allowed, or both are not.
        let mut patterns = vec![bound.beyond()];
        if is_inclusive == allows_beyond {
            patterns.push(bound.equal());
        }

        let beyond = self.any_of(&patterns)?;
        Some(if allows_beyond {
            beyond
        } else {
            beyond.complement()
        })
    }
}

/// A pattern for each way to share `most` significant digits between the whole part and the fraction.
fn total_digits_patterns(most: u64) -> Vec<String> {
    let pattern = |whole: u64| {
        let digits = match whole {
            0 => String::new(),
            _ => format!("[1-9][0-9]{{{}}}", whole - 1),
        };
        format!(r"[+\-]?0*{digits}(\.[0-9]{{0,{}}}0*)?", most - whole)
    };
    (0..=most).map(pattern).collect()
}

/// Whether two values are equal only if their normalised texts are.
fn is_textual(branch: &Branch) -> bool {
    match &branch.kind {
        Kind::Atomic(primitive) => matches!(primitive, Primitive::String | Primitive::AnyUri),
        Kind::List(items) => items.iter().all(is_textual),
    }
}

/// Length counts the items of a list, the octets of binary data, and else characters
/// (Datatypes 4.3.1). `primitive` is `None` for a list.
fn length_pattern(primitive: Option<Primitive>, Occurs { min, max }: Occurs) -> String {
    match primitive {
        None if max == Some(0) => String::new(),
        None => {
            let more = quantifier(min.saturating_sub(1), max.map(|max| max - 1));
            format!(r"(\S+( \S+){more}){}", if min == 0 { "?" } else { "" })
        }
        Some(Primitive::HexBinary) => format!("(..){}", quantifier(min, max)),
        Some(Primitive::Base64Binary) => base64_length_pattern(min, max),
        Some(_) => format!(r"[\s\S]{}", quantifier(min, max)),
    }
}

/// Base64 text is groups of four characters for three octets each, and an end for up to two more.
fn base64_length_pattern(min: u64, max: Option<u64>) -> String {
    let mut patterns = Vec::new();
    for (extra, end) in (0..).zip(BASE64_ENDS) {
        let fewest = min.saturating_sub(extra).div_ceil(3);
        if max.is_none_or(|max| max >= extra && (max - extra) / 3 >= fewest) {
            let groups = quantifier(fewest, max.map(|max| (max - extra) / 3));
            patterns.push(format!("({BASE64}{{4}}){groups}{end}"));
        }
    }
    patterns.join("|")
}

fn quantifier(min: u64, max: Option<u64>) -> String {
    match max {
        Some(max) => format!("{{{min},{max}}}"),
        None => format!("{{{min},}}"),
    }
}

/// A decimal without leading or trailing zeros. Zero is not negative.
struct Number {
    is_negative: bool,
    whole: String,
    fraction: String,
}

impl Number {
    /// `None` if it has too many digits.
    fn of(number: &Decimal) -> Option<Self> {
        if number.total_digits() > MOST_DIGITS as u64 {
            return None;
        }
        let digits = number.abs().to_string();
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        Some(Self {
            is_negative: number.is_negative(),
            whole: whole.trim_start_matches('0').into(),
            fraction: fraction.into(),
        })
    }

    fn sign(&self) -> &str {
        if self.is_negative { "-" } else { r"\+?" }
    }

    /// A pattern for every spelling of this number.
    fn equal(&self) -> String {
        let sign = self.sign();
        match (&*self.whole, &*self.fraction) {
            ("", "") => r"[+\-]?0*(\.0*)?".into(),
            (whole, "") => format!(r"{sign}0*{whole}(\.0*)?"),
            (whole, fraction) => format!(r"{sign}0*{whole}\.{fraction}0*"),
        }
    }

    /// A pattern for the numbers of its sign that are further from zero. The examples are for 25.3.
    fn beyond(&self) -> String {
        let Self {
            whole, fraction, ..
        } = self;
        let mut ways = vec![
            // A longer whole part: 100.
            format!(r"[1-9][0-9]{{{},}}(\..*)?", whole.len()),
            // The same digits, and then more: 25.301.
            format!(r"{whole}\.{fraction}0*[1-9].*"),
        ];

        // A higher digit in the whole part: 31, 26.
        for (start, remaining) in with_higher_digit(whole) {
            ways.push(format!(r"{start}[0-9]{{{remaining}}}(\..*)?"));
        }
        // A higher digit in the fraction: 25.4.
        for (start, _) in with_higher_digit(fraction) {
            ways.push(format!(r"{whole}\.{start}.*"));
        }
        format!("{}0*({})", self.sign(), ways.join("|"))
    }
}

/// For each place in `digits`: a pattern for the same digits before it and a higher one there, and
/// the number of places after it. For `25`, these are `[3-9]` with 1, and `2[6-9]` with 0.
fn with_higher_digit(digits: &str) -> Vec<(String, usize)> {
    let mut found = Vec::new();
    for (at, digit) in digits.bytes().enumerate() {
        if digit < b'9' {
            let start = format!("{}[{}-9]", &digits[..at], (digit + 1) as char);
            found.push((start, digits.len() - at - 1));
        }
    }
    found
}
