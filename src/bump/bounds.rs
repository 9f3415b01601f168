//! The folders into which a bump never writes: other repositories, and what has been published.

use super::segments::differ_in_numbers;
use crate::moves::spelling;
use crate::project::{Project, RelPath};
use crate::resolve::owners::submodules;
use std::collections::BTreeSet;

pub struct Bounds<'a> {
    project: &'a Project,
    /// Those that `.gitmodules` lists.
    submodules: BTreeSet<RelPath>,
}

impl<'a> Bounds<'a> {
    pub fn of(project: &'a Project) -> Self {
        Self {
            project,
            submodules: submodules(&project.files).into_iter().collect(),
        }
    }

    /// Whether the file `path` belongs to another repository, a published version or a profile's base.
    pub fn protect(&self, path: &RelPath) -> bool {
        self.project.earlier.contains(path)
            || self.project.is_cut_from_base(path)
            || folders_above(path).any(|folder| {
                self.is_submodule(&folder)
                    || self.project.files.is_output(&folder)
                    || self.is_earlier_version(&folder)
            })
    }

    /// The submodule in which the file `path` lies.
    pub fn submodule_of(&self, path: &RelPath) -> Option<RelPath> {
        folders_above(path).find(|folder| self.is_submodule(folder))
    }

    fn is_submodule(&self, folder: &RelPath) -> bool {
        self.submodules.contains(folder) || self.project.files.list(folder).contains_key(".git")
    }

    /// Whether `folder` is like `record_2.1` beside the current `record_3.0`. The current version
    /// may still load its files, so that the manifest does not list them as earlier.
    fn is_earlier_version(&self, folder: &RelPath) -> bool {
        let (name, current) = (folder.file_name(), self.project.version());
        let is_current = |name: &str| spelling::in_address(name, current).is_some();
        if is_current(name) || spelling::version_in(name).is_none_or(|own| own >= *current) {
            return false;
        }

        let beside = self.project.files.list(&folder.parent());
        beside.keys().any(|other| {
            let found = spelling::in_address(other, current);
            differ_in_numbers(other, name)
                && found.is_some_and(|found| {
                    found.spelling.parts() > 1
                        || spelling::is_announced(&other[..found.range.start])
                })
        })
    }
}

/// The folders of the project that hold `path`, without its root.
fn folders_above(path: &RelPath) -> impl Iterator<Item = RelPath> {
    let folders = std::iter::successors(Some(path.parent()), |folder| Some(folder.parent()));
    folders.take_while(|folder| !matches!(folder.file_name(), "" | ".."))
}
