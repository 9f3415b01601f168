//! What no valid example shows.

use super::CheckedExample;
use crate::model::{Component, FacetKind, Model, Site};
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
        let usages = || examples.iter().map(|example| &example.usage);
        // Families and chameleons build one declaration several times, so sites are what is counted.
        let components = usages()
            .flat_map(|usage| &usage.components)
            .filter_map(|&used| Some(model.origin(used)?.site));
        let used: FxHashSet<_> = components
            .chain(usages().flat_map(|usage| usage.values.iter().copied()))
            .collect();
        let ours =
            |component: Component| model.origin(component).filter(|_| model.is_ours(component));
        let site = |component| Some((ours(component)?.site, component));
        let elements = model
            .elements()
            .filter(|(_, element)| !element.is_abstract)
            .map(|(id, _)| id.into());
        let facets = model
            .types()
            .filter_map(|(_, definition)| definition.simple())
            .flat_map(|simple| &simple.facets);
        let values = facets.filter(|facet| facet.kind == FacetKind::Enumeration);
        Self {
            elements: tally(elements.filter_map(site), &used),
            attributes: tally(
                model.attributes().map(|(id, _)| id.into()).filter_map(site),
                &used,
            ),
            values: tally(
                values.filter_map(|facet| {
                    Some((facet.site?, (ours(facet.of.into())?.owner, facet.site?)))
                }),
                &used,
            ),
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
