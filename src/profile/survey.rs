//! What each line names in a schema set: in the base, or in the profile that was cut from it.

use super::lines::{Action, Item, Lines, State, Step};
use super::roots::global_elements;
use crate::model::{ElementId, Model, Occurs, Particle, Process, Site, Term, TypeId, Wildcard};
use crate::schema_tree::content::{descendants, elements_at, leaves_of, occurrences};
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::collections::{BTreeSet, VecDeque};

/// Each of the lists is in the order of the lines.
pub struct Survey {
    pub hits: Vec<Vec<Hit>>,
    /// For a `require`, the parents that can do without what it names.
    pub lacks: Vec<Vec<Lack>>,
    /// For each step, the names that have matched it.
    pub names: Vec<Vec<BTreeSet<Name>>>,
    /// For each step, the names that it could have matched.
    pub offered: Vec<Vec<BTreeSet<String>>>,
}

/// An element or an attribute that a line names.
pub struct Hit {
    /// Its particle, its attribute use, or the declaration of a root.
    pub site: Site,
    /// How often its parent may have it. `None` if only a wildcard allows it.
    pub occurs: Option<Occurs>,
    /// The simple types that its value may have. `None` for a type without simple content.
    pub text_types: Vec<Option<TypeId>>,
    pub fixed: Option<String>,
    pub default: Option<String>,
}

/// A parent with a type that does not declare what a `require` asks for.
pub struct Lack {
    pub parent: Name,
    /// Whether neither `xsi:type` nor a wildcard can make up for that.
    pub is_in_all_types: bool,
}

struct Walk<'a> {
    model: &'a Model,
    lines: &'a Lines<'a>,
    survey: Survey,
    seen: FxHashSet<(TypeId, State)>,
    pending: VecDeque<(TypeId, State)>,
    seen_wildcards: FxHashSet<(Option<Site>, State)>,
    globals: Vec<ElementId>,
}

impl Survey {
    pub fn of(model: &Model, lines: &Lines, roots: &[ElementId]) -> Self {
        let lengths = || lines.all.iter().map(|line| line.steps.len());
        let family = roots.first().map(|&root| model[root].origin.family);
        let globals = global_elements(model).filter(|&id| Some(model[id].origin.family) == family);
        let mut walk = Walk {
            model,
            lines,
            survey: Self {
                hits: lines.all.iter().map(|_| Vec::new()).collect(),
                lacks: lines.all.iter().map(|_| Vec::new()).collect(),
                names: lengths()
                    .map(|steps| vec![BTreeSet::new(); steps])
                    .collect(),
                offered: lengths()
                    .map(|steps| vec![BTreeSet::new(); steps])
                    .collect(),
            },
            seen: FxHashSet::default(),
            pending: VecDeque::new(),
            seen_wildcards: FxHashSet::default(),
            globals: globals.filter(|&id| !model[id].is_abstract).collect(),
        };

        for &root in roots {
            let site = model[root].origin.site;
            walk.element(&lines.start(), root, site, &|| Some(Occurs::ONCE));
        }
        while let Some((id, state)) = walk.pending.pop_front() {
            walk.content(id, &state);
        }
        walk.survey
    }
}

/// The types that can govern `element`: its own, its alternatives, and those that `xsi:type` may name.
///
/// What is derived from a built-in type does not count, as that would be all types.
pub fn governing_types(model: &Model, element: ElementId) -> Vec<TypeId> {
    let declared = model[element].type_id;
    let mut found = vec![declared];
    found.extend(model[element].alternatives.iter().map(|one| one.type_id));

    for base in found.clone() {
        if model[base].origin.is_some() {
            let mut derived = descendants(model, base);
            derived.retain(|&id| model[id].name.is_some() && !found.contains(&id));
            derived.retain(|&id| model.may_stand_for(id, base, model.blocks(element)));
            found.extend(derived);
        }
    }
    found.retain(|&id| !model[id].is_abstract());
    found
}

/// Whether the type `id` declares a child or an attribute that `step` matches.
fn declares(model: &Model, id: TypeId, step: &Step) -> bool {
    if step.is_attribute {
        let uses = model.attributes_of(id.into()).uses;
        let mut names = uses.iter().map(|used| &used.declaration.name);
        return names.any(|name| step.matches(Item::Attribute(name)));
    }
    let leaves = leaves_of(model, id).into_iter();
    let mut children = leaves.flat_map(|leaf| elements_at(model, leaf));
    children.any(|child| step.matches(Item::Element(&model[child].name)))
}

/// Whether the type `id` has a wildcard for the kind of node that `step` matches.
fn is_open(model: &Model, id: TypeId, step: &Step) -> bool {
    if step.is_attribute {
        return model.attributes_of(id.into()).wildcard.is_some();
    }
    let is_wildcard = |leaf: &&Particle| matches!(leaf.term, Term::Wildcard(_));
    let content = model.element_content(id);
    content.is_some_and(|one| one.open.is_some()) || leaves_of(model, id).iter().any(is_wildcard)
}

impl Walk<'_> {
    fn content(&mut self, id: TypeId, state: &State) {
        let model = self.model;
        for used in model.attributes_of(id.into()).uses {
            let item = Item::Attribute(&used.declaration.name);
            let value = |fixed| used.value_constraint.filter(|one| one.fixed == fixed);
            self.record(state, item, &|| Hit {
                site: used.site,
                occurs: Some(Occurs {
                    min: used.required.into(),
                    max: Some(1),
                }),
                text_types: vec![Some(used.declaration.type_id)],
                fixed: value(true).map(|value_constraint| value_constraint.value.clone()),
                default: value(false).map(|value_constraint| value_constraint.value.clone()),
            });
        }

        let Some(content) = model.element_content(id) else {
            return;
        };
        for leaf in leaves_of(model, id) {
            if let Term::Wildcard(wildcard) = &leaf.term {
                self.wildcard(wildcard, state);
            }
            for element in elements_at(model, leaf) {
                let occurs = || Some(occurrences(model, &content.particle, &model[element].name));
                let site = leaf.site.unwrap_or(model[element].origin.site);
                self.element(state, element, site, &occurs);
            }
        }
        if let Some(open) = &content.open {
            self.wildcard(&open.wildcard, state);
        }
    }

    fn wildcard(&mut self, wildcard: &Wildcard, state: &State) {
        let is_new = self.seen_wildcards.insert((wildcard.site, state.clone()));
        if !is_new || wildcard.process == Process::Skip {
            return;
        }

        for element in self.globals.clone() {
            let site = self.model[element].origin.site;
            if wildcard.allows(&self.model[element].name) {
                self.element(state, element, site, &|| None);
            }
        }
        // An element without a declaration may hold any other.
        if wildcard.process == Process::Lax {
            let inside = self.lines.advance(state, &Name::default());
            self.enter(self.model.built_in("anyType"), &inside);
        }
    }

    fn element(
        &mut self,
        state: &State,
        id: ElementId,
        site: Site,
        occurs: &dyn Fn() -> Option<Occurs>,
    ) {
        let (model, declaration) = (self.model, &self.model[id]);
        let value = |fixed| {
            declaration
                .value_constraint
                .as_ref()
                .filter(|one| one.fixed == fixed)
        };
        let text_types = || {
            governing_types(model, id)
                .into_iter()
                .map(|id| model.text_type(id))
        };
        self.record(state, Item::Element(&declaration.name), &|| Hit {
            site,
            occurs: occurs(),
            text_types: text_types().collect(),
            fixed: value(true).map(|value_constraint| value_constraint.value.clone()),
            default: value(false).map(|value_constraint| value_constraint.value.clone()),
        });

        let inside = self.lines.advance(state, &declaration.name);
        if !inside.positions.is_empty() {
            let types = governing_types(model, id);
            self.record_lacks(&declaration.name, &types, &inside);
            for type_id in types {
                self.enter(type_id, &inside);
            }
        }
    }

    fn record_lacks(&mut self, parent: &Name, types: &[TypeId], inside: &State) {
        let model = self.model;
        for &(index, step) in &inside.positions {
            let line = &self.lines.all[index];
            let (Action::Require, [last]) = (line.action, &line.steps[step..]) else {
                continue;
            };
            if last.anywhere || types.iter().all(|&id| declares(model, id, last)) {
                continue;
            }

            let may_have = |&id: &TypeId| declares(model, id, last) || is_open(model, id, last);
            self.survey.lacks[index].push(Lack {
                parent: parent.clone(),
                is_in_all_types: !types.iter().any(may_have),
            });
        }
    }

    fn enter(&mut self, id: TypeId, state: &State) {
        let is_of_use = self.model[id].complex().is_some() && !state.positions.is_empty();
        if is_of_use && self.seen.insert((id, state.clone())) {
            self.pending.push_back((id, state.clone()));
        }
    }

    fn record(&mut self, state: &State, item: Item, hit: &dyn Fn() -> Hit) {
        let (Item::Element(name) | Item::Attribute(name)) = item;
        for &(line, step) in &state.positions {
            let steps = &self.lines.all[line].steps;
            let offered = &mut self.survey.offered[line][step];
            let is_of_kind = steps[step].is_attribute == matches!(item, Item::Attribute(_));
            if is_of_kind && !offered.contains(&*name.local) {
                offered.insert(name.local.to_string());
            }

            if steps[step].matches(item) {
                self.survey.names[line][step].insert(name.clone());
                if step + 1 == steps.len() {
                    self.survey.hits[line].push(hit());
                }
            }
        }
    }
}
