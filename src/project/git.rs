//! Reading files at a git revision, without touching the work tree.

use super::RelPath;
use super::files::read_limited;
use crate::diagnostic::{Diagnostic, codes};
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, PoisonError};

pub struct Revision {
    /// The project's folder within the repository.
    pub prefix: RelPath,
    /// Paths from the top of the repository, and the name `cat-file` knows each by.
    pub blobs: BTreeMap<String, String>,
    reader: Mutex<Child>,
}

fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.arg("-C").arg(folder);
    command
}

fn unavailable(error: io::Error) -> String {
    format!("git cannot be run: {error}")
}

/// What git prints, or why it failed.
fn ask(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let output = git(folder).args(arguments).output().map_err(unavailable)?;
    let text = |bytes: &[u8]| {
        String::from_utf8_lossy(bytes)
            .trim_end_matches('\n')
            .to_owned()
    };
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr))
    }
}

/// The nearest tag before the head, if `folder` is the top of a repository.
pub fn latest_tag(folder: &Path) -> Option<String> {
    if folder.join(".git").exists() {
        ask(folder, &["describe", "--tags", "--abbrev=0"]).ok()
    } else {
        None
    }
}

impl Revision {
    pub fn open(folder: &Path, revision: &str) -> Result<Self, Diagnostic> {
        let failed =
            |why: String| codes::GIT_FAILED.error(format!("cannot read `git:{revision}`: {why}"));
        let prefix = RelPath::new(&ask(folder, &["rev-parse", "--show-prefix"]).map_err(failed)?);
        let listing = ask(
            folder,
            &[
                "ls-tree",
                "-r",
                "-z",
                "--full-tree",
                "--end-of-options",
                revision,
            ],
        )
        .map_err(failed)?;
        let blobs = listing.split('\0').filter_map(|row| {
            let (facts, path) = row.split_once('\t')?;
            let (mode, id) = facts.split_once(" blob ")?;
            // Only a name by path lets git follow a symbolic link.
            Some((
                path.to_owned(),
                if mode == "120000" {
                    format!("{revision}:{path}")
                } else {
                    id.to_owned()
                },
            ))
        });
        let mut command = git(folder);
        command
            .args(["cat-file", "--batch", "--follow-symlinks"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let reader = command
            .spawn()
            .map_err(|error| failed(unavailable(error)))?;
        Ok(Self {
            prefix,
            blobs: blobs.collect(),
            reader: Mutex::new(reader),
        })
    }

    pub fn read(&self, path: &RelPath, name: &str) -> Result<Vec<u8>, Diagnostic> {
        let failed = || codes::GIT_FAILED.error(format!("git has no file `{name}`"));
        let id = self
            .blobs
            .get(self.prefix.join(path).as_str())
            .ok_or_else(failed)?;
        let child = &mut *self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        let (input, output) = child
            .stdin
            .as_mut()
            .zip(child.stdout.as_mut())
            .ok_or_else(failed)?;
        let (mut output, mut header) = (BufReader::new(output), String::new());
        writeln!(input, "{id}")
            .and_then(|()| output.read_line(&mut header))
            .map_err(|_| failed())?;
        let size: u64 = header
            .trim_end()
            .rsplit(' ')
            .next()
            .and_then(|size| size.parse().ok())
            .ok_or_else(failed)?;
        let mut body = output.take(size + 1);
        let bytes = read_limited(name, size, body.by_ref().take(size));
        // The rest of the answer must go, whatever became of this read.
        io::copy(&mut body, &mut io::sink()).map_err(|_| failed())?;
        if header.contains(" blob ") {
            bytes
        } else {
            Err(failed())
        }
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        // Waiting closes git's input, on which it ends.
        let _ = self
            .reader
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
            .wait();
    }
}
