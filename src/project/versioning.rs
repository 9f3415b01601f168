//! The `[versioning]` section of the manifest.

use super::Setting;
use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Versioning {
    /// A release, a zip, a project or `git:REV`.
    pub baseline: Option<Setting>,
    /// Templates of our versioned namespaces.
    pub namespaces: Vec<Setting>,
    /// Globs of the published versions and drafts that the repository keeps.
    pub earlier: Vec<Setting>,
    pub accept: Vec<AcceptedBreak>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AcceptedBreak {
    /// The change's path, as `diff` prints it.
    pub path: Setting,
    pub reason: Setting,
}
