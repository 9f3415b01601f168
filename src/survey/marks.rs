//! The marks of a version in a name: `alto-4-4`, `NeuroML_v2beta3`, `2016-06`, `schema-draft`.

use crate::project::{RelPath, Version};
use std::ops::Range;

/// Words that may stand before a version's number.
const PREFIXES: [&str; 6] = ["version", "release", "ver", "rel", "v", "r"];
/// Words that, after a number or by themselves, say that a version is not final.
const DRAFT_WORDS: [&str; 15] = [
    "draft",
    "drafts",
    "alpha",
    "beta",
    "rc",
    "pre",
    "dev",
    "wip",
    "snapshot",
    "preview",
    "proposal",
    "proposed",
    "experimental",
    "unstable",
    "next",
];
/// Words that say that a version has been replaced.
const ARCHIVE_WORDS: [&str; 12] = [
    "old",
    "archive",
    "archived",
    "attic",
    "backup",
    "bak",
    "deprecated",
    "legacy",
    "obsolete",
    "previous",
    "superseded",
    "retired",
];
/// Words for the newest version, in place of a number.
const HEAD_WORDS: [&str; 3] = ["current", "latest", "final"];

/// A version in a name.
#[derive(Clone, Debug)]
pub struct Mark {
    /// With dots between its numbers, unless it is a date.
    pub version: Version,
    /// False for a bare number such as the `2` of `mets2` or `b-2`, which may mean something else.
    pub is_clear: bool,
    /// Whether its dots had to be guessed, as in `version112`.
    pub is_guessed: bool,
    span: Range<usize>,
}

impl Mark {
    /// The first mark in a folder's name or a file's stem.
    pub fn in_name(name: &str) -> Option<Self> {
        let first = all_in(name).next()?;
        // The `2` of `NeuroML2_v2.3` is part of the name.
        Some(all_in(name).find(|mark| mark.is_clear).unwrap_or(first))
    }

    /// The mark of the deepest folder above `path` that has one. A clear mark goes first.
    pub fn in_folders(path: &RelPath) -> Option<Self> {
        let marks: Vec<_> = path
            .ancestors()
            .filter_map(|folder| Self::in_name(folder.file_name()))
            .collect();
        marks
            .iter()
            .find(|mark| mark.is_clear)
            .or(marks.first())
            .cloned()
    }

    /// The mark of the last part of a namespace's name that has one. The host does not count.
    pub fn in_namespace(namespace: &str) -> Option<Self> {
        let after_host = match namespace.split_once("://") {
            Some((_, rest)) => rest.split_once('/')?.1,
            None => namespace,
        };
        after_host.rsplit(['/', ':']).find_map(Self::in_name)
    }

    /// Whether `other` is this version or a more exact one, as 4.4 is of 4.
    pub fn is_start_of(&self, other: &Self) -> bool {
        let rest = other.version.as_str().strip_prefix(self.version.as_str());
        self.version == other.version || rest.is_some_and(|rest| rest.starts_with(['.', '-']))
    }

    /// Whether this may be `version`, wherever its dots were guessed.
    pub fn may_be(&self, version: &Version) -> bool {
        let digits = |version: &Version| version.as_str().replace('.', "");
        self.version == *version || (self.is_guessed && digits(&self.version) == digits(version))
    }

    /// Puts guessed dots where `text` has them: `version112` is 1.12 in a file that says "Version 1.12".
    pub fn respell_by(&mut self, text: &str) {
        if !self.is_guessed {
            return;
        }
        let text = text.to_ascii_lowercase();
        let stated = text.split("version").skip(1).filter_map(|after| {
            let after = after.trim_start_matches([' ', ':', '=', '"', '\'']);
            let end = after.find(|c: char| !c.is_ascii_digit() && c != '.');
            Version::read(after[..end.unwrap_or(after.len())].trim_end_matches('.'))
        });

        let mut dotted = stated.filter(|version| version.as_str().contains('.'));
        if let Some(version) = dotted.find(|version| self.may_be(version)) {
            self.version = version;
        }
    }

    /// The mark whose first digit is at `start` of `name`.
    fn read(name: &str, start: usize) -> Option<Self> {
        let (numbers, separator) = numbers_at(&name[start..]);
        let numbers_end = start + numbers.iter().map(|number| number.len() + 1).sum::<usize>() - 1;
        let (label, end) = label_at(name, numbers_end);
        let prefix = PREFIXES
            .iter()
            .find(|prefix| ends_with_word(&name[..start], prefix));

        let first = numbers[0];
        let is_date = [4, 6, 8].contains(&first.len())
            && (first.starts_with("19") || first.starts_with("20"));
        let is_guessed = numbers.len() == 1
            && (2..=4).contains(&first.len())
            && !is_date
            && !first.starts_with('0');
        let written = if is_guessed {
            first
                .chars()
                .map(String::from)
                .collect::<Vec<_>>()
                .join(".")
        } else if is_date && separator == Some('-') {
            numbers.join("-")
        } else {
            numbers.join(".")
        };

        Some(Self {
            version: Version::read(&format!("{written}{label}"))?,
            is_clear: numbers.len() > 1 || prefix.is_some() || first.len() == name.len(),
            is_guessed,
            span: start - prefix.map_or(0, |prefix| prefix.len())..end,
        })
    }
}

/// Every mark in `name`, from left to right.
fn all_in(name: &str) -> impl Iterator<Item = Mark> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let start = from + name[from..].find(|c: char| c.is_ascii_digit())?;
            from = start + digits_at(&name[start..]).len();
            if let Some(mark) = Mark::read(name, start) {
                from = mark.span.end;
                return Some(mark);
            }
        }
    })
}

fn digits_at(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_ascii_digit())
        .unwrap_or(text.len())]
}

/// Up to four numbers at the start of `text`, and the one separator between them.
/// `2.4_1.0` gives 2 and 4, since what follows another separator is another number.
fn numbers_at(text: &str) -> (Vec<&str>, Option<char>) {
    let mut numbers = vec![digits_at(text)];
    let mut rest = &text[numbers[0].len()..];
    let separator = rest.chars().next().filter(|c| ['.', '-', '_'].contains(c));

    while numbers.len() < 4
        && let Some(after) = separator.and_then(|separator| rest.strip_prefix(separator))
        && !digits_at(after).is_empty()
    {
        numbers.push(digits_at(after));
        rest = &after[digits_at(after).len()..];
    }
    (numbers, separator)
}

/// The pre-release label at `at` of `name`, such as `beta3` or `-RC1`, and where the mark ends.
fn label_at(name: &str, at: usize) -> (String, usize) {
    let text = name[at..]
        .strip_prefix(['-', '_', '.'])
        .unwrap_or(&name[at..]);
    let letters = &text[..text
        .find(|c: char| !c.is_ascii_alphabetic())
        .unwrap_or(text.len())];
    if !DRAFT_WORDS.contains(&letters.to_ascii_lowercase().as_str()) {
        return (String::new(), at);
    }

    let length = letters.len() + digits_at(&text[letters.len()..]).len();
    let end = name.len() - text.len() + length;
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

/// The words of `text` in lower case.
pub fn words(text: &str) -> impl Iterator<Item = String> {
    let parts = text.split(|c: char| !c.is_alphabetic());
    parts.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

/// `name` without its marks, as the lower-case letters that are the same in every version.
pub fn unmarked(name: &str) -> String {
    let mut rest = name.to_owned();
    for mark in Vec::from_iter(all_in(name)).into_iter().rev() {
        rest.replace_range(mark.span, " ");
    }

    let is_status = |word: &String| {
        [&DRAFT_WORDS[..], &ARCHIVE_WORDS, &HEAD_WORDS]
            .iter()
            .any(|list| list.contains(&word.as_str()))
    };
    words(&rest).filter(|word| !is_status(word)).collect()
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

/// What the words of a path say about a version. A later variant is more current.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Archived,
    Draft,
    Final,
}

impl Status {
    pub fn of(text: &str) -> Self {
        let has_any = |list: &[&str]| words(text).any(|word| list.contains(&word.as_str()));
        if has_any(&DRAFT_WORDS) {
            Self::Draft
        } else if has_any(&ARCHIVE_WORDS) {
            Self::Archived
        } else {
            Self::Final
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_its_version_and_what_stays_the_same() {
        for (name, version, rest) in [
            ("alto-4-4", "4.4", "alto"),
            ("alto-2-2-draft", "2.2-draft", "alto"),
            ("NeuroML_v2beta3", "2beta3", "neuroml"),
            ("NeuroML2_v2.3.1", "2.3.1", "neuroml"),
            ("MTConnectError_2.4_1.0", "2.4", "mtconnecterror"),
            ("2016-06", "2016-06", ""),
            ("version112", "1.1.2", ""),
            ("pain.001.001.03", "001.001.03", "pain"),
            ("Größe_1_03", "1.03", "größe"),
            ("order2", "2", "order"),
        ] {
            assert_eq!(Mark::in_name(name).unwrap().version.as_str(), version);
            assert_eq!(unmarked(name), rest);
        }
        assert!(Mark::in_name("common").is_none());
        assert!(Mark::in_name("a99999999999999999999999").is_none());
    }

    #[test]
    fn a_host_holds_no_version() {
        assert!(Mark::in_namespace("http://www.w3.org/ns/wsdl").is_none());
        let mark = Mark::in_namespace("http://www.loc.gov/standards/alto/ns-v4#");
        assert_eq!(mark.unwrap().version.as_str(), "4");
    }
}
