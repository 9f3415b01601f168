//! Every place that a document of the profile can have, and what is left of the definitions there.
//!
//! A place is a declaration with a state of the paths. There are finitely many, even where types recurse.

use super::cuts::Cuts;
use super::lines::State;
use crate::model::{ElementId, Model, Site, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// An index into the places.
pub type PlaceId = usize;

pub struct Place {
    pub element: ElementId,
    pub state: State,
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

impl Places {
    /// The place of `element` at the particle `site`, if it has only one there.
    pub fn only_place(
        &self,
        children: &Children,
        site: Site,
        element: ElementId,
    ) -> Option<PlaceId> {
        let here = children.get(&site)?.iter();
        let mut own = here.filter(|&&place| self.all[place].element == element);
        match (own.next(), own.next()) {
            (Some(&only), None) => Some(only),
            _ => None,
        }
    }

    /// Decides which places need a type of their own, once all are known.
    pub fn settle(&mut self, model: &Model) {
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
