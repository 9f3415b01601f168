//! The code in `readme.html`, run as the page says.

use crate::RELEASE;
use crate::support::{MANIFEST, Ran, Scratch, XSDPACK, schema};

/// All that stops .NET as it comes: an import with an internal DTD subset, windows-1252, and a
/// default value for an attribute whose namespace the document does not declare.
pub fn awkward_project() -> Scratch {
    let main = "<xs:import namespace='urn:link' schemaLocation='link.xsd'/>
        <xs:element name='a'><xs:complexType><xs:simpleContent><xs:extension base='xs:int'>
          <xs:attribute name='note'/><xs:attribute ref='l:type' xmlns:l='urn:link' default='simple'/>
        </xs:extension></xs:simpleContent></xs:complexType></xs:element>";
    let link = format!(
        "<?xml version='1.0' encoding='windows-1252'?><!DOCTYPE xs:schema [<!ENTITY name 'type'>]>{}",
        schema("urn:link", "<xs:attribute name='&name;'/>")
    );
    let manifest =
        format!("{MANIFEST}[examples]\nvalid = ['*.xml']\n[rules]\nschematron = ['a.sch']\n");
    let rules = "<schema xmlns='http://purl.oclc.org/dsdl/schematron'>
        <pattern><rule context='/*'><assert test='. != 13'>Not 13.</assert></rule></pattern></schema>";

    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        ("main.xsd", &schema("urn:t", main)),
        ("link.xsd", &link),
        ("a.sch", rules),
        ("a.xml", "<a xmlns='urn:t'>1</a>"),
        (
            "entity.xml",
            "<!DOCTYPE a [<!ENTITY n '1'>]><a xmlns='urn:t'>&n;</a>",
        ),
    ]);
    project.write(
        "legacy.xml",
        b"<?xml version='1.0' encoding='windows-1252'?><a xmlns='urn:t' note='\x80'>1</a>",
    );
    project
}

fn snippet(project: &Scratch, tool: &str) -> String {
    code_with(project, &format!("data-snippet=\"{tool}\""))
}

/// The text of the block that has this `attribute`.
pub fn code_with(project: &Scratch, attribute: &str) -> String {
    let page = project.read(&format!("{RELEASE}/readme.html"));
    let (_, rest) = page.split_once(&format!("{attribute}><code>")).unwrap();
    let (code, _) = rest.split_once("</code>").unwrap();

    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&#x27;", "'"),
        ("&#x2f;", "/"),
        ("&amp;", "&"),
    ];
    entities
        .iter()
        .fold(code.into(), |code: String, (from, to)| {
            code.replace(from, to)
        })
}

fn run(project: &Scratch, words: &[&str]) -> Ran {
    let mut command = project.command(words[0]);
    Ran::of(command.args(&words[1..]).current_dir(project.path(RELEASE)))
}

/// Saves `code` as the .NET program, and builds it with no source of packages.
fn build_dotnet(project: &Scratch, code: &str) {
    let settings = include_str!("../../templates/verify/Verify.csproj");
    project.write("program/Program.csproj", settings);
    project.write("program/Program.cs", code);

    let build = [
        "dotnet",
        "build",
        "../../program",
        "--output",
        "../../out",
        "--disable-build-servers",
    ];
    run(project, &build).exits(0);
}

const DOTNET: &[&str] = &["dotnet", "../../out/Program.dll"];

#[test]
#[ignore = "needs the .NET SDK, a JDK, xmllint and Python's lxml"]
fn each_snippet_accepts_the_examples_and_rejects_what_is_wrong() {
    let project = awkward_project();
    project.run(&["build"]).exits(0);

    let save = |file: &str, code: String| project.write(&format!("{RELEASE}/{file}"), code);
    save("xmllint.sh", snippet(&project, "xmllint"));
    save("Validate.java", snippet(&project, "java"));
    save("validate.py", snippet(&project, "python"));
    build_dotnet(&project, &snippet(&project, "dotnet"));
    let own = snippet(&project, "xsdpack").replace("examples/a.xml", "../../own.xml");
    save("xsdpack.sh", own.replacen("xsdpack", XSDPACK, 1));

    let example = |name: &str| std::fs::read(project.path(name)).unwrap();
    for (document, is_valid) in [
        (example("a.xml"), true),
        (example("entity.xml"), true),
        (example("legacy.xml"), true),
        ("<a xmlns='urn:t'>one</a>".into(), false),
        ("<b xmlns='urn:t'/>".into(), false),
        ("<a xmlns='urn:unknown'/>".into(), false),
        ("<a/>".into(), false),
    ] {
        project.write(&format!("{RELEASE}/examples/a.xml"), &document);
        project.write("own.xml", &document);
        for words in [
            &["sh", "xsdpack.sh"][..],
            &["sh", "xmllint.sh"],
            &["java", "Validate.java"],
            &["/usr/bin/python3", "validate.py"],
            DOTNET,
        ] {
            let (ran, text) = (run(&project, words), String::from_utf8_lossy(&document));
            assert_eq!(
                ran.status == Some(0),
                is_valid,
                "{words:?} on {text}: {ran:?}"
            );
        }
    }

    project.write("own.xml", "<a xmlns='urn:t'>13</a>");
    run(&project, &["sh", "xsdpack.sh"])
        .exits(1)
        .says("Not 13.");
}

#[test]
#[ignore = "needs the .NET SDK"]
fn the_dotnet_snippet_takes_a_copy_of_what_is_not_bundled() {
    let project = awkward_project();
    let dependency = "[dependencies.link]\npath = 'link.xsd'\nbundle = false\n[examples]";
    project.edit("xsdpack.toml", "[examples]", dependency);
    project.run(&["build"]).exits(0);

    build_dotnet(
        &project,
        &snippet(&project, "dotnet").replace("path/to", "../../copy"),
    );
    let ran = run(&project, DOTNET).says("copy/link.xsd");
    assert_ne!(ran.status, Some(0));

    project.write("copy/link.xsd", project.read("link.xsd"));
    run(&project, DOTNET).exits(0).prints("valid");
}
