//! The values by which a document states its version.

use super::{OLD, changes_nothing, moves_only_the_marks, project};
use crate::support::schema;

const EXAMPLES: &str = "[examples]\nvalid = ['a.xml']\n";

fn root_with(attributes: &str) -> String {
    format!("<xs:element name='a'><xs:complexType>{attributes}</xs:complexType></xs:element>")
}

fn restricted(name: &str, facets: &str) -> String {
    format!(
        "<xs:attribute name='{name}'><xs:simpleType><xs:restriction base='xs:token'>{facets}\
         </xs:restriction></xs:simpleType></xs:attribute>"
    )
}

#[test]
fn stamps_move_in_schemas_and_examples_but_other_values_do_not() {
    let attributes = [
        "<xs:attribute name='version' fixed='@'/>",
        "<xs:attribute name='schemaVersion' default='@'/>",
        "<xs:attribute name='scale' fixed='1.0'/>",
        "<xs:attribute name='documentVersion'/>",
        &restricted("release", "<xs:enumeration value='v@'/>"),
        &restricted("formatVersion", r"<xs:pattern value='@\.\d+'/>"),
    ];
    let main = schema("http://example.org/t/@", &root_with(&attributes.concat()));
    let example = "<a xmlns='http://example.org/t/@' version='@' schemaVersion='@' scale='1.0'\n\
        documentVersion='1.0' release='v@' formatVersion='@.0'/>";

    moves_only_the_marks(EXAMPLES, &[("main.xsd", &main), ("a.xml", example)])
        .says("main.xsd:2: fixed `1.0` is now `1.1`")
        .says("name='scale' fixed='1.0'")
        .says("a.xml:2:18: documentVersion='1.0'");
}

#[test]
fn a_stamp_that_lists_past_versions_gains_the_new_one() {
    let listed = "\r\n  <xs:enumeration value='0.9'/>\r\n  <xs:enumeration value='1.0'/>";
    let attributes =
        restricted("version", listed) + &restricted("release", r"<xs:pattern value='0\.9|1\.0'/>");
    let example = format!("<a xmlns='{OLD}' version='1.0' release='0.9'/>");
    let project = project(
        EXAMPLES,
        &[
            ("main.xsd", &schema(OLD, &root_with(&attributes))),
            ("a.xml", &example),
        ],
    );

    project
        .run(&["bump", "minor"])
        .exits(0)
        .says("enumeration `1.1` is added");
    let main = project.read("main.xsd");
    assert!(main.contains(&format!("{listed}\r\n  <xs:enumeration value=\"1.1\"/>")));
    assert!(main.contains(r"'0\.9|1\.0|1\.1'"));
    assert!(
        project
            .read("a.xml")
            .contains("version='1.1' release='0.9'")
    );
}

/// The manifest's settings with `stamps` declared. `AT` stands for the `@` of a path.
fn declaring(stamps: &str) -> String {
    format!("{EXAMPLES}[versioning]\nstamps = [{stamps}]\n").replace("AT", "\\u0040")
}

fn holding(name: &str, children: &str, attributes: &str) -> String {
    format!(
        "<xs:element name='{name}'><xs:complexType><xs:sequence>{children}</xs:sequence>\
         {attributes}</xs:complexType></xs:element>"
    )
}

#[test]
fn the_version_of_something_else_never_moves() {
    let names = [
        "conversionFactor",
        "tlsVersion",
        "min-version",
        "releaseFee",
    ];
    let fixed = names.map(|name| format!("<xs:attribute name='{name}' fixed='1.0'/>"));
    let version = |value: &str| format!("<xs:attribute name='version' fixed='{value}'/>");
    let body = holding(
        "a",
        "<xs:element ref='tls'/>",
        &(fixed.concat() + &version("@")),
    ) + &holding("tls", "", &version("1.0"));
    let values = names.map(|name| format!(" {name}='1.0'")).concat();
    let example = format!("<a version='@'{values}><tls version='1.0'/></a>");

    moves_only_the_marks(
        EXAMPLES,
        &[("main.xsd", &schema("", &body)), ("a.xml", &example)],
    )
    .says("note[stamp-not-moved]")
    .says(r#"stamps = ["/a/@version", "/a/@min-version""#)
    .says("/a/tls/@version");
}

#[test]
fn a_root_may_name_its_version_after_itself_or_in_another_language() {
    let names = ["aVersion", "SCHEMAVERSION", "versione"];
    let fixed = names.map(|name| format!("<xs:attribute name='{name}' fixed='@'/>"));
    let example = format!("<a{}/>", names.map(|name| format!(" {name}='@'")).concat());
    let main = schema("", &root_with(&fixed.concat()));
    moves_only_the_marks(EXAMPLES, &[("main.xsd", &main), ("a.xml", &example)]);
}

#[test]
fn declared_stamps_move_whatever_they_are_called_and_no_others() {
    let common = "<xs:attributeGroup name='G'><xs:attribute name='edition'/></xs:attributeGroup>";
    let group = "<xs:attributeGroup ref='G'/>";
    let own = "<xs:attribute name='version' fixed='1.0'/><xs:attribute name='kind' fixed='t-@'/>";
    let body = holding("a", &holding("book", "", group), &format!("{group}{own}")) + common;
    let example = "<a edition='v@.0' version='1.0' kind='t-@'><book edition='1.0'/></a>";

    let files = [("main.xsd", &*schema("", &body)), ("a.xml", example)];
    moves_only_the_marks(&declaring(r#""/a/ATedition", "a/ATkind""#), &files);

    let main = schema("", &root_with("<xs:attribute name='version' fixed='1.0'/>"));
    let files = [("main.xsd", &*main), ("a.xml", "<a version='1.0'/>")];
    moves_only_the_marks(&declaring(""), &files);
}

#[test]
fn a_stamp_may_be_the_text_of_an_element() {
    let version = |rest: &str| format!("<xs:element name='version' type='xs:token' {rest}/>");
    let children = holding("head", &version("fixed='@'"), "") + &holding("tool", &version(""), "");
    let main = schema("", &holding("a", &children, ""));
    let example = "<a><head><version> <!-- 1.0 -->@\n</version></head>\
        <tool><version>1.0</version></tool></a>";

    let files = [("main.xsd", &*main), ("a.xml", example)];
    moves_only_the_marks(&declaring("'/a/head/version'"), &files);
}

#[test]
fn the_type_of_a_stamp_moves_all_its_uses() {
    let types = r"<xs:simpleType name='V'><xs:restriction base='xs:string'>
        <xs:pattern value='@'/></xs:restriction></xs:simpleType>
        <xs:simpleType name='W'><xs:restriction base='V'/></xs:simpleType>";
    let info = |attribute: &str| holding("info", "", &format!("<xs:attribute {attribute}/>"));
    let children = holding("bill", &info("name='n' type='W'"), "")
        + &holding("tool", &info("name='n'"), "")
        + "<xs:element name='layout' type='V'/>";
    let body = holding("a", &children, "<xs:attribute name='versao' type='V'/>") + types;
    let example = "<a versao='@'><bill><info n='@'/></bill><tool><info n='1.0'/></tool>\
        <layout>@</layout></a>";

    moves_only_the_marks(
        EXAMPLES,
        &[("main.xsd", &schema("", &body)), ("a.xml", example)],
    );
}

#[test]
fn a_list_that_keeps_the_old_version_moves_no_value_of_another_name() {
    let body = root_with(
        "<xs:attribute name='version' type='V'/><xs:attribute name='since' type='V'/>",
    ) + "<xs:simpleType name='V'><xs:restriction base='xs:string'><xs:enumeration value='0.9'/>\
         <xs:enumeration value='1.0'/></xs:restriction></xs:simpleType>";
    let main = schema("", &body);
    let files = [
        ("main.xsd", &*main),
        ("a.xml", "<a version='1.0' since='1.0'/>"),
    ];

    let project = project(EXAMPLES, &files);
    project.run(&["bump", "minor"]).exits(0);
    assert_eq!(project.read("a.xml"), "<a version='1.1' since='1.0'/>");
}

#[test]
fn a_declared_stamp_that_cannot_move_is_reported() {
    let main = schema("", &root_with("<xs:attribute name='version' fixed='7'/>"));
    let with = |stamps| {
        project(
            &declaring(stamps),
            &[("main.xsd", &main), ("a.xml", "<a/>")],
        )
    };

    for (stamps, fault) in [
        ("'/a/@verison'", "leads to no attribute"),
        ("'/b/@version'", "leads to no attribute"),
        ("'/t:a/@version'", "is not a path"),
    ] {
        let project = with(stamps);
        project.run(&["check"]).exits(1).says(fault);
        changes_nothing(&project, &["bump", "minor"]).says("xsdpack.toml:11:11");
    }
    let ran = with("'/a/@version'").run(&["bump", "minor"]);
    ran.exits(0).says("warning[stamp-not-moved]");
}
