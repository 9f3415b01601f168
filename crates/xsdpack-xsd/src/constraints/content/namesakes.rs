//! Which particles of a content model allow elements of one name, by themselves or through their
//! substitution groups.

use super::AbstractMembers;
use crate::model::{ElementId, Model, Particle, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use xsdpack_xml::Name;

/// A number for each distinct name of an element. It is much faster to compare than the name.
pub type NameId = usize;

/// A declaration, and the position among the leaves of the particle that allows it.
#[derive(Clone, Copy)]
pub struct Allowed {
    pub leaf: usize,
    pub element: ElementId,
}

/// Two particles that allow `name`.
pub struct Namesakes {
    pub name: NameId,
    pub first: Allowed,
    pub second: Allowed,
}

/// A head with the elements that may stand for it.
pub struct SubstitutionGroup<'a> {
    members: FxHashMap<NameId, ElementId>,
    pub namespaces: FxHashSet<&'a str>,
}

/// What the content models of one schema share.
pub struct Index<'a> {
    pub model: &'a Model,
    abstract_members: AbstractMembers,
    /// By the index of the element.
    names: Vec<NameId>,
    groups: FxHashMap<ElementId, Rc<SubstitutionGroup<'a>>>,
    /// By name: where the content model in hand first allows it. All are `None` between two models.
    first_allowed: Vec<Option<Allowed>>,
}

impl<'a> Index<'a> {
    pub fn new(model: &'a Model, abstract_members: AbstractMembers) -> Self {
        let mut ids: FxHashMap<&Name, NameId> = FxHashMap::default();
        let mut names = Vec::new();
        for (_, element) in model.elements() {
            let next = ids.len();
            names.push(*ids.entry(&element.name).or_insert(next));
        }

        Self {
            model,
            abstract_members,
            names,
            groups: FxHashMap::default(),
            first_allowed: vec![None; ids.len()],
        }
    }

    /// `None` if no element names `head` as its head.
    pub fn group(&mut self, head: ElementId) -> Option<Rc<SubstitutionGroup<'a>>> {
        let (model, names) = (self.model, &self.names);
        if model[head].members.is_empty() {
            return None;
        }

        let group = self.groups.entry(head).or_insert_with(|| {
            let mut members = model.substitution_group(head);
            if self.abstract_members == AbstractMembers::LeftOut {
                members.retain(|&member| member == head || !model[member].is_abstract);
            }
            Rc::new(SubstitutionGroup {
                members: members.iter().map(|&id| (names[id.index()], id)).collect(),
                namespaces: members
                    .iter()
                    .map(|&id| &*model[id].name.namespace)
                    .collect(),
            })
        });
        Some(group.clone())
    }

    /// Pairs each further particle that allows a name with one and the same other that does.
    pub fn namesakes(&mut self, leaves: &[&Particle]) -> Vec<Namesakes> {
        let mut allowed = Vec::with_capacity(leaves.len());
        let mut groups = Vec::new();
        for (leaf, particle) in leaves.iter().enumerate() {
            if let Term::Element(element) = particle.term {
                match self.group(element) {
                    Some(group) => groups.push((leaf, group)),
                    None => allowed.push(Allowed { leaf, element }),
                }
            }
        }

        // The largest group is looked into rather than listed: a thousand types may each refer to
        // one head with ten thousand members.
        groups.sort_by_key(|(_, group)| group.members.len());
        let largest = groups.pop();
        for &(leaf, ref group) in &groups {
            allowed.extend(
                group
                    .members
                    .values()
                    .map(|&element| Allowed { leaf, element }),
            );
        }
        let in_largest = |name| {
            let (leaf, group) = largest.as_ref()?;
            let element = *group.members.get(&name)?;
            Some(Allowed {
                leaf: *leaf,
                element,
            })
        };

        let mut pairs = Vec::new();
        for &one in &allowed {
            let name = self.names[one.element.index()];
            match self.first_allowed[name].or_else(|| in_largest(name)) {
                Some(other) if other.leaf < one.leaf => pairs.push(Namesakes {
                    name,
                    first: other,
                    second: one,
                }),
                Some(other) => pairs.push(Namesakes {
                    name,
                    first: one,
                    second: other,
                }),
                None => self.first_allowed[name] = Some(one),
            }
        }

        for one in allowed {
            self.first_allowed[self.names[one.element.index()]] = None;
        }
        pairs
    }
}
