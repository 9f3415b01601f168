//! Whose version a name speaks of: `schemaVersion` of ours, `tlsVersion` of something else's, and
//! `conversionFactor` of none.

use super::spelling;
use crate::load::Loaded;
use std::collections::BTreeSet;

/// "Version", also in other languages, and "release".
const VERSION: [&str; 12] = [
    "version", "release", "versao", "versão", "versión", "versione", "versie", "versio", "versjon",
    "verze", "verzia", "wersja",
];
/// As often the version of the document's content as that of its schema.
const HINTS: [&str; 7] = ["edition", "revision", "rev", "ver", "vers", "v", "fassung"];
const SCHEMA: [&str; 2] = ["schema", "xsd"];
/// What any vocabulary calls itself.
const ITSELF: [&str; 5] = ["format", "spec", "specification", "standard", "model"];
/// These add nothing: `versionId` is a version.
const FILLERS: [&str; 7] = ["id", "identifier", "number", "num", "no", "nr", "of"];
/// Namespaces and file names have these, whoever's they are.
const COMMON: [&str; 8] = ["http", "https", "urn", "www", "org", "com", "xml", "ns"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// `schemaVersion`, which cannot be the document's own.
    Schema,
    /// `version`, `formatVersion`, or `fleetRelease` in the package `fleet`.
    Version,
    /// `edition` or `rev`.
    Hint,
    /// `tlsVersion` or `minVersion`.
    Foreign,
    Unrelated,
}

impl Naming {
    /// `is_own` tells the words by which the vocabulary is known.
    pub fn of(name: &str, is_own: impl Fn(&str) -> bool) -> Self {
        let mut words = words(name);
        words.retain(|word| !FILLERS.contains(&&**word));
        let is_own = |word: &str| SCHEMA.contains(&word) || ITSELF.contains(&word) || is_own(word);

        // `SCHEMAVERSION` shows no break between its words.
        if let [only] = &words[..]
            && let Some(subject) = only.strip_suffix("version")
            && is_own(subject)
        {
            words = vec![subject.into(), "version".into()];
        }

        let has = |known: &[&str]| words.iter().any(|word| known.contains(&&**word));
        let naming = if has(&VERSION) && has(&SCHEMA) {
            Self::Schema
        } else if has(&VERSION) {
            Self::Version
        } else if has(&HINTS) {
            Self::Hint
        } else {
            return Self::Unrelated;
        };

        let is_known =
            |word: &str| VERSION.contains(&word) || HINTS.contains(&word) || is_own(word);
        if words.iter().all(|word| is_known(word)) {
            naming
        } else {
            Self::Foreign
        }
    }

    /// Whether it says "version" or "release", and of nothing else.
    pub fn is_our_version(self) -> bool {
        matches!(self, Self::Schema | Self::Version)
    }
}

/// The words by which a project's vocabulary is known: those in the names of its package, of its
/// entries and of their namespaces.
pub struct OwnWords(BTreeSet<String>);

impl OwnWords {
    pub fn of(loaded: &Loaded) -> Self {
        let set = &loaded.model.set;
        let mut names = vec![loaded.project.name()];
        for doc in set.entries.iter().map(|&entry| &set[entry]) {
            names.push(&doc.namespace);
            names.push(doc.source().unwrap_or(&doc.path).stem());
        }

        let mut own: BTreeSet<_> = names.into_iter().flat_map(words).collect();
        own.retain(|word| !COMMON.contains(&&**word));
        Self(own)
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }

    /// Whether a number after `before`, in the name of a file, can be our version. In
    /// `LICENSE-2.0.txt` it is the licence's.
    pub fn may_precede_version(&self, before: &str) -> bool {
        let mut words = words(before);
        words.retain(|word| !spelling::is_announced(word));
        words
            .last()
            .is_none_or(|word| self.has(word) || SCHEMA.contains(&&**word))
    }
}

/// The words of a name, in lower case: `UBLVersionID` has `ubl`, `version` and `id`.
pub fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for run in name.split(|c: char| !c.is_alphabetic()) {
        let letters: Vec<_> = run.chars().collect();
        let starts_word = |at: usize| {
            let precedes_lower = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
            letters[at].is_uppercase() && (letters[at - 1].is_lowercase() || precedes_lower)
        };

        let mut word = String::new();
        for (at, letter) in letters.iter().enumerate() {
            if at > 0 && starts_word(at) {
                words.push(std::mem::take(&mut word));
            }
            word.extend(letter.to_lowercase());
        }
        words.push(word);
    }
    words.retain(|word| !word.is_empty());
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_says_whose_version_it_is() {
        for (wanted, names) in [
            (Naming::Schema, "schemaVersion SCHEMAVERSION xsd-version"),
            (Naming::Version, "version versao UBLVersionID ublversion"),
            (Naming::Hint, "edition rev ubl_ver"),
            (Naming::Foreign, "tlsVersion min-version releaseDate"),
            (Naming::Unrelated, "conversion inversionLevel zoom schema"),
        ] {
            for name in names.split(' ') {
                assert_eq!(Naming::of(name, |word| word == "ubl"), wanted, "{name}");
            }
        }
    }
}
