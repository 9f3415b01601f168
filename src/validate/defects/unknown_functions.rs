//! The test of an assertion or a type alternative must have no static error (Structures 1.1
//! §3.13.6.2, XPath Valid). A call of an unknown function is one (XPath 2.0, `XPST0017`).
//!
//! The engine lets such a call pass, and then takes the test for false on every document.

use xsd_schema::SchemaSet;
use xsd_schema::error::SchemaError;
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::parser::frames::ComplexContentResult;
use xsd_schema::parser::location::SourceRef;
use xsd_schema::types::facets::FacetSet;
use xsd_schema::xpath::XPathContext;
use xsd_schema::xpath::api::XPathExpr;
use xsd_schema::xpath::error::XPathError;

/// Functions of XPath 2.0 that the engine lacks. A schema may call them, though they find no
/// documents there.
const NOT_IMPLEMENTED: [&str; 2] = ["doc", "doc-available"];

/// An XPath expression in a schema.
struct Test<'a> {
    text: &'a str,
    namespaces: &'a NamespaceContextSnapshot,
    source: &'a Option<SourceRef>,
}

pub fn errors(set: &SchemaSet) -> Vec<SchemaError> {
    tests_in(set)
        .iter()
        .filter_map(|test| unknown_call(set, test))
        .collect()
}

fn tests_in(set: &SchemaSet) -> Vec<Test<'_>> {
    let mut tests = Vec::new();
    for definition in set.arenas.simple_types.values() {
        tests.extend(facet_tests(&definition.facets));
    }
    for definition in set.arenas.complex_types.values() {
        tests.extend(definition.assertions.iter().map(|assertion| Test {
            text: &assertion.test,
            namespaces: &assertion.ns_snapshot,
            source: &assertion.source,
        }));
        if let ComplexContentResult::Simple(content) = &definition.content {
            tests.extend(facet_tests(&content.facets));
        }
    }
    for alternative in set
        .arenas
        .elements
        .values()
        .flat_map(|element| &element.alternatives)
    {
        tests.extend(alternative.test.as_ref().map(|text| Test {
            text,
            namespaces: &alternative.ns_snapshot,
            source: &alternative.source,
        }));
    }
    tests
}

fn facet_tests(facets: &FacetSet) -> impl Iterator<Item = Test<'_>> {
    facets.assertions.iter().map(|assertion| Test {
        text: &assertion.test,
        namespaces: &assertion.ns_snapshot,
        source: &assertion.source,
    })
}

fn unknown_call(set: &SchemaSet, test: &Test) -> Option<SchemaError> {
    let context = XPathContext::new(&set.name_table)
        .with_schema_set(set)
        .with_namespaces(test.namespaces.clone());
    let compiled = XPathExpr::compile_with_vars(test.text, &context, &["value"]);
    let Err(XPathError::XPST0017 { name, arity, .. }) = compiled else {
        return None;
    };
    if NOT_IMPLEMENTED.contains(&&*name) {
        return None;
    }

    let arguments = crate::diagnostic::wording::count(arity, "argument");
    Some(SchemaError::structural(
        "xpath-valid",
        format!("XPath 2.0 has no function `{name}` with {arguments}"),
        set.locate(test.source.as_ref()),
    ))
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn a_misspelt_function_or_a_wrong_number_of_arguments_is_refused() {
        for (test, says) in [
            ("string-lenght(@a) gt 0", "`string-lenght` with 1 argument"),
            ("contains(@a)", "`contains` with 1 argument"),
        ] {
            let body =
                format!("<xs:complexType name='A'><xs:assert test='{test}'/></xs:complexType>");
            assert!(bare::xsd11(&body).is_some());
            assert!(our_errors(&body).contains(says), "{test}");
        }
    }
}
