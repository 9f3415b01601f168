//! Which version of XPath or XSLT brought each function, and the functions that are left out.

use super::FUNCTIONS;
use crate::parse::Version;
use std::ops::RangeInclusive;
use xsdpack_xml::Name;

/// The functions of XPath 1.0 and XSLT 1.0, with their numbers of arguments there.
const OF_VERSION_1: &[(&str, RangeInclusive<usize>)] = &[
    ("boolean", 1..=1),
    ("ceiling", 1..=1),
    ("concat", 2..=usize::MAX),
    ("contains", 2..=2),
    ("count", 1..=1),
    ("current", 0..=0),
    ("document", 1..=2),
    ("false", 0..=0),
    ("floor", 1..=1),
    ("format-number", 2..=3),
    ("function-available", 1..=1),
    ("generate-id", 0..=1),
    ("id", 1..=1),
    ("key", 2..=2),
    ("lang", 1..=1),
    ("last", 0..=0),
    ("local-name", 0..=1),
    ("name", 0..=1),
    ("namespace-uri", 0..=1),
    ("normalize-space", 0..=1),
    ("not", 1..=1),
    ("number", 0..=1),
    ("position", 0..=0),
    ("round", 1..=1),
    ("starts-with", 2..=2),
    ("string", 0..=1),
    ("string-length", 0..=1),
    ("substring", 2..=3),
    ("substring-after", 2..=2),
    ("substring-before", 2..=2),
    ("sum", 1..=1),
    ("translate", 3..=3),
    ("true", 0..=0),
];

/// The function's first version, for `arity` arguments. XSLT has had some before XPath.
pub fn since(name: &Name, arity: usize, is_in_xslt: bool) -> Version {
    if *name.namespace != *FUNCTIONS {
        return Version::V3;
    }

    match (&*name.local, arity) {
        (
            "format-number" | "generate-id" | "format-date" | "format-dateTime" | "format-time",
            _,
        ) if !is_in_xslt => Version::V3,
        ("data" | "node-name" | "nilled" | "document-uri", 0)
        | ("string-join" | "tokenize" | "trace", 1)
        | ("round", 2)
        | ("analyze-string" | "apply" | "collation-key" | "contains-token", _)
        | ("default-language" | "filter" | "fold-left" | "fold-right" | "for-each", _)
        | ("for-each-pair" | "format-integer" | "function-arity" | "function-lookup", _)
        | ("function-name" | "has-children" | "head" | "innermost" | "json-to-xml", _)
        | ("outermost" | "parse-ietf-date" | "parse-json" | "parse-xml", _)
        | ("parse-xml-fragment" | "path" | "random-number-generator" | "sort", _)
        | ("tail" | "xml-to-json", _) => Version::V3,
        (local, _) => {
            let mut rows = OF_VERSION_1.iter();
            if rows.any(|(known, arities)| *known == local && arities.contains(&arity)) {
                return Version::V1;
            }
            Version::V2
        }
    }
}

/// Whether XSLT has a function of this name, and XPath has none.
pub fn is_of_xslt(local: &str) -> bool {
    matches!(
        local,
        "current"
            | "current-group"
            | "current-grouping-key"
            | "document"
            | "function-available"
            | "key"
            | "regex-group"
    )
}

/// What a function of the specifications that is left out would need.
pub fn why_missing(name: &Name) -> Option<&'static str> {
    if *name.namespace != *FUNCTIONS {
        return None;
    }
    Some(match &*name.local {
        "serialize" => "a serialiser",
        "transform" | "system-property" | "element-available" | "type-available" => {
            "an XSLT processor"
        }
        "load-xquery-module" => "an XQuery processor",
        "unparsed-entity-uri" | "unparsed-entity-public-id" => "the document's DTD",
        "environment-variable" | "available-environment-variables" => "the environment",
        "collection" | "uri-collection" => "a list of files",
        "unparsed-text" | "unparsed-text-lines" | "unparsed-text-available" | "json-doc" => {
            "a file that is not XML"
        }
        _ => return None,
    })
}
