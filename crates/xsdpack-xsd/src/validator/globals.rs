//! The global components that some entries load, by which names are resolved (3.17.6.3).

use super::compiled::Compiled;
use crate::model::{Component, ElementId, FamilyId, Model, Space, Wildcard};
use crate::{DocId, XsdVersion};
use std::sync::Arc;
use xsdpack_xml::Name;

pub struct Globals {
    compiled: Arc<Compiled>,
    family: FamilyId,
    entries: Vec<DocId>,
}

impl Globals {
    pub fn new(compiled: Arc<Compiled>, entries: &[DocId]) -> Self {
        Self {
            family: compiled.model().family_of(entries[0]),
            entries: entries.into(),
            compiled,
        }
    }

    pub fn compiled(&self) -> &Compiled {
        &self.compiled
    }

    pub fn model(&self) -> &Model {
        self.compiled.model()
    }

    pub fn is_1_1(&self) -> bool {
        self.model().set.version == XsdVersion::V1_1
    }

    /// The global component of that name. A family's other entries do not count.
    pub fn get(&self, space: Space, name: &Name) -> Option<Component> {
        let found = self.model().lookup(self.family, space, name)?;
        self.loads(found).then_some(found)
    }

    /// The names of all global components in `space`.
    pub fn names(&self, space: Space) -> impl Iterator<Item = &Name> {
        let globals = self.model()[self.family].globals.iter();
        globals
            .filter(move |&&global| global.space() == space && self.loads(global))
            .filter_map(|&global| self.model().name(global))
    }

    fn loads(&self, component: Component) -> bool {
        let model = self.model();
        let Some(origin) = model.origin(component) else {
            return true;
        };
        let mut entries = self.entries.iter();
        entries.any(|&entry| model.loads(entry, origin.site.doc))
    }

    /// The elements that may stand where `head` is asked for, abstract ones aside.
    pub fn substitutes(&self, head: ElementId) -> impl Iterator<Item = ElementId> {
        let of_family = self.model().substitutes(head).into_iter();
        of_family.filter(move |&member| member == head || self.loads(member.into()))
    }

    /// Wildcard allows Expanded Name (3.10.4.2), with `##defined` (3.10.4.1, clause 2).
    pub fn allows(&self, wildcard: &Wildcard, space: Space, namespace: &str, local: &str) -> bool {
        if !wildcard.namespaces.contains(namespace) {
            return false;
        }
        if wildcard
            .not_names
            .iter()
            .any(|name| name.is(namespace, local))
        {
            return false;
        }
        !wildcard.not_defined || self.get(space, &Name::new(namespace, local)).is_none()
    }
}
