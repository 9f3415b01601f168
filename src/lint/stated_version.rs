//! The `version` attribute of a schema, which is free text.

use semver::Version;

/// A version that is written as numbers, such as `1.2`, `v1.2.0` or `2025-2`.
pub struct StatedVersion<'a> {
    prefix: &'a str,
    separator: char,
    numbers: Vec<u64>,
    /// The whole version, if it has a pre-release part.
    early: Option<Version>,
}

impl<'a> StatedVersion<'a> {
    pub fn parse(written: &'a str) -> Option<Self> {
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
        Some(Self {
            prefix: &written[..written.len() - text.len()],
            separator,
            numbers,
            early,
        })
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

    /// `version`, written the way this one is.
    pub fn restate(&self, version: &Version) -> String {
        if self.numbers.len() >= 3 && self.separator == '.' && !version.pre.is_empty() {
            return format!(
                "{}{}",
                self.prefix,
                Version {
                    build: Default::default(),
                    ..version.clone()
                }
            );
        }
        let parts = [version.major, version.minor, version.patch].map(|part| part.to_string());
        format!(
            "{}{}",
            self.prefix,
            parts[..self.numbers.len().min(3)].join(&self.separator.to_string())
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_is_restated_in_its_own_style() {
        let restated = |written, version| {
            StatedVersion::parse(written)
                .map(|stated| stated.restate(&Version::parse(version).unwrap()))
        };
        assert_eq!(restated("v1.2", "1.3.0").unwrap(), "v1.3");
        assert_eq!(restated("2025-2", "2025.3.0").unwrap(), "2025-3");
        assert_eq!(restated("1.2.0", "2.0.0-rc.1").unwrap(), "2.0.0-rc.1");
        assert_eq!(restated("2.0.0-rc.1", "2.0.0").unwrap(), "2.0.0");
        assert_eq!(restated("1.0-3.28.0", "2.0.0"), None);
    }
}
