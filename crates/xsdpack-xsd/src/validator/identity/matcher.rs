//! The selectors of each element's constraints, indexed by the last name in them.
//!
//! A root may declare more than a thousand constraints. With the index, an element is compared only
//! with the few selectors that can end at its name.

use crate::model::{ElementId, IdentityId, Model, NameTest, Path};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::sync::Arc;
use std::sync::OnceLock;
use xsdpack_xml::Name;

/// The name of an open element: that of its declaration, if it has one.
pub type OpenName<'a> = Cow<'a, Name>;

/// One of the paths that `|` separates in the selector of an element's `slot`-th constraint.
#[derive(Clone, Copy)]
pub struct Branch {
    pub slot: usize,
    pub identity: IdentityId,
    pub path: usize,
}

#[derive(Default)]
pub struct Matcher {
    /// By the number of wildcard steps after the last name, and then by that name:
    /// `a/b` is under 0 and `b`, and `a/*` under 1 and `a`.
    by_name: Vec<FxHashMap<Arc<str>, Vec<Branch>>>,
    /// Branches without a name, such as `*` and `.`.
    unnamed: Vec<Branch>,
    /// The keys that the element's keyrefs refer to.
    pub referred_keys: FxHashSet<IdentityId>,
}

impl Matcher {
    pub fn new(model: &Model, identities: &[IdentityId]) -> Self {
        let mut matcher = Self::default();
        for (slot, &identity) in identities.iter().enumerate() {
            matcher.referred_keys.extend(model[identity].refer);

            for (index, path) in model[identity].selector.paths.iter().enumerate() {
                matcher.branches_like(path).push(Branch {
                    slot,
                    identity,
                    path: index,
                });
            }
        }
        matcher
    }

    /// The list of the index in which `path` belongs.
    fn branches_like(&mut self, path: &Path) -> &mut Vec<Branch> {
        for (wildcards, step) in path.steps.iter().rev().enumerate() {
            if let NameTest::Name(name) = step {
                if self.by_name.len() <= wildcards {
                    self.by_name.resize_with(wildcards + 1, FxHashMap::default);
                }
                return self.by_name[wildcards]
                    .entry(name.local.clone())
                    .or_default();
            }
        }
        &mut self.unnamed
    }

    /// The branches that may select the last of the open elements `names`.
    pub fn candidates(&self, names: &[OpenName]) -> impl Iterator<Item = &Branch> {
        let named = self
            .by_name
            .iter()
            .zip(names.iter().rev())
            .filter_map(|(index, name)| index.get(&name.local));
        named.flatten().chain(&self.unnamed)
    }
}

/// Whether the element steps of `path` match `names`, the open elements below where it starts.
pub fn matches_path(path: &Path, names: &[OpenName]) -> bool {
    // After `.//`, any number of elements may come before the steps.
    let has_right_depth = if path.anywhere {
        names.len() >= path.steps.len()
    } else {
        names.len() == path.steps.len()
    };

    let mut pairs = path.steps.iter().rev().zip(names.iter().rev());
    has_right_depth && pairs.all(|(step, name)| step.matches(&name.namespace, &name.local))
}

/// The matcher of each element that has identity constraints, made when it is first needed.
pub struct Matchers(FxHashMap<ElementId, OnceLock<Matcher>>);

impl Matchers {
    pub fn new(model: &Model) -> Self {
        let elements = model.elements();
        let constrained = elements.filter(|(_, element)| !element.identities.is_empty());
        Self(constrained.map(|(id, _)| (id, OnceLock::new())).collect())
    }

    #[inline]
    pub(super) fn of(&self, model: &Model, element: ElementId) -> Option<&Matcher> {
        let identities = &model[element].identities;
        if identities.is_empty() {
            return None;
        }
        Some(self.0[&element].get_or_init(|| Matcher::new(model, identities)))
    }
}
