//! `git:REV` as the earlier version.

use super::{ORDER, two_copies};
use crate::support::{MANIFEST, Ran, Scratch, XSDPACK, schema};

fn git(project: &Scratch, arguments: &[&str]) {
    let settings = [
        "user.name=test",
        "user.email=test@example.org",
        "commit.gpgsign=false",
        "protocol.file.allow=always",
    ];
    let mut command = project.command("git");
    for setting in settings {
        command.args(["-c", setting]);
    }
    Ran::of(command.args(arguments)).exits(0);
}

fn commit_and_tag(project: &Scratch, tag: &str) {
    git(project, &["init", "-q"]);
    git(project, &["add", "."]);
    git(project, &["commit", "-qm", tag]);
    git(project, &["tag", tag]);
}

#[test]
#[ignore = "needs git"]
fn a_tag_from_before_the_manifest_gives_its_version() {
    let project = Scratch::new(&[("main.xsd", &schema("urn:t:1", ORDER))]);
    commit_and_tag(&project, "v1.0.0");
    project.run(&["init"]).exits(0);
    assert!(
        project
            .read("xsdpack.toml")
            .contains("version = \"1.0.0\"  # from the tag `v1.0.0`")
    );
    project.write("xsdpack.toml", MANIFEST.replace("1.0.0", "1.0.1"));
    project.edit("main.xsd", "xs:string", "xs:int");
    commit_and_tag(&project, "next");
    project
        .run(&["check", "--against", "git:v1.0.0"])
        .exits(1)
        .says("release it as 2.0.0");
    project
        .run(&["check", "--against", "git:HEAD~"])
        .exits(0)
        .says("warning[breaking-change]");
    project
        .run(&["diff", "git:v1.0.0", "git:next"])
        .exits(1)
        .prints("/order/@sku");
    project
        .run(&["diff", "v1.0.0"])
        .exits(2)
        .says("write `git:v1.0.0`");
}

#[test]
#[ignore = "needs git"]
fn a_git_tag_serves_as_the_baseline() {
    let project = two_copies("1.0.0");
    commit_and_tag(&project, "v1.0.0");
    project
        .run(&["diff", "git:v1.0.0", "new"])
        .exits(0)
        .prints("identical");
    project.edit("new/main.xsd", "xs:string", "xs:NCName");
    project
        .run(&["diff", "git:v1.0.0", "new"])
        .exits(1)
        .prints("/order/@sku");
    project
        .run(&["check", "new", "--against", "git:v1.0.0"])
        .exits(1)
        .says("breaking-change");
    project.run(&["diff", "git:v9", "new"]).exits(2).says("v9");
}

#[test]
#[ignore = "needs git"]
fn a_path_finds_a_project_or_a_schema_that_has_moved() {
    let project = two_copies("1.0.0");
    commit_and_tag(&project, "v1.0.0");
    git(&project, &["mv", "new", "moved"]);
    project.edit("moved/main.xsd", "xs:string", "xs:NCName");

    project
        .run(&["diff", "git:v1.0.0", "moved"])
        .exits(2)
        .says("`git:v1.0.0:PATH`");
    for (old, new) in [
        ("git:v1.0.0:new", "moved"),
        ("git:v1.0.0:new/main.xsd", "moved"),
        ("git:v1.0.0:new", "moved/main.xsd"),
        ("git:v1.0.0:../new/xsdpack.toml", "moved"),
    ] {
        project
            .run(&["diff", old, new])
            .exits(1)
            .prints("/order/@sku");
    }

    // One schema has no manifest, so the tag gives its version.
    project.edit("moved/xsdpack.toml", "1.0.0", "1.1.0");
    project
        .run(&["check", "moved", "--against", "git:v1.0.0:new/main.xsd"])
        .exits(1)
        .says("breaks documents of 1.0.0");
}

#[test]
#[ignore = "needs git"]
fn a_hook_s_environment_does_not_mislead() {
    let project = two_copies("1.0.0");
    commit_and_tag(&project, "v1.0.0");
    let in_hook = |git_dir: &str| {
        let mut command = project.command(XSDPACK);
        command.env("GIT_DIR", git_dir);
        Ran::of(command.args(["diff", "git:v1.0.0", "new"]))
    };
    in_hook(".git").exits(0).prints("identical");

    // A hook on a server has a bare repository, and files without a `.git`.
    std::fs::rename(project.path(".git"), project.path("server.git")).unwrap();
    in_hook("server.git").exits(0).prints("identical");
}

/// A project whose one schema includes `lib/part.xsd`, which is not there yet.
fn including_lib() -> Scratch {
    let include = "<xs:include schemaLocation='lib/part.xsd'/>";
    Scratch::new(&[
        ("xsdpack.toml", MANIFEST),
        ("main.xsd", &schema("urn:t:1", include)),
    ])
}

#[test]
#[ignore = "needs git"]
fn a_submodule_is_read_at_the_commit_that_the_revision_records() {
    let library = Scratch::new(&[("part.xsd", &schema("urn:t:1", ORDER))]);
    commit_and_tag(&library, "first");
    let project = including_lib();
    git(&project, &["init", "-q"]);
    let source = library.path("");
    git(
        &project,
        &["submodule", "add", source.to_str().unwrap(), "lib"],
    );
    commit_and_tag(&project, "v1.0.0");

    project.edit("lib/part.xsd", "xs:string", "xs:int");
    git(&project, &["-C", "lib", "commit", "-qam", "narrow"]);
    let diff = || project.run(&["diff", "git:v1.0.0"]);
    diff().exits(1).prints("/order/@sku");

    // Git still has the submodule after its files have become the project's own.
    std::fs::remove_file(project.path("lib/.git")).unwrap();
    diff().exits(1).prints("/order/@sku");

    std::fs::rename(project.path(".git/modules"), project.path(".git/gone")).unwrap();
    diff().exits(2).says("git submodule update");
}

#[test]
#[ignore = "needs git"]
#[cfg(unix)]
fn a_linked_folder_is_followed_and_a_circle_is_not() {
    let project = including_lib();
    project.write("shared/v1/part.xsd", schema("urn:t:1", ORDER));
    for (target, link) in [
        ("shared/current", "lib"),
        ("v1", "shared/current"),
        ("..", "shared/up"),
        ("circle", "circle"),
    ] {
        std::os::unix::fs::symlink(target, project.path(link)).unwrap();
    }
    commit_and_tag(&project, "v1.0.0");
    project.edit("shared/v1/part.xsd", "xs:string", "xs:int");
    project
        .run(&["diff", "git:v1.0.0"])
        .exits(1)
        .prints("/order/@sku");
}

#[test]
#[ignore = "needs git"]
fn a_shallow_clone_says_why_it_lacks_the_baseline() {
    let origin = Scratch::new(&[("main.xsd", &schema("urn:t:1", ORDER))]);
    commit_and_tag(&origin, "v1.0.0");
    origin.edit("main.xsd", "xs:string", "xs:int");
    git(&origin, &["commit", "-qam", "narrow"]);
    let clone = Scratch::new(&[]);
    let source = origin.path("");
    git(
        &clone,
        &[
            "clone",
            "--no-local",
            "--depth=1",
            source.to_str().unwrap(),
            ".",
        ],
    );

    clone
        .run(&["diff", "git:v1.0.0"])
        .exits(2)
        .says("--unshallow");
}
