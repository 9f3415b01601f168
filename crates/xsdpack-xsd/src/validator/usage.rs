//! Which parts of the schemas a document exercises, as validation saw it.

use crate::model::{AttributeId, Component, ElementId, FacetKind, Model, Site, TypeId, Variety};
use rustc_hash::{FxHashMap, FxHashSet};
use xsdpack_datatypes::{SimpleType, WhiteSpace};
use xsdpack_xml::diagnostic::{Place, Span};
use xsdpack_xml::{Input, chars};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    /// Elements and attributes, local ones too, and the types that governed them.
    pub components: FxHashSet<Component>,
    /// The `xs:enumeration` of each value that was written.
    pub values: FxHashSet<Site>,
}

/// The first use in a document of something that its schema marks as deprecated.
#[derive(Clone, Debug)]
pub struct DeprecatedUse {
    /// The `xs:element`, `xs:attribute` or `xs:enumeration` that has the mark.
    pub site: Site,
    /// What the mark says, which may be nothing.
    pub notice: String,
    pub place: Place,
}

/// What a document has used so far, each with where it first did.
#[derive(Default)]
pub(super) struct UsageLog {
    components: FxHashMap<Component, Span>,
    /// The particles and attribute uses, which may be marked where their declaration is not.
    references: FxHashMap<Site, Span>,
    /// Only those of types with an enumeration.
    values: FxHashMap<TypeId, FxHashMap<Box<str>, Span>>,
}

impl UsageLog {
    pub fn element(&mut self, declaration: Option<ElementId>, type_id: TypeId, span: Span) {
        if let Some(id) = declaration {
            self.components.entry(id.into()).or_insert(span);
        }
        self.components.entry(type_id.into()).or_insert(span);
    }

    pub fn attribute(&mut self, declaration: AttributeId, type_id: TypeId, span: Span) {
        self.components.entry(declaration.into()).or_insert(span);
        self.components.entry(type_id.into()).or_insert(span);
    }

    pub fn reference(&mut self, site: Site, span: Span) {
        self.references.entry(site).or_insert(span);
    }

    pub fn value(&mut self, type_id: TypeId, datatype: &SimpleType, text: &str, span: Span) {
        if datatype.is_enumerated() {
            let seen = self.values.entry(type_id).or_default();
            if !seen.contains_key(text) {
                seen.insert(text.into(), span);
            }
        }
    }

    pub fn finish(self, model: &Model, input: Input) -> (Usage, Vec<DeprecatedUse>) {
        let mut values = Vec::new();
        for (&type_id, written) in &self.values {
            let collapsed = written
                .iter()
                .map(|(text, &span)| (chars::collapse(text), span));
            find_enumerations(model, type_id, &first_uses(collapsed), &mut values);
        }

        let declarations = self.components.iter().filter_map(|(&component, &span)| {
            let is_named_in_documents = component.type_id().is_none();
            let origin = model.origin(component)?;
            is_named_in_documents.then_some((origin.site, span))
        });
        let used = declarations
            .chain(self.references)
            .chain(values.iter().copied());
        let deprecated = deprecated_uses(model, input, first_uses(used));

        let usage = Usage {
            components: self.components.into_keys().collect(),
            values: values.into_iter().map(|(site, _)| site).collect(),
        };
        (usage, deprecated)
    }
}

/// Each thing in `uses`, with the earliest of its places.
fn first_uses<T: Eq + std::hash::Hash>(
    uses: impl Iterator<Item = (T, Span)>,
) -> FxHashMap<T, Span> {
    let mut first = FxHashMap::default();
    for (used, span) in uses {
        let earliest = first.entry(used).or_insert(span);
        *earliest = span.min(*earliest);
    }
    first
}

/// In the order of the document.
fn deprecated_uses(model: &Model, input: Input, used: FxHashMap<Site, Span>) -> Vec<DeprecatedUse> {
    let mut found = Vec::new();
    for (site, span) in used {
        if let Some(notice) = model.deprecation(site) {
            let place = input.place(span);
            found.push(DeprecatedUse {
                site,
                notice,
                place,
            });
        }
    }
    found.sort_by_key(|used| (used.place.span, used.site));
    found
}

/// Adds the `xs:enumeration` of each of `values`, whose whitespace is collapsed, to `found`.
fn find_enumerations(
    model: &Model,
    id: TypeId,
    values: &FxHashMap<String, Span>,
    found: &mut Vec<(Site, Span)>,
) {
    let Some(text) = model.text_type(id) else {
        return;
    };

    // A value also exercises the same value in the types that this one restricts.
    let bases = model.lineage(text).filter_map(|id| model[id].simple());
    for facet in bases.flat_map(|simple| &simple.facets) {
        if facet.kind == FacetKind::Enumeration
            && let Some(&span) = values.get(&*WhiteSpace::Collapse.apply(&facet.value))
            && let Some(site) = facet.site
        {
            found.push((site, span));
        }
    }

    match model.variety(text) {
        Variety::List(item) => {
            let items = values.iter().flat_map(|(list, &span)| {
                chars::tokens(list).map(move |item| (item.to_owned(), span))
            });
            find_enumerations(model, *item, &first_uses(items), found);
        }
        Variety::Union(members) => {
            for &member in members.iter() {
                find_enumerations(model, member, values, found);
            }
        }
        Variety::Any | Variety::Atomic(_) => {}
    }
}
