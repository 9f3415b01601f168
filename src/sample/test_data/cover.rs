//! A few documents that together use every element, attribute, listed value, branch and type.
//!
//! Each document takes as many goals as it has room for. One that is invalid is made again with half
//! as many, until the one goal that cannot be reached is known.

use super::goals::{Goal, Plan, goals_of, value_constraint_of};
use super::{Subject, TestData};
use crate::automata::Slot;
use crate::diagnostic::{Diagnostic, codes};
use crate::model::{
    Compositor, EffectiveAttribute, Model, Particle, Site, TypeId, ValueConstraint,
};
use crate::project::XsdVersion;
use crate::sample::build::{Content, is_fixed};
use crate::sample::{Builder, ENDLESS, Extent, Node, Step, Style, Value, alternatives};
use rustc_hash::{FxHashMap, FxHashSet};

/// The goals and the elements of one document. More would be hard to read, and slow to repair.
const MOST_GOALS: usize = 2048;
const MOST_ELEMENTS: u64 = 4000;
/// Attempts with random values at a goal that an assertion refuses.
const GUESSES: u64 = 40;

#[derive(Clone, Default)]
struct Progress {
    /// Those that are reached, or given up.
    settled: FxHashSet<Goal>,
    /// The types in which nothing is left to do.
    done: FxHashSet<TypeId>,
    /// For each simple type, how many of its listed values are known to be settled.
    values_passed: FxHashMap<TypeId, usize>,
}

impl Subject<'_> {
    pub fn covering(&self) -> Result<TestData, Diagnostic> {
        let plain = self.builder(Style::default());
        let plan = Plan::new(&plain, &self.forms);
        let mut data = TestData::default();
        let mut progress = Progress::default();
        let mut reached = FxHashSet::default();

        let mut room = MOST_GOALS;
        loop {
            let mut attempt = self.attempt(&plan, &progress, room, None);
            if attempt.gained.is_empty() {
                break;
            }
            if attempt.text.is_none() && room > 1 {
                room = (room.min(attempt.gained.len()) / 2).max(1);
                continue;
            }

            if attempt.text.is_none() && self.sampler.model().set.version == XsdVersion::V1_1 {
                let mut guesses =
                    (0..GUESSES).map(|seed| self.attempt(&plan, &progress, 1, Some(seed)));
                attempt = guesses
                    .find(|guess| guess.text.is_some())
                    .unwrap_or(attempt);
            }
            if let Some(text) = attempt.text {
                data.add(text);
                reached.extend(attempt.gained);
                room = (room * 2).min(MOST_GOALS);
            } else {
                room = MOST_GOALS;
            }
            progress = attempt.progress;
        }

        if data.documents.is_empty() {
            data.add(self.document(Extent::Minimal)?);
        }
        let missed = plan.goals.iter().filter(|goal| !reached.contains(goal));
        data.warnings = missed.map(|&goal| not_covered(plain.model, goal)).collect();
        Ok(data)
    }

    /// A document with up to `room` further goals.
    fn attempt(&self, plan: &Plan, progress: &Progress, room: usize, seed: Option<u64>) -> Attempt {
        let style = seed.map_or(Style::default(), Style::guess);
        let builder = self.builder(style).keeping_attributes();
        let mut cover = Cover {
            builder: &builder,
            plan,
            progress: progress.clone(),
            gained: Vec::new(),
            room,
        };

        let form = self.forms.iter().find(|form| cover.wants(None, None, form));
        let node = form.and_then(|form| cover.element(None, None, form));
        Attempt {
            text: self.finish(&builder, node).ok(),
            progress: cover.progress,
            gained: cover.gained,
        }
    }
}

struct Attempt {
    /// `None` if it is not valid.
    text: Option<String>,
    progress: Progress,
    gained: Vec<Goal>,
}

fn not_covered(model: &Model, goal: Goal) -> Diagnostic {
    let node = model.node(goal);
    let name = ["name", "ref", "value"]
        .into_iter()
        .find_map(|name| node.token(name));
    let what = match name {
        Some(name) => format!("the {} `{name}`", node.local()),
        None => format!("this `{}`", node.qname()),
    };
    let warning = codes::NO_SAMPLE.warning(format!("no valid document was found that uses {what}"));
    warning
        .at(model.place(goal))
        .help("write an example for it by hand, if there can be one")
}

/// One document in the making.
struct Cover<'a> {
    builder: &'a Builder<'a>,
    plan: &'a Plan,
    progress: Progress,
    gained: Vec<Goal>,
    room: usize,
}

impl Cover<'_> {
    fn has_room(&self) -> bool {
        self.gained.len() < self.room && self.builder.size() < MOST_ELEMENTS
    }

    fn is_open(&self, goal: Goal) -> bool {
        !self.progress.settled.contains(&goal)
    }

    fn settle(&mut self, goal: Goal) {
        if self.progress.settled.insert(goal) {
            self.gained.push(goal);
        }
    }

    /// Whether there is a goal at `step`, or within it. `parent` is the type whose `leaf` it fills.
    fn wants(&mut self, parent: Option<TypeId>, leaf: Option<Site>, step: &Step) -> bool {
        let model = self.builder.model;
        let text = model.text_type(step.type_id);
        goals_of(model, leaf, step).any(|goal| self.is_open(goal))
            || text.is_some_and(|simple| {
                self.next_value(simple, value_constraint_of(model, step))
                    .is_some()
            })
            || (self.may_enter(parent, step) && self.has_goals_within(step.type_id))
    }

    /// A type with children is entered from only one parent, which ends every recursion.
    fn may_enter(&self, parent: Option<TypeId>, step: &Step) -> bool {
        let (model, type_id) = (self.builder.model, step.type_id);
        let has_children = model.element_content(type_id).is_some();
        self.builder.sampler.costs.of_type(type_id) != ENDLESS
            && !(has_children && is_fixed(value_constraint_of(model, step)))
            && (!has_children || self.plan.outline.parent(type_id) == parent)
    }

    fn has_goals_within(&mut self, type_id: TypeId) -> bool {
        if self.progress.done.contains(&type_id) {
            return false;
        }

        let model = self.builder.model;
        let uses = model.attributes_of(type_id.into()).uses;
        let content = model.element_content(type_id);
        let has_goals = uses.iter().any(|used| self.wants_attribute(used))
            || content.is_some_and(|content| self.wants_particle(type_id, &content.particle));
        if !has_goals {
            self.progress.done.insert(type_id);
        }
        has_goals
    }

    fn wants_attribute(&mut self, used: &EffectiveAttribute) -> bool {
        self.is_open(used.site)
            || self
                .next_value(used.declaration.type_id, used.value_constraint)
                .is_some()
    }

    fn wants_particle(&mut self, parent: TypeId, particle: &Particle) -> bool {
        match self.builder.model.compositor(&particle.term) {
            Some((_, parts)) => parts.iter().any(|part| self.wants_particle(parent, part)),
            None if Slot::of(particle).and_then(Slot::element).is_none() => {
                particle.site.is_some_and(|site| self.is_open(site))
            }
            None => self.wanted_filler(parent, particle).is_some(),
        }
    }

    fn wanted_filler(&mut self, parent: TypeId, leaf: &Particle) -> Option<Step> {
        let mut fillers = self.builder.fillers(leaf).into_iter();
        fillers.find(|step| self.wants(Some(parent), leaf.site, step))
    }

    /// The first listed value of `simple` that has not been used.
    fn next_value(
        &mut self,
        simple: TypeId,
        value_constraint: Option<&ValueConstraint>,
    ) -> Option<(Goal, Value)> {
        if is_fixed(value_constraint) {
            return None;
        }

        let values = self.plan.values.get(&simple)?;
        let passed = self.progress.values_passed.entry(simple).or_default();
        while self.progress.settled.contains(&values.get(*passed)?.0) {
            *passed += 1;
        }
        Some(values[*passed].clone())
    }

    /// The same, if this document has room for it.
    fn take_value(
        &mut self,
        simple: TypeId,
        value_constraint: Option<&ValueConstraint>,
    ) -> Option<Value> {
        let (goal, value) = self.next_value(simple, value_constraint)?;
        if !self.has_room() {
            return None;
        }
        self.settle(goal);
        Some(value)
    }

    fn element(&mut self, parent: Option<TypeId>, leaf: Option<Site>, step: &Step) -> Option<Node> {
        let (builder, model) = (self.builder, self.builder.model);
        for goal in goals_of(model, leaf, step) {
            self.settle(goal);
        }

        let mut node = builder.node(step.clone())?;
        node.pinned = true;
        if let Some(simple) = model.text_type(step.type_id)
            && let Some(value) = self.take_value(simple, value_constraint_of(model, step))
        {
            node.text = Some(value);
        }
        if self.has_room() && self.may_enter(parent, step) && self.has_goals_within(step.type_id) {
            builder.within(step.clone(), || self.fill(&mut node))?;
        }
        Some(node)
    }

    fn fill(&mut self, node: &mut Node) -> Option<()> {
        let (model, type_id) = (self.builder.model, node.step.type_id);
        for used in model.attributes_of(type_id.into()).uses {
            if !self.has_room() || !self.wants_attribute(&used) {
                continue;
            }
            let name = &used.declaration.name;
            let value = self.take_value(used.declaration.type_id, used.value_constraint);
            self.settle(used.site);
            match value {
                Some(value) => node.set_attribute(name, value),
                None => self.builder.ensure_attribute(node, name)?,
            }
        }
        alternatives::select(model, node);

        if let Some(content) = model.element_content(type_id)
            && self.has_room()
            && self.wants_particle(type_id, &content.particle)
        {
            node.children.clear();
            self.add_particle(type_id, &content.particle, &mut node.children)?;
        }
        Some(())
    }

    /// Repeats `particle` while it has goals, and then as often as it must still occur.
    fn add_particle(
        &mut self,
        parent: TypeId,
        particle: &Particle,
        out: &mut Vec<Node>,
    ) -> Option<()> {
        let mut rest = particle.clone();
        while rest.occurs.max != Some(0) && self.has_room() && self.wants_particle(parent, particle)
        {
            let before = self.gained.len();
            self.add_term(parent, particle, out)?;
            rest.occurs.min = rest.occurs.min.saturating_sub(1);
            rest.occurs.max = rest.occurs.max.map(|max| max - 1);
            if self.gained.len() == before {
                break;
            }
        }
        self.builder.add_particle(&rest, Content::Required, out)
    }

    fn add_term(&mut self, parent: TypeId, particle: &Particle, out: &mut Vec<Node>) -> Option<()> {
        match self.builder.model.compositor(&particle.term) {
            Some((Compositor::Choice, branches)) => {
                let branch = branches
                    .iter()
                    .find(|branch| self.wants_particle(parent, branch))?;
                self.add_particle(parent, branch, out)?;
            }
            Some((_, parts)) => {
                for part in parts {
                    self.add_particle(parent, part, out)?;
                }
            }
            None => match self.wanted_filler(parent, particle) {
                Some(step) => out.push(self.element(Some(parent), particle.site, &step)?),
                None => {
                    self.settle(particle.site?);
                    let mut node = self.builder.filler(Slot::of(particle)?)?;
                    node.pinned = true;
                    out.push(node);
                }
            },
        }
        Some(())
    }
}
