//! The one reader of versions in other text: `alto-4-4`, `NeuroML_v2beta3`, `…/2016-06/`, `v6p1`.
//!
//! 1. A [`Run`] is the numbers that one separator joins.
//! 2. A [`Mark`] is a run read as a version, with the `v` before it and the label after it.

use super::Version;
use crate::project::RelPath;
use std::ops::Range;

/// Words that may stand before a version's number.
const PREFIXES: [&str; 6] = ["version", "release", "ver", "rel", "v", "r"];
/// Words that, after a number or by themselves, say that a version is not final.
pub const DRAFT_WORDS: [&str; 20] = [
    "draft",
    "drafts",
    "alpha",
    "beta",
    "rc",
    "pre",
    "dev",
    "devel",
    "develop",
    "inprocess",
    "inprogress",
    "wip",
    "snapshot",
    "preview",
    "proposal",
    "proposals",
    "proposed",
    "experimental",
    "unstable",
    "next",
];

/// Numbers that one separator joins, such as `2.3.1`, `2016-06` or `6p1`.
pub struct Run<'a> {
    pub range: Range<usize>,
    pub parts: Vec<&'a str>,
    pub separator: &'static str,
}

impl<'a> Run<'a> {
    /// The run that begins at the digit at `start`.
    pub fn at(text: &'a str, start: usize) -> Self {
        let first = leading_digits(&text[start..]);
        let mut end = start + first.len();
        let separator = [".", "-", "_", "p"]
            .into_iter()
            .find(|separator| text[end..].starts_with(separator))
            .unwrap_or(".");

        let mut parts = vec![first];
        while let Some(rest) = text[end..].strip_prefix(separator)
            && let digits = leading_digits(rest)
            && !digits.is_empty()
        {
            // In `iso-19115-2.0`, the dot binds more tightly: `2.0` is a run of its own.
            let after_dot = rest[digits.len()..].strip_prefix('.').unwrap_or_default();
            if separator != "." && !leading_digits(after_dot).is_empty() {
                break;
            }
            parts.push(digits);
            end += 1 + digits.len();
        }

        Self {
            range: start..end,
            separator: if parts.len() > 1 { separator } else { "." },
            parts,
        }
    }

    /// Every run in `text`.
    pub fn all(text: &'a str) -> impl Iterator<Item = Self> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let start = next + text[next..].find(|c: char| c.is_ascii_digit())?;
            let run = Self::at(text, start);
            next = run.range.end;
            Some(run)
        })
    }
}

fn leading_digits(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_ascii_digit());
    &text[..end.unwrap_or(text.len())]
}

/// A version in a name.
#[derive(Clone, Debug)]
pub struct Mark {
    /// With dots between its numbers, unless it is a date.
    pub version: Version,
    /// False for a bare number such as the `2` of `mets2` or `b-2`, which may mean something else.
    pub is_clear: bool,
    /// Whether its dots had to be guessed, as in `version112`.
    pub is_guessed: bool,
    /// False if it continues a word, as in `x509` or `NMLv2.3`.
    pub stands_alone: bool,
    /// Where its first digit is.
    pub start: usize,
    /// With its prefix and its label.
    pub span: Range<usize>,
}

impl Mark {
    /// Every mark in `text`, from left to right.
    pub fn all_in(text: &str) -> impl Iterator<Item = Self> {
        let mut taken = 0;
        Run::all(text).filter_map(move |run| {
            // The `3` of `2beta3` belongs to the label.
            if run.range.start < taken {
                return None;
            }
            let mark = Self::read(text, &run)?;
            taken = mark.span.end;
            Some(mark)
        })
    }

    /// The first mark in a folder's name or a file's stem. A clear one goes first, as the `2` of
    /// `NeuroML2_v2.3` is part of the name.
    pub fn in_name(name: &str) -> Option<Self> {
        let clear = Self::all_in(name).find(|mark| mark.is_clear);
        clear.or_else(|| Self::all_in(name).next())
    }

    /// The mark of the deepest folder above `path` that has one. A clear mark goes first.
    pub fn in_folders(path: &RelPath) -> Option<Self> {
        let marks = Self::in_segments(path.parent().as_str());
        let clear = marks.iter().rfind(|mark| mark.is_clear);
        clear.or(marks.last()).cloned()
    }

    /// The mark of the last part of a namespace's name that has one. The host does not count.
    pub fn in_namespace(namespace: &str) -> Option<Self> {
        Self::in_segments(after_host(namespace)).pop()
    }

    /// The mark of each segment of `path` that has one. `2012/03` is one date.
    fn in_segments(path: &str) -> Vec<Self> {
        let is_month_or_day = |part: &&str| part.len() == 2 && leading_digits(part) == *part;
        let mut segments = path.split(['/', ':']).peekable();

        let mut marks = Vec::new();
        while let Some(segment) = segments.next() {
            let mut name = segment.to_owned();
            while segment.len() == 4
                && is_date(segment)
                && let Some(part) = segments.next_if(is_month_or_day)
            {
                name = format!("{name}-{part}");
            }
            marks.extend(Self::in_name(&name));
        }
        marks
    }

    /// The number as it is written, if its dots were guessed: 10 for `v10`.
    pub fn undotted(&self) -> Option<Version> {
        if !self.is_guessed {
            return None;
        }
        Version::read(&self.version.as_str().replace('.', ""))
    }

    /// Whether this may be `version`, wherever its dots were guessed.
    pub fn may_be(&self, version: &Version) -> bool {
        let digits = |version: &Version| version.as_str().replace('.', "");
        self.version == *version || (self.is_guessed && digits(&self.version) == digits(version))
    }

    /// Each version with a dot that follows the word "version" in the prose `text`.
    pub fn announced_in(text: &str) -> impl Iterator<Item = Version> {
        let is_announced = move |mark: &Self| {
            let before = text[..mark.start].trim_end_matches([' ', ':', '=', '"', '\'', 'v', 'V']);
            ends_with_word(before, "version") && text[mark.span.clone()].contains('.')
        };
        Self::all_in(text)
            .filter(is_announced)
            .map(|mark| mark.version)
    }

    /// Puts guessed dots where `text` has them: `version112` is 1.12 if it says "Version 1.12".
    pub fn respell_by(&mut self, text: &str) {
        if self.is_guessed
            && let Some(version) = Self::announced_in(text).find(|version| self.may_be(version))
        {
            self.version = version;
        }
    }

    fn read(text: &str, run: &Run) -> Option<Self> {
        let start = run.range.start;
        let (label, end) = label_at(text, run.range.end);
        let prefix = PREFIXES
            .iter()
            .find(|prefix| ends_with_word(&text[..start], prefix));
        let span = start - prefix.map_or(0, |prefix| prefix.len())..end;

        let (numbers, first) = (&run.parts[..run.parts.len().min(4)], run.parts[0]);
        let is_guessed = numbers.len() == 1
            && (2..=4).contains(&first.len())
            && !is_date(first)
            && !first.starts_with('0');
        let written = if is_guessed {
            Vec::from_iter(first.chars().map(String::from)).join(".")
        } else if is_date(first) && run.separator == "-" {
            numbers.join("-")
        } else {
            numbers.join(".")
        };

        Some(Self {
            version: Version::read(&format!("{written}{label}"))?,
            is_clear: numbers.len() > 1 || prefix.is_some() || first.len() == text.len(),
            is_guessed,
            stands_alone: !text[..span.start].ends_with(char::is_alphanumeric),
            start,
            span,
        })
    }
}

/// A year, or a date without separators.
fn is_date(digits: &str) -> bool {
    [4, 6, 8].contains(&digits.len())
        && leading_digits(digits) == digits
        && (digits.starts_with("19") || digits.starts_with("20"))
}

/// The pre-release label at `at` of `name`, such as `beta3` or `-RC1`, and where the mark ends.
fn label_at(name: &str, at: usize) -> (String, usize) {
    let rest = &name[at..];
    let text = rest.strip_prefix(['-', '_', '.']).unwrap_or(rest);
    let word_end = text.find(|c: char| !c.is_ascii_alphabetic());
    let (word, after) = text.split_at(word_end.unwrap_or(text.len()));
    if !DRAFT_WORDS.contains(&word.to_ascii_lowercase().as_str()) {
        return (String::new(), at);
    }

    let end = name.len() - after.len() + leading_digits(after).len();
    (name[at..end].replace(['_', '.'], "-"), end)
}

/// Whether `text` ends in `word`, with no other letter of the same case before it: `_v` or `NMLv`.
fn ends_with_word(text: &str, word: &str) -> bool {
    let Some(start) = text.len().checked_sub(word.len()) else {
        return false;
    };
    let Some((before, last)) = text.split_at_checked(start) else {
        return false;
    };

    let is_lower = last.starts_with(char::is_lowercase);
    let continues_a_word =
        before.ends_with(|c: char| c.is_alphabetic() && c.is_lowercase() == is_lower);
    last.eq_ignore_ascii_case(word) && !continues_a_word
}

/// A namespace's name, or a URL, without its scheme and host.
pub fn after_host(name: &str) -> &str {
    match name.split_once("://") {
        Some((_, rest)) => rest.split_once('/').unwrap_or_default().1,
        None => name,
    }
}

/// Whether a namespace's name, or a URL, has a number that stands by itself or after a `v`.
pub fn has_version(name: &str) -> bool {
    // The digits of a percent-escape are no version.
    let path = percent_encoding::percent_decode_str(after_host(name)).decode_utf8_lossy();
    Mark::all_in(&path).any(|mark| mark.stands_alone)
}

/// `name` up to its first clear mark: `datacite` for `datacite-4.5.0`.
pub fn before_mark(name: &str) -> &str {
    match Mark::in_name(name) {
        Some(mark) if mark.is_clear => {
            name[..mark.span.start].trim_end_matches(['-', '_', '.', ' '])
        }
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_its_version() {
        for (name, version) in [
            ("alto-4-4", "4.4"),
            ("alto-2-2-draft", "2.2-draft"),
            ("NeuroML_v2beta3", "2beta3"),
            ("NeuroML2_v2.3.1", "2.3.1"),
            ("MTConnectError_2.4_1.0", "2.4"),
            ("iso-19115-2.0", "2.0"),
            ("invoice6p1", "6.1"),
            ("2016-06", "2016-06"),
            ("version112", "1.1.2"),
            ("pain.001.001.03", "001.001.03"),
            ("Größe_1_03", "1.03"),
            ("order2", "2"),
        ] {
            assert_eq!(Mark::in_name(name).unwrap().version.as_str(), version);
        }
        assert!(Mark::in_name("common").is_none());
        assert!(Mark::in_name("a99999999999999999999999").is_none());
    }

    #[test]
    fn a_namespace_has_its_version_after_the_host() {
        let read = |name| Mark::in_namespace(name).map(|mark| mark.version.to_string());
        assert_eq!(read("http://www.w3.org/ns/wsdl"), None);
        assert_eq!(read("http://www.loc.gov/alto/ns-v4#").unwrap(), "4");
        assert_eq!(read("http://a.org/2012/03/mapping").unwrap(), "2012-03");
    }

    #[test]
    fn a_version_is_a_number_that_stands_by_itself() {
        for name in [
            "http://a.org/b/1.5",
            "urn:a:v2",
            "urn:a:Order-2",
            "http://a.org/2025-2/b",
            "urn:publicid:a+1:EN",
        ] {
            assert!(has_version(name), "{name}");
        }
        for name in [
            "http://3gpp.org/b",
            "urn:a:x509",
            "urn:publicid:%2B:IDN+a.org:b",
            "http://a.org/b#",
        ] {
            assert!(!has_version(name), "{name}");
        }
    }
}
