//! The engine's messages about schemas, in plain English and with a remedy.
//!
//! The engine quotes the Recommendation's terms and clause numbers. A diagnostic names the rule in a
//! note, so the message can do without them.

use crate::xml::XS;
use regex_automata::meta::Regex;
use std::sync::LazyLock;

/// What the engine says, and what we say in its place.
const PHRASES: &[(&str, &str)] = &[
    ("complex type '(anonymous)'", "this complex type"),
    ("simple type '(anonymous)'", "this simple type"),
    ("list type '(anonymous)'", "this list type"),
    ("union type '(anonymous)'", "this union type"),
    ("atomic type '(anonymous)'", "this simple type"),
    ("invalid xs:all occurrence constraint: ", ""),
    ("cos-all-limited.1: ", ""),
    ("cos-all-limited.1.3: ", ""),
    ("cos-ct-extends: ", ""),
    ("derivation restriction violation: ", ""),
    ("invalid regular expression: ", ""),
    ("fixed facet violation: ", ""),
    ("UPA violation", "the content is ambiguous"),
    (" in current context", ""),
    ("Invalid occurrence value: ", ""),
    ("Invalid boolean value: ", ""),
    ("invalid pattern regex", "invalid pattern"),
    ("has invalid restriction:", "is not a legal restriction:"),
    (
        "has inapplicable facet(s) for primitive",
        "has a facet that does not apply to",
    ),
    (
        "has inapplicable facet(s)",
        "has a facet that does not apply to it",
    ),
    (
        "has list item type, which is not allowed",
        "cannot have lists as its items",
    ),
    ("with an xs:all compositor", "with an xs:all"),
    (
        "; the resulting content model would violate cos-all-limited placement constraints",
        "",
    ),
    (
        " — derived is mixed but base is element-only",
        ", because it is mixed and the base is not",
    ),
    (
        " — derived is element-only but base is mixed",
        ", because the base is mixed and it is not",
    ),
    (
        " nor mixed+emptiable content",
        ", or mixed content that may be empty",
    ),
    ("a simple {content type}", "simple content"),
    ("{type definition}s", "types"),
    (" (counting substitution-group expansion)", ""),
    (
        "two distinct attribute declarations with the same expanded name",
        "two attributes have the name",
    ),
    ("a fixed value constraint", "a fixed value"),
    ("a default value constraint", "a default value"),
    ("is not a valid NCName", "is not a valid name"),
    (
        "is not admitted by the wildcard's namespace constraint",
        "is in a namespace that the wildcard does not allow",
    ),
    ("type tables are not equivalent", "type alternatives differ"),
];

/// A part of a message after `PHRASES`, and the remedy for it.
const REMEDIES: &[(&str, &str)] = &[
    ("is mixed and", "set `mixed` in both types, or in neither"),
    (
        "final for",
        "remove `final` from that type (or `finalDefault` from its schema), or use another type",
    ),
    (
        "is not a valid name",
        "start a name with a letter or `_`, and use no spaces or colons",
    ),
    (
        "is not valid for its declared type",
        "correct the value, or the type",
    ),
    (
        "is not a legal restriction:",
        "keep each facet within those of the base type",
    ),
    (
        "does not have simple content",
        "use `xs:complexContent` for a base that has child elements",
    ),
    (
        "in the same content model have different types",
        "give both the same named type, or rename one",
    ),
    ("cannot have both", "remove one of the two"),
    ("must not appear more than once", "remove one of them"),
    (
        "must have use='optional'",
        "remove `default` or `use`: a required attribute needs no default",
    ),
    (
        "requires XSD 1.1",
        "rewrite it in XSD 1.0, or set `xsd-version = \"1.1\"` under `[schemas]`",
    ),
];

pub fn message(engine_message: &str) -> String {
    let mut plain = without_namespaces(without_citation(engine_message));
    for (jargon, words) in PHRASES {
        plain = plain.replace(jargon, words);
    }
    plain
}

pub fn remedy(message: &str) -> Option<&'static str> {
    let (_, remedy) = REMEDIES.iter().find(|(part, _)| message.contains(part))?;
    Some(remedy)
}

/// Removes a last remark such as "(§3.8.6.3 / cos-element-consistent)".
fn without_citation(message: &str) -> &str {
    const SIGNS: [&str; 6] = ["§", "cos-", "src-", "ct-props-", "Bugzilla", "XSD 1.1 bug"];

    match message.rsplit_once(" (") {
        Some((before, remark))
            if remark.ends_with(')') && SIGNS.iter().any(|sign| remark.contains(sign)) =>
        {
            before
        }
        _ => message,
    }
}

/// Shortens `'{urn:a}Name'` to `'Name'`, or to `'xs:string'` for a built-in type.
fn without_namespaces(message: &str) -> String {
    static EXPANDED_NAME: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"'\{[^\s{}']+\}[\w.-]+'").expect("a valid expression"));

    let mut plain = String::new();
    let mut copied = 0;
    for found in EXPANDED_NAME.find_iter(message) {
        let before = &message[..found.start()];
        // The author's own text stays as it is.
        if before.ends_with("value ") || before.ends_with("regex ") {
            continue;
        }
        let name = &message[found.start() + "'{".len()..found.end()];
        let (namespace, local_and_quote) = name.split_once('}').expect("the expression has one");
        let prefix = if namespace == XS { "xs:" } else { "" };

        plain.extend([&before[copied..], "'", prefix, local_and_quote]);
        copied = found.end();
    }
    plain + &message[copied..]
}

#[cfg(test)]
mod tests {
    use crate::testing::{schema, try_load};

    #[test]
    fn a_message_has_no_clause_numbers_or_expanded_names() {
        for (body, message) in [
            (
                "<xs:complexType name='A' mixed='true'><xs:sequence><xs:element name='a'/></xs:sequence></xs:complexType>
                 <xs:element name='b'><xs:complexType><xs:complexContent><xs:extension base='A'>
                 <xs:sequence><xs:element name='c'/></xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:element>",
                "this complex type cannot extend 'A', because the base is mixed and it is not",
            ),
            (
                "<xs:complexType name='A'><xs:simpleContent><xs:extension base='xs:anyType'/></xs:simpleContent></xs:complexType>",
                "complex type 'A' uses xs:simpleContent extension but base 'xs:anyType' does not have simple content",
            ),
            (
                "<xs:element name='a' type='xs:int' default='{a}b'/>",
                "element 'a' default value '{a}b' is not valid for its declared type",
            ),
        ] {
            let (_, report) = try_load(&[("main.xsd", &schema(body))]);
            let error = report.errors().next().unwrap();
            assert_eq!(error.message, message);
            assert_ne!(error.remedy(), error.code.remedy);
        }
    }
}
