//! `[profile]`: how this project's schemas are cut from a dependency's.

use super::{Project, RelPath, Setting};
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

/// The folder in which the generated files seem to lie.
pub const FOLDER: &str = "profile";

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Profile {
    /// The name of the dependency that is its base.
    pub of: Setting,
    #[serde(default)]
    pub drop: Vec<Setting>,
    #[serde(default)]
    pub require: Vec<Setting>,
    #[serde(default)]
    pub values: BTreeMap<Setting, Vec<Setting>>,
    #[serde(default)]
    pub max_occurs: BTreeMap<Setting, Spanned<u64>>,
    #[serde(default)]
    pub keep: Vec<Setting>,
    #[serde(default)]
    pub keep_examples: bool,
    #[serde(default)]
    pub notes: BTreeMap<Setting, String>,
}

impl Profile {
    /// Whether all that is optional goes, unless something keeps it.
    pub fn is_minimal(&self) -> bool {
        self.keep_examples || !self.keep.is_empty()
    }
}

impl Project {
    /// Whether the file at `path` was made for a profile, and exists only in memory.
    pub fn is_cut_from_base(&self, path: &RelPath) -> bool {
        self.manifest.profile.is_some()
            && path.is_within(&RelPath::new(FOLDER))
            && !path.under(self.files.root()).exists()
    }
}
