//! What happens to one file.

use super::names::Destination;
use crate::output::unified_diff;
use crate::project::RelPath;

#[derive(Clone)]
pub struct Change {
    /// The path before the bump.
    pub path: RelPath,
    /// `None` if the file keeps its path.
    pub destination: Option<Destination>,
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

impl Change {
    pub fn new_path(&self) -> &RelPath {
        self.destination
            .as_ref()
            .map_or(&self.path, |destination| &destination.path)
    }

    /// Whether the file leaves its old path.
    pub fn is_renamed(&self) -> bool {
        self.destination
            .as_ref()
            .is_some_and(|destination| !destination.is_copy)
    }

    pub fn is_empty(&self) -> bool {
        self.destination.is_none() && self.before == self.after
    }

    /// The header by which `git apply` and `patch` know that a file is renamed or copied.
    pub fn git_header(&self) -> String {
        let (old, new) = (&self.path, self.new_path());
        let mut header = format!("diff --git a/{old} b/{new}\n");
        if self.destination.is_some() {
            let verb = if self.is_renamed() { "rename" } else { "copy" };
            header += &format!("{verb} from {old}\n{verb} to {new}\n");
        }
        header
    }

    /// A unified diff, with paths relative to the project. Empty if the text stays.
    pub fn diff(&self) -> String {
        unified_diff([&self.path, self.new_path()], [&self.before, &self.after])
    }
}
