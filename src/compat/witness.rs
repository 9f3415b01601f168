//! Carrying out the plans of a threat, until the engine finds a document valid under the old schema and invalid under the new.

use super::Witness;
use super::finding::{Plan, Row, Threat};
use super::versions::Both;
use super::walk::{PairId, Walk};
use crate::automata::Role;
use crate::diagnostic::Diagnostic;
use crate::resolve::DocId;
use crate::sample::{Builder, Node, Step, Style, Value, proposals};
use crate::validate::Against;
use crate::xml::{Name, XSI};

/// Ways from a root, and entries for each, that are tried.
const ROUTES: usize = 6;
const ENTRIES: usize = 2;
const GUESSES: u64 = 120;

pub fn find(walk: &Walk, at: PairId, threat: &Threat) -> Option<Witness> {
    let old = &walk.versions.old;
    walk.chains(at)
        .take(ROUTES)
        .enumerate()
        .find_map(|(attempt, chain)| {
            let routes = threat
                .entries
                .iter()
                .chain(&walk.entries)
                .filter_map(|&entries| {
                    Some((
                        entries,
                        walk.route(
                            &Builder::new(&old.sampler, entries.old, Style::default()),
                            &chain,
                        )?,
                    ))
                });
            routes.take(ENTRIES).find_map(|(entries, route)| {
                let trial = Trial {
                    walk,
                    entries,
                    route: &route,
                    rule: threat.rule,
                };
                threat.plans.iter().find_map(|plan| match plan {
                    Plan::Guesses(test) if attempt == 0 => {
                        let hints: Vec<_> = proposals::around_literals(test).collect();
                        (0..GUESSES).find_map(|number| {
                            trial.run(&Plan::Plain, Style::guess(number), &hints)
                        })
                    }
                    Plan::Guesses(_) => None,
                    plan => trial.run(plan, Style::default(), &[]),
                })
            })
        })
}

struct Trial<'a> {
    walk: &'a Walk<'a>,
    entries: Both<DocId>,
    route: &'a [Step],
    rule: Option<&'a str>,
}

impl Trial<'_> {
    fn run(&self, plan: &Plan, style: Style, hints: &[String]) -> Option<Witness> {
        let versions = self.walk.versions;
        let builder = |style| Builder::new(&versions.old.sampler, self.entries.old, style);
        let (plain, (last, ancestors)) = (builder(Style::default()), self.route.split_last()?);
        let node = subject(&builder(style).with_hints(hints), plan, last)?;
        let mut root = plain.enclose(ancestors, node.clone())?;
        match plan {
            Plan::Twice(attribute, value) => {
                let twin = self
                    .route
                    .get(1..ancestors.len())
                    .and_then(|between| plain.graft(&mut root, between, &node));
                twin.or_else(|| {
                    place_anywhere(
                        &plain,
                        &mut root,
                        Role::Id,
                        node.value(attribute.as_ref()).unwrap_or(value),
                    )
                })?;
            }
            Plan::Referenced(attribute) => {
                let target = Value::pinned("target");
                let id = node
                    .value(attribute.as_ref())
                    .filter(|value| value.text == target.text);
                id.map(drop)
                    .or_else(|| place_anywhere(&plain, &mut root, Role::Id, &target))?;
                place_anywhere(&plain, &mut root, Role::IdRef, &target)?;
            }
            _ => {}
        }
        let document = plain.finish(root, Against::Declaration).ok()?;
        let errors = versions
            .new
            .loaded
            .validator
            .errors(
                self.entries.new,
                &versions.map.document(&document),
                Against::Declaration,
            )
            .ok()?;
        let is_meant = |error: &Diagnostic| {
            self.rule
                .is_none_or(|rule| error.notes.iter().any(|note| note.contains(rule)))
        };
        let (old_entry, new_entry) = (
            versions.old.file(self.entries.old),
            versions.new.file(self.entries.new),
        );
        errors.iter().any(is_meant).then_some(Witness {
            document,
            old_entry,
            new_entry,
        })
    }
}

/// The element at which the finding is, as `plan` wants it.
fn subject(builder: &Builder, plan: &Plan, step: &Step) -> Option<Node> {
    let mut node = match plan {
        Plan::As(type_id) => builder.node(Step {
            type_id: *type_id,
            ..step.clone()
        })?,
        // The rows may be found only in a type that is derived from the declared one.
        Plan::Rows(rows) => builder.node(rows.first()?.route.first()?.clone())?,
        _ => builder.node(step.clone())?,
    };
    match plan {
        Plan::Plain | Plan::As(_) | Plan::Guesses(_) => {}
        Plan::Nil(is_nil) => {
            node.set_attribute(&Name::new(XSI, "nil"), Value::pinned(is_nil.to_string()));
            if *is_nil {
                (node.text, node.children) = (None, Vec::new());
            }
        }
        Plan::With(attribute, value) | Plan::Twice(attribute, value) => {
            builder.overwrite(&mut node, attribute.as_ref(), value)
        }
        Plan::Referenced(attribute) => {
            if builder
                .value_with_role(step, Role::Id)
                .is_some_and(|(holder, _)| attribute.is_none() || holder == *attribute)
            {
                let (holder, _) = builder.value_with_role(step, Role::Id)?;
                builder.overwrite(&mut node, holder.as_ref(), &Value::pinned("target"));
            }
        }
        Plan::Children(steps) => {
            let child = |step: &Step| {
                builder.node(
                    step.element
                        .map_or_else(|| step.clone(), |element| builder.step(element)),
                )
            };
            node.children = steps
                .iter()
                .map(|step| {
                    Some(Node {
                        pinned: true,
                        ..child(step)?
                    })
                })
                .collect::<Option<_>>()?;
        }
        Plan::Holding(child) => {
            node.children = vec![Node {
                pinned: true,
                ..(**child).clone()
            }]
        }
        Plan::Rows(rows) => add_rows(builder, &mut node, rows)?,
    }
    Some(node)
}

/// Gives all `rows` the values of the first one's fields.
fn add_rows(builder: &Builder, scope: &mut Node, rows: &[Row]) -> Option<()> {
    let mut shared: Vec<Value> = Vec::new();
    for Row {
        route,
        fields,
        padding: (before, after),
    } in rows
    {
        let mut fill = |node: &mut Node| {
            for (index, field) in fields.iter().enumerate() {
                let ((address, attribute), own) = builder.supply(node, field)?;
                shared.extend((index == shared.len()).then(|| own.clone()));
                let value = Value {
                    text: format!("{before}{}{after}", shared[index].text),
                    pinned: true,
                    ..own
                };
                node.pin_down_to(&address);
                node.at_mut(&address).set_value(attribute.as_ref(), value);
            }
            Some(())
        };
        match route[1..].split_last() {
            None => fill(scope)?,
            Some((last, between)) => {
                let mut node = builder.node(last.clone())?;
                fill(&mut node)?;
                builder.graft(scope, between, &node)?;
            }
        }
    }
    Some(())
}

/// Puts `value` in a place with `role` that is not pinned yet.
fn place_anywhere(builder: &Builder, root: &mut Node, role: Role, value: &Value) -> Option<()> {
    builder.add_with_role(root, role, |own| Value {
        text: value.text.clone(),
        pinned: true,
        ..own
    })
}
