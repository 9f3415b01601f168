//! What earlier releases of xsdpack wrote opens whole. Each folder of `tests/released` is named for
//! the commit that wrote it: a project with its manifest and lock, and a site that holds its release.
//! Some have the pages of `xsdpack doc` too.

use crate::support::*;
use std::fs::File;
use std::path::Path;

const RELEASE: &str = "site/1.0.0/notes-1.0.0.zip";

fn unzip(zip: &Path, folder: &Path) {
    let mut archive = zip::ZipArchive::new(File::open(zip).unwrap()).unwrap();
    archive.extract(folder).unwrap();
}

fn written_by_each_release() -> Vec<Scratch> {
    let unpack = |folder: std::fs::DirEntry| {
        let project = Scratch::copy_of(&folder.path().join("project"));
        for zip in ["site.zip", "doc.zip"].map(|name| folder.path().join(name)) {
            if zip.exists() {
                unzip(&zip, &project.path(""));
            }
        }
        project
    };

    let folders = std::fs::read_dir(repository("tests/released")).unwrap();
    folders.map(|folder| unpack(folder.unwrap())).collect()
}

#[test]
fn an_old_manifest_and_lock_give_the_same_schemas_at_the_same_addresses() {
    for project in written_by_each_release() {
        let lock = project.read("xsdpack.lock");
        project.run(&["fetch"]).exits(0);
        assert_eq!(project.read("xsdpack.lock"), lock);

        project.run(&["build"]).exits(0);
        let new = files_in(&project.path("dist/notes-1.0.0"));
        for (path, bytes) in files_in(&project.path("site/1.0.0")) {
            if path.starts_with("schemas/") {
                assert_eq!(new[&path], bytes, "{path}");
            } else if path.starts_with("doc/") && path.ends_with(".html") {
                assert!(new.contains_key(&path), "{path}");
            }
        }
    }
}

#[test]
fn an_old_release_is_verified_and_serves_as_a_schema_and_a_baseline() {
    for project in written_by_each_release() {
        project.run(&["verify", RELEASE]).exits(0);
        project
            .run(&["validate", "--schema", RELEASE, "examples/note.xml"])
            .exits(0);

        project.edit("xsd/note.xsd", "name=\"takes\"", "name=\"lasts\"");
        project.run(&["diff", RELEASE]).exits(1).prints("takes");
    }
}

#[test]
fn an_old_site_keeps_every_address_when_a_version_is_added() {
    for project in written_by_each_release() {
        let before = files_in(&project.path("site"));
        project.run(&["bump", "minor"]).exits(0);
        project.run(&["build"]).exits(0);
        project
            .run(&["site", "dist/notes-1.1.0.zip", "--out", "site"])
            .exits(0);

        let after = files_in(&project.path("site"));
        for path in before.keys().filter(|path| !path.starts_with("latest/")) {
            assert!(after.contains_key(path), "{path}");
        }
        let in_site = RELEASE.trim_start_matches("site/");
        assert_eq!(after[in_site], before[in_site]);
    }
}

#[test]
fn an_old_folder_is_replaced_by_the_command_that_wrote_it_and_by_no_other() {
    for project in written_by_each_release() {
        unzip(&project.path(RELEASE), &project.path("dist"));
        let refuses = |command: &[&str], folder: &str, writer: &str| {
            let before = files_in(&project.path(folder));
            let ran = project.run(&[command, &["--out", folder]].concat());
            ran.exits(2).says(&format!("`xsdpack {writer}` wrote it"));
            assert!(files_in(&project.path(folder)) == before);
        };

        refuses(&["doc"], "site", "site");
        refuses(&["doc"], "dist/notes-1.0.0", "build");
        if project.path("doc").exists() {
            refuses(&["site", RELEASE], "doc", "doc");
            project.run(&["doc", "--out", "doc"]).exits(0);
        }
        project.run(&["build"]).exits(0);
        project.run(&["site", "--out", "site"]).exits(0);
    }
}
