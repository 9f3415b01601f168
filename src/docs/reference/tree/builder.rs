//! The order of the records, and their keys.

use super::Tree;
use super::brief::Brief;
use super::records::Record;
use crate::docs::data::Key;
use crate::docs::inventory::outline::own_particle;
use crate::docs::page::in_reference;
use crate::docs::reference::{FRONT, Links, Manual};
use crate::model::{Component, ElementId, Model, Site, Term, TypeId};
use rustc_hash::FxHashMap;

/// An element, and the local declaration or the reference that puts it in a content model.
pub type Written = (ElementId, Option<Site>);

/// What a record is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Topic {
    /// A type, a group or an attribute group.
    Definition(Component),
    Element(ElementId),
    Substitutes(ElementId),
    DerivedTypes(ElementId),
    Alternatives(ElementId),
}

pub struct Builder<'a> {
    pub(super) manual: &'a Manual<'a>,
    pub(super) model: &'a Model,
    /// For markup, and for bare addresses within the reference.
    pub(super) links: Links<'a>,
    pub(super) within: Links<'a>,
    /// By key. Those past the tree's records are still to be written.
    topics: Vec<Topic>,
    keys: FxHashMap<Topic, Key>,
    briefs: FxHashMap<TypeId, Brief>,
    pub(super) places: FxHashMap<Component, FxHashMap<Written, usize>>,
    pub(super) tree: Tree,
}

impl<'a> Builder<'a> {
    pub fn new(manual: &'a Manual<'a>) -> Self {
        let front = in_reference(FRONT);
        Self {
            manual,
            model: manual.inventory.model,
            links: Links::for_any_page(&manual.inventory),
            within: Links::new(&manual.inventory, &front),
            topics: Vec::new(),
            keys: FxHashMap::default(),
            briefs: FxHashMap::default(),
            places: FxHashMap::default(),
            tree: Tree::default(),
        }
    }

    pub fn build(mut self) -> Tree {
        let manual = self.manual;
        for root in manual
            .root_entries()
            .filter_map(|entry| entry.component.element())
        {
            let key = self.key(Topic::Element(root));
            self.tree.roots.insert(root, key);
        }
        self.write_pending();

        // A component that no root leads to still unfolds on its own page.
        for entry in &manual.inventory.entries {
            match entry.component {
                Component::Element(id) => {
                    self.unfolding(id);
                }
                Component::Group(id) => {
                    self.definition_key(id);
                }
                Component::Type(id) if self.model[id].complex().is_some() => {
                    self.definition_key(id);
                }
                _ => {}
            }
            self.write_pending();
        }
        self.tree
    }

    fn write_pending(&mut self) {
        while let Some(&topic) = self.topics.get(self.tree.records.len()) {
            let record = match topic {
                Topic::Definition(defined) => {
                    Record::Definition(Box::new(self.definition(defined)))
                }
                Topic::Element(id) => Record::Element(self.element(id, None)),
                Topic::Substitutes(head) => Record::Substitutes(self.substitutes(head)),
                Topic::DerivedTypes(id) => Record::Variants(self.derived_types(id)),
                Topic::Alternatives(id) => Record::Variants(self.alternatives(id)),
            };
            self.tree.records.push(record);
        }
    }

    /// The key of `topic`. A new topic waits for [`Self::write_pending`].
    pub(super) fn key(&mut self, topic: Topic) -> Key {
        *self.keys.entry(topic).or_insert_with(|| {
            self.topics.push(topic);
            self.topics.len() - 1
        })
    }

    /// A definition's base and groups are loaded whenever it is, so new ones get the next keys.
    pub(super) fn definition_key(&mut self, defined: impl Into<Component>) -> Key {
        let (model, defined) = (self.model, defined.into());
        if let Some(&key) = self.keys.get(&Topic::Definition(defined)) {
            return key;
        }
        let key = self.key(Topic::Definition(defined));

        if let Component::Type(id) = defined
            && model[id].complex().is_some()
            && let Some(base) = model[id].base
        {
            self.definition_key(base);
        }
        let mut pending = Vec::from_iter(own_particle(model, defined));
        while let Some(particle) = pending.pop() {
            match &particle.term {
                Term::Group(id) => {
                    self.definition_key(*id);
                }
                Term::Compositor(_, members) => pending.extend(members.iter()),
                Term::Element(_) | Term::Wildcard(_) => {}
            }
        }
        key
    }

    pub(super) fn brief(&mut self, id: TypeId) -> Brief {
        let (model, links) = (self.model, &self.links);
        let brief = self
            .briefs
            .entry(id)
            .or_insert_with(|| Brief::of(model, links, id));
        brief.clone()
    }

    /// The keys of the notes at `sites`, each once.
    pub(super) fn notes<const N: usize>(&self, sites: [Option<Site>; N]) -> Vec<Key> {
        let notes = sites
            .into_iter()
            .flatten()
            .filter_map(|site| self.manual.notes.at(site));
        let mut keys: Vec<_> = notes.map(|note| note.key).collect();
        keys.dedup();
        keys
    }
}
