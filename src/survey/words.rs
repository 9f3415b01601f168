//! What the words in a name say, where nothing better tells.

use crate::project::RelPath;
use crate::project::version::marks::{DRAFT_WORDS, Mark};
use crate::resolve::owners::is_host_name;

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
const HEAD_WORDS: [&str; 4] = ["current", "latest", "final", "stable"];
const TEST_WORDS: [&str; 12] = [
    "test",
    "tests",
    "testing",
    "testsuite",
    "testdata",
    "testcases",
    "fixtures",
    "example",
    "examples",
    "sample",
    "samples",
    "demo",
];
/// Words that, in a path, mark a document as meant to fail.
const FAILURE_WORDS: [&str; 5] = ["invalid", "bad", "negative", "counter", "counterexamples"];
/// The same, but only in a folder's name: `payment-fail.xml` may well be a valid message.
const FAILURE_FOLDER_WORDS: [&str; 2] = ["fail", "failing"];
/// Words that say what a repository holds, but not whose standard it is.
const GENERIC_WORDS: [&str; 29] = [
    "schema",
    "schemas",
    "schemata",
    "xsd",
    "xsds",
    "xml",
    "xmlschema",
    "wsdl",
    "spec",
    "specs",
    "specification",
    "specifications",
    "standard",
    "standards",
    "model",
    "models",
    "src",
    "source",
    "main",
    "master",
    "trunk",
    "blob",
    "repo",
    "public",
    "release",
    "releases",
    "resources",
    "ns",
    "namespace",
];

/// The words of `text` in lower case.
pub fn words(text: &str) -> impl Iterator<Item = String> {
    let parts = text.split(|c: char| !c.is_alphabetic());
    parts.filter(|word| !word.is_empty()).map(str::to_lowercase)
}

fn has_any(text: &str, list: &[&str]) -> bool {
    words(text).any(|word| list.contains(&word.as_str()))
}

/// The words of `name` that tell it from other repositories' names.
pub fn telling_words(name: &str) -> impl Iterator<Item = String> {
    words(name).filter(|word| word.len() > 1 && !GENERIC_WORDS.contains(&word.as_str()))
}

/// `name` without its marks, as the lower-case letters that are the same in every version.
pub fn unmarked(name: &str) -> String {
    let mut rest = name.to_owned();
    for mark in Vec::from_iter(Mark::all_in(name)).into_iter().rev() {
        // The `b` of `2.06b` numbers a revision.
        let letters = rest[mark.span.end..]
            .bytes()
            .take_while(u8::is_ascii_alphabetic)
            .count();
        let end = mark.span.end + usize::from(mark.is_clear && letters == 1);
        rest.replace_range(mark.span.start..end, " ");
    }

    let lists = [&DRAFT_WORDS[..], &ARCHIVE_WORDS, &HEAD_WORDS];
    let is_status = |word: &String| lists.iter().any(|list| list.contains(&word.as_str()));
    words(&rest).filter(|word| !is_status(word)).collect()
}

/// Whether a folder above `path` is named as one for tests or examples.
pub fn is_in_test_folder(path: &RelPath) -> bool {
    let mut folders = path.segments().rev().skip(1);
    folders.any(|name| has_any(name, &TEST_WORDS) && !is_host_name(name))
}

/// The same, for a folder whose name has no other word.
pub fn is_in_plain_test_folder(path: &RelPath) -> bool {
    let mut folders = path.segments().rev().skip(1);
    folders.any(|name| TEST_WORDS.contains(&&*name.to_lowercase()))
}

/// Whether the path of a document says that it is meant to fail.
pub fn is_named_as_failing(path: &RelPath) -> bool {
    has_any(path.as_str(), &FAILURE_WORDS) || has_any(path.parent().as_str(), &FAILURE_FOLDER_WORDS)
}

pub fn is_named_as_newest(path: &RelPath) -> bool {
    has_any(path.as_str(), &HEAD_WORDS)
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
        if has_any(text, &DRAFT_WORDS) {
            Self::Draft
        } else if has_any(text, &ARCHIVE_WORDS) {
            Self::Archived
        } else {
            Self::Final
        }
    }
}

#[cfg(test)]
mod tests {
    use super::unmarked;

    #[test]
    fn a_name_without_its_marks_is_the_same_in_every_version() {
        for (name, rest) in [
            ("alto-2-2-draft", "alto"),
            ("NeuroML2_v2beta3", "neuroml"),
            ("MTConnectError_2.4_1.0", "mtconnecterror"),
            ("version112", ""),
            ("Größe_1_03", "größe"),
            ("plan-latest", "plan"),
            ("plan_2.06b", "plan"),
        ] {
            assert_eq!(unmarked(name), rest);
        }
    }
}
