//! What the examples use of the base.
//!
//! The validator tells which declarations a document uses, but not through which particles. A
//! global element that one type needs would then stay in every type that refers to it.

use crate::diagnostic::Report;
use crate::model::{ElementId, FamilyId, Model, Site, Space, Term, TypeId};
use crate::project::{Project, RelPath};
use crate::schema_tree::content::{elements_at, leaves_of};
use crate::xml::{Element, Name, XSI};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Usage {
    pub roots: BTreeSet<ElementId>,
    /// The particles and the attribute uses.
    pub sites: FxHashSet<Site>,
    pub elements: FxHashSet<ElementId>,
    /// The global elements that stand under a wildcard.
    pub wildcarded: FxHashSet<ElementId>,
    /// The types that `xsi:type` names.
    pub named_types: BTreeSet<TypeId>,
}

/// For each name, the particles of a type that declare it.
type Children = FxHashMap<Name, Vec<(Option<Site>, ElementId)>>;

struct Reader<'a> {
    model: &'a Model,
    usage: Usage,
    children: FxHashMap<TypeId, Children>,
}

impl Usage {
    /// What does not fit the base is passed over here, and reported when the examples are validated.
    pub fn of(project: &Project, examples: &[RelPath], model: &Model, report: &mut Report) -> Self {
        let mut reader = Reader {
            model,
            usage: Self::default(),
            children: FxHashMap::default(),
        };

        for batch in examples.chunks(rayon::current_num_threads()) {
            let parsed: Vec<_> = batch
                .par_iter()
                .map(|path| project.files.xml(path))
                .collect();
            for document in parsed.into_iter().filter_map(|one| report.keep(one)) {
                reader.read_root(document.root());
            }
        }
        reader.usage
    }
}

impl Reader<'_> {
    fn read_root(&mut self, root: Element) {
        let (model, name) = (self.model, root.name());
        let mut entries = model.set.entries.iter();
        let found = entries.find_map(|&entry| model.lookup_in(entry, Space::Element, &name));
        if let Some(id) = found.and_then(|found| found.element()) {
            self.usage.roots.insert(id);
            self.read(root, Some(id), model[id].origin.family);
        }
    }

    /// `declaration` is `None` for an element that a lax wildcard lets through.
    fn read(&mut self, element: Element, declaration: Option<ElementId>, family: FamilyId) {
        let model = self.model;
        self.usage.elements.extend(declaration);

        let written = element.attribute_node(XSI, "type");
        let name = written.and_then(|written| element.scope().expand(written.value()));
        let named = name.and_then(|name| model.lookup(family, Space::Type, &name)?.type_id());
        self.usage.named_types.extend(named);

        let types = match (named, declaration) {
            (Some(named), _) => vec![named],
            (None, Some(id)) => {
                let alternatives = model[id].alternatives.iter().map(|one| one.type_id);
                alternatives.chain([model[id].type_id]).collect()
            }
            (None, None) => vec![model.built_in("anyType")],
        };
        for &id in types.iter().filter(|&&id| model[id].complex().is_some()) {
            self.read_attributes(element, id);
        }

        for child in element.children() {
            let name = child.name();
            let found = types
                .iter()
                .flat_map(|&id| self.declarations(id, &name, family));
            for declaration in found.collect::<BTreeSet<_>>() {
                self.read(child, declaration, family);
            }
        }
    }

    fn read_attributes(&mut self, element: Element, id: TypeId) {
        if element.attributes().next().is_none() {
            return;
        }
        for used in self.model.attributes_of(id.into()).uses {
            let name = &used.declaration.name;
            if element
                .attribute_node(&name.namespace, &name.local)
                .is_some()
            {
                self.usage.sites.insert(used.site);
            }
        }
    }

    /// Notes the particles of the type `id` that take a child `name`, and gives its declarations.
    fn declarations(
        &mut self,
        id: TypeId,
        name: &Name,
        family: FamilyId,
    ) -> Vec<Option<ElementId>> {
        let model = self.model;
        let children = self
            .children
            .entry(id)
            .or_insert_with(|| children(model, id));
        if let Some(particles) = children.get(name) {
            self.usage
                .sites
                .extend(particles.iter().filter_map(|one| one.0));
            return particles.iter().map(|one| Some(one.1)).collect();
        }

        let mut is_assessed = model
            .element_content(id)
            .is_some_and(|one| one.open.is_some());
        for leaf in leaves_of(model, id) {
            if let Term::Wildcard(wildcard) = &leaf.term
                && wildcard.allows(name)
            {
                self.usage.sites.extend(leaf.site);
                is_assessed |= wildcard.process != crate::model::Process::Skip;
            }
        }
        if !is_assessed {
            return Vec::new();
        }

        let global = model.lookup(family, Space::Element, name);
        let global = global.and_then(|found| found.element());
        self.usage.wildcarded.extend(global);
        vec![global]
    }
}

fn children(model: &Model, id: TypeId) -> Children {
    let mut found = Children::default();
    for leaf in leaves_of(model, id) {
        for element in elements_at(model, leaf) {
            let name = model[element].name.clone();
            found.entry(name).or_default().push((leaf.site, element));
        }
    }
    found
}
