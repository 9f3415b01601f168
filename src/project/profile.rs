//! `[profile]`: how this project's schemas are cut from a dependency's.

use super::Setting;
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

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
