use super::built_in;
use xsdpack_datatypes::XsdVersion::{V1_0, V1_1};
use xsdpack_datatypes::{BuiltIn, Context, Facet, FacetFault, FacetId, FacetKind};
use xsdpack_datatypes::{NoContext, SimpleType, Value};

/// `step` is like `length=2 pattern=a+`. A `!` after a value fixes it.
fn restrict(base: &SimpleType, tag: u32, step: &str) -> (SimpleType, Vec<FacetFault>) {
    let mut facets = Vec::new();
    for (name, value) in step.split(' ').filter_map(|facet| facet.split_once('=')) {
        let facet = Facet::new(FacetKind::named(name).unwrap(), value.trim_end_matches('!'));
        facets.push(Facet {
            is_fixed: value.ends_with('!'),
            ..facet
        });
    }
    base.restrict(tag, &facets)
}

/// A built-in type and steps, with `/` between them. Gives the rules that they break.
fn derive(steps: &str) -> (SimpleType, Vec<&'static str>) {
    let mut steps = steps.split('/');
    let mut simple = built_in(steps.next().unwrap(), V1_1).clone();
    let mut rules = Vec::new();
    for (tag, step) in (0..).zip(steps) {
        let (derived, faults) = restrict(&simple, tag, step);
        simple = derived;
        rules.extend(faults.iter().map(FacetFault::rule));
    }
    (simple, rules)
}

#[test]
fn each_facet_takes_one_text_and_refuses_another() {
    for (steps, valid, invalid, kind) in [
        ("string/length=2", "é😀", "😀", "length"),
        ("string/length=3", "ééé", "éé", "length"),
        (
            "string/whiteSpace=collapse maxLength=3",
            " a  b ",
            "abcd",
            "maxLength",
        ),
        ("hexBinary/minLength=2", "0000", "00", "minLength"),
        ("base64Binary/length=2", "QU I=", "QQ==", "length"),
        ("NMTOKENS/maxLength=2", "aaa b", "a b c", "maxLength"),
        ("decimal/totalDigits=2", "001.200", "0.001", "totalDigits"),
        ("decimal/fractionDigits=1", "1.50", "1.55", "fractionDigits"),
        ("int/minExclusive=0", "1", "-0", "minExclusive"),
        (
            "integer/maxExclusive=5",
            "-99999999999999999999",
            "5",
            "maxExclusive",
        ),
        (
            "long/totalDigits=2/minInclusive=-5",
            "+099",
            "100",
            "totalDigits",
        ),
        ("double/maxInclusive=INF", "INF", "NaN", "maxInclusive"),
        (
            "date/minInclusive=2000-01-01Z",
            "2000-01-02",
            "2000-01-01",
            "minInclusive",
        ),
        (
            "date/explicitTimezone=prohibited",
            "2000-01-02",
            "2000-01-02Z",
            "explicitTimezone",
        ),
        (r"decimal/pattern=\d\.\d0", " 1.50 ", "1.5", "pattern"),
        (
            "string/pattern=a. pattern=b./pattern=.c",
            "bc",
            "cc",
            "pattern",
        ),
        (
            "decimal/enumeration=1.0 enumeration=2",
            "01",
            "3",
            "enumeration",
        ),
        (
            "string/enumeration=a enumeration=b/enumeration=b",
            "b",
            "a",
            "enumeration",
        ),
        ("hexBinary/enumeration=0f", "0F", "0E", "enumeration"),
        ("NMTOKENS/enumeration=a", " a ", "a a", "enumeration"),
    ] {
        let (simple, rules) = derive(steps);
        assert_eq!(rules, [""; 0], "{steps}");
        assert!(
            simple.accepts(valid, &NoContext) && simple.value(valid, &NoContext).is_ok(),
            "{steps}"
        );
        let rule = format!("cvc-{kind}-valid");
        assert_eq!(
            simple.check(invalid, &NoContext).unwrap_err().rule(),
            rule,
            "{steps}"
        );
        assert_eq!(
            simple.value(invalid, &NoContext).unwrap_err().rule(),
            rule,
            "{steps}"
        );
    }
}

#[test]
fn each_illegal_facet_is_one_fault() {
    for (steps, rules) in [
        ("int/maxLength=1", "cos-applicable-facets"),
        ("boolean/enumeration=true", "cos-applicable-facets"),
        (
            "string/length=-1 pattern=(",
            "cvc-datatype-valid src-pattern-value",
        ),
        ("string/length=1 length=1", "src-single-facet-value"),
        ("string/length=1 maxLength=1", "length-minLength-maxLength"),
        ("string/minLength=1 length=1", "length-minLength-maxLength"),
        ("string/minLength=2/length=1", "length-minLength-maxLength"),
        ("string/minLength=1/minLength=1 length=2", ""),
        (
            "string/length=2/length=1/length=2",
            "length-valid-restriction",
        ),
        (
            "string/maxLength=2/minLength=3",
            "minLength-less-than-equal-to-maxLength",
        ),
        (
            "string/maxLength=2!/maxLength=2/maxLength=1",
            "maxLength-valid-restriction",
        ),
        ("NMTOKENS/minLength=0", "minLength-valid-restriction"),
        ("token/whiteSpace=replace", "whiteSpace-valid-restriction"),
        (
            "integer/fractionDigits=1",
            "fractionDigits-valid-restriction",
        ),
        (
            "decimal/totalDigits=1 fractionDigits=2",
            "fractionDigits-totalDigits",
        ),
        ("byte/maxInclusive=128", "maxInclusive-valid-restriction"),
        ("int/maxInclusive=1.0", "maxInclusive-valid-restriction"),
        ("int/maxExclusive=5/maxExclusive=5", ""),
        (
            "int/maxExclusive=5/maxInclusive=5",
            "maxInclusive-valid-restriction",
        ),
        (
            "int/minInclusive=5/maxExclusive=5",
            "minInclusive-less-than-maxExclusive",
        ),
        (
            "int/minInclusive=1 minExclusive=0",
            "minInclusive-minExclusive",
        ),
        (
            "int/enumeration=1_0 enumeration=1",
            "enumeration-valid-restriction",
        ),
        ("base64Binary/enumeration=QU\nJD", ""),
        (
            "dateTimeStamp/explicitTimezone=optional",
            "explicitTimezone-valid-restriction",
        ),
    ] {
        assert_eq!(derive(steps).1.join(" "), rules, "{steps}");
    }
}

#[test]
fn a_union_gives_the_value_of_the_first_member_that_takes_the_text() {
    let (size, _) = restrict(built_in("token", V1_1), 1, "enumeration=small");
    let union = SimpleType::union(2, vec![built_in("int", V1_1).clone(), size], V1_1);
    let list = SimpleType::list(3, &union);

    let value = list.value("01 small", &NoContext).unwrap();
    let types: Vec<_> = value
        .items()
        .iter()
        .map(|item| (item.built_in, item.tag))
        .collect();
    assert_eq!(types, [(BuiltIn::Int, None), (BuiltIn::Token, Some(1))]);

    let invalid = list.check("1 smal", &NoContext).unwrap_err();
    assert_eq!(
        (invalid.literal(), invalid.expected()),
        ("smal", vec!["small"])
    );
    assert_eq!(invalid.notes()[0], "this is item 2 of a list");

    let (narrow, _) = restrict(&union, 4, "enumeration=1 pattern=..");
    assert!(narrow.accepts(" 01 ", &NoContext));
    assert!(!narrow.accepts("1", &NoContext) && !narrow.accepts("02", &NoContext));
}

struct Place;

impl Context for Place {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        matches!(prefix, "" | "p").then_some("urn:a")
    }

    fn assertion(&self, facet: FacetId, value: &Value) -> bool {
        assert_eq!(facet, FacetId { of: 0, index: 1 });
        value.to_string() == "2"
    }
}

#[test]
fn the_caller_resolves_prefixes_and_runs_assertions() {
    let facet = Facet {
        context: &Place,
        ..Facet::new(FacetKind::Enumeration, "p:a")
    };
    let (name, _) = built_in("QName", V1_1).restrict(0, &[facet]);
    assert!(name.accepts("a", &Place) && !name.accepts("a", &NoContext));

    let (two, _) = derive("int/minInclusive=0 assertion=test");
    assert!(two.accepts("02", &Place));
    assert_eq!(
        two.check("3", &Place).unwrap_err().message(),
        "`3` fails the assertion `test`"
    );
}

#[test]
fn a_notation_needs_an_enumeration() {
    let invalid = derive("NOTATION/pattern=.+")
        .0
        .check("png", &NoContext)
        .unwrap_err();
    assert_eq!(invalid.rule(), "enumeration-required-notation");
    assert!(
        derive("NOTATION/pattern=.+/enumeration=png")
            .0
            .accepts("png", &NoContext)
    );
}

#[test]
fn a_note_says_why_a_value_is_not_within_a_bound_that_looks_equal() {
    let (date, _) = derive("date/minInclusive=2000-01-01");
    let notes = |text| date.check(text, &NoContext).unwrap_err().notes();
    assert!(notes("2000-01-01Z")[0].ends_with("only one has a timezone"));
    assert_eq!(notes("1999-01-01Z").len(), 0);
}

/// The verdicts for XSD 1.0 are those of Xerces and libxml2.
#[test]
fn midnight_as_24_is_the_last_time_in_xsd_1_0_and_the_first_in_1_1() {
    for (version, is_last) in [(V1_0, true), (V1_1, false)] {
        let (time, _) = restrict(built_in("time", version), 0, "maxInclusive=24:00:00");
        assert_eq!(time.accepts("12:00:00", &NoContext), is_last);
    }
}
