//! The stylesheet gives what the command gives, in each of the common processors.

use super::{XSI, document, migrate, versions};
use crate::support::{Ran, Scratch, repository};

const SAXON: &str = "
import sys, saxonche
xslt = saxonche.PySaxonProcessor(license=False).new_xslt30_processor()
for folder in sys.argv[1:]:
    stylesheet = xslt.compile_stylesheet(stylesheet_file=folder + '/s.xsl')
    stylesheet.transform_to_file(source_file=folder + '/a.xml', output_file=folder + '/saxon.xml')
";

/// Each has the document `a.xml`, what the command makes of it, and the stylesheet.
fn cases() -> Vec<Scratch> {
    let (one, two) = ("urn:t:1.0", "urn:t:2.0");
    let hinted = format!("{XSI} xsi:noNamespaceSchemaLocation='main.xsd' version='1.0'");
    let typed = format!("{XSI} xsi:schemaLocation='{one} main.xsd'><note xsi:type='Note'/>");
    let wrapped = format!(
        "<s:Body xmlns:s='urn:s' xmlns='urn:o' xmlns:ns0='urn:q' xmlns:t='{one}'>\
         <t:order version='1.0' ns0:a='&#10;' t:b='' xml:lang='en'><t:zip xmlns:t='urn:z'/><p/>\
         <t:note xmlns='{one}'><q xmlns=''/></t:note></t:order></s:Body>"
    );

    let mut cases = Vec::new();
    for (old, new, text) in [
        // Only the command keeps the line break in a hint.
        (
            one,
            two,
            document("1.0", "zip").replace("\r\n  https", " https"),
        ),
        (
            one,
            two,
            format!("<order xmlns='{one}' {typed}<zip> 1.0 </zip></order>"),
        ),
        (one, two, wrapped.clone()),
        (one, one, wrapped),
        ("", two, format!("<order {hinted}><zip/><fax/></order>")),
        (
            one,
            "",
            format!("<order xmlns='{one}'><zip>1</zip></order>"),
        ),
    ] {
        let project = versions(old, new);
        project.edit(
            "old/xsdpack.toml",
            "[schemas]",
            "[versioning]\nstamps = STAMPS\n[schemas]",
        );
        project.edit(
            "old/xsdpack.toml",
            "STAMPS",
            "['order/@version', '/order/zip']",
        );
        for (path, name) in [("old/main.xsd", "'zip'"), ("new/main.xsd", "'postcode'")] {
            project.edit(path, name, &format!("{name} type='xs:string'"));
        }

        project.write("a.xml", text);
        project.write(
            "command.xml",
            migrate(&project, &["--drop-removed", "a.xml"]).stdout,
        );
        let stylesheet = migrate(&project, &["--drop-removed", "--xslt"]).exits(0);
        project.write("s.xsl", stylesheet.stdout);
        cases.push(project);
    }
    cases
}

#[test]
#[ignore = "needs xsltproc, xmllint, a JDK and Python's saxonche"]
fn the_stylesheet_gives_the_same_documents() {
    let cases = cases();
    let folders: Vec<_> = cases.iter().map(|case| case.path("")).collect();
    let java = repository("tests/cli/migrate/Transform.java");
    Ran::of(cases[0].command("java").arg(java).args(&folders)).exits(0);
    Ran::of(
        cases[0]
            .command("python3")
            .args(["-c", SAXON])
            .args(&folders),
    )
    .exits(0);

    for case in &cases {
        let run = |program, arguments: &[&str]| Ran::of(case.command(program).args(arguments));
        run(
            "xsltproc",
            &["--nonet", "-o", "xsltproc.xml", "s.xsl", "a.xml"],
        )
        .exits(0);

        let canonical = |file| run("xmllint", &["--c14n", file]).exits(0).stdout;
        for file in ["xsltproc.xml", "jdk.xml", "saxon.xml"] {
            assert_eq!(canonical(file), canonical("command.xml"), "{file}");
        }
    }
    assert!(cases[1].read("command.xml").contains("<postcode> 2.0 <"));
}
