//! Work, depth and length are bounded, and look-ups stay far below the bounds.

use crate::{value, value_in};
use xsdpack_xpath::Version::V3;

#[test]
fn what_would_not_end_is_stopped() {
    let nested = format!("{}1{}", "(".repeat(5_000), ")".repeat(5_000));
    for (text, said) in [
        (nested.as_str(), "nests more than 3000 deep"),
        (
            "let $f := function($f) { $f($f) } return $f($f)",
            "nest more than 10000 deep",
        ),
        ("count(1 to 99999999999)", "5000000 items"),
        (
            "fold-left(1 to 99, 2, function($n, $i) { $n * $n })",
            "20000 digits",
        ),
        (
            "fold-left(1 to 99, 1, function($a, $i) { [$a, $a] })",
            "5000000 items",
        ),
        (
            "fold-left(1 to 9999, 1, function($a, $i) { [$a] })",
            "nest more than 1000 deep",
        ),
        (
            "matches('a', '((a{999}){999}){999}')",
            "more than 1000000 parts",
        ),
    ] {
        let message = value(text, V3).unwrap_err();
        assert!(message.contains(said), "{message}");
    }
}

#[test]
fn a_regular_expression_does_not_backtrack_without_end() {
    let text = format!("matches('{}', '^(a+)+b$')", "a".repeat(500));
    assert_eq!(value(&text, V3).unwrap(), "false");
}

/// To compare each of 20,000 siblings with all others would pass the limit on steps.
#[test]
fn a_look_up_among_siblings_uses_an_index() {
    let children = (0..20_000).map(|n| format!("<c id='i{}'/>", n % 19_999));
    let xml = format!(
        "<r><a><c id='i1'/></a><a>{}</a></r>",
        children.collect::<String>()
    );

    for (test, expected) in [
        ("let $id := @id return count(../c[@id = $id]) > 1", "2"),
        ("@id = preceding-sibling::c/@id", "1"),
    ] {
        let text = format!("count(a/c[{test}])");
        assert_eq!(value_in(&xml, &text, V3).unwrap(), expected, "{test}");
    }
}
