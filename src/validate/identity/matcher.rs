//! The selectors of each element's constraints, indexed by the last name in them.

use crate::model::{ElementId, IdentityId, Model, NameTest, Path};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A branch of the selector of an element's `slot`-th constraint.
#[derive(Clone, Copy)]
pub struct Branch {
    pub slot: usize,
    pub identity: IdentityId,
    pub path: usize,
}

#[derive(Default)]
pub struct Matcher {
    /// By the number of wildcard steps after the last name, and by that name.
    by_name: Vec<FxHashMap<Arc<str>, Vec<Branch>>>,
    /// Branches without a name.
    unnamed: Vec<Branch>,
    /// The keys that the element's keyrefs refer to.
    pub referred: rustc_hash::FxHashSet<IdentityId>,
}

pub struct Matchers(FxHashMap<ElementId, Matcher>);

impl Matchers {
    pub fn new(model: &Model) -> Self {
        let mut matchers: FxHashMap<_, Matcher> = FxHashMap::default();
        for (id, element) in model.elements() {
            for (slot, &identity) in element.identities.iter().enumerate() {
                let matcher = matchers.entry(id).or_default();
                matcher.referred.extend(model[identity].refer);
                for (path, steps) in model[identity]
                    .selector
                    .paths
                    .iter()
                    .map(|path| &path.steps)
                    .enumerate()
                {
                    let name = |(above, step): (usize, &NameTest)| {
                        if let NameTest::Name(name) = step {
                            Some((above, name.local.clone()))
                        } else {
                            None
                        }
                    };
                    match steps.iter().rev().enumerate().find_map(name) {
                        Some((above, local)) => {
                            matcher.by_name.resize_with(
                                matcher.by_name.len().max(above + 1),
                                FxHashMap::default,
                            );
                            matcher.by_name[above].entry(local).or_default()
                        }
                        None => &mut matcher.unnamed,
                    }
                    .push(Branch {
                        slot,
                        identity,
                        path,
                    });
                }
            }
        }
        Self(matchers)
    }

    pub fn of(&self, element: ElementId) -> Option<&Matcher> {
        self.0.get(&element)
    }
}

impl Matcher {
    /// The branches that may select the last of the open elements `names`.
    pub fn candidates(&self, names: &[(Arc<str>, &str)]) -> impl Iterator<Item = &Branch> {
        let named = self
            .by_name
            .iter()
            .zip(names.iter().rev())
            .filter_map(|(index, (_, local))| index.get(*local));
        named.flatten().chain(&self.unnamed)
    }
}

/// Whether the element steps of `path` lead along `names`, the elements below where it starts.
pub fn leads_along(path: &Path, names: &[(Arc<str>, &str)]) -> bool {
    let fits = if path.anywhere {
        names.len() >= path.steps.len()
    } else {
        names.len() == path.steps.len()
    };
    fits && path
        .steps
        .iter()
        .rev()
        .zip(names.iter().rev())
        .all(|(step, (namespace, local))| step.matches(namespace, local))
}
