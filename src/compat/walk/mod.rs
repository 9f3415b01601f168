//! The pairs of an old and a new declaration or type that one and the same element of a document can meet.
//!
//! 1. From the roots down, `elements` pairs types, and `types` pairs children. Each pair is visited once.
//! 2. `attributes` and `text` compare values, and note those whose meaning beyond themselves has changed.
//! 3. With all pairs known, `identity`, `references` and `assertions` judge what spans several elements.
//! 4. Last come the types that no document can use, since importers can.
//! 5. `routes` leads back from a pair to the roots.

mod assertions;
mod attributes;
mod elements;
mod identity;
mod references;
mod routes;
mod rule;
mod selection;
mod text;
mod types;

use super::content::Assessment;
use super::finding::{Finding, Plan, Threat};
use super::values::{Equality, Objection};
use super::versions::{Both, EntryGroup, Side, Versions, View};
use super::words;
use crate::model::{Blocked, Component, ElementId, Site, TypeId};
use crate::resolve::DocId;
use crate::sample::{Builder, ENDLESS, Style};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PairId(usize);

/// The declarations of an element whose types are compared, where they bear on its text.
type Within = Option<(ElementId, Option<ElementId>)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Task {
    /// An element of this old name.
    Element(Name, Both<Assessment>),
    Types(Both<TypeId>, Within),
    /// What `xsi:type` can select in place of these types, with what blocks extension and restriction.
    Selection(Both<TypeId>, Both<(bool, bool)>, Within),
}

struct Pair {
    task: Task,
    /// The pairs that lead here, the nearest to a root first.
    users: Vec<PairId>,
    /// Whether a document can start here. A pair of types that is a root is one that no document uses.
    is_root: bool,
}

/// Where a value stands in the old version.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Holder {
    Attribute(TypeId, Name),
    /// The text of an element or of a complex type.
    Text(Component),
}

pub struct Walk<'a> {
    pub versions: &'a Versions<'a>,
    old: &'a Side<'a>,
    new: &'a Side<'a>,
    views: Both<View>,
    /// There is at least one pair.
    pub entries: Vec<Both<DocId>>,
    pairs: Vec<Pair>,
    ids: FxHashMap<Task, PairId>,
    queue: VecDeque<PairId>,
    /// Selections wait, so that a type is first reached by its plain uses.
    waiting: VecDeque<PairId>,
    pub findings: Vec<(PairId, Finding)>,
    objections: FxHashMap<Both<TypeId>, Option<Objection>>,
    /// The values whose type or default changed, which identity constraints and assertions may see.
    retyped: FxHashMap<Holder, Equality>,
    ids_and_references: references::Ledger,
    /// The old types that something refers to.
    referenced: FxHashSet<TypeId>,
}

impl<'a> Walk<'a> {
    pub fn run(versions: &'a Versions<'a>, EntryGroup { views, entries }: EntryGroup) -> Self {
        let referenced = versions
            .old
            .model
            .references
            .iter()
            .filter_map(|reference| reference.to.type_id())
            .collect();
        let (pairs, ids, queue, waiting, findings, objections, retyped, ids_and_references) =
            Default::default();
        let (old, new) = (&versions.old, &versions.new);
        let mut walk = Self {
            versions,
            old,
            new,
            views,
            entries,
            pairs,
            ids,
            queue,
            waiting,
            findings,
            objections,
            retyped,
            ids_and_references,
            referenced,
        };
        walk.start_at_roots();
        walk.drain();
        walk.judge_references();
        let homes = rule::Homes::new(&walk);
        for id in (0..walk.pairs.len()).map(PairId) {
            match walk.pairs[id.0].task {
                Task::Element(
                    _,
                    Both {
                        old: Assessment::Declared(old),
                        new,
                    },
                ) => walk.compare_constraints(id, old, new.element(), &homes),
                Task::Types(types, _) => walk.compare_assertions(id, types),
                _ => {}
            }
        }
        walk.start_at_unused_types();
        walk.drain();
        walk
    }

    fn start_at_roots(&mut self) {
        let (old, new) = (self.old.model, self.new.model);
        let mut roots: Vec<_> = self.old.sampler.costs.globals.clone();
        roots.retain(|&id| {
            old[id].origin.family == self.views.old.family
                && self.old.sampler.costs.of_element(id) != ENDLESS
        });
        roots.sort_by_key(|&id| !old.is_ours(id.into()));
        for root in roots {
            let mut loading = self
                .entries
                .iter()
                .copied()
                .filter(|entries| old.loads(entries.old, old[root].origin.site.doc))
                .peekable();
            if loading.peek().is_none() {
                continue;
            }
            let kept = self
                .versions
                .in_family(root.into(), self.views.new.family)
                .and_then(Component::element)
                .filter(|&id| !new[id].is_abstract);
            let losing = loading.find(|entries| {
                kept.is_none_or(|id| !new.loads(entries.new, new[id].origin.site.doc))
            });
            let assessments = Both {
                old: Assessment::Declared(root),
                new: kept.map_or(Assessment::Skip, Assessment::Declared),
            };
            let task = Task::Element(old[root].name.clone(), assessments);
            let id = if kept.is_some() {
                self.reach(None, task)
            } else {
                self.add(task)
            };
            self.pairs[id.0].is_root = true;
            if losing.is_some() {
                let (kind, message, site) = words::lost_element(self.versions, root, None);
                let threat = Threat {
                    entries: losing,
                    ..Threat::of([Plan::Plain])
                };
                self.report(
                    id,
                    Finding::new(kind, message, self.old.site(root), site).threatening(threat),
                );
            }
        }
    }

    fn start_at_unused_types(&mut self) {
        let met = self.pairs.iter().filter_map(|pair| {
            if let Task::Types(types, _) = pair.task {
                Some(types.old)
            } else {
                None
            }
        });
        let used: FxHashSet<_> = met.flat_map(|id| self.old.model.lineage(id)).collect();
        for &global in &self.old.model[self.views.old.family].globals {
            let old = global
                .type_id()
                .filter(|id| !used.contains(id) && self.old.model.is_ours(global));
            if let Some((old, new)) = old.zip(
                self.versions
                    .in_family(global, self.views.new.family)
                    .and_then(Component::type_id),
            ) {
                let id = self.reach(None, Task::Types(Both { old, new }, None));
                self.pairs[id.0].is_root = true;
            }
        }
    }

    /// A pair that will not be visited.
    fn add(&mut self, task: Task) -> PairId {
        self.pairs.push(Pair {
            task,
            users: Vec::new(),
            is_root: false,
        });
        PairId(self.pairs.len() - 1)
    }

    fn reach(&mut self, from: Option<PairId>, task: Task) -> PairId {
        let id = self.ids.get(&task).copied().unwrap_or_else(|| {
            let id = self.add(task.clone());
            if let Task::Selection(..) = task {
                &mut self.waiting
            } else {
                &mut self.queue
            }
            .push_back(id);
            self.ids.insert(task, id);
            id
        });
        let users = &mut self.pairs[id.0].users;
        users.extend(from.filter(|from| users.last() != Some(from)));
        id
    }

    fn drain(&mut self) {
        while let Some(id) = self.queue.pop_front().or_else(|| self.waiting.pop_front()) {
            match self.pairs[id.0].task.clone() {
                Task::Element(name, assessments) => self.compare_elements(id, &name, assessments),
                Task::Types(types, within) => self.compare_types(id, types, within),
                Task::Selection(types, blocks, within) => {
                    let [old, new] =
                        [blocks.old, blocks.new].map(|(extension, restriction)| Blocked {
                            extension,
                            restriction,
                            substitution: false,
                        });
                    self.compare_selections(id, types, Both { old, new }, within);
                }
            }
        }
    }

    /// Where the declarations or types of a pair are written.
    pub fn sites(&self, id: PairId) -> Both<Option<Site>> {
        let declared = |old: Option<ElementId>, new: Option<ElementId>| Both {
            old: old.and_then(|old| self.old.site(old)),
            new: new.and_then(|new| self.new.site(new)),
        };
        match self.pairs[id.0].task {
            Task::Element(_, Both { old, new }) => declared(old.element(), new.element()),
            Task::Types(_, Some((old, new))) => declared(Some(old), new),
            Task::Types(types, None) | Task::Selection(types, ..) => Both {
                old: self.old.site(types.old),
                new: self.new.site(types.new),
            },
        }
    }

    fn retyped_attributes(&self, of: TypeId) -> impl Iterator<Item = &Name> {
        self.retyped.keys().filter_map(move |holder| match holder {
            Holder::Attribute(owner, name) if *owner == of => Some(name),
            _ => None,
        })
    }

    fn report(&mut self, at: PairId, finding: Finding) {
        self.findings.push((at, finding));
    }

    /// A builder for the first old entry that loads `component`.
    fn builder(&self, component: Component) -> Builder<'a> {
        let builders = self
            .entries
            .iter()
            .map(|entries| Builder::new(&self.old.sampler, entries.old, Style::default()));
        let widest = builders
            .into_iter()
            .find(|builder| builder.loads(component));
        widest.unwrap_or_else(|| {
            Builder::new(&self.old.sampler, self.entries[0].old, Style::default())
        })
    }
}
