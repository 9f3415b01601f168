//! The parser tells what an expression has that its version lacks.

use crate::Host;
use xsdpack_xpath::Parser;
use xsdpack_xpath::Version::{self, V1, V2, V3};

fn version_needed(text: &str) -> Version {
    let mut parser = Parser::new(text, &Host, &[], V1);
    parser.expression().unwrap();
    parser.newer_feature().map_or(V1, |feature| feature.since)
}

#[test]
fn the_latest_feature_decides() {
    for (text, expected) in [
        ("count(a[@b = current()/@c] | ../d) > 1 div 2", V1),
        ("if | for | to | map/array", V1),
        ("format-number(., '0')", V1),
        ("matches(., 'a')", V2),
        (". = ('a', 'b')", V2),
        ("a/string()", V2),
        ("a eq 1", V2),
        ("1e3", V2),
        ("*:a", V2),
        ("a (: why :)", V2),
        ("sum(a, 0)", V2),
        ("string-join(a)", V3),
        ("(a, b) ! c", V3),
        ("map {}", V3),
    ] {
        assert_eq!(version_needed(text), expected, "{text}");
    }
}
