//! Annotations as people write them.

use super::{Built, documented, project};

fn element(name: &str, annotation: &str) -> String {
    format!(
        "<xs:element name='{name}' type='xs:string'><xs:annotation>{annotation}</xs:annotation></xs:element>"
    )
}

#[test]
fn the_chosen_language_comes_first_and_the_others_are_kept_apart() {
    let both = "<xs:documentation xml:lang='en'>A room.</xs:documentation><xs:documentation xml:lang='de-CH'>Ein Raum.</xs:documentation>\
                <xs:documentation xml:lang='de-CH'>Mit Tür.</xs:documentation>";
    let body = element("both", both)
        + &element(
            "one",
            "<xs:documentation xml:lang='fr'>Une salle.</xs:documentation>",
        );
    let built = Built::of(project("[docs]\nlanguage = 'de'\n", &body, &[]));
    let page = built.component("element/both");
    page.has("<html lang=\"de\">")
        .shows("Ein Raum. Mit Tür. Translation (en) A room.")
        .has("<div lang=\"en\">");
    built
        .component("element/one")
        .has("<div lang=\"fr\"><p>Une salle.</p>")
        .lacks("Translation");
}

#[test]
fn text_is_markdown_unless_the_manifest_says_plain() {
    let body = format!(
        "<xs:element name='a'>{}</xs:element>",
        documented("\n      In &lt;beans>:\n\n      - *one*\n    ")
    );
    Built::schema(&body)
        .component("element/a")
        .has("<p>In &lt;beans&gt;:</p>")
        .has("<li><em>one</em></li>");
    Built::of(project("[docs]\nmarkup = 'plain'\n", &body, &[]))
        .component("element/a")
        .has("In &lt;beans&gt;:\n\n- *one*</p>");
}

#[test]
fn xhtml_is_kept_as_far_as_it_is_safe() {
    let xhtml = "<xs:documentation source='javascript:go()'><p xmlns='http://www.w3.org/1999/xhtml' onclick='go()'>A <b>bold</b> \
                 <a href='javascript:go()'>step</a><script>go()</script><img src='https://a.example/i.png' alt='chart'/></p></xs:documentation>\
                 <xs:documentation source='https://a.example/spec'/>";
    let page = Built::schema(&element("a", xhtml))
        .component("element/a")
        .between("</h1>", "<section");
    page.has("<p>A <b>bold</b> <a>step</a><a href=\"https://a.example/i.png\">chart</a></p>")
        .lacks("<script")
        .lacks("<img");
    page.has("Source: javascript:go()")
        .has("Source: <a href=\"https://a.example/spec\">");
}

#[test]
fn structured_documentation_becomes_fields_on_references_too() {
    let record = "<c:Component xmlns:c='urn:c'><c:Definition>Who pays.</c:Definition><c:ObjectClass>Order</c:ObjectClass></c:Component>";
    let body = format!(
        "{}<xs:complexType name='Order'><xs:sequence><xs:element ref='party'>{}</xs:element></xs:sequence></xs:complexType>",
        element("party", "<xs:appinfo><tool kind='x'/></xs:appinfo>"),
        documented(record)
    );
    let built = Built::schema(&body);
    built
        .component("type/Order")
        .section("content")
        .has("<p>Who pays.</p>")
        .has("<dt>Object class</dt><dd>Order</dd>");
    built
        .component("element/party")
        .shows("Application information <xs:appinfo><tool kind='x'/>");
}

#[test]
fn what_is_deprecated_is_marked_and_listed() {
    let body = format!(
        "{}<xs:element name='b' xmlns:f='urn:f' f:deprecated='true'/><xs:element name='fine'/>\
         <xs:simpleType name='C'><xs:restriction base='xs:token'><xs:enumeration value='old one'>{}</xs:enumeration></xs:restriction></xs:simpleType>",
        element(
            "a",
            "<xs:appinfo><deprecated>Use fine.</deprecated></xs:appinfo>"
        ),
        documented("Deprecated since 2.")
    );
    let built = Built::schema(&body);
    built
        .component("element/a")
        .shows("a deprecated Deprecated: Use fine.");
    let list = built.page("doc/reference/deprecated.html");
    list.shows("a element Use fine. b element C=old_one value Deprecated since 2.")
        .lacks("fine.html");
}

#[test]
fn prose_in_appinfo_stands_in_for_documentation() {
    let element = |name: &str, annotation: &str| {
        format!(
            "<xs:element name='{name}' xmlns:d='urn:d'><xs:annotation>{annotation}</xs:annotation></xs:element>"
        )
    };
    let fields = "<xs:appinfo><d:tooltip>Tip</d:tooltip><d:summary>Short.</d:summary><d:about>
        <d:description><d:para>Long.</d:para></d:description></d:about></xs:appinfo>";
    let body = [
        element("fields", fields),
        element(
            "sentence",
            "<xs:appinfo>The height above the ground.</xs:appinfo>",
        ),
        element(
            "both",
            &format!("{fields}<xs:documentation>Own.</xs:documentation>"),
        ),
        element("setting", "<xs:appinfo>column=HEIGHT</xs:appinfo>"),
    ];
    let built = Built::schema(&body.concat());

    let listing = built.page("doc/reference/t/index.html");
    listing
        .shows("both Own. fields Short. sentence The height above the ground. setting")
        .lacks("HEIGHT");
    built.component("element/fields").has("<p>Long.</p>");

    // The lint counts the same three as documented, of four elements and a namespace.
    let manifest = built.scratch.read("xsdpack.toml");
    for (floor, status) in [(60, 0), (61, 1)] {
        built.scratch.write(
            "xsdpack.toml",
            format!("{manifest}[lints]\ndocumentation-floor = {floor}\n"),
        );
        built.scratch.run(&["check"]).exits(status);
    }
}

#[test]
fn images_in_annotations_are_shipped_for_every_page_that_shows_them() {
    let image = r#"<svg xmlns="http://www.w3.org/2000/svg"/>"#;
    let body = format!(
        "{}<xs:element name='a'>{}</xs:element><xs:element name='b'>{}</xs:element>",
        documented("![overview](img/a%20plan.svg)"),
        documented(
            "<p xmlns='http://www.w3.org/1999/xhtml'>See <img alt='plan' src='img/a plan.svg'/></p>"
        ),
        documented("![lost](img/gone.png) ![settings](xsdpack.toml) `![code](img/none.png)`"),
    );
    let built = Built::of(project("", &body, &[("img/a plan.svg", image)]));

    built
        .page("doc/index.html")
        .has(r#"<img src="files/img/a%20plan.svg" alt="overview""#);
    built
        .component("element/a")
        .has(r#"<img src="../../../files/img/a%20plan.svg""#);
    built
        .component("element/b")
        .lacks("<img")
        .shows("[lost](img/gone.png)");
    assert!(!built.path("doc/files/xsdpack.toml").exists());

    let said = &built.ran.stderr;
    assert!(
        said.contains("`img/gone.png` leads to no file") && said.contains("is not an image"),
        "{said}"
    );
    assert!(!said.contains("`img/none.png`"), "{said}");
}

#[test]
fn a_name_in_backticks_links_to_the_nearest_component() {
    let local = |name: &str| format!("<xs:element name='{name}' type='xs:int'/>");
    let body = format!(
        "<xs:element name='order'>{}<xs:complexType><xs:sequence>{}</xs:sequence><xs:attribute name='code'/></xs:complexType></xs:element>
        <xs:complexType name='A'><xs:sequence>{}{}</xs:sequence></xs:complexType>
        <xs:complexType name='B'><xs:sequence>{}</xs:sequence></xs:complexType>{}",
        documented("`line`, `@code`, `&lt;code>`, `A`, `twice`, `order`, `xs:code` and `unknown`."),
        local("line"), local("line"), local("twice"), local("twice"), local("code"),
    );
    let page = Built::schema(&body).component("element/order");

    for (href, name) in [
        ("element/order.html#/line", "line"),
        ("element/order.html#/@code", "@code"),
        ("element/code.html", "&lt;code&gt;"),
        ("type/A.html", "A"),
    ] {
        page.has(&format!(r#"{href}"><code>{name}</code></a>"#));
    }
    page.has(
        ", <code>twice</code>, <code>order</code>, <code>xs:code</code> and <code>unknown</code>.",
    );
}

#[test]
fn escaped_html_is_prose_and_other_tags_stay_visible() {
    let said = |name: &str, text: &str| {
        let text = text.replace('<', "&lt;");
        element(
            name,
            &format!("<xs:documentation>{text}</xs:documentation>"),
        )
    };
    let body = [
        said(
            "html",
            "Give <tt>0</tt> in <retries>.<br>See <a href='https://a.example/' onclick='x()'>this</a>, `<i>x</i>`.",
        ),
        said("example", "Write <book><em>1</em></book> or <em>."),
        said("code", "Write <code>GB</code>."),
    ];
    let built = Built::schema(&body.concat());

    built
        .component("element/html")
        .has(r#"Give <tt>0</tt> in &lt;retries&gt;.<br>See <a href="https://a.example/">this</a>, <code>&lt;i&gt;x"#);
    built
        .component("element/example")
        .has("<p>Write &lt;book&gt;&lt;em&gt;1&lt;/em&gt;&lt;/book&gt; or &lt;em&gt;.</p>");
    built
        .component("element/code")
        .has("<p>Write &lt;code&gt;GB&lt;/code&gt;.</p>");
}

#[test]
fn a_version_label_is_no_summary() {
    let body = [
        element(
            "a",
            "<xs:documentation source='version'>2.4.0+</xs:documentation>
             <xs:documentation source='description'>One job.</xs:documentation>",
        ),
        element(
            "b",
            "<xs:documentation>Since 1.2\n\nIts owner.</xs:documentation>",
        ),
        element("c", "<xs:documentation>2.4 GHz band.</xs:documentation>"),
    ];
    let built = Built::schema(&body.concat());

    built
        .component("index")
        .shows("a One job. b Its owner. c 2.4 GHz band.");
    built
        .component("element/a")
        .shows("Version 2.4.0+ One job. Type");
}
