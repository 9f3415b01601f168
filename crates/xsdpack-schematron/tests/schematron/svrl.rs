//! Reports have the shape that the grammar of Annex D gives them.

use crate::{outcome, read, schema};

/// The lines inside the report's root, without their prefix and indentation.
fn report(body: &str) -> Vec<String> {
    let sets = read(&schema("xslt2", body), &[("more.xml", "<more/>")]).unwrap();
    let report = outcome(&sets).svrl().replace("svrl:", "");
    let mut lines: Vec<_> = report
        .lines()
        .skip(2)
        .map(|line| line.trim().into())
        .collect();
    lines.pop();
    lines
}

#[test]
fn each_label_stands_where_the_grammar_has_it() {
    let lines = report(
        r#"<pattern role="totals"><rule context="order" see="urn:help">
          <assert test="a" severity="warning" diagnostics="d" properties="p">No a.</assert>
        </rule></pattern>
        <diagnostics><diagnostic id="d" xml:lang="de">Kein a.</diagnostic></diagnostics>
        <properties><property id="p" role="r" scheme="s">A <xsl:copy-of select="line[2]"/></property></properties>"#,
    );
    assert_eq!(
        lines,
        [
            r#"<active-pattern role="totals"/>"#,
            r#"<fired-rule context="order"/>"#,
            r#"<failed-assert test="a" role="warning" location="/order[1]">"#,
            r#"<diagnostic-reference diagnostic="d">"#,
            r#"<text xml:lang="de">Kein a.</text>"#,
            "</diagnostic-reference>",
            r#"<property-reference property="p" role="r" scheme="s">"#,
            r#"<text>A <line xmlns="" n="2" unit="m"></line></text>"#,
            "</property-reference>",
            r#"<text see="urn:help">No a.</text>"#,
            "</failed-assert>",
        ]
    );
}

#[test]
fn a_severity_beside_a_role_is_kept() {
    let rule = "<rule context='order'><assert test='a' role='dates' severity='info'/></rule>";
    let lines = report(&format!("<pattern>{rule}</pattern>"));
    assert!(
        lines[2].contains(r#"role="dates" severity="info""#),
        "{lines:?}"
    );
}

#[test]
fn subordinate_documents_are_named() {
    assert_eq!(
        report(r#"<pattern documents="'more.xml'"><rule context="more"/></pattern>"#),
        [
            r#"<active-pattern documents="file:///more.xml"/>"#,
            r#"<fired-rule context="more" document="file:///more.xml"/>"#,
        ]
    );
}

#[test]
fn a_test_that_fails_follows_a_fired_rule() {
    let lines = report(r#"<pattern documents="'none.xml'"><rule context="a"/></pattern>"#);
    assert!(lines[2].starts_with("<fired-rule"), "{lines:?}");
    assert!(lines[3].starts_with("<failed-assert"), "{lines:?}");
    assert!(
        lines[4].contains("there is no file `none.xml`"),
        "{lines:?}"
    );
}
