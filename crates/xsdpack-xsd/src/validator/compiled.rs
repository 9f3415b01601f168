//! What is worked out once for a whole model.

use super::expressions::{TestId, Tests, atomics};
use crate::constraints;
use crate::model::{Model, TypeId};
use crate::simple::Datatypes;
use std::sync::Arc;
use xsdpack_datatypes::{Context, FacetId, Invalid, SimpleType, Value};
use xsdpack_xml::Scope;
use xsdpack_xml::diagnostic::Diagnostic;

/// A model with what all of its entries share: its datatypes and its XPath expressions.
pub struct Compiled {
    model: Arc<Model>,
    datatypes: Datatypes,
    pub(super) tests: Tests,
}

impl Compiled {
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            datatypes: Datatypes::new(&model),
            tests: Tests::compile(&model),
            model,
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn datatypes(&self) -> &Datatypes {
        &self.datatypes
    }

    /// Every constraint on schemas that the model breaks, beyond those that building it reports.
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut found = constraints::check(&self.model, &self.datatypes);
        found.extend(self.tests.mistakes.iter().cloned());
        found
    }

    /// `None` unless `id` is a simple type or has simple content.
    pub fn datatype(&self, id: TypeId) -> Option<&SimpleType> {
        self.datatypes.get(&self.model, id)
    }

    /// Whether `text` is a value of the type `id`. IDs and IDREFs are not checked against any
    /// document, and a type without simple content takes any text.
    pub fn check_value(&self, id: TypeId, text: &str, scope: &Scope) -> Result<(), Invalid> {
        match self.datatype(id) {
            Some(datatype) => datatype.check(text, &self.context(scope)),
            None => Ok(()),
        }
    }

    /// Whether two texts are one value of the type `id`, as `1` and `1.0` are one decimal.
    pub fn is_same_value(&self, id: TypeId, texts: [&str; 2], scope: &Scope) -> bool {
        let value = |text| self.datatype(id)?.value(text, &self.context(scope)).ok();
        let [a, b] = texts.map(value);
        a.is_some() && a == b
    }

    /// For a value whose prefixes are those of `scope`.
    #[inline]
    pub(super) fn context<'a>(&'a self, scope: &'a Scope) -> ValueContext<'a> {
        ValueContext {
            compiled: self,
            scope,
        }
    }
}

/// What a datatype asks for while it checks a value.
pub struct ValueContext<'a> {
    compiled: &'a Compiled,
    scope: &'a Scope,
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
