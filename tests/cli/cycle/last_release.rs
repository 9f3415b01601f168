//! `git:last-release`, and revisions as the subject of a command.

use super::*;

const CHECK: &str = "check --against git:last-release";

#[test]
#[ignore = "needs git"]
fn a_first_release_has_nothing_to_compare() {
    let project = fleet();
    project.commit(&[]);
    project.call(CHECK).exits(0).says("note[no-release]");

    project.commit(&["v1.0.0"]);
    project.call(CHECK).exits(0).says("note[no-release]");
    project
        .call("diff git:last-release")
        .exits(2)
        .says("names no tag");
    let notes = project.call("diff git:last-release --format markdown");
    notes.exits(0).prints("first release");
}

#[test]
#[ignore = "needs git"]
fn the_highest_release_counts_and_not_the_nearest() {
    let project = released_fleet();
    project.git("branch old");
    project.add_to_bike(LAMP);
    project.set_version("2.0.0");
    project.commit(&["v2.0.0"]);

    // On the old line, the later release is no baseline.
    project.git("checkout -q old");
    project.set_version("1.0.1");
    project.commit(&["v1.0.1"]);
    project.call(CHECK).exits(0);

    project.git("checkout -q main");
    project.git("merge -qs ours old -m merge");
    project.remove(LAMP);
    project.set_version("2.0.1");
    project
        .call(CHECK)
        .exits(1)
        .says("breaks documents of 2.0.0");
}

#[test]
#[ignore = "needs git"]
fn moving_tags_pre_releases_and_the_own_tag_are_no_baseline() {
    let project = fleet();
    project.commit(&[]);
    project.git("checkout -qb published");
    project.commit(&[]);
    project.git("tag -a -m release 1.0.0");
    project.git("checkout -q main");

    project.remove(BELL);
    project.set_version("1.0.1-rc.1");
    project.commit(&["1.0.1-rc.1"]);
    project.set_version("1.0.1");
    project.commit(&["1.0.1", "v1", "latest"]);
    let ran = project
        .call(CHECK)
        .exits(1)
        .says("breaks documents of 1.0.0");
    assert_lacks(&ran.stderr, &["tag-passed-over"]);
}

#[test]
#[ignore = "needs git"]
fn the_own_tag_counts_once_the_schemas_have_changed() {
    let project = released_fleet();
    project.write("fleet.xsd", project.read("fleet.xsd").replace('\n', "\r\n"));
    project.write("README.md", "Other files do not count.");
    project.call(CHECK).exits(0).says("no-release");

    project.add_to_bike(LAMP);
    project.call(CHECK).exits(1).says("version-unchanged");
    project
        .call("bump --against git:last-release")
        .exits(0)
        .prints("1.1.0");
}

#[test]
#[ignore = "needs git"]
fn a_tag_whose_manifest_disagrees_is_named_and_passed_over() {
    let project = fleet();
    project.commit(&["RELEASE_1_0_0"]);
    project.remove(BELL);
    project.commit(&["tools-1.5.0"]);
    project.set_version("1.6.0");
    project
        .call(CHECK)
        .exits(1)
        .says("`tools-1.5.0` is not taken for a release: its manifest has the version 1.0.0")
        .says("breaks documents of 1.0.0");
}

#[test]
#[ignore = "needs git"]
fn a_project_that_has_moved_is_found_by_its_name() {
    let project = released_fleet();
    project.remove(BELL);
    project.set_version("1.1.0");
    std::fs::create_dir(project.path("spec")).unwrap();
    project.git("mv fleet.xsd examples xsdpack.toml spec");
    let ran = project.call("check spec --against git:last-release");
    ran.exits(1).says("breaks documents of 1.0.0");
}

#[test]
#[ignore = "needs git"]
fn a_failure_of_git_is_not_taken_for_a_first_release() {
    fleet().call(CHECK).exits(2).says("not a git repository");

    let origin = released_fleet();
    origin.commit(&[]);
    let clone = Scratch::new(&[]);
    let mut git = clone.command("git");
    git.args(["clone", "--no-local", "--depth=1"])
        .arg(origin.path(""));
    Ran::of(git.arg(".")).exits(0);
    clone.call(CHECK).exits(2).says("--unshallow");
}

#[test]
#[ignore = "needs git"]
fn a_tag_from_before_the_manifest_is_built_as_todays_project() {
    let project = fleet();
    let manifest = project.read("xsdpack.toml");
    std::fs::remove_file(project.path("xsdpack.toml")).unwrap();
    project.write(
        "examples/b.xml",
        "<fleet xmlns='urn:example:fleet'><car/></fleet>",
    );
    project.commit(&["v0.9.1", "v0.9"]);
    project.write("xsdpack.toml", manifest);

    let ran = project.call("build git:last-release");
    ran.exits(0)
        .says("examples/b.xml")
        .prints("dist/fleet-0.9.1");
    assert_lacks(&project.read("dist/fleet-0.9.1/release.json"), &["MIT"]);
    project.call("verify dist/fleet-0.9.1.zip").exits(0);
}

#[test]
#[ignore = "needs git"]
fn a_revision_is_gated_by_its_own_baseline() {
    let project = released_fleet();
    project.append(
        "xsdpack.toml",
        "[versioning]\nbaseline = 'git:last-release'\n",
    );
    project.remove(BELL);
    project.set_version("1.1.0");
    project.commit(&["v1.1.0"]);
    project.set_version("2.0.0");

    project.call("check").exits(0);
    project
        .call("check git:v1.1.0")
        .exits(1)
        .says("breaks documents of 1.0.0");
}
