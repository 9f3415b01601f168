//! Carrying out the plans of a possible break, until the validator finds a document valid under the old
//! schema and invalid under the new one. Only such a document makes a change breaking.

use super::Witness;
use super::finding::{Padding, Plan, PossibleBreak, Row};
use super::versions::{Both, Versions};
use super::walk::{PairId, Walk};
use crate::automata::Role;
use crate::diagnostic::Diagnostic;
use crate::resolve::DocId;
use crate::sample::{Builder, Node, Step, Style, Value, proposals};
use crate::validate::Against;
use crate::xml::{Name, XSI};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The routes from a root that are tried, and the entries for each.
const ROUTES: usize = 6;
const ENTRIES: usize = 2;
/// The random instances that are tried, on the first route only.
const GUESSES: u64 = 120;
/// The size, in elements and attributes, from which an element's children share their witnesses.
const LONG: u64 = 100;
/// The ID that a witness refers to.
const TARGET: &str = "target";

pub fn find(walk: &Walk, at: PairId, possible_break: &PossibleBreak) -> Option<Witness> {
    let versions = walk.versions;
    for (attempt, chain) in walk.chains(at).take(ROUTES).enumerate() {
        let trial_in = |&entries: &Both<DocId>| {
            let builder = Builder::new(&versions.old.sampler, entries.old, Style::default());
            Some(Trial {
                walk,
                entries,
                route: walk.route(&builder, &chain)?,
                against: walk.against(&chain),
                rule: possible_break.rule,
            })
        };

        let entries = possible_break.entries.iter().chain(&walk.entries);
        for trial in entries.filter_map(trial_in).take(ENTRIES) {
            let found = possible_break.plans.iter().find_map(|plan| match plan {
                Plan::Guesses(test) if attempt == 0 => trial.guess(test),
                Plan::Guesses(_) => None,
                plan => trial.run(plan, Style::default(), &[]),
            });
            if found.is_some() {
                return found;
            }
        }
    }
    None
}

/// A value that a child had, and that its new type refuses.
struct LostValue<'a> {
    /// The index of its possible break.
    index: usize,
    child: Step,
    attribute: Option<&'a Name>,
    value: &'a Value,
}

/// Witnesses for some of `possible_breaks`, by their indexes.
///
/// If a thousand required children each lose a value, each witness needs all thousand. So those of
/// one long parent share a document, which has all the values.
pub fn find_shared(
    walk: &Walk,
    possible_breaks: &[(PairId, &PossibleBreak)],
) -> Vec<(usize, Arc<Witness>)> {
    let builder = Builder::new(
        &walk.versions.old.sampler,
        walk.entries[0].old,
        Style::default(),
    );
    let mut by_parent = FxHashMap::<_, Vec<_>>::default();
    for (index, &(at, possible_break)) in possible_breaks.iter().enumerate() {
        if let [Plan::With(attribute, value), ..] = &possible_break.plans[..]
            && let Some((element, parent)) = walk.child_of_long_parent(at, LONG)
            && walk.refuses(at, attribute.as_ref(), &value.text)
        {
            by_parent.entry(parent).or_default().push(LostValue {
                index,
                child: builder.step(element),
                attribute: attribute.as_ref(),
                value,
            });
        }
    }

    let mut found = Vec::new();
    for (parent, mut values) in by_parent {
        if values.len() > 1
            && let Some(chain) = walk.chains(parent).next()
            && let Some(route) = walk.route(&builder, &chain)
        {
            let trial = Trial {
                walk,
                entries: walk.entries[0],
                route,
                against: walk.against(&chain),
                rule: None,
            };
            if let Some(witness) = trial.run_together(&mut values).map(Arc::new) {
                found.extend(values.iter().map(|it| (it.index, witness.clone())));
            }
        }
    }
    found
}

/// One place in the documents of one entry, at which plans are carried out.
struct Trial<'a> {
    walk: &'a Walk<'a>,
    entries: Both<DocId>,
    /// From the root to the element that the finding is about.
    route: Vec<Step>,
    /// What the root is held to.
    against: Both<Against>,
    /// See [`PossibleBreak::rule`].
    rule: Option<&'a str>,
}

impl Trial<'_> {
    fn builder(&self, style: Style) -> Builder<'_> {
        Builder::new(&self.walk.versions.old.sampler, self.entries.old, style)
    }

    /// Tries random instances, with values around the literals of the XPath `test` among them.
    fn guess(&self, test: &str) -> Option<Witness> {
        let hints: Vec<_> = proposals::around_literals(test).collect();
        (0..GUESSES).find_map(|number| self.run(&Plan::Plain, Style::guess(number), &hints))
    }

    fn run(&self, plan: &Plan, style: Style, hints: &[String]) -> Option<Witness> {
        let (last, ancestors) = self.route.split_last()?;
        let subject = subject(
            self.walk,
            &self.builder(style).with_hints(hints),
            plan,
            last,
        )?;

        let plain = self.builder(Style::default());
        let mut root = plain.enclose(ancestors, subject.clone())?;
        match plan {
            Plan::Twice(attribute, value) => {
                // Repeat the element itself if the route allows it, and else only its ID.
                let is_repeated = match ancestors.split_first() {
                    Some((_, between)) => plain.graft(&mut root, between, &subject).is_some(),
                    None => false,
                };
                if !is_repeated {
                    let id = subject.value(attribute.as_ref()).unwrap_or(value);
                    place_anywhere(&plain, &mut root, Role::Id, &id.text)?;
                }
            }
            Plan::Referenced(attribute) => {
                let id = subject.value(attribute.as_ref());
                if id.is_none_or(|id| id.text != TARGET) {
                    place_anywhere(&plain, &mut root, Role::Id, TARGET)?;
                }
                place_anywhere(&plain, &mut root, Role::IdRef, TARGET)?;
            }
            _ => {}
        }

        // The builder finishes only a document that the old version accepts.
        self.confirm(plain.finish(root, self.against.old).ok()?)
    }

    /// Puts `values` into the children of the smallest instance, and keeps those that find a place.
    fn run_together(&self, values: &mut Vec<LostValue>) -> Option<Witness> {
        let (last, ancestors) = self.route.split_last()?;
        let builder = self.builder(Style::default());
        let mut parent = builder.node(last.clone())?;

        let children = parent.children.iter().enumerate();
        let places: FxHashMap<_, _> = children.map(|(at, it)| (it.step.element, at)).collect();
        let mut filled = FxHashSet::default();
        let mut placed = Vec::new();
        for lost in values.drain(..) {
            if let Some(&at) = places.get(&lost.child.element)
                && parent.children[at].step == lost.child
                && filled.insert((at, lost.attribute))
            {
                builder.overwrite(&mut parent.children[at], lost.attribute, lost.value);
                parent.children[at].pinned = true;
                placed.push(lost);
            }
        }
        *values = placed;

        let root = builder.enclose(ancestors, parent)?;
        self.confirm(builder.finish(root, self.against.old).ok()?)
    }

    /// `document` as a witness, if the new version rejects it for the reason that is meant.
    fn confirm(&self, document: String) -> Option<Witness> {
        let Versions { old, new, .. } = self.walk.versions;
        let moved = self.walk.versions.moved_document(&document);
        let errors = new
            .loaded
            .validator
            .errors(self.entries.new, &moved, self.against.new);

        let is_meant = |error: &Diagnostic| match self.rule {
            Some(rule) => error.notes.iter().any(|note| note.contains(rule)),
            None => true,
        };
        if !errors.ok()?.iter().any(is_meant) {
            return None;
        }
        Some(Witness {
            document,
            old_entry: old.file(self.entries.old),
            new_entry: new.file(self.entries.new),
        })
    }
}

/// The element that the finding is about, as `plan` wants it.
fn subject(walk: &Walk, builder: &Builder, plan: &Plan, step: &Step) -> Option<Node> {
    let mut node = builder.node(match plan {
        Plan::As(type_id) => walk.with_type(step, *type_id),
        // The rows may be found only in a type that is derived from the declared one.
        Plan::Rows(rows) => rows.first()?.route.first()?.clone(),
        _ => step.clone(),
    })?;

    match plan {
        Plan::Plain | Plan::As(_) | Plan::Guesses(_) => {}
        Plan::Nil(is_nil) => {
            node.set_attribute(&Name::new(XSI, "nil"), Value::pinned(is_nil.to_string()));
            if *is_nil {
                node.text = None;
                node.children.clear();
            }
        }
        Plan::With(attribute, value) | Plan::Twice(attribute, value) => {
            builder.overwrite(&mut node, attribute.as_ref(), value);
        }
        Plan::Referenced(attribute) => {
            if let Some((id_attribute, _)) = builder.value_with_role(step, Role::Id)
                && (attribute.is_none() || id_attribute == *attribute)
            {
                builder.overwrite(&mut node, id_attribute.as_ref(), &Value::pinned(TARGET));
            }
        }
        Plan::Children(steps) => {
            node.children.clear();
            for step in steps {
                let step = step
                    .element
                    .map_or_else(|| step.clone(), |id| builder.step(id));
                node.children.push(pinned(builder.node(step)?));
            }
        }
        Plan::Holding(child) => node.children = vec![pinned((**child).clone())],
        Plan::Rows(rows) => add_rows(builder, &mut node, rows)?,
    }
    Some(node)
}

/// `node`, marked so that the builder keeps it when it repairs the document.
fn pinned(node: Node) -> Node {
    Node {
        pinned: true,
        ..node
    }
}

/// Adds `rows` below `scope`, all with the values that the fields of the first one have.
fn add_rows(builder: &Builder, scope: &mut Node, rows: &[Row]) -> Option<()> {
    let mut shared = Vec::new();
    for row in rows {
        match row.route[1..].split_last() {
            None => fill_fields(builder, scope, row, &mut shared)?,
            Some((last, between)) => {
                let mut node = builder.node(last.clone())?;
                fill_fields(builder, &mut node, row, &mut shared)?;
                builder.graft(scope, between, &node)?;
            }
        }
    }
    Some(())
}

/// Gives the fields of `row` in `node` the `shared` texts. A field that has none yet adds its own.
fn fill_fields(
    builder: &Builder,
    node: &mut Node,
    row: &Row,
    shared: &mut Vec<String>,
) -> Option<()> {
    let Padding { before, after } = row.padding;
    for (index, field) in row.fields.iter().enumerate() {
        let ((address, attribute), own) = builder.supply(node, field)?;
        if index == shared.len() {
            shared.push(own.text.clone());
        }

        let value = Value {
            text: format!("{before}{}{after}", shared[index]),
            pinned: true,
            ..own
        };
        node.pin_down_to(&address);
        node.at_mut(&address).set_value(attribute.as_ref(), value);
    }
    Some(())
}

/// Puts `text` in a place with `role` that is not pinned yet.
fn place_anywhere(builder: &Builder, root: &mut Node, role: Role, text: &str) -> Option<()> {
    builder.add_with_role(root, role, |own| Value {
        text: text.into(),
        pinned: true,
        ..own
    })
}
