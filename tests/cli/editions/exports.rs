//! `export`, and `[editions]`.

use super::*;
use crate::schemas::judges::{Question, ask};

fn project(main: &str) -> Scratch {
    Scratch::new(&[("xsdpack.toml", MANIFEST), ("main.xsd", main)])
}

/// It has a chameleon with other defaults, a redefinition, and an import.
fn scattered() -> Scratch {
    let scratch = project(&schema(
        "urn:t",
        "<xs:import namespace='urn:u' schemaLocation='lib/units.xsd'/>
         <xs:redefine schemaLocation='parts/bike.xsd'><xs:complexType name='Bike'><xs:complexContent>
         <xs:extension base='Bike'><xs:sequence><xs:element xmlns:u='urn:u' ref='u:inch'/></xs:sequence>
         </xs:extension></xs:complexContent></xs:complexType></xs:redefine>
         <xs:element name='bike' type='Bike'/>",
    ));
    let bike = "<xs:complexType name='Bike'><xs:sequence><xs:element name='frame' type='xs:int'>
        <xs:annotation><xs:documentation>On the frame.</xs:documentation></xs:annotation>
        </xs:element></xs:sequence></xs:complexType>";
    scratch.write("parts/bike.xsd", schema("", bike));
    let inch = "<xs:element name='inch' type='xs:int'/>";
    scratch.write("lib/units.xsd", schema("urn:u", inch));

    for (name, prefix) in [("good.xml", ""), ("bad.xml", "t:")] {
        let content = format!("<{prefix}frame>1</{prefix}frame><inch xmlns='urn:u'>2</inch>");
        scratch.write(name, format!("<t:bike xmlns:t='urn:t'>{content}</t:bike>"));
    }
    scratch
}

/// An assertion, an `all` that repeats, and a type alternative.
fn of_xsd_1_1() -> Scratch {
    let scratch = project(&schema(
        "",
        "<xs:element name='loan'><xs:complexType><xs:all>
         <xs:element name='fee' type='Fee' maxOccurs='3'>
         <xs:alternative test=\"@unit = 'cent'\" type='Cents'/></xs:element></xs:all>
         <xs:attribute name='from' type='xs:int'/><xs:attribute name='to' type='xs:int'/>
         <xs:assert test='@from le @to'/></xs:complexType></xs:element>
         <xs:complexType name='Fee'><xs:simpleContent><xs:extension base='xs:decimal'>
         <xs:attribute name='unit'/></xs:extension></xs:simpleContent></xs:complexType>
         <xs:complexType name='Cents'><xs:simpleContent><xs:restriction base='Fee'>
         <xs:maxInclusive value='99'/></xs:restriction></xs:simpleContent></xs:complexType>",
    ));
    for (name, from, fee) in [
        ("good", "9", "5"),
        ("late", "11", "5"),
        ("dear", "9", "100"),
    ] {
        let fees = format!("<fee>100</fee><fee unit='cent'>{fee}</fee>");
        let loan = format!("<loan from='{from}' to='10'>{fees}</loan>");
        scratch.write(&format!("{name}.xml"), loan);
    }
    scratch.write("bad.xml", "<loan from='one' to='2'><fee>1</fee></loan>");
    scratch
}

#[test]
fn flat_is_one_file_for_each_namespace_and_means_the_same() {
    let scratch = scattered();
    let ran = scratch.run(&["export", "flat", "--out", "flat"]).exits(0);
    assert_eq!(ran.stdout, "flat/main.xsd\n");

    let main = scratch.read("flat/main.xsd");
    assert!(main.contains("On the frame.") && !main.contains(":redefine"));
    assert!(main.contains(r#"schemaLocation="units.xsd""#));
    for (document, status) in [("good.xml", 0), ("bad.xml", 1)] {
        let arguments = ["validate", "--schema", "flat/main.xsd", document];
        scratch.run(&arguments).exits(status);
    }
    scratch.run(&["diff", "main.xsd", "flat/main.xsd"]).exits(0);
    scratch.run(&["diff", "flat/main.xsd", "main.xsd"]).exits(0);
}

#[test]
fn check_tells_a_stale_folder_and_writes_nothing() {
    let scratch = scattered();
    let check = ["export", "flat", "--out", "flat", "--check"];
    scratch.run(&check).exits(1).says("no folder `flat`");
    scratch.run(&check[..4]).exits(0);
    scratch.edit("flat/main.xsd", "\n", "\r\n");
    scratch.run(&check).exits(0);

    scratch.edit("lib/units.xsd", "xs:int", "xs:long");
    let before = files_in(&scratch.path("flat"));
    let ran = scratch.run(&check).exits(1);
    ran.says("`flat/units.xsd` is out of date");
    assert!(before == files_in(&scratch.path("flat")));
}

#[test]
fn an_export_never_replaces_the_sources() {
    let scratch = scattered();
    let before = files_in(&scratch.path(""));
    for out in [".", "parts"] {
        scratch.run(&["export", "flat", "--out", out]).exits(2);
    }
    assert!(before == files_in(&scratch.path("")));
}

#[test]
fn xsd_1_0_moves_assertions_and_alternatives_to_rules() {
    let scratch = of_xsd_1_1();
    let ran = scratch.run(&["export", "xsd-1.0", "--out", "old"]).exits(0);
    ran.says("an assertion is checked by `rules.sch`");
    assert!(scratch.read("old/loosenings.txt").contains("@from le @to"));

    for (document, status) in [("good.xml", 0), ("late.xml", 1), ("dear.xml", 1)] {
        scratch.run(&["validate", document]).exits(status);
        let older = [
            "validate",
            "--xsd-version=1.0",
            "--schema=old/main.xsd",
            document,
        ];
        scratch.run(&older).exits(0);
        let rules = [
            "validate",
            "--only-rules",
            "--rules=old/rules.sch",
            document,
        ];
        scratch.run(&rules).exits(status);
    }
}

#[test]
fn the_rules_of_xsd_1_0_know_of_defaults_and_of_nil() {
    let scratch = project(&schema(
        "",
        "<xs:element name='r'><xs:complexType><xs:choice>
         <xs:element name='even' type='Even' default='2'/><xs:element name='bare' type='Even'/>
         <xs:element name='span' nillable='true'><xs:complexType><xs:attribute name='to' type='xs:int'/>
         <xs:assert test='@to gt 0'/></xs:complexType></xs:element>
         <xs:element name='box'><xs:complexType><xs:sequence><xs:element name='n' type='xs:int' default='1'/>
         </xs:sequence><xs:assert test='n gt 0'/></xs:complexType></xs:element>
         </xs:choice></xs:complexType></xs:element>
         <xs:simpleType name='Even'><xs:restriction base='xs:int'><xs:assertion test='$value mod 2 = 0'/>
         </xs:restriction></xs:simpleType>",
    ));
    scratch.run(&["export", "xsd-1.0", "--out", "old"]).exits(0);

    for (content, status) in [
        ("<even/>", 0),
        ("<even>3</even>", 1),
        ("<bare>3</bare>", 1),
        ("<span i:nil='true' to='1'/>", 0),
        ("<span i:nil='true' to='0'/>", 1),
        ("<box><n/></box>", 0),
    ] {
        let xsi = "xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";
        scratch.write("d.xml", format!("<r {xsi}>{content}</r>"));
        scratch.run(&["validate", "d.xml"]).exits(status);
        let by_rules = ["validate", "--only-rules", "--rules=old/rules.sch", "d.xml"];
        scratch.run(&by_rules).exits(status);
    }
}

#[test]
fn xsd_1_0_accepts_what_only_1_1_can_and_makes_no_rule_that_is_too_strict() {
    let scratch = project(&schema(
        "",
        "<xs:element name='book'><xs:complexType><xs:sequence><xs:element name='page' type='Text'>
         <xs:alternative test='@language' type='Text'/><xs:alternative type='xs:error'/>
         </xs:element></xs:sequence><xs:attribute name='language' inheritable='true'/>
         <xs:attribute name='isbn' type='xs:ID'/><xs:attribute name='shelf' type='xs:ID'/>
         <xs:assert test='empty(comment())'/></xs:complexType></xs:element>
         <xs:simpleType name='Text' final='extension'><xs:restriction base='xs:string'/></xs:simpleType>",
    ));
    let book = "<book language='de' isbn='a' shelf='b'><!-- c --><page/></book>";
    scratch.write("good.xml", book);
    scratch.run(&["validate", "good.xml"]).exits(0);

    let ran = scratch.run(&["export", "xsd-1.0", "--out", "old"]).exits(0);
    ran.says("checked only as a name")
        .says("a type alternative is left out");
    assert!(!scratch.path("old/rules.sch").exists());
    let older = [
        "validate",
        "--xsd-version=1.0",
        "--schema=old/main.xsd",
        "good.xml",
    ];
    scratch.run(&older).exits(0);
}

#[test]
#[ignore = "needs java and xmllint"]
fn xerces_and_xmllint_load_each_edition() {
    for (edition, scratch) in [("flat", scattered()), ("xsd-1.0", of_xsd_1_1())] {
        scratch.run(&["export", edition, "--out", "out"]).exits(0);
        let verdicts = ask(&["good.xml", "bad.xml"].map(|document| Question {
            schema: scratch.path("out/main.xsd"),
            document: Some(scratch.path(document)),
        }));
        let agreed = Vec::from_iter(verdicts.iter().map(|one| one.agreed()));
        assert_eq!(agreed, [Some(true), Some(false)], "{verdicts:?}");
    }
}

#[test]
fn a_flat_wsdl_holds_its_schemas_and_what_it_imports() {
    let scratch = scattered();
    let wsdl = |content: &str| {
        format!(
            "<definitions xmlns='http://schemas.xmlsoap.org/wsdl/' xmlns:s='urn:s' xmlns:t='urn:t'
             xmlns:xs='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:s'>{content}</definitions>"
        )
    };
    let messages = "<types><xs:schema><xs:import namespace='urn:t' schemaLocation='main.xsd'/>
        </xs:schema></types><message name='In'><part name='p' element='t:bike'/></message>";
    let service = "<import namespace='urn:s' location='messages.wsdl'/><portType name='Shop'>
        <operation name='Sell'><input message='s:In'/></operation></portType>";
    scratch.write("messages.wsdl", wsdl(messages));
    scratch.write("shop.wsdl", wsdl(service));
    append(&scratch, "xsdpack.toml", "wsdl = ['shop.wsdl']\n");
    let ran = scratch.run(&["export", "flat", "--out", "flat"]).exits(0);
    ran.prints("flat/shop.wsdl");

    let flat = scratch.read("flat/shop.wsdl");
    assert!(!flat.contains("ocation="), "{flat}");
    let manifest = MANIFEST.replace(r#"entries = ["main.xsd"]"#, "wsdl = ['shop.wsdl']");
    let alone = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("shop.wsdl", &flat),
        ("good.xml", &scratch.read("good.xml")),
    ]);
    alone.run(&["validate", "good.xml"]).exits(0);
}

const EVERYTHING: &str = "[editions]\ninclude = ['flat', 'xsd-1.0']\nmaven = 'org.example:bikes'\n";

#[test]
fn a_release_has_its_editions_and_the_same_jar_each_time() {
    let scratch = scattered();
    append(&scratch, "xsdpack.toml", EVERYTHING);
    scratch.run(&["build"]).exits(0);
    scratch.run(&["verify", "dist/t-1.0.0.zip"]).exits(0);
    let first = files_in(&scratch.path("dist"));
    for edition in ["flat", "xsd-1.0"] {
        assert!(first.contains_key(&format!("t-1.0.0/editions/{edition}/units.xsd")));
    }
    assert!(
        scratch
            .read("dist/t-1.0.0.pom")
            .contains("<artifactId>bikes<")
    );

    scratch.run(&["build"]).exits(0);
    assert!(first == files_in(&scratch.path("dist")));
    scratch.write("dist/t-1.0.0.jar", "someone else's");
    scratch.run(&["build"]).exits(2).says("is in the way");
}
