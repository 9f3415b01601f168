//! `release.json`: the table of contents of a release.

use super::{Expect, Files, INDEX, RelPath, Version, XsdVersion};
use crate::diagnostic::{Diagnostic, codes};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Index {
    pub format: u32,
    pub name: String,
    #[serde(flatten, with = "super::version::in_index")]
    pub version: Version,
    pub xsd_version: XsdVersion,
    #[serde(flatten)]
    pub about: About,
    pub entries: Vec<IndexedEntry>,
    /// `[schemas] roots`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub roots: Vec<String>,
    /// `[versioning] stamps`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stamps: Option<Vec<String>>,
    /// The WSDL documents.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub services: Vec<RelPath>,
    /// For each WSDL document, the files that hold a copy of its inline schemas.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub inline_schemas: BTreeMap<RelPath, Vec<RelPath>>,
    #[serde(default)]
    pub dependencies: Vec<IndexedDependency>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<IndexedRules>,
    pub examples: Vec<IndexedExample>,
    /// The project's other files: those of `[files] include`, and those that shipped files refer to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub companions: Vec<RelPath>,
    /// `None` in a release that was built before references were followed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dead_references: Option<Vec<DeadReference>>,
    pub files: Vec<IndexedFile>,
}

/// The Schematron rules that the valid examples pass.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IndexedRules {
    pub schematron: Vec<RelPath>,
    /// Whether those in the schemas' `appinfo` are run too.
    pub embedded: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phase: Option<String>,
}

/// A reference in a shipped file that the build knew to lead nowhere.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DeadReference {
    pub file: RelPath,
    pub location: String,
}

/// The optional facts of `[package]`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct About {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub homepage: Option<Url>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub license: Option<String>,
    /// Where the `schemas` folder is published.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base_url: Option<Url>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IndexedEntry {
    pub path: RelPath,
    /// Empty for no namespace.
    pub namespace: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IndexedDependency {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// Its folder in the release; absent if it is not bundled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<RelPath>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<Url>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub license: Option<String>,
    pub namespaces: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct IndexedExample {
    pub path: RelPath,
    pub source: RelPath,
    pub expect: Expect,
    pub entry: RelPath,
    /// For a counter-example that `entry` accepts, and that only Schematron rules reject.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fails_only_rules: bool,
    /// For a SOAP message to which `entry` gives another verdict than the services do.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub needs_service: bool,
    /// The ids of the rules that it breaks.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub broken_rules: BTreeSet<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct IndexedFile {
    pub path: RelPath,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<RelPath>,
    pub sha256: String,
    /// The addresses by which the sources referred to this schema.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub urls: Vec<Url>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub third_party: bool,
}

impl Index {
    pub const FORMAT: u32 = 1;

    pub fn read(files: &Files) -> Result<Self, Diagnostic> {
        let file = files.text(&RelPath::new(INDEX))?;
        let refuse = |message: String, offset: usize| {
            codes::RELEASE_INVALID
                .error(message)
                .at(file.place(offset..offset))
        };

        let index: Self = serde_json::from_str(file.text()).map_err(|error| {
            let line_start = file
                .text()
                .split_inclusive('\n')
                .take(error.line().saturating_sub(1))
                .map(str::len)
                .sum();
            refuse(format!("`{INDEX}` cannot be read: {error}"), line_start)
        })?;

        if index.format > Self::FORMAT {
            return Err(
                refuse(format!("the release has format {}", index.format), 0)
                    .help("use a newer xsdpack"),
            );
        }
        if !super::is_package_name(&index.name) {
            return Err(refuse(format!("`{}` is not a package name", index.name), 0));
        }
        if let Some(path) = index.paths().find(|path| path.leaves_root()) {
            let message = format!("`{INDEX}` lists `{path}`, which is outside the release");
            return Err(refuse(message, 0));
        }
        Ok(index)
    }

    /// Every path that is to be opened in the release.
    fn paths(&self) -> impl Iterator<Item = &RelPath> {
        let files = self.files.iter().map(|file| &file.path);
        let entries = self.entries.iter().map(|entry| &entry.path);
        let examples = self.examples.iter().flat_map(|one| [&one.path, &one.entry]);
        files
            .chain(entries)
            .chain(examples)
            .chain(&self.services)
            .chain(self.inline_schemas.values().flatten())
            .chain(&self.companions)
            .chain(self.rules.iter().flat_map(|rules| &rules.schematron))
    }

    /// `<name>-<version>`, the name of the release's folder.
    pub fn folder_name(&self) -> String {
        format!("{}-{}", self.name, self.version)
    }
}
