//! The `[versioning]` section of the manifest.

use super::Setting;
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Versioning {
    /// A release, a zip, a project or `git:REV`.
    pub baseline: Option<Setting>,
    /// Templates of our versioned namespaces.
    pub namespaces: Vec<Setting>,
    /// Globs of the published versions and drafts that the repository keeps.
    pub earlier: Vec<Setting>,
    /// The paths of the attributes that follow the version, such as `/order/@edition`. `None` if
    /// the author has not said, so that only evidence can show one.
    pub stamps: Option<Vec<Setting>>,
    /// A Markdown file whose section for this version opens the release notes.
    pub changelog: Option<Setting>,
    pub accept: Vec<AcceptedBreak>,
    /// Each namespace that was given a new name, and that name. `bump --namespace` adds to it.
    pub moved_namespaces: BTreeMap<Setting, Setting>,
    /// The old path of an element or attribute, such as `address/zip`, and its new local name.
    pub renames: BTreeMap<Setting, Setting>,
}

impl Versioning {
    /// The later names of `namespace` that `moved-namespaces` records, oldest first.
    pub fn later_names<'a>(&'a self, namespace: &'a str) -> Vec<&'a str> {
        let mut names = Vec::new();
        let mut last = namespace;
        while let Some(next) = self.moved_namespaces.get(last) {
            last = next.get_ref();
            if last == namespace || names.contains(&last) {
                break;
            }
            names.push(last);
        }
        names
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AcceptedBreak {
    /// The change's path, as `diff` prints it.
    pub path: Setting,
    pub reason: Setting,
}
