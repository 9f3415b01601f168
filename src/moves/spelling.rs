//! A version inside other text, such as `alto-4-4.xsd`, `…/v1.03/` or `pain.001.001.08`.

use crate::load::Loaded;
use crate::project::Version;
use crate::project::version::marks::Run;
use crate::resolve::SchemaDoc;
use std::ops::Range;

const SEPARATORS: [char; 3] = ['.', '-', '_'];
/// A first number from here on is a year.
const FIRST_YEAR: u64 = 1000;

/// One way to write a version.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// For each number, the width to which zeros pad it.
    widths: Vec<usize>,
    /// Empty in a date such as `201606`.
    separator: &'static str,
    /// Whether a pre-release label follows the numbers.
    has_label: bool,
}

/// A place where a text holds a version.
#[derive(Clone, Debug)]
pub struct Occurrence {
    pub range: Range<usize>,
    pub spelling: Spelling,
}

impl Spelling {
    /// How the publisher writes `version`.
    pub fn of(version: &Version) -> Self {
        let text = version.as_str();
        let mut spelling = Run::at(text, 0).spelling();
        spelling.has_label = version.is_pre_release();
        spelling
    }

    /// How many numbers it writes.
    pub fn parts(&self) -> usize {
        self.widths.len()
    }

    /// The same spelling with `parts` numbers.
    pub fn with_parts(&self, parts: usize) -> Self {
        let mut spelling = self.clone();
        spelling.widths.resize(parts, 1);
        spelling
    }

    /// The same spelling, with or without a pre-release label.
    pub fn with_label(&self, has_label: bool) -> Self {
        Self {
            has_label,
            ..self.clone()
        }
    }

    /// The same spelling with another separator.
    pub fn with_separator(&self, separator: &'static str) -> Self {
        Self {
            separator,
            ..self.clone()
        }
    }

    pub fn write(&self, version: &Version) -> String {
        let padded = numbers(version).into_iter().zip(&self.widths);
        let parts: Vec<_> = padded
            .map(|(number, &width)| format!("{number:0width$}"))
            .collect();

        let label = if self.has_label { label(version) } else { "" };
        parts.join(self.separator) + label
    }
}

/// The numbers of a version. A fourth one is kept as build metadata.
fn numbers(version: &Version) -> [u64; 4] {
    let semver = version.semver();
    let fourth = semver.build.parse().unwrap_or(0);
    [semver.major, semver.minor, semver.patch, fourth]
}

/// The pre-release label as written, with the mark before it: `pre` in `1.6pre`, `-rc.1` in `2.0-rc.1`.
fn label(version: &Version) -> &str {
    let pre = version.semver().pre.as_str();
    let written = version.as_str().split('+').next().unwrap_or_default();
    match written.strip_suffix(pre) {
        Some(numbers) if !pre.is_empty() => &written[numbers.trim_end_matches(SEPARATORS).len()..],
        _ => "",
    }
}

impl<'a> Run<'a> {
    fn spelling(&self) -> Spelling {
        let is_date = self.parts[0].len() == 4 && self.separator != ".";
        let width = |part: &&str| {
            if is_date || part.starts_with('0') {
                part.len()
            } else {
                1
            }
        };
        Spelling {
            widths: self.parts.iter().map(width).collect(),
            separator: self.separator,
            has_label: false,
        }
    }

    /// Whether the numbers are the first numbers of `version`: `1.2` agrees with every 1.2.x.
    fn agrees_with(&self, version: &Version) -> bool {
        let mut pairs = self.parts.iter().zip(numbers(version));
        self.parts.len() <= 4 && pairs.all(|(part, number)| part.parse() == Ok(number))
    }

    /// The reading of this run, or of its end, that agrees with `version`.
    fn reading_as(self, version: &Version) -> Option<Self> {
        if self.agrees_with(version) {
            return Some(self);
        }

        let reading = match self.parts[..] {
            // A date without separators: `201606` or `20190715`.
            [date] if matches!(date.len(), 6 | 8) && version.semver().major >= FIRST_YEAR => Self {
                parts: [&date[..4], &date[4..6], &date[6..]]
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect(),
                separator: "",
                range: self.range,
            },
            // An identifier that ends in its version, as in ISO 20022: `pain.001.001.08`.
            [first, .., last] if first.len() == 3 && self.separator == "." => Self {
                parts: vec![last],
                separator: ".",
                range: self.range.end - last.len()..self.range.end,
            },
            _ => return None,
        };
        if reading.agrees_with(version) {
            Some(reading)
        } else {
            None
        }
    }

    /// Whether the text before the run lets it be a version.
    fn may_follow(&self, before: &str) -> bool {
        if before.ends_with('%') {
            return false;
        }
        if self.parts.len() > 1 {
            return true;
        }

        // One number is often something else: `mp3`, `part-1`, or part 3 in `19115/-3`.
        let word = last_word(
            before
                .trim_end_matches(SEPARATORS)
                .trim_end_matches([':', '/']),
        );
        let is_part = word.eq_ignore_ascii_case("part")
            || before.ends_with("/-")
            || before.ends_with(":-")
            || before
                .strip_suffix(SEPARATORS)
                .is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit()));
        let is_glued = before.ends_with(char::is_alphabetic) && !word.eq_ignore_ascii_case("v");
        !is_part && !is_glued
    }
}

fn continues_with_number(rest: &str, separators: &[char]) -> bool {
    rest.strip_prefix(separators)
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The letters at the end of `text`.
pub fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(char::is_alphabetic).len()..]
}

/// Whether `before`, the text before a number, ends in a word that says it is a version.
pub fn is_announced(before: &str) -> bool {
    let word = last_word(before.trim_end().trim_end_matches(SEPARATORS));
    let mut known = ["v", "ver", "version", "release"].into_iter();
    known.any(|known| word.eq_ignore_ascii_case(known))
}

/// Where `text` holds `version` or its first numbers, and not as a part of a longer number or word.
pub fn find(text: &str, version: &Version) -> Vec<Occurrence> {
    let mut found = Vec::new();
    for run in Run::all(text) {
        if !run.may_follow(&text[..run.range.start]) {
            continue;
        }
        let Some(run) = run.reading_as(version) else {
            continue;
        };

        let label = label(version);
        let has_label = !label.is_empty() && text[run.range.end..].starts_with(label);
        let end = run.range.end + if has_label { label.len() } else { 0 };
        let rest = &text[end..];
        let goes_on = rest.starts_with(|c: char| c.is_alphanumeric() || c == '%')
            || (run.parts.len() == 1 && continues_with_number(rest, &SEPARATORS));
        if !goes_on {
            found.push(Occurrence {
                range: run.range.start..end,
                spelling: run.spelling().with_label(has_label),
            });
        }
    }
    found
}

/// How `value` spells `version`, if it is nothing but that version, perhaps after a `v`.
pub fn whole(value: &str, version: &Version) -> Option<Occurrence> {
    find(value, version).into_iter().find(|found| {
        matches!(&value[..found.range.start], "" | "v" | "V") && found.range.end == value.len()
    })
}

impl Occurrence {
    /// `text` with `version` in this place.
    pub fn replaced(&self, text: &str, version: &Version) -> String {
        let (before, after) = (&text[..self.range.start], &text[self.range.end..]);
        format!("{before}{}{after}", self.spelling.write(version))
    }
}

/// Where the path of `address` begins. A host holds no version.
pub fn path_start(address: &str) -> usize {
    let Some(scheme) = address.find("://") else {
        return 0;
    };
    let host = scheme + "://".len();
    address[host..]
        .find('/')
        .map_or(address.len(), |slash| host + slash)
}

/// Where a namespace or a URL holds `version`: the fullest spelling, and the last of those.
pub fn in_address(address: &str, version: &Version) -> Option<Occurrence> {
    let start = path_start(address);
    let path = &address[start..];
    let mut found = find(path, version)
        .into_iter()
        .max_by_key(|found| found.spelling.parts())?;

    // In `…/1/cit/2.0`, the version is 2.0, and 1 numbers something else.
    let mut later = Run::all(&path[found.range.end..]);
    if found.spelling.parts() == 1 && later.any(|run| run.parts.len() > 1) {
        return None;
    }

    found.range = start + found.range.start..start + found.range.end;
    Some(found)
}

/// `address` with `to` in place of `from`, if it holds that version.
pub fn with_version(address: &str, from: &Version, to: &Version) -> Option<String> {
    Some(in_address(address, from)?.replaced(address, to))
}

/// The version that a namespace or a file name carries: its last run of several numbers, or else its
/// last number.
pub fn version_in(address: &str) -> Option<Version> {
    let path = &address[path_start(address)..];
    let run = Run::all(path)
        .filter(|run| run.may_follow(&path[..run.range.start]))
        .max_by_key(|run| run.parts.len() > 1)?;

    match run.parts[..] {
        [first, .., last] if first.len() == 3 && run.separator == "." => Version::read(last),
        _ => Version::read(&path[run.range].replace('_', ".")),
    }
}

/// The version of a schema document by its package, its `version` attribute and its namespace.
pub(super) fn stated_versions(loaded: &Loaded, doc: &SchemaDoc) -> [Option<Version>; 3] {
    let mut of_package = None;
    if loaded.project.is_numbered() {
        of_package = Some(loaded.project.version().clone());
    }
    [
        of_package,
        doc.xml.root().token("version").and_then(Version::read),
        version_in(&doc.namespace),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moved(address: &str, from: &str, to: &str) -> Option<String> {
        let [from, to] = [from, to].map(|text| Version::read(text).unwrap());
        with_version(address, &from, &to)
    }

    #[test]
    fn a_version_moves_in_the_spelling_that_it_has() {
        for (address, from, to, wanted) in [
            ("http://a.org/1.5", "1.5.2", "7.8.9", "http://a.org/7.8"),
            ("eml-2.2.0", "2.2.0", "7.8.9", "eml-7.8.9"),
            ("x/2025-2", "2025.2.0", "2025.3.0", "x/2025-3"),
            ("kernel-4", "4.6.0", "7.8.9", "kernel-7"),
            ("1/v1_0/types", "1.0.0", "7.8.9", "1/v7_8/types"),
            ("urn:%2B:A:B+2:EN", "2.0.0", "7.0.0", "urn:%2B:A:B+7:EN"),
            ("urn:a:3.0.0-rc.1", "3.0.0-rc.1", "7.8.9", "urn:a:7.8.9"),
            ("s/1.03/a.xsd", "1.3.0", "1.4.0", "s/1.04/a.xsd"),
            ("pain.001.001.08", "8.0.0", "9.0.0", "pain.001.001.09"),
            ("pain.001.001.01", "1.0.0", "2.0.0", "pain.001.001.02"),
            ("OME/2016-10", "2016-10", "2017-01", "OME/2017-01"),
            ("a/201606", "2016-06", "2016-07", "a/201607"),
            ("alto-4-4.xsd", "4.4", "4.5", "alto-4-5.xsd"),
            ("S_2.4_1.0.xsd", "2.4", "2.5", "S_2.5_1.0.xsd"),
            ("a-1.6pre.xsd", "1.6pre", "1.6", "a-1.6.xsd"),
            ("iso-19115-2.0", "2.0", "2.1", "iso-19115-2.1"),
        ] {
            assert_eq!(moved(address, from, to).as_deref(), Some(wanted));
        }
    }

    #[test]
    fn other_numbers_are_no_version() {
        for address in [
            "http://a.org/1.50",
            "http://a.org/11.5",
            "urn:a:1.5.3",
            "urn:a:1.0",
            "http://1.5.org/a",
            "urn:mp1",
            "urn:2020-1",
            "http://a.org/19115/-1/gco",
            "urn:a:part-1:core",
            "http://a.org/1/cit/2.0",
        ] {
            assert_eq!(moved(address, "1.5.0", "7.8.9"), None, "{address}");
        }
    }
}
