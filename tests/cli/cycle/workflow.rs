//! The jobs of the workflow that `init` writes, run against a local repository and a stand-in for `gh`.

use super::*;
use crate::support::{XSDPACK, files_in};
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

/// A publisher's clone, and GitHub: `origin.git`, and what `gh` keeps.
struct Hub {
    author: Scratch,
    state: Scratch,
}

impl Hub {
    fn new() -> Self {
        let (author, state) = (fleet(), Scratch::new(&[("summary", "")]));
        state.git("init -q --bare -b main origin.git");
        fs::create_dir(state.path("bin")).unwrap();
        symlink(XSDPACK, state.path("bin/xsdpack")).unwrap();
        symlink(repository("tests/cli/cycle/gh.sh"), state.path("bin/gh")).unwrap();

        author.call("init --workflow acme/xsdpack@v1").exits(0);
        author.commit(&[]);
        Self { author, state }
    }

    /// Pushes everything, and does what `actions/checkout` does on a new runner.
    fn check_out(&self, reference: &str) -> Scratch {
        let origin = self.state.path("origin.git");
        let origin = origin.display();
        self.author.git(&format!(
            "push -qf {origin} refs/heads/*:refs/heads/* --tags"
        ));

        let runner = Scratch::new(&[]);
        runner.git(&format!("clone -q {origin} ."));
        runner.git(&format!("checkout -q {reference} --"));
        runner
    }

    /// Runs the action's last step with `command`. `variables` tell of the event.
    fn run_action(&self, runner: &Scratch, command: &str, variables: &[(&str, &str)]) -> Ran {
        let action = fs::read_to_string(repository("action.yml")).unwrap();
        let (_, step) = action.rsplit_once("run: |\n").unwrap();
        let bin = self.state.path("bin");
        let path = format!("{}:{}", bin.display(), std::env::var("PATH").unwrap());

        let mut bash = runner.command("bash");
        bash.args(["-eo", "pipefail", "-c", step])
            .env("PATH", path)
            .env("COMMAND", command)
            .env("HUB", self.state.path(""))
            .env("RUNNER_TEMP", self.state.path(""))
            .env("GIT_CONFIG_GLOBAL", self.state.path("gitconfig"))
            .env("GITHUB_ACTION_PATH", repository(""))
            .env("GITHUB_REPOSITORY", "acme/fleet")
            .env("GITHUB_STEP_SUMMARY", self.state.path("summary"));
        Ran::of(bash.envs(variables.iter().copied()))
    }

    /// Runs the action as the workflow's `job` calls it.
    fn run_job(&self, runner: &Scratch, job: &str, variables: &[(&str, &str)]) -> Ran {
        let workflow = runner.read(".github/workflows/schemas.yml");
        let (_, steps) = workflow.split_once(&format!("\n  {job}:\n")).unwrap();
        let command = steps
            .lines()
            .find_map(|it| it.trim().strip_prefix("command: "));
        self.run_action(runner, command.unwrap(), variables)
    }

    fn pull_request(&self) -> Ran {
        let event = [("GITHUB_BASE_REF", "main"), ("PULL_REQUEST", "7")];
        self.run_job(&self.check_out("origin/topic"), "review", &event)
    }

    fn push_on(&self, runner: &Scratch, kind: &str, name: &str) -> Ran {
        let event = [("GITHUB_REF_TYPE", kind), ("GITHUB_REF_NAME", name)];
        self.run_job(runner, "publish", &event)
    }

    fn push(&self, kind: &str, name: &str) -> Ran {
        self.push_on(&self.check_out(name), kind, name)
    }

    fn release(&self, version: &str) -> Ran {
        let tag = format!("v{version}");
        self.author.set_version(version);
        self.author.commit(&[&tag]);
        self.push("tag", &tag)
    }

    fn on_site(&self, path: &str) -> String {
        self.state
            .git(&format!("-C origin.git show gh-pages:{path}"))
    }

    fn site_commit(&self) -> String {
        self.state.git("-C origin.git rev-parse gh-pages")
    }

    fn comments(&self) -> Vec<String> {
        let comments = files_in(&self.state.path("comments")).into_values();
        comments.map(|it| String::from_utf8(it).unwrap()).collect()
    }
}

#[test]
#[ignore = "needs git and jq"]
fn a_pull_request_has_one_comment_that_stays_up_to_date() {
    let hub = Hub::new();
    hub.author.git("checkout -qb topic");
    hub.author.add_to_bike(LAMP);
    hub.author.commit(&[]);
    hub.pull_request()
        .exits(0)
        .prints("file=fleet.xsd,line=17,");
    assert_has(&hub.state.read("summary"), &["lamp [0..1]"]);

    hub.author.remove(r#"<xs:enumeration value="red"/>"#);
    hub.author.commit(&[]);
    hub.pull_request()
        .exits(1)
        .prints("::error file=examples/a.xml");
    assert_eq!(hub.comments().len(), 1);
    assert_has(&hub.comments()[0], &["1 error", "major step"]);

    // From a fork.
    hub.state.write("read-only", "");
    hub.author.git("reset -q --hard HEAD~");
    hub.pull_request()
        .exits(0)
        .prints("::notice::The review could not");
}

#[test]
#[ignore = "needs git and jq"]
fn a_first_push_a_tag_a_second_run_a_candidate_and_a_second_release() {
    let hub = Hub::new();
    hub.state.write("ignored", "*.zip\n");
    let ignored = hub.state.path("ignored");
    hub.state.write(
        "gitconfig",
        format!("[core]\nexcludesFile = {}\n", ignored.display()),
    );
    hub.push("branch", "main")
        .exits(0)
        .prints("Settings, Pages");
    assert_has(&hub.on_site("index.html"), &["draft main"]);

    hub.state.write("pages", "");
    hub.author
        .append("xsdpack.toml", "[versioning]\nchangelog = 'NEWS.md'\n");
    hub.author
        .write("NEWS.md", "## 2.0.0\nNo more bells.\n## 1.0.0\nHello.\n");
    hub.release("1.0.0").exits(0);
    assert_eq!(hub.state.read("releases/v1.0.0/notes"), "Hello.\n");
    assert_eq!(hub.state.read("releases/v1.0.0/prerelease"), "false");
    assert_eq!(hub.state.read("pages"), "build\n");
    assert!(hub.on_site("1.0.0/fleet-1.0.0.zip").starts_with("PK"));

    // The first run was cut short before its last upload.
    let (commit, checksum) = (
        hub.site_commit(),
        "releases/v1.0.0/assets/fleet-1.0.0.zip.sha256",
    );
    fs::remove_file(hub.state.path(checksum)).unwrap();
    hub.push("tag", "v1.0.0").exits(0);
    assert_eq!(hub.site_commit(), commit);
    assert_eq!(
        hub.state.read(checksum),
        hub.on_site("1.0.0/fleet-1.0.0.zip.sha256")
    );

    hub.author.remove(BELL);
    hub.release("2.0.0-rc.1").exits(0);
    assert_eq!(hub.state.read("releases/v2.0.0-rc.1/prerelease"), "true");
    assert_has(&hub.on_site("latest/release.json"), &["\"1.0.0\""]);

    hub.release("2.0.0").exits(0);
    let notes = hub.state.read("releases/v2.0.0/notes");
    assert_in_order(
        &notes,
        &[
            "from 1.0.0 to 2.0.0",
            "No more bells.",
            "`bell` was removed",
        ],
    );
    assert_has(&hub.on_site("latest/release.json"), &["\"2.0.0\""]);
}

#[test]
#[ignore = "needs git and jq"]
fn a_wrong_tag_publishes_nothing() {
    let hub = Hub::new();
    hub.release("1.0.0").exits(0);
    let commit = hub.site_commit();

    hub.author.git("tag v1");
    hub.push("tag", "v1").exits(0).says("left alone");
    hub.author.commit(&["v11.0.0"]);
    hub.push("tag", "v11.0.0")
        .exits(2)
        .says("is not the version");

    hub.author.remove(BELL);
    hub.release("1.1.0").exits(1).says("breaking-change");
    hub.author.git("tag -d v1.0.0 v1");
    hub.release("1.0.0").exits(1).says("version-unchanged");

    assert_eq!(hub.site_commit(), commit);
    assert_eq!(fs::read_dir(hub.state.path("releases")).unwrap().count(), 1);
}

#[test]
#[ignore = "needs git and jq"]
fn a_job_that_loses_the_race_to_push_builds_on_the_winner() {
    let hub = Hub::new();
    hub.push("branch", "main").exits(0);
    let draft = hub.site_commit();
    hub.state
        .git("-C origin.git update-ref -d refs/heads/gh-pages");

    // The draft's job pushes while the tag's job is about to.
    hub.author.commit(&["v1.0.0"]);
    let runner = hub.check_out("v1.0.0");
    let hook = format!("#!/bin/sh\nrm \"$0\"\ngit -C \"$HUB/origin.git\" branch gh-pages {draft}");
    runner.write(".git/hooks/pre-push", hook);
    let executable = fs::Permissions::from_mode(0o755);
    fs::set_permissions(runner.path(".git/hooks/pre-push"), executable).unwrap();

    hub.push_on(&runner, "tag", "v1.0.0").exits(0);
    assert_has(
        &hub.on_site("index.html"),
        &["draft main", "1.0.0/readme.html"],
    );
}

#[test]
#[ignore = "needs git and jq"]
fn the_commands_check_and_release_work_without_github() {
    let hub = Hub::new();
    hub.author.commit(&["v1.0.0"]);
    let runner = hub.check_out("v1.0.0");
    hub.run_action(&runner, "release", &[("GITHUB_REF_TYPE", "")])
        .exits(0);
    assert!(runner.path("public/1.0.0/fleet-1.0.0.zip").exists());

    runner.remove(BELL);
    hub.run_action(&runner, "check", &[])
        .exits(1)
        .prints("breaking-change");
}
