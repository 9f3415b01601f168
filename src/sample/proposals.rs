//! Texts worth trying as values: those that a reader would expect, and those at the edges of a type.

use crate::automata::{Branch, Kind, Limit};
use crate::model::Primitive;
use xsdpack_datatypes::{Decimal, XsdVersion, float};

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
    let letters: Vec<_> = name.chars().collect();
    let mut spaced = String::new();
    for (at, &c) in letters.iter().enumerate() {
        // In `URLOfStreet`, words start at `O` and at `S`.
        let follows_lower = at > 0 && letters[at - 1].is_lowercase();
        let precedes_lower = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
        if !c.is_alphanumeric() || (c.is_uppercase() && (follows_lower || precedes_lower)) {
            spaced.push(' ');
        }
        if c.is_alphanumeric() {
            spaced.extend(c.to_lowercase());
        }
    }
    spaced.split_whitespace().map(String::from).collect()
}

/// Texts that suit an element or attribute called `name`: what its topic usually holds, and then the
/// name itself.
pub fn for_name(name: &str) -> Vec<String> {
    const SAYS_NO_TOPIC: [&str; 4] = ["id", "code", "number", "address"];
    const NAMES_A_KEY: [&str; 4] = ["id", "ref", "key", "code"];
    let words = words(name);
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let mut texts = Vec::new();

    if let Some(topic) = words.iter().rfind(|word| !SAYS_NO_TOPIC.contains(word))
        && let Some((_, usual)) = BY_NAME.iter().find(|(topics, _)| topics.contains(topic))
    {
        texts.push(usual.to_string());
    }

    match words.last() {
        Some(last) if NAMES_A_KEY.contains(last) => texts.push(words.join("-") + "-1"),
        Some(_) => texts.extend([words.join(" "), words.join("-")]),
        None => {}
    }
    texts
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

    let mut texts = match &branch.kind {
        Kind::Atomic(primitive) => of_primitive(*primitive)
            .iter()
            .map(|&text| text.into())
            .collect(),
        Kind::List(items) => list_items(items).collect::<Vec<_>>(),
    };
    let mut edges = at_edges(branch, branch);
    edges.sort_by_key(String::len);
    texts.extend(edges);
    texts
}

/// Proposals for one item of a list, which cannot be empty.
fn list_items(items: &[Branch]) -> impl Iterator<Item = String> {
    items
        .iter()
        .flat_map(for_branch)
        .filter(|item| !item.is_empty())
}

/// Boundary values: texts in the form of `branch` that lie on and around the limits of `limited`.
pub fn at_edges(branch: &Branch, limited: &Branch) -> Vec<String> {
    let mut found = Vec::new();
    let mut bounds = Vec::new();
    for limit in &limited.limits {
        match limit {
            Limit::Bound(_, bound) => {
                found.push(bound.clone());
                found.extend(neighbours(bound));
                bounds.extend(number(bound));
            }
            Limit::Length(length) => {
                let mut lengths = vec![length.min];
                lengths.extend(length.min.checked_sub(1));
                if let Some(max) = length.max {
                    lengths.extend([max, max.saturating_add(1)]);
                }
                found.extend(
                    lengths
                        .into_iter()
                        .filter_map(|length| of_length(branch, length)),
                );
            }
            Limit::Assertion(test) => found.extend(around_literals(test)),
            _ => {}
        }
    }

    // Two bounds may lie so close together that only their midpoint is between them.
    for two in bounds.windows(2) {
        found.push(((&two[0] + &two[1]) * Decimal::new(5, 1)).to_string());
    }
    found
}

/// The literals of an XPath test, and their neighbours.
pub fn around_literals(test: &str) -> impl Iterator<Item = String> {
    super::alternatives::literals(test)
        .flat_map(|literal| std::iter::once(literal.to_owned()).chain(neighbours(literal)))
}

/// A decimal, or a finite double.
fn number(text: &str) -> Option<Decimal> {
    Decimal::parse(text).or_else(|| Decimal::from_f64(float::parse_double(text, XsdVersion::V1_1)?))
}

/// A little more and a little less than a number, a date or a duration.
fn neighbours(text: &str) -> Vec<String> {
    let Some(number) = number(text) else {
        return [shifted(text, 1), shifted(text, -1)].concat();
    };

    let mut found = Vec::new();
    for decimal_places in [0, 3, 10] {
        for sign in [1, -1] {
            let step = Decimal::new(sign, decimal_places);
            found.push((&number + &step).to_string());
        }
    }
    found
}

/// Texts like `text` that are `step` further on: `a-1` gives `a-3` and `a-13` for a step of 2.
pub fn counted_on(text: &str, step: i64) -> Vec<String> {
    let numbered = vec![format!("{text}{}", step + 1)];
    [shifted(text, step), shifted(text, -step), numbered].concat()
}

/// `text` with `step` added to one of its runs of digits, for each run from the last to the first.
pub fn shifted(text: &str, step: i64) -> Vec<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let mut found = Vec::new();
    let mut unsearched = text;

    while let Some(last) = unsearched.rfind(is_digit) {
        let before = text[..last].trim_end_matches(is_digit);
        let (digits, after) = (&text[before.len()..=last], &text[last + 1..]);
        if let Ok(number) = digits.parse::<i64>()
            && let Some(moved @ 0..) = number.checked_add(step)
        {
            let width = digits.len();
            found.push(format!("{before}{moved:0width$}{after}"));
        }
        unsearched = before;
    }
    found
}

/// A text in the form of `branch` that has `length` characters, octets or items.
fn of_length(branch: &Branch, length: u64) -> Option<String> {
    if length > LONGEST {
        return None;
    }

    let length = length as usize;
    Some(match &branch.kind {
        Kind::List(items) => vec![list_items(items).next()?; length].join(" "),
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
