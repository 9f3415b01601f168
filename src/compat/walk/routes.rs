//! The ways from a root down to a pair.

use super::{PairId, Task, Walk};
use crate::model::{Model, TypeId};
use crate::sample::{Builder, Route, Step};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

impl Walk<'_> {
    /// `at`, and then each pair that first led to the one before, up to a root.
    fn lineage(&self, at: PairId) -> impl Iterator<Item = PairId> {
        std::iter::successors(Some(at), |id| {
            Some(&self.pairs[id.0])
                .filter(|pair| !pair.is_root)?
                .users
                .first()
                .copied()
        })
    }

    /// Whether no document can get to `at`.
    pub fn is_unused(&self, at: PairId) -> bool {
        self.lineage(at)
            .last()
            .is_some_and(|root| matches!(self.pairs[root.0].task, Task::Types(..)))
    }

    fn path(&self, at: PairId) -> String {
        let type_name = |id: TypeId| {
            self.old.model[id]
                .name
                .as_ref()
                .map_or("", |name| &name.local)
        };
        let segment = |id: PairId| match &self.pairs[id.0] {
            super::Pair {
                task: Task::Element(_, assessments),
                ..
            } if assessments.old.element().is_none() => "/*".into(),
            super::Pair {
                task: Task::Element(name, _),
                ..
            } => format!("/{}", name.local),
            super::Pair {
                task: Task::Types(types, _),
                is_root: true,
                ..
            } => format!("type:{}", type_name(types.old)),
            super::Pair {
                task: Task::Types(types, _),
                users,
                ..
            } if self.is_selection(users[0]) => {
                format!("[{}]", type_name(types.old))
            }
            _ => String::new(),
        };
        self.lineage(at)
            .map(segment)
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect()
    }

    fn is_selection(&self, id: PairId) -> bool {
        matches!(self.pairs[id.0].task, Task::Selection(..))
    }

    /// The path of each element that `at` is about. Those that need `xsi:type` count only if there is no other.
    pub fn paths(&self, at: PairId) -> Vec<String> {
        let pair = &self.pairs[at.0];
        let users = pair.users.iter().filter(|&&user| {
            !self.is_selection(user) && (!self.is_unused(user) || self.is_unused(at))
        });
        let paths: Vec<_> = users
            .filter(|_| !matches!(pair.task, Task::Element(..)))
            .map(|&user| self.path(user))
            .collect();
        if paths.is_empty() {
            vec![self.path(at)]
        } else {
            paths
        }
    }

    /// Chains of pairs, each from `at` up to a root: the first one found, and then the others from the shortest.
    pub fn chains(&self, at: PairId) -> impl Iterator<Item = Vec<PairId>> {
        let first: Vec<_> = self.lineage(at).collect();
        let (mut below, mut queue) = (FxHashMap::from_iter([(at, None)]), VecDeque::from([at]));
        let others = std::iter::from_fn(move || {
            loop {
                let id = queue.pop_front()?;
                for &user in &self.pairs[id.0].users {
                    below.entry(user).or_insert_with(|| {
                        queue.push_back(user);
                        Some(id)
                    });
                }
                if self.pairs[id.0].is_root && !self.is_unused(id) {
                    let mut chain: Vec<_> =
                        std::iter::successors(Some(id), |id| below[id]).collect();
                    chain.reverse();
                    return Some(chain);
                }
            }
        });
        std::iter::once(first.clone()).chain(others.filter(move |chain| *chain != first))
    }

    /// The old elements that `chain` passes, if the entry of `builder` has them all.
    pub fn route(&self, builder: &Builder, chain: &[PairId]) -> Option<Route> {
        let model: &Model = self.old.model;
        let mut route = Route::new();
        for id in chain.iter().rev() {
            match (&self.pairs[id.0].task, route.last_mut()) {
                (Task::Element(name, assessments), _) => {
                    route.push(match assessments.old.element() {
                        Some(element) => builder.loads(element).then(|| builder.step(element))?,
                        None => Step {
                            name: name.clone(),
                            element: None,
                            type_id: model.built_in("anyType"),
                        },
                    })
                }
                (Task::Types(types, _), Some(last)) => {
                    last.type_id = builder.loads(types.old).then_some(types.old)?
                }
                _ => {}
            }
        }
        Some(route)
    }
}
