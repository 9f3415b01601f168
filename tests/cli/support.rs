//! Scratch projects, and running the binary in them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// CI names a release build for the ignored tests, some of which take whole published sets.
pub const XSDPACK: &str = match option_env!("XSDPACK_UNDER_TEST") {
    Some(binary) => binary,
    None => env!("CARGO_BIN_EXE_xsdpack"),
};
pub const MANIFEST: &str = "[package]\nname = \"t\"\nversion = \"1.0.0\"\nlicense = \"MIT\"\n\n[schemas]\nentries = [\"main.xsd\"]\n";

/// A path in this repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The number in the environment variable `name`, or else `usual`.
pub fn fuzz_setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |value| value.parse().unwrap())
}

/// The folders in `tests/cases/<kind>`.
pub fn cases(kind: &str) -> Vec<PathBuf> {
    let mut found: Vec<_> = fs::read_dir(repository("tests/cases").join(kind))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    found.sort();
    found
}

/// A schema document whose default and target namespace is `namespace`, or none if that is empty.
pub fn schema(namespace: &str, body: &str) -> String {
    let target = if namespace.is_empty() {
        String::new()
    } else {
        format!(
            r#" xmlns="{namespace}" targetNamespace="{namespace}" elementFormDefault="qualified""#
        )
    };
    format!(
        "<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\"{target}>\n{body}\n</xs:schema>\n"
    )
}

/// Every file below `folder`, by its relative path.
pub fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            found.extend(
                files_in(&entry.path())
                    .into_iter()
                    .map(|(path, bytes)| (format!("{name}/{path}"), bytes)),
            );
        } else {
            found.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    found
}

pub struct Scratch {
    /// Its name is fixed, because `init` would read a version in a random one that ends in `v6`.
    root: PathBuf,
    _parent: tempfile::TempDir,
}

impl Scratch {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let parent = tempfile::tempdir().unwrap();
        let root = parent.path().join("scratch");
        fs::create_dir(&root).unwrap();

        let scratch = Self {
            root,
            _parent: parent,
        };
        files
            .iter()
            .for_each(|(path, text)| scratch.write(path, text));
        scratch
    }

    /// A copy of `folder` without its output.
    pub fn copy_of(folder: &Path) -> Self {
        let scratch = Self::new(&[]);
        files_in(folder)
            .iter()
            .filter(|(path, _)| !path.starts_with("dist/"))
            .for_each(|(path, bytes)| scratch.write(path, bytes));
        scratch
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.root.join(path)
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    /// Replaces `from`, which the file must hold.
    #[track_caller]
    pub fn edit(&self, path: &str, from: &str, to: &str) {
        let text = self.read(path);
        assert!(text.contains(from), "{path} lacks {from}");
        self.write(path, text.replace(from, to));
    }

    /// `program`, set to run in this folder, unaffected by proxies and other settings of the machine.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for name in [
            "ALL_PROXY",
            "HTTP_PROXY",
            "HTTPS_PROXY",
            "NO_PROXY",
            "SOURCE_DATE_EPOCH",
            "SSL_CERT_FILE",
            "CLICOLOR_FORCE",
        ] {
            command.env_remove(name).env_remove(name.to_lowercase());
        }
        command.current_dir(&self.root);
        command
    }

    /// Runs xsdpack in this folder.
    pub fn run(&self, arguments: &[&str]) -> Ran {
        Ran::of(self.command(XSDPACK).args(arguments))
    }
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command
            .output()
            .unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert!(
            self.status == Some(status) && !self.stderr.contains("panicked"),
            "status {:?}\n{}\n{}",
            self.status,
            self.stdout,
            self.stderr
        );
        self
    }

    /// Asserts that stderr holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "stderr lacks {text:?}:\n{}",
            self.stderr
        );
        self
    }

    /// Asserts that stdout holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text),
            "stdout lacks {text:?}:\n{}",
            self.stdout
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}\n{}\n{}", self.stdout, self.stderr))
    }
}
