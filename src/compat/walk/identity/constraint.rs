//! Identity constraints of either version, in the names and elements of old documents.

use crate::compat::finding::Row;
use crate::compat::versions::Both;
use crate::compat::walk::{Task, Walk};
use crate::model::{ElementId, Identity, IdentityId, IdentityKind, Model, NameTest, Path};
use crate::sample::{Route, is_match};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

/// For each constraint of one version, the old elements on which it is checked.
#[derive(Default)]
pub struct DeclaringElements(FxHashMap<IdentityId, BTreeSet<ElementId>>);

impl DeclaringElements {
    /// An old element may meet several new declarations. A new constraint counts for that element
    /// only if all of them have it.
    pub fn of(walk: &Walk) -> Both<Self> {
        let mut shared = FxHashMap::<ElementId, Vec<IdentityId>>::default();
        for pair in &walk.pairs {
            if let Task::Element(_, assessments) = pair.task
                && let Some(old) = assessments.old.element()
            {
                let later = match assessments.new.element() {
                    Some(new) => &walk.new.model[new].identities[..],
                    None => &[],
                };
                let so_far = shared.entry(old).or_insert_with(|| later.to_vec());
                let later = FxHashSet::from_iter(later);
                so_far.retain(|id| later.contains(id));
            }
        }

        let mut declaring = Both::<Self>::default();
        for (element, later) in shared {
            let earlier = &walk.old.model[element].identities;
            declaring.old.add(element, earlier);
            declaring.new.add(element, &later);
        }
        declaring
    }

    fn add(&mut self, element: ElementId, identities: &[IdentityId]) {
        for &id in identities {
            self.0.entry(id).or_default().insert(element);
        }
    }
}

/// A constraint as it applies to old documents. Its name is left out, since documents cannot see it.
#[derive(PartialEq, Eq)]
pub struct Constraint {
    pub kind: IdentityKind,
    pub selector: Vec<Path>,
    pub fields: Vec<Vec<Path>>,
    /// The key or unique constraint that a keyref refers to.
    pub key: Option<Box<Constraint>>,
    /// For such a key, the elements that declare it. They may lie below the element of the keyref
    /// (Structures 3.11.5, "Identity-constraint Table").
    pub declared_on: Option<BTreeSet<ElementId>>,
}

impl Hash for Constraint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.selector, &self.fields).hash(state);
    }
}

impl Constraint {
    /// `in_old_names` translates a selector or a field.
    pub fn of(
        model: &Model,
        identity: &Identity,
        declaring: &DeclaringElements,
        in_old_names: &dyn Fn(&[Path]) -> Vec<Path>,
    ) -> Self {
        let mut key = None;
        if let Some(id) = identity.refer
            && model[id].kind != IdentityKind::KeyRef
        {
            key = Some(Box::new(Self {
                declared_on: Some(declaring.0.get(&id).cloned().unwrap_or_default()),
                ..Self::of(model, &model[id], declaring, in_old_names)
            }));
        }

        let fields = identity.fields.iter();
        Self {
            kind: identity.kind,
            selector: in_old_names(&identity.selector.paths),
            fields: fields.map(|field| in_old_names(&field.paths)).collect(),
            key,
            declared_on: None,
        }
    }

    /// Whether it is a key or a unique constraint.
    pub fn requires_distinct_values(&self) -> bool {
        self.kind != IdentityKind::KeyRef
    }

    /// Whether its selector selects all that `path` does, in any document.
    pub fn selects(&self, path: &Path) -> bool {
        self.selector.iter().any(|own| includes(own, path))
    }

    /// Whether it makes the same check as `other` on all that `other` selects, in any document.
    pub fn checks_all_of(&self, other: &Self) -> bool {
        let is_as_strict = self.kind == other.kind
            || (self.kind, other.kind) == (IdentityKind::Key, IdentityKind::Unique);
        is_as_strict
            && self.fields == other.fields
            && other.selector.iter().all(|path| self.selects(path))
    }

    /// An element at the end of `route` that has all the fields.
    pub fn row(&self, route: &Route) -> Row {
        Row {
            fields: self.fields.clone(),
            ..Row::without_fields(route)
        }
    }
}

/// Whether `outer` selects all that `inner` does. For example, `.//item` includes `list/item`.
fn includes(outer: &Path, inner: &Path) -> bool {
    let has_room = if outer.anywhere {
        outer.steps.len() <= inner.steps.len()
    } else {
        !inner.anywhere && outer.steps.len() == inner.steps.len()
    };

    let mut from_the_end = outer.steps.iter().rev().zip(inner.steps.iter().rev());
    has_room
        && from_the_end.all(|(outer, inner)| match inner {
            NameTest::Name(name) => is_match(outer, name),
            _ => outer == inner || *outer == NameTest::Any,
        })
}
