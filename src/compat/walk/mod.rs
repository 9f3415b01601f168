//! The pairs of an old and a new declaration or type that one and the same element of a document can meet.
//!
//! If the new one accepts all that the old one did in every pair, then by induction on the depth of
//! a document, every old document stays valid. Pairs are finite, so recursive schemas end too.
//!
//! 1. From the roots down, `elements` and `selection` pair types, and `types` pairs children.
//! 2. `attributes` and `text` compare values, and note those that now compare in another way.
//!    `stamps` finds the values that move with the document.
//! 3. With all pairs known, `identity`, `references` and `assertions` judge what spans several elements.
//! 4. Last come the types that no document can use, since importers can, and the elements that `roots`
//!    finds unreached.
//! 5. `routes` leads back from a pair to the roots.

mod assertions;
mod attributes;
mod elements;
mod identity;
mod references;
mod roots;
mod routes;
mod selection;
mod stamps;
mod text;
mod typed;
mod types;

use super::assumptions::Assumed;
use super::content::{Assessment, Contents};
use super::finding::{Finding, Plan, PossibleBreak};
use super::services::{self, PartTypes};
use super::values::{Equality, Objection};
use super::versions::{Both, EntryGroup, Side, Versions, View, loads};
use super::words;
use crate::model::{Blocked, Component, ElementId, Site, TypeId};
use crate::resolve::DocId;
use crate::sample::{Builder, ENDLESS, Style};
use crate::validate::Against;
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PairId(usize);

/// The declarations of one element of a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Declarations {
    old: ElementId,
    /// `None` if a lax wildcard now allows the element without a declaration.
    new: Option<ElementId>,
}

/// The ways of derivation that `xsi:type` may not use on an element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Blocks {
    extension: bool,
    restriction: bool,
}

impl Blocks {
    fn of(blocked: Blocked) -> Self {
        Self {
            extension: blocked.extension,
            restriction: blocked.restriction,
        }
    }

    fn blocked(self) -> Blocked {
        Blocked {
            extension: self.extension,
            restriction: self.restriction,
            substitution: false,
        }
    }
}

/// What is compared in a pair.
///
/// Types come with the declarations of their element only where those bear on its text. All other
/// elements of one type share a pair, so that the type is compared once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Task {
    /// An element of this old name.
    Element(Name, Both<Assessment>),
    Types(Both<TypeId>, Option<Declarations>),
    /// The elements that may stand for these heads. It only joins them to the types that allow them.
    Substitutes(Both<ElementId>),
    /// The types that `xsi:type` can select in place of these.
    Selection(Both<TypeId>, Both<Blocks>, Option<Declarations>),
}

struct Pair {
    task: Task,
    /// The pairs that lead here, the nearest to a root first.
    users: Vec<PairId>,
    /// Whether a document can start here. A pair of types that is a root is that of a message's part,
    /// or else one that no document uses.
    is_root: bool,
}

/// Where a value stands in the old version.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum ValueSite {
    Attribute(TypeId, Name),
    /// The text of an element or of a complex type.
    Text(Component),
}

/// A [`ValueSite`], as one pair meets it.
#[derive(Clone)]
struct Place {
    pair: PairId,
    value_site: ValueSite,
}

impl Place {
    /// `None` for the text of an element.
    fn attribute(&self) -> Option<Name> {
        match &self.value_site {
            ValueSite::Attribute(_, name) => Some(name.clone()),
            ValueSite::Text(_) => None,
        }
    }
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
    pub assumed: Assumed,
    contents: Contents<'a>,
    /// The simple types that have been compared, with the result.
    objections: FxHashMap<Both<TypeId>, Option<Objection>>,
    /// The values whose type or default changed, which identity constraints and assertions may see.
    retyped: FxHashMap<ValueSite, Equality>,
    id_changes: references::IdChanges,
    /// The old types that something refers to.
    referenced: FxHashSet<TypeId>,
    /// The pairs of types that are roots because a message of a service has them.
    parts: FxHashMap<PairId, PartTypes>,
    /// The index of the first pair that no document can get to.
    first_unused: usize,
}

impl<'a> Walk<'a> {
    pub fn run(versions: &'a Versions<'a>, group: EntryGroup) -> Self {
        let mut walk = Self::new(versions, group);
        let others = walk.start_at_roots();
        walk.visit_pending();
        walk.start_at_parts();
        walk.visit_pending();

        walk.judge_references();
        walk.judge_constraints_and_assertions();

        walk.start_at_unreached_elements(others);
        walk.visit_pending();
        walk.start_at_unused_types();
        walk.visit_pending();
        walk
    }

    fn new(versions: &'a Versions<'a>, group: EntryGroup) -> Self {
        let references = versions.old.model.references.iter();
        Self {
            versions,
            old: &versions.old,
            new: &versions.new,
            views: group.views,
            entries: group.entries,
            pairs: Vec::new(),
            ids: FxHashMap::default(),
            queue: VecDeque::new(),
            waiting: VecDeque::new(),
            findings: Vec::new(),
            assumed: Assumed::default(),
            contents: Contents::new(versions, group.views),
            objections: FxHashMap::default(),
            retyped: FxHashMap::default(),
            id_changes: references::IdChanges::default(),
            parts: FxHashMap::default(),
            referenced: references.filter_map(|each| each.to.type_id()).collect(),
            first_unused: usize::MAX,
        }
    }

    /// Ours come first, so that paths start there. Returns the global elements that are no roots.
    fn start_at_roots(&mut self) -> Vec<ElementId> {
        let (model, costs) = (self.old.model, &self.old.sampler.costs);
        let mut roots = costs.globals.clone();
        roots.retain(|&id| {
            model[id].origin.family == self.views.old.family && costs.of_element(id) != ENDLESS
        });
        roots.sort_by_key(|&id| !model.is_ours(id.into()));

        let declared = self.versions.declared_roots();
        let is_root = |id: &ElementId| declared.as_ref().is_none_or(|all| all.contains(id));
        let (roots, others): (Vec<_>, Vec<_>) = roots.into_iter().partition(is_root);
        for root in roots {
            self.start_at_root(root);
        }
        others
    }

    fn start_at_root(&mut self, root: ElementId) {
        let (old, new) = (self.old.model, self.new.model);
        let mut entries = self.entries.clone();
        entries.retain(|entries| loads(old, entries.old, root));
        if entries.is_empty() {
            return;
        }

        let as_root =
            |global: Option<Component>| global?.element().filter(|&id| !new[id].is_abstract);
        let kept = as_root(self.versions.in_family(root.into(), self.views.new.family));
        let renamed = as_root(self.versions.renamed(root.into()))
            .filter(|&id| new[id].origin.family == self.views.new.family);

        let task = |new| {
            let old_assessment = Assessment::Declared(root);
            Task::Element(
                old[root].name.clone(),
                Both {
                    old: old_assessment,
                    new,
                },
            )
        };
        let id = match kept.or(renamed) {
            Some(successor) => self.reach(None, task(Assessment::Declared(successor))),
            None => self.add(task(Assessment::Skip)),
        };
        self.pairs[id.0].is_root = true;

        let has_lost_it =
            |entries: &Both<DocId>| kept.is_none_or(|id| !loads(new, entries.new, id));
        if let Some(losing) = entries.into_iter().find(has_lost_it) {
            let possible_break = PossibleBreak {
                entries: Some(losing),
                ..PossibleBreak::of([Plan::Plain])
            };
            self.report(
                id,
                words::lost_element(self.versions, root, None).may_break(possible_break),
            );
        }
    }

    /// A part with a type is an element that no schema declares.
    fn start_at_parts(&mut self) {
        for part in services::part_types(self.versions) {
            let task = Task::Types(part.types, None);
            let has_both = |entries: &Both<DocId>| {
                loads(self.old.model, entries.old, part.types.old)
                    && loads(self.new.model, entries.new, part.types.new)
            };
            if self.entries.iter().any(has_both) && !self.ids.contains_key(&task) {
                let id = self.reach(None, task);
                self.pairs[id.0].is_root = true;
                self.parts.insert(id, part);
            }
        }
    }

    /// What the root of a document that follows `chain` is held to in each version.
    pub fn against(&self, chain: &[PairId]) -> Both<Against> {
        match chain.last().and_then(|root| self.parts.get(root)) {
            Some(part) => Both {
                old: Against::Type(part.types.old),
                new: Against::Type(part.types.new),
            },
            None => Both::default(),
        }
    }

    /// These span several elements, so they can be judged only when all pairs are known.
    fn judge_constraints_and_assertions(&mut self) {
        let declaring = identity::DeclaringElements::of(self);
        for id in (0..self.pairs.len()).map(PairId) {
            match self.pairs[id.0].task {
                Task::Element(_, assessments) => {
                    if let Some(old) = assessments.old.element() {
                        self.compare_constraints(id, old, assessments.new.element(), &declaring);
                    }
                }
                Task::Types(types, _) => self.compare_assertions(id, types),
                Task::Selection(..) | Task::Substitutes(_) => {}
            }
        }
    }

    /// The old types of all pairs so far.
    fn old_types(&self) -> impl Iterator<Item = TypeId> {
        self.pairs.iter().filter_map(|pair| match pair.task {
            Task::Types(types, _) => Some(types.old),
            _ => None,
        })
    }

    fn start_at_unused_types(&mut self) {
        let model = self.old.model;
        let used: FxHashSet<_> = self.old_types().flat_map(|id| model.lineage(id)).collect();

        for &global in &model[self.views.old.family].globals {
            if let Component::Type(old) = global
                && !used.contains(&old)
                && model.is_ours(global)
                && let Some(Component::Type(new)) =
                    self.versions.in_family(global, self.views.new.family)
            {
                let id = self.reach(None, Task::Types(Both { old, new }, None));
                self.pairs[id.0].is_root = true;
            }
        }
    }

    /// Adds a pair that will not be visited.
    fn add(&mut self, task: Task) -> PairId {
        self.pairs.push(Pair {
            task,
            users: Vec::new(),
            is_root: false,
        });
        PairId(self.pairs.len() - 1)
    }

    /// Notes that `from` leads to `task`, which will be visited if it is new.
    fn reach(&mut self, from: Option<PairId>, task: Task) -> PairId {
        let id = match self.ids.get(&task) {
            Some(&known) => known,
            None => {
                let id = self.add(task.clone());
                match task {
                    Task::Selection(..) => self.waiting.push_back(id),
                    _ => self.queue.push_back(id),
                }
                self.ids.insert(task, id);
                id
            }
        };

        let users = &mut self.pairs[id.0].users;
        if let Some(from) = from
            && users.last() != Some(&from)
        {
            users.push(from);
        }
        id
    }

    /// Breadth first, so that each pair is first reached by a shortest path.
    fn visit_pending(&mut self) {
        while let Some(id) = self.queue.pop_front().or_else(|| self.waiting.pop_front()) {
            match self.pairs[id.0].task.clone() {
                Task::Element(name, assessments) => self.compare_elements(id, &name, assessments),
                Task::Types(types, within) => self.compare_types(id, types, within),
                Task::Selection(types, blocks, within) => {
                    self.compare_selections(id, types, blocks, within)
                }
                Task::Substitutes(_) => {}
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
            Task::Substitutes(heads) => declared(Some(heads.old), Some(heads.new)),
            Task::Types(_, Some(Declarations { old, new })) => declared(Some(old), new),
            Task::Types(types, None) | Task::Selection(types, ..) => Both {
                old: self.old.site(types.old),
                new: self.new.site(types.new),
            },
        }
    }

    fn any_type(&self) -> Both<TypeId> {
        Both {
            old: self.old.model.built_in("anyType"),
            new: self.new.model.built_in("anyType"),
        }
    }

    /// The local name of an old type; empty if it is anonymous.
    fn type_name(&self, old: TypeId) -> &str {
        self.old.model[old]
            .name
            .as_ref()
            .map_or("", |name| &name.local)
    }

    fn retyped_attributes(&self, of: TypeId) -> impl Iterator<Item = &Name> {
        self.retyped
            .keys()
            .filter_map(move |value_site| match value_site {
                ValueSite::Attribute(owner, name) if *owner == of => Some(name),
                _ => None,
            })
    }

    fn report(&mut self, at: PairId, finding: Finding) {
        self.findings.push((at, finding));
    }

    /// A builder for the first old entry that loads `component`.
    fn builder(&self, component: Component) -> Builder<'a> {
        let builder =
            |entries: &Both<DocId>| Builder::new(&self.old.sampler, entries.old, Style::default());
        let loading = self
            .entries
            .iter()
            .map(builder)
            .find(|builder| builder.loads(component));
        loading.unwrap_or_else(|| builder(&self.entries[0]))
    }
}
