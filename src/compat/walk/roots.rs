//! Where documents start if a version has `[schemas] roots`, and the global elements that no root
//! reaches.

use super::{Task, Walk};
use crate::compat::versions::Versions;
use crate::diagnostic::Report;
use crate::model::{Component, ElementId};
use crate::wsdl;
use rustc_hash::FxHashSet;

impl Versions<'_> {
    /// The old elements that either version declares as a root, under their old or their new name,
    /// and the messages of services. `None` if none is declared: any global element may be one.
    pub fn declared_roots(&self) -> Option<FxHashSet<ElementId>> {
        let (old, new) = (self.old.loaded, self.new.loaded);
        let names: FxHashSet<_> = (new.declared_roots().into_iter())
            .map(|root| &new.model[root].name)
            .collect();
        let becomes_a_root = |&&id: &&ElementId| {
            let renamed = self.renamed(id.into()).and_then(Component::element);
            names.contains(&self.map.name(&old.model[id].name))
                || renamed.is_some_and(|renamed| names.contains(&new.model[renamed].name))
        };

        let mut roots = FxHashSet::from_iter(old.declared_roots());
        roots.extend(self.old.sampler.costs.globals.iter().filter(becomes_a_root));
        if roots.is_empty() {
            return None;
        }

        let services = wsdl::read(&old.model, &mut Report::default());
        let in_messages = services.iter().flat_map(|service| service.components());
        roots.extend(in_messages.filter_map(Component::element));
        Some(roots)
    }
}

impl Walk<'_> {
    /// No document has these, but importing schemas may refer to them.
    pub(super) fn start_at_unreached_elements(&mut self, mut elements: Vec<ElementId>) {
        let reached: FxHashSet<_> = (self.pairs.iter())
            .filter_map(|pair| match pair.task {
                Task::Element(_, assessments) => assessments.old.element(),
                _ => None,
            })
            .collect();
        elements.retain(|&id| !reached.contains(&id) && self.old.model.is_ours(id.into()));

        self.first_unused = self.pairs.len();
        for element in elements {
            self.start_at_root(element);
        }
    }
}
