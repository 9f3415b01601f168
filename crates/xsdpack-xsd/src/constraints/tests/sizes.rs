//! Legal schemas on which a method that unrolls counts, or compares all pairs, would not end soon.

use super::*;
use crate::XsdVersion::{V1_0, V1_1};

fn numbered(count: usize, pattern: &str) -> String {
    (0..count)
        .map(|number| pattern.replace('#', &number.to_string()))
        .collect()
}

#[test]
fn a_wide_choice_is_repeated_and_restricted() {
    let choice = |count| {
        format!(
            "<choice maxOccurs='unbounded'>{}</choice>",
            numbered(count, "<element name='e#'/>")
        )
    };
    is_legal(
        &derivation(&choice(14_000), "restriction", &choice(13_000)),
        V1_0,
    );
}

#[test]
fn every_name_of_a_long_content_occurs_twice() {
    let optional = numbered(9_000, "<element name='e#' minOccurs='0'/>");
    is_legal(
        &format!(
            "<complexType name='T'><sequence>{optional}<element name='x'/>{optional}</sequence></complexType>"
        ),
        V1_0,
    );
}

#[test]
fn a_long_sequence_restricts_a_wide_choice() {
    let elements = numbered(14_000, "<element name='e#'/>");
    let base = format!("<choice maxOccurs='unbounded'>{elements}</choice>");
    is_legal(
        &derivation(
            &base,
            "restriction",
            &format!("<sequence>{elements}</sequence>"),
        ),
        V1_0,
    );
}

#[test]
fn a_long_optional_sequence_is_restricted() {
    let content = format!(
        "<sequence>{}<any namespace='urn:o'/></sequence>",
        numbered(14_000, "<element name='e#' minOccurs='0'/>")
    );
    is_legal(&derivation(&content, "restriction", &content), V1_0);
    is_legal(&derivation(&content, "restriction", &content), V1_1);
}

#[test]
fn many_types_use_one_large_substitution_group() {
    let members = numbered(5_000, "<element name='m#' substitutionGroup='head'/>");
    let content = "<sequence><element ref='head'/><element name='a'/></sequence>";
    let types = derivation(content, "restriction", content)
        .replace("'A'", "'A#'")
        .replace("'B'", "'B#'");
    is_legal(
        &format!("<element name='head'/>{members}{}", numbered(1_500, &types)),
        V1_0,
    );
}

#[test]
fn counts_are_not_unrolled() {
    let content = |max: u64| {
        format!(
            "<sequence maxOccurs='{max}'><element name='a' minOccurs='{0}' maxOccurs='{0}'/><element name='a'/><any namespace='urn:o'/></sequence>",
            u32::MAX
        )
    };
    for version in [V1_0, V1_1] {
        is_legal(
            &derivation(&content(u64::MAX), "restriction", &content(1 << 40)),
            version,
        );
    }
}
