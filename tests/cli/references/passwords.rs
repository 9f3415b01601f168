//! A password in a URL gets a warning, and reaches no file.

use super::{XSI, project, released};
use crate::support::{files_in, schema};

const URL: &str = "https://reader:sesame@example.org/x";

#[test]
fn no_written_file_holds_a_password() {
    let example = format!(
        "<?xml-stylesheet href='{URL}'?><!-- From {URL} -->\
         <box xmlns='urn:main' {XSI} xsi:schemaLocation='urn:main {URL} urn:other {URL}'/>"
    );
    let main = schema(
        "urn:main",
        &format!(
            "<xs:element name='box'><xs:annotation><xs:documentation source='{URL}'>\
             See {URL}, or ftp://user:password@host.</xs:documentation></xs:annotation></xs:element>"
        ),
    );
    let project = project(
        "[files]\ninclude = ['NOTICE']",
        &[
            ("samples/a.xml", &example),
            ("xsd/main.xsd", &main),
            ("NOTICE", URL),
            ("README.md", &format!("[There]({URL}) and [here](get.sh)")),
            ("get.sh", URL),
        ],
    );
    let settings = format!("homepage = '{URL}'\nbase-url = '{URL}'\n[examples]");
    project.edit("xsdpack.toml", "[examples]", &settings);

    let built = project.run(&["build", "--verbose"]).exits(0);
    project.run(&["doc", "--format", "markdown"]).exits(0);

    let warnings: Vec<_> = built.stderr.split("warning[").collect();
    for file in [
        "a.xml",
        "main.xsd",
        "NOTICE",
        "README.md",
        "get.sh",
        "xsdpack.toml",
    ] {
        let is_about = |one: &&str| one.starts_with("password-in-url") && one.contains(file);
        assert!(warnings.iter().any(is_about), "{file}: {}", built.stderr);
    }
    for (path, bytes) in files_in(&project.path("dist")) {
        assert!(
            !String::from_utf8_lossy(&bytes).contains("sesame"),
            "{path}"
        );
    }
    assert!(released(&project, "schemas/main.xsd").contains("ftp://user:password@host"));
    assert!(released(&project, "examples/a.xml").contains("urn:other https://example.org/x'"));
}

#[test]
fn an_examples_data_is_not_changed_and_that_is_said() {
    let example = format!("<box xmlns='urn:main'>{URL}</box>");
    let project = project("", &[("samples/a.xml", &example)]);

    project
        .run(&["build"])
        .exits(0)
        .says("it will be published");
    assert_eq!(released(&project, "examples/a.xml"), example);
}
