//! What a bump leaves alone: other numberings, other repositories and published versions.

use super::{ROOT, changes_nothing, moves_only_the_marks, project};
use crate::support::{Scratch, files_in, schema};

fn importing(namespace: &str, location: &str) -> String {
    format!("<xs:import namespace='{namespace}' schemaLocation='{location}'/>")
}

#[test]
fn a_numbering_that_is_ahead_of_the_package_is_never_lowered() {
    for own in ["8.3", "1.0.5", "v2"] {
        let index = schema("urn:t:index", ROOT);
        let index = index.replacen("<xs:schema ", &format!("<xs:schema version='{own}' "), 1);
        let project = project("", &[("index.xsd", &index)]);
        project.edit("xsdpack.toml", "\"main.xsd\"", "\"*.xsd\"");

        project.run(&["bump", "patch"]).exits(0);
        assert_eq!(project.read("index.xsd"), index);
    }
}

#[test]
fn the_name_of_a_companion_moves_only_if_the_version_is_ours() {
    let files = [
        ("x/LICENSE-1.0.txt", "Free."),
        ("x/widgets-v1.0.js", ""),
        ("x/apache-1.0/NOTICE", ""),
        ("x/codes-1.0.xml", "<codes/>"),
        ("x/t-@.txt", ""),
    ];
    moves_only_the_marks("[files]\ninclude = ['x/**']\n", &files).says("x/LICENSE-1.0.txt");
}

#[test]
fn nothing_in_a_submodule_or_in_a_site_is_changed() {
    let main = schema(
        "http://example.org/t/@",
        &(importing("http://example.org/geo/1.0", "geo/core.xsd") + ROOT),
    );
    let core = schema("http://example.org/geo/1.0", "");
    let listed = (".gitmodules", "[submodule \"geo\"]\n\tpath = geo\n");

    for sign in [listed, ("geo/.git", "gitdir: ../x"), ("geo/.xsdpack", "#")] {
        let files = [
            ("main.xsd", &*main),
            ("geo/core.xsd", &core),
            ("geo/a-1.0.xml", "<a xmlns='http://example.org/t/1.0'/>"),
            sign,
        ];
        let settings = "ours = ['geo/*.xsd']\n[examples]\nexclude = ['geo/*.xml']\n";
        moves_only_the_marks(settings, &files);
    }
}

#[test]
fn a_folder_that_holds_a_submodule_is_not_moved() {
    let project = project(
        "",
        &[
            ("v1.0/main.xsd", &schema("urn:t", ROOT)),
            ("v1.0/geo/.git", "gitdir: ../x"),
            ("v1.0/geo/README", ""),
        ],
    );
    project.edit("xsdpack.toml", "main.xsd", "v1.0/main.xsd");
    changes_nothing(&project, &["bump", "minor"])
        .exits(1)
        .says("`v1.0/geo` is another repository");
}

#[test]
fn an_earlier_version_that_is_still_imported_does_not_hold_the_new_one_back() {
    for [old, current, new] in [
        ["r_2.1/r-2.1.xsd", "r_3.0/r-3.0.xsd", "r_3.1/r-3.1.xsd"],
        ["2.1/r.xsd", "3.0/r.xsd", "3.1/r.xsd"],
        ["xsd/r-2.1.xsd", "xsd/r-3.0.xsd", "xsd/r-3.1.xsd"],
    ] {
        let manifest = format!(
            "[package]\nname = 't'\nversion = '3.0'\n[schemas]\nentries = ['{current}', 'note.xsd']\n"
        );
        let project = Scratch::new(&[
            ("xsdpack.toml", &manifest),
            ("note.xsd", &schema("urn:note", &importing("urn:r", old))),
            (old, &schema("urn:r", ROOT)),
            (current, &schema("urn:r", "<xs:element name='b'/>")),
        ]);
        let mut wanted = files_in(&project.path(""));
        wanted.insert(new.into(), wanted[current].clone());

        project.run(&["bump", "minor"]).exits(0);
        wanted.insert("xsdpack.toml".into(), project.read("xsdpack.toml").into());
        assert!(files_in(&project.path("")) == wanted, "{new}");
    }
}
