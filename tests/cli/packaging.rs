//! The GitHub Action's scripts, the workflows and the pre-commit hook.

use crate::support::*;

const ACTION: &str = "acme/xsdpack@v1.0.0";

#[test]
fn init_writes_a_workflow_on_request_and_overwrites_none() {
    let project = Scratch::new(&[]);
    project.run(&["init"]).exits(0);
    project.run(&["init", "--workflow", "x\n- run: y"]).exits(2);

    project.run(&["init", "--workflow", ACTION]).exits(0);
    assert!(
        project
            .read(".github/workflows/schemas.yml")
            .contains(&format!("uses: {ACTION}\n"))
    );
    project
        .run(&["init", "--workflow", ACTION])
        .exits(2)
        .says("already exists");
}

#[test]
fn the_workflow_of_a_project_in_a_subfolder_goes_to_the_top() {
    let repository = Scratch::new(&[(".git/HEAD", "")]);
    repository
        .run(&["init", "spec/x #1", "--workflow", ACTION])
        .exits(0);

    let workflow = repository.read(".github/workflows/schemas.yml");
    assert_eq!(workflow.matches(r#" path: "spec/x #1""#).count(), 2);
}

#[test]
#[ignore = "needs actionlint"]
fn the_workflows_are_well_formed() {
    let project = Scratch::new(&[]);
    project.run(&["init", "--workflow", ACTION]).exits(0);

    let own = ["test", "release"].map(|name| repository(&format!(".github/workflows/{name}.yml")));
    Ran::of(
        project
            .command("actionlint")
            .arg(".github/workflows/schemas.yml")
            .args(own),
    )
    .exits(0);
}

#[cfg(target_os = "linux")]
mod on_linux {
    use super::*;
    use std::fs;
    use std::io::{BufRead, BufReader, Write};
    use std::net::TcpListener;
    use std::path::{Path, PathBuf};

    const ARCHIVE: &str = "xsdpack-x86_64-unknown-linux-gnu.tar.gz";

    /// Serves the files of `folder` on loopback until the tests end, and returns its URL.
    fn serve(folder: PathBuf) -> String {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());

        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
                let path = request[0].split(' ').nth(1).unwrap();
                let (status, body) = match fs::read(folder.join(&path[1..])) {
                    Ok(body) => ("200 OK", body),
                    Err(_) => ("404 Not Found", Vec::new()),
                };
                let head = format!(
                    "HTTP/1.0 {status}\r\nContent-Length: {}\r\n\r\n",
                    body.len()
                );
                stream
                    .write_all(&[head.as_bytes(), &body].concat())
                    .unwrap();
            }
        });
        url
    }

    #[test]
    #[ignore = "needs curl"]
    fn the_action_installs_only_a_binary_with_the_right_checksum() {
        let runner = Scratch::new(&[("v1/xsdpack", "the binary")]);
        let pack =
            format!("cd v1 && tar -czf {ARCHIVE} xsdpack && sha256sum {ARCHIVE} >SHA256SUMS");
        Ran::of(runner.command("sh").args(["-c", &pack])).exits(0);
        let releases = serve(runner.path(""));
        let install = |version: &str, checksum: &str| {
            let mut script = runner.command("bash");
            script.arg(repository("packaging/action/install.sh"));
            script.envs([
                ("RUNNER_OS", "Linux"),
                ("RUNNER_ARCH", "X64"),
                ("XSDPACK_RELEASES", &releases),
                ("XSDPACK_VERSION", version),
                ("XSDPACK_SHA256", checksum),
            ]);
            Ran::of(
                script
                    .env("RUNNER_TEMP", runner.path(""))
                    .env("GITHUB_PATH", runner.path("path")),
            )
        };

        install("v2", "").exits(1).says("cannot download");
        install("v1", &"0".repeat(64))
            .exits(1)
            .says("nothing was installed");
        assert!(!runner.path("path").exists());

        install("v1", "").exits(0);
        let binary = Path::new(runner.read("path").trim()).join("xsdpack");
        assert_eq!(fs::read_to_string(binary).unwrap(), "the binary");

        runner.write(&format!("v1/{ARCHIVE}"), "something else");
        install("v1", "").exits(1).says("nothing was installed");
    }

    #[test]
    #[ignore = "needs pre-commit"]
    fn the_hook_stops_a_commit_that_breaks_the_project() {
        let definition = fs::read_to_string(repository(".pre-commit-hooks.yaml")).unwrap();
        let scratch = Scratch::new(&[("hooks/.pre-commit-hooks.yaml", &definition)]);
        let binaries = Path::new(XSDPACK).parent().unwrap().display();
        let shell = |script: &str| {
            let mut command = scratch.command("sh");
            command.env(
                "PATH",
                format!("{binaries}:{}", std::env::var("PATH").unwrap()),
            );
            Ran::of(
                command
                    .env("PRE_COMMIT_HOME", scratch.path("cache"))
                    .args(["-c", script]),
            )
        };
        let commit = "git init -q && git add -A && git -c user.name=t -c user.email=t@localhost commit -qm v";
        shell(&format!(
            "xsdpack init project && (cd hooks && {commit}) && cd project && {commit}"
        ))
        .exits(0);

        let try_hook = "cd project && pre-commit try-repo ../hooks --all-files";
        shell(try_hook).exits(0).prints("Passed");
        scratch.edit("project/examples/note.xml", "</note>", "<oops/></note>");
        shell(try_hook).exits(1).prints("oops");
    }
}
