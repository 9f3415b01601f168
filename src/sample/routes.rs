//! Which elements can stand below which, and so what the path of an identity constraint can select.

use super::costs::ENDLESS;
use super::{Builder, Step, alternatives};
use crate::automata::Slot;
use crate::model::{ElementId, NameTest, Path, Process, TypeId};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The steps from an element down to another, both included.
pub type Route = Vec<Step>;

/// How many places are tried for an element that must be added.
pub const ROUTES_TRIED: usize = 8;

/// The steps of `route` between its two ends, and the last one. `None` if it has only one step.
pub fn split_route(route: &[Step]) -> Option<(&[Step], &Step)> {
    match route {
        [_, between @ .., last] => Some((between, last)),
        _ => None,
    }
}

/// All that can stand below one element, each by its shortest route.
#[derive(Default)]
pub struct Descendants {
    /// In breadth-first order. The element itself comes first, in each type that it can have.
    found: Vec<Descendant>,
    /// The indexes of the children of each type.
    children: FxHashMap<TypeId, Vec<usize>>,
    /// The indexes of each declaration, one for each of its types.
    by_element: FxHashMap<ElementId, Range<usize>>,
    by_name: FxHashMap<Name, Vec<usize>>,
}

struct Descendant {
    step: Step,
    /// The index of the parent under which it was first found. `None` at the top.
    parent: Option<usize>,
}

pub fn is_match(test: &NameTest, name: &Name) -> bool {
    test.matches(&name.namespace, &name.local)
}

impl Builder<'_> {
    /// `element` in each type that it can have. Types that `xsi:type` could select for a built-in one are left out.
    pub fn steps(&self, element: ElementId) -> Vec<Step> {
        let (declaration, costs) = (&self.model[element], &self.sampler.costs);
        let mut types: Vec<_> = alternatives::types(self.model, element).collect();
        if self.model[declaration.type_id].origin.is_some() {
            types.extend(costs.derived(element));
        }
        types
            .retain(|&id| self.loads(id) && (costs.of_type(id) != ENDLESS || declaration.nillable));

        let step = |type_id| Step {
            name: declaration.name.clone(),
            element: Some(element),
            type_id,
        };
        types.into_iter().map(step).collect()
    }

    /// A breadth-first search from `tops`, which are one element in the types to consider.
    pub fn descendants(&self, tops: Vec<Step>) -> Descendants {
        let mut descendants = Descendants::default();
        descendants.add(tops, None);

        let mut next = 0;
        while let Some(parent) = descendants.found.get(next) {
            let type_id = parent.step.type_id;
            if let Some(content) = self.model.element_content(type_id)
                && !descendants.children.contains_key(&type_id)
            {
                let mut children = Vec::new();
                for slot in Slot::all(self.model, content) {
                    children.extend(self.add_children(&mut descendants, slot, next));
                }
                descendants.children.insert(type_id, children);
            }
            next += 1;
        }
        descendants
    }

    /// The indexes of all that can fill `slot`. Those that are new are added below `parent`.
    fn add_children(&self, descendants: &mut Descendants, slot: Slot, parent: usize) -> Vec<usize> {
        let costs = &self.sampler.costs;
        let (declared, undeclared) = match slot {
            Slot::Element(head, _) => (costs.substitutes(head).to_vec(), None),
            // Identity constraints do not see into skipped content.
            Slot::Wildcard(wildcard) | Slot::Open(wildcard)
                if wildcard.process == Process::Skip =>
            {
                return Vec::new();
            }
            Slot::Wildcard(wildcard) | Slot::Open(wildcard) => (
                costs.matching(wildcard).collect(),
                self.undeclared_element(wildcard),
            ),
        };

        let mut indexes = Vec::new();
        for id in declared {
            if !descendants.by_element.contains_key(&id) {
                let steps = if self.loads(id) {
                    self.steps(id)
                } else {
                    Vec::new()
                };
                let added = descendants.add(steps, Some(parent));
                descendants.by_element.insert(id, added);
            }
            indexes.extend(descendants.by_element[&id].clone());
        }
        indexes.extend(descendants.add(undeclared, Some(parent)));
        indexes
    }
}

impl Descendants {
    /// Returns the indexes that `steps` get.
    fn add(
        &mut self,
        steps: impl IntoIterator<Item = Step>,
        parent: Option<usize>,
    ) -> Range<usize> {
        let first = self.found.len();
        for step in steps {
            self.by_name
                .entry(step.name.clone())
                .or_default()
                .push(self.found.len());
            self.found.push(Descendant { step, parent });
        }
        first..self.found.len()
    }

    fn is_top(&self, index: usize) -> bool {
        self.found[index].parent.is_none()
    }

    fn route(&self, index: usize) -> Route {
        let upwards = std::iter::successors(Some(index), |&index| self.found[index].parent);
        let mut route: Vec<_> = upwards
            .map(|index| self.found[index].step.clone())
            .collect();
        route.reverse();
        route
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.found.iter().map(|descendant| &descendant.step)
    }

    /// The routes to the steps below the top that are `wanted`.
    pub fn routes(&self, wanted: impl Fn(&Step) -> bool) -> impl Iterator<Item = Route> {
        let is_wanted =
            move |&index: &usize| !self.is_top(index) && wanted(&self.found[index].step);
        (0..self.found.len())
            .filter(is_wanted)
            .map(|index| self.route(index))
    }

    /// A route to each element that the steps of `path` select.
    pub fn select(&self, path: &Path) -> Vec<Route> {
        // `.//name` is the usual path, and the index finds its first step at once.
        if path.anywhere
            && let [NameTest::Name(name), rest @ ..] = &path.steps[..]
        {
            let named = self.by_name.get(name).into_iter().flatten().copied();
            let starts = named.filter(|&index| !self.is_top(index));
            return self.follow(starts.map(|index| self.route(index)).collect(), rest);
        }

        let starts = (0..self.found.len()).filter(|&index| path.anywhere || self.is_top(index));
        self.follow(starts.map(|index| self.route(index)).collect(), &path.steps)
    }

    /// `routes`, each taken further by the children that pass `tests` in turn.
    pub fn follow(&self, routes: Vec<Route>, tests: &[NameTest]) -> Vec<Route> {
        tests
            .iter()
            .fold(routes, |routes, test| self.extended(&routes, test))
    }

    /// One route to each child that passes `test`, by way of the first of `routes` that leads to it.
    fn extended(&self, routes: &[Route], test: &NameTest) -> Vec<Route> {
        let mut longer = Vec::new();
        let mut seen = FxHashSet::default();

        for route in routes {
            let children = route
                .last()
                .and_then(|last| self.children.get(&last.type_id));
            for &index in children.into_iter().flatten() {
                let step = &self.found[index].step;
                if is_match(test, &step.name) && seen.insert(index) {
                    longer.push(route.iter().chain([step]).cloned().collect());
                }
            }
        }
        longer
    }
}
