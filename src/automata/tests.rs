//! The languages against the validator.

use super::*;
use crate::load::Loaded;
use crate::model::{Space, TypeId};
use crate::testing::{schema, seeded, try_load};
use crate::xml::{Name, escape_attribute};
use proptest::prelude::*;

/// `None` if the validator refuses the facets.
fn simple_type(base: &str, facets: &[(&str, String)]) -> Option<(Loaded, TypeId)> {
    let facets: String = facets
        .iter()
        .map(|(kind, value)| format!("<xs:{kind} value='{}'/>", escape_attribute(value)))
        .collect();
    let body = format!(
        "<xs:simpleType name='T'><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType>"
    );
    let loaded = try_load(&[("main.xsd", &schema(&body))]).0?;
    let id = loaded
        .model
        .lookup_in(
            loaded.model.set.entries[0],
            Space::Type,
            &Name::new("", "T"),
        )?
        .type_id()?;
    Some((loaded, id))
}

/// Asserts that the validator agrees on `probes`, and on a text in the language and one outside it.
fn agrees((loaded, id): &(Loaded, TypeId), probes: &[String]) -> Result<(), TestCaseError> {
    let mut texts = Texts::default();
    let language = texts.at_least(&branches(&loaded.model, *id));
    let found =
        [language.clone(), language.clone().complement()].map(|set| texts.find(set).unwrap());
    for probe in probes.iter().chain(found.iter().flatten()) {
        let only = Acceptor::all([texts.literals([probe]), language.clone()]);
        let verdict = loaded.validator.check_value(*id, probe);
        prop_assert_eq!(
            texts.find(only).unwrap().is_some(),
            verdict.is_ok(),
            "{:?}: {:?}",
            probe,
            verdict
        );
    }
    Ok(())
}

fn patterns() -> impl Strategy<Value = String> {
    let atoms = [
        "a",
        "b",
        "1",
        "^",
        "$",
        " ",
        "é",
        ".",
        r"\.",
        r"\-",
        r"\n",
        r"\d",
        r"\D",
        r"\w",
        r"\W",
        r"\s",
        r"\S",
        r"\i",
        r"\I",
        r"\c",
        r"\C",
        r"\p{Lu}",
        r"\P{L}",
        r"\p{IsBasicLatin}",
        r"\P{IsGreek}",
        "[a-c]",
        "[^a1]",
        "[-a]",
        "[a-]",
        "[$^]",
        r"[\w-[a\d]]",
        "[^a-[b]]",
        "[a-z-[b-y-[c]]]",
        r"[\--1]",
    ];
    prop::sample::select(atoms.to_vec())
        .prop_map(String::from)
        .prop_recursive(3, 8, 2, |inner| {
            let counts = prop::sample::select(vec!["?", "*", "+", "{2}", "{0,2}", "{2,}"]);
            prop_oneof![
                (inner.clone(), inner.clone()).prop_map(|(a, b)| a + &b),
                (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
                (inner, counts).prop_map(|(body, count)| format!("({body}){count}")),
            ]
        })
}

const NUMBER: &str = r"[+-]?[019]{1,3}(\.[059]{1,2})?";

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn patterns_mean_what_they_mean_to_the_validator(
        pattern in patterns(),
        base in prop::sample::select(vec!["string", "normalizedString", "token"]),
        probes in prop::collection::vec("[abcA1_:.$^ \n\téα٣-]{0,3}", 12),
    ) {
        prop_assert!(Texts::default().pattern(&pattern).is_some());
        agrees(&simple_type(base, &[("pattern", pattern)]).unwrap(), &probes)?;
    }

    #[test]
    fn limits_on_decimals_mean_what_they_mean_to_the_validator(
        kind in prop::sample::select(vec!["minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "enumeration"]),
        bound in NUMBER,
        (total, fraction) in (3..6u8, 0..3u8),
        mut probes in prop::collection::vec(NUMBER, 12),
    ) {
        probes.extend([bound.clone(), format!("{bound}0"), format!("{bound}1")]);
        let facets = [(kind, bound), ("totalDigits", total.to_string()), ("fractionDigits", fraction.to_string())];
        if let Some(loaded) = simple_type("decimal", &facets) {
            agrees(&loaded, &probes)?;
        }
    }
}

#[test]
fn primitive_forms_and_lengths_agree_with_the_validator() {
    let probes = "1|-1.5e3|INF|true|P1Y2M|PT1.5S|P|P1YT|2024-02-29|2023-02-29|1900-02-29|2000-02-29Z|2024-04-31|2024-12|2024|--02-29|\
                  --12|---31|24:00:00|12:00:00+14:01|2024-01-31T10:00:00Z|0aFF|0aF|YQ==|YWI=|YWJj|YWJjZA==|a b|a b c| a |";
    let probes: Vec<_> = probes.split('|').map(String::from).collect();
    for base in
        "boolean double duration dateTime time date gYearMonth gYear gMonthDay gDay gMonth byte"
            .split(' ')
    {
        agrees(&simple_type(base, &[]).unwrap(), &probes).unwrap();
    }
    for base in ["hexBinary", "base64Binary", "NMTOKENS", "token"] {
        agrees(
            &simple_type(
                base,
                &[("minLength", "1".into()), ("maxLength", "2".into())],
            )
            .unwrap(),
            &probes,
        )
        .unwrap();
    }
}

#[test]
fn an_explosive_pattern_still_yields_a_text() {
    let mut texts = Texts::default();
    let language = texts.pattern("(a|b)*a(a|b){60}").unwrap();
    assert_eq!(texts.find(language).unwrap().unwrap().len(), 61);
}
