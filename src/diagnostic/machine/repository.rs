//! File names from the root of the repository, which is how GitHub finds a file.

use crate::diagnostic::Slashed;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

pub struct Repository {
    /// `None` if the project is in no repository.
    root: Option<PathBuf>,
    known: FxHashMap<String, String>,
}

impl Repository {
    /// The repository around the file or folder `subject`.
    pub fn around(subject: &str) -> Self {
        let real = Path::new(subject).canonicalize().unwrap_or_default();
        let nearest = |is_mark: fn(&Path) -> bool| {
            real.ancestors()
                .find(|folder| is_mark(&folder.join(".git")))
        };

        // In a submodule `.git` is a file, and GitHub wants the path in the repository around it.
        let root = nearest(Path::is_dir).or_else(|| nearest(Path::is_file));
        Self {
            root: root.map(Path::to_owned),
            known: FxHashMap::default(),
        }
    }

    /// `name` from the root; or as it is, if it is no file of the repository.
    pub fn path_of(&mut self, name: &str) -> String {
        let Some(root) = &self.root else {
            return name.into();
        };
        let entry = self.known.entry(name.into());
        entry
            .or_insert_with(|| below(root, Path::new(name)).unwrap_or_else(|| name.into()))
            .clone()
    }
}

fn below(root: &Path, path: &Path) -> Option<String> {
    let real = path.canonicalize().ok()?;
    let rest = real.strip_prefix(root).ok()?.slashed();
    if rest.is_empty() { None } else { Some(rest) }
}
