//! The instructions of XSLT. The expected values are those of Saxon-HE 12.

use crate::{messages, read, schema, showing};

const TEMPLATE: &str = r#"<xsl:template name="down">
  <xsl:param name="n" as="xs:integer" select="count(*)"/>
  <xsl:if test="$n > 0">
    <xsl:sequence select="name() || $n"/>
    <xsl:call-template name="down"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>
  </xsl:if>
</xsl:template>"#;

/// Rules that show what a function with this body gives for the order, which is `$o`.
fn calling(body: &str) -> String {
    let function = format!("<xsl:function name='f:a'><xsl:param name='o'/>{body}</xsl:function>");
    let pattern = showing("string-join(f:a(.) ! string(), ' ')");
    schema("xslt3", &format!("{TEMPLATE}{function}{pattern}"))
}

#[test]
fn instructions_give_what_saxon_gives() {
    for (body, expected) in [
        (
            r#"<xsl:analyze-string select="'a1B22'" regex="([a-z])(\d{{1,2}})" flags="i">
              <xsl:matching-substring><xsl:sequence select="regex-group(2), position()"/></xsl:matching-substring>
            </xsl:analyze-string>"#,
            "1 1 22 2",
        ),
        (
            r#"<xsl:analyze-string select="'a, b'" regex="{', '}">
              <xsl:non-matching-substring><xsl:value-of select="upper-case(.)"/></xsl:non-matching-substring>
            </xsl:analyze-string>"#,
            "A B",
        ),
        (
            r#"<xsl:for-each select="$o/line/@n"><xsl:sort/><xsl:sequence select="."/></xsl:for-each>"#,
            "10 2 3",
        ),
        (
            r#"<xsl:for-each select="$o/line">
              <xsl:sort select="@unit" order="descending"/><xsl:sort select="@n" data-type="number"/>
              <xsl:sequence select="@n"/>
            </xsl:for-each>"#,
            "2 3 10",
        ),
        (
            r#"<xsl:for-each-group select="$o/line" group-by="@unit">
              <xsl:sequence select="current-grouping-key(), sum(current-group()/@n), last()"/>
            </xsl:for-each-group>"#,
            "kg 13 2 m 2 2",
        ),
        (
            r#"<xsl:for-each-group select="1, 3, 4, 5" group-adjacent=". mod 2">
              <xsl:sequence select="sum(current-group())"/>
            </xsl:for-each-group>"#,
            "4 4 5",
        ),
        (
            r#"<xsl:variable name="m" as="map(*)"><xsl:map>
              <xsl:for-each select="$o/line"><xsl:map-entry key="number(@n)" select="@unit"/></xsl:for-each>
            </xsl:map></xsl:variable><xsl:sequence select="$m(2)"/>"#,
            "m",
        ),
        (
            r#"<xsl:variable name="e"><xsl:element name="f:e">
              <xsl:attribute name="a">1</xsl:attribute><xsl:attribute name="a" select="$o/line/@n"/>
            </xsl:element></xsl:variable><xsl:sequence select="$e/f:e/@*"/>"#,
            "10 2 3",
        ),
        (
            r#"<xsl:text expand-text="yes">{{{map { '}': count($o/*) }?*}}}</xsl:text>"#,
            "{3}",
        ),
        (
            r#"<xsl:message>Logged.</xsl:message><xsl:text>{1}</xsl:text>"#,
            "{1}",
        ),
        (
            r#"<xsl:for-each select="$o"><xsl:call-template name="down"/></xsl:for-each>"#,
            "order3 order2 order1",
        ),
    ] {
        assert_eq!(messages(&calling(body), &[]), [expected], "{body}");
    }
}

#[test]
fn a_message_that_terminates_is_a_failure() {
    let said = messages(
        &calling("<xsl:message terminate='yes'>Stop.</xsl:message>"),
        &[],
    );
    assert!(said[1].ends_with("`error()` says: Stop."), "{said:?}");
}

#[test]
fn a_template_that_nothing_can_reach_is_passed_over() {
    let unused = "<xsl:template name='fix'><xsl:copy/></xsl:template>\
                  <xsl:template match='*' mode='fix'><xsl:copy/></xsl:template>";
    let rules = schema("xslt2", &format!("{unused}{}", showing("1")));
    assert_eq!(messages(&rules, &[]), ["1"]);

    let error = read(&rules.replace(" mode='fix'", ""), &[]).err().unwrap();
    assert_eq!(error, "`xsl:template` is not supported here");
}

#[test]
fn what_would_be_run_wrongly_is_refused() {
    for (body, said) in [
        ("<xsl:apply-templates mode='a'/>", "`xsl:apply-templates`"),
        ("<xsl:element name='{$o}'/>", "`xsl:element`"),
        (
            "<xsl:call-template name='up'/>",
            "no template has the name `up`",
        ),
        (
            "<xsl:sequence select='current-group()'/>",
            "only inside `xsl:for-each-group`",
        ),
        (
            "<xsl:for-each-group select='$o' group-starting-with='a'/>",
            "`group-starting-with`",
        ),
        (
            "<xsl:for-each select='$o'><xsl:sort lang='de'/></xsl:for-each>",
            "`lang`",
        ),
        ("<a xsl:use-when='false()'/>", "`xsl:use-when`"),
    ] {
        let error = read(&calling(body), &[]).err().unwrap();
        assert!(error.contains(said), "{error}");
    }
}
