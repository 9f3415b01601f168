//! The types that can stand below an element, each with one way there.

use crate::automata::Slot;
use crate::model::{ElementId, Particle, TypeId, Variety};
use crate::sample::{Builder, Route, Step};
use rustc_hash::{FxHashMap, FxHashSet};

/// An element or a wildcard in a content model.
pub struct Leaf<'a> {
    pub particle: &'a Particle,
    /// Whether it, or a group around it, may occur more than once.
    pub repeats: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn leaves(&self, type_id: TypeId) -> Vec<Leaf<'a>> {
        let content = self.model.element_content(type_id);
        let mut pending = Vec::from_iter(content.map(|content| (&content.particle, false)));
        let mut leaves = Vec::new();

        while let Some((particle, is_in_repeated)) = pending.pop() {
            let repeats = is_in_repeated || particle.occurs.max.is_none_or(|max| max > 1);
            match self.model.compositor(&particle.term) {
                Some((_, parts)) => pending.extend(parts.iter().rev().map(|part| (part, repeats))),
                None => leaves.push(Leaf { particle, repeats }),
            }
        }
        leaves
    }

    /// All that may stand for `head`: each member of its substitution group, in each of its types.
    pub(in crate::sample) fn forms(&self, head: ElementId) -> Vec<Step> {
        let members = self.sampler.costs.substitutes(head).iter();
        let loaded = members.filter(|&&member| self.loads(member));
        let steps = loaded.flat_map(|&member| self.steps(member));
        steps.filter(|step| !self.names_inner_union(step)).collect()
    }

    /// Whether `xsi:type` would name a union that is a member of the declared one. XSD 1.0 puts
    /// the members of such a union in its place (Datatypes 4.1.2.3), so Xerces refuses that.
    fn names_inner_union(&self, step: &Step) -> bool {
        let model = self.model;
        let is_union = |id: TypeId| {
            model[id].simple().is_some() && matches!(model.variety(id), Variety::Union(_))
        };
        let Some(declared) = step.element.map(|id| model[id].type_id) else {
            return false;
        };
        is_union(declared)
            && is_union(step.type_id)
            && model.lineage(step.type_id).all(|id| id != declared)
    }

    /// The declared elements that can fill a leaf. There are none for a wildcard.
    pub(super) fn fillers(&self, leaf: &Particle) -> Vec<Step> {
        let head = Slot::of(leaf).and_then(Slot::element);
        head.map(|head| self.forms(head)).unwrap_or_default()
    }
}

/// Which of several ways to a type is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Shortest,
    /// One through a repeated element if there is one, so that a document can take it many times.
    Repeatable,
}

pub struct Outline {
    /// Each type, as the element that the way to it ends in. Breadth first.
    pub steps: Vec<Step>,
    /// The index of each type in `steps`, and the type of its parent.
    places: FxHashMap<TypeId, (usize, Option<TypeId>)>,
}

impl Outline {
    pub fn below(builder: &Builder, tops: &[Step], way: Way) -> Self {
        let shortest = Self::search(builder, tops, |_, _, _| true);
        if way == Way::Shortest {
            return shortest;
        }

        let repeatable = shortest.repeatable_types(builder);
        Self::search(builder, tops, |parent, leaf, child| {
            leaf.repeats || repeatable.contains(&parent) || !repeatable.contains(&child)
        })
    }

    /// `may_take` is asked about a parent's type, one of its leaves, and a child's type.
    fn search(
        builder: &Builder,
        tops: &[Step],
        may_take: impl Fn(TypeId, &Leaf, TypeId) -> bool,
    ) -> Self {
        let mut outline = Self {
            steps: Vec::new(),
            places: FxHashMap::default(),
        };
        for top in tops {
            outline.add(top.clone(), None);
        }

        let mut next = 0;
        while let Some(parent) = outline.steps.get(next).map(|step| step.type_id) {
            for leaf in builder.leaves(parent) {
                for child in builder.fillers(leaf.particle) {
                    if may_take(parent, &leaf, child.type_id) {
                        outline.add(child, Some(parent));
                    }
                }
            }
            next += 1;
        }
        outline
    }

    fn add(&mut self, step: Step, parent: Option<TypeId>) {
        if !self.places.contains_key(&step.type_id) {
            self.places.insert(step.type_id, (self.steps.len(), parent));
            self.steps.push(step);
        }
    }

    /// The types below the top that one document can hold many times.
    fn repeatable_types(&self, builder: &Builder) -> FxHashSet<TypeId> {
        let leaves = self
            .steps
            .iter()
            .flat_map(|step| builder.leaves(step.type_id));
        let mut pending: Vec<_> = leaves.filter(|leaf| leaf.repeats).collect();

        let mut found = FxHashSet::default();
        while let Some(leaf) = pending.pop() {
            for child in builder.fillers(leaf.particle) {
                if self.parent(child.type_id).is_some() && found.insert(child.type_id) {
                    pending.extend(builder.leaves(child.type_id));
                }
            }
        }
        found
    }

    /// `None` at the top.
    pub fn parent(&self, type_id: TypeId) -> Option<TypeId> {
        self.places.get(&type_id)?.1
    }

    /// The way from the top down to an element of `type_id`.
    pub fn route(&self, type_id: TypeId) -> Route {
        let upwards = std::iter::successors(Some(type_id), |&id| self.parent(id));
        let mut route: Vec<_> = upwards
            .map(|id| self.steps[self.places[&id].0].clone())
            .collect();
        route.reverse();
        route
    }
}

/// Such as `/order/line`.
pub fn path(route: &[Step]) -> String {
    route
        .iter()
        .flat_map(|step| ["/", &step.name.local])
        .collect()
}
