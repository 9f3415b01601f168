//! The anchors within a component's page: its local elements and attributes, and its enumeration values.

use super::outline::{Outline, Shape, is_own};
use crate::model::{Component, Model, Site, TypeId, Variety};
use rustc_hash::FxHashMap;

pub struct Anchor {
    /// A path from the page's component, such as `/room/@floor` or `/room/@floor=ground`.
    pub id: String,
    pub site: Site,
    pub target: Target,
}

pub enum Target {
    /// A local declaration.
    Declared(Component),
    /// A reference to a global one.
    Referred(Component),
    Value(String),
}

/// The type whose content the page of `component` shows, or else the component itself.
pub fn subject(model: &Model, component: Component) -> Component {
    match component {
        Component::Element(id) => model[id].type_id.into(),
        Component::Attribute(id) => model[id].type_id.into(),
        other => other,
    }
}

/// Whether `part` is written within the global component `page`, or within what that redefines.
pub fn is_within(model: &Model, page: Component, part: Component) -> bool {
    model
        .origin(part)
        .is_some_and(|origin| is_own(model, page, origin.owner))
}

/// Whether the type `id` is anonymous and written within `page`, which then shows it in place.
pub fn is_nested(model: &Model, page: Component, id: TypeId) -> bool {
    model[id].name.is_none() && is_within(model, page, id.into())
}

pub fn of(model: &Model, page: Component) -> Vec<Anchor> {
    let mut walk = Walk {
        model,
        page,
        found: Vec::new(),
        counts: FxHashMap::default(),
    };
    if is_within(model, page, subject(model, page)) {
        walk.inside(subject(model, page), "");
    }
    walk.found
}

struct Walk<'a> {
    model: &'a Model,
    page: Component,
    found: Vec<Anchor>,
    counts: FxHashMap<String, usize>,
}

impl Walk<'_> {
    fn add(&mut self, wanted: String, site: Site, target: Target) -> String {
        let count = self
            .counts
            .entry(wanted.clone())
            .and_modify(|count| *count += 1)
            .or_insert(1);
        let id = if *count == 1 {
            wanted
        } else {
            format!("{wanted}~{count}")
        };
        self.found.push(Anchor {
            id: id.clone(),
            site,
            target,
        });
        id
    }

    fn inside(&mut self, definition: Component, path: &str) {
        let model = self.model;
        let outline = Outline::new(model, definition, &mut 0);
        for node in outline.root.iter().flat_map(|root| root.all()) {
            if let (Shape::Element(id), Some(site)) = (&node.shape, node.site) {
                self.declaration(
                    format!("{path}/{}", model[*id].name.local),
                    site,
                    (*id).into(),
                );
            }
        }

        for used in model
            .attributes_of(definition)
            .uses
            .into_iter()
            .filter(|used| is_own(model, definition, used.from))
        {
            self.declaration(
                format!("{path}/@{}", used.declaration.name.local),
                used.site,
                used.id.into(),
            );
        }

        if let Some(text) = definition.type_id().and_then(|id| model.text_type(id)) {
            self.values(text, path);
        }
    }

    fn declaration(&mut self, wanted: String, site: Site, declared: Component) {
        let is_local = !self.model.is_global(declared);
        let id = self.add(
            wanted,
            site,
            if is_local {
                Target::Declared(declared)
            } else {
                Target::Referred(declared)
            },
        );
        let type_id = subject(self.model, declared).type_id();
        if let Some(nested) = type_id.filter(|&id| is_local && is_nested(self.model, self.page, id))
        {
            self.inside(nested.into(), &id);
        }
    }

    fn values(&mut self, simple: TypeId, path: &str) {
        let (model, page) = (self.model, self.page);
        for facet in model.facets(simple).enumeration {
            if is_within(model, page, facet.of.into())
                && let Some(site) = facet.site
            {
                let plain = facet
                    .value
                    .replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
                self.add(
                    format!("{path}={plain}"),
                    site,
                    Target::Value(facet.value.clone()),
                );
            }
        }
        for &part in parts(model, simple)
            .iter()
            .filter(|&&part| is_nested(model, page, part))
        {
            self.values(part, path);
        }
    }
}

/// A list's item type, or a union's members.
pub fn parts(model: &Model, simple: TypeId) -> &[TypeId] {
    match model.variety(simple) {
        Variety::List(item) => std::slice::from_ref(item),
        Variety::Union(members) => members,
        Variety::Any | Variety::Atomic(_) => &[],
    }
}
