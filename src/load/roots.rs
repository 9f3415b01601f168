//! `[schemas] roots`: the elements that documents start with.

use super::Loaded;
use crate::diagnostic::{Report, Stop, codes};
use crate::model::{Component, ElementId};
use crate::project::Setting;

impl Loaded {
    /// In the manifest's order. Empty if it declares none, and any global element may be a root.
    pub fn declared_roots(&self) -> Vec<ElementId> {
        let mut roots = Vec::new();
        for written in &self.project.manifest.schemas.roots {
            for root in self.global_elements_named(written) {
                if !roots.contains(&root) {
                    roots.push(root);
                }
            }
        }
        roots
    }

    /// A name without a namespace means ours before anyone else's. An abstract element means its
    /// substitutes.
    pub fn global_elements_named(&self, written: &Setting) -> Vec<ElementId> {
        let model = &*self.model;
        let mut named: Vec<_> = (model.elements())
            .filter(|(_, element)| element.name.answers_to(written.get_ref()))
            .map(|(id, _)| id)
            .filter(|&id| model.is_global(id.into()))
            .collect();
        if named.iter().any(|&id| model.is_ours(id.into())) {
            named.retain(|&id| model.is_ours(id.into()));
        }

        let concrete = |id: ElementId| {
            if model[id].is_abstract {
                model.substitutes(id)
            } else {
                vec![id]
            }
        };
        named.into_iter().flat_map(concrete).collect()
    }

    /// A misspelt root would take its documents out of every comparison.
    pub(super) fn check_roots(&self, report: &mut Report) -> Result<(), Stop> {
        let mut result = Ok(());
        for written in &self.project.manifest.schemas.roots {
            if !self.global_elements_named(written).is_empty() {
                continue;
            }

            let globals = self.model.globals().into_iter();
            let names = globals.filter_map(Component::element);
            let error = codes::MANIFEST_INVALID
                .error(format!("no document can start with `{written}`"))
                .at(self.project.place(written))
                .help("name a global element, as `name` or `{namespace}name`")
                .suggest(
                    written.get_ref(),
                    names.map(|id| &*self.model[id].name.local),
                );
            report.push(error);
            result = Err(Stop::Reported);
        }
        result
    }
}
