//! Releases in the tools of their consumers. `.ci/consumers` installs those and runs these tests.

mod maven;
mod readme;
#[allow(dead_code)]
#[path = "../cli/support.rs"]
mod support;
mod xjc;

use support::{MANIFEST, Scratch, schema};

const RELEASE: &str = "dist/t-1.0.0";

#[test]
#[ignore = "needs the .NET SDK"]
fn verify_tells_where_dotnet_disagrees() {
    let project = readme::awkward_project();
    project.run(&["build"]).exits(0);
    project
        .run(&["verify", RELEASE, "--with", "dotnet"])
        .exits(0);

    // .NET has no year before 1.
    let manifest = format!("{MANIFEST}[examples]\nvalid = ['a.xml']\n");
    let project = Scratch::new(&[
        ("xsdpack.toml", &manifest),
        (
            "main.xsd",
            &schema("", "<xs:element name='day' type='xs:date'/>"),
        ),
        ("a.xml", "<day>-0044-03-15</day>"),
    ]);
    project.run(&["build"]).exits(0);
    let ran = project
        .run(&["verify", RELEASE, "--with", "dotnet"])
        .exits(1);
    ran.says("dotnet rejects the example");
}
