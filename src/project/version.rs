//! A version as its publisher writes it, and the semantic version by which it is ordered.
//!
//! `marks` finds versions in other text.

pub mod marks;

use jiff::civil::Date;
use marks::{Mark, Run};
use serde::{Deserialize, Deserializer};
use std::cmp::Ordering;
use std::fmt;

/// `4.4`, `1.03`, `1.6pre`, `2016-06`, `2019-07-15` or `1.2.0`.
///
/// It is displayed as written, and compared by its semantic version, so `4.4` equals `4.4.0`.
#[derive(Clone, Debug)]
pub struct Version {
    written: String,
    semver: semver::Version,
}

impl Version {
    pub fn new(major: u64, minor: u64, patch: u64) -> Self {
        semver::Version::new(major, minor, patch).into()
    }

    /// Reads one to four numbers, joined by `.` or `-`, and then perhaps a pre-release label.
    /// A leading `v` is dropped.
    pub fn read(text: &str) -> Option<Self> {
        let written = text.strip_prefix(['v', 'V']).unwrap_or(text);
        let semver = match semver::Version::parse(written) {
            Ok(semver) => semver,
            Err(_) => loose_semver(written)?,
        };
        Some(Self {
            written: written.into(),
            semver,
        })
    }

    /// The version in a tag such as `v2`, `release-1.4` or `RELEASE_EML_2_1_0`.
    pub fn in_tag(name: &str) -> Option<Self> {
        // A commit's hash may start with digits too, but it has no separator and no `v`.
        if !name.contains(['.', '_', '-']) && !name.starts_with(['v', 'V']) {
            return None;
        }

        // A digit that ends a word, as in `NeuroML2_v2.3`, does not start the version.
        let alone = Mark::all_in(name).find(|mark| mark.stands_alone);
        let mark = alone.or_else(|| Mark::in_name(name))?;
        Self::stated(&name[mark.start..])
    }

    /// Free text that is nothing but a version, such as a schema's `version`. `_` may stand for `.`.
    pub fn stated(text: &str) -> Option<Self> {
        Self::read(&text.replace('_', "."))
    }

    /// How many numbers are written.
    pub fn parts(&self) -> usize {
        Run::at(&self.written, 0).parts.len()
    }

    /// Whether `other` is this version or a more exact one: `1.2` agrees with every 1.2.x.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let numbers = |semver: &semver::Version| [semver.major, semver.minor, semver.patch];
        let written = ..self.parts().min(3);
        numbers(&self.semver)[written] == numbers(&other.semver)[written]
            && (!self.is_pre_release() || self.semver.pre == other.semver.pre)
    }

    /// A date is another way of counting, and so contradicts no ordinary version.
    pub fn contradicts(&self, other: &Self) -> bool {
        !self.agrees_with(other) && self.counts_years() == other.counts_years()
    }

    /// Whether its first number is a year.
    pub fn counts_years(&self) -> bool {
        const FIRST_YEAR: u64 = 1000;
        self.semver.major >= FIRST_YEAR
    }

    pub fn as_str(&self) -> &str {
        &self.written
    }

    pub fn semver(&self) -> &semver::Version {
        &self.semver
    }

    pub fn is_pre_release(&self) -> bool {
        !self.semver.pre.is_empty()
    }

    /// The date that a version such as `2016-06` or `2019-07-15` is.
    pub fn as_date(&self) -> Option<Date> {
        match self.as_str() {
            month if month.len() == "2016-06".len() => format!("{month}-01").parse().ok(),
            day if day.len() == "2019-07-15".len() => day.parse().ok(),
            _ => None,
        }
    }
}

/// Missing numbers are zero, and a fourth becomes build metadata: `1.6pre` is 1.6.0-pre.
fn loose_semver(written: &str) -> Option<semver::Version> {
    let label_start = written.find(|c: char| !c.is_ascii_digit() && c != '.' && c != '-');
    let (numbers, label) = written.split_at(label_start.unwrap_or(written.len()));
    let numbers = if label.is_empty() {
        numbers
    } else {
        numbers.strip_suffix(['.', '-']).unwrap_or(numbers)
    };

    let numbers: Vec<u64> = numbers
        .split(['.', '-'])
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let number = |index: usize| numbers.get(index).copied().unwrap_or(0);
    let mut semver = semver::Version::new(number(0), number(1), number(2));
    match numbers.len() {
        ..=3 => {}
        4 => semver.build = semver::BuildMetadata::new(&number(3).to_string()).ok()?,
        _ => return None,
    }

    semver.pre = semver::Prerelease::new(label.strip_prefix('_').unwrap_or(label)).ok()?;
    Some(semver)
}

impl From<semver::Version> for Version {
    fn from(semver: semver::Version) -> Self {
        Self {
            written: semver.to_string(),
            semver,
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.written)
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.semver == other.semver
    }
}

impl Eq for Version {}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        self.semver.cmp(&other.semver)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Quoted;

        impl serde::de::Visitor<'_> for Quoted {
            type Value = Version;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a version number in quotes")
            }

            fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Version, E> {
                Version::read(text)
                    .ok_or_else(|| E::custom(format!("`{text}` is not a version number")))
            }
        }

        deserializer.deserialize_str(Quoted)
    }
}

/// A version in `release.json`: `version` is always semantic, and `version-label` has any other spelling.
pub(super) mod in_index {
    use super::Version;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Serialize, Deserialize)]
    #[serde(rename_all = "kebab-case")]
    struct Fields {
        version: semver::Version,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        version_label: Option<String>,
    }

    pub fn serialize<S: Serializer>(version: &Version, serializer: S) -> Result<S::Ok, S::Error> {
        let is_semantic = version.written == version.semver.to_string();
        let version_label = if is_semantic {
            None
        } else {
            Some(version.written.clone())
        };
        Fields {
            version: version.semver.clone(),
            version_label,
        }
        .serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Version, D::Error> {
        let Fields {
            version,
            version_label,
        } = Fields::deserialize(deserializer)?;
        let Some(label) = version_label else {
            return Ok(version.into());
        };

        // The label names folders, so it must be nothing but a spelling of the version.
        match Version::read(&label) {
            Some(spelt) if spelt.semver == version => Ok(spelt),
            _ => Err(serde::de::Error::custom(format!(
                "the label `{label}` is not a spelling of {version}"
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_keeps_its_spelling_and_has_a_semantic_order() {
        for (written, semver) in [
            ("4.4", "4.4.0"),
            ("1.03", "1.3.0"),
            ("1.6pre", "1.6.0-pre"),
            ("2beta4", "2.0.0-beta4"),
            ("2.1-rc.1", "2.1.0-rc.1"),
            ("2016-06", "2016.6.0"),
            ("2019-07-15", "2019.7.15"),
            ("1.2.3.4", "1.2.3+4"),
            ("1.2.0", "1.2.0"),
        ] {
            let version = Version::read(written).unwrap();
            assert_eq!(
                (version.as_str(), &*version.semver().to_string()),
                (written, semver)
            );
        }
        assert!(Version::read("1.10") > Version::read("1.9"));
        assert!(Version::read("1.6pre") < Version::read("1.6"));
    }

    #[test]
    fn other_text_is_no_version() {
        for text in [
            "",
            "one",
            "1.",
            "1..2",
            "1.2/../x",
            "1 2",
            "1.2.3.4.5",
            "99999999999999999999",
        ] {
            assert_eq!(Version::read(text), None, "{text}");
        }
    }

    #[test]
    fn a_shorter_version_agrees_with_a_longer_one() {
        let contradicts = |a, b| {
            let [a, b] = [a, b].map(|text| Version::stated(text).unwrap());
            a.contradicts(&b)
        };
        assert!(contradicts("1_3", "1.2.0") && contradicts("1.6pre", "1.6"));
        for (a, b) in [("1.2", "1.2.5"), ("1.6pre", "1.6pre"), ("2025-2", "1.0")] {
            assert!(!contradicts(a, b), "{a} {b}");
        }
    }

    #[test]
    fn a_tag_gives_its_version() {
        let read = |tag| Version::in_tag(tag).map(|version| version.to_string());
        assert_eq!(read("RELEASE_EML_2_1_0").unwrap(), "2.1.0");
        assert_eq!(read("NeuroML2_v2.3").unwrap(), "2.3");
        assert_eq!(read("release-1.4").unwrap(), "1.4");
        assert_eq!(read("NMLv2.3").unwrap(), "2.3");
        assert_eq!(read("v2").unwrap(), "2");
        assert_eq!(
            (read("1234567"), read("12ab34f"), read("main")),
            (None, None, None)
        );
    }
}
