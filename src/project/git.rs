//! Reading files at a git revision, without touching the work tree.
//!
//! 1. `repository` finds the repository of a folder, and runs git in it.
//! 2. `tree` lists a revision as a checkout would show it, with submodules and symbolic links.
//! 3. [`Revision`] picks the project out of that list.
//!
//! `tags` tells which revisions are releases.

mod repository;
mod tags;
mod tree;

pub use tags::{Standing, Tag, Tags, version_of_revision};
pub use tree::Gap;

use super::RelPath;
use crate::diagnostic::{Diagnostic, codes};
use repository::Repository;
use std::collections::BTreeMap;
use std::path::Path;
use tree::{Blob, Tree};

/// A project as it was at one revision.
pub struct Revision {
    /// `REV`, as it was written.
    pub name: String,
    /// The project's folder within the repository.
    pub prefix: RelPath,
    /// The file in that folder that `REV:PATH` names, which is empty if it names the folder.
    /// `None` if no path was given.
    pub named_file: Option<RelPath>,
    /// Every file, by its path from the top of the repository.
    pub blobs: BTreeMap<String, Blob>,
    gaps: Vec<Gap>,
}

/// The address from which `folder` was cloned, if it is the top of a repository.
pub fn remote_address(folder: &Path) -> Option<String> {
    ask_at_top(folder, &["config", "--get", "remote.origin.url"])
}

/// What git prints for `arguments`, if `folder` is the top of a repository and git succeeds.
pub fn ask_at_top(folder: &Path, arguments: &[&str]) -> Option<String> {
    if !folder.join(".git").exists() {
        return None;
    }
    let (repository, _) = Repository::around(folder).ok()?;
    repository.ask(arguments).ok()
}

fn shallow_clone(error: Diagnostic) -> Diagnostic {
    error
        .note("this is a shallow clone, which lacks earlier commits and their tags")
        .help("run `git fetch --unshallow --tags`; in GitHub Actions, set `fetch-depth: 0`")
}

/// The commit at which the head left the branch `name`, if that branch has moved on since.
pub fn fork_point(folder: &Path, name: &str) -> Result<Option<String>, Diagnostic> {
    let failed = |why: String| codes::GIT_FAILED.error(format!("cannot read `git:{name}`: {why}"));
    let (repository, _) = Repository::around(folder).map_err(failed)?;
    let parse = |flag| repository.ask(&["rev-parse", "--verify", flag, "--end-of-options", name]);

    // What git cannot find is reported when it is opened.
    let reference = parse("--symbolic-full-name").unwrap_or_default();
    if !reference.starts_with("refs/heads/") && !reference.starts_with("refs/remotes/") {
        return Ok(None);
    }

    match repository.ask(&["merge-base", "HEAD", &reference]) {
        Ok(commit) if commit == parse("--quiet").map_err(failed)? => Ok(None),
        Ok(commit) => Ok(Some(commit)),
        Err(_) if repository.is_shallow() => Err(shallow_clone(failed(
            "it shares no commit with the head".into(),
        ))),
        // Git says nothing if the two histories are unrelated.
        Err(why) if why.is_empty() => Ok(None),
        Err(why) => Err(failed(why)),
    }
}

/// Whether `revision` exists, and does not have `folder` yet.
pub fn is_before_folder(folder: &Path, revision: &str) -> bool {
    Repository::around(folder).is_ok_and(|(repository, here)| {
        Tree::list(&repository, revision).is_ok_and(|tree| {
            !tree.has_folder(&here) && tree.gaps.iter().all(|gap| !here.is_within(&gap.path))
        })
    })
}

/// Splits `REV:PATH`. A colon in braces, as in `main@{2024-01-01 12:00}`, is part of the revision.
pub fn split_path(written: &str) -> (&str, Option<&str>) {
    let mut is_in_braces = false;
    for (at, character) in written.char_indices() {
        match character {
            '{' => is_in_braces = true,
            '}' => is_in_braces = false,
            ':' if !is_in_braces => return (&written[..at], Some(&written[at + 1..])),
            _ => {}
        }
    }
    (written, None)
}

impl Revision {
    /// Opens `folder` at `REV`, or the folder or file `REV:PATH` of the repository around `folder`.
    ///
    /// As in git, a path starts at the top of the repository unless it begins with `./` or `../`.
    pub fn open(folder: &Path, written: &str) -> Result<Self, Diagnostic> {
        let failed =
            |why: String| codes::GIT_FAILED.error(format!("cannot read `git:{written}`: {why}"));
        let (revision, path) = split_path(written);
        let (repository, here) = Repository::around(folder).map_err(failed)?;

        let tree = match Tree::list(&repository, revision) {
            Ok(tree) => tree,
            Err(why) if repository.is_shallow() => return Err(shallow_clone(failed(why))),
            Err(why) => return Err(failed(why)),
        };

        let place = match path {
            Some(path) if path.starts_with("./") || path.starts_with("../") => here.join(path),
            Some(path) => RelPath::new(path),
            None => here,
        };
        let is_file = tree.files.contains_key(place.as_str());
        if !is_file && !tree.has_folder(&place) {
            let error = failed(format!("`{place}` is not in that revision"));
            return Err(match tree.gaps.iter().find(|gap| place.is_within(&gap.path)) {
                Some(gap) => error.note(gap.to_string()),
                None => error.help(format!(
                    "write `git:{revision}:PATH`, with the path that the project had then, from the top of the repository"
                )),
            });
        }

        let (prefix, file) = if is_file {
            (place.parent(), RelPath::new(place.file_name()))
        } else {
            (place, RelPath::default())
        };
        Ok(Self {
            name: revision.into(),
            prefix,
            named_file: path.and(Some(file)),
            blobs: tree.files,
            gaps: tree.gaps,
        })
    }

    /// What could not be listed, with paths from the project's folder.
    pub fn gaps(&self) -> Vec<Gap> {
        let from_project = |gap: &Gap| Gap {
            path: gap.path.relative_to(&self.prefix),
            reason: gap.reason,
        };
        self.gaps.iter().map(from_project).collect()
    }

    /// Reads `path` in the project's folder. `name` is what errors call it.
    pub fn read(&self, path: &RelPath, name: &str) -> Result<Vec<u8>, Diagnostic> {
        match self.blobs.get(self.prefix.join(path).as_str()) {
            Some(blob) => blob.read(name),
            None => Err(codes::GIT_FAILED.error(format!("git has no file `{name}`"))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::split_path;

    #[test]
    fn the_path_follows_the_first_colon_outside_braces() {
        assert_eq!(split_path("v1"), ("v1", None));
        assert_eq!(split_path("v1:a/b:c"), ("v1", Some("a/b:c")));
        assert_eq!(split_path("main@{12:00}:"), ("main@{12:00}", Some("")));
    }
}
