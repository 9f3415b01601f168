//! `format-integer()` (F&O, 4.6), in English and with ASCII digits.

use super::{Arguments, Row};
use crate::evaluate::{Evaluator, Outcome};
use crate::fault::{Fault, fail};
use crate::value::Value;
use xsdpack_xml::diagnostic::wording::capitalised;

pub(super) const TABLE: &[Row] = &[("format-integer", format_integer)];

fn format_integer(_: &mut Evaluator, arguments: Arguments) -> Outcome {
    check_language(arguments.text(2))?;
    let Some(number) = arguments.atomic(0).map(ToString::to_string) else {
        return Ok(Value::of(""));
    };

    let picture = arguments.text(1);
    let (token, modifier) = picture.rsplit_once(';').unwrap_or((picture, ""));
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    Ok(Value::of(
        sign.to_owned() + &formatted(digits, token, modifier.starts_with('o'))?,
    ))
}

pub(super) fn check_language(language: &str) -> Result<(), Fault> {
    if language.is_empty() || language == "en" || language.starts_with("en-") {
        return Ok(());
    }
    fail(format!(
        "the language `{language}` is not supported, since it needs a locale"
    ))
}

/// Writes a number that is not negative as `token` says.
pub(super) fn formatted(digits: &str, token: &str, is_ordinal: bool) -> Result<String, Fault> {
    let words = |number| in_words(number, is_ordinal);
    Ok(match (token, digits.parse::<u64>()) {
        ("", _) => return fail("the picture of an integer is empty"),
        ("a", Ok(number @ 1..)) => in_letters(number),
        ("A", Ok(number @ 1..)) => in_letters(number).to_uppercase(),
        ("i", Ok(number @ 1..4000)) => in_roman(number),
        ("I", Ok(number @ 1..4000)) => in_roman(number).to_uppercase(),
        ("w", Ok(number)) => words(number),
        ("W", Ok(number)) => words(number).to_uppercase(),
        ("Ww", Ok(number)) => in_title_case(&words(number)),
        _ if is_ordinal => in_digits(digits, token)? + ordinal_suffix(digits),
        _ => in_digits(digits, token)?,
    })
}

/// A token that has no digit stands for `1`.
fn in_digits(digits: &str, token: &str) -> Result<String, Fault> {
    if token.chars().any(|c| c.is_numeric() && !c.is_ascii()) {
        return fail(format!(
            "the digits of `{token}` are not supported, since they need a locale"
        ));
    }
    let Some(first_digit) = token.find(|c: char| c.is_ascii_digit()) else {
        return Ok(digits.into());
    };

    let is_separator = |c: char| !c.is_ascii_digit() && c != '#';
    let is_wrong = token.starts_with(is_separator)
        || token.split(is_separator).any(str::is_empty)
        || token.contains(char::is_alphabetic)
        || token[first_digit..].contains('#');
    if is_wrong {
        return fail(format!("`{token}` is not a picture of an integer"));
    }

    let width = token.bytes().filter(u8::is_ascii_digit).count();
    Ok(Grouping::of(token, is_separator).apply(&zero_padded(digits, width)))
}

/// Where the separators stand among the digits of a whole number.
pub(super) struct Grouping {
    /// Each with the number of digits to its right, from the right.
    separators: Vec<(usize, char)>,
    /// Whether the first of them repeats for as long as there are digits.
    is_regular: bool,
}

impl Grouping {
    pub fn of(picture: &str, is_separator: fn(char) -> bool) -> Self {
        let mut separators = Vec::new();
        let mut digits = 0;
        for character in picture.chars().rev() {
            if is_separator(character) {
                separators.push((digits, character));
            } else {
                digits += 1;
            }
        }

        let is_regular = separators.first().is_some_and(|&(size, mark)| {
            let mut numbered = separators.iter().zip(1..);
            digits <= size * (separators.len() + 1)
                && numbered.all(|(&separator, number)| separator == (number * size, mark))
        });
        Self {
            separators,
            is_regular,
        }
    }

    fn separator_before(&self, digits: usize) -> Option<char> {
        if self.is_regular {
            let (size, mark) = self.separators[0];
            return digits.is_multiple_of(size).then_some(mark);
        }
        let index = self.separators.binary_search_by_key(&digits, |&(at, _)| at);
        Some(self.separators[index.ok()?].1)
    }

    pub fn apply(&self, digits: &str) -> String {
        let mut text = String::new();
        for (index, digit) in digits.chars().enumerate() {
            if index > 0 {
                text.extend(self.separator_before(digits.len() - index));
            }
            text.push(digit);
        }
        text
    }
}

fn ordinal_suffix(digits: &str) -> &'static str {
    match digits.as_bytes() {
        [.., b'1', _] => "th",
        [.., b'1'] => "st",
        [.., b'2'] => "nd",
        [.., b'3'] => "rd",
        _ => "th",
    }
}

/// a, b, …, z, aa, ab, …
fn in_letters(mut number: u64) -> String {
    let mut letters = String::new();
    while number > 0 {
        letters.insert(0, char::from(b'a' + ((number - 1) % 26) as u8));
        number = (number - 1) / 26;
    }
    letters
}

fn in_roman(mut number: u64) -> String {
    const VALUES: [u64; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    const NUMERALS: &str = "m cm d cd c xc l xl x ix v iv i";

    let mut text = String::new();
    for (value, numeral) in VALUES.into_iter().zip(NUMERALS.split(' ')) {
        text += &numeral.repeat((number / value) as usize);
        number %= value;
    }
    text
}

fn in_words(number: u64, is_ordinal: bool) -> String {
    const IRREGULAR: [(&str, &str); 8] = [
        ("one", "first"),
        ("two", "second"),
        ("three", "third"),
        ("five", "fifth"),
        ("eight", "eighth"),
        ("nine", "ninth"),
        ("twelve", "twelfth"),
        ("ty", "tieth"),
    ];

    let words = cardinal(number);
    if !is_ordinal {
        return words;
    }
    let replaced =
        |(end, ordinal): (&str, &str)| Some(words.strip_suffix(end)?.to_owned() + ordinal);
    IRREGULAR
        .into_iter()
        .find_map(replaced)
        .unwrap_or_else(|| format!("{words}th"))
}

fn cardinal(number: u64) -> String {
    const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve \
        thirteen fourteen fifteen sixteen seventeen eighteen nineteen";
    const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
    const POWERS: [(u64, &str); 5] = [
        (1_000_000_000_000, "trillion"),
        (1_000_000_000, "billion"),
        (1_000_000, "million"),
        (1_000, "thousand"),
        (100, "hundred"),
    ];

    if let Some((power, name)) = POWERS.into_iter().find(|&(power, _)| number >= power) {
        let start = format!("{} {name}", cardinal(number / power));
        return match number % power {
            0 => start,
            rest @ ..100 => format!("{start} and {}", cardinal(rest)),
            rest => format!("{start} {}", cardinal(rest)),
        };
    }

    let word = |words: &'static str, index: u64| words.split(' ').nth(index as usize).unwrap_or("");
    match (number / 10, number % 10) {
        (0 | 1, _) => word(UNITS, number).into(),
        (tens, 0) => word(TENS, tens - 2).into(),
        (tens, units) => format!("{}-{}", word(TENS, tens - 2), word(UNITS, units)),
    }
}

fn in_title_case(words: &str) -> String {
    let titled = |word: &str| match word {
        "and " => word.into(),
        _ => capitalised(word),
    };
    words.split_inclusive([' ', '-']).map(titled).collect()
}

pub(super) fn zero_padded(digits: &str, width: usize) -> String {
    "0".repeat(width.saturating_sub(digits.len())) + digits
}
