//! Finding out which of the author's components have documentation.

use super::Subject;
use super::coverage::{Coverage, Share};
use crate::limits::IMPORT_DEPTH;
use crate::model::{Component, ElementId, Facet, FacetKind, Model, Site, Space, TypeId};
use crate::resolve::DocId;
use rustc_hash::{FxHashMap, FxHashSet};

impl Subject<'_> {
    pub fn coverage(&self) -> &Coverage {
        self.coverage.get_or_init(|| measure(self))
    }
}

fn measure(subject: &Subject) -> Coverage {
    let model = subject.model;
    let mut documentation = Documentation::new(subject);

    let mut namespaces = Vec::new();
    for (name, documents) in &subject.namespaces {
        if !documents
            .iter()
            .any(|&doc| documentation.covers_schema(doc))
        {
            namespaces.push((documents[0], name.to_string()));
        }
    }

    let mut elements: Vec<_> = subject.elements().collect();
    let mut types: Vec<_> = subject
        .types()
        .filter(|&id| model[id].name.is_some())
        .collect();
    let mut values: Vec<_> = subject.facets(FacetKind::Enumeration).collect();
    let (all_elements, all_types, all_values) = (elements.len(), types.len(), values.len());
    elements.retain(|&id| !documentation.covers_element(id));
    types.retain(|&id| !documentation.covers(id.into()));
    values.retain(|&(site, facet)| !documentation.covers_value(site, facet));

    Coverage {
        shares: vec![
            Share::new("namespace", subject.namespaces.len(), namespaces.len()),
            Share::new("element", all_elements, elements.len()),
            Share::new("type", all_types, types.len()),
            Share::new("enumeration value", all_values, values.len()),
        ],
        namespaces,
        elements,
        types,
        values: values.into_iter().map(|(site, _)| site).collect(),
    }
}

/// Finds documentation wherever authors put it.
struct Documentation<'a> {
    subject: &'a Subject<'a>,
    model: &'a Model,
    /// For each global element that is referred to, whether every reference has documentation.
    at_every_use: FxHashMap<Site, bool>,
    /// The documented enumeration values of each base type that has been asked about.
    values_of: FxHashMap<TypeId, FxHashSet<&'a str>>,
}

impl<'a> Documentation<'a> {
    fn new(subject: &'a Subject) -> Self {
        let model = subject.model;
        let mut at_every_use = FxHashMap::default();
        for reference in &model.references {
            if reference.attribute == "ref"
                && let Some(id) = reference.to.element()
            {
                let everywhere = at_every_use.entry(model[id].origin.site).or_insert(true);
                *everywhere &= is_documented(model, reference.site);
            }
        }

        Self {
            subject,
            model,
            at_every_use,
            values_of: FxHashMap::default(),
        }
    }

    fn covers_schema(&self, doc: DocId) -> bool {
        let node = self.model.set[doc].xml.root().id;
        is_documented(self.model, Site { doc, node })
    }

    /// A redefinition keeps the meaning of what it redefines.
    fn covers(&self, component: Component) -> bool {
        let model = self.model;
        std::iter::successors(Some(component), |later| model.replaces.get(later).copied())
            .take(IMPORT_DEPTH)
            .filter_map(|id| model.origin(id))
            .any(|origin| is_documented(model, origin.site))
    }

    fn covers_element(&self, id: ElementId) -> bool {
        self.covers(id.into())
            || self.covers_own_type(id)
            || self.at_every_use.get(&self.model[id].origin.site) == Some(&true)
            || self.covers_in_base(id)
    }

    /// A type that is anonymous, or named after the element, speaks for it.
    fn covers_own_type(&self, id: ElementId) -> bool {
        let element = &self.model[id];
        let type_name = self.model[element.type_id].name.as_ref();
        self.covers(element.type_id.into())
            && type_name.is_none_or(|name| is_named_after(&name.local, &element.name.local))
    }

    /// A restriction has to repeat its base's elements, but need not repeat what is said of them.
    fn covers_in_base(&self, id: ElementId) -> bool {
        let model = self.model;
        let Some(base) = restricted_type(model, id) else {
            return false;
        };

        let mut inherited = model
            .lineage(base)
            .flat_map(|base| self.subject.children(base));
        inherited.any(|other| model[other].name == model[id].name && self.covers(other.into()))
    }

    /// The same goes for the values that a restriction picks from its base.
    fn covers_value(&mut self, site: Site, facet: &Facet) -> bool {
        let model = self.model;
        let is_in_base = |base| {
            let values = self.values_of.entry(base);
            values
                .or_insert_with(|| documented_values(model, base))
                .contains(&*facet.value)
        };
        is_documented(model, site) || model.lineage(facet.of).skip(1).any(is_in_base)
    }
}

fn is_documented(model: &Model, site: Site) -> bool {
    model.documentation(site).next().is_some()
}

fn documented_values(model: &Model, id: TypeId) -> FxHashSet<&str> {
    let facets = model[id]
        .simple()
        .into_iter()
        .flat_map(|simple| &simple.facets);
    facets
        .filter(|facet| facet.kind == FacetKind::Enumeration)
        .filter(|facet| facet.site.is_some_and(|site| is_documented(model, site)))
        .map(|facet| &*facet.value)
        .collect()
}

/// The base of the `xs:restriction` in which a local element is written.
fn restricted_type(model: &Model, id: ElementId) -> Option<TypeId> {
    let origin = model[id].origin;
    let restriction = model
        .node(origin.site)
        .ancestors()
        .take_while(|node| !node.is_xs("complexType"))
        .find(|node| node.is_xs("restriction"))?;

    let name = restriction.scope().expand(restriction.token("base")?)?;
    model.lookup(origin.family, Space::Type, &name)?.type_id()
}

/// Whether a type such as `OrderLineType` is there for the element `order-line`.
fn is_named_after(type_name: &str, element_name: &str) -> bool {
    let letters = |name: &str| {
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let (of_type, of_element) = (letters(type_name), letters(element_name));

    let suffix = of_type.strip_prefix(&of_element);
    let prefix = of_type.strip_suffix(&of_element);
    matches!(suffix, Some("" | "type" | "t" | "structure"))
        || matches!(prefix, Some("type" | "t" | "ct" | "st"))
}
