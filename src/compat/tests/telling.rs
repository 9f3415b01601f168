//! Each edit is told once, beneath the move and with what it assumes.

use super::pairs::{comparison, comparison_with, root, sequence};
use crate::compat::{Assumption, Comparison, Options, Verdict};
use crate::testing::schema;

/// Elements of `xs:string`. Each word of `names` is a name, with `?` or `*` if it may be left out.
fn elements(names: &str) -> String {
    let element = |word: &str| {
        let occurs = match word.chars().last() {
            Some('?') => "minOccurs='0'",
            Some('*') => "minOccurs='0' maxOccurs='unbounded'",
            _ => "",
        };
        let name = word.trim_end_matches(['?', '*']);
        format!("<xs:element name='{name}' type='xs:string' {occurs}/>")
    };
    names.split_whitespace().map(element).collect()
}

fn sequences(old: &str, new: &str) -> String {
    sequence(&format!("«{}|{}»", elements(old), elements(new)))
}

fn messages(comparison: &Comparison, verdict: Verdict) -> Vec<&str> {
    let changes = comparison.with_verdict(verdict);
    changes.map(|change| &*change.message).collect()
}

#[track_caller]
fn assert_breaks(body: &str, expected: &[&str]) {
    let found = comparison(body);
    assert_eq!(found.verdict, Verdict::Breaking);
    assert_eq!(messages(&found, Verdict::Breaking), expected);
    assert_eq!(messages(&found, Verdict::Undetermined), [""; 0]);
}

#[test]
fn every_break_in_a_content_model_is_told() {
    assert_breaks(
        &sequences("a b c d e", "b a c e d"),
        &[
            "`b` must now come before `a`",
            "`e` must now come before `d`",
        ],
    );
    assert_breaks(
        &sequences("a? b? c*", "b c? extra"),
        &[
            "element `a` was removed",
            "element `b` is now required",
            "element `c` may no longer repeat",
            "required element `extra` was added",
        ],
    );
}

#[test]
fn a_new_count_does_not_hide_a_new_order() {
    assert_breaks(
        &sequences("a* b?", "b? a?"),
        &[
            "`b` is no longer allowed after `a`",
            "element `a` may no longer repeat",
        ],
    );
}

#[test]
fn one_edit_is_told_once() {
    assert_breaks(
        &sequences("a b c d", "d a b c"),
        &["`d` must now come before `a`"],
    );
    assert_breaks(
        &sequences("a? b c?", "a b c?"),
        &["element `a` is now required"],
    );

    let group = format!(
        "<xs:sequence «maxOccurs='unbounded'|»>{}</xs:sequence>",
        elements("a b")
    );
    assert_breaks(
        &root(&group),
        &[
            "element `a` may no longer repeat",
            "element `b` may no longer repeat",
        ],
    );
}

#[test]
fn a_rename_is_told_as_sure_as_it_is() {
    assert_breaks(
        &sequences("a colour", "a color"),
        &["element `colour` was renamed to `color`"],
    );
    assert_breaks(
        &sequences("a fax?", "a email?"),
        &["element `fax` was removed, or renamed to `email`"],
    );
}

#[test]
fn two_types_may_become_one() {
    let definition =
        |name| format!("<xs:simpleType name='{name}'><xs:list itemType='xs:int'/></xs:simpleType>");
    let uses =
        "<xs:element name='a' type='«Left|Side»'/><xs:element name='b' type='«Right|Side»'/>";
    let types = format!(
        "«{}{}|{}»",
        definition("Left"),
        definition("Right"),
        definition("Side")
    );
    assert_eq!(
        messages(&comparison(&(sequence(uses) + &types)), Verdict::Compatible),
        [
            "simple type `Left` was renamed to `Side`",
            "simple type `Right` was renamed to `Side`"
        ]
    );
}

fn in_namespaces(old: &str, new: &str, body: &str) -> Comparison {
    let target = |name: &str| match name {
        "" => String::new(),
        _ => format!("targetNamespace='{name}'"),
    };
    let start = format!("<xs:schema «{}|{}» ", target(old), target(new));
    comparison_with(
        &schema(body).replace("<xs:schema ", &start),
        &Options::default(),
    )
}

#[test]
fn a_move_is_one_change_and_hides_no_break() {
    let body = root("<xs:attribute name='sku' «|use='required'»/>");
    for (old, new) in [
        ("http://a.example/x", "https://a.example/x"),
        ("http://a.example/x/1", "http://b.example/y/2"),
        ("", "urn:x"),
        ("urn:x", ""),
    ] {
        let found = in_namespaces(old, new, &body);
        let paths: Vec<_> = found.changes.iter().map(|change| &*change.path).collect();
        assert_eq!(paths, ["/r/@sku", &format!("namespace:{old}")]);
        assert_eq!(found.verdict, Verdict::Breaking);
    }
}

#[test]
fn only_a_stamp_moves_with_the_version() {
    let verdict = |name: &str, values: &str| {
        let body = root(&format!(
            "<xs:attribute name='{name}' fixed='«{values}»' use='required'/>"
        ));
        in_namespaces("urn:t:1.0", "urn:t:2.0", &body).verdict
    };
    assert_eq!(verdict("version", "1.0|2.0"), Verdict::Compatible);
    assert_eq!(verdict("version", "1.0|7.0"), Verdict::Breaking);
    assert_eq!(verdict("scale", "1|2"), Verdict::Breaking);
}

#[test]
fn what_is_assumed_is_named_and_breaks_when_strict() {
    let lax_elements = sequence("<xs:any processContents='lax'/>");
    let renamed_type =
        "<xs:simpleType name='«A|B»'><xs:restriction base='xs:int'/></xs:simpleType>";
    let key = "«|<xs:key name='k'><xs:selector xpath='x'/><xs:field xpath='@id'/></xs:key>»";
    let unused_type =
        "<xs:complexType name='A'><xs:attribute name='x' «|use='required'»/></xs:complexType>";
    let cases = [
        (
            lax_elements.replace("</xs:element>", &format!("{key}</xs:element>")),
            Assumption::LaxWildcards,
        ),
        (lax_elements.clone() + unused_type, Assumption::XsiType),
        (
            lax_elements + "«|<xs:element name='n' type='xs:int'/>»",
            Assumption::LaxWildcards,
        ),
        (
            root(
                "«|<xs:attribute name='n' type='xs:int'/>»<xs:anyAttribute processContents='lax'/>",
            ),
            Assumption::LaxWildcards,
        ),
        (
            sequence("<xs:element name='a' type='xs:«int|string»'/>"),
            Assumption::XsiType,
        ),
        (
            sequence("<xs:element name='a' type='«A|B»'/>") + renamed_type,
            Assumption::XsiType,
        ),
    ];

    let strict = Options {
        strict: true,
        ..Options::default()
    };
    for (body, assumption) in cases {
        let usual = comparison(&body);
        assert_eq!(usual.verdict, Verdict::Compatible, "{body}");
        assert_eq!(usual.assumptions, [assumption], "{body}");
        assert_eq!(usual.changes[0].assumes, Some(assumption), "{body}");

        let found = comparison_with(&schema(&body), &strict);
        assert_eq!(messages(&found, Verdict::Breaking).len(), 1, "{body}");
        assert_eq!(found.assumptions, [], "{body}");
    }
}

#[test]
fn an_unchanged_union_assumes_nothing() {
    let union =
        "<xs:simpleType name='When'><xs:union memberTypes='xs:date xs:dateTime'/></xs:simpleType>";
    let body =
        sequence("<xs:element name='a' type='When'/>«|<xs:element name='b' minOccurs='0'/>»");
    assert_eq!(comparison(&(body + union)).assumptions, []);
}
