//! One difference between two versions, with its verdict.

use super::versions::{Both, Location};
use crate::model::{Component, Site};
use crate::project::RelPath;
use serde::{Serialize, Serializer};
use std::sync::Arc;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Assumption {
    /// Content under a lax wildcard does not use the names that the new version declares, or that it
    /// selects in an identity constraint.
    LaxWildcards,
    /// `xsi:type` only selects a type that is derived from a declared type of the schemas.
    XsiType,
}

/// A document that the validator has found valid under the old entry and invalid under the new.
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
    /// Present exactly if the change is breaking, unless it is a change to a service. Several
    /// changes may share a long one.
    #[serde(flatten, serialize_with = "unshared")]
    pub witness: Option<Arc<Witness>>,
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

fn unshared<S: Serializer>(witness: &Option<Arc<Witness>>, to: S) -> Result<S::Ok, S::Error> {
    witness.as_deref().serialize(to)
}

impl Change {
    pub(super) fn required_step(&self) -> Step {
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
