//! The elements and attributes that the new version no longer has.
//!
//! Content is judged by its name and its parent's name, which a stylesheet can match too. Where
//! several declarations share the parent's name, content is removed only if none of them allows it.

use crate::model::{Model, Term, TypeId, Wildcard};
use crate::moves::Move;
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Pairs of an element and what it may no longer hold, by their old names.
#[derive(Default)]
pub struct Removed {
    pub children: BTreeSet<(Name, Name)>,
    pub attributes: BTreeSet<(Name, Name)>,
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
}

impl Removed {
    pub fn between(old: &Model, new: &Model, moved: &Move) -> Self {
        let after = contents(new);
        let mut removed = Self::default();

        for (parent, before) in contents(old) {
            let path = [&*parent.local];
            let Some(after) = after.get(&moved.element_name(&parent.namespace, &path)) else {
                continue;
            };

            for child in before.children.declared {
                let new_name = moved.element_name(&child.namespace, &[&parent.local, &child.local]);
                if !after.children.allows(&new_name) {
                    removed.children.insert((parent.clone(), child));
                }
            }
            for attribute in before.attributes.declared {
                let new_name = moved.attribute_name(&parent.namespace, &path, &attribute);
                if !after.attributes.allows(&new_name) {
                    removed.attributes.insert((parent.clone(), attribute));
                }
            }
        }
        removed
    }
}

impl Allowed {
    fn allows(&self, name: &Name) -> bool {
        let mut wildcards = self.wildcards.iter();
        self.declared.contains(name)
            || wildcards.any(|wildcard| wildcard.namespaces.contains(&name.namespace))
    }
}

/// The content of each element name, with that of every type that `xsi:type` may select.
fn contents(model: &Model) -> BTreeMap<Name, Content> {
    let mut contents: BTreeMap<Name, Content> = BTreeMap::new();
    let mut seen = FxHashSet::default();

    for (_, element) in model.elements() {
        let content = contents.entry(element.name.clone()).or_default();
        let mut pending = vec![element.type_id];
        pending.extend(element.alternatives.iter().map(|choice| choice.type_id));

        while let Some(id) = pending.pop() {
            if !seen.insert((&element.name, id)) {
                continue;
            }
            content.add(model, id);

            // Every type derives from a built-in one, so those are not followed.
            if model[id].origin.is_some() {
                let derived = model[id].derived.iter();
                pending.extend(derived.filter(|&&derived| model[derived].name.is_some()));
            }
        }
    }
    contents
}

impl Content {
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
                Term::Element(head) => {
                    let members = model.substitutes(*head).into_iter();
                    let names = members.map(|member| model[member].name.clone());
                    self.children.declared.extend(names);
                }
                Term::Wildcard(wildcard) => self.children.wildcards.push((**wildcard).clone()),
                Term::Group(_) | Term::Compositor(..) => {}
            }
        }
    }
}
