//! Ruling out ambiguous content models cheaply, so that the engine need only judge the few that are left.

use super::{Compositor, ElementId, FamilyId, Model, Particle, Space, Term, TypeId};
use crate::xml::Name;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Leaves, by their position in the expanded content model.
type Leaves = BTreeSet<usize>;

/// A particle with its counts relaxed to "optional" and "repeats", which can only add ambiguity.
struct Node {
    /// The leaves with a rival that it can start with.
    first: Leaves,
    is_optional: bool,
    repeats: bool,
    compositor: Option<Compositor>,
    children: Vec<Node>,
}

/// For each leaf, the others that could match the same element.
struct Rivals(Vec<Vec<usize>>);

impl Model {
    /// False only if no child of this type can match two particles.
    pub fn may_be_ambiguous(&self, id: TypeId) -> bool {
        let Some((content, origin)) = self.element_content(id).zip(self[id].origin) else {
            return false;
        };
        let terms: Vec<_> = self
            .leaves(&content.particle)
            .map(|leaf| &leaf.term)
            .collect();
        let rivals = Rivals::new(self, origin.family, &terms);
        rivals.0.iter().any(|others| !others.is_empty()) && {
            let root = rivals.relax(self, &content.particle, &mut 0);
            rivals.compete(&root.first) || rivals.compete_within(&root, &Leaves::new())
        }
    }

    /// `element`'s name, and those of all that a global element of that name can substitute for.
    fn names_answered(&self, family: FamilyId, element: ElementId) -> BTreeSet<&Name> {
        let mut names = BTreeSet::from([&self[element].name]);
        let mut pending = Vec::from_iter(
            self.lookup(family, Space::Element, &self[element].name)
                .and_then(|global| global.element()),
        );
        while let Some(next) = pending.pop() {
            pending.extend(
                self[next]
                    .heads
                    .iter()
                    .filter(|&&head| names.insert(&self[head].name)),
            );
        }
        names
    }
}

impl Rivals {
    fn new(model: &Model, family: FamilyId, terms: &[&Term]) -> Self {
        let elements = || {
            terms.iter().enumerate().filter_map(|(at, term)| {
                if let Term::Element(id) = term {
                    Some((at, *id))
                } else {
                    None
                }
            })
        };
        let mut by_name: FxHashMap<&Name, Vec<usize>> = FxHashMap::default();
        elements().for_each(|(at, id)| by_name.entry(&model[id].name).or_default().push(at));
        let mut rivals = vec![Vec::new(); terms.len()];
        let mut pair = |a: usize, b: usize| {
            if a != b {
                rivals[a].push(b);
                rivals[b].push(a);
            }
        };
        for (at, id) in elements() {
            model
                .names_answered(family, id)
                .iter()
                .filter_map(|name| by_name.get(name))
                .flatten()
                .for_each(|&other| pair(at, other));
        }
        // In XSD 1.1 an element may have several heads, so any two heads may share a member.
        let is_new = model.set.version != crate::project::XsdVersion::V1_0;
        let heads: Vec<_> = elements()
            .filter(|&(_, id)| is_new && !model[id].members.is_empty())
            .map(|(at, _)| at)
            .collect();
        heads
            .iter()
            .for_each(|&at| heads.iter().for_each(|&other| pair(at, other)));
        for (at, term) in terms.iter().enumerate() {
            let Term::Wildcard(wildcard) = term else {
                continue;
            };
            let overlaps = |other: &Term| match other {
                Term::Element(id) => {
                    wildcard.namespaces.contains(&model[*id].name.namespace)
                        || !model[*id].members.is_empty()
                }
                _ => true,
            };
            (0..terms.len())
                .filter(|&other| overlaps(terms[other]))
                .for_each(|other| pair(at, other));
        }
        Self(rivals)
    }

    fn relax(&self, model: &Model, particle: &Particle, position: &mut usize) -> Node {
        let (compositor, parts) = model.compositor(&particle.term).unzip();
        let children: Vec<_> = parts
            .into_iter()
            .flatten()
            .map(|child| self.relax(model, child, position))
            .collect();
        let required = children.iter().position(|child| !child.is_optional);
        let (leading, is_emptiable) = match compositor {
            Some(Compositor::Sequence) => (
                required.map_or(children.len(), |at| at + 1),
                required.is_none(),
            ),
            Some(Compositor::All) => (children.len(), required.is_none()),
            Some(Compositor::Choice) => (
                children.len(),
                required.is_none() || children.iter().any(|child| child.is_optional),
            ),
            None => (0, false),
        };
        let mut first: Leaves = children[..leading]
            .iter()
            .flat_map(|child| &child.first)
            .copied()
            .collect();
        if compositor.is_none() {
            first.extend((!self.0[*position].is_empty()).then_some(*position));
            *position += 1;
        }
        let repeats = particle.occurs.max != Some(1) || compositor == Some(Compositor::All);
        Node {
            first,
            is_optional: is_emptiable || particle.occurs.min == 0,
            repeats,
            compositor,
            children,
        }
    }

    fn compete(&self, leaves: &Leaves) -> bool {
        leaves
            .iter()
            .any(|&leaf| self.0[leaf].iter().any(|rival| leaves.contains(rival)))
    }

    /// Whether rivals can come next after any leaf of `node`, which `after` may follow.
    fn compete_within(&self, node: &Node, after: &Leaves) -> bool {
        let mut next = if node.repeats {
            after | &node.first
        } else {
            after.clone()
        };
        if node.compositor.is_none() {
            return self.compete(&next);
        }
        node.children.iter().rev().any(|child| {
            let found = self.compete_within(child, &next);
            if node.compositor == Some(Compositor::Sequence) {
                next = if child.is_optional {
                    &next | &child.first
                } else {
                    child.first.clone()
                };
            }
            found
        })
    }
}
