//! How the names of the old version are written in the new one, and back.

use crate::model::{Model, NameTest, Namespaces, Path, Space};
use crate::moves::Move;
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The namespaces of a [`Move`], applied to the names in schemas.
///
/// Several namespaces may become one, so a new name may stand for several old ones.
pub struct NameMap {
    namespaces: BTreeMap<Arc<str>, Arc<str>>,
    /// The local elements that stay in no namespace while the global ones leave it.
    unqualified: BTreeSet<String>,
    /// The namespaces that others move to, and that the old version did not have.
    new_namespaces: BTreeSet<Arc<str>>,
    /// The names that the old version declares, global or local.
    old_names: FxHashSet<(Space, Name)>,
}

impl NameMap {
    pub fn new(moved: &Move, old: &Model) -> Self {
        let namespaces: BTreeMap<Arc<str>, Arc<str>> = moved
            .namespaces
            .iter()
            .map(|(old, new)| (old.as_str().into(), new.as_str().into()))
            .collect();

        let mut old_names = FxHashSet::default();
        if !namespaces.is_empty() {
            let elements = old.elements().map(|(id, _)| id.into());
            let attributes = old.attributes().map(|(id, _)| id.into());
            for component in old.globals().into_iter().chain(elements).chain(attributes) {
                old_names.extend(
                    old.name(component)
                        .map(|name| (component.space(), name.clone())),
                );
            }
        }

        // Any document may have names in no namespace.
        let is_new = |namespace: &&Arc<str>| {
            !namespace.is_empty() && old.set.docs.iter().all(|doc| doc.namespace != **namespace)
        };
        Self {
            new_namespaces: namespaces.values().filter(is_new).cloned().collect(),
            namespaces,
            unqualified: moved.unqualified.clone(),
            old_names,
        }
    }

    pub fn namespace<'a>(&'a self, old: &'a Arc<str>) -> &'a Arc<str> {
        self.namespaces.get(old).unwrap_or(old)
    }

    /// Whether old documents get into `namespace` only by the move.
    pub fn is_new_namespace(&self, namespace: &str) -> bool {
        self.new_namespaces.contains(namespace)
    }

    /// The old namespaces whose names may be in `new` after the move.
    pub fn namespaces_back(&self, new: &Arc<str>) -> Vec<Arc<str>> {
        let mut found = Vec::new();
        if !self.is_new_namespace(new) {
            found.push(new.clone());
        }
        let moved = self.namespaces.iter().filter(|(_, to)| *to == new);
        found.extend(moved.map(|(from, _)| from.clone()));
        found
    }

    /// The new name of a global component, or of a qualified name in a value.
    pub fn name(&self, old: &Name) -> Name {
        Name::new(self.namespace(&old.namespace).clone(), old.local.clone())
    }

    /// The new name of a child element or an attribute. When a schema gains a target namespace, its
    /// local attributes stay unqualified, and its local elements may.
    pub fn name_in(&self, space: Space, old: &Name) -> Name {
        let stays_unqualified = match space {
            Space::Attribute => true,
            Space::Element => self.unqualified.contains(&*old.local),
            _ => false,
        };
        if old.namespace.is_empty() && stays_unqualified {
            old.clone()
        } else {
            self.name(old)
        }
    }

    /// Every old name in `space` that becomes `new`, those that the old version declares first.
    pub fn names_back(&self, space: Space, new: &Name) -> Vec<Name> {
        let mut names: Vec<_> = self.candidates(new).collect();
        names.retain(|old| self.name_in(space, old) == *new);
        names.sort_by_key(|old| !self.was_declared(space, old));
        names
    }

    /// Every old name of a global component that becomes `new`.
    pub fn global_names_back(&self, new: &Name) -> impl Iterator<Item = Name> {
        self.candidates(new)
            .filter(move |old| self.name(old) == *new)
    }

    /// The first of [`Self::global_names_back`], or else the name itself.
    pub fn name_back(&self, new: &Name) -> Name {
        let first = self.global_names_back(new).next();
        first.unwrap_or_else(|| new.clone())
    }

    fn candidates(&self, new: &Name) -> impl Iterator<Item = Name> {
        let namespaces = self.namespaces_back(&new.namespace).into_iter();
        namespaces.map(|namespace| Name::new(namespace, new.local.clone()))
    }

    fn was_declared(&self, space: Space, old: &Name) -> bool {
        self.old_names.contains(&(space, old.clone()))
    }

    /// The namespace constraint of an old wildcard, as the new version would write it.
    pub fn namespaces(&self, old: &Namespaces) -> Namespaces {
        let moved = |listed: &BTreeSet<_>| {
            listed
                .iter()
                .map(|old| self.namespace(old).clone())
                .collect()
        };
        match old {
            Namespaces::Only(listed) => Namespaces::Only(moved(listed)),
            Namespaces::AllBut(listed) => Namespaces::AllBut(moved(listed)),
        }
    }

    /// The paths that select in an old document what the `new` ones select after the move.
    pub fn paths_back(&self, new: &[Path]) -> Vec<Path> {
        new.iter().flat_map(|path| self.path_back(path)).collect()
    }

    /// A step may stand for several old names, so this is every combination of those.
    fn path_back(&self, new: &Path) -> Vec<Path> {
        let mut paths = vec![Path {
            anywhere: new.anywhere,
            ..Path::default()
        }];
        for test in &new.steps {
            let tests = self.tests_back(Space::Element, test);
            paths = branched(&paths, &tests, |path, test| path.steps.push(test));
        }
        if let Some(test) = &new.attribute {
            let tests = self.tests_back(Space::Attribute, test);
            paths = branched(&paths, &tests, |path, test| path.attribute = Some(test));
        }
        paths
    }

    /// The tests that old names pass if they pass `new` after the move.
    fn tests_back(&self, space: Space, new: &NameTest) -> Vec<NameTest> {
        match new {
            NameTest::Any => vec![NameTest::Any],
            NameTest::InNamespace(namespace) => {
                let mut sources = self.namespaces_back(namespace);
                sources.retain(|source| self.namespace(source) == namespace);
                sources.into_iter().map(NameTest::InNamespace).collect()
            }
            NameTest::Name(name) => {
                // Of the names that the old version did not declare, one stands for all.
                let mut names = self.names_back(space, name);
                let declared = names.iter().filter(|old| self.was_declared(space, old));
                names.truncate(declared.count().max(1));
                names.into_iter().map(NameTest::Name).collect()
            }
        }
    }

    /// An old XPath test, with the namespaces in its string literals as the new version writes them.
    pub fn literals(&self, old: &str) -> String {
        let mut test = old.to_owned();
        for (from, to) in self.namespaces.iter().filter(|(from, _)| !from.is_empty()) {
            for quote in ['"', '\''] {
                test = test.replace(
                    &format!("{quote}{from}{quote}"),
                    &format!("{quote}{to}{quote}"),
                );
            }
        }
        test
    }
}

/// Each of `paths` once for each of `tests`, which `add` puts into it.
fn branched(paths: &[Path], tests: &[NameTest], add: fn(&mut Path, NameTest)) -> Vec<Path> {
    let mut all = Vec::new();
    for path in paths {
        for test in tests {
            let mut longer = path.clone();
            add(&mut longer, test.clone());
            all.push(longer);
        }
    }
    all
}
