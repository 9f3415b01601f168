//! `[profile]`, case by case. `random` asks Xerces about many more.

use super::*;

const BUILT: &str = "cut/dist/cut-1.0.0";

/// Makes `cut` a profile of the dependency `of`, which is the project `base`.
fn write_profile(scratch: &Scratch, of: &str, lines: &str) {
    let manifest = format!(
        "[package]\nname = 'cut'\nversion = '1.0.0'\nlicense = 'MIT'\n\
         [dependencies.{of}]\npath = '../base'\n[profile]\nof = '{of}'\n{lines}\n"
    );
    scratch.write("cut/xsdpack.toml", manifest);
}

fn of_fleet(lines: &str) -> Scratch {
    let scratch = town_and_base();
    write_profile(&scratch, "fleet", lines);
    scratch
}

/// A profile of a schema in no namespace with these `components`.
fn of_schema(components: &str, lines: &str) -> Scratch {
    let base = schema("", components);
    let scratch = Scratch::new(&[("base/xsdpack.toml", MANIFEST), ("base/main.xsd", &base)]);
    write_profile(&scratch, "t", lines);
    scratch
}

/// Builds the profile. The base must accept all the documents, and the release the first list.
#[track_caller]
fn assert_narrows(scratch: &Scratch, accepted: &[&str], rejected: &[&str]) -> Ran {
    let built = scratch.run(&["build", "cut"]).exits(0);
    assert!(!built.stderr.contains("not-proved"), "{}", built.stderr);

    for (documents, status) in [(accepted, 0), (rejected, 1)] {
        for document in documents {
            scratch.write("d.xml", document);
            scratch
                .run(&["validate", "--schema", "base", "d.xml"])
                .exits(0);
            let ran = scratch.run(&["validate", "--schema", BUILT, "d.xml"]);
            assert_eq!(ran.status, Some(status), "{document}\n{}", ran.stderr);
        }
    }
    built
}

fn fleet(content: &str) -> String {
    format!("<fleet xmlns='urn:example:fleet'>{content}</fleet>")
}

fn bike(content: &str) -> String {
    format!("<bike><frame>1</frame>{content}</bike>")
}

#[test]
fn each_kind_of_line_is_said_in_the_schemas_and_on_the_page() {
    let scratch = of_fleet(
        "drop = ['/fleet/bike/bell', '//depot']\nrequire = ['/fleet/bike/colour']\n\
         values = { '/fleet/bike/colour' = ['red'] }\nmax-occurs = { '/fleet/bike' = 2 }\n\
         notes = { '/fleet/bike/frame' = 'Stamped <b>under</b> the saddle.' }",
    );
    let red = bike("<colour>red</colour>");
    let built = assert_narrows(
        &scratch,
        &[&fleet(&red.repeat(2))],
        &[
            &fleet(&red.repeat(3)),
            &fleet(&bike("")),
            &fleet(&bike("<colour>teal</colour>")),
            &fleet(&bike("<colour>red</colour><bell>1</bell>")),
            &fleet(&format!("{red}<depot/>")),
        ],
    );
    assert!(!built.stderr.contains("profile-needs-rules"));
    scratch.run(&["verify", BUILT]).exits(0);

    let schema = scratch.read(&format!("{BUILT}/schemas/fleet.xsd"));
    assert!(schema.contains("The number on the frame.") && !schema.contains("Depot"));
    assert!(schema.contains("Stamped &lt;b&gt;under"));
    let page = scratch.read(&format!("{BUILT}/doc/pages/profile/differences.html"));
    assert!(page.contains("What differs from fleet 1.0.0") && page.contains("At most 2."));
    assert!(page.contains("Stamped &lt;b&gt;under"));
}

#[test]
fn a_line_that_widens_or_names_nothing_is_an_error_on_that_line() {
    for (line, words) in [
        (
            "drop = ['/fleet/bike/frame']",
            "requires `/fleet/bike/frame`",
        ),
        ("drop = ['/fleet/bike/belll']", "did you mean `bell`?"),
        ("drop = ['fleet']", "does not start with `/`"),
        ("drop = ['/fleet']", "drops every root"),
        ("values = { '//colour' = ['mauve'] }", "`mauve` would widen"),
        ("values = { '//rider' = ['me'] }", "no value"),
        ("max-occurs = { '//bell' = 2 }", "which allows 1"),
        ("notes = { '//horn' = 'Loud.' }", "names nothing"),
        ("require = ['/fleet/*/fax']", "`bike` cannot have"),
    ] {
        let ran = of_fleet(line).run(&["check", "cut"]).exits(1).says(words);
        let line_number = if words == "drops every root" { 8 } else { 9 };
        ran.says(&format!("xsdpack.toml:{line_number}:"));
    }
}

#[test]
fn one_place_of_a_shared_type_is_narrowed_alone() {
    let scratch = of_fleet("drop = ['//rider/fax']\nrequire = ['/fleet/owner/email']");
    let owner = |content| fleet(&format!("<owner>{content}</owner>{}", bike("<rider/>")));
    let rider = fleet(&bike("<rider><fax/></rider>"));
    let built = assert_narrows(&scratch, &[&owner("<email/><fax/>")], &[&owner(""), &rider]);
    assert!(!built.stderr.contains("profile-needs-rules"));
}

#[test]
fn a_path_into_a_recursion_holds_at_its_depth_only() {
    let scratch = of_schema(
        "<xs:element name='part' type='Part'/><xs:complexType name='Part'><xs:sequence>
         <xs:element name='part' type='Part' minOccurs='0'/></xs:sequence>
         <xs:attribute name='id'/></xs:complexType>",
        "require = ['/part/part/@id']",
    );
    assert_narrows(
        &scratch,
        &["<part><part id='1'><part/></part></part>"],
        &["<part><part/></part>"],
    );
}

#[test]
fn what_only_a_derived_type_has_can_be_dropped_or_required() {
    let components = "<xs:element name='r'><xs:complexType><xs:sequence>
        <xs:element name='v' type='Vehicle'/></xs:sequence></xs:complexType></xs:element>
        <xs:complexType name='Vehicle'/><xs:complexType name='Bus'><xs:complexContent>
        <xs:extension base='Vehicle'><xs:attribute name='seats'/></xs:extension>
        </xs:complexContent></xs:complexType>";
    let xsi = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
    let [plain, bus, seated] = ["", "xsi:type='Bus'", "xsi:type='Bus' seats='9'"]
        .map(|attributes| format!("<r {xsi}><v {attributes}/></r>"));

    let dropping = of_schema(components, "drop = ['/r/v/@seats']");
    assert_narrows(&dropping, &[&plain, &bus], &[&seated]);
    let requiring = of_schema(components, "require = ['/r/v/@seats']");
    assert_narrows(&requiring, &[&seated], &[&plain, &bus]);
}

#[test]
fn a_rule_says_what_the_schemas_cannot() {
    let scratch = of_schema(
        "<xs:element name='r'><xs:complexType><xs:choice maxOccurs='unbounded'>
         <xs:element name='a' type='xs:int'/><xs:element name='b' type='xs:int'/>
         </xs:choice></xs:complexType></xs:element>",
        "require = ['/r/a']\nmax-occurs = { '/r/b' = 1 }",
    );
    let (a, b) = ("<a>1</a>", "<b>1</b>");
    assert_narrows(
        &scratch,
        &[&format!("<r>{a}{b}{a}</r>")],
        &[&format!("<r>{b}</r>"), &format!("<r>{b}{a}{b}</r>")],
    )
    .says("XSD cannot say 2 lines");
}

#[test]
fn only_what_examples_use_or_keep_names_stays() {
    let scratch =
        of_fleet("keep-examples = true\nkeep = ['/fleet/depot/**']\n[examples]\nvalid = ['a.xml']");
    let example = bike("<bell>1</bell>");
    scratch.write("cut/a.xml", fleet(&example));
    assert_narrows(
        &scratch,
        &[&fleet(&format!("{example}<depot places='1'/>"))],
        &[&fleet(&bike("<rider/>"))],
    );
}

#[test]
fn the_rules_of_the_base_and_of_the_profile_both_run() {
    let scratch = of_fleet("drop = ['//bell']\n[rules]\nschematron = ['own.sch']");
    let own = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'>
        <ns prefix='f' uri='urn:example:fleet'/><pattern><rule context='f:fleet'>
        <assert test='f:owner'>A fleet has an owner.</assert></rule></pattern></schema>";
    scratch.write("cut/own.sch", own);
    scratch.run(&["build", "cut"]).exits(0);

    scratch.write("d.xml", fleet("<bike><frame/></bike>"));
    let ran = scratch.run(&["validate", "--schema", BUILT, "d.xml"]);
    ran.says("A fleet has an owner")
        .says("A frame has a number");
}

#[test]
fn two_versions_of_a_profile_are_compared_like_any_project() {
    let scratch = of_fleet("drop = ['//bell']");
    scratch.run(&["build", "cut"]).exits(0);
    write_profile(&scratch, "fleet", "drop = ['//bell', '//rider']");
    let ran = scratch.run(&["diff", BUILT, "cut"]).exits(1);
    ran.prints("/fleet/bike/rider");
}

#[test]
fn after_an_update_a_line_at_fault_says_what_changed() {
    let scratch = of_fleet("drop = ['/fleet/bike/bell']\nvalues = { '//colour' = ['teal'] }");
    release(&scratch, "base");
    let update = |zip| scratch.run(&["update", "fleet", zip, "cut"]).exits(0);
    update("town/deps/fleet-1.0.0.zip");

    scratch.edit(
        "base/fleet.xsd",
        r#""xs:boolean" minOccurs="0""#,
        r#""xs:boolean""#,
    );
    scratch.edit("base/fleet.xsd", "teal", "blue");
    scratch.edit("base/xsdpack.toml", "1.0.0", "2.0.0");
    scratch.edit("base/xsdpack.toml", r#"valid = ["examples/*.xml"]"#, "");
    release(&scratch, "base");

    let bell = "in fleet 1.0.0 `bell` is optional";
    update("town/deps/fleet-2.0.0.zip").says(bell);
    let checked = scratch.run(&["check", "cut"]).exits(1).says(bell);
    checked.says("in fleet 2.0.0 `colour` takes");
}

#[test]
fn bump_and_fmt_leave_what_is_the_bases_alone() {
    let scratch = of_fleet("drop = ['//bell']\n[format]\nindent = 4");
    scratch.edit(
        "base/fleet.xsd",
        "urn:example:fleet",
        "urn:example:fleet:1.0.0",
    );
    scratch.edit(
        "base/rules.sch",
        "urn:example:fleet",
        "urn:example:fleet:1.0.0",
    );
    scratch.run(&["fmt", "cut"]).exits(0);
    let mut bump = scratch.command(XSDPACK);
    Ran::of(
        bump.current_dir(scratch.path("cut"))
            .args(["bump", "major"]),
    )
    .exits(0);

    let files = files_in(&scratch.path("cut"));
    assert_eq!(Vec::from_iter(files.keys()), ["xsdpack.toml"]);
    assert!(scratch.read("cut/xsdpack.toml").contains("2.0.0"));
}

#[test]
fn the_licence_page_names_the_base() {
    let scratch = of_fleet("");
    scratch.run(&["build", "cut"]).exits(0);
    let page = scratch.read(&format!("{BUILT}/license.html"));
    assert!(page.contains("cut from those of <b>fleet 1.0.0"), "{page}");
}

#[test]
fn a_generated_file_never_hides_one_of_the_authors() {
    let scratch = of_fleet("");
    scratch.write("cut/profile/profile.sch", "<mine/>");
    scratch
        .run(&["check", "cut"])
        .exits(1)
        .says("has the path of");
}

/// XSD 1.0 reads a sequence with one particle left as that particle.
#[test]
fn a_restriction_stays_legal_when_only_a_choice_is_left_in_it() {
    let content = "<xs:sequence><xs:element name='a' minOccurs='0' type='xs:int'/>
        <xs:choice maxOccurs='2'><xs:element name='b' type='xs:string'/>
        <xs:element name='c' type='xs:string'/></xs:choice></xs:sequence>";
    let components = format!(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='wide' type='Wide'/>
         <xs:element name='slim' type='Slim'/></xs:sequence></xs:complexType></xs:element>
         <xs:complexType name='Wide' block='#all'>{content}</xs:complexType>
         <xs:complexType name='Slim'><xs:complexContent><xs:restriction base='Wide'>{content}
         </xs:restriction></xs:complexContent></xs:complexType>"
    );
    let document = |slim| format!("<r><wide><a>1</a><b/></wide><slim>{slim}<c/></slim></r>");
    let scratch = of_schema(&components, "drop = ['/r/slim/a']");
    assert_narrows(&scratch, &[&document("")], &[&document("<a>1</a>")]);
}

#[test]
fn lines_that_no_document_can_keep_together_are_an_error() {
    let base = "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='c' minOccurs='0'/>
        <xs:choice><xs:element name='a'/><xs:element name='b'/></xs:choice></xs:sequence></xs:complexType></xs:element>";
    for (lines, message) in [
        (
            "drop = ['/r/c']\nrequire = ['/r/c']",
            "`/r/c` is both required and dropped",
        ),
        (
            "require = ['/r/a', '/r/b']",
            "allows only one of `/r/a` and `/r/b`",
        ),
    ] {
        let ran = of_schema(base, lines).run(&["check", "cut"]).exits(1);
        assert!(!ran.stderr.contains("widen"), "{}", ran.stderr);
        ran.says(message);
    }
    let both = of_schema(base, "require = ['/r/a', '/r/c']");
    assert_narrows(&both, &["<r><c/><a/></r>"], &["<r><a/></r>"]);
}

#[test]
fn an_empty_element_has_its_default_however_that_is_spelt() {
    let base = "<xs:element name='r'><xs:complexType><xs:sequence>
        <xs:element name='d' type='xs:decimal' default='1'/></xs:sequence></xs:complexType></xs:element>";
    let scratch = of_schema(base, "values = { '/r/d' = ['1.0'] }");
    assert_narrows(&scratch, &["<r><d/></r>"], &["<r><d>2</d></r>"]);
}
