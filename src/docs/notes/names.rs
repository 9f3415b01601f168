//! What a name in backticks means.

use crate::docs::inventory::anchors::Target;
use crate::docs::inventory::{Inventory, Kind};
use crate::docs::links::Links;
use crate::model::{Component, Site};
use crate::xml::split_qname;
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

    /// The address of what the annotation at `site` calls `written`, such as `order`, `p:order`,
    /// `<order>` or `@unit`. `None` if that could be several things, or is the annotated thing itself.
    pub fn address(&self, written: &str, site: Site) -> Option<String> {
        let model = self.inventory.model;
        let (kind, qname) = read_mention(written);
        let (prefix, local) = split_qname(qname);
        let candidates = self.by_name.get(local)?;
        let namespace = model
            .node(site)
            .scope()
            .expand(qname)
            .map(|name| name.namespace);

        let fits = |&component: &Component| {
            let own = model.name(component).map(|name| &name.namespace);
            kind.is_none_or(|kind| kind == Kind::of(model, component))
                && (prefix.is_empty() || own == namespace.as_ref())
        };
        let mut ranked: Vec<_> = (candidates.iter().copied().filter(fits))
            .filter_map(|one| Some(((self.distance(one, site)?, Kind::of(model, one)), one)))
            .collect();
        ranked.sort();

        let meant = match ranked[..] {
            [(first, _), (second, _), ..] if first == second => return None,
            [(_, meant), ..] => meant,
            [] => return None,
        };
        if model.origin(meant)?.site == site {
            return None;
        }
        Links::for_any_page(self.inventory).href_of(meant)
    }

    fn distance(&self, component: Component, from: Site) -> Option<Distance> {
        let model = self.inventory.model;

        if model.is_global(component) {
            let is_near = model.name(component)?.namespace == model.doc(from).namespace;
            return Some(if is_near {
                Distance::SameNamespace
            } else {
                Distance::OtherNamespace
            });
        }

        let owner = model.origin(model.origin(component)?.owner)?.site;
        let mut around = model.node(from).ancestors();
        if owner.doc == from.doc && around.any(|node| node.id == owner.node) {
            Some(Distance::SameComponent)
        } else {
            Some(Distance::OtherComponent)
        }
    }
}

/// The kind of component that the spelling gives away, and the name alone.
fn read_mention(written: &str) -> (Option<Kind>, &str) {
    if let Some(name) = written.strip_prefix('@') {
        (Some(Kind::Attribute), name)
    } else if let Some(tag) = written.strip_prefix('<') {
        (Some(Kind::Element), tag.trim_end_matches(['/', '>', ' ']))
    } else {
        (None, written)
    }
}
