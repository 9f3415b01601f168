//! Names that become one identifier in any generator, whether or not xjc has a way around it.

use super::COLLISION;
use super::identifiers::{camel_case, constant};
use crate::diagnostic::Diagnostic;
use crate::lint::Subject;
use crate::model::{Component, FacetKind, Model, Site, TypeId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Something that gets an identifier.
#[derive(Clone, Copy)]
struct Named<'a> {
    noun: &'static str,
    name: &'a str,
    site: Site,
}

/// Leaves out what is at one of the `reported` sites.
pub fn among_names(subject: &Subject, reported: FxHashSet<Site>) -> Vec<Diagnostic> {
    let model = subject.model;
    let named = |component| named(model, component);
    let mut found = Collisions {
        subject,
        reported,
        findings: Vec::new(),
    };

    for (_, family) in model.families() {
        for (namespace, _) in &subject.namespaces {
            let is_here = |&global: &Component| {
                model
                    .name(global)
                    .is_some_and(|name| name.namespace == *namespace)
            };
            let globals = || family.globals.iter().copied().filter(is_here);

            let classes = globals().filter(|&global| is_class(model, global));
            found.among(classes.filter_map(named), camel_case);
            let elements = globals().filter(|global| global.element().is_some());
            found.among(elements.filter_map(named), camel_case);
        }
    }

    for id in subject.types() {
        let children = subject.children(id).map(Component::from);
        let uses = model.attributes_of(id.into()).uses;
        let properties = children.chain(uses.iter().map(|used| used.id.into()));
        found.among(properties.filter_map(named), camel_case);
        found.among(string_values(model, id), constant);
    }
    found.findings
}

fn named(model: &Model, component: Component) -> Option<Named<'_>> {
    Some(Named {
        noun: model.noun(component),
        name: &model.name(component)?.local,
        site: model.origin(component)?.site,
    })
}

/// The enumeration values of the type `id` that become constants.
fn string_values(model: &Model, id: TypeId) -> impl Iterator<Item = Named<'_>> {
    let facets = model[id].simple().into_iter().flat_map(|own| &own.facets);
    let values = facets
        .filter(|facet| facet.kind == FacetKind::Enumeration && model.is_a(facet.of, "string"));
    values.filter_map(|facet| {
        Some(Named {
            noun: "value",
            name: &facet.value,
            site: facet.site?,
        })
    })
}

fn is_class(model: &Model, component: Component) -> bool {
    match component {
        Component::Type(id) => {
            model[id].complex().is_some() || string_values(model, id).next().is_some()
        }
        Component::Element(id) => {
            let definition = &model[model[id].type_id];
            definition.name.is_none() && definition.complex().is_some()
        }
        _ => false,
    }
}

struct Collisions<'a> {
    subject: &'a Subject<'a>,
    /// Derived types inherit a collision, which is told once.
    reported: FxHashSet<Site>,
    findings: Vec<Diagnostic>,
}

impl<'a> Collisions<'a> {
    fn among(&mut self, scope: impl Iterator<Item = Named<'a>>, identifier: fn(&str) -> String) {
        let (model, mut taken) = (self.subject.model, FxHashMap::default());
        for later in scope {
            let identifier = identifier(later.name);
            let earlier = *taken.entry(identifier.clone()).or_insert(later);
            let is_another =
                (earlier.noun, earlier.name) != (later.noun, later.name) && !identifier.is_empty();
            let (ours, other) = if self.subject.own.contains(&later.site.doc) {
                (later, earlier)
            } else {
                (earlier, later)
            };
            if is_another
                && self.subject.own.contains(&ours.site.doc)
                && self.reported.insert(ours.site)
            {
                let [a, b] =
                    [ours, other].map(|named| format!("the {} `{}`", named.noun, named.name));
                let finding = COLLISION.found(
                    model.place(ours.site),
                    format!("{a} and {b} both become `{identifier}`"),
                );
                self.findings
                    .push(finding.label(model.place(other.site), "the other one"));
            }
        }
    }
}
