//! Every place that a document of the profile can have, and what is left of the definitions there.
//!
//! A place is a declaration with a state of the paths. There are finitely many, even where types recurse.

use super::cuts::{AttributeCut, Cuts, ParticleCut};
use super::lines::{Item, Lines, State};
use super::narrow::Given;
use super::roots::{Roots, global_elements};
use super::survey::governing_types;
use super::usage::Usage;
use super::{Base, faults};
use crate::diagnostic::Report;
use crate::model::{Derivation, ElementId, Model, Particle, Process, Site, Term, TypeId, Wildcard};
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// An index into the places.
pub type PlaceId = usize;

pub struct Place {
    pub element: ElementId,
    state: State,
    /// The values that its text is left with.
    pub values: Option<Vec<String>>,
    /// Indices into the views: one for each type that can govern it.
    pub views: Vec<usize>,
    /// The first path by which it was reached.
    pub path: String,
    /// Whether it must be narrower than the shared definition of its type.
    pub needs_own_type: bool,
}

/// A type in one state of the paths.
pub struct View {
    pub type_id: TypeId,
    pub cuts: Cuts,
    pub children: Children,
    pub path: String,
}

/// For each particle, the places of the elements that stay there.
pub type Children = FxHashMap<Site, BTreeSet<PlaceId>>;

#[derive(Default)]
pub struct Places {
    pub all: Vec<Place>,
    pub views: Vec<View>,
    /// What the definitions keep: all that any view needs.
    pub shared: Cuts,
    pub children: Children,
    pub of_element: FxHashMap<ElementId, Vec<PlaceId>>,
    /// The particles and attribute uses in which a restriction differs from its base. Each must
    /// go on matching the other, so they keep their form.
    pub frozen: FxHashSet<Site>,
    /// The types that documents can choose by `xsi:type`.
    pub chosen_types: BTreeSet<TypeId>,
    /// The types that an example names in `xsi:type`.
    pub named_types: BTreeSet<TypeId>,
    /// Whether a wildcard stays that takes an element with no declaration, and checks one that has.
    pub has_lax_wildcard: bool,
    /// Whether what no example uses is kept or dropped for a type as a whole.
    pub goes_by_examples: bool,
}

struct Walk<'a> {
    given: Given<'a>,
    model: &'a Model,
    places: Places,
    known_places: FxHashMap<(ElementId, State, Option<Vec<String>>), PlaceId>,
    known_views: FxHashMap<(TypeId, State), usize>,
    known_wildcards: FxHashSet<(Option<Site>, State)>,
    globals: Vec<ElementId>,
    /// For each line that drops something required, the first place where it does.
    refused: BTreeMap<usize, String>,
}

impl Places {
    pub fn walk(
        base: &Base,
        lines: &Lines,
        usage: &Usage,
        roots: &Roots,
        report: &mut Report,
    ) -> Self {
        let model = base.model();
        let given = Given {
            base,
            lines,
            usage,
            roots,
        };
        let globals = global_elements(model).filter(|&id| roots.loads(model, id));
        let mut walk = Walk {
            given,
            model,
            places: Self {
                named_types: usage.named_types.clone(),
                goes_by_examples: lines.settings.keep_examples,
                ..Self::default()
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
            let message = format!(
                "dropping `{path}` would widen {}, which requires `{place}`",
                base.label
            );
            let help = "take the line out, or drop the element around it";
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

    /// The place of `element` at the particle `site`, if it has only one there.
    pub fn only_place(
        &self,
        children: &Children,
        site: Site,
        element: ElementId,
    ) -> Option<PlaceId> {
        let here = children.get(&site)?.iter();
        let mut own = here.filter(|&&place| self.all[place].element == element);
        own.next().copied().filter(|_| own.next().is_none())
    }

    fn settle(&mut self, model: &Model) {
        let types = self
            .views
            .iter()
            .flat_map(|view| model.lineage(view.type_id));
        for id in types.collect::<BTreeSet<_>>() {
            if let Some(content) = model.element_content(id) {
                self.shared.settle(model, &content.particle);
            }
        }

        let differs = |view: &View| {
            view.cuts
                .is_narrower_than(&self.shared, self.goes_by_examples)
        };
        let mut is_narrower: Vec<_> = self.views.iter().map(differs).collect();

        // A child that cannot get its own type where it is declared needs an own parent first.
        loop {
            for place in &mut self.all {
                let has_narrower_view = place.views.iter().any(|&view| is_narrower[view]);
                place.needs_own_type = place.values.is_some() || has_narrower_view;
            }
            let views = 0..self.views.len();
            let mut further = views.filter(|&at| !is_narrower[at] && self.has_unserved_child(at));
            let further: Vec<_> = further.by_ref().collect();
            if further.is_empty() {
                return;
            }
            further
                .into_iter()
                .for_each(|view| is_narrower[view] = true);
        }
    }

    fn has_unserved_child(&self, view: usize) -> bool {
        self.views[view].children.iter().any(|(&site, places)| {
            places.iter().map(|&id| &self.all[id]).any(|child| {
                child.needs_own_type
                    && self
                        .only_place(&self.children, site, child.element)
                        .is_none()
            })
        })
    }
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
    fn place(&mut self, state: &State, element: ElementId, parent_path: &str) -> PlaceId {
        let declaration = &self.model[element];
        let is_fixed = declaration
            .preset
            .as_ref()
            .is_some_and(|preset| preset.fixed);
        let text_type = self
            .model
            .text_type(declaration.type_id)
            .filter(|_| !is_fixed);
        let item = Item::Element(&declaration.name);
        let values = text_type.and_then(|id| self.given.values(state, item, id));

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
            for (line, name) in narrowed.refused.into_iter().filter(|_| is_declared) {
                self.refused.entry(line).or_insert(format!("{path}/{name}"));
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
    fn wildcard(&mut self, wildcard: &Wildcard, state: &State, path: &str) {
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

    fn keep_bases_of_restrictions(&mut self) {
        let model = self.model;
        let types = self
            .places
            .views
            .iter()
            .flat_map(|view| model.lineage(view.type_id));
        for id in types.collect::<BTreeSet<_>>() {
            if let Some(base) = model[id].base
                && model[id].derivation == Derivation::Restriction
                && model[base].origin.is_some()
                && model[base].complex().is_some()
            {
                self.keep_attributes_of_base(id, base);
                self.keep_content_of_base(id, base);
            }
        }
    }

    /// The base must go on allowing what its `restriction` allows, so it keeps its own attributes.
    fn keep_attributes_of_base(&mut self, restriction: TypeId, base: TypeId) {
        let sites = |id: TypeId| -> FxHashSet<_> {
            let uses = self.model.attributes_of(id.into()).uses;
            uses.iter().map(|used| used.site).collect()
        };
        let (own, inherited) = (sites(restriction), sites(base));
        let whole = AttributeCut {
            is_kept: true,
            ..AttributeCut::default()
        };

        for &site in inherited.difference(&own) {
            self.places.shared.join_attribute(site, &whole);
        }
        self.places
            .frozen
            .extend(own.symmetric_difference(&inherited));
    }

    /// The base keeps each of its particles that one of the `restriction`'s stands for.
    fn keep_content_of_base(&mut self, restriction: TypeId, base: TypeId) {
        let model = self.model;
        let [own, inherited] = [restriction, base].map(|id| {
            let mut particles = Vec::new();
            if let Some(content) = model.element_content(id) {
                collect(model, &content.particle, &mut particles);
            }
            particles
        });
        let [own_sites, inherited_sites] = [&own, &inherited].map(|all| {
            all.iter()
                .filter_map(|one| one.site)
                .collect::<FxHashSet<_>>()
        });
        self.places
            .frozen
            .extend(own_sites.symmetric_difference(&inherited_sites));

        let kept: Vec<_> = own_sites
            .iter()
            .filter_map(|site| self.places.shared.particles.get(site))
            .collect();
        let names: FxHashSet<_> = kept
            .iter()
            .flat_map(|cut| &cut.elements)
            .map(|&id| &model[id].name)
            .collect();
        let has_wildcard = kept
            .iter()
            .any(|cut| cut.is_kept && cut.elements.is_empty());

        let state = self.given.lines.elsewhere();
        for particle in inherited {
            let Some(site) = particle.site.filter(|site| !own_sites.contains(site)) else {
                continue;
            };
            let mut cut = ParticleCut::default();
            for element in elements_at(model, particle) {
                if names.contains(&model[element].name) {
                    cut.is_kept = true;
                    cut.elements.insert(element);
                    self.place_for_base(&state, element);
                }
            }
            if let Term::Wildcard(wildcard) = &particle.term
                && (has_wildcard || names.iter().any(|name| wildcard.allows(name)))
            {
                cut.is_kept = true;
                self.wildcard(wildcard, &state, "");
            }
            self.places.shared.join_particle(site, &cut);
        }
    }

    /// A global element that has a place already is not widened for the sake of a base.
    fn place_for_base(&mut self, state: &State, element: ElementId) {
        if !self.places.of_element.contains_key(&element) {
            self.place(state, element, "");
        }
    }
}

/// `particle` and all those inside it.
fn collect<'a>(model: &'a Model, particle: &'a Particle, found: &mut Vec<&'a Particle>) {
    found.push(particle);
    for child in model
        .compositor(&particle.term)
        .into_iter()
        .flat_map(|(_, all)| all)
    {
        collect(model, child, found);
    }
}
