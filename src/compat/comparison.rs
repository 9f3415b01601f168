//! The result of comparing two versions. It owns its data, and outlives both.

use super::versions::Both;
use super::{Assumption, Editorial};
use crate::model::{Component, Site};
use crate::moves::Move;
use crate::project::{RelPath, Version};
use serde::{Serialize, Serializer};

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

/// Where a new element or attribute may stand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Position {
    Child,
    Attribute,
    Root,
    /// In place of the head of a substitution group, which has this local name.
    Substitute(String),
}

/// What release notes need to know of a change, beyond its message.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Detail {
    #[default]
    Other,
    /// A new element or attribute, and its type if that is new too.
    Addition {
        position: Position,
        name: String,
        new_type: Option<String>,
    },
    /// `is_declared` says whether the manifest has it, so that `migrate` carries documents over it.
    Rename {
        to: String,
        is_declared: bool,
    },
    Deprecation {
        notice: String,
    },
    /// A change to the Schematron rules.
    Rule,
    /// A change to an operation, a binding or an endpoint.
    Service,
    /// A version stamp that moves with the document.
    Stamp,
    /// A namespace that differs from the old one by more than a version.
    NamespaceMove,
    /// It lets documents say nothing new, or what it does is told by another change.
    Internal,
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
    /// Present exactly if the change is breaking, unless it is a change to a service.
    #[serde(flatten)]
    pub witness: Option<Witness>,
    /// The first of the other places in documents that the change reaches.
    pub reaches: Vec<String>,
    /// How many other places there are in all.
    pub reach_count: usize,
    /// Whether schemas that import ours, and generated code, may notice even where documents do not.
    pub affects_importers: bool,
    /// What it takes for granted, if it is compatible only under an assumption.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumes: Option<Assumption>,
    pub old: Option<Location>,
    pub new: Option<Location>,
    /// What it concerns in the new model, which may be local; `None` if that is gone.
    #[serde(skip)]
    pub component: Option<Component>,
    #[serde(skip)]
    pub detail: Detail,
    /// The places that `old` and `new` name.
    #[serde(skip)]
    pub sites: Both<Option<Site>>,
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

impl Change {
    fn required_step(&self) -> Step {
        let is_editorial = matches!(self.kind, Kind::Refactored | Kind::Documentation);
        if self.verdict == Verdict::Breaking {
            Step::Major
        } else if (is_editorial && !self.affects_importers) || self.detail == Detail::Stamp {
            Step::Patch
        } else {
            Step::Minor
        }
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
