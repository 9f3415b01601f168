//! What no document of a collection uses.

use super::CheckedExample;
use crate::model::{Component, FacetKind, Model, Site};
use crate::validate::Usage;
use rustc_hash::FxHashSet;

/// Of one kind of thing in our schemas: how many there are, and those that no example uses.
pub struct Tally<T> {
    pub total: usize,
    pub unused: Vec<T>,
}

pub struct Unexercised {
    /// Local ones too. Abstract elements cannot be used, and do not count.
    pub elements: Tally<Component>,
    pub attributes: Tally<Component>,
    /// Each `xs:enumeration`, with the global component in which it is written.
    pub values: Tally<(Component, Site)>,
}

impl Unexercised {
    pub fn new(model: &Model, examples: &[CheckedExample]) -> Self {
        Self::by(model, examples.iter().map(|example| &example.usage))
    }

    pub fn by<'a>(model: &Model, usages: impl Iterator<Item = &'a Usage>) -> Self {
        // Families and chameleons build one declaration several times, so sites are what is counted.
        let mut used = FxHashSet::default();
        for usage in usages {
            used.extend(
                usage
                    .components
                    .iter()
                    .filter_map(|&component| Some(model.origin(component)?.site)),
            );
            used.extend(usage.values.iter().copied());
        }

        let own_origin = |component: Component| {
            if model.is_ours(component) {
                model.origin(component)
            } else {
                None
            }
        };
        let with_site = |component| Some((own_origin(component)?.site, component));
        let concrete = model.elements().filter(|(_, element)| !element.is_abstract);
        let elements = concrete.map(|(id, _)| id.into()).filter_map(with_site);
        let attributes = model
            .attributes()
            .map(|(id, _)| id.into())
            .filter_map(with_site);

        let simple_types = model
            .types()
            .filter_map(|(_, definition)| definition.simple());
        let enumerations = simple_types
            .flat_map(|simple| &simple.facets)
            .filter(|facet| facet.kind == FacetKind::Enumeration);
        let values = enumerations.filter_map(|facet| {
            let (site, owner) = (facet.site?, own_origin(facet.of.into())?.owner);
            Some((site, (owner, site)))
        });

        Self {
            elements: tally(elements, &used),
            attributes: tally(attributes, &used),
            values: tally(values, &used),
        }
    }
}

fn tally<T>(all: impl Iterator<Item = (Site, T)>, used: &FxHashSet<Site>) -> Tally<T> {
    let by_site: std::collections::BTreeMap<_, _> = all.collect();
    Tally {
        total: by_site.len(),
        unused: by_site
            .into_iter()
            .filter(|(site, _)| !used.contains(site))
            .map(|(_, item)| item)
            .collect(),
    }
}
