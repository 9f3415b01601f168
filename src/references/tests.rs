use super::*;

/// The locations in `text`, and `text` with each of them replaced by `N`.
fn found_and_rewritten(syntax: Syntax, text: &str) -> (Vec<String>, String) {
    let file = TextFile::from_text("test", text);
    let found = find(&file, syntax);
    assert!(found.fault.is_none(), "{:?}", found.fault);

    let references = found.references.iter();
    let changes: Vec<_> = references.clone().map(|one| (one, "N".into())).collect();
    let rewritten = String::from_utf8(file.edited(&edits(&changes))).unwrap();
    (
        references.map(|one| one.location.clone()).collect(),
        rewritten,
    )
}

/// In `marked`, each location that must be found stands between `«` and `»`.
#[track_caller]
fn assert_finds(syntax: Syntax, marked: &str) {
    let pieces: Vec<_> = marked.split(['«', '»']).collect();
    let wanted: Vec<_> = pieces.iter().skip(1).step_by(2).copied().collect();
    let rest: Vec<_> = pieces.iter().step_by(2).copied().collect();

    let (locations, rewritten) = found_and_rewritten(syntax, &pieces.concat());
    assert_eq!(locations, wanted);
    assert_eq!(rewritten, rest.join("N"));
}

#[test]
fn a_document_refers_by_its_prolog_hints_and_xinclude() {
    assert_finds(
        Syntax::Xml,
        "<?xml-model href='«a.xsd»'?><?xml-stylesheet type='text/xsl' href=\"«b.xsl»\"?>\
         <!DOCTYPE r PUBLIC 'id' '«c.dtd»' [<!ENTITY % d SYSTEM '«d.ent»'>]>\
         <r xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' href='data.xml' \
         xsi:schemaLocation='http://e/x «http://e/x»\r\n urn:f «f.xsd» «odd»'>\
         <i:include xmlns:i='http://www.w3.org/2001/XInclude' href='«g.xml»'/>\
         <s xsi:noNamespaceSchemaLocation=' «h.xsd» '/></r>",
    );
}

#[test]
fn a_schema_refers_by_directives_and_by_links_in_appinfo() {
    assert_finds(
        Syntax::Xml,
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:l='http://www.w3.org/1999/xlink'>
         <annotation><appinfo><a l:href='«labels.xml#x»'/><a l:href='#self'/></appinfo>
         <documentation><a l:href='prose'/></documentation></annotation>
         <include schemaLocation='«part.xsd»'/></schema>",
    );
}

#[test]
fn only_literal_calls_of_xpath_name_a_file() {
    assert_finds(
        Syntax::Xml,
        r#"<x:stylesheet xmlns:x="http://www.w3.org/1999/XSL/Transform"><x:import href="«a.xsl»"/>
        <x:if test="1 &lt; count(document( '«b.xml»' )/c) and doc(&quot;«c.xml»&quot;)"/>
        <x:if test="document('') or document($d) or document('e.xml', /) or my:doc('f.xml')"/>
        <p title="{unparsed-text('«g.txt»', 'utf-8')}" onclick="document('h')"/></x:stylesheet>"#,
    );
}

#[test]
fn a_value_with_entities_is_written_anew() {
    let (locations, rewritten) = found_and_rewritten(
        Syntax::Xml,
        "<!DOCTYPE r [<!ENTITY a 'urn:a a'>]>\
         <r xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='&a; urn:b R&amp;D'/>",
    );
    assert_eq!(locations, ["a", "R&D"]);
    assert!(rewritten.ends_with("i:schemaLocation='urn:a N urn:b N'/>"));
}

#[test]
fn languages_that_are_not_xml_refer_too() {
    assert_finds(
        Syntax::Dtd,
        "<!-- it's <!ENTITY % no SYSTEM 'no.ent'> --><!ENTITY % a SYSTEM '«a.ent»'>%a;
         <!ENTITY b PUBLIC \"-//B//EN\" \"«b.xml»\"><!NOTATION n SYSTEM 'viewer'><!ENTITY c 'text'>",
    );
    assert_finds(
        Syntax::Css,
        "@import '«a.css»'; /* url(no.png) */ p{background:url(«b.png»),url( \"«c d.png»\" )}",
    );
    assert_finds(
        Syntax::CompactRelaxNg,
        "# include \"no.rnc\"\ninclude \"«a.rnc»\" { start = external '«b.rnc»' }",
    );
}

#[test]
fn only_a_url_with_a_password_loses_its_user() {
    let kept = "mailto:a:b@example.org ssh://git@example.org http://example.org:80/a:b@c";
    assert_eq!(passwords::removed(kept), kept);
    assert_eq!(
        passwords::removed("<a href='https://me:p@ss@example.org/@x'>"),
        "<a href='https://example.org/@x'>"
    );

    let form = "ftp://user:password@host";
    assert_eq!(passwords::removed_from_prose(form.into()), form);
}
