//! Which elements can hold which, so that a path leads to declarations and back.

use crate::model::{ElementId, Model, Term, TypeId};
use crate::moves::path::ElementPath;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// How many ancestors may be needed to tell two elements of one name apart. A recursive content
/// model would otherwise be followed for ever.
const MOST_ANCESTORS: usize = 4;

pub struct Nesting<'a> {
    model: &'a Model,
    /// The types whose content has an element.
    containers: FxHashMap<ElementId, Vec<TypeId>>,
    /// The elements that are declared with a type.
    typed: FxHashMap<TypeId, Vec<ElementId>>,
}

impl<'a> Nesting<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut containers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, _) in model.types() {
            let content = model.element_content(id).into_iter();
            for leaf in content.flat_map(|content| model.leaves(&content.particle)) {
                if let Term::Element(child) = leaf.term {
                    containers.entry(child).or_default().push(id);
                }
            }
        }

        let mut typed: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, element) in model.elements() {
            // Every type derives from a built-in one, which says nothing of what an element holds.
            if model[element.type_id].origin.is_some() {
                typed.entry(element.type_id).or_default().push(id);
            }
        }
        Self {
            model,
            containers,
            typed,
        }
    }

    /// The elements that can hold `element`, also as a substitute or through `xsi:type`.
    fn parents(&self, element: ElementId) -> BTreeSet<ElementId> {
        let parents = self.parents_of_new_types(element, &mut FxHashSet::default());
        parents.into_iter().collect()
    }

    /// The same, without those whose type is in `seen`. Their types are added to it. A base type
    /// may have thousands of elements, which a search must not list again at each step.
    fn parents_of_new_types(
        &self,
        element: ElementId,
        seen: &mut FxHashSet<TypeId>,
    ) -> Vec<ElementId> {
        let model = self.model;
        let mut parents = Vec::new();
        let mut heads = vec![element];
        while let Some(head) = heads.pop() {
            heads.extend(&model[head].heads);
            for &container in self.containers.get(&head).into_iter().flatten() {
                for declared in model.lineage(container) {
                    if !seen.insert(declared) {
                        break;
                    }
                    parents.extend(self.typed.get(&declared).into_iter().flatten());
                }
            }
        }
        parents
    }

    /// Whether `element` is global, and only stands within itself if anywhere.
    pub fn is_outermost(&self, element: ElementId) -> bool {
        self.model.is_global(element.into())
            && (self.parents(element).into_iter()).all(|parent| self.is_within(parent, element))
    }

    fn is_within(&self, inner: ElementId, outer: ElementId) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![inner];
        while let Some(element) = pending.pop() {
            if element == outer {
                return true;
            }
            pending.extend(self.parents_of_new_types(element, &mut seen));
        }
        false
    }

    /// The local names on the shortest way down to `element` from one that `is_root` accepts.
    pub fn way_from_root(
        &self,
        element: ElementId,
        is_root: impl Fn(ElementId) -> bool,
    ) -> Option<Vec<String>> {
        let mut child_of = FxHashMap::from_iter([(element, None)]);
        let (mut queue, mut seen) = (VecDeque::from([element]), FxHashSet::default());
        while let Some(id) = queue.pop_front() {
            if is_root(id) {
                let way = std::iter::successors(Some(id), |id| child_of[id]);
                return Some(
                    way.map(|id| self.model[id].name.local.to_string())
                        .collect(),
                );
            }

            let mut parents = self.parents_of_new_types(id, &mut seen);
            parents.sort_unstable();
            for parent in parents {
                child_of.entry(parent).or_insert_with(|| {
                    queue.push_back(parent);
                    Some(id)
                });
            }
        }
        None
    }

    /// The paths to `element` that have the local names `steps`. With no steps, any will do.
    pub fn paths_like(
        &self,
        element: ElementId,
        steps: &[String],
        from_root: bool,
    ) -> BTreeSet<ElementPath> {
        let name = &self.model[element].name;
        let outer = match steps.split_last() {
            Some((last, _)) if **last != *name.local => return BTreeSet::new(),
            Some((_, outer)) => outer,
            None => steps,
        };

        if !outer.is_empty() {
            let parents = self.parents(element).into_iter();
            let paths = parents.flat_map(|parent| self.paths_like(parent, outer, from_root));
            paths.map(|path| path.join(name)).collect()
        } else if from_root && !self.model.is_global(element.into()) {
            BTreeSet::new()
        } else {
            BTreeSet::from([ElementPath::of(name, from_root)])
        }
    }

    /// Paths that match every use of `elements`, which have one name, and no use of `rivals`, which
    /// have it too. `None` if the names around them do not tell them apart.
    pub fn paths_apart(
        &self,
        elements: &BTreeSet<ElementId>,
        rivals: &BTreeSet<ElementId>,
    ) -> Option<Vec<ElementPath>> {
        self.paths_apart_within(MOST_ANCESTORS, elements, rivals)
    }

    fn paths_apart_within(
        &self,
        ancestors: usize,
        elements: &BTreeSet<ElementId>,
        rivals: &BTreeSet<ElementId>,
    ) -> Option<Vec<ElementPath>> {
        let model = self.model;
        let name = &model[*elements.first()?].name;
        if rivals.is_empty() {
            return Some(vec![ElementPath::of(name, false)]);
        }
        let ancestors = ancestors.checked_sub(1)?;

        let mut paths = Vec::new();
        if elements.iter().any(|&id| model.is_global(id.into())) {
            paths.push(ElementPath::of(name, true));
        }

        let parents_by_name = |children: &BTreeSet<ElementId>| {
            let mut by_name: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
            for parent in children.iter().flat_map(|&child| self.parents(child)) {
                by_name
                    .entry(&model[parent].name)
                    .or_default()
                    .insert(parent);
            }
            by_name
        };
        let mut rival_parents = parents_by_name(rivals);
        for (parent_name, parents) in parents_by_name(elements) {
            let rivals = rival_parents.remove(parent_name).unwrap_or_default();
            let outer = self.paths_apart_within(ancestors, &parents, &rivals)?;
            paths.extend(outer.into_iter().map(|path| path.join(name)));
        }
        Some(paths)
    }
}
