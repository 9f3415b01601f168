//! Compiling patterns ahead of the engine, which keeps compiled ones in a cache that all threads share.

use super::defects::old_unicode;
use super::engine;
use crate::model::{FacetKind, Model};
use crate::project::XsdVersion;
use xsd_schema::RegexCompat;
use xsd_schema::XsdVersion::{V1_0, V1_1};
use xsd_schema::types::facets::PatternFacet;

/// For a thread that would otherwise wait. A faulty pattern is reported when the engine comes to it.
pub fn precompile(model: &Model) {
    let is_xsd10 = model.set.version == XsdVersion::V1_0;
    let compile = |pattern: &str, version| {
        let work = || PatternFacet::new(pattern.into(), None, version, RegexCompat::Strict);
        drop(engine::guard(pattern, work));
    };

    for pattern in written_patterns(model) {
        if is_xsd10 {
            compile(pattern, V1_0);
        }
        if !is_xsd10 || old_unicode::names_a_category(pattern) {
            compile(pattern, V1_1);
        }
    }
}

fn written_patterns(model: &Model) -> impl Iterator<Item = &str> {
    model
        .types()
        .filter_map(|(_, definition)| definition.simple())
        .flat_map(|simple| &simple.facets)
        .filter(|facet| facet.kind == FacetKind::Pattern && facet.site.is_some())
        .map(|facet| facet.value.as_str())
}
