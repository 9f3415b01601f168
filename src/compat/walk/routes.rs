//! The ways from a root down to a pair.

use super::{PairId, Task, Walk};
use crate::model::{ElementId, TypeId};
use crate::sample::{Builder, Route, SELF_TYPED, Step};
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

impl Walk<'_> {
    /// `at`, and then each pair that first led to the one before, up to a root.
    fn first_chain(&self, at: PairId) -> Vec<PairId> {
        let mut chain = vec![at];
        let mut pair = &self.pairs[at.0];
        while !pair.is_root
            && let Some(&user) = pair.users.first()
        {
            chain.push(user);
            pair = &self.pairs[user.0];
        }
        chain
    }

    /// Whether no document can get to `at`.
    pub fn is_unused(&self, at: PairId) -> bool {
        at.0 >= self.first_unused
    }

    fn is_selection(&self, id: PairId) -> bool {
        matches!(self.pairs[id.0].task, Task::Selection(..))
    }

    /// Such as `/order/payment[Card]/number`.
    fn path(&self, at: PairId) -> String {
        let chain = self.first_chain(at).into_iter().rev();
        chain.map(|id| self.segment(id)).collect()
    }

    /// What the pair `id` adds to a path.
    fn segment(&self, id: PairId) -> String {
        let pair = &self.pairs[id.0];
        match &pair.task {
            Task::Element(name, _) if pair.is_root && self.is_unused(id) => {
                format!("element:{}", name.local)
            }
            Task::Element(name, assessments) => match assessments.old.element() {
                Some(_) => format!("/{}", name.local),
                None => "/*".into(),
            },
            Task::Types(..) if let Some(part) = self.parts.get(&id) => part.path.clone(),
            Task::Types(types, _) if pair.is_root => format!("type:{}", self.type_name(types.old)),
            Task::Types(types, _) if self.is_selection(pair.users[0]) => {
                format!("[{}]", self.type_name(types.old))
            }
            Task::Types(..) | Task::Selection(..) | Task::Substitutes(_) => String::new(),
        }
    }

    /// The path of each element that `at` is about. Those that need `xsi:type` count only if there is
    /// no other.
    pub fn paths(&self, at: PairId) -> Vec<String> {
        let pair = &self.pairs[at.0];
        if matches!(pair.task, Task::Element(..)) {
            return vec![self.path(at)];
        }

        let is_unused = self.is_unused(at);
        let mut users = pair.users.clone();
        users.retain(|&user| !self.is_selection(user) && (is_unused || !self.is_unused(user)));
        if users.is_empty() {
            users.push(at);
        }
        users.into_iter().map(|user| self.path(user)).collect()
    }

    /// Chains of pairs, each from `at` up to a root: the first one that the walk found, and then one
    /// for each root, the shortest first.
    pub fn chains(&self, at: PairId) -> impl Iterator<Item = Vec<PairId>> {
        let first = self.first_chain(at);
        let search = RootSearch {
            walk: self,
            queue: VecDeque::from([at]),
            came_from: FxHashMap::from_iter([(at, None)]),
        };
        std::iter::once(first.clone()).chain(search.filter(move |chain| *chain != first))
    }

    /// If `at` has the declared types of a child: its old declaration, and the pair of its parent's
    /// types, whose smallest instance must have more than `size` elements and attributes.
    pub fn child_of_long_parent(&self, at: PairId, size: u64) -> Option<(ElementId, PairId)> {
        let [_, child, parent, ..] = self.first_chain(at)[..] else {
            return None;
        };
        let tasks = [at, child, parent].map(|id| &self.pairs[id.0].task);
        let [
            Task::Types(types, _),
            Task::Element(_, assessments),
            Task::Types(around, _),
        ] = tasks
        else {
            return None;
        };

        let (old, new) = (assessments.old.element()?, assessments.new.element()?);
        let (before, after) = (&self.old.model[old], &self.new.model[new]);
        let has_these_types = (before.type_id, after.type_id) == (types.old, types.new)
            && after.alternatives.is_empty();
        let is_long = self.old.sampler.costs.of_type(around.old) > size;
        (has_these_types && is_long).then_some((old, parent))
    }

    /// `step` as an element of an old type. The writer gives an undeclared element an `xsi:type` only
    /// under the name [`SELF_TYPED`].
    pub fn with_type(&self, step: &Step, type_id: TypeId) -> Step {
        let mut typed = Step {
            type_id,
            ..step.clone()
        };
        if step.element.is_none() && type_id != self.any_type().old {
            typed.name = Name::new(step.name.namespace.clone(), SELF_TYPED);
        }
        typed
    }

    /// The old elements that `chain` passes, if the entry of `builder` has them all.
    pub fn route(&self, builder: &Builder, chain: &[PairId]) -> Option<Route> {
        let mut route = Route::new();
        for id in chain.iter().rev() {
            match (&self.pairs[id.0].task, route.last_mut()) {
                (Task::Element(name, assessments), _) => match assessments.old.element() {
                    Some(element) if !builder.loads(element) => return None,
                    Some(element) => route.push(builder.step(element)),
                    None => route.push(Step {
                        name: name.clone(),
                        element: None,
                        type_id: self.any_type().old,
                    }),
                },
                (Task::Types(types, _), _) if !builder.loads(types.old) => return None,
                (Task::Types(types, _), None) => route.push(Step {
                    name: self.parts.get(id)?.name.clone(),
                    element: None,
                    type_id: types.old,
                }),
                (Task::Types(types, _), Some(last)) => *last = self.with_type(last, types.old),
                _ => {}
            }
        }
        Some(route)
    }
}

/// A breadth-first search from a pair up through its users. It yields a chain for each root.
struct RootSearch<'a> {
    walk: &'a Walk<'a>,
    queue: VecDeque<PairId>,
    /// For each pair that has been seen, the next one on the way back down.
    came_from: FxHashMap<PairId, Option<PairId>>,
}

impl Iterator for RootSearch<'_> {
    type Item = Vec<PairId>;

    fn next(&mut self) -> Option<Self::Item> {
        while let Some(id) = self.queue.pop_front() {
            let pair = &self.walk.pairs[id.0];
            for &user in &pair.users {
                if let Entry::Vacant(unseen) = self.came_from.entry(user) {
                    unseen.insert(Some(id));
                    self.queue.push_back(user);
                }
            }

            if pair.is_root && !self.walk.is_unused(id) {
                let downwards = std::iter::successors(Some(id), |id| self.came_from[id]);
                let mut chain: Vec<_> = downwards.collect();
                chain.reverse();
                return Some(chain);
            }
        }
        None
    }
}
