//! The components that a document is validated against, ready for any number of threads.

use super::compiled::Compiled;
use super::globals::Globals;
use super::identity::Matchers;
use super::types::CompiledType;
use crate::DocId;
use crate::model::TypeId;
use std::sync::{Arc, OnceLock};

/// What some entries load together.
pub struct Schema {
    pub(super) globals: Globals,
    /// By the index of the type.
    types: Box<[OnceLock<Box<CompiledType>>]>,
    pub(super) matchers: Matchers,
}

impl Schema {
    /// The `entries` must be of one family, and the model must break no constraint on schemas
    /// other than those on restrictions.
    pub fn new(compiled: Arc<Compiled>, entries: &[DocId]) -> Self {
        let model = compiled.model();
        Self {
            types: model.types().map(|_| OnceLock::new()).collect(),
            matchers: Matchers::new(model),
            globals: Globals::new(compiled, entries),
        }
    }

    #[inline]
    pub(super) fn compiled_type(&self, id: TypeId) -> &CompiledType {
        self.types[id.index()].get_or_init(|| Box::new(CompiledType::new(&self.globals, id)))
    }
}
