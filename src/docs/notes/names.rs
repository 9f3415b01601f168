//! What a name in backticks means.

use crate::docs::inventory::anchors::Target;
use crate::docs::inventory::{Inventory, Kind};
use crate::docs::links::Links;
use crate::model::{Component, Site};
use crate::xml::{Element, split_qname};
use rustc_hash::FxHashMap;

pub struct Names<'a> {
    inventory: &'a Inventory<'a>,
    /// Every declaration and definition that the reference shows, by its local name.
    by_name: FxHashMap<&'a str, Vec<Component>>,
}

/// How close a component is to the annotation that names it. The closest is meant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    /// A local declaration in the same global component.
    SameComponent,
    /// For a chapter, any global component of ours.
    SameNamespace,
    OtherNamespace,
    /// A local declaration somewhere else.
    OtherComponent,
}

impl<'a> Names<'a> {
    pub fn new(inventory: &'a Inventory<'a>) -> Self {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();

        for entry in &inventory.entries {
            by_name
                .entry(&*entry.name.local)
                .or_default()
                .push(entry.component);
            for anchor in &entry.anchors {
                if let Target::Declared(local) = anchor.target
                    && let Some(name) = inventory.model.name(local)
                {
                    by_name.entry(&name.local).or_default().push(local);
                }
            }
        }
        Self { inventory, by_name }
    }

    /// The address of what the annotation at `site` calls `written`. `None` if that could be
    /// several things, or is the annotated thing itself.
    pub fn address(&self, written: &str, site: Site) -> Option<String> {
        let [meant] = self.closest(written, Some(site))[..] else {
            return None;
        };
        if self.inventory.model.origin(meant)?.site == site {
            return None;
        }
        Links::for_any_page(self.inventory).href_of(meant)
    }

    /// All that `written` may mean equally well, in the annotation at `site` or else in a chapter.
    /// It is a name such as `order`, `p:order`, `<order>`, `@unit` or, for a type, `~Order`.
    pub fn closest(&self, written: &str, site: Option<Site>) -> Vec<Component> {
        let model = self.inventory.model;
        let (folder, qname) = read_mention(written);
        let (prefix, local) = split_qname(qname);

        let mut ranked = Vec::new();
        for &component in self.by_name.get(local).into_iter().flatten() {
            let kind = Kind::of(model, component);
            if folder.is_none_or(|folder| folder == kind.folder())
                && let Some(name) = model.name(component)
                && self.may_stand_for(prefix, &name.namespace, site)
                && let Some(distance) = self.distance(component, site)
            {
                ranked.push(((distance, kind), component));
            }
        }

        let best = ranked.iter().map(|(rank, _)| *rank).min();
        ranked.retain(|(rank, _)| Some(*rank) == best);
        ranked.into_iter().map(|(_, one)| one).collect()
    }

    /// Whether a name with `prefix` may be of `namespace`. A chapter has the prefixes of the pages,
    /// and those of our schemas.
    pub fn may_stand_for(&self, prefix: &str, namespace: &str, site: Option<Site>) -> bool {
        let model = self.inventory.model;
        let binds = |node: Element| {
            let bound = node.scope().namespace(prefix);
            bound.is_some_and(|bound| **bound == *namespace)
        };

        match site {
            _ if prefix.is_empty() => true,
            Some(site) => binds(model.node(site)),
            None => {
                let mut ours = model.set.docs.iter().filter(|doc| doc.is_ours());
                self.inventory.prefix(namespace) == Some(prefix)
                    || ours.any(|doc| binds(doc.xml.root()))
            }
        }
    }

    pub fn all(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.by_name.keys().copied().collect();
        names.sort_unstable();
        names
    }

    pub fn has_element(&self, local: &str) -> bool {
        let mut named = self.by_name.get(local).into_iter().flatten();
        named.any(|component| component.element().is_some())
    }

    fn distance(&self, component: Component, from: Option<Site>) -> Option<Distance> {
        let model = self.inventory.model;

        if model.is_global(component) {
            let is_near = match from {
                Some(site) => model.name(component)?.namespace == model.doc(site).namespace,
                None => model.is_ours(component),
            };
            return Some(if is_near {
                Distance::SameNamespace
            } else {
                Distance::OtherNamespace
            });
        }

        let owner = model.origin(model.origin(component)?.owner)?.site;
        let is_in_owner = |site: Site| {
            let mut around = model.node(site).ancestors();
            owner.doc == site.doc && around.any(|node| node.id == owner.node)
        };
        if from.is_some_and(is_in_owner) {
            Some(Distance::SameComponent)
        } else {
            Some(Distance::OtherComponent)
        }
    }
}

/// The folder of the kind of component that the spelling gives away, and the name alone.
fn read_mention(written: &str) -> (Option<&'static str>, &str) {
    if let Some(name) = written.strip_prefix('@') {
        (Some(Kind::Attribute.folder()), name)
    } else if let Some(name) = written.strip_prefix('~') {
        (Some(Kind::ComplexType.folder()), name)
    } else if let Some(tag) = written.strip_prefix('<') {
        let name = tag.trim_end_matches(['/', '>', ' ']);
        (Some(Kind::Element.folder()), name)
    } else {
        (None, written)
    }
}
