//! The names that matter to two content models. Of the endless names that a wildcard allows,
//! one of each namespace stands for all that no schema mentions.

use crate::automata::Slot;
use crate::compat::versions::{Both, Side, Versions, View};
use crate::model::{
    Component, ElementContent, ElementId, Namespaces, Process, Space, TypeId, Wildcard,
};
use crate::project::XsdVersion;
use crate::sample::{ENDLESS, FOREIGN, SELF_TYPED};
use crate::xml::{Name, XSI};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

const UNDECLARED: &str = "undeclared-name";

/// What a child is validated against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assessment {
    Declared(ElementId),
    /// A lax wildcard that finds no declaration, or a strict one that finds an `xsi:type`.
    Lax,
    Skip,
}

/// Names that the same slots take. Slots are given by their indexes.
pub struct Class {
    pub slots: Both<Vec<usize>>,
    /// As old documents write them, the cheapest to write first.
    pub names: Vec<Name>,
}

/// One of the two content models.
pub struct Content<'a> {
    pub side: &'a Side<'a>,
    view: View,
    pub type_id: TypeId,
    pub elements: Option<&'a ElementContent>,
    pub slots: Vec<Slot<'a>>,
    /// The element slots that take each name, with the declaration that it then has.
    declared: FxHashMap<&'a Name, Vec<(usize, ElementId)>>,
    wildcards: Vec<(usize, &'a Wildcard)>,
}

pub struct Alphabet<'a> {
    pub versions: &'a Versions<'a>,
    pub old: Content<'a>,
    pub new: Content<'a>,
    pub classes: Vec<Class>,
}

impl<'a> Content<'a> {
    fn new(side: &'a Side<'a>, view: View, type_id: TypeId) -> Self {
        let elements = side.model.element_content(type_id);
        let slots: Vec<_> = elements
            .into_iter()
            .flat_map(|content| Slot::all(side.model, content))
            .collect();
        let mut declared = FxHashMap::<_, Vec<_>>::default();
        for (index, head) in slots
            .iter()
            .enumerate()
            .filter_map(|(index, slot)| Some((index, slot.element()?)))
        {
            for &member in side
                .sampler
                .costs
                .substitutes(head)
                .iter()
                .filter(|&&id| view.has(side.model, id.into()))
            {
                declared
                    .entry(&side.model[member].name)
                    .or_default()
                    .push((index, member));
            }
        }
        let wildcards = slots
            .iter()
            .enumerate()
            .filter_map(|(index, slot)| Some((index, slot.wildcard()?)))
            .collect();
        Self {
            side,
            view,
            type_id,
            elements,
            slots,
            declared,
            wildcards,
        }
    }

    fn global(&self, name: &Name) -> Option<ElementId> {
        self.view
            .lookup(self.side.model, Space::Element, name)?
            .element()
    }

    /// Whether a wildcard can take `global`. In XSD 1.1 its type must suit the local elements of its name.
    fn admits(&self, global: ElementId) -> bool {
        let model = self.side.model;
        let suits = |&(_, local): &(usize, ElementId)| {
            model.may_stand_for(
                model[global].type_id,
                model[local].type_id,
                Default::default(),
            )
        };
        let mut namesakes = self.declared.get(&model[global].name).into_iter().flatten();
        !model[global].is_abstract
            && (model.set.version == XsdVersion::V1_0 || namesakes.all(suits))
    }

    /// The slots that take `name`, and what each validates it against.
    pub fn matches(&self, name: &Name) -> impl Iterator<Item = (usize, Assessment)> {
        let declared = self.declared.get(name);
        let by_wildcard = move |&(index, wildcard): &(usize, &Wildcard)| {
            let global = self.global(name);
            let is_excluded = (wildcard.not_defined && global.is_some())
                || (wildcard.not_siblings && declared.is_some());
            let assessment = match (wildcard.process, global) {
                _ if is_excluded || !wildcard.allows(name) => None,
                (Process::Skip, _) => Some(Assessment::Skip),
                (_, Some(id)) => self.admits(id).then_some(Assessment::Declared(id)),
                (Process::Lax, None) => Some(Assessment::Lax),
                (Process::Strict, None) if &*name.local == SELF_TYPED => Some(Assessment::Lax),
                (Process::Strict, None) => None,
            };
            Some((index, assessment?))
        };
        let by_name = declared
            .into_iter()
            .flatten()
            .map(|&(index, id)| (index, Assessment::Declared(id)));
        by_name.chain(self.wildcards.iter().filter_map(by_wildcard))
    }

    /// The name that an element slot is written with.
    pub fn name(&self, slot: usize) -> Option<&'a Name> {
        self.slots[slot]
            .element()
            .map(|id| &self.side.model[id].name)
    }

    fn cost(&self, assessment: Assessment) -> u64 {
        if let Assessment::Declared(id) = assessment {
            self.side.sampler.costs.of_element(id)
        } else {
            0
        }
    }
}

/// Names, as old documents write them, that between them meet every way in which `wildcards` can treat a name of `space`.
pub fn probe_names(
    versions: &Versions,
    views: Both<View>,
    space: Space,
    wildcards: Both<&[&Wildcard]>,
) -> Vec<Name> {
    let (old, new, map) = (versions.old.model, versions.new.model, &versions.map);
    let listed = |wildcard: &&Wildcard| {
        let (Namespaces::Only(listed) | Namespaces::AllBut(listed)) = &wildcard.namespaces;
        listed.clone()
    };
    let mut namespaces: BTreeSet<Arc<str>> = wildcards.old.iter().flat_map(listed).collect();
    namespaces.extend(
        wildcards
            .new
            .iter()
            .flat_map(listed)
            .map(|namespace| map.namespace_back(&namespace).clone()),
    );
    let foreign = (0..)
        .map(|more| Arc::from(format!("{FOREIGN}{}", "s".repeat(more))))
        .find(|name| !namespaces.contains(name));
    let fresh = |namespace: Arc<str>| Name::new(namespace, UNDECLARED);
    let mut names: Vec<_> = foreign
        .into_iter()
        .chain(namespaces)
        .chain([Arc::default()])
        .map(fresh)
        .collect();
    names.extend(
        wildcards
            .old
            .iter()
            .flat_map(|wildcard| wildcard.not_names.clone()),
    );
    names.extend(
        wildcards
            .new
            .iter()
            .flat_map(|wildcard| &wildcard.not_names)
            .map(|name| map.name_back(name)),
    );
    let in_space = |global: &&Component| global.space() == space;
    let is_concrete = |global: &&Component| {
        global.element().is_none_or(|id| {
            versions.old.sampler.costs.of_element(id) != ENDLESS && !old[id].is_abstract
        })
    };
    let before = old[views.old.family]
        .globals
        .iter()
        .filter(in_space)
        .filter(is_concrete)
        .filter_map(|&global| old.name(global).cloned());
    let after = new[views.new.family]
        .globals
        .iter()
        .filter(in_space)
        .filter_map(|&global| Some(map.name_back(new.name(global)?)));
    let self_typed = names
        .iter()
        .filter(|name| space == Space::Element && &*name.local == UNDECLARED);
    let self_typed =
        Vec::from_iter(self_typed.map(|name| Name::new(name.namespace.clone(), SELF_TYPED)));
    names.extend(before.chain(after).chain(self_typed));
    let is_instance_attribute = |name: &Name| &*name.namespace == XSI && &*name.local != UNDECLARED;
    // No old document is in a namespace that only the new version has moved to.
    names.retain(|name| {
        !is_instance_attribute(name) && *map.namespace_back(&name.namespace) == name.namespace
    });
    names
}

impl<'a> Alphabet<'a> {
    pub fn new(versions: &'a Versions<'a>, views: Both<View>, types: Both<TypeId>) -> Self {
        let (old, new) = (
            Content::new(&versions.old, views.old, types.old),
            Content::new(&versions.new, views.new, types.new),
        );
        let mut alphabet = Self {
            versions,
            old,
            new,
            classes: Vec::new(),
        };
        let mut known = FxHashMap::default();
        for name in alphabet.names(views) {
            let (old, new): (Vec<_>, Vec<_>) = (
                alphabet.old_matches(&name).collect(),
                alphabet.new_matches(&name),
            );
            let Some(cost) = old
                .iter()
                .map(|&(_, assessment)| alphabet.old.cost(assessment))
                .min()
            else {
                continue;
            };
            let indexes = |matches: Vec<(usize, _)>| {
                matches
                    .into_iter()
                    .map(|(slot, _)| slot)
                    .collect::<Vec<_>>()
            };
            let order = known.len();
            let (_, names) = known
                .entry(Both {
                    old: indexes(old),
                    new: indexes(new),
                })
                .or_insert((order, Vec::new()));
            names.push((cost, name));
        }
        let mut classes: Vec<_> = known.into_iter().collect();
        classes.sort_by_key(|(_, (order, _))| *order);
        for (slots, (_, mut names)) in classes {
            names.sort_by_key(|(cost, name)| (&*name.local == SELF_TYPED, *cost));
            alphabet.classes.push(Class {
                slots,
                names: names.into_iter().map(|(_, name)| name).collect(),
            });
        }
        alphabet
    }

    fn names(&self, views: Both<View>) -> Vec<Name> {
        let written = |content: &Content| {
            let heads = content.slots.iter().filter_map(|slot| slot.element());
            let members = heads.flat_map(|head| content.side.sampler.costs.substitutes(head));
            members
                .map(|&id| content.side.model[id].name.clone())
                .collect::<Vec<_>>()
        };
        let mut names = written(&self.old);
        if !self.old.wildcards.is_empty() {
            names.extend(
                written(&self.new)
                    .iter()
                    .map(|name| self.versions.map.name_back(name)),
            );
            let [old, new] = [&self.old, &self.new].map(|content| {
                Vec::from_iter(content.wildcards.iter().map(|&(_, wildcard)| wildcard))
            });
            let mut probes = probe_names(
                self.versions,
                views,
                Space::Element,
                Both {
                    old: &old,
                    new: &new,
                },
            );
            // Global elements are compared as roots anyway, so one of each fate will do.
            let mut fates = FxHashSet::default();
            probes.retain(|name| {
                let fate =
                    |(slot, assessment)| (slot, std::mem::discriminant::<Assessment>(&assessment));
                let (old, new) = (
                    self.old_matches(name).map(fate),
                    self.new_matches(name).into_iter().map(fate),
                );
                fates.insert((Vec::from_iter(old), Vec::from_iter(new)))
            });
            names.extend(probes);
        }
        let mut seen = FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));
        names
    }

    /// Leaves out what no old document has: elements without an instance, and names that the new version adds under a lax wildcard.
    pub fn old_matches(&self, name: &Name) -> impl Iterator<Item = (usize, Assessment)> {
        let is_added = || {
            let moved = self.versions.map.name(name);
            !self.old.declared.contains_key(name)
                && (self.new.declared.contains_key(&moved) || self.new.global(&moved).is_some())
        };
        self.old.matches(name).filter(move |&(_, assessment)| {
            self.old.cost(assessment) != ENDLESS && !(assessment == Assessment::Lax && is_added())
        })
    }

    pub fn new_matches(&self, name: &Name) -> Vec<(usize, Assessment)> {
        self.new.matches(&self.versions.map.name(name)).collect()
    }
}

impl Assessment {
    pub fn element(self) -> Option<ElementId> {
        if let Self::Declared(id) = self {
            Some(id)
        } else {
            None
        }
    }
}
