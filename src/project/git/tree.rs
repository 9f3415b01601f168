//! The files of a revision as a checkout shows them: submodules are filled in, and symbolic links
//! stand for what they lead to.

use super::repository::Repository;
use crate::diagnostic::Diagnostic;
use crate::project::RelPath;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

/// The most links that one path may pass through, as on Linux. It ends a circle like `a -> a`.
const LINKS_IN_A_PATH: usize = 40;
/// The most paths that links may add. Folders that each link twice to the next double the paths.
const LINKED_PATHS: usize = 200_000;
/// How deep submodules may be nested.
const SUBMODULE_DEPTH: usize = 8;

/// The modes of entries in `git ls-tree`.
const LINK: &str = "120000";
const SUBMODULE: &str = "160000";

/// The contents of a file, not yet read.
#[derive(Clone)]
pub struct Blob {
    repository: Arc<Repository>,
    id: Box<str>,
}

impl Blob {
    /// `name` is what errors call it.
    pub fn read(&self, name: &str) -> Result<Vec<u8>, Diagnostic> {
        self.repository.read(&self.id, name)
    }
}

/// A path that a checkout would have, and that cannot be listed.
pub struct Gap {
    pub path: RelPath,
    pub reason: &'static str,
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`{}` {}", self.path, self.reason)
    }
}

/// Paths are from the top of the outermost repository.
#[derive(Default)]
pub struct Tree {
    pub files: BTreeMap<String, Blob>,
    pub gaps: Vec<Gap>,
    /// Each symbolic link, with its target as written.
    links: BTreeMap<String, String>,
}

/// The entries of `index` below `folder`, with their paths from there.
fn below<'a, T>(
    index: &'a BTreeMap<String, T>,
    folder: &RelPath,
) -> impl Iterator<Item = (&'a str, &'a T)> + use<'a, T> {
    let prefix: String = folder.segments().flat_map(|name| [name, "/"]).collect();
    index
        .range(prefix.clone()..)
        .map_while(move |(path, entry)| Some((path.strip_prefix(&prefix)?, entry)))
}

impl Tree {
    /// Fails with git's own words.
    pub fn list(repository: &Arc<Repository>, revision: &str) -> Result<Self, String> {
        let mut tree = Self::default();
        tree.add_revision(repository, revision, &RelPath::default(), 0)?;
        tree.follow_links();
        Ok(tree)
    }

    pub fn has_folder(&self, folder: &RelPath) -> bool {
        folder.as_str().is_empty() || below(&self.files, folder).next().is_some()
    }

    /// Adds the entries of `revision` below `folder`, which lies inside `depth` submodules.
    fn add_revision(
        &mut self,
        repository: &Arc<Repository>,
        revision: &str,
        folder: &RelPath,
        depth: usize,
    ) -> Result<(), String> {
        let listing = repository.ask(&[
            "ls-tree",
            "-r",
            "-z",
            "--full-tree",
            "--end-of-options",
            revision,
        ])?;

        // A row is `MODE TYPE ID<tab>PATH`.
        for (facts, name) in listing.split('\0').filter_map(|row| row.split_once('\t')) {
            let [mode, _, id] = facts.split(' ').collect::<Vec<_>>()[..] else {
                continue;
            };
            let path = folder.join(name);
            match mode {
                SUBMODULE => {
                    let candidates = repository.submodules_at(revision, &RelPath::new(name));
                    self.add_submodule(&candidates, id, path, depth + 1);
                }
                LINK => {
                    let target = repository
                        .read(id, name)
                        .map_err(|error| error.message.clone())?;
                    let target = String::from_utf8_lossy(&target).into_owned();
                    self.links.insert(path.to_string(), target);
                }
                _ => {
                    let blob = Blob {
                        repository: repository.clone(),
                        id: id.into(),
                    };
                    self.files.insert(path.to_string(), blob);
                }
            }
        }
        Ok(())
    }

    /// Adds `commit` from the first of `candidates` that has it.
    fn add_submodule(
        &mut self,
        candidates: &[Arc<Repository>],
        commit: &str,
        path: RelPath,
        depth: usize,
    ) {
        if depth > SUBMODULE_DEPTH {
            let reason = "is a submodule that is nested too deeply";
            return self.gaps.push(Gap { path, reason });
        }
        for repository in candidates {
            if self.add_revision(repository, commit, &path, depth).is_ok() {
                return;
            }
        }
        let reason = "is a submodule whose commit is not on this machine; run `git submodule update --init --recursive`, and fetch its history if it is shallow";
        self.gaps.push(Gap { path, reason });
    }

    /// The same file or folder, by a path without links. `None` if it is outside the repository.
    fn real_path(&self, path: &str) -> Option<RelPath> {
        let mut real = RelPath::default();
        let mut pending: Vec<_> = path.rsplit('/').collect();
        let mut links_passed = 0;

        while let Some(segment) = pending.pop() {
            let next = real.join(segment);
            match self.links.get(next.as_str()) {
                None if next.leaves_root() => return None,
                None => real = next,
                Some(target) if target.starts_with('/') => return None,
                Some(_) if links_passed == LINKS_IN_A_PATH => return None,
                Some(target) => {
                    links_passed += 1;
                    pending.extend(target.rsplit('/'));
                }
            }
        }
        Some(real)
    }

    /// Gives every file the further paths by which links lead to it.
    fn follow_links(&mut self) {
        let mut linked = Vec::new();
        let mut budget = LINKED_PATHS;
        for link in self.links.keys() {
            let path = RelPath::new(link);
            let reason = if self.real_path(link).is_none() {
                "is a symbolic link that leads out of the repository, so git does not have its files"
            } else if self.list_link(&path, &mut budget, &mut linked).is_none() {
                "is a symbolic link that leads to too many files"
            } else {
                continue;
            };
            self.gaps.push(Gap { path, reason });
        }
        self.files.extend(linked);
    }

    /// Adds the files at or below `link` to `out`. `None` if that takes more than `budget` paths.
    fn list_link(
        &self,
        link: &RelPath,
        budget: &mut usize,
        out: &mut Vec<(String, Blob)>,
    ) -> Option<()> {
        let mut pending = vec![link.clone()];
        while let Some(path) = pending.pop() {
            let Some(target) = self.real_path(path.as_str()) else {
                continue;
            };
            if self.leads_back(&path, &target) {
                continue;
            }

            let itself = self.files.get(target.as_str()).map(|blob| ("", blob));
            for (rest, blob) in itself.into_iter().chain(below(&self.files, &target)) {
                *budget = budget.checked_sub(1)?;
                out.push((path.join(rest).to_string(), blob.clone()));
            }
            for (rest, _) in below(&self.links, &target) {
                *budget = budget.checked_sub(1)?;
                pending.push(path.join(rest));
            }
        }
        Some(())
    }

    /// Whether `target` holds a folder on the way to `link`, so that following it would never end.
    fn leads_back(&self, link: &RelPath, target: &RelPath) -> bool {
        let mut folder = link.clone();
        while !folder.as_str().is_empty() {
            folder = folder.parent();
            let real = self.real_path(folder.as_str());
            if real.is_some_and(|real| real.is_within(target)) {
                return true;
            }
        }
        false
    }
}
