//! Bindings, parameters, inclusions, the bases of `document()`, and levels.

use crate::{NAMESPACES, messages, outcome, read, schema, showing};
use xsdpack_xml::diagnostic::Severity;

#[test]
fn a_later_xpath_runs_with_a_warning_that_names_the_binding() {
    for (binding, select, wanted) in [
        ("xslt", "count(line)", None),
        ("xslt", "count((line, ()))", Some("xslt2")),
        ("xslt", "count(line ! .)", Some("xslt3")),
        ("xslt2", "count((line, ()))", None),
        ("xpath2", "line => count()", Some("xslt3")),
        ("xpath3", "line => count()", None),
    ] {
        let rules = schema(binding, &showing(select));
        assert_eq!(messages(&rules, &[]), ["3"], "{select}");

        let sets = read(&rules, &[]).unwrap();
        let warning = sets[0].binding_warning.as_ref();
        let named = warning.and_then(|warning| warning.remedy().split('"').nth(1));
        assert_eq!(named, wanted, "{binding}: {select}");
    }
}

fn instance(parameters: &[(&str, &str)]) -> String {
    let parameter =
        |(name, value): &(&str, &str)| format!("<param name='{name}' value='{value}'/>");
    let parameters: String = parameters.iter().map(parameter).collect();
    let base = showing("$a").replace("<pattern>", "<pattern abstract='true' id='base'>");
    let body =
        format!("<let name='a' value='7'/>{base}<pattern is-a='base'>{parameters}</pattern>");
    schema("xslt2", &body)
}

#[test]
fn a_parameter_may_use_others_in_any_order() {
    let rules = instance(&[("b", "$bc/@n"), ("a", "sum($b)"), ("bc", "line")]);
    assert_eq!(messages(&rules, &[]), ["15"]);
}

#[test]
fn in_its_own_value_the_name_of_a_parameter_is_a_variable() {
    assert_eq!(messages(&instance(&[("a", "$a + 1")]), &[]), ["8"]);
    assert_eq!(
        messages(&instance(&[("a", "$b"), ("b", "$a * 2")]), &[]),
        ["14"]
    );
}

#[test]
fn parameters_that_double_forty_times_are_refused() {
    let level = |n: usize| (format!("p{n}"), format!("$p{0} $p{0}", n + 1));
    let levels: Vec<_> = (0..40).map(level).collect();
    let levels: Vec<_> = levels
        .iter()
        .map(|(name, value)| (&**name, &**value))
        .collect();

    let error = read(&instance(&levels), &[]).err().unwrap();
    assert!(error.contains("more than 1 MiB"), "{error}");
}

#[test]
fn a_fragment_may_be_an_xml_id() {
    let part = showing("'found'").replace("<pattern>", "<pattern id='other' xml:id='a'>");
    let library = schema("xslt2", &format!("{}{part}", showing("'wrong'")));
    let rules = schema("xslt2", "<include href='../all%20parts.sch#a'/>");
    assert_eq!(messages(&rules, &[("all parts.sch", &library)]), ["found"]);
}

#[test]
fn a_document_is_sought_from_the_main_file_and_then_from_the_included_one() {
    let rules = schema("xslt2", "<include href='parts/a.sch'/>");
    let part = |base: &str| {
        showing("document('c.xml')").replace("<pattern>", &format!("<pattern {NAMESPACES} {base}>"))
    };
    let (plain, based) = (part(""), part("xml:base='lists/'"));
    let main = ("rules/c.xml", "<c>main</c>");
    let beside = ("rules/parts/c.xml", "<c>beside</c>");
    let listed = ("rules/lists/c.xml", "<c>listed</c>");

    let files = [("rules/parts/a.sch", plain.as_str()), beside, main];
    assert_eq!(messages(&rules, &files), ["main"]);
    assert_eq!(messages(&rules, &files[..2]), ["beside"]);
    assert_eq!(
        messages(&rules, &[("rules/parts/a.sch", &based), main, listed]),
        ["listed"]
    );
}

#[test]
fn an_included_stylesheet_reads_from_its_own_place() {
    let include = "<xsl:include href='parts/a.xsl'/>";
    let rules = schema("xslt2", &format!("{include}{}", showing("$c")));
    let variable = r#"<xsl:variable name="c" select="doc('c.xml')"/>"#;
    let stylesheet = format!("<xsl:stylesheet {NAMESPACES}>{variable}</xsl:stylesheet>");
    let files = [
        ("rules/parts/a.xsl", stylesheet.as_str()),
        ("rules/parts/c.xml", "<c>beside</c>"),
        ("rules/c.xml", "<c>main</c>"),
    ];

    assert_eq!(messages(&rules, &files), ["beside"]);
    let used = read(&rules, &files).unwrap()[0].files_used();
    assert_eq!(Vec::from_iter(used), ["rules/parts/c.xml"]);
}

#[test]
fn an_attribute_of_an_assertion_hides_that_of_its_rule() {
    for (of_rule, own, expected) in [
        ("role='note'", "", Severity::Note),
        ("role='note'", "role='required'", Severity::Error),
        ("role='note'", "flag='dates'", Severity::Note),
        ("role='fatal'", "flag='warning'", Severity::Warning),
        ("", "role='warning' severity='error'", Severity::Error),
    ] {
        let rule = format!("<rule context='order' {of_rule}><assert test='false()' {own}/></rule>");
        let sets = read(&schema("xslt", &format!("<pattern>{rule}</pattern>")), &[]).unwrap();
        assert_eq!(
            outcome(&sets).findings()[0].severity,
            expected,
            "{of_rule} {own}"
        );
    }
}

#[test]
fn a_later_let_does_not_take_the_place_of_a_variable_in_a_test() {
    let rules = showing("for $line in line return $line/@n").replace(
        "</rule>",
        "<let name='v' value='5'/><report test='$v = 5'>five</report></rule>",
    );
    assert_eq!(messages(&schema("xslt2", &rules), &[]), ["10 2 3", "five"]);
}

#[test]
fn among_many_rules_a_node_still_meets_the_first_that_matches() {
    let absent = (0..100).map(|n| format!("absent{n}"));
    let present = [
        "none | line[@n = 2]",
        "*[@n = 3]",
        "line",
        "line[1]/@unit",
        "/",
    ];
    let rule = |context: String| {
        format!("<rule context='{context}'><report test='true()'>{context}</report></rule>")
    };
    let rules: String = absent.chain(present.map(String::from)).map(rule).collect();

    assert_eq!(
        messages(&schema("xslt", &format!("<pattern>{rules}</pattern>")), &[]),
        [
            "/",
            "line",
            "line[1]/@unit",
            "none | line[@n = 2]",
            "*[@n = 3]"
        ]
    );
}
