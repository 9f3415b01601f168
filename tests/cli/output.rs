//! What commands write: folders that replace only their own kind, and a short account on stderr.

mod brevity;

use crate::support::{MANIFEST, Ran, Scratch, files_in, schema};

fn project() -> Scratch {
    Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        ("main.xsd", &schema("urn:t", "<xs:element name='r'/>")),
    ])
}

/// Runs `command`, which must be refused and must leave every file as it is.
#[track_caller]
fn refused(project: &Scratch, command: &str) -> Ran {
    let before = files_in(&project.path(""));
    let ran = project.run(&Vec::from_iter(command.split(' ')));
    assert!(files_in(&project.path("")) == before, "{}", ran.stderr);
    ran.exits(2).says("error[output-occupied]")
}

#[test]
fn a_command_replaces_only_what_its_own_kind_wrote() {
    let project = project();
    for command in ["site . --out public", "doc --out pages/t-1.0.0", "build"] {
        for _ in 0..2 {
            project.run(&Vec::from_iter(command.split(' '))).exits(0);
        }
    }

    refused(&project, "doc --out public").says("`xsdpack site` wrote it, and not `xsdpack doc`");
    refused(&project, "doc --out public/1.0.0");
    refused(&project, "doc --out dist/t-1.0.0").says("`xsdpack build` wrote it");
    refused(&project, "build --out pages").says("`xsdpack doc` wrote it");
    refused(&project, "site . --out pages/t-1.0.0").says("`xsdpack doc` wrote it");
    refused(&project, "site . --out dist/t-1.0.0").says("`xsdpack build` wrote it");
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_be_named_or_opened_is_still_the_users() {
    use std::os::unix::{ffi::OsStrExt, fs::symlink, net::UnixListener};
    use std::{ffi::OsStr, fs, path::Path};

    let makers: [fn(&Path); 4] = [
        |folder| fs::create_dir(folder.join(OsStr::from_bytes(b"M\xfcller"))).unwrap(),
        |folder| symlink("/nowhere", folder.join("notes")).unwrap(),
        |folder| symlink(".", folder.join("here")).unwrap(),
        |folder| drop(UnixListener::bind(folder.join("socket")).unwrap()),
    ];
    for make in makers {
        let project = project();
        for (command, folder) in [
            (&["doc", "--out", "mine"][..], "mine"),
            (&["build"], "dist/t-1.0.0/doc"),
            (&["site", ".", "--out", "public"], "public/latest"),
        ] {
            project.run(command).exits(0);
            make(&project.path(folder));
            let entries = || fs::read_dir(project.path(folder)).unwrap().count();
            let before = entries();

            project.run(command).exits(2).says("xsdpack did not write");
            assert_eq!(entries(), before);
        }
    }
}

#[cfg(unix)]
mod modes {
    use super::project;
    use crate::support::Scratch;
    use std::fs::{self, Permissions};
    use std::os::unix::fs::PermissionsExt;

    fn set(project: &Scratch, path: &str, mode: u32) {
        fs::set_permissions(project.path(path), Permissions::from_mode(mode)).unwrap();
    }

    fn get(project: &Scratch, path: &str) -> u32 {
        project.path(path).metadata().unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn a_folder_that_cannot_be_listed_is_not_taken_for_empty() {
        let project = project();
        project.write("mine/private/thesis.txt", "Precious.");
        set(&project, "mine/private", 0o300);

        // The superuser can list it, and finds the file.
        project
            .run(&["doc", "--out", "mine"])
            .exits(2)
            .says("it holds `private");
        set(&project, "mine/private", 0o700);
        assert_eq!(project.read("mine/private/thesis.txt"), "Precious.");
    }

    #[test]
    fn what_is_replaced_keeps_its_mode() {
        let project = project();
        let modes = [
            ("dist/t-1.0.0", 0o750),
            ("dist/t-1.0.0.zip", 0o600),
            ("dist/doc", 0o700),
            ("dist/doc/index.html", 0o640),
        ];
        let write = || ["build", "doc"].map(|command| project.run(&[command]).exits(0));

        write();
        for (path, mode) in modes {
            set(&project, path, mode);
        }
        write();
        for (path, mode) in modes {
            assert_eq!(get(&project, path), mode, "{path}");
        }
    }

    #[test]
    fn a_copy_keeps_the_mode_of_its_source() {
        let project = project();
        project.edit(
            "xsdpack.toml",
            "[schemas]",
            "[files]\ninclude = ['run.sh']\n[schemas]",
        );
        project.write("run.sh", "#!/bin/sh\n");
        project.write("a.xml", "<r xmlns='urn:t'/>");
        set(&project, "run.sh", 0o755);
        set(&project, "a.xml", 0o600);

        project.run(&["build"]).exits(0);
        assert_eq!(get(&project, "dist/t-1.0.0/run.sh") & 0o100, 0o100);
        project
            .run(&["migrate", "--from", ".", "--out", "new", "a.xml"])
            .exits(0);
        assert_eq!(get(&project, "new/a.xml"), 0o600);
    }
}
