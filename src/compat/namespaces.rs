//! Pairing the namespaces that differ only by version.

use super::NamespacePair;
use crate::model::{Model, NameTest, Namespaces, Path};
use crate::xml::Name;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Each old namespace that has moved, and where to.
#[derive(Default)]
pub struct NameMap(Vec<(Arc<str>, Arc<str>)>);

/// The words of `text`, without the numbers, `v`s and pre-release marks that spell a version.
pub fn without_version(text: &str) -> Vec<String> {
    const MARKS: [&str; 7] = ["v", "ver", "version", "rc", "alpha", "beta", "draft"];
    let words = text
        .split(|c: char| !c.is_alphabetic())
        .map(str::to_lowercase);
    words
        .filter(|word| !word.is_empty() && !MARKS.contains(&word.as_str()))
        .collect()
}

/// The local names of the global components of each namespace.
fn vocabularies(model: &Model) -> BTreeMap<Arc<str>, BTreeSet<&str>> {
    let mut found: BTreeMap<_, _> = model
        .set
        .docs
        .iter()
        .map(|doc| (doc.namespace.clone(), BTreeSet::new()))
        .collect();
    for name in model
        .globals()
        .into_iter()
        .filter_map(|global| model.name(global))
    {
        found
            .entry(name.namespace.clone())
            .or_default()
            .insert(&*name.local);
    }
    found.remove("");
    found
}

impl NameMap {
    pub fn between(old: &Model, new: &Model) -> Self {
        let (before, after) = (vocabularies(old), vocabularies(new));
        let leads = |model: &Model, namespace: &Arc<str>| {
            model
                .set
                .entries
                .iter()
                .any(|&entry| model.set[entry].namespace == *namespace)
        };
        let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "");
        let mut candidates = Vec::new();
        for (to, names) in after.iter().filter(|(to, _)| !before.contains_key(*to)) {
            // A new version may still import the namespace that it has left.
            let has_left = |from| {
                !after.contains_key(from)
                    || (leads(old, from) && !leads(new, from) && leads(new, to))
            };
            for (from, earlier) in before.iter().filter(|(from, _)| has_left(from)) {
                if without_version(from) == without_version(to) && digits(from) != digits(to) {
                    candidates.push((
                        Reverse(earlier.intersection(names).count()),
                        strsim::levenshtein(from, to),
                        from,
                        to,
                    ));
                }
            }
        }
        candidates.sort();
        let mut moves = Self::default();
        for (_, _, from, to) in candidates {
            if moves.0.iter().all(|(old, new)| old != from && new != to) {
                moves.0.push((from.clone(), to.clone()));
            }
        }
        moves.0.sort();
        moves
    }

    pub fn pairs(&self) -> Vec<NamespacePair> {
        self.0
            .iter()
            .map(|(old, new)| NamespacePair {
                old: old.to_string(),
                new: new.to_string(),
            })
            .collect()
    }

    pub fn namespace<'a>(&'a self, old: &'a Arc<str>) -> &'a Arc<str> {
        self.0
            .iter()
            .find(|(from, _)| from == old)
            .map_or(old, |(_, to)| to)
    }

    pub fn namespace_back<'a>(&'a self, new: &'a Arc<str>) -> &'a Arc<str> {
        self.0
            .iter()
            .find(|(_, to)| to == new)
            .map_or(new, |(from, _)| from)
    }

    pub fn name(&self, old: &Name) -> Name {
        Name::new(self.namespace(&old.namespace).clone(), old.local.clone())
    }

    pub fn name_back(&self, new: &Name) -> Name {
        Name::new(
            self.namespace_back(&new.namespace).clone(),
            new.local.clone(),
        )
    }

    pub fn namespaces(&self, old: &Namespaces) -> Namespaces {
        let moved = |listed: &BTreeSet<_>| {
            listed
                .iter()
                .map(|namespace| self.namespace(namespace).clone())
                .collect()
        };
        match old {
            Namespaces::Only(listed) => Namespaces::Only(moved(listed)),
            Namespaces::AllBut(listed) => Namespaces::AllBut(moved(listed)),
        }
    }

    /// New paths as they apply to old documents. One through a namespace that those have left can select nothing.
    pub fn paths_back(&self, new: &[Path]) -> Vec<Path> {
        let back = |namespace| {
            Some(self.namespace_back(namespace))
                .filter(|back| self.namespace(back) == namespace)
                .cloned()
        };
        let test = |test| match test {
            &NameTest::Any => Some(NameTest::Any),
            NameTest::InNamespace(namespace) => back(namespace).map(NameTest::InNamespace),
            NameTest::Name(name) => Some(NameTest::Name(Name::new(
                back(&name.namespace)?,
                name.local.clone(),
            ))),
        };
        let mut found = Vec::new();
        for path in new {
            let steps: Option<_> = path.steps.iter().map(test).collect();
            let attribute = path
                .attribute
                .as_ref()
                .map_or(Some(None), |attribute| test(attribute).map(Some));
            found.extend(steps.zip(attribute).map(|(steps, attribute)| Path {
                anywhere: path.anywhere,
                steps,
                attribute,
            }));
        }
        found
    }

    /// An old XPath test as it would be written for the new version.
    pub fn literals(&self, old: &str) -> String {
        let quoted = self.0.iter().flat_map(|(from, to)| {
            ['"', '\''].map(|mark| [from, to].map(|name| format!("{mark}{name}{mark}")))
        });
        quoted.fold(old.into(), |test, [from, to]| test.replace(&from, &to))
    }

    /// An old document as it would be written for the new version.
    pub fn document(&self, old: &str) -> String {
        let quoted = |namespace: &str| format!("\"{}\"", crate::xml::escape_attribute(namespace));
        self.0.iter().fold(old.into(), |text, (from, to)| {
            text.replace(&quoted(from), &quoted(to))
        })
    }
}
