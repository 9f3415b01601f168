//! Which components could not be read in full.
//!
//! A type whose base is undefined stands in the model with `xs:anyType` for its base. To compare it
//! with anything would only report the one mistake again, so the constraints pass over it.

use super::soundness::ingredients;
use super::{AttributeItem, Component, Content, Model, Site};
use rustc_hash::{FxHashMap, FxHashSet};
use xsdpack_xml::Element;

/// The elements of schema documents at which a fault has been told.
#[derive(Default)]
pub(super) struct Doubts {
    /// The element itself is malformed, or out of place.
    pub malformed: FxHashSet<Site>,
    /// A name on it means nothing.
    pub unresolved: FxHashSet<Site>,
}

impl Model {
    /// Whether a fault has been told in `component` or in what it is built from, or an override has
    /// put it out of effect. The type of a declaration is a component of its own.
    pub fn is_flawed(&self, component: impl Into<Component>) -> bool {
        let component = component.into();
        self.flawed.contains(&component) || self.is_dead(component)
    }

    /// Whether `component` is no part of the schema, as it or the definition around it is overridden.
    pub(crate) fn is_dead(&self, component: Component) -> bool {
        !self.dead.is_empty()
            && self
                .origin(component)
                .is_some_and(|origin| self.dead.contains(&origin.owner))
    }

    fn components(&self) -> impl Iterator<Item = Component> {
        let elements = self.elements().map(|(id, _)| Component::from(id));
        elements
            .chain(self.attributes().map(|(id, _)| id.into()))
            .chain(self.types().map(|(id, _)| id.into()))
            .chain(self.groups().map(|(id, _)| id.into()))
            .chain(self.attribute_groups().map(|(id, _)| id.into()))
            .chain(self.identities().map(|(id, _)| id.into()))
    }
}

/// Marks the component around each of `doubts`, and then all that is built from a flawed one.
pub(super) fn mark(model: &mut Model, doubts: &Doubts) {
    if doubts.malformed.is_empty() && doubts.unresolved.is_empty() && model.flawed.is_empty() {
        return;
    }

    let mut sites = FxHashSet::default();
    for &site in &doubts.unresolved {
        add_up_to_component(model.node(site), site, &mut sites);
    }
    for &site in &doubts.malformed {
        let node = model.node(site);
        add_up_to_component(node, site, &mut sites);
        // A local declaration's name and counts are a part of the content around it.
        if let ("element" | "attribute", Some(parent)) = (node.local(), node.parent()) {
            add_up_to_component(parent, site, &mut sites);
        }
    }

    let is_in_doubt = |component: &Component| {
        let origin = model.origin(*component);
        origin.is_some_and(|origin| sites.contains(&origin.site))
    };
    let mut pending: Vec<_> = model.components().filter(is_in_doubt).collect();
    pending.extend(model.flawed.drain());

    let mut users = users(model);
    while let Some(component) = pending.pop() {
        model.flawed.insert(component);
        pending.extend(users.remove(&component).unwrap_or_default());
    }
}

/// Adds `node` and its ancestors in the document of `site`, up to the first that defines something.
fn add_up_to_component(node: Element, site: Site, sites: &mut FxHashSet<Site>) {
    for above in node.ancestors() {
        if above.local() == "annotation" {
            return;
        }
        sites.insert(Site {
            node: above.id,
            ..site
        });
        if above.local().ends_with("Type") || above.attribute("name").is_some() {
            return;
        }
    }
}

/// For each component, those that are built from it.
fn users(model: &Model) -> FxHashMap<Component, Vec<Component>> {
    let mut users: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for user in model.components() {
        let mut parts = ingredients(model, user);

        let items = model
            .own_attributes(user)
            .into_iter()
            .flat_map(|own| &own.items);
        for item in items {
            if let AttributeItem::Group(id) = item {
                parts.push((*id).into());
            }
        }
        if let Some(complex) = user.type_id().and_then(|id| model[id].complex())
            && let Content::Simple(text) = complex.content
        {
            parts.push(text.into());
        }

        for part in parts {
            users.entry(part).or_default().push(user);
        }
    }
    users
}
