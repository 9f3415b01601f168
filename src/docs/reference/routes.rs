//! The shortest path from a root to each local declaration, which tells namesakes apart in search.

use super::{Manual, concrete_types};
use crate::model::{Component, ElementId, Model, Site, Term, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::collections::VecDeque;

/// The index of the step before it, and a name such as `line` or `@unit`.
#[derive(Serialize)]
pub struct Step(Option<usize>, String);

/// Paths share their beginnings, so each is the index of its last step.
#[derive(Default)]
pub struct Routes {
    pub steps: Vec<Step>,
    by_site: FxHashMap<Site, usize>,
}

impl Routes {
    pub fn new(manual: &Manual) -> Self {
        let mut walk = Walk {
            model: manual.inventory.model,
            routes: Self::default(),
            pending: VecDeque::new(),
            seen: FxHashSet::default(),
        };

        // A part of a document may have examples too, but the path from the whole tells more.
        let (likely, others): (Vec<_>, Vec<_>) =
            (manual.root_entries()).partition(|entry| manual.roots[&entry.index].is_likely);
        for roots in [likely, others] {
            for id in roots.iter().filter_map(|entry| entry.component.element()) {
                walk.add_element(id, None);
            }
            while let Some((id, step)) = walk.pending.pop_front() {
                walk.add_content(id, step);
            }
        }
        walk.routes
    }

    /// The path to the local declaration or the reference at `site`, if a root leads there.
    pub fn to(&self, site: Site) -> Option<usize> {
        self.by_site.get(&site).copied()
    }

    fn add(&mut self, before: Option<usize>, name: String) -> usize {
        self.steps.push(Step(before, name));
        self.steps.len() - 1
    }
}

/// Breadth first, with each type entered once.
struct Walk<'a> {
    model: &'a Model,
    routes: Routes,
    /// A type, and the step of the first element that has it.
    pending: VecDeque<(TypeId, usize)>,
    /// The types that are queued, and the heads whose substitutes are.
    seen: FxHashSet<Component>,
}

impl Walk<'_> {
    fn add_element(&mut self, id: ElementId, before: Option<usize>) -> usize {
        let (model, element) = (self.model, &self.model[id]);
        let step = self.routes.add(before, element.name.local.to_string());
        if element.is_abstract {
            return step;
        }

        let mut types = vec![element.type_id];
        types.extend(element.alternatives.iter().map(|one| one.type_id));
        if model[element.type_id].is_abstract() {
            types.extend(
                concrete_types(model, element.type_id)
                    .iter()
                    .map(|one| one.0),
            );
        }
        for type_id in types {
            if self.seen.insert(type_id.into()) {
                self.pending.push_back((type_id, step));
            }
        }
        step
    }

    fn add_content(&mut self, id: TypeId, parent: usize) {
        let model = self.model;
        for used in model.attributes_of(id.into()).uses {
            if self.routes.to(used.site).is_none() {
                let name = format!("@{}", used.declaration.name.local);
                let step = self.routes.add(Some(parent), name);
                self.routes.by_site.insert(used.site, step);
            }
        }

        let content = model.element_content(id);
        for leaf in content
            .into_iter()
            .flat_map(|one| model.leaves(&one.particle))
        {
            if let (&Term::Element(child), Some(site)) = (&leaf.term, leaf.site)
                && self.routes.to(site).is_none()
            {
                let step = self.add_element(child, Some(parent));
                self.routes.by_site.insert(site, step);
                self.add_substitutes(child, parent);
            }
        }
    }

    fn add_substitutes(&mut self, head: ElementId, parent: usize) {
        if self.model[head].members.is_empty() || !self.seen.insert(head.into()) {
            return;
        }
        for member in self.model.substitutes(head) {
            self.add_element(member, Some(parent));
        }
    }
}
