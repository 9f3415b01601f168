//! What `bump` is asked to do, and how it writes all files or none.

use super::{NEW, OLD, ROOT, changes_nothing, moves_only_the_marks, project};
use crate::support::*;

#[test]
fn a_dry_run_prints_the_diff() {
    let ran = changes_nothing(&project("", &[]), &["bump", "2.0.0", "--dry-run"]).exits(0);
    ran.prints("--- a/main.xsd\n+++ b/main.xsd\n@@ ")
        .prints("-version = \"1.0.0\"\n+version = \"2.0.0\"\n")
        .prints("t/2.0");
}

#[test]
fn a_template_or_an_option_says_what_a_namespace_becomes() {
    let dated = project(
        "[versioning]\nnamespaces = ['urn:acme:{year}-{month}:t']\n",
        &[("main.xsd", &schema("urn:acme:2020-11:t", ROOT))],
    );
    Ran::of(
        dated
            .command(XSDPACK)
            .args(["bump", "major"])
            .env("SOURCE_DATE_EPOCH", "1900000000"),
    )
    .exits(0);
    assert_eq!(dated.read("main.xsd"), schema("urn:acme:2030-03:t", ROOT));
    let plain = project("", &[("main.xsd", &schema("urn:t?a=b", ROOT))]);
    plain
        .run(&["bump", "minor"])
        .exits(0)
        .says("note[no-namespace-moved]");
    plain
        .run(&["bump", "major", "--namespace", "urn:t?a=b=urn:u?a=b&c"])
        .exits(0);
    assert_eq!(plain.read("main.xsd"), schema("urn:u?a=b&amp;c", ROOT));
    let recorded = "[versioning.moved-namespaces]\n\"urn:t?a=b\" = \"urn:u?a=b&c\"\n";
    assert!(plain.read("xsdpack.toml").ends_with(recorded));
}

#[test]
fn without_a_level_the_changes_decide() {
    let old = schema(OLD, "<xs:element name='a' type='xs:int'/>");
    let changed = |settings: &str, body: &str| {
        let settings = format!("[versioning]\nbaseline = 'old'\n{settings}");
        project(
            &settings,
            &[
                ("old/xsdpack.toml", MANIFEST),
                ("old/main.xsd", &old),
                ("main.xsd", &schema(OLD, body)),
            ],
        )
    };
    let narrowed = "<xs:element name='a' type='xs:byte'/>";
    for (settings, body, version) in [
        ("", "<xs:element name='a' type='xs:int'/>", "1.0.0\n"),
        (
            "",
            "<!-- Reworded. --><xs:element name='a' type='xs:int'/>",
            "1.0.1\n",
        ),
        ("", "<xs:element name='a' type='xs:long'/>", "1.1.0\n"),
        ("", narrowed, "2.0.0\n"),
        (
            "accept = [{ path = '/a', reason = 'Unused.' }]",
            narrowed,
            "1.1.0\n",
        ),
    ] {
        let project = changed(settings, body);
        assert_eq!(project.run(&["bump"]).exits(0).stdout, version);
        assert_eq!(project.read("old/main.xsd"), old);
        changes_nothing(&project, &["bump"])
            .exits(0)
            .says("needs no bump");
        project.run(&["check"]).exits(0);
    }
    let project = changed("", narrowed);
    changes_nothing(&project, &["bump", "minor", "--against", "old"])
        .exits(1)
        .says("need 2.0.0 or later");
    project
        .run(&["bump", "--against", "old/main.xsd"])
        .exits(0)
        .prints("2.0.0");
}

#[test]
fn a_wrong_request_changes_nothing() {
    let plain = project("", &[]);
    changes_nothing(&plain, &["bump"])
        .exits(2)
        .says("no earlier version");
    changes_nothing(&plain, &["bump", "0.9.0"])
        .exits(2)
        .says("before the current version");
    changes_nothing(&plain, &["bump", "1..1"])
        .exits(2)
        .says("a version such as");
    changes_nothing(&plain, &["bump", "1.0.0"])
        .exits(0)
        .says("needs no bump");
    changes_nothing(&plain, &["bump", "minor", "--namespace", "urn:x=urn:y"])
        .exits(2)
        .says(OLD);
    changes_nothing(&plain, &["bump", "minor", "--project", "main.xsd"])
        .exits(2)
        .says("xsdpack init");
    for (template, fault) in [
        ("urn:{version}", "is not a template"),
        ("urn:{major}", "matches no namespace"),
    ] {
        let project = project(&format!("[versioning]\nnamespaces = ['{template}']\n"), &[]);
        changes_nothing(&project, &["bump", "minor"])
            .exits(1)
            .says(fault);
    }
    let main = schema(
        OLD,
        &format!("<xs:import namespace='{NEW}' schemaLocation='next.xsd'/>"),
    );
    let clashing = project("", &[("main.xsd", &main), ("next.xsd", &schema(NEW, ""))]);
    changes_nothing(&clashing, &["bump", "minor"])
        .exits(1)
        .says("would both be");
}

#[test]
fn only_errors_that_the_bump_would_cause_stop_it() {
    let main = schema(
        OLD,
        "<xs:import namespace='urn:x' schemaLocation='theirs.xsd'/>",
    );
    let theirs = schema(
        "urn:x",
        &format!("<xs:import namespace='{OLD}' schemaLocation='main.xsd'/>"),
    );
    let tied = project(
        "[dependencies.x]\npath = 'theirs.xsd'\n",
        &[("main.xsd", &main), ("theirs.xsd", &theirs)],
    );
    changes_nothing(&tied, &["bump", "minor"])
        .exits(1)
        .says("theirs.xsd:2")
        .says("error[bump-refused]");
    moves_only_the_marks(
        "[examples]\nvalid = ['a.xml']\n",
        &[("a.xml", "<failing xmlns='http://example.org/t/@'/>")],
    );
}

#[test]
fn a_journal_stops_other_commands_until_bump_has_dealt_with_it() {
    let project = project("", &[(".xsdpack-bump", "{\"path\":\"main.x")]);
    project.run(&["check"]).exits(2).says("xsdpack bump");
    changes_nothing(&project, &["bump", "minor", "--dry-run"]).exits(2);
    project
        .run(&["bump", "minor"])
        .exits(0)
        .says("Undid")
        .prints("1.1.0");
    project.write(".xsdpack-bump", "ready\n");
    project
        .run(&["bump", "minor"])
        .exits(0)
        .says("Finished")
        .prints("1.1.0");
    assert_eq!(files_in(&project.path("")).len(), 2);
}

#[cfg(unix)]
#[test]
fn permissions_and_links_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = project(
        "[examples]\nvalid = ['*.xml']\n",
        &[("z.xml", &format!("<a xmlns='{OLD}'/>"))],
    );
    symlink("z.xml", project.path("link.xml")).unwrap();
    let set_mode = |mode| {
        std::fs::set_permissions(project.path("z.xml"), PermissionsExt::from_mode(mode)).unwrap()
    };
    set_mode(0o444);
    // Nothing is read-only to root.
    if std::fs::File::options()
        .write(true)
        .open(project.path("z.xml"))
        .is_err()
    {
        changes_nothing(&project, &["bump", "minor"])
            .exits(2)
            .says("no file was changed");
    }
    set_mode(0o750);
    project.run(&["bump", "minor"]).exits(0);
    assert_eq!(
        project
            .path("z.xml")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o750
    );
    assert!(project.path("link.xml").is_symlink() && project.read("link.xml").contains(NEW));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_changes_nothing() {
    let large = format!("<a xmlns='{OLD}'>{}</a>", "x".repeat(10_000));
    let project = project("[examples]\nvalid = ['z.xml']\n", &[("z.xml", &large)]);
    let before = files_in(&project.path(""));
    let limited = |trap: &str| {
        let script = format!("{trap} ulimit -c 0; ulimit -f 4; exec \"$0\" bump minor");
        Ran::of(project.command("sh").args(["-c", &script, XSDPACK]))
    };
    limited("trap '' XFSZ;")
        .exits(2)
        .says("no file was changed");
    assert!(files_in(&project.path("")) == before);
    // Without the trap, the limit kills the process.
    assert_eq!(limited("").status, None);
    project.run(&["bump", "1.0.0"]).exits(0).says("Undid");
    assert!(files_in(&project.path("")) == before);
}
