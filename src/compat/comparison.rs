//! The result of comparing two versions. It owns its data, and outlives both.

use super::{Assumption, Change, Detail, Editorial, Step, Verdict};
use crate::moves::Move;
use crate::project::{RelPath, Version};
use serde::{Serialize, Serializer};

/// A namespace that has moved. The empty string stands for no namespace.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct NamespacePair {
    pub old: String,
    pub new: String,
}

/// An entry of `[versioning.renames]` that would carry documents over a rename.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Rename {
    /// The old name after that of its parent, such as `address/zip`.
    pub path: String,
    pub to: String,
    /// Whether the manifest has this rename already.
    pub declared: bool,
}

/// An example of the old version that the new one rejects.
#[derive(Clone, Debug, Serialize)]
pub struct BrokenExample {
    pub path: RelPath,
    pub line: usize,
    pub error: String,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Comparison {
    pub verdict: Verdict,
    #[serde(serialize_with = "semantic")]
    pub old_version: Version,
    #[serde(serialize_with = "semantic")]
    pub new_version: Version,
    /// Whether both versions state their number.
    #[serde(skip)]
    pub is_numbered: bool,
    pub namespaces: Vec<NamespacePair>,
    /// The worst first.
    pub changes: Vec<Change>,
    pub broken_examples: Vec<BrokenExample>,
    /// Those without which more changes would break.
    pub assumptions: Vec<Assumption>,
    pub renames: Vec<Rename>,
    /// The move that old documents are taken to make. Its renames count as breaks all the same.
    #[serde(skip)]
    pub moved: Move,
    #[serde(skip)]
    pub editorial: Editorial,
}

fn semantic<S: Serializer>(version: &Version, serializer: S) -> Result<S::Ok, S::Error> {
    version.semver().serialize(serializer)
}

impl NamespacePair {
    pub(super) fn all(moved: &Move) -> Vec<Self> {
        let pair = |(old, new): (&String, &String)| Self {
            old: old.clone(),
            new: new.clone(),
        };
        moved.namespaces.iter().map(pair).collect()
    }
}

impl Comparison {
    /// The step that the changes call for from 1.0.0 on.
    pub fn required_step(&self) -> Step {
        if self.verdict == Verdict::Identical {
            return Step::None;
        }
        let steps = self.changes.iter().map(Change::required_step);
        steps.fold(Step::Patch, Step::max)
    }

    /// The breaking and undetermined changes that are left when a document has made the whole move,
    /// with the declared renames.
    pub fn remaining_breaks(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| {
            let is_migrated = matches!(
                change.detail,
                Detail::Rename {
                    is_declared: true,
                    ..
                }
            );
            change.verdict > Verdict::Compatible && !is_migrated
        })
    }

    pub fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = &Change> {
        self.changes
            .iter()
            .filter(move |change| change.verdict == verdict)
    }
}
