//! What release notes need beside the changes: the editor's own words, and what the examples use.

use super::usage::{Usage, Use};
use super::versions::Versions;
use super::{Change, Verdict};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Editorial {
    /// The name of the new version's package.
    pub package: String,
    /// The new version's section of the change log, in Markdown.
    pub opening: Option<String>,
    /// The reason for each path under `[[versioning.accept]]`.
    reasons: BTreeMap<String, String>,
    /// Empty unless something breaks.
    usage: Arc<Usage>,
}

impl Editorial {
    pub(super) fn of(versions: &Versions, changes: &[Change]) -> Self {
        let (old, new) = (&versions.old.loaded.project, &versions.new.loaded.project);
        let accepted = new.manifest.versioning.accept.iter();
        let reasons = accepted.map(|entry| (entry.path.to_string(), entry.reason.to_string()));

        let mut usage = Arc::default();
        if changes.iter().any(|it| it.verdict == Verdict::Breaking) {
            usage = versions.usage().clone();
        }

        let is_unreleased = old.is_numbered() && old.version() == new.version();
        Self {
            package: new.name().into(),
            opening: new.changelog_section(is_unreleased),
            reasons: reasons.collect(),
            usage,
        }
    }

    /// Why the editor accepts `change`, which breaks documents or may do so.
    pub fn reason_for(&self, change: &Change) -> Option<&str> {
        if change.verdict == Verdict::Compatible {
            return None;
        }
        self.reasons.get(&change.path).map(String::as_str)
    }

    pub fn use_of(&self, path: &str) -> Use {
        self.usage.of(path)
    }
}
