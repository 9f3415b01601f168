//! The step from one version to the next, for the package and for each of its namespaces.

use crate::moves::spelling::{self, Occurrence, Spelling};
use crate::project::Version;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub struct Step {
    pub from: Version,
    pub to: Version,
}

impl Step {
    /// `address` at the new version, if it holds the old one. It keeps as many numbers as it has,
    /// so that a patch does not move `…/bom/1.5`.
    pub fn address(&self, address: &str) -> Option<String> {
        spelling::with_version(address, &self.from, &self.to)
    }

    /// `text` with the new version in the place of `found`. Where the old version was written in
    /// full, so is the new one: from 4.4 to 4.4.1, `alto-4-4.xsd` becomes `alto-4-4-1.xsd`.
    pub fn restated(&self, text: &str, found: &Occurrence) -> String {
        let [old_parts, new_parts] = [&self.from, &self.to].map(|one| Spelling::of(one).parts());

        let mut spelling = found.spelling.clone();
        if spelling.parts() == old_parts && old_parts > 1 {
            spelling = spelling.with_parts(new_parts.max(2));
        }
        let occurrence = Occurrence {
            range: found.range.clone(),
            spelling: spelling.with_label(spelling.parts() >= new_parts),
        };
        occurrence.replaced(text, &self.to)
    }
}

/// The steps that the URLs, file names, `version` and stamps of each namespace follow.
pub struct Steps {
    pub package: Step,
    /// For the namespaces that do not simply follow the package.
    own: BTreeMap<String, Vec<Step>>,
}

impl Steps {
    /// `namespaces` has all of ours, and what each becomes.
    pub fn new(package: Step, namespaces: &BTreeMap<String, String>) -> Self {
        let any_moves = namespaces.iter().any(|(old, new)| old != new);

        let mut own = BTreeMap::new();
        for (old, new) in namespaces {
            let following = package.address(old);
            if following.as_ref() == Some(new) {
                continue;
            }

            if let Some(from) = spelling::version_in(old)
                && let Some(to) = spelling::version_in(new)
                && from != to
            {
                own.insert(old.clone(), vec![Step { from, to }, package.clone()]);
            } else if any_moves && old == new && following.is_some() {
                // It is held at the old version while others move on.
                own.insert(old.clone(), Vec::new());
            }
        }
        Self { package, own }
    }

    /// The steps of `namespace`. The first whose old version a text holds applies to that text.
    pub fn of(&self, namespace: &str) -> &[Step] {
        match self.own.get(namespace) {
            Some(steps) => steps,
            None => std::slice::from_ref(&self.package),
        }
    }
}
