//! Running git in one repository, whatever the environment says.

use crate::diagnostic::{Diagnostic, codes};
use crate::project::RelPath;
use crate::project::reading::read_limited;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};

/// Git sets these for a hook. They would tie every command to the hook's repository, and make any
/// folder seem to be the top of it.
const HOOK_VARIABLES: [&str; 8] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_PREFIX",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_QUARANTINE_PATH",
];

/// A repository, or that of a submodule.
pub struct Repository {
    git_dir: PathBuf,
    /// The top of the work tree. A submodule that is not checked out has none.
    top: Option<PathBuf>,
    /// `git cat-file --batch`, once a file has been read.
    reader: Mutex<Option<Child>>,
}

fn git() -> Command {
    let mut command = Command::new("git");
    for name in HOOK_VARIABLES {
        command.env_remove(name);
    }
    command
}

/// What `command` prints, or why it failed.
fn output_of(command: &mut Command) -> Result<String, String> {
    let output = command
        .output()
        .map_err(|error| format!("git cannot be run: {error}"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\n').into();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(text(&output.stderr))
    }
}

impl Repository {
    fn new(git_dir: PathBuf, top: Option<PathBuf>) -> Arc<Self> {
        Arc::new(Self {
            git_dir,
            top,
            reader: Mutex::default(),
        })
    }

    /// The repository that holds `folder`, and the path of `folder` in it.
    pub fn around(folder: &Path) -> Result<(Arc<Self>, RelPath), String> {
        if std::env::var_os("GIT_WORK_TREE").is_some()
            && let Some(found) = Self::named_by_environment(folder)
        {
            return Ok(found);
        }
        Self::discover(folder).or_else(|why| Self::named_by_environment(folder).ok_or(why))
    }

    /// Looks for `.git` in `folder` and above it.
    fn discover(folder: &Path) -> Result<(Arc<Self>, RelPath), String> {
        let ask = |flag| output_of(git().arg("-C").arg(folder).args(["rev-parse", flag]));
        let git_dir = ask("--absolute-git-dir")?;
        let top = ask("--show-toplevel")?;
        let prefix = ask("--show-prefix")?;
        Ok((
            Self::new(git_dir.into(), Some(top.into())),
            RelPath::new(&prefix),
        ))
    }

    /// The repository `GIT_DIR`, if `folder` is in its work tree. That is `GIT_WORK_TREE`, or else
    /// the current folder. A hook on a server checks files out in this way, without a `.git`.
    fn named_by_environment(folder: &Path) -> Option<(Arc<Self>, RelPath)> {
        let git_dir = std::path::absolute(std::env::var_os("GIT_DIR")?).ok()?;
        let top = std::env::var_os("GIT_WORK_TREE").unwrap_or_else(|| ".".into());
        let prefix = RelPath::between(
            &Path::new(&top).canonicalize().ok()?,
            &folder.canonicalize().ok()?,
        );
        if prefix.leaves_root() {
            return None;
        }
        Some((Self::new(git_dir, Some(top.into())), prefix))
    }

    fn command(&self) -> Command {
        let mut command = git();
        // Git would otherwise enter the work tree that it has on record, which may be gone.
        command.arg("--work-tree=.");
        command.arg("--git-dir").arg(&self.git_dir);
        command
    }

    /// What git prints for `arguments`, or why it failed.
    pub fn ask(&self, arguments: &[&str]) -> Result<String, String> {
        output_of(self.command().args(arguments))
    }

    pub fn is_shallow(&self) -> bool {
        self.ask(&["rev-parse", "--is-shallow-repository"])
            .is_ok_and(|answer| answer == "true")
    }

    /// The repositories that may hold the submodule that `revision` has at `path`: the one that is
    /// checked out there now, and the one that git keeps under the submodule's name.
    pub fn submodules_at(&self, revision: &str, path: &RelPath) -> Vec<Arc<Self>> {
        let mut found = Vec::new();
        if let Some(top) = &self.top {
            let checkout = path.under(top);
            if checkout.join(".git").exists() {
                found.push(Self::new(checkout.join(".git"), Some(checkout)));
            }
        }

        if let Some(name) = self.submodule_name(revision, path)
            && !name.leaves_root()
            && let Ok(common) = self.ask(&["rev-parse", "--git-common-dir"])
        {
            let git_dir = name.under(&Path::new(&common).join("modules"));
            found.push(Self::new(git_dir, None));
        }
        found
    }

    /// The name that `.gitmodules` gave to the submodule at `path`.
    fn submodule_name(&self, revision: &str, path: &RelPath) -> Option<RelPath> {
        let file = format!("--blob={revision}:.gitmodules");
        let settings = self.ask(&["config", "-z", &file, "--list"]).ok()?;
        settings.split('\0').find_map(|setting| {
            let key = setting.strip_suffix(&format!(".path\n{path}"))?;
            key.strip_prefix("submodule.").map(RelPath::new)
        })
    }

    /// The contents of the blob `id`. `name` is what errors call it.
    pub fn read(&self, id: &str, name: &str) -> Result<Vec<u8>, Diagnostic> {
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        if reader.is_none() {
            let mut command = self.command();
            command.args(["cat-file", "--batch"]);
            command.stdin(Stdio::piped()).stdout(Stdio::piped());
            *reader = command.spawn().ok();
        }

        let answer = reader.as_mut().and_then(|git| request(git, id, name));
        answer.unwrap_or_else(|| Err(codes::GIT_FAILED.error(format!("git cannot read `{name}`"))))
    }
}

/// Asks `git cat-file --batch` for one blob; `None` if git does not deliver it.
///
/// The answer is a line `ID blob SIZE`, then the contents and a line end.
fn request(git: &mut Child, id: &str, name: &str) -> Option<Result<Vec<u8>, Diagnostic>> {
    writeln!(git.stdin.as_mut()?, "{id}").ok()?;

    let mut output = BufReader::new(git.stdout.as_mut()?);
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    let (_, size) = header.trim_end().split_once(" blob ")?;
    let size: u64 = size.parse().ok()?;

    let mut body = output.take(size + 1);
    let contents = read_limited(name, size, body.by_ref().take(size));
    // The next answer starts after all of this one, even if the file was too large to read.
    io::copy(&mut body, &mut io::sink()).ok()?;
    Some(contents)
}

impl Drop for Repository {
    fn drop(&mut self) {
        // Waiting closes git's input, and git then ends.
        let reader = self.reader.get_mut();
        if let Some(git) = reader.unwrap_or_else(PoisonError::into_inner) {
            let _ = git.wait();
        }
    }
}
