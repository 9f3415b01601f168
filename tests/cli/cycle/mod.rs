//! From a pull request to the published site.

mod last_release;
mod notes;
mod review;
mod site;
#[cfg(target_os = "linux")]
mod workflow;

use crate::support::{Ran, Scratch, repository};

const BELL: &str = r#"<xs:element name="bell" type="xs:boolean" minOccurs="0"/>"#;
const FAX: &str = r#"<xs:element name="fax" type="xs:string" minOccurs="0"/>"#;
const LAMP: &str = r#"<xs:element name="lamp" type="f:Depot" minOccurs="0"/>"#;

/// Version 1.0.0 of a small project, whose example has neither a bell nor a fax.
fn fleet() -> Scratch {
    let project = Scratch::copy_of(&repository("tests/cli/cycle/fleet"));
    project.write(".gitignore", "dist\npublic\n*.zip\n");
    project
}

/// The same, committed on `main` and tagged.
fn released_fleet() -> Scratch {
    let project = fleet();
    project.commit(&["v1.0.0"]);
    project
}

impl Scratch {
    #[track_caller]
    fn git(&self, arguments: &str) -> String {
        let mut git = self.command("git");
        git.env("GIT_CONFIG_GLOBAL", self.path("no-such-file"));
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.org"]);
        Ran::of(git.args(arguments.split(' '))).exits(0).stdout
    }

    fn commit(&self, tags: &[&str]) {
        self.git("init -qb main");
        self.git("add -A");
        self.git("commit -q --allow-empty -m step");
        for tag in tags {
            self.git(&format!("tag {tag}"));
        }
    }

    /// Runs xsdpack with arguments that have no spaces.
    fn call(&self, arguments: &str) -> Ran {
        self.run(&Vec::from_iter(arguments.split(' ')))
    }

    fn set_version(&self, version: &str) {
        let manifest = self.read("xsdpack.toml");
        let line = manifest.lines().find(|line| line.starts_with("version ="));
        self.edit(
            "xsdpack.toml",
            line.unwrap(),
            &format!("version = \"{version}\""),
        );
    }

    fn append(&self, path: &str, text: &str) {
        self.write(path, self.read(path) + text);
    }

    /// Puts `declaration` into a bike, before its bell.
    fn add_to_bike(&self, declaration: &str) {
        self.edit("fleet.xsd", BELL, &format!("{declaration}\n{BELL}"));
    }

    /// Adds a global `definition`.
    fn define(&self, definition: &str) {
        self.edit(
            "fleet.xsd",
            "</xs:schema>",
            &format!("{definition}\n</xs:schema>"),
        );
    }

    fn remove(&self, declaration: &str) {
        self.edit("fleet.xsd", declaration, "");
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

#[track_caller]
fn assert_lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "{part:?} is in:\n{text}");
    }
}

/// Asserts that `text` has `parts` in this order.
#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    assert_has(text, parts);
    let positions = parts.iter().map(|part| text.find(part));
    assert!(
        positions.is_sorted(),
        "{parts:?} are out of order in:\n{text}"
    );
}
