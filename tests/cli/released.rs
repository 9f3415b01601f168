//! What earlier releases of xsdpack wrote opens whole. Each folder of `tests/released` is named for
//! the commit that wrote it: a project with its manifest and lock, and a site that holds its release.

use crate::support::*;
use std::fs::File;

const RELEASE: &str = "site/1.0.0/notes-1.0.0.zip";

fn written_by_each_release() -> Vec<Scratch> {
    let unpack = |folder: std::fs::DirEntry| {
        let project = Scratch::copy_of(&folder.path().join("project"));
        let site = File::open(folder.path().join("site.zip")).unwrap();
        zip::ZipArchive::new(site)
            .unwrap()
            .extract(project.path(""))
            .unwrap();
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
