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
