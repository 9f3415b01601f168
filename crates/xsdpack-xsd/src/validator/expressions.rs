//! The `test` of each assertion and alternative, compiled: XPath Valid (3.13.6.2).

use super::atomics;
use crate::codes;
use crate::model::{Component, FacetKind, Model, Origin, Site, TypeDef, TypeId};
use crate::validator::Compiled;
use rustc_hash::{FxHashMap, FxHashSet};
use xsdpack_datatypes::{Context, FacetId, Value};
use xsdpack_xml::Scope;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xpath::{Mistake, StaticContext, Test};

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

/// What a datatype asks for while it checks a value.
pub struct ValueContext<'a> {
    compiled: &'a Compiled,
    scope: &'a Scope,
}

impl Compiled {
    /// For a value whose prefixes are those of `scope`.
    #[inline]
    pub(in crate::validator) fn context<'a>(&'a self, scope: &'a Scope) -> ValueContext<'a> {
        ValueContext {
            compiled: self,
            scope,
        }
    }
}

impl Context for ValueContext<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.scope.namespace(prefix).map(|namespace| &**namespace)
    }

    /// A test that cannot be evaluated counts as false (Datatypes 1.1, 4.3.13.3).
    fn assertion(&self, facet: FacetId, value: &Value) -> bool {
        let id = TypeId::from_index(facet.of as usize);
        let definition = self.compiled.model()[id].simple();
        let site = definition.and_then(|simple| simple.facets.get(facet.index)?.site);

        let test = site.and_then(|site| {
            self.compiled.tests.get(TestId {
                of: id.into(),
                site,
            })
        });
        test.is_none_or(|test| test.holds(None, &atomics(value)).unwrap_or(false))
    }
}
