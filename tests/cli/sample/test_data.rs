//! Samples for a path, and sets of test data.

use crate::support::{MANIFEST, Ran, Scratch, files_in, repository, schema};
use std::collections::{BTreeMap, BTreeSet};

const FLEET: &str = r#"
<xs:element name="fleet">
  <xs:complexType>
    <xs:sequence>
      <xs:choice><xs:element name="town" type="Code"/><xs:element name="club" type="xs:date"/></xs:choice>
      <xs:element ref="vehicle" maxOccurs="unbounded"/>
      <xs:element name="loan" minOccurs="0" maxOccurs="3">
        <xs:complexType><xs:attribute name="of" type="xs:int"/></xs:complexType>
      </xs:element>
    </xs:sequence>
    <xs:attribute name="version" type="xs:token" fixed="1" use="required"/>
  </xs:complexType>
  <xs:key name="Number"><xs:selector xpath="bike|tandem"/><xs:field xpath="@number"/></xs:key>
  <xs:keyref name="Loan" refer="Number"><xs:selector xpath="loan"/><xs:field xpath="@of"/></xs:keyref>
</xs:element>
<xs:element name="vehicle" type="Vehicle" abstract="true"/>
<xs:element name="bike" substitutionGroup="vehicle"/>
<xs:element name="tandem" substitutionGroup="vehicle"/>
<xs:complexType name="Vehicle">
  <xs:sequence>
    <xs:element name="colour" type="Colour" minOccurs="0"/>
    <xs:element name="trailer" type="Vehicle" minOccurs="0"/>
  </xs:sequence>
  <xs:attribute name="number" type="xs:int" use="required"/>
  <xs:attribute name="id" type="xs:ID"/>
  <xs:attribute name="tows" type="xs:IDREF"/>
</xs:complexType>
<xs:complexType name="Electric"><xs:complexContent><xs:extension base="Vehicle">
  <xs:sequence><xs:element name="volts" type="Volts"/></xs:sequence>
</xs:extension></xs:complexContent></xs:complexType>
<xs:simpleType name="Colour"><xs:restriction base="xs:token">
  <xs:enumeration value="red"/><xs:enumeration value="green"/><xs:enumeration value="blue"/>
</xs:restriction></xs:simpleType>
<xs:simpleType name="Code"><xs:restriction base="xs:string">
  <xs:pattern value="[a-z]+"/><xs:minLength value="2"/><xs:maxLength value="4"/>
</xs:restriction></xs:simpleType>
<xs:simpleType name="Volts"><xs:restriction base="xs:decimal">
  <xs:minInclusive value="12"/><xs:maxExclusive value="60"/><xs:fractionDigits value="1"/>
</xs:restriction></xs:simpleType>"#;

fn project(body: &str) -> Scratch {
    Scratch::new(&[("xsdpack.toml", MANIFEST), ("main.xsd", &schema("", body))])
}

/// The documents that `sample` writes to `out` for `arguments`, by their paths.
fn set(project: &Scratch, arguments: &str, out: &str) -> BTreeMap<String, String> {
    let command = format!("sample {arguments} --out {out}");
    project.run(&Vec::from_iter(command.split(' '))).exits(0);

    let files = files_in(&project.path(out)).into_iter();
    let documents = files.filter(|(name, _)| name.ends_with(".xml"));
    let text = |(name, bytes)| (format!("{out}/{name}"), String::from_utf8(bytes).unwrap());
    documents.map(text).collect()
}

#[test]
fn a_path_gives_a_whole_document_that_holds_it() {
    let project = project(FLEET);
    for (path, wanted) in [
        ("/fleet/club", "<club>"),
        ("/fleet/tandem/trailer/volts", "xsi:type=\"Electric\""),
        ("/fleet/loan/@of", "<loan of="),
        ("/fleet/bike/@tows", " id="),
    ] {
        let ran = project.run(&["sample", path]).exits(0).prints(wanted);
        assert!(ran.stdout.starts_with("<fleet"));
        project.write("a.xml", ran.stdout);
        project.run(&["validate", "a.xml"]).exits(0);
    }

    for (path, fault) in [
        ("/fleet/bike/color", "did you mean `colour`"),
        ("/fleet/@x", "`/fleet` can have no attribute `x`"),
        ("/loan", "`loan` is a local element"),
        ("/", "no schema declares"),
    ] {
        project.run(&["sample", path]).exits(2).says(fault);
    }
}

#[test]
fn one_seed_gives_the_same_different_documents() {
    let fleet = project(FLEET);
    let first = set(&fleet, "fleet --count 20 --seed 1", "a");
    assert_eq!(BTreeSet::from_iter(first.values()).len(), 20);
    assert_eq!(set(&fleet, "fleet --count 20 --seed 1", "a"), first);
    assert_ne!(set(&fleet, "fleet --count 20 --seed 2", "a"), first);
    for part in ["<club>", "<tandem", "<volts>", "blue"] {
        assert!(first.values().any(|text| text.contains(part)), "{part}");
    }

    let few = project("<xs:element name='a' type='xs:int' fixed='1'/>");
    few.run(&["sample", "a", "--count", "3"])
        .exits(0)
        .says("only 1 different document of the 3");
}

#[test]
fn a_covering_set_is_small_and_leaves_nothing_unexercised() {
    let project = project(FLEET);
    let documents = set(&project, "fleet --cover", "cover");
    assert_eq!(documents.len(), 2, "one for each branch of the choice");

    for (path, text) in documents {
        project.write(&path.replace("cover/", "examples/"), text);
    }
    project.edit(
        "xsdpack.toml",
        "[schemas]",
        "[examples]\nvalid = ['examples/*']\n[schemas]",
    );
    let ran = project.run(&["check"]).exits(0);
    assert!(!ran.stderr.contains("unexercised"), "{}", ran.stderr);
}

/// Xerces accepts `xsi:type="Short"` here, and refuses `xsi:type="Inner"`.
#[test]
fn no_document_names_a_union_within_a_union() {
    let project = project(
        "<xs:element name='a' type='Outer'/>\
         <xs:simpleType name='Outer'><xs:union memberTypes='xs:date Inner'/></xs:simpleType>\
         <xs:simpleType name='Inner'><xs:union memberTypes='xs:boolean Short'/></xs:simpleType>\
         <xs:simpleType name='Short'><xs:restriction base='xs:short'/></xs:simpleType>",
    );
    let texts = String::from_iter(set(&project, "a --cover", "out").into_values());
    assert!(
        texts.contains("Short") && !texts.contains("Inner"),
        "{texts}"
    );
}

#[test]
fn what_no_valid_document_can_use_is_named() {
    let project = project(
        "<xs:element name='a'><xs:complexType><xs:attribute name='to' type='xs:IDREF'/>\
         <xs:attribute name='b'/></xs:complexType></xs:element>",
    );
    let ran = project
        .run(&["sample", "a", "--cover"])
        .exits(0)
        .prints("dist/samples");
    assert_eq!(
        ran.says("uses the attribute `to`")
            .stderr
            .matches("warning")
            .count(),
        1
    );
    assert!(
        files_in(&project.path("dist/samples"))
            .values()
            .any(|text| text.ends_with(b" b=\"b\"/>\n"))
    );
}

#[test]
fn each_invalid_document_names_the_constraint_that_it_breaks() {
    let project = project(FLEET);
    let documents = set(&project, "fleet --invalid", "bad");
    let labels: BTreeSet<_> = documents
        .keys()
        .filter_map(|path| path.splitn(3, '-').last())
        .collect();

    let wanted = "town-pattern town-minLength town-maxLength club-type colour-enumeration \
        volts-minInclusive volts-maxExclusive volts-fractionDigits version-fixed version-required \
        loan-maxOccurs town-minOccurs bike-sequence Number-key Loan-keyref undeclared-element \
        undeclared-attribute";
    for label in wanted.split(' ') {
        assert!(
            labels.contains(&*format!("{label}.xml")),
            "{label} is not in {labels:?}"
        );
    }
    let too_long = "<!-- Breaks maxLength: /fleet/town is \"abcde\". -->\n<fleet";
    assert!(documents.values().any(|text| text.starts_with(too_long)));
}

#[test]
fn a_set_never_replaces_the_users_files() {
    let project = project(FLEET);
    project.write("examples/mine.xml", "<fleet/>");
    let ran = project.run(&["sample", "fleet", "--cover", "--out", "examples"]);
    ran.exits(2).says("`mine.xml`, which xsdpack did not write");
}

#[test]
#[ignore = "needs xmllint"]
fn another_processor_gives_the_same_verdicts() {
    let project = project(FLEET);
    for (arguments, is_valid) in [
        ("--cover", true),
        ("--count 30", true),
        ("--invalid", false),
    ] {
        for (path, text) in set(&project, &format!("fleet {arguments}"), "out") {
            let ran = Ran::of(
                project
                    .command("xmllint")
                    .args(["--noout", "--schema", "main.xsd", &path]),
            );
            assert_eq!(ran.status == Some(0), is_valid, "{text}\n{}", ran.stderr);
        }
    }
}

/// `XSDPACK_SAMPLE_SETS` adds schemas that load without a catalog, as in
/// `/sets/musicxml.xsd=score-partwise;/sets/bom.xsd=bom`.
#[test]
#[ignore = "needs a JDK"]
fn xerces_accepts_each_covering_document_and_rejects_each_invalid_one() {
    let project = project(FLEET);
    let further = std::env::var("XSDPACK_SAMPLE_SETS").unwrap_or_default();
    let further = further.split(';').filter_map(|one| one.rsplit_once('='));

    for (schema, element) in [("main.xsd", "fleet")].into_iter().chain(further) {
        let mut paths = Vec::new();
        for (option, out) in [("--cover", "valid"), ("--invalid", "invalid")] {
            let command = ["sample", element, "--schema", schema, option, "--out", out];
            project.run(&command).exits(0);
            let names = files_in(&project.path(out)).into_keys();
            let documents = names.filter(|name| name.ends_with(".xml"));
            paths.extend(documents.map(|name| format!("{out}/{name}")));
        }

        let answers = xerces_answers(&project, schema, &paths);
        assert_eq!(answers.len(), paths.len());
        let mut wrong: Vec<_> = paths.iter().zip(answers).collect();
        wrong.retain(|(path, answer)| path.starts_with("valid/") != (answer == "ok"));
        assert!(wrong.is_empty(), "{element}: {wrong:#?}");

        let valid = paths
            .iter()
            .filter(|path| path.starts_with("valid/"))
            .count();
        println!(
            "{element}: {valid} covering and {} invalid",
            paths.len() - valid
        );
    }
}

/// For each document, `ok` or its first error.
fn xerces_answers(project: &Scratch, schema: &str, paths: &[String]) -> Vec<String> {
    let documents = String::from_iter(paths.iter().map(|path| format!("document {path}\n")));
    project.write("questions.txt", format!("schema {schema}\n{documents}"));
    let questions = std::fs::File::open(project.path("questions.txt")).unwrap();

    let mut java = project.command("java");
    java.arg(repository("templates/verify/Verify.java"));
    let printed = Ran::of(java.stdin(questions)).exits(0).stdout;

    let mut answers = printed.lines().map(String::from);
    assert_eq!(answers.next().unwrap(), "ok", "{schema}");
    answers.collect()
}
