//! The result of comparing two versions. It owns its data, and outlives both.

use crate::model::Component;
use crate::project::RelPath;
use semver::Version;
use serde::Serialize;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Only of a whole comparison: not even the sources differ.
    Identical,
    Compatible,
    Undetermined,
    Breaking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Removed,
    Changed,
    Added,
    Deprecated,
    /// Written another way, to no effect of its own on documents.
    Refactored,
    Documentation,
}

/// The part of a version that must rise, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    None,
    Patch,
    Minor,
    Major,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct NamespacePair {
    pub old: String,
    pub new: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Location {
    /// Relative to the project, or the address of a schema that xsdpack carries.
    pub file: String,
    pub line: usize,
}

/// A document that the engine has found valid under the old entry and invalid under the new.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Witness {
    /// Written in the old namespaces.
    #[serde(rename = "witness")]
    pub document: String,
    pub old_entry: RelPath,
    pub new_entry: RelPath,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Change {
    pub verdict: Verdict,
    pub kind: Kind,
    /// The nearest place in a document, such as `/order/item/@sku`, or else a component, such as `type:Money`.
    pub path: String,
    /// Names stand in backticks.
    pub message: String,
    /// Present exactly if the change is breaking.
    #[serde(flatten)]
    pub witness: Option<Witness>,
    /// The first of the other places in documents that the change reaches.
    pub reaches: Vec<String>,
    /// How many other places there are in all.
    pub reach_count: usize,
    /// Whether schemas that import ours, and generated code, may notice even where documents do not.
    pub affects_importers: bool,
    pub old: Option<Location>,
    pub new: Option<Location>,
    /// What it concerns in the new model, which may be local; `None` if that is gone.
    #[serde(skip)]
    pub component: Option<Component>,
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
    pub old_version: Version,
    pub new_version: Version,
    pub namespaces: Vec<NamespacePair>,
    /// The worst first.
    pub changes: Vec<Change>,
    pub broken_examples: Vec<BrokenExample>,
}

impl Comparison {
    /// The step that the changes call for from 1.0.0 on.
    pub fn required_step(&self) -> Step {
        let step = |change: &Change| match (change.verdict, change.kind) {
            (Verdict::Breaking, _) => Step::Major,
            (_, Kind::Refactored | Kind::Documentation) if !change.affects_importers => Step::Patch,
            _ => Step::Minor,
        };
        let least = if self.verdict == Verdict::Identical {
            Step::None
        } else {
            Step::Patch
        };
        self.changes.iter().map(step).fold(least, Step::max)
    }

    pub fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = &Change> {
        self.changes
            .iter()
            .filter(move |change| change.verdict == verdict)
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Identical => "identical",
            Self::Compatible => "compatible",
            Self::Undetermined => "undetermined",
            Self::Breaking => "breaking",
        }
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
