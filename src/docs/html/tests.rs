use super::*;

fn comment(text: &str) -> String {
    Html::from_comment(&dedent(text), &|_| None)
        .0
        .trim_end()
        .into()
}

#[test]
fn arguments_are_escaped_and_markup_is_not() {
    assert_eq!(
        html!("<p>{}{}</p>", "<\"&>", html!("<br>")).0,
        "<p>&lt;&quot;&amp;&gt;<br></p>"
    );
    assert_eq!(
        Html::message("no `<a>` here").0,
        "no <code>&lt;a&gt;</code> here"
    );
}

#[test]
fn indented_comments_are_markdown_whose_tags_stay_visible() {
    assert_eq!(
        comment("One\n        *two*\n\n        - three\n    "),
        "<p>One\n<em>two</em></p>\n<ul>\n<li>three</li>\n</ul>"
    );
    assert_eq!(
        comment("In <beans> or <xs:element>."),
        "<p>In &lt;beans&gt; or &lt;xs:element&gt;.</p>"
    );
    assert_eq!(
        comment("<script>x</script>"),
        r#"<p class="lines">&lt;script&gt;x&lt;/script&gt;</p>"#
    );
}

#[test]
fn only_web_addresses_in_comments_are_links() {
    assert_eq!(
        comment("[x](javascript:y) a[1](b)"),
        "<p>[x](javascript:y) a[1](b)</p>"
    );
    assert_eq!(
        comment("![x](https://a.example/i.png)"),
        r#"<p><a href="https://a.example/i.png">x</a></p>"#
    );
    assert_eq!(
        comment("(see http://a.example/b)."),
        r#"<p>(see <a href="http://a.example/b">http://a.example/b</a>).</p>"#
    );
}

#[test]
fn headings_get_distinct_ids_and_the_first_is_the_title() {
    let (mut page, ids) =
        Html::from_markdown("# A & B\n## Use `it`\n## Use it\n<a name=x></a> <room>").anchored();
    assert_eq!(
        ids,
        ["a--b", "use-it", "use-it-1", "x"]
            .map(String::from)
            .into_iter()
            .collect()
    );
    assert_eq!(page.take_title().as_deref(), Some("A & B"));
    assert_eq!(page.text(), "Use it\nUse it\n<room>");
}

#[test]
fn any_text_survives_highlighting() {
    for xml in [
        "<a b='>' c=\"é\">x<!-- <y> --></a>",
        "<a b='",
        "<",
        "a > b",
        "<![CDATA[<",
    ] {
        assert_eq!(highlight(xml).text(), xml);
    }
    assert!(
        highlight("<a b='c'/>")
            .0
            .contains("<b>&lt;a b=<i>'c'</i>/&gt;</b>")
    );
}

#[test]
fn markup_becomes_markdown() {
    let page = html!(
        r#"<ul><li id="x"><div><a href="b.html#y">a_b</a> <i>once</i></div><ul><li>1. {}</li></ul></li></ul>{}"#,
        "<c>",
        highlight("<a>```</a>")
    );
    let wanted = "-   <a id=\"x\"></a>[a\\_b](b.md#y) *once*\n\n    -   1\\. &lt;c&gt;\n\n````xml\n<a>```</a>\n````\n";
    assert_eq!(page.to_markdown(), wanted);
}

#[test]
fn code_in_a_list_cannot_become_live_markup() {
    let page = html!("<ul><li>{}</li></ul>", highlight("<a>\n\n*"));
    assert_eq!(
        page.to_markdown(),
        "-   <pre><code>&#60;a&#62;&#10;&#10;&#42;</code></pre>\n"
    );
}
