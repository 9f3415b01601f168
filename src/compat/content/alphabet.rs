//! The names that matter to two content models, in classes of names that both treat alike.
//!
//! A wildcard allows endless names. But it treats all undeclared names of one namespace alike, and
//! all namespaces that it does not list. So one invented name can stand for each such set.

use super::assessment::Assessment;
use super::groups::{Group, Groups};
use crate::automata::{Expr, Exprs, Order, Slot};
use crate::children;
use crate::compat::versions::{Both, Side, Versions, View};
use crate::model::{
    Component, Compositor, ElementContent, ElementId, Namespaces, Occurs, Process, Site, Space,
    Term, TypeId, Wildcard,
};
use crate::project::XsdVersion;
use crate::sample::{ENDLESS, FOREIGN, SELF_TYPED};
use crate::xml::{Name, XSI};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::mem::discriminant;
use std::rc::Rc;
use std::sync::Arc;

/// The local name that stands for all those that no schema declares.
pub const UNDECLARED: &str = "undeclared-name";

/// Names that the same slots match. Slots are given by their indexes.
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
    elements: Option<&'a ElementContent>,
    pub slots: Vec<Slot<'a>>,
    own_occurs: Vec<Occurs>,
    /// The names of its element slots and of their substitutes, in order.
    written_names: Vec<&'a Name>,
    /// The element slots that match each name, with the declaration that it then has.
    declared: FxHashMap<&'a Name, Vec<(usize, ElementId)>>,
    pub wildcards: Vec<(usize, &'a Wildcard)>,
}

pub struct Alphabet<'a> {
    pub versions: &'a Versions<'a>,
    pub old: Content<'a>,
    pub new: Content<'a>,
    pub classes: Vec<Class>,
    pub groups: Vec<Rc<Group>>,
    /// The new declarations whose names are left out, although a lax wildcard allowed them.
    pub assumed_unused: Vec<Site>,
}

impl<'a> Content<'a> {
    /// `elements` is the content of `type_id`, or a part of it. It has no names until [`Self::declare`] lists them.
    pub fn new(
        side: &'a Side<'a>,
        view: View,
        type_id: TypeId,
        elements: Option<&'a ElementContent>,
    ) -> Self {
        let model = side.model;
        let slots: Vec<_> = elements
            .into_iter()
            .flat_map(|content| Slot::all(model, content))
            .collect();
        let particles = elements
            .into_iter()
            .flat_map(|it| model.leaves(&it.particle));
        let wildcard = |(index, slot): (usize, &Slot<'a>)| Some((index, slot.wildcard()?));

        Self {
            side,
            view,
            type_id,
            elements,
            own_occurs: particles.map(|particle| particle.occurs).collect(),
            written_names: Vec::new(),
            declared: FxHashMap::default(),
            wildcards: slots.iter().enumerate().filter_map(wildcard).collect(),
            slots,
        }
    }

    /// Lists the names that the element slots match. `listed` has the members that count for some heads.
    fn declare(&mut self, listed: &FxHashMap<ElementId, &[ElementId]>) {
        let Side { model, sampler, .. } = self.side;
        let model = *model;
        for (index, slot) in self.slots.iter().enumerate() {
            let Some(head) = slot.element() else {
                continue;
            };
            let members = listed.get(&head).copied();
            for &member in members.unwrap_or(sampler.costs.substitutes(head)) {
                let name = &model[member].name;
                self.written_names.push(name);
                if self.view.has(model, member.into()) {
                    self.declared.entry(name).or_default().push((index, member));
                }
            }
        }
    }

    /// How often each name that a slot is written with may occur.
    pub fn counts(&self) -> FxHashMap<&'a Name, Occurs> {
        match self.elements {
            Some(elements) => children::counts(self.side.model, &elements.particle),
            None => FxHashMap::default(),
        }
    }

    /// The model as an expression, from one for each of its slots.
    pub fn expr(&self, exprs: &mut Exprs, order: Order, slots: &[Expr]) -> Expr {
        let Some(mut elements) = self.elements.cloned() else {
            return Expr::EMPTY;
        };
        // Joining nested sequences from the inside out would take quadratic time.
        if let Term::Compositor(Compositor::Sequence, parts) = &mut elements.particle.term {
            *parts = children::flattened(parts).into_iter().cloned().collect();
        }
        exprs.content(self.side.model, &elements, order, slots)
    }

    /// The name that an element slot is written with.
    pub fn name(&self, slot: usize) -> Option<&'a Name> {
        let element = self.slots[slot].element()?;
        Some(&self.side.model[element].name)
    }

    /// The `minOccurs` and `maxOccurs` that are written on `slot` itself.
    pub fn own_occurs(&self, slot: usize) -> Option<Occurs> {
        self.own_occurs.get(slot).copied()
    }

    /// Whether it is an `xs:all`.
    pub fn is_unordered(&self) -> bool {
        let term = self.elements.map(|elements| &elements.particle.term);
        let group = term.and_then(|term| self.side.model.compositor(term));
        matches!(group, Some((Compositor::All, _)))
    }

    fn global(&self, name: &Name) -> Option<ElementId> {
        self.view
            .lookup(self.side.model, Space::Element, name)?
            .element()
    }

    /// The slots that match `name`, and what each validates it against.
    fn matches(&self, name: &Name) -> impl Iterator<Item = (usize, Assessment)> {
        let declared = self.declared.get(name).into_iter().flatten();
        let by_name = declared.map(|&(slot, id)| (slot, Assessment::Declared(id)));
        let by_wildcard = self.wildcards.iter().filter_map(move |&(slot, wildcard)| {
            Some((slot, self.assessment_under(wildcard, name)?))
        });
        by_name.chain(by_wildcard)
    }

    /// `None` if `wildcard` rejects `name` (Structures 3.10.4, "Item Valid (Wildcard)").
    fn assessment_under(&self, wildcard: &Wildcard, name: &Name) -> Option<Assessment> {
        let global = self.global(name);
        let is_excluded = (wildcard.not_defined && global.is_some())
            || (wildcard.not_siblings && self.declared.contains_key(name));
        if is_excluded || !wildcard.allows(name) {
            return None;
        }

        match (wildcard.process, global) {
            (Process::Skip, _) => Some(Assessment::Skip),
            (_, Some(id)) if self.may_match_wildcard(id) => Some(Assessment::Declared(id)),
            (_, Some(_)) => None,
            (Process::Lax, None) => Some(Assessment::Lax),
            (Process::Strict, None) if &*name.local == SELF_TYPED => Some(Assessment::Lax),
            (Process::Strict, None) => None,
        }
    }

    /// In XSD 1.1, the type of a global element that a wildcard matches must suit the local elements
    /// of its name (Structures 1.1, 3.4.4.2, clause 5).
    fn may_match_wildcard(&self, global: ElementId) -> bool {
        let model = self.side.model;
        let declaration = &model[global];
        let suits = |&(_, local): &(usize, ElementId)| {
            model.may_stand_for(
                declaration.type_id,
                model[local].type_id,
                Default::default(),
            )
        };
        let mut locals = self.declared.get(&declaration.name).into_iter().flatten();
        !declaration.is_abstract && (model.set.version == XsdVersion::V1_0 || locals.all(suits))
    }

    /// The size of the smallest such child.
    fn cost(&self, assessment: Assessment) -> u64 {
        match assessment {
            Assessment::Declared(id) => self.side.sampler.costs.of_element(id),
            Assessment::Lax | Assessment::Skip => 0,
        }
    }
}

/// Names, as old documents write them, that between them meet every way in which `wildcards` can
/// treat a name of `space`: an undeclared one for each namespace, the excluded ones, and the global ones.
pub fn probe_names(
    versions: &Versions,
    views: Both<View>,
    space: Space,
    wildcards: Both<&[&Wildcard]>,
) -> Vec<Name> {
    let Versions { old, new, map, .. } = versions;
    let namespaces = probe_namespaces(versions, wildcards);
    let in_each_namespace = |local: &'static str| {
        let namespaces = namespaces.iter();
        namespaces.map(move |namespace| Name::new(namespace.clone(), local))
    };

    let mut names: Vec<_> = in_each_namespace(UNDECLARED).collect();
    for wildcard in wildcards.old {
        names.extend(wildcard.not_names.iter().cloned());
    }
    for name in wildcards
        .new
        .iter()
        .flat_map(|wildcard| &wildcard.not_names)
    {
        names.extend(map.names_back(space, name));
    }

    for &global in &old.model[views.old.family].globals {
        if global.space() == space && has_instance(old, global) {
            names.extend(old.model.name(global).cloned());
        }
    }
    for &global in &new.model[views.new.family].globals {
        if global.space() == space
            && let Some(name) = new.model.name(global)
        {
            names.extend(map.names_back(space, name));
        }
    }
    if space == Space::Element {
        names.extend(in_each_namespace(SELF_TYPED));
    }

    // No wildcard has a say over `xsi:type` and its like.
    names.retain(|name| &*name.namespace != XSI || &*name.local == UNDECLARED);
    names.retain(|name| !map.is_new_namespace(&name.namespace));
    names
}

/// One namespace that no wildcard lists, those that are listed or have moved, and no namespace.
fn probe_namespaces(versions: &Versions, wildcards: Both<&[&Wildcard]>) -> Vec<Arc<str>> {
    let mut listed: BTreeSet<Arc<str>> = BTreeSet::new();
    for wildcard in wildcards.old {
        let (Namespaces::Only(own) | Namespaces::AllBut(own)) = &wildcard.namespaces;
        listed.extend(own.iter().cloned());
    }
    for wildcard in wildcards.new {
        let (Namespaces::Only(own) | Namespaces::AllBut(own)) = &wildcard.namespaces;
        listed.extend(own.iter().flat_map(|new| versions.map.namespaces_back(new)));
    }

    let mut unlisted = String::from(FOREIGN);
    while listed.contains(unlisted.as_str()) {
        unlisted.push('s');
    }
    [unlisted.into()]
        .into_iter()
        .chain(listed)
        .chain([Arc::default()])
        .collect()
}

fn has_instance(side: &Side, global: Component) -> bool {
    global.element().is_none_or(|id| {
        side.sampler.costs.of_element(id) != ENDLESS && !side.model[id].is_abstract
    })
}

impl<'a> Alphabet<'a> {
    pub fn new(
        versions: &'a Versions<'a>,
        contents: Both<Content<'a>>,
        groups: &mut Groups,
    ) -> Self {
        let Both { mut old, mut new } = contents;
        let views = Both {
            old: old.view,
            new: new.view,
        };
        let groups = groups.among(Both {
            old: &old.slots,
            new: &new.slots,
        });
        old.declare(
            &groups
                .iter()
                .map(|it| (it.heads.old, &*it.listed.old))
                .collect(),
        );
        new.declare(
            &groups
                .iter()
                .map(|it| (it.heads.new, &*it.listed.new))
                .collect(),
        );

        let mut alphabet = Self {
            versions,
            old,
            new,
            groups,
            classes: Vec::new(),
            assumed_unused: Vec::new(),
        };

        let mut names: Vec<_> = alphabet
            .old
            .written_names
            .iter()
            .copied()
            .cloned()
            .collect();
        if !alphabet.old.wildcards.is_empty() {
            names.extend(alphabet.names_under_wildcards(views));
        }
        let mut seen = FxHashSet::default();
        names.retain(|name| seen.insert(name.clone()));

        if !versions.is_strict {
            let sites = names.iter().flat_map(|name| alphabet.newly_declared(name));
            alphabet.assumed_unused = sites.collect();
        }
        alphabet.classes = alphabet.classes_of(names);
        alphabet
    }

    /// The new names of all children that either model allows, if no wildcard or group adds to them.
    pub fn closed_names(&self) -> Option<FxHashSet<Name>> {
        let Self { old, new, .. } = self;
        if !(old.wildcards.is_empty() && new.wildcards.is_empty() && self.groups.is_empty()) {
            return None;
        }
        let moved = |name: &&Name| self.versions.map.name_in(Space::Element, name);
        let after = new.written_names.iter().copied().cloned();
        Some(old.written_names.iter().map(moved).chain(after).collect())
    }

    /// The further names that the old wildcards may have allowed.
    fn names_under_wildcards(&self, views: Both<View>) -> Vec<Name> {
        let map = &self.versions.map;
        let written = self.new.written_names.iter();
        let mut names: Vec<_> = written
            .flat_map(|name| map.names_back(Space::Element, name))
            .collect();

        let [old, new] = [&self.old, &self.new]
            .map(|content| Vec::from_iter(content.wildcards.iter().map(|&(_, wildcard)| wildcard)));
        let wildcards = Both {
            old: &old[..],
            new: &new[..],
        };

        // Global elements are compared as roots anyway, so one will do for each way of matching.
        let way = |(slot, assessment): (usize, Assessment)| (slot, discriminant(&assessment));
        let mut ways = FxHashSet::default();
        for name in probe_names(self.versions, views, Space::Element, wildcards) {
            let old_way = Vec::from_iter(self.old_matches(&name).map(way));
            let new_way = Vec::from_iter(self.new_matches(&name).into_iter().map(way));
            if ways.insert((old_way, new_way)) || !self.newly_declared(&name).is_empty() {
                names.push(name);
            }
        }
        names
    }

    /// Sorts the names that old children can have into classes, in the order of their first names.
    fn classes_of(&self, names: Vec<Name>) -> Vec<Class> {
        let cost = |name: &Name| {
            let matches = self.old_matches(name);
            matches
                .map(|(_, assessment)| self.old.cost(assessment))
                .min()
        };

        let mut classes: Vec<Class> = Vec::new();
        let mut indexes = FxHashMap::default();
        for name in names {
            let slots = Both {
                old: Vec::from_iter(self.old_matches(&name).map(|(slot, _)| slot)),
                new: Vec::from_iter(self.new_matches(&name).iter().map(|&(slot, _)| slot)),
            };
            if slots.old.is_empty() {
                continue;
            }
            let index = *indexes.entry(slots.clone()).or_insert(classes.len());
            if index == classes.len() {
                classes.push(Class {
                    slots,
                    names: Vec::new(),
                });
            }
            classes[index].names.push(name);
        }

        for class in &mut classes {
            class
                .names
                .sort_by_cached_key(|name| (&*name.local == SELF_TYPED, cost(name)));
        }
        classes
    }

    /// Where the new version declares `name`, if the old model allowed it only under a lax wildcard.
    fn newly_declared(&self, name: &Name) -> Vec<Site> {
        let is_lax = |(_, assessment)| assessment == Assessment::Lax;
        if self.old.declared.contains_key(name) || !self.old.matches(name).any(is_lax) {
            return Vec::new();
        }

        let moved = self.versions.map.name_in(Space::Element, name);
        let locals = self.new.declared.get(&moved).into_iter().flatten();
        let mut sites: Vec<_> = locals
            .filter_map(|&(slot, _)| self.new.slots[slot].site())
            .collect();
        sites.extend(
            self.new
                .global(&moved)
                .and_then(|id| self.new.side.site(id)),
        );
        sites
    }

    /// The old slots that match `name`. It leaves out what no old document has: an element without
    /// an instance and, unless the comparison is strict, a newly declared name under a lax wildcard.
    pub fn old_matches(&self, name: &Name) -> impl Iterator<Item = (usize, Assessment)> {
        self.old
            .matches(name)
            .filter(move |&(_, assessment)| match assessment {
                Assessment::Lax => self.versions.is_strict || self.newly_declared(name).is_empty(),
                _ => self.old.cost(assessment) != ENDLESS,
            })
    }

    /// The new slots that match what the old `name` becomes.
    pub fn new_matches(&self, name: &Name) -> Vec<(usize, Assessment)> {
        let moved = self.versions.map.name_in(Space::Element, name);
        self.new.matches(&moved).collect()
    }
}
