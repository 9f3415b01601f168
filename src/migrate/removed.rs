//! The elements and attributes that the new version no longer has.
//!
//! Content is judged by its name and its parent's name, which a stylesheet can match too. Where
//! several declarations share the parent's name, content is removed only if none of them allows it.

use crate::model::{ElementId, Model, Term, TypeId, Wildcard};
use crate::moves::Move;
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

/// What each element has lost is worked out when it is first asked for. In a large substitution
/// group each member may hold every other, and a document uses few of them.
pub struct Removed<'a> {
    old: &'a Model,
    new: &'a Model,
    parents: BTreeMap<&'a Name, Parent>,
}

/// The declarations of one element name.
struct Parent {
    old: Vec<ElementId>,
    new: Vec<ElementId>,
    lost: OnceLock<Lost>,
}

/// What an element may no longer hold, by the old names.
pub struct Lost {
    pub children: BTreeSet<Name>,
    pub attributes: BTreeSet<Name>,
}

/// The names that may stand in one place.
#[derive(Default)]
struct Allowed {
    declared: BTreeSet<Name>,
    wildcards: Vec<Wildcard>,
}

/// What the elements of one name may hold.
#[derive(Default)]
struct Content {
    children: Allowed,
    attributes: Allowed,
    /// The declarations whose substitutes are among the children already.
    heads: FxHashSet<ElementId>,
}

impl<'a> Removed<'a> {
    pub fn between(old: &'a Model, new: &'a Model, moved: &Move) -> Self {
        let after = declarations(new);
        let mut parents = BTreeMap::new();
        for (name, before) in declarations(old) {
            if let Some(after) = after.get(&moved.element_name(&name.namespace, &[&name.local])) {
                let parent = Parent {
                    old: before,
                    new: after.clone(),
                    lost: OnceLock::new(),
                };
                parents.insert(name, parent);
            }
        }
        Self { old, new, parents }
    }

    /// The old names of the elements that both versions have.
    pub fn parents(&self) -> impl Iterator<Item = &'a Name> {
        self.parents.keys().copied()
    }

    /// `None` if one of the versions has no element `name`.
    pub fn within(&self, name: &Name, moved: &Move) -> Option<&Lost> {
        let parent = self.parents.get(name)?;
        Some(parent.lost.get_or_init(|| {
            let before = Content::of(self.old, &parent.old);
            let after = Content::of(self.new, &parent.new);

            let mut children = before.children.declared;
            children.retain(|child| {
                let new_name = moved.element_name(&child.namespace, &[&name.local, &child.local]);
                !after.children.allows(&new_name)
            });
            let mut attributes = before.attributes.declared;
            attributes.retain(|attribute| {
                let new_name = moved.attribute_name(&name.namespace, &[&name.local], attribute);
                !after.attributes.allows(&new_name)
            });
            Lost {
                children,
                attributes,
            }
        }))
    }
}

fn declarations(model: &Model) -> BTreeMap<&Name, Vec<ElementId>> {
    let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, element) in model.elements() {
        by_name.entry(&element.name).or_default().push(id);
    }
    by_name
}

impl Allowed {
    fn allows(&self, name: &Name) -> bool {
        let mut wildcards = self.wildcards.iter();
        self.declared.contains(name)
            || wildcards.any(|wildcard| wildcard.namespaces.contains(&name.namespace))
    }
}

impl Content {
    /// What `elements` may hold, also with any type that `xsi:type` may select.
    fn of(model: &Model, elements: &[ElementId]) -> Self {
        let mut pending = Vec::new();
        for element in elements.iter().map(|&id| &model[id]) {
            pending.push(element.type_id);
            pending.extend(element.alternatives.iter().map(|choice| choice.type_id));
        }

        let mut content = Self::default();
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            content.add(model, id);

            // Every type derives from a built-in one, so those are not followed.
            if model[id].origin.is_some() {
                let derived = model[id].derived.iter();
                pending.extend(derived.filter(|&&derived| model[derived].name.is_some()));
            }
        }
        content
    }

    fn add(&mut self, model: &Model, id: TypeId) {
        let attributes = model.attributes_of(id.into());
        let names = attributes.uses.iter().map(|used| &used.declaration.name);
        self.attributes.declared.extend(names.cloned());
        self.attributes.wildcards.extend(attributes.wildcard);

        let Some(content) = model.element_content(id) else {
            return;
        };
        if let Some(open) = &content.open {
            self.children.wildcards.push((*open.wildcard).clone());
        }
        for leaf in model.leaves(&content.particle) {
            match &leaf.term {
                Term::Element(head) if self.heads.insert(*head) => {
                    let members = model.substitutes(*head).into_iter();
                    let names = members.map(|member| model[member].name.clone());
                    self.children.declared.extend(names);
                }
                Term::Wildcard(wildcard) => self.children.wildcards.push((**wildcard).clone()),
                Term::Element(_) | Term::Group(_) | Term::Compositor(..) => {}
            }
        }
    }
}
