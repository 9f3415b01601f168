//! The `version` attribute of a schema, which is free text.

use semver::Version;

/// A version that is written as numbers, such as `1.2`, `v1.2.0` or `2025-2`.
pub struct StatedVersion {
    numbers: Vec<u64>,
    /// The whole version, if it has a pre-release part.
    early: Option<Version>,
}

impl StatedVersion {
    pub fn parse(written: &str) -> Option<Self> {
        let text = written.strip_prefix(['v', 'V']).unwrap_or(written);
        let early = Version::parse(text)
            .ok()
            .filter(|version| !version.pre.is_empty());
        let separator = text.chars().find(|c| ".-_".contains(*c)).unwrap_or('.');
        let numbers = match &early {
            Some(version) => vec![version.major, version.minor, version.patch],
            None => text
                .split(separator)
                .map(|part| part.parse().ok())
                .collect::<Option<_>>()?,
        };
        Some(Self { numbers, early })
    }

    /// `1.2` agrees with every 1.2.x.
    pub fn agrees_with(&self, version: &Version) -> bool {
        self.numbers
            .iter()
            .zip([version.major, version.minor, version.patch])
            .all(|(a, b)| *a == b)
            && self
                .early
                .as_ref()
                .is_none_or(|early| early.pre == version.pre)
    }

    /// A date is another way of counting, and so contradicts no ordinary version.
    pub fn contradicts(&self, version: &Version) -> bool {
        const YEAR: u64 = 1000;
        !self.agrees_with(version) && (self.numbers[0] >= YEAR) == (version.major >= YEAR)
    }
}
