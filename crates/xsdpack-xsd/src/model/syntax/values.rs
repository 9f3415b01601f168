//! The values of the attributes in a schema document. Those of facets, `default` and `fixed`
//! depend on a type, and are checked with the components.

use super::USE_1_1;
use crate::faults::broken;
use crate::model::Occurs;
use crate::{XsdVersion, codes};
use xsdpack_datatypes::names::is_any_uri;
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xml::{Attribute, Element, VERSIONING, XML, chars, split_qname};

type Outcome = Result<(), Diagnostic>;

/// `attribute` is one that `node`, whose name is `element`, may have.
pub fn check(node: Element, element: &str, attribute: Attribute, version: XsdVersion) -> Outcome {
    let value = chars::trim(attribute.value());
    match attribute.qname() {
        "name" => name(attribute),
        "type" | "ref" | "base" | "itemType" | "refer" | "defaultAttributes" => {
            qname(attribute, value)
        }
        "memberTypes" => qnames(attribute),
        "substitutionGroup" => heads(attribute, version),
        "minOccurs" | "maxOccurs" => count(element, attribute, version),
        "fixed" if matches!(element, "element" | "attribute") => Ok(()),
        "abstract"
        | "nillable"
        | "mixed"
        | "fixed"
        | "inheritable"
        | "appliesToEmpty"
        | "defaultAttributesApply" => boolean(attribute),
        "use" => keyword(attribute, &["optional", "required", "prohibited"]),
        "form" | "elementFormDefault" | "attributeFormDefault" => {
            keyword(attribute, &["qualified", "unqualified"])
        }
        "processContents" => keyword(attribute, &["strict", "lax", "skip"]),
        "mode" if element == "openContent" => keyword(attribute, &["interleave", "suffix", "none"]),
        "mode" => keyword(attribute, &["interleave", "suffix"]),
        "block" | "blockDefault" | "final" | "finalDefault" => {
            derivation_set(attribute, derivations(element, attribute.qname(), version))
        }
        "namespace" if element == "import" => uri(attribute, value, version),
        "namespace" if matches!(value, "##any" | "##other") => Ok(()),
        "namespace" | "notNamespace" => namespaces(attribute, version),
        "notQName" => excluded_names(node, attribute),
        "targetNamespace" | "source" | "system" => uri(attribute, value, version),
        _ => Ok(()),
    }
}

/// An attribute of another namespace may be anything, but for those that XML Schema knows.
pub fn check_foreign(node: Element, attribute: Attribute, version: XsdVersion) -> Outcome {
    match (attribute.namespace(), attribute.local()) {
        (XML, "lang") if matches!(node.local(), "schema" | "documentation") => language(attribute),
        (VERSIONING, _) if version == XsdVersion::V1_0 => Ok(()),
        (VERSIONING, _) => condition(node, attribute),
        _ => Ok(()),
    }
}

/// "`a`, `b` or `c`".
pub fn one_of(words: &[&str]) -> String {
    match words {
        [first @ .., last] if !first.is_empty() => format!("`{}` or `{last}`", first.join("`, `")),
        _ => format!("`{}`", words.concat()),
    }
}

/// `value` is all or a part of `attribute`, and is not what was `expected`.
fn invalid(attribute: Attribute, value: &str, expected: &str, help: &str) -> Diagnostic {
    let error = |message| broken("s4s-att-invalid-value", message).at(attribute.place());
    let is_false_space = |&c: &char| chars::looks_like_space(c) && !chars::is_space(c);

    if let Some(space) = value.chars().find(is_false_space) {
        let message = format!("`{}` holds {}", attribute.qname(), chars::describe(space));
        return error(message).help("remove it; XML does not count it as whitespace");
    }
    if value.is_empty() {
        return error(format!("`{}` cannot be empty", attribute.qname())).help(help);
    }
    error(format!(
        "`{}` is not {expected}",
        wording::excerpt(value, 60)
    ))
    .help(help)
}

/// The same for an attribute that takes one of few values, which are `allowed`.
fn not_among(attribute: Attribute, value: &str, allowed: &str) -> Diagnostic {
    let expected = format!("a value of `{}`", attribute.qname());
    invalid(attribute, value, &expected, &format!("write {allowed}"))
}

pub fn name(attribute: Attribute) -> Outcome {
    let value = chars::trim(attribute.value());
    if chars::is_ncname(value) {
        return Ok(());
    }
    let help = "start a name with a letter or `_`, and use no spaces or colons";
    Err(invalid(attribute, value, "a valid name", help))
}

fn qname(attribute: Attribute, value: &str) -> Outcome {
    if chars::is_qname(value) {
        return Ok(());
    }
    let help = "write `name` or `prefix:name`";
    Err(invalid(attribute, value, "a valid name", help))
}

fn qnames(attribute: Attribute) -> Outcome {
    chars::tokens(attribute.value()).try_for_each(|token| qname(attribute, token))
}

/// A QName that names no component, so that nothing else will look at its prefix.
fn declared_qname(node: Element, attribute: Attribute, value: &str) -> Outcome {
    qname(attribute, value)?;
    let (prefix, _) = split_qname(value);
    if node.scope().namespace(prefix).is_some() {
        return Ok(());
    }
    let error = codes::UNDECLARED_PREFIX.error(format!("the prefix `{prefix}` is not declared"));
    Err(error.at(attribute.place()))
}

fn heads(attribute: Attribute, version: XsdVersion) -> Outcome {
    qnames(attribute)?;
    if version == XsdVersion::V1_1 {
        return Ok(());
    }
    if chars::tokens(attribute.value()).count() > 1 {
        let message = "more than one head in `substitutionGroup` requires XSD 1.1";
        let error = broken("s4s-att-invalid-value", message);
        return Err(error.at(attribute.place()).help(USE_1_1));
    }
    qname(attribute, chars::trim(attribute.value()))
}

fn count(element: &str, attribute: Attribute, version: XsdVersion) -> Outcome {
    let (value, is_max) = (
        chars::trim(attribute.value()),
        attribute.qname() == "maxOccurs",
    );
    let count = Occurs::count(value);
    if count.is_none() && !(is_max && value == "unbounded") {
        let allowed = if is_max {
            "a whole number or `unbounded`"
        } else {
            "a whole number"
        };
        return Err(not_among(attribute, value, allowed));
    }
    if element != "all" {
        return Ok(());
    }

    let (message, help) = match count {
        Some(0) if is_max && version == XsdVersion::V1_0 => (
            "in XSD 1.0, the `maxOccurs` of an `xs:all` must be 1",
            "remove the `xs:all`",
        ),
        Some(0 | 1) => return Ok(()),
        _ => (
            "an `xs:all` cannot repeat",
            "use a repeating `xs:choice` in place of the `xs:all`",
        ),
    };
    Err(broken("cos-all-limited", message)
        .at(attribute.place())
        .help(help))
}

fn boolean(attribute: Attribute) -> Outcome {
    match chars::trim(attribute.value()) {
        "true" | "false" | "1" | "0" => Ok(()),
        value => Err(not_among(attribute, value, "`true` or `false`")),
    }
}

fn keyword(attribute: Attribute, words: &[&str]) -> Outcome {
    let value = chars::trim(attribute.value());
    if words.contains(&value) {
        return Ok(());
    }
    Err(not_among(attribute, value, &one_of(words)))
}

/// The words that this `block` or `final` may list.
fn derivations(element: &str, attribute: &str, version: XsdVersion) -> &'static [&'static str] {
    match (element, attribute) {
        ("element", "block") | (_, "blockDefault") => &["extension", "restriction", "substitution"],
        ("simpleType", _) if version == XsdVersion::V1_0 => &["restriction", "list", "union"],
        ("simpleType" | "schema", _) => &["extension", "restriction", "list", "union"],
        _ => &["extension", "restriction"],
    }
}

fn derivation_set(attribute: Attribute, words: &[&str]) -> Outcome {
    let value = chars::trim(attribute.value());
    match chars::tokens(value).find(|token| !words.contains(token)) {
        Some(token) if value != "#all" => {
            let allowed = format!("`#all` alone, or any of {}", one_of(words));
            Err(not_among(attribute, token, &allowed))
        }
        _ => Ok(()),
    }
}

/// In XSD 1.1 any text is an `xs:anyURI`.
fn uri(attribute: Attribute, value: &str, version: XsdVersion) -> Outcome {
    if version == XsdVersion::V1_1 || is_any_uri(value) {
        return Ok(());
    }
    let help = "write `%` as `%25`, a second `#` as `%23`, and brackets as `%5B` and `%5D`";
    Err(invalid(attribute, value, "a URI", help))
}

fn namespaces(attribute: Attribute, version: XsdVersion) -> Outcome {
    const LIST: &str = "a list of namespaces, `##targetNamespace` and `##local`";

    let is_exclusion = attribute.qname() == "notNamespace";
    if is_exclusion && chars::is_blank(attribute.value()) {
        return Err(not_among(attribute, "", LIST));
    }
    for token in chars::tokens(attribute.value()) {
        match token {
            "##targetNamespace" | "##local" => {}
            _ if !token.starts_with("##") => uri(attribute, token, version)?,
            _ if is_exclusion => return Err(not_among(attribute, token, LIST)),
            _ => {
                let allowed = format!("`##any` or `##other` alone, or {LIST}");
                return Err(not_among(attribute, token, &allowed));
            }
        }
    }
    Ok(())
}

fn excluded_names(node: Element, attribute: Attribute) -> Outcome {
    chars::tokens(attribute.value()).try_for_each(|token| match token {
        "##defined" => Ok(()),
        "##definedSibling" if node.local() == "any" => Ok(()),
        _ => declared_qname(node, attribute, token),
    })
}

fn language(attribute: Attribute) -> Outcome {
    let value = chars::trim(attribute.value());
    let is_subtag = |part: &str| {
        (1..=8).contains(&part.len()) && part.chars().all(|c| c.is_ascii_alphanumeric())
    };
    if value.split('-').all(is_subtag) {
        return Ok(());
    }
    let help = "write it as in `en` or `en-US`";
    Err(invalid(attribute, value, "a language tag", help))
}

/// A `vc:` attribute (Structures 1.1 §4.2.2).
fn condition(node: Element, attribute: Attribute) -> Outcome {
    let value = chars::trim(attribute.value());
    match attribute.local() {
        "minVersion" | "maxVersion" => {
            let has_only_digits = value
                .chars()
                .all(|c| c.is_ascii_digit() || ".+-".contains(c));
            if has_only_digits && value.parse::<f64>().is_ok() {
                return Ok(());
            }
            Err(not_among(
                attribute,
                value,
                "a decimal number, such as `1.1`",
            ))
        }
        "typeAvailable" | "typeUnavailable" | "facetAvailable" | "facetUnavailable" => {
            chars::tokens(value).try_for_each(|token| declared_qname(node, attribute, token))
        }
        _ => Ok(()),
    }
}
