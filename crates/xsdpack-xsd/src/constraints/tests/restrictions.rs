use super::*;
use crate::XsdVersion::{V1_0, V1_1};

const RULE: &str = "derivation-ok-restriction";

fn restriction(base: &str, own: &str) -> String {
    derivation(base, "restriction", own)
}

fn of_sequences(base: &str, own: &str) -> String {
    restriction(
        &format!("<sequence>{base}</sequence>"),
        &format!("<sequence>{own}</sequence>"),
    )
}

#[test]
fn xsd_1_1_compares_documents_and_not_structures() {
    let body = restriction(
        "<sequence><element name='a' minOccurs='0'/><element name='b' minOccurs='0'/></sequence>",
        "<choice><element name='a'/><element name='b'/></choice>",
    );
    breaks(&body, V1_0, RULE, "cannot take the place");
    is_legal(&body, V1_1);
}

#[test]
fn xsd_1_1_shows_children_that_only_the_restriction_allows() {
    let base = "<element name='a' type='xs:int' maxOccurs='3'/><element name='b'/>";
    for (right, wrong, says) in [
        ("'3'", "'4'", "allows the element `a` after 3 × `a`"),
        (
            "'b'",
            "'b' minOccurs='0'",
            "may end after `a`, but the base requires the element `b`",
        ),
        ("xs:int", "xs:date", "not a restriction of the type `int`"),
    ] {
        breaks(
            &of_sequences(base, &base.replace(right, wrong)),
            V1_1,
            RULE,
            says,
        );
    }
}

#[test]
fn a_wildcard_cannot_take_over_a_declared_element() {
    let base = "<choice><element name='a' type='xs:int'/><any processContents='lax'/></choice>";
    breaks(
        &restriction(base, "<choice><any processContents='lax'/></choice>"),
        V1_1,
        RULE,
        "allows `a` without",
    );
    is_legal(
        &restriction(
            base,
            "<choice><any processContents='lax' notQName='a'/></choice>",
        ),
        V1_1,
    );
}

#[test]
fn open_content_may_only_narrow() {
    let open = |mode| {
        format!(
            "<openContent mode='{mode}'><any/></openContent><sequence><element name='a'/></sequence>"
        )
    };
    is_legal(&restriction(&open("interleave"), &open("suffix")), V1_1);
    breaks(
        &restriction(&open("suffix"), &open("interleave")),
        V1_1,
        RULE,
        "at the start",
    );
}

#[test]
fn each_attribute_at_fault_is_named() {
    let body = restriction(
        "<attribute name='a' use='required'/><attribute name='b' type='xs:int' fixed='1'/>",
        "<attribute name='a'/><attribute name='b' type='xs:int' fixed='01'/><attribute name='c'/>",
    );
    let found = findings(&body, V1_0);
    assert!(found.iter().all(|one| !one.is_error()));
    assert!(
        matches!(messages(&found)[..], [a, c] if a.contains("`a` is optional") && c.contains("`c`"))
    );
}
