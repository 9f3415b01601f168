//! `xsdpack fmt`.

use crate::support::{MANIFEST, Scratch, files_in, fuzz_setting, schema};

fn project(settings: &str, main: &str) -> Scratch {
    Scratch::new(&[
        ("xsdpack.toml", &format!("{MANIFEST}{settings}")),
        ("main.xsd", main),
    ])
}

/// Checks that the schema with `body` is formatted as that with `wanted`, for good.
#[track_caller]
fn formats(settings: &str, body: &str, wanted: &str) {
    let project = project(settings, &schema("", body));
    project.run(&["fmt"]).exits(0);
    assert_eq!(project.read("main.xsd"), schema("", wanted));
    project.run(&["fmt", "--check"]).exits(0);
}

#[test]
fn only_the_space_between_and_inside_tags_changes() {
    formats(
        "",
        "  <xs:element   name = 'a'  >  \n\
         \x20   <xs:annotation><xs:documentation  >Two  spaces,\n and <b  >a</b> <i/> &amp;</xs:documentation>\n\
         <xs:appinfo> <x  y='1'/></xs:appinfo></xs:annotation >\n\
         \t<xs:complexType>  <!-- why -->\n\
         <!-- own line -->\n\
         <!-- two\n     lines --><xs:sequence> </xs:sequence>\n\
         <xs:attribute name='b'\n              default='x  > y'/></xs:complexType></xs:element>\n \n\n\
         \x20 <xs:element name=\"c\"/>",
        "  <xs:element name='a'>\n\
         \x20   <xs:annotation>\n\
         \x20     <xs:documentation>Two  spaces,\n and <b  >a</b> <i/> &amp;</xs:documentation>\n\
         \x20     <xs:appinfo> <x  y='1'/></xs:appinfo>\n\
         \x20   </xs:annotation>\n\
         \x20   <xs:complexType>  <!-- why -->\n\
         \x20     <!-- own line -->\n\
         <!-- two\n     lines -->\n\
         \x20     <xs:sequence></xs:sequence>\n\
         \x20     <xs:attribute name='b'\n                    default='x  > y'/>\n\
         \x20   </xs:complexType>\n\
         \x20 </xs:element>\n\n\n\
         \x20 <xs:element name=\"c\"/>",
    );
}

#[test]
fn the_style_is_the_projects_unless_the_manifest_gives_one() {
    let body = "\t<xs:element type='xs:int' name='a' />\n\t<xs:element name='b' />\n  <xs:element name='c'/>";
    formats("", body, &body.replace("  <", "\t<").replace("'/>", "' />"));
    formats(
        "[format]\nindent = 1\nattribute-order = ['name']\n",
        body,
        " <xs:element name='a' type='xs:int' />\n <xs:element name='b' />\n <xs:element name='c' />",
    );

    let wrong = project("[format]\nindent = 'wide'\n", &schema("", body));
    wrong
        .run(&["fmt"])
        .exits(1)
        .says("xsdpack.toml:9:")
        .says("\"tab\"");
}

#[test]
fn the_encoding_the_line_ends_and_the_entities_stay() {
    let text = |body: &str| {
        format!(
            "\u{FEFF}<!DOCTYPE xs:schema [ <!ENTITY é  \"<xs:element  name='e'/>\"> ]>\r\n{}",
            schema("", body).replace('\n', "\r\n")
        )
    };
    let utf16 = |text: String| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    let project = project("", "");
    project.write("main.xsd", utf16(text("&é;<xs:element name='é'/>")));

    project.run(&["fmt"]).exits(0);
    let wanted = utf16(text("  &é;\n  <xs:element name='é'/>"));
    assert!(files_in(&project.path(""))["main.xsd"] == wanted);
}

#[test]
fn check_prints_the_diff_and_changes_nothing() {
    let main = schema("", "<xs:element name='a' type='Undefined'/>");
    let project = project("", &main);
    let ran = project.run(&["fmt", "--check"]).exits(1);
    ran.prints("--- a/main.xsd\n")
        .prints("\n+  <xs:element name='a'");
    assert_eq!(project.read("main.xsd"), main);
}

#[test]
fn our_services_and_rules_are_formatted_and_no_file_of_others() {
    let rules = |body: &str| {
        format!("<schema xmlns='http://purl.oclc.org/dsdl/schematron'>{body}</schema>")
    };
    let pattern = "<pattern xmlns='http://purl.oclc.org/dsdl/schematron'><rule context='a'>\
        <assert test='b'><name/> <name/></assert></rule></pattern>";
    let import =
        |name| format!("<xs:import namespace='urn:{name}' schemaLocation='{name}/o.xsd'/>");
    let settings = "wsdl = ['s.wsdl']\n[rules]\nschematron = ['r.sch']\n\
        [dependencies.lib]\npath = 'lib'\n[versioning]\nearlier = ['old/**']\n";

    let project = project(
        settings,
        &schema("urn:t", &["lib", "old", "sub"].map(import).concat()),
    );
    for name in ["lib", "old", "sub"] {
        project.write(
            &format!("{name}/o.xsd"),
            schema(&format!("urn:{name}"), "<xs:element name='o'/>"),
        );
    }
    project.write(".gitmodules", "[submodule \"sub\"]\npath = sub\n");
    project.write("r.sch", rules("<include href='p.sch'/>"));
    project.write("p.sch", pattern);
    project.write(
        "s.wsdl",
        "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' targetNamespace='urn:t'>\
         <documentation><p/> <p/></documentation><message name='m'/></definitions>",
    );

    project
        .run(&["fmt", "lib/o.xsd"])
        .exits(2)
        .says("never formatted");
    assert_eq!(project.run(&["fmt", "r.sch"]).exits(0).stdout, "r.sch\n");
    assert_eq!(
        project.run(&["fmt"]).exits(0).stdout,
        "main.xsd\np.sch\ns.wsdl\n"
    );
    assert!(
        project
            .read("p.sch")
            .contains("\n    <assert test='b'><name/> <name/></assert>\n")
    );
    assert!(
        project
            .read("s.wsdl")
            .contains("\n  <documentation><p/> <p/></documentation>\n")
    );
}

#[test]
fn a_release_and_a_signed_file_are_left_alone() {
    let signature = "<xs:annotation><xs:appinfo>\
        <Signature xmlns='http://www.w3.org/2000/09/xmldsig#'/></xs:appinfo></xs:annotation>";
    let project = project(
        "",
        &schema("", &format!("{signature}<xs:element name='a'/>")),
    );
    project.run(&["build"]).exits(0);
    let before = files_in(&project.path(""));

    project
        .run(&["fmt"])
        .exits(0)
        .says("warning[not-formatted]");
    for path in [
        "dist/t-1.0.0",
        "dist/t-1.0.0.zip",
        "dist/t-1.0.0/schemas/main.xsd",
    ] {
        project
            .run(&["fmt", path])
            .exits(2)
            .says("a release cannot be formatted");
    }
    assert!(files_in(&project.path("")) == before);
}

/// A schema in which `~` stands for optional space, and `_` for space that is needed.
fn drawn_schema(random: &mut fastrand::Rng) -> String {
    const PARTS: [&str; 5] = [
        "<xs:element_name~=~'e#'_type=\"xs:string\"_default='a  >&lt;/'~/>",
        "<xs:element_name='e#'~>~<xs:complexType>~<xs:sequence~>~<xs:any~/>~</xs:sequence~>~</xs:complexType>~</xs:element>",
        "<xs:annotation>~<xs:documentation~> a\n  <b> c </b><![CDATA[ <d> ]]></xs:documentation>~</xs:annotation>",
        "<!-- <x>\n y --><?pi  z ?>",
        "<xs:simpleType_name='T#'>~<!-- c -->~<xs:list_itemType='xs:int'>~</xs:list>~</xs:simpleType>",
    ];
    const SPACES: [&str; 7] = [" ", "\t", "\n", "\n  ", " \r\n\t", "\n\n     ", ""];

    let part = |number: usize| {
        format!(
            "~{}",
            PARTS[random.usize(..5)].replace('#', &number.to_string())
        )
    };
    let body: String = (0..8).map(part).collect();
    let outline =
        format!("<xs:schema_xmlns:xs='http://www.w3.org/2001/XMLSchema'~>{body}~</xs:schema~>");
    let fill = |c| match c {
        '~' => SPACES[random.usize(..7)].into(),
        '_' => SPACES[random.usize(..6)].into(),
        _ => String::from(c),
    };
    outline.chars().map(fill).collect()
}

#[test]
fn fuzz_formatting_settles_at_once_and_changes_no_meaning() {
    let first = fuzz_setting("XSDPACK_FUZZ_SEED", 0);
    for seed in first..first + fuzz_setting("XSDPACK_FUZZ_CASES", 20) {
        let main = drawn_schema(&mut fastrand::Rng::with_seed(seed));
        let (old, new) = (project("", &main), project("", &main));
        new.run(&["fmt"]).exits(0);
        assert_eq!(new.run(&["fmt", "--check"]).stdout, "", "seed {seed}");

        let marks = |text: String| text.replace(char::is_whitespace, "");
        assert_eq!(marks(new.read("main.xsd")), marks(main), "seed {seed}");
        let old = old.path("");
        let changes = new
            .run(&["diff", old.to_str().unwrap(), "--format", "json"])
            .exits(0)
            .json();
        for change in changes["changes"].as_array().unwrap() {
            assert_eq!(change["kind"], "refactored", "seed {seed}");
        }
    }
}
