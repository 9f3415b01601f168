//! Rule sets that are wrong, unsupported or too demanding.

use super::{folder, messages, reporting, validate};

fn asserting(test: &str) -> String {
    format!(r#"<pattern><rule context="line"><assert test="{test}"/></rule></pattern>"#)
}

#[test]
fn a_faulty_rule_set_gives_no_verdict_and_names_its_line() {
    let valid = asserting("true()");
    let function = |body: &str| format!("<xsl:function name='f:a'>{body}</xsl:function>{valid}");
    for (body, said) in [
        (asserting("price >"), "it ends too early"),
        (asserting("price # 1"), "no function `price`"),
        (asserting("price price"), "not XPath 2.0"),
        (asserting("p:price"), "the prefix `p` is not declared"),
        (asserting("$limit"), "`$limit` is not declared"),
        (asserting("contain(., 'a')"), "no function `contain`"),
        (asserting("unparsed-text('a')"), "`unparsed-text`"),
        (asserting("key('k', 1)"), "no `xsl:key` has the name `k`"),
        (reporting("@n > 1", ""), "not a pattern"),
        (valid.replace("assert", "asert"), "`asert` is not supported"),
        (valid.replace("test=", "tset="), "the attribute `test`"),
        (valid.replace("<rule", "<rule xmlns=''"), "would be skipped"),
        (
            valid.replace("<rule", "<rule visit-each='*'"),
            "`visit-each`",
        ),
        (function("<xsl:number/>"), "`xsl:number`"),
        (format!("<xsl:template/>{valid}"), "`xsl:template`"),
        ("<pattern is-a='b'/>".into(), "no abstract pattern has"),
        ("<include href='mian.sch'/>".into(), "`main.sch`?"),
        ("<include href='main.sch'/>".into(), "leads back to itself"),
        (
            "<include href='urn:rules:a'/>".into(),
            "not a relative path",
        ),
    ] {
        let ran = validate(&folder(&body), &[])
            .exits(1)
            .says(said)
            .says("main.sch:2:");
        assert_eq!(ran.stdout, "", "{body}");
    }
}

#[test]
fn another_query_binding_is_refused() {
    let folder = folder(&asserting("true()"));
    folder.edit("rules/main.sch", "xslt2", "xquery");
    validate(&folder, &[])
        .exits(1)
        .says("the query binding `xquery` is not supported");
}

#[test]
fn a_test_that_cannot_be_evaluated_leaves_the_document_unchecked() {
    let folder = folder(&asserting("price > 0"));
    validate(&folder, &[])
        .exits(1)
        .prints("order.xml: not checked")
        .says("`free` cannot be read as xs:double")
        .says("main.sch:2:")
        .says("order.xml:3:3");
    assert!(folder.read("out/order.svrl").contains("failed-assert"));
}

#[test]
fn an_error_in_a_context_is_no_match_and_a_warning() {
    let folder = folder(&reporting("line[price > 0]", "<value-of select='@id'/>"));
    assert_eq!(messages(&folder, &[]), ["a"]);
    validate(&folder, &[]).says("warning[rule-failed]");
}

#[test]
fn rules_read_only_what_is_beside_them_or_in_their_project() {
    let folder = folder(&asserting("document('codes.xml')/codes"));
    folder.write("rules/codes.xml", "<codes/>");
    folder.write("codes.xml", "<codes/>");
    validate(&folder, &[]).exits(0);

    folder.edit("rules/main.sch", "codes.xml", "../codes.xml");
    validate(&folder, &[])
        .exits(1)
        .says("rules read only files of the project");

    folder.write("xsdpack.toml", "");
    validate(&folder, &[]).exits(0);

    folder.edit("rules/main.sch", "../codes.xml", "urn:codes");
    validate(&folder, &[])
        .exits(1)
        .says("never use the network");
}

#[test]
#[cfg(unix)]
fn a_link_does_not_widen_what_rules_may_read() {
    let folder = folder(&asserting("doc('link.xml')"));
    std::os::unix::fs::symlink("../order.xml", folder.path("rules/link.xml")).unwrap();
    validate(&folder, &[])
        .exits(1)
        .says("rules read only files of the project");
}

#[test]
fn recursion_and_work_are_bounded() {
    let calling = |body: &str, argument: &str| {
        format!(
            r#"<xsl:function name="f:a"><xsl:param name="x"/><xsl:sequence select="{body}"/></xsl:function>{}"#,
            asserting(&format!("f:a({argument})"))
        )
    };
    for (body, said) in [
        (calling("f:a($x)", "1"), "nest more than 10000 deep"),
        (calling("*[f:a($x)]", "1"), "has no context item"),
        (calling("$x[f:a($x)]/a", "."), "nest more than 10000 deep"),
        (calling("f:a(concat($x, $x))", "'a'"), "million steps"),
        (calling("f:a($x * $x)", "2"), "more than 20000 digits"),
        (asserting("sum(1 to 99999999999)"), "5000000 items"),
        (
            format!("<let name='a' value='$a'/>{}", asserting("$a")),
            "`$a` depends on itself",
        ),
    ] {
        validate(&folder(&body), &[])
            .exits(1)
            .prints("not checked")
            .says(said);
    }
}

#[test]
fn a_code_list_may_be_a_long_chain_but_not_an_endless_one() {
    let chain = |length: usize, operator: &str| {
        let tests: Vec<_> = (1..=length).map(|n| format!("@n[. = {n}]")).collect();
        folder(&asserting(&tests.join(operator)))
    };
    validate(&chain(2_900, " or "), &[]).exits(0);
    validate(&chain(2_900, " and "), &[]).prints("invalid");

    for operator in [" or ", "/../"] {
        validate(&chain(4_000, operator), &[])
            .exits(1)
            .says("nests more than 3000 deep");
    }
}

#[test]
fn rules_that_double_forty_times_are_refused() {
    let level = |n: usize| {
        let extends = format!("<extends rule='r{}'/>", n + 1);
        let prose = "<p/>".repeat(100);
        format!("<rule abstract='true' id='r{n}'>{prose}{extends}{extends}</rule>")
    };
    let folder = folder(&format!(
        "<pattern>{}<rule abstract='true' id='r40'/><rule context='a'><extends rule='r0'/></rule></pattern>",
        (0..40).map(level).collect::<String>()
    ));
    validate(&folder, &[]).exits(1).says("limit-exceeded");
}
