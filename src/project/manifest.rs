//! The shape of `xsdpack.toml`.

use super::format::Format;
use super::versioning::Versioning;
use super::{Setting, Version};
use crate::diagnostic::{Code, Diagnostic, codes};
use crate::xml::TextFile;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use toml::Spanned;
use url::Url;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Manifest {
    #[serde(default)]
    pub init: Init,
    pub package: Package,
    #[serde(default)]
    pub schemas: Schemas,
    #[serde(default)]
    pub examples: Examples,
    #[serde(default)]
    pub files: Companions,
    #[serde(default)]
    pub rules: Rules,
    #[serde(default)]
    pub dependencies: BTreeMap<Setting, DependencySpec>,
    #[serde(default)]
    pub docs: Docs,
    #[serde(default)]
    pub lints: Lints,
    #[serde(default)]
    pub format: Format,
    #[serde(default)]
    pub versioning: Versioning,
    #[serde(default)]
    pub type_tests: Vec<TypeTest>,
    #[serde(default)]
    pub editions: super::editions::Editions,
    pub profile: Option<super::profile::Profile>,
}

/// `[init]`: the questions that `init` could only guess the answers to.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Init {
    pub unsure: Vec<Setting>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Package {
    pub name: Setting,
    pub version: Spanned<Version>,
    pub title: Option<String>,
    pub description: Option<String>,
    pub owner: Option<String>,
    pub homepage: Option<Url>,
    pub license: Option<String>,
    pub license_file: Option<Setting>,
    pub readme: Option<Setting>,
    /// May hold `{name}`, `{version}`, `{major}`, `{minor}` and `{patch}`.
    pub base_url: Option<Setting>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum XsdVersion {
    #[default]
    #[serde(rename = "1.0")]
    #[value(name = "1.0")]
    V1_0,
    #[serde(rename = "1.1")]
    #[value(name = "1.1")]
    V1_1,
}

impl std::fmt::Display for XsdVersion {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(if *self == Self::V1_0 { "1.0" } else { "1.1" })
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Schemas {
    #[serde(default)]
    pub entries: Vec<Setting>,
    #[serde(default)]
    pub wsdl: Vec<Setting>,
    /// The elements that a document starts with, each as `name` or `{namespace}name`.
    #[serde(default)]
    pub roots: Vec<Setting>,
    #[serde(default)]
    pub catalogs: Vec<Setting>,
    /// Globs of schemas that are ours, although their folder or namespace suggests otherwise.
    #[serde(default)]
    pub ours: Vec<Setting>,
    /// The URL of a file or of a folder, and the path of its copy.
    #[serde(default)]
    pub locations: BTreeMap<Setting, Setting>,
    pub xsd_version: Option<XsdVersion>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Examples {
    pub valid: Vec<Setting>,
    pub invalid: Vec<Setting>,
    pub exclude: Vec<Setting>,
    pub known_failures: Vec<Setting>,
    /// A glob of counter-examples, and text that one of each one's errors must hold.
    pub expected_errors: BTreeMap<Setting, Setting>,
}

/// `[rules]`: the Schematron rules that documents must also pass.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Rules {
    pub schematron: Vec<Setting>,
    /// Whether the rules in the schemas' `appinfo` are run. `None` if the author has not decided.
    pub embedded: Option<bool>,
    pub phase: Option<Setting>,
}

/// `[files]`: what is shipped beside the schemas and examples.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Companions {
    pub include: Vec<Setting>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct DependencySpec {
    pub version: Option<String>,
    pub path: Option<Setting>,
    pub url: Option<Url>,
    pub bundle: Option<bool>,
    /// Whether the Schematron rules of a release or a project are run.
    pub rules: Option<bool>,
    /// The address of its published `doc` folder. It may hold `{version}`.
    pub reference: Option<Setting>,
    pub license: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Docs {
    pub title: Option<String>,
    pub logo: Option<Setting>,
    pub css: Vec<Setting>,
    /// Markdown shown on the introduction page.
    pub introduction: Option<Setting>,
    /// Globs of the chapters, in their order.
    pub pages: Vec<Setting>,
    /// Whether chapters and their headings get numbers.
    pub numbered: bool,
    /// A folder of templates that replace the built-in ones of the same name.
    pub templates: Option<Setting>,
    /// The `xml:lang` shown first.
    pub language: Option<String>,
    pub markup: Markup,
    /// What the `doc` folder holds besides its pages.
    pub formats: BTreeSet<Form>,
    pub validator: Option<bool>,
}

impl Docs {
    /// Whether a release has the page that validates documents.
    pub fn has_validator(&self) -> bool {
        self.validator != Some(false)
    }
}

/// A form of the documentation other than a folder of pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    SinglePage,
    Xlsx,
    Csv,
    Svg,
}

/// How the text of `xs:documentation` is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Markup {
    #[default]
    Markdown,
    Plain,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", default)]
pub struct Lints {
    pub profiles: Vec<Setting>,
    /// The least documentation coverage accepted, in percent.
    pub documentation_floor: Option<Spanned<f64>>,
    pub allow: Vec<Setting>,
    pub warn: Vec<Setting>,
    pub deny: Vec<Setting>,
    pub overrides: Vec<LintOverride>,
    /// Globs of Schematron files that are run on our schema documents.
    pub schematron: Vec<Setting>,
}

/// Levels for the files that `paths` match.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LintOverride {
    pub paths: Vec<Setting>,
    #[serde(default)]
    pub allow: Vec<Setting>,
    #[serde(default)]
    pub warn: Vec<Setting>,
    #[serde(default)]
    pub deny: Vec<Setting>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct TypeTest {
    /// `name` or `{namespace}name`.
    #[serde(rename = "type")]
    pub type_name: Setting,
    #[serde(default)]
    pub accept: Vec<Setting>,
    #[serde(default)]
    pub reject: Vec<Setting>,
    /// XML elements, of any name, to be checked as having the type.
    #[serde(default)]
    pub accept_fragments: Vec<Setting>,
    #[serde(default)]
    pub reject_fragments: Vec<Setting>,
}

/// A value that no manifest holds.
pub fn unwritten<T>(value: T) -> Spanned<T> {
    Spanned::new(0..0, value)
}

impl Manifest {
    /// The settings of a project that has no manifest.
    pub fn assumed(name: &str, version: Version) -> Self {
        let package = Package {
            name: unwritten(name.into()),
            version: unwritten(version),
            title: None,
            description: None,
            owner: None,
            homepage: None,
            license: None,
            license_file: None,
            readme: None,
            base_url: None,
        };
        Self {
            init: Init::default(),
            package,
            schemas: Schemas::default(),
            examples: Examples::default(),
            files: Companions::default(),
            rules: Rules::default(),
            dependencies: BTreeMap::new(),
            docs: Docs::default(),
            lints: Lints::default(),
            format: Format::default(),
            versioning: Versioning::default(),
            type_tests: Vec::new(),
            editions: Default::default(),
            profile: None,
        }
    }

    pub fn parse(file: &TextFile) -> Result<Self, Diagnostic> {
        parse_toml(file, &codes::MANIFEST_INVALID)
    }
}

pub(super) fn parse_toml<T: DeserializeOwned>(
    file: &TextFile,
    code: &'static Code,
) -> Result<T, Diagnostic> {
    // TOML forbids a lone carriage return; swapping it keeps every offset.
    let text = if file.text().contains('\n') {
        file.text().to_owned()
    } else {
        file.text().replace('\r', "\n")
    };
    toml::from_str(&text).map_err(|error| {
        let message = error.message().trim_end();
        let diagnostic = code.error(message.replace(" field `", " key `")).at(file.place(error.span().unwrap_or(0..0)));
        let mut quoted = message.split('`').skip(1).step_by(2);
        match quoted.next() {
            Some(written) if message.starts_with("unknown") => diagnostic.suggest(written, quoted),
            _ if message.contains("version number") => diagnostic
                .help("write it in quotes, starting with a number: \"1.2.0\", \"4.4\", \"1.6pre\" or \"2016-06\""),
            _ if message.contains("escape") || message.contains("unicode") => {
                diagnostic.help("write paths with `/`, or put the text in 'single quotes'")
            }
            _ => diagnostic,
        }
    })
}
