//! What the user pointed us at.
//!
//! 1. `files` reads a folder, a zip or a git revision alike.
//! 2. `open` decides what it holds: a manifest, a release, one schema, or a bare folder.
//! 3. `manifest`, `lock` and `index` are the three stored formats.
//! 4. `declared` checks a manifest's settings and expands its globs, which gives a [`Project`].

mod archive;
pub mod changelog;
pub mod credentials;
mod declared;
pub mod editions;
mod files;
pub mod format;
mod git;
mod globs;
pub mod index;
mod locations;
pub mod lock;
pub mod manifest;
mod open;
mod output;
pub mod packages;
mod path;
pub mod portable;
pub mod profile;
mod reading;
pub mod version;
pub mod versioning;
mod xml_file;

pub use archive::Zip;
pub use files::{Files, OUTPUT_MARKER, STAGING_PREFIX};
pub use git::{
    Standing, Tag, Tags, ask_at_top, fork_point, is_before_folder, remote_address, split_path,
    version_of_revision,
};
pub use index::Index;
pub use locations::{Location, path_below};
pub use manifest::{Manifest, XsdVersion};
pub use open::{Target, nearest_project, package_name};
pub use output::{Contents, OutputFile};
pub use path::RelPath;
pub use reading::{io_error, read_file, temporary_file};
pub use version::Version;
pub use xml_file::XmlFile;

use crate::diagnostic::{Diagnostic, Place, Slashed, codes};
use crate::xml::TextFile;
use sha2::{Digest, Sha256};
use std::collections::BTreeSet;
use url::Url;

/// A manifest string that remembers where it was written.
pub type Setting = toml::Spanned<String>;

pub const MANIFEST: &str = "xsdpack.toml";
pub const INDEX: &str = "release.json";

/// Exists only while `bump` is moving files into place.
pub const BUMP_JOURNAL: &str = ".xsdpack-bump";

#[derive(Clone)]
pub struct Project {
    pub files: Files,
    pub shape: Shape,
    pub manifest: Manifest,
    pub base_url: Option<Url>,
    pub entries: Vec<RelPath>,
    /// WSDL documents.
    pub services: Vec<RelPath>,
    /// Schemas that the manifest says are ours, whatever their folder and namespace suggest.
    pub own_schemas: Vec<RelPath>,
    pub catalogs: Vec<RelPath>,
    pub locations: Vec<Location>,
    /// Namespaces to load a schema for if the project has one, beside those that its examples use.
    pub wanted_namespaces: BTreeSet<String>,
    pub examples: Vec<Example>,
    /// Examples that are meant to be valid, but are not yet.
    pub known_failures: Vec<RelPath>,
    /// Other files to ship: stylesheets, rules, code lists, notices.
    pub companions: Vec<RelPath>,
    /// The Schematron files that are run. They are companions too.
    pub rule_files: Vec<RelPath>,
    /// The files of published versions and drafts, which are never shipped, linted or changed.
    pub earlier: BTreeSet<RelPath>,
    pub dependencies: Vec<Dependency>,
    /// Those of the dependencies that are releases or projects.
    pub packages: Vec<packages::Package>,
    pub readme: Option<RelPath>,
    pub license_file: Option<RelPath>,
    pub lock: lock::Lock,
}

#[derive(Clone)]
pub enum Shape {
    /// A folder with this manifest.
    Declared(TextFile),
    /// A folder without one, whose parts are discovered.
    Bare,
    LoneSchema,
    Release(Box<Index>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Expect {
    Valid,
    Invalid,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub path: RelPath,
    pub expect: Expect,
    /// Text that one of a counter-example's errors must hold.
    pub expected_error: Option<Setting>,
}

/// Someone else's schemas.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub name: String,
    pub version: Option<String>,
    /// A folder, or one schema.
    pub path: Option<RelPath>,
    pub url: Option<Url>,
    pub license: Option<String>,
    pub bundle: bool,
    pub place: Option<Place>,
}

impl Dependency {
    /// Its folder within a release's `schemas`.
    pub fn folder_name(&self) -> String {
        portable::segment(&self.version.as_ref().map_or_else(
            || self.name.clone(),
            |version| format!("{}-{version}", self.name),
        ))
    }
}

impl Project {
    pub fn name(&self) -> &str {
        self.manifest.package.name.get_ref()
    }

    pub fn version(&self) -> &Version {
        self.manifest.package.version.get_ref()
    }

    /// Whether its version means anything. Without a manifest it is 0.0.0, unless one has been worked out.
    pub fn is_numbered(&self) -> bool {
        matches!(self.shape, Shape::Declared(_) | Shape::Release(_))
            || *self.version() != Version::new(0, 0, 0)
    }

    pub fn title(&self) -> &str {
        self.manifest
            .package
            .title
            .as_deref()
            .unwrap_or(self.name())
    }

    /// The settings of `[docs]` that say how pages look, without those that add to them.
    pub fn look(&self) -> manifest::Docs {
        let docs = self.manifest.docs.clone();
        manifest::Docs {
            title: docs.title,
            logo: docs.logo,
            css: docs.css,
            templates: docs.templates,
            language: docs.language,
            markup: docs.markup,
            ..Default::default()
        }
    }

    pub fn release(&self) -> Option<&Index> {
        if let Shape::Release(index) = &self.shape {
            Some(index)
        } else {
            None
        }
    }

    pub fn manifest_file(&self) -> Option<&TextFile> {
        if let Shape::Declared(file) = &self.shape {
            Some(file)
        } else {
            None
        }
    }

    /// Where output goes by default: `dist` in the project or, for a release or zip, in the current folder.
    pub fn dist(&self) -> std::path::PathBuf {
        match self.files.is_on_disk() && self.release().is_none() {
            true => self.files.shown(&RelPath::new("dist")),
            false => "dist".into(),
        }
    }

    /// Where a value stands in the manifest.
    pub fn place<T>(&self, setting: &toml::Spanned<T>) -> Option<Place> {
        self.manifest_file().map(|file| file.place(setting.span()))
    }

    /// A warning if `path`, by `..` or a link, is a file from outside the project and its dependencies.
    pub fn outside_warning(&self, path: &RelPath) -> Option<Diagnostic> {
        let real = self.files.outside(path, &RelPath::default())?;

        // One schema has no project around it: only a link can surprise its author.
        let is_link = self.files.outside(path, &path.parent()).is_some();
        if matches!(self.shape, Shape::LoneSchema) && path.leaves_root() && !is_link {
            return None;
        }
        let mut homes = self
            .dependencies
            .iter()
            .filter_map(|dependency| dependency.path.as_ref())
            .chain(self.packages.iter().map(|package| &package.home));
        if homes.any(|home| self.files.outside(path, home).is_none()) {
            return None;
        }

        let name = self.files.name(path);
        let warning = codes::OUTSIDE_PROJECT.warning(format!(
            "`{name}` is outside the project, yet goes into the release"
        ));
        Some(warning.note(format!("it is `{}`", real.slashed())))
    }
}

pub fn is_package_name(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric)
        && name
            .chars()
            .all(|c| c.is_alphanumeric() || "-_.".contains(c))
        && portable::segment(&format!("{name}-0")) == format!("{name}-0")
}

pub fn sha256(bytes: &[u8]) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

fn hexadecimal(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"0123456789abcdef";
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .map(|digit| DIGITS[digit as usize] as char)
        .collect()
}
