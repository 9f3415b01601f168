//! Identity constraints of either version, in the names and elements of old documents.

use super::{Task, Walk};
use crate::compat::content::Assessment;
use crate::compat::finding::Row;
use crate::compat::versions::Both;
use crate::model::{ElementId, Identity, IdentityId, IdentityKind, Model, NameTest, Path};
use crate::sample::{Route, is_match};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub type HomesOf = FxHashMap<IdentityId, BTreeSet<ElementId>>;

/// The old elements on which each constraint holds: before, and in every new pairing.
#[derive(Default)]
pub struct Homes {
    pub old: HomesOf,
    pub new: HomesOf,
}

impl Homes {
    pub fn new(walk: &Walk) -> Self {
        let (mut homes, mut kept) = (Self::default(), FxHashMap::<_, Vec<_>>::default());
        for pair in &walk.pairs {
            let Task::Element(
                _,
                Both {
                    old: Assessment::Declared(old),
                    new,
                },
            ) = pair.task
            else {
                continue;
            };
            let later = new
                .element()
                .map_or(&[][..], |new| &walk.new.model[new].identities);
            kept.entry(old)
                .and_modify(|ids| ids.retain(|id| later.contains(id)))
                .or_insert_with(|| later.to_vec());
        }
        for (old, later) in kept {
            for (side, ids) in [
                (&mut homes.old, &walk.old.model[old].identities),
                (&mut homes.new, &later),
            ] {
                ids.iter()
                    .for_each(|&id| side.entry(id).or_default().extend([old]));
            }
        }
        homes
    }
}

/// A constraint as it applies to old documents.
#[derive(PartialEq)]
pub struct Rule {
    pub kind: IdentityKind,
    pub selector: Vec<Path>,
    pub fields: Vec<Vec<Path>>,
    /// What a keyref refers to.
    pub key: Option<Box<Rule>>,
    /// For such a key, the elements that its selector starts from, which may lie below the keyref's.
    pub homes: Option<BTreeSet<ElementId>>,
}

impl Rule {
    pub fn of(
        model: &Model,
        identity: &Identity,
        homes: &HomesOf,
        paths: &dyn Fn(&[Path]) -> Vec<Path>,
    ) -> Self {
        let key = |id: IdentityId| Self {
            homes: Some(homes.get(&id).cloned().unwrap_or_default()),
            ..Self::of(model, &model[id], homes, paths)
        };
        Self {
            kind: identity.kind,
            selector: paths(&identity.selector.paths),
            fields: identity
                .fields
                .iter()
                .map(|field| paths(&field.paths))
                .collect(),
            key: identity
                .refer
                .filter(|&id| model[id].kind != IdentityKind::KeyRef)
                .map(key)
                .map(Box::new),
            homes: None,
        }
    }

    pub fn selects(&self, path: &Path) -> bool {
        let passes = |(all, own): (&NameTest, &NameTest)| match own {
            NameTest::Name(name) => is_match(all, name),
            _ => all == own || *all == NameTest::Any,
        };
        self.selector.iter().any(|all| {
            let is_deep_enough = if all.anywhere {
                all.steps.len() <= path.steps.len()
            } else {
                !path.anywhere && all.steps.len() == path.steps.len()
            };
            is_deep_enough
                && all
                    .steps
                    .iter()
                    .rev()
                    .zip(path.steps.iter().rev())
                    .all(passes)
        })
    }

    pub fn row(&self, route: &Route) -> Row {
        Row {
            route: route.clone(),
            fields: self.fields.clone(),
            padding: ("", ""),
        }
    }
}
