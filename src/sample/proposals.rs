//! Texts worth trying as values: those that a reader would expect, and those at the edges of a type.

use crate::automata::{Branch, Kind, Limit};
use crate::model::Primitive;
use bigdecimal::BigDecimal;

/// The longest text that is written out to reach a length.
const LONGEST: u64 = 1 << 20;

/// What a name that ends in one of these words usually holds.
const BY_NAME: &[(&[&str], &str)] = &[
    (&["email", "mail"], "name@example.org"),
    (
        &["url", "uri", "href", "link", "website"],
        "https://example.org/",
    ),
    (&["lang", "language"], "en"),
    (&["currency"], "EUR"),
    (&["country"], "NL"),
    (&["phone", "telephone", "fax"], "+1 202 555 0100"),
    (&["version"], "1.0"),
    (&["year"], "2024"),
    (&["date"], "2024-05-17"),
];

/// The words of a name in lower case: `postCode` and `post-code` both give "post" and "code".
fn words(name: &str) -> Vec<String> {
    let (letters, mut words) = (Vec::from_iter(name.chars()), vec![String::new()]);
    for (at, &c) in letters.iter().enumerate() {
        let follows_lower = at > 0 && letters[at - 1].is_lowercase();
        if !c.is_alphanumeric()
            || (c.is_uppercase()
                && (follows_lower || letters.get(at + 1).is_some_and(|next| next.is_lowercase())))
        {
            words.push(String::new());
        }
        words
            .last_mut()
            .into_iter()
            .filter(|_| c.is_alphanumeric())
            .for_each(|word| word.extend(c.to_lowercase()));
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Texts that suit an element or attribute called `name`.
pub fn for_name(name: &str) -> Vec<String> {
    let words = words(name);
    let topic = words
        .iter()
        .rfind(|word| !["id", "code", "number", "address"].contains(&word.as_str()));
    let usual = BY_NAME
        .iter()
        .find(|(topics, _)| topic.is_some_and(|topic| topics.contains(&topic.as_str())));
    let is_key = words
        .last()
        .is_some_and(|last| ["id", "ref", "key", "code"].contains(&last.as_str()));
    let own = if is_key {
        vec![words.join("-") + "-1"]
    } else {
        vec![words.join(" "), words.join("-")]
    };
    usual
        .map(|(_, text)| (*text).to_owned())
        .into_iter()
        .chain(own)
        .filter(|text| !text.is_empty())
        .collect()
}

/// Ordinary values of a primitive type, the most ordinary first, and then its extremes.
fn of_primitive(primitive: Primitive) -> &'static [&'static str] {
    match primitive {
        Primitive::String => &["text", "en", "1", "two words", ""],
        Primitive::Boolean => &["true", "false", "1", "0"],
        Primitive::Decimal => &["1.5", "1", "0", "-1", "100"],
        Primitive::Float | Primitive::Double => {
            &["1.5", "1", "0", "-1", "1e30", "-1e30", "INF", "-INF", "NaN"]
        }
        Primitive::Duration => &[
            "PT30M",
            "P1D",
            "P1Y",
            "PT0S",
            "P9999Y",
            "-P9999Y",
            "P999999D",
            "-P999999D",
        ],
        Primitive::DateTime => &[
            "2024-05-17T09:30:00Z",
            "2024-05-17T09:30:00",
            "1000-01-01T00:00:00Z",
            "9999-12-30T00:00:00Z",
        ],
        Primitive::Time => &["09:30:00", "09:30:00Z", "00:00:00", "23:59:59"],
        Primitive::Date => &["2024-05-17", "2024-05-17Z", "1000-01-01", "9999-12-31"],
        Primitive::GYearMonth => &["2024-05", "2024-05Z", "1000-01", "9999-12"],
        Primitive::GYear => &["2024", "2024Z", "1000", "9999"],
        Primitive::GMonthDay => &["--05-17", "--01-01", "--12-31"],
        Primitive::GDay => &["---17", "---01", "---31"],
        Primitive::GMonth => &["--05", "--01", "--12"],
        Primitive::HexBinary => &["0A1B", "00"],
        Primitive::Base64Binary => &["ZGF0YQ==", "AA=="],
        Primitive::AnyUri => &["https://example.org/", "urn:example:a", "a"],
        Primitive::QName | Primitive::Notation => &["name"],
    }
}

/// Values that `branch` may well have, the most ordinary first.
pub fn for_branch(branch: &Branch) -> Vec<String> {
    if let Some(values) = branch.values() {
        return values.to_vec();
    }
    let ordinary = match &branch.kind {
        Kind::Atomic(primitive) => of_primitive(*primitive)
            .iter()
            .map(|&text| text.to_owned())
            .collect(),
        Kind::List(items) => items
            .iter()
            .flat_map(for_branch)
            .filter(|item| !item.is_empty())
            .collect::<Vec<_>>(),
    };
    let mut edges = at_edges(branch, branch);
    edges.sort_by_key(String::len);
    ordinary.into_iter().chain(edges).collect()
}

/// Texts in the form of `branch` that lie on and around the limits of `limited`.
pub fn at_edges(branch: &Branch, limited: &Branch) -> Vec<String> {
    let (mut found, mut numbers) = (Vec::new(), Vec::new());
    for limit in &limited.limits {
        match limit {
            Limit::Bound(_, bound) => {
                found.extend(std::iter::once(bound.clone()).chain(neighbours(bound)));
                numbers.extend(number(bound));
            }
            Limit::Length(length) => {
                let lengths = [
                    Some(length.min),
                    length.min.checked_sub(1),
                    length.max,
                    length.max.map(|max| max.saturating_add(1)),
                ];
                found.extend(
                    lengths
                        .into_iter()
                        .flatten()
                        .filter_map(|length| of_length(branch, length)),
                );
            }
            Limit::Assertion(test) => found.extend(around_literals(test)),
            _ => {}
        }
    }
    found.extend(
        numbers
            .windows(2)
            .map(|two| (&two[0] + &two[1]).half().to_plain_string()),
    );
    found
}

/// The literals of an XPath test, and their neighbours.
pub fn around_literals(test: &str) -> impl Iterator<Item = String> {
    super::alternatives::literals(test)
        .flat_map(|literal| std::iter::once(literal.to_owned()).chain(neighbours(literal)))
}

/// `None` also for an exponent so large that the digits could not be written.
fn number(text: &str) -> Option<BigDecimal> {
    text.parse()
        .ok()
        .filter(|number: &BigDecimal| number.fractional_digit_count().abs() < 400)
}

/// A little more and a little less than a number, a date or a duration.
fn neighbours(text: &str) -> Vec<String> {
    match number(text) {
        Some(number) => {
            let steps = [0, 3, 10]
                .into_iter()
                .flat_map(|scale| [1, -1].map(|sign| BigDecimal::new(sign.into(), scale)));
            steps
                .map(|step| (&number + step).to_plain_string())
                .collect()
        }
        None => [1, -1]
            .into_iter()
            .flat_map(|step| shifted(text, step))
            .collect(),
    }
}

/// `text` with `step` added to one of its runs of digits, for each run from the last to the first.
pub fn shifted(text: &str, step: i64) -> Vec<String> {
    let (mut found, mut end) = (Vec::new(), text.len());
    while let Some(last) = text[..end].rfind(|c: char| c.is_ascii_digit()) {
        let start = text[..last]
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .len();
        let moved = text[start..=last]
            .parse::<i64>()
            .ok()
            .and_then(|run| run.checked_add(step))
            .filter(|&run| run >= 0);
        found.extend(moved.map(|run| {
            format!(
                "{}{run:0width$}{}",
                &text[..start],
                &text[last + 1..],
                width = last + 1 - start
            )
        }));
        end = start;
    }
    found
}

fn of_length(branch: &Branch, length: u64) -> Option<String> {
    let length = (length <= LONGEST).then_some(length as usize)?;
    Some(match &branch.kind {
        Kind::List(items) => vec![
            items
                .iter()
                .flat_map(for_branch)
                .find(|item| !item.is_empty())?;
            length
        ]
        .join(" "),
        Kind::Atomic(Primitive::HexBinary) => "0A".repeat(length),
        Kind::Atomic(Primitive::Base64Binary) => {
            "YWJj".repeat(length / 3) + ["", "YQ==", "YWI="][length % 3]
        }
        Kind::Atomic(_) => ('a'..='z').cycle().take(length).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_suggest_their_values() {
        assert_eq!(
            for_name("URLOfStreetName"),
            ["url of street name", "url-of-street-name"]
        );
        assert_eq!(for_name("currencyID"), ["EUR", "currency-id-1"]);
        assert_eq!(shifted("2024-09", 1), ["2024-10", "2025-09"]);
    }
}
