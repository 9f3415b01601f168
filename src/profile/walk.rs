//! Finding the places, from the roots down.

use super::cuts::Cuts;
use super::faults;
use super::lines::{Action, Item, Line, State};
use super::narrow::Given;
use super::places::{Children, Place, PlaceId, Places, View};
use super::roots::global_elements;
use super::survey::governing_types;
use crate::diagnostic::Report;
use crate::model::{ElementId, Model, Process, Site, Term, TypeId, Wildcard};
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

pub struct Walk<'a> {
    pub given: Given<'a>,
    pub model: &'a Model,
    pub places: Places,
    known_places: FxHashMap<(ElementId, State, Option<Vec<String>>), PlaceId>,
    known_views: FxHashMap<(TypeId, State), usize>,
    known_wildcards: FxHashSet<(Option<Site>, State)>,
    globals: Vec<ElementId>,
    /// For each line that drops something required, the first place where it does.
    refused: BTreeMap<usize, String>,
}

pub fn places(given: Given, report: &mut Report) -> Places {
    let Given {
        base,
        lines,
        usage,
        roots,
        ..
    } = given;
    let model = base.model();
    let globals = global_elements(model).filter(|&id| roots.loads(model, id));
    let mut walk = Walk {
        given,
        model,
        places: Places {
            named_types: usage.named_types.clone(),
            goes_by_examples: lines.settings.keep_examples,
            ..Places::default()
        },
        known_places: FxHashMap::default(),
        known_views: FxHashMap::default(),
        known_wildcards: FxHashSet::default(),
        globals: globals.filter(|&id| !model[id].is_abstract).collect(),
        refused: BTreeMap::new(),
    };

    for &root in &roots.elements {
        if given
            .dropping(&lines.start(), Item::Element(&model[root].name))
            .is_none()
        {
            walk.place(&lines.start(), root, "");
        }
    }
    walk.finish();

    for (&line, place) in &walk.refused {
        let path = lines.all[line].path;
        let is_its_opposite = |other: &Line| {
            matches!(other.action, Action::Require) && other.path.get_ref() == path.get_ref()
        };
        if lines.all.iter().any(is_its_opposite) {
            // That is not the base's fault, and `faults` has told it.
            continue;
        }

        let message = format!(
            "dropping `{path}` would widen {}, which requires `{place}`",
            base.label
        );
        let help =
            "take the line out, or drop the element around it; of a choice, one branch must stay";
        report.push(faults::error(lines, path, message).help(help));
    }
    if walk.places.all.is_empty() {
        let message = "the profile drops every root".into();
        report.push(faults::error(lines, &lines.settings.of, message));
    }

    let mut places = walk.places;
    places.settle(model);
    places
}

impl Walk<'_> {
    /// Visits places until neither they nor the restrictions' bases add any.
    fn finish(&mut self) {
        let mut next = 0;
        loop {
            while next < self.places.all.len() {
                self.visit(next);
                next += 1;
            }

            let before = (self.places.views.len(), self.kept_count());
            for &id in &self.given.usage.named_types {
                if self.places.chosen_types.insert(id) {
                    self.view(id, &self.given.lines.elsewhere(), "", false);
                }
            }
            self.keep_bases_of_restrictions();
            if next == self.places.all.len()
                && before == (self.places.views.len(), self.kept_count())
            {
                return;
            }
        }
    }

    fn kept_count(&self) -> usize {
        let cuts = self.places.shared.particles.values();
        cuts.map(|cut| 1 + usize::from(cut.is_kept) + cut.elements.len())
            .sum()
    }

    /// The place of `element` as a child of the one at `parent_path`, which has this `state`.
    pub fn place(&mut self, state: &State, element: ElementId, parent_path: &str) -> PlaceId {
        let declaration = &self.model[element];
        let is_fixed = declaration
            .value_constraint
            .as_ref()
            .is_some_and(|value_constraint| value_constraint.fixed);
        let text_type = if is_fixed {
            None
        } else {
            self.model.text_type(declaration.type_id)
        };
        let item = Item::Element(&declaration.name);
        let mut values = text_type.and_then(|id| self.given.values(state, item, id));

        // A default stays if it is listed, so its value is listed in its own spelling.
        if let (Some(id), Some(default)) = (text_type, &declaration.value_constraint) {
            for value in values.iter_mut().flatten() {
                if self
                    .given
                    .base
                    .validator
                    .is_same_value(id, [value, &default.value])
                {
                    value.clone_from(&default.value);
                }
            }
        }

        let inside = self.given.lines.advance(state, &declaration.name);
        let count = self.places.all.len();
        let key = (element, inside.clone(), values.clone());
        let id = *self.known_places.entry(key).or_insert(count);
        if id == count {
            self.places.of_element.entry(element).or_default().push(id);
            self.places.all.push(Place {
                element,
                state: inside,
                values,
                views: Vec::new(),
                path: format!("{parent_path}/{}", declaration.name.local),
                needs_own_type: false,
            });
        }
        id
    }

    fn visit(&mut self, id: PlaceId) {
        let place = &self.places.all[id];
        let (element, state, path) = (place.element, place.state.clone(), place.path.clone());
        let declared = self.model[element].type_id;

        for type_id in self.types(element, &state) {
            if type_id != declared {
                self.places.chosen_types.insert(type_id);
            }
            let view = self.view(type_id, &state, &path, type_id == declared);
            self.places.all[id].views.push(view);
        }
    }

    /// The types that stay possible for `element`.
    fn types(&self, element: ElementId, state: &State) -> Vec<TypeId> {
        let (model, given, declaration) = (self.model, self.given, &self.model[element]);
        let mut all = governing_types(model, element);
        all.retain(|&id| given.roots.loads(model, id));
        for &id in &given.usage.named_types {
            if !all.contains(&id)
                && model.may_stand_for(id, declaration.type_id, model.blocks(element))
            {
                all.push(id);
            }
        }
        if !given.lines.settings.is_minimal() || state.keeps_all {
            return all;
        }

        let is_wanted = |id: &TypeId| {
            *id == declaration.type_id
                || declaration
                    .alternatives
                    .iter()
                    .any(|one| one.type_id == *id)
                || given.usage.named_types.contains(id)
                || self.adds_what_is_kept(*id, declaration.type_id, state)
        };
        let wanted: Vec<_> = all.iter().copied().filter(is_wanted).collect();
        if wanted.is_empty() { all } else { wanted }
    }

    /// Whether a path goes on with a child or an attribute that `derived` has, and `base` lacks.
    fn adds_what_is_kept(&self, derived: TypeId, base: TypeId, state: &State) -> bool {
        let (model, lines) = (self.model, self.given.lines);
        let kept_names = |id: TypeId| {
            let elements = leaves_of(model, id)
                .into_iter()
                .flat_map(|leaf| elements_at(model, leaf));
            let elements = elements.map(|id| &model[id].name);
            let mut names: BTreeSet<_> = elements
                .filter(|name| lines.keeps(state, Item::Element(name)))
                .collect();

            let uses = model[id]
                .complex()
                .map(|_| model.attributes_of(id.into()).uses);
            let attributes = uses
                .into_iter()
                .flatten()
                .map(|used| &used.declaration.name);
            names.extend(attributes.filter(|name| lines.keeps(state, Item::Attribute(name))));
            names
        };
        !state.positions.is_empty() && !kept_names(derived).is_subset(&kept_names(base))
    }

    /// A line is at fault only if it breaks a type that `is_declared`; another need not be chosen.
    fn view(&mut self, type_id: TypeId, state: &State, path: &str, is_declared: bool) -> usize {
        let count = self.places.views.len();
        let index = *self
            .known_views
            .entry((type_id, state.clone()))
            .or_insert(count);
        if index < count {
            return index;
        }

        let mut view = View {
            type_id,
            cuts: Cuts::default(),
            children: Children::default(),
            path: path.into(),
        };
        if self.model[type_id].complex().is_some() {
            let narrowed = self.given.narrow(type_id, state);
            if is_declared {
                for (line, name) in narrowed.refused {
                    self.refused.entry(line).or_insert(format!("{path}/{name}"));
                }
            }
            view.cuts = narrowed.cuts;
            self.add_children(&mut view, state);
            self.places.shared.join(&view.cuts);
        }
        self.places.views.push(view);
        index
    }

    fn add_children(&mut self, view: &mut View, state: &State) {
        let model = self.model;
        for leaf in leaves_of(model, view.type_id) {
            let cut = leaf.site.map(|site| &view.cuts.particles[&site]);
            if cut.is_some_and(|cut| !cut.is_kept) {
                continue;
            }
            if let Term::Wildcard(wildcard) = &leaf.term {
                self.wildcard(wildcard, state, &view.path);
            }

            let (Some(site), Some(cut)) = (leaf.site, cut) else {
                continue;
            };
            for &element in &cut.elements {
                let place = self.place(state, element, &view.path);
                view.children.entry(site).or_default().insert(place);
                self.places.children.entry(site).or_default().insert(place);
            }
        }

        if let Some(open) = model
            .element_content(view.type_id)
            .and_then(|one| one.open.as_ref())
        {
            self.wildcard(&open.wildcard, state, &view.path);
        }
    }

    /// Gives a place to each global element that stays possible under `wildcard`.
    pub fn wildcard(&mut self, wildcard: &Wildcard, state: &State, path: &str) {
        let is_new = self.known_wildcards.insert((wildcard.site, state.clone()));
        if !is_new || wildcard.process == Process::Skip {
            return;
        }

        let (model, given) = (self.model, self.given);
        let item = |id: &ElementId| Item::Element(&model[*id].name);
        let mut allowed = self.globals.clone();
        allowed.retain(|id| {
            wildcard.allows(&model[*id].name) && given.dropping(state, item(id)).is_none()
        });

        let is_wanted =
            |id: &ElementId| given.wants(state, item(id), given.usage.wildcarded.contains(id));
        let mut wanted: Vec<_> = allowed.iter().copied().filter(is_wanted).collect();
        if wanted.is_empty() && wildcard.process == Process::Strict {
            wanted = allowed;
        }
        for element in wanted {
            self.place(state, element, path);
        }

        // An element without a declaration may hold any other.
        if wildcard.process == Process::Lax {
            self.places.has_lax_wildcard = true;
            let inside = given.lines.advance(state, &Name::default());
            for leaf in leaves_of(model, model.built_in("anyType")) {
                if let Term::Wildcard(any) = &leaf.term {
                    self.wildcard(any, &inside, &format!("{path}/*"));
                }
            }
        }
    }
}
