//! The tests of XSD 1.1, on typed nodes.

use std::sync::Arc;
use xsdpack_datatypes::{Atom, BuiltIn};
use xsdpack_xml::diagnostic::Span;
use xsdpack_xpath::{Annotation, Atomic, Builder, Mistake, StaticContext, Test, TypedValue};

fn compile(text: &str) -> Result<Test, Mistake> {
    let context = StaticContext {
        scope: &Arc::default(),
        default_element_namespace: "",
        has_value: true,
        base_uri: "main.xsd",
    };
    Test::compile(text, &context)
}

fn integer(number: i64) -> Atomic {
    Atomic::new(BuiltIn::Integer, Atom::Decimal(number.into()))
}

#[test]
fn typed_attributes_compare_by_their_values() {
    for (is_typed, expected) in [(true, true), (false, false)] {
        let mut builder = Builder::new();
        builder.open_element("", "range", &Arc::default(), Span::default());
        for (name, number) in [("min", 9), ("max", 10)] {
            builder.attribute("", name, &number.to_string(), Span::default());
            if is_typed {
                builder.annotate_attribute(Annotation {
                    built_in: Some(BuiltIn::Integer),
                    value: TypedValue::Atomics(vec![integer(number)]),
                });
            }
        }

        let test = compile("@min le @max").unwrap();
        assert_eq!(test.holds(Some(&builder.finish()), &[]).unwrap(), expected);
    }
}

#[test]
fn a_facet_has_a_value_and_no_context() {
    let is_even = compile("$value mod 2 = 0").unwrap();
    assert!(is_even.holds(None, &[integer(4)]).unwrap());
    assert!(!is_even.holds(None, &[integer(5)]).unwrap());
    assert!(
        compile(". = 4")
            .unwrap()
            .holds(None, &[integer(4)])
            .is_err()
    );
}

#[test]
fn a_schema_has_neither_xpath_3_nor_xslt() {
    assert!(
        compile("@a || @b")
            .unwrap_err()
            .message
            .contains("only XPath 2.0")
    );
    assert!(
        compile("current()")
            .unwrap_err()
            .message
            .contains("no function `current`")
    );
}

#[test]
fn a_test_knows_base_uris_but_no_other_documents() {
    let mut builder = Builder::with_uri("trip.xml");
    builder.open_element("", "trip", &Arc::default(), Span::default());
    let element = builder.finish();
    let holds = |text| compile(text).unwrap().holds(Some(&element), &[]);

    assert!(holds("base-uri() = 'trip.xml' and static-base-uri() = 'main.xsd'").unwrap());
    assert!(holds("empty(collection()) and not(doc-available('trip.xml'))").unwrap());
    assert!(holds("empty(collection('trips'))").is_err());
}
