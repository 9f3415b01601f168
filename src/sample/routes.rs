//! Which elements can stand below which, and so what the path of an identity constraint can select.

use super::costs::ENDLESS;
use super::{Builder, Step, alternatives};
use crate::automata::Slot;
use crate::model::{ElementId, NameTest, Path, Process, TypeId};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};

/// The steps from an element down to another, both included.
pub type Route = Vec<Step>;

/// All that can stand below one element, each by its shortest route.
pub struct Descendants {
    /// The element itself comes first, in each type that it can have. Each of the others has the index of its parent.
    found: Vec<(Step, Option<usize>)>,
    /// The indexes of the children of each type.
    children: FxHashMap<TypeId, Vec<usize>>,
    by_name: FxHashMap<Name, Vec<usize>>,
}

pub fn is_match(test: &NameTest, name: &Name) -> bool {
    test.matches(&name.namespace, &name.local)
}

impl Builder<'_> {
    /// `element` in each type that it can have. Types that `xsi:type` could select for a built-in one are left out.
    pub fn steps(&self, element: ElementId) -> Vec<Step> {
        let (declaration, costs) = (&self.model[element], &self.sampler.costs);
        let derived = self.model[declaration.type_id]
            .origin
            .map(|_| costs.derived(element))
            .unwrap_or_default();
        let types = alternatives::types(self.model, element).chain(derived);
        let usable = types
            .filter(|&id| self.loads(id) && (costs.of_type(id) != ENDLESS || declaration.nillable));
        usable
            .map(|type_id| Step {
                name: declaration.name.clone(),
                element: Some(element),
                type_id,
            })
            .collect()
    }

    /// `tops` are one element in the types to consider.
    pub fn descendants(&self, tops: Vec<Step>) -> Descendants {
        let (costs, mut next) = (&self.sampler.costs, 0);
        let mut found: Vec<_> = tops.into_iter().map(|step| (step, None)).collect();
        let (mut children, mut known) = (FxHashMap::default(), FxHashMap::default());
        while let Some((Step { type_id, .. }, _)) = found.get(next) {
            let type_id = *type_id;
            if let Some(content) = self
                .model
                .element_content(type_id)
                .filter(|_| !children.contains_key(&type_id))
            {
                let mut below = Vec::new();
                for slot in Slot::all(self.model, content) {
                    let wildcard = slot
                        .wildcard()
                        .filter(|wildcard| wildcard.process != Process::Skip);
                    let members = slot
                        .element()
                        .into_iter()
                        .flat_map(|head| costs.substitutes(head))
                        .copied();
                    for id in members.chain(
                        wildcard
                            .into_iter()
                            .flat_map(|wildcard| costs.matching(wildcard)),
                    ) {
                        let indexes = known.entry(id).or_insert_with(|| {
                            let first = found.len();
                            found.extend(
                                self.loads(id)
                                    .then(|| self.steps(id))
                                    .into_iter()
                                    .flatten()
                                    .map(|step| (step, Some(next))),
                            );
                            first..found.len()
                        });
                        below.extend(indexes.clone());
                    }
                    if let Some(stranger) = wildcard.and_then(|wildcard| self.stranger(wildcard)) {
                        below.push(found.len());
                        found.push((stranger, Some(next)));
                    }
                }
                children.insert(type_id, below);
            }
            next += 1;
        }
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        found.iter().enumerate().for_each(|(index, (step, _))| {
            by_name.entry(step.name.clone()).or_default().push(index)
        });
        Descendants {
            found,
            children,
            by_name,
        }
    }
}

impl Descendants {
    fn route(&self, index: usize) -> Route {
        let upwards = std::iter::successors(Some(index), |&index| self.found[index].1);
        let mut route: Vec<_> = upwards.map(|index| self.found[index].0.clone()).collect();
        route.reverse();
        route
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.found.iter().map(|(step, _)| step)
    }

    /// The routes to the steps below the top that are `wanted`.
    pub fn routes(&self, wanted: impl Fn(&Step) -> bool) -> impl Iterator<Item = Route> {
        let below = self
            .found
            .iter()
            .enumerate()
            .filter(move |(_, (step, parent))| parent.is_some() && wanted(step));
        below.map(|(index, _)| self.route(index))
    }

    /// A route to each element that the steps of `path` select.
    pub fn select(&self, path: &Path) -> Vec<Route> {
        let (starts, tests): (Vec<_>, _) = match &path.steps[..] {
            [NameTest::Name(name), rest @ ..] if path.anywhere => (
                self.by_name
                    .get(name)
                    .into_iter()
                    .flatten()
                    .copied()
                    .filter(|&index| self.found[index].1.is_some())
                    .collect(),
                rest,
            ),
            all => (
                (0..self.found.len())
                    .filter(|&index| path.anywhere || self.found[index].1.is_none())
                    .collect(),
                all,
            ),
        };
        self.follow(
            starts.into_iter().map(|index| self.route(index)).collect(),
            tests,
        )
    }

    /// `routes`, each taken further by the children that pass `tests` in turn.
    pub fn follow(&self, routes: Vec<Route>, tests: &[NameTest]) -> Vec<Route> {
        tests.iter().fold(routes, |routes, test| {
            let (mut longer, mut seen) = (Vec::new(), FxHashSet::default());
            for route in &routes {
                let below = route
                    .last()
                    .and_then(|last| self.children.get(&last.type_id))
                    .into_iter()
                    .flatten();
                let passing = below.filter(|&&index| {
                    is_match(test, &self.found[index].0.name) && seen.insert(index)
                });
                longer.extend(passing.map(|&index| {
                    route
                        .iter()
                        .chain([&self.found[index].0])
                        .cloned()
                        .collect()
                }));
            }
            longer
        })
    }
}
