//! One statement of the version, and how it relates to another.

use crate::project::Version;

/// A version, and who says so.
#[derive(Clone)]
pub struct Claim {
    pub version: Version,
    /// Completes "from …".
    pub source: String,
    /// Whether it may well number something else, so that it proves nothing alone.
    pub is_weak: bool,
}

impl Claim {
    pub fn new(version: Version, source: impl Into<String>) -> Self {
        Self {
            version,
            source: source.into(),
            is_weak: false,
        }
    }

    pub fn weak_if(self, is_weak: bool) -> Self {
        Self {
            is_weak: self.is_weak || is_weak,
            ..self
        }
    }

    pub fn agrees_with(&self, other: &Self) -> bool {
        self.version.agrees_with(&other.version) || other.version.agrees_with(&self.version)
    }

    /// Whether it could be the release that follows `other`, which is not tagged yet.
    pub fn may_follow(&self, other: &Self) -> bool {
        let (own, other) = (&self.version, &other.version);
        let is_near =
            own.counts_years() || own.semver().major.saturating_sub(other.semver().major) <= 1;
        own > other && own.counts_years() == other.counts_years() && is_near
    }

    pub fn or_more_exact(self, other: Self) -> Self {
        if self.agrees_with(&other) && other.version.parts() > self.version.parts() {
            other.weak_if(self.is_weak)
        } else {
            self
        }
    }
}
