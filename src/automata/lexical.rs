//! The texts of a branch. Every limit on a string, a boolean or a decimal can be written as a pattern,
//! ranges and digits included, so that one search settles any mixture of them.

use super::{Acceptor, Branch, Kind, Limit, Texts};
use crate::model::{FacetKind, Occurs, Primitive};
use bigdecimal::BigDecimal;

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
    /// At least the texts of `branches`: a limit that no pattern can say is passed over.
    pub fn at_least(&mut self, branches: &[Branch]) -> Acceptor {
        let mut texts = |branch: &Branch| {
            let form = match &branch.kind {
                Kind::Atomic(primitive) => self.form(*primitive),
                Kind::List(items) => self.at_least(items).list(),
            };
            let limits = branch
                .limits
                .iter()
                .filter_map(|limit| self.limit(branch, limit));
            Acceptor::all(std::iter::once(form).chain(limits)).after(branch.white_space)
        };
        Acceptor::any(branches.iter().map(&mut texts))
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

    /// Of the normalised texts in the form of `branch`, exactly those within `limit`; `None` if no pattern can say.
    pub fn limit(&mut self, branch: &Branch, limit: &Limit) -> Option<Acceptor> {
        match (limit, branch.primitive()) {
            (Limit::Patterns(patterns), _) => {
                self.any_of(patterns.iter().map(|pattern| Some(pattern.clone())))
            }
            (Limit::Length(length), primitive) => self.pattern(&length_pattern(primitive, *length)),
            (Limit::Timezone(is_required), _) => {
                let zoned = self.pattern(&format!(".*{ZONE}"))?;
                Some(if *is_required {
                    zoned
                } else {
                    zoned.complement()
                })
            }
            (Limit::FractionDigits(most), _) => {
                self.pattern(&format!(r"[^.]*(\.[0-9]{{0,{most}}}0*)?"))
            }
            (Limit::TotalDigits(most), _) if *most <= MOST_DIGITS as u64 => {
                self.any_of((0..=*most).map(|whole| {
                    let digits = if whole == 0 {
                        String::new()
                    } else {
                        format!("[1-9][0-9]{{{}}}", whole - 1)
                    };
                    Some(format!(
                        r"[+\-]?0*{digits}(\.[0-9]{{0,{}}}0*)?",
                        most - whole
                    ))
                }))
            }
            (Limit::Bound(kind, bound), Some(Primitive::Decimal)) => {
                self.bound(*kind, &Number::read(bound)?)
            }
            (Limit::Values(values), Some(Primitive::Decimal)) => {
                let numbers = values
                    .iter()
                    .filter(|value| value.parse::<BigDecimal>().is_ok());
                self.any_of(numbers.map(|value| Some(Number::read(value)?.equal())))
            }
            (Limit::Values(values), Some(Primitive::Boolean)) => {
                let spellings = [["true", "1"], ["false", "0"]].into_iter();
                Some(
                    self.literals(
                        spellings
                            .filter(|both| values.iter().any(|value| both.contains(&&**value)))
                            .flatten(),
                    ),
                )
            }
            (Limit::Values(values), _) if is_textual(branch) => Some(self.literals(values)),
            _ => None,
        }
    }

    fn any_of(&mut self, patterns: impl Iterator<Item = Option<String>>) -> Option<Acceptor> {
        let branches: Option<Vec<_>> = patterns
            .map(|pattern| super::pattern::parse(self, &pattern?))
            .collect();
        Some(Acceptor::Expr(self.exprs.either(branches?)))
    }

    fn bound(&mut self, kind: FacetKind, bound: &Number) -> Option<Acceptor> {
        let is_lower = matches!(kind, FacetKind::MinInclusive | FacetKind::MinExclusive);
        let is_inclusive = matches!(kind, FacetKind::MinInclusive | FacetKind::MaxInclusive);
        // The pattern says what lies beyond the bound as seen from zero, which is the side wanted or the other one.
        let is_wanted = is_lower != bound.is_negative;
        let equal = (is_inclusive == is_wanted).then(|| bound.equal());
        let beyond = self.any_of(std::iter::once(bound.beyond()).chain(equal).map(Some))?;
        Some(if is_wanted {
            beyond
        } else {
            beyond.complement()
        })
    }
}

/// Whether two values are equal only if their normalised texts are.
fn is_textual(branch: &Branch) -> bool {
    match &branch.kind {
        Kind::Atomic(primitive) => matches!(primitive, Primitive::String | Primitive::AnyUri),
        Kind::List(items) => items.iter().all(is_textual),
    }
}

/// `primitive` is `None` for a list.
fn length_pattern(primitive: Option<Primitive>, Occurs { min, max }: Occurs) -> String {
    let times = |min: u64, max: Option<u64>| {
        format!(
            "{{{min},{}}}",
            max.map(|max| max.to_string()).unwrap_or_default()
        )
    };
    match primitive {
        None if max == Some(0) => String::new(),
        None => {
            let more = times(min.saturating_sub(1), max.map(|max| max - 1));
            format!(r"(\S+( \S+){more}){}", if min == 0 { "?" } else { "" })
        }
        Some(Primitive::HexBinary) => format!("(..){}", times(min, max)),
        Some(Primitive::Base64Binary) => {
            let ends = (0..)
                .zip(BASE64_ENDS)
                .filter(|&(extra, _)| max.is_none_or(|max| max >= extra));
            let whole = |extra| {
                times(
                    min.saturating_sub(extra).div_ceil(3),
                    max.map(|max| (max - extra) / 3),
                )
            };
            ends.map(|(extra, end)| format!("({BASE64}{{4}}){}{end}", whole(extra)))
                .collect::<Vec<_>>()
                .join("|")
        }
        Some(_) => format!(r"[\s\S]{}", times(min, max)),
    }
}

/// A decimal without leading or trailing zeros. Zero is not negative.
struct Number<'a> {
    is_negative: bool,
    whole: &'a str,
    fraction: &'a str,
}

impl<'a> Number<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let digits = text.trim_start_matches(['+', '-']);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let (whole, fraction) = (
            whole.trim_start_matches('0'),
            fraction.trim_end_matches('0'),
        );
        let is_plain = whole
            .bytes()
            .chain(fraction.bytes())
            .all(|byte| byte.is_ascii_digit());
        let length = whole.len() + fraction.len();
        (is_plain && length <= MOST_DIGITS).then_some(Self {
            is_negative: text.starts_with('-') && length > 0,
            whole,
            fraction,
        })
    }

    fn sign(&self) -> &str {
        if self.is_negative { "-" } else { r"\+?" }
    }

    fn equal(&self) -> String {
        let (
            sign,
            Self {
                whole, fraction, ..
            },
        ) = (self.sign(), self);
        match (*whole, *fraction) {
            ("", "") => r"[+\-]?0*(\.0*)?".into(),
            (_, "") => format!(r"{sign}0*{whole}(\.0*)?"),
            _ => format!(r"{sign}0*{whole}\.{fraction}0*"),
        }
    }

    /// The numbers of its sign that are further from zero.
    fn beyond(&self) -> String {
        let (
            sign,
            Self {
                whole, fraction, ..
            },
        ) = (self.sign(), self);
        let raised = |digits: &'a str| {
            let places = digits
                .bytes()
                .enumerate()
                .filter(|&(_, digit)| digit < b'9');
            places.map(move |(at, digit)| {
                (
                    format!("{}[{}-9]", &digits[..at], (digit + 1) as char),
                    digits.len() - at - 1,
                )
            })
        };
        let mut ways = vec![
            format!(r"[1-9][0-9]{{{},}}(\..*)?", whole.len()),
            format!(r"{whole}\.{fraction}0*[1-9].*"),
        ];
        ways.extend(raised(whole).map(|(start, rest)| format!(r"{start}[0-9]{{{rest}}}(\..*)?")));
        ways.extend(raised(fraction).map(|(start, _)| format!(r"{whole}\.{start}.*")));
        format!("{sign}0*({})", ways.join("|"))
    }
}
