//! `[editions]`: other forms of the schemas, to ship with a release.

use super::Setting;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::Project;
use serde::Deserialize;
use std::collections::BTreeSet;

/// The folder of a release that holds the editions.
pub const EDITIONS: &str = "editions";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Editions {
    pub include: BTreeSet<EditionKind>,
    /// `GROUP:ARTIFACT`.
    pub maven: Option<Setting>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, clap::ValueEnum)]
pub enum EditionKind {
    /// One file for each namespace of an entry
    #[serde(rename = "flat")]
    Flat,
    /// The same in XSD 1.0, with Schematron for what only 1.1 can say
    #[serde(rename = "xsd-1.0")]
    #[value(name = "xsd-1.0")]
    Xsd10,
}

impl EditionKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Flat => "flat",
            Self::Xsd10 => "xsd-1.0",
        }
    }
}

/// What names an artifact in a Maven repository, but for the version.
pub struct Coordinates<'a> {
    pub group: &'a str,
    pub artifact: &'a str,
}

impl Coordinates<'_> {
    /// The folder of the jar that holds the release's files. No other jar on a class path has it.
    pub fn folder(&self) -> String {
        format!("{}/{}", self.group.replace('.', "/"), self.artifact)
    }
}

impl Project {
    /// `None` if the manifest asks for no jar.
    pub fn maven_coordinates(&self) -> Result<Option<Coordinates<'_>>, Diagnostic> {
        let Some(setting) = &self.manifest.editions.maven else {
            return Ok(None);
        };
        let is_word = |word: &str| {
            !word.is_empty()
                && word
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        };
        let is_id = |id: &str| id.split('.').all(is_word);

        match setting.get_ref().split_once(':') {
            Some((group, artifact)) if is_id(group) && is_id(artifact) => {
                Ok(Some(Coordinates { group, artifact }))
            }
            _ => Err(codes::MANIFEST_INVALID
                .error(format!("`{setting}` is not a Maven group and artifact"))
                .at(self.place(setting))
                .help("write it like \"org.example:fleet\"; the version is the package's")),
        }
    }
}
