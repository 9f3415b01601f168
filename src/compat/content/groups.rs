//! Substitution groups, paired once for all the content models that refer to their heads.
//!
//! In GML, each of a thousand members has a type that allows all thousand as children. A content
//! model cannot tell apart the members that both versions have, so one of them stands for the rest.

use super::{Assessment, ChildPair};
use crate::automata::Slot;
use crate::compat::versions::{Both, Side, Versions, View};
use crate::model::{ElementId, Space};
use crate::sample::ENDLESS;
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The substitutes of one head in both versions.
pub struct Group {
    pub heads: Both<ElementId>,
    /// The members that both versions have, the cheapest to write first. There are at least two.
    pub kept: Vec<ChildPair>,
    /// The members that a content model needs to know: the first of `kept`, and those that are lost.
    pub listed: Both<Vec<ElementId>>,
    /// The names of all members of either version, as the new one writes them.
    names: FxHashSet<Name>,
}

/// The groups that one walk has met.
pub struct Groups<'a> {
    versions: &'a Versions<'a>,
    views: Both<View>,
    by_heads: FxHashMap<Both<ElementId>, Option<Rc<Group>>>,
    /// For a group's heads and another head, whether some name can stand for both.
    overlaps: FxHashMap<(Both<ElementId>, Head), bool>,
}

/// The element that a slot names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Old(ElementId),
    New(ElementId),
}

fn members(side: &Side, view: View, head: ElementId) -> impl Iterator<Item = ElementId> {
    let all = side.sampler.costs.substitutes(head).iter().copied();
    all.filter(move |&member| view.has(side.model, member.into()))
}

impl<'a> Groups<'a> {
    pub fn new(versions: &'a Versions<'a>, views: Both<View>) -> Self {
        Self {
            versions,
            views,
            by_heads: FxHashMap::default(),
            overlaps: FxHashMap::default(),
        }
    }

    /// The groups that both content models refer to, and whose members none of their other slots match.
    pub fn among(&mut self, slots: Both<&[Slot]>) -> Vec<Rc<Group>> {
        let heads =
            |slots: &[Slot]| Option::<Vec<_>>::from_iter(slots.iter().map(|it| it.element()));
        // A wildcard may match some of the members.
        let (Some(old), Some(new)) = (heads(slots.old), heads(slots.new)) else {
            return Vec::new();
        };

        let mut found = Vec::new();
        for heads in self.paired(&old, &new) {
            let Some(group) = self.group(heads) else {
                continue;
            };
            let before = old.iter().filter(|&&it| it != heads.old);
            let after = new.iter().filter(|&&it| it != heads.new);
            let mut others = (before.copied().map(Head::Old)).chain(after.copied().map(Head::New));
            if !others.any(|other| self.overlap(&group, other)) {
                found.push(group);
            }
        }
        found
    }

    /// The heads that have members, and that are among both `old` and `new`.
    fn paired(&self, old: &[ElementId], new: &[ElementId]) -> FxHashSet<Both<ElementId>> {
        let pair = |&old: &ElementId| {
            if self.versions.old.model[old].members.is_empty() {
                return None;
            }
            let successor = self.versions.in_family(old.into(), self.views.new.family);
            let new = successor?.element().filter(|head| new.contains(head))?;
            Some(Both { old, new })
        };
        old.iter().filter_map(pair).collect()
    }

    fn group(&mut self, heads: Both<ElementId>) -> Option<Rc<Group>> {
        let known = self.by_heads.entry(heads);
        let made = || Group::of(self.versions, self.views, heads).map(Rc::new);
        known.or_insert_with(made).clone()
    }

    fn overlap(&mut self, group: &Group, other: Head) -> bool {
        let Versions { old, new, map, .. } = self.versions;
        let known = self.overlaps.entry((group.heads, other));
        *known.or_insert_with(|| match other {
            Head::Old(head) => members(old, self.views.old, head).any(|id| {
                (group.names).contains(&map.name_in(Space::Element, &old.model[id].name))
            }),
            Head::New(head) => members(new, self.views.new, head)
                .any(|id| group.names.contains(&new.model[id].name)),
        })
    }
}

impl Group {
    /// `None` if there is nothing for one member to stand for.
    fn of(versions: &Versions, views: Both<View>, heads: Both<ElementId>) -> Option<Self> {
        let Versions { old, new, map, .. } = versions;
        let successors: FxHashMap<_, _> = members(new, views.new, heads.new)
            .map(|id| (&new.model[id].name, id))
            .collect();
        let mut names: FxHashSet<_> = successors.keys().map(|&name| name.clone()).collect();

        // `place` keeps the first kept member's place among the lost ones.
        let (mut kept, mut lost, mut place) = (Vec::new(), Vec::new(), None);
        for member in members(old, views.old, heads.old) {
            let name = map.name_in(Space::Element, &old.model[member].name);
            match successors.get(&name) {
                _ if old.sampler.costs.of_element(member) == ENDLESS => {}
                Some(&new) => {
                    place.get_or_insert(lost.len());
                    kept.push(Both { old: member, new });
                }
                None => lost.push(member),
            }
            names.insert(name);
        }

        kept.sort_by_key(|member| old.sampler.costs.of_element(member.old));
        let [cheapest, _, ..] = kept[..] else {
            return None;
        };
        lost.insert(place?, cheapest.old);

        let pair = |member: Both<ElementId>| ChildPair {
            name: old.model[member.old].name.clone(),
            assessments: Both {
                old: Assessment::Declared(member.old),
                new: Assessment::Declared(member.new),
            },
        };
        Some(Self {
            heads,
            kept: kept.into_iter().map(pair).collect(),
            listed: Both {
                old: lost,
                new: vec![cheapest.new],
            },
            names,
        })
    }
}
