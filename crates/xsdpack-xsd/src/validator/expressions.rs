//! The `test` of each assertion and alternative, compiled: XPath Valid (3.13.6.2).

use crate::codes;
use crate::model::{Component, FacetKind, Model, Origin, Site, TypeDef};
use rustc_hash::{FxHashMap, FxHashSet};
use xsdpack_datatypes::Value;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xpath::{Atomic, Mistake, StaticContext, Test};

/// A test, by the type or element that has it and where it is written. A chameleon's tests are
/// written once, but mean something else in each namespace that it takes on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TestId {
    pub of: Component,
    pub site: Site,
}

#[derive(Default)]
pub struct Tests {
    compiled: FxHashMap<TestId, Test>,
    pub mistakes: Vec<Diagnostic>,
    mistaken_sites: FxHashSet<Site>,
}

impl Tests {
    pub fn compile(model: &Model) -> Self {
        let mut tests = Self::default();

        for (id, definition) in model.types() {
            for site in assertion_sites(definition) {
                tests.add(
                    model,
                    TestId {
                        of: id.into(),
                        site,
                    },
                    definition.origin,
                );
            }
        }
        for (id, element) in model.elements() {
            for alternative in &element.alternatives {
                let site = alternative.site;
                tests.add(
                    model,
                    TestId {
                        of: id.into(),
                        site,
                    },
                    Some(element.origin),
                );
            }
        }
        tests
    }

    /// `None` for one with a mistake.
    pub fn get(&self, id: TestId) -> Option<&Test> {
        self.compiled.get(&id)
    }

    fn add(&mut self, model: &Model, id: TestId, within: Option<Origin>) {
        let node = model.node(id.site);
        let (Some(text), Some(within)) = (node.attribute("test"), within) else {
            return;
        };
        let context = StaticContext {
            scope: &node.shared_scope(),
            default_element_namespace: &model.xpath_default_namespace(within, id.site),
            has_value: !node.is_xs("alternative"),
            base_uri: &node.document.file.source.name,
        };

        match Test::compile(text, &context) {
            Ok(test) => {
                self.compiled.insert(id, test);
            }
            Err(mistake) => {
                if self.mistaken_sites.insert(id.site) {
                    self.mistakes.push(error(model, id.site, text, &mistake));
                }
            }
        }
    }
}

/// The `xs:assert` and `xs:assertion` elements that a type itself has.
fn assertion_sites(definition: &TypeDef) -> impl Iterator<Item = Site> {
    let asserts = definition
        .complex()
        .into_iter()
        .flat_map(|complex| &complex.assertions);
    let facets = definition
        .simple()
        .into_iter()
        .flat_map(|simple| &simple.facets);

    let of_facets = facets
        .filter(|facet| facet.kind == FacetKind::Assertion)
        .filter_map(|facet| facet.site);
    asserts.map(|assertion| assertion.site).chain(of_facets)
}

fn error(model: &Model, site: Site, text: &str, mistake: &Mistake) -> Diagnostic {
    let code = if mistake.is_limit {
        &codes::LIMIT_EXCEEDED
    } else {
        &codes::SCHEMA_INVALID
    };
    let character = text[..text.floor_char_boundary(mistake.offset)]
        .chars()
        .count()
        + 1;

    code.error(format!("this test is not valid XPath: {}", mistake.message))
        .label(
            model.node(site).place_of("test"),
            format!("at character {character}"),
        )
        .note("XML Schema's rule `xpath-valid`")
        .help("correct the expression")
}

/// A value as XPath sees it: a list is a sequence.
pub fn atomics(value: &Value) -> Vec<Atomic> {
    let items = value.items().iter();
    items
        .map(|item| Atomic::new(item.built_in, item.atom.clone()))
        .collect()
}
