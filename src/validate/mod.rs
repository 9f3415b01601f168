//! The verdicts on a project's schemas and documents. The rules of XML Schema are in `xsdpack-xsd`.
//!
//! 1. `soundness` checks the constraints on schemas, for entries that may clash with each other.
//! 2. `choose` finds the entry for a document, and `envelopes` the further ones that it needs.
//! 3. `verdict` validates it against those.

mod built_in;
mod choose;
mod envelopes;
mod soundness;
mod verdict;

pub use built_in::BUILT_IN;
pub use choose::*;
pub use verdict::Verdict;
pub use xsdpack_xsd::validator::{
    Against, DeprecatedUse, Options, Outcome, Unchecked, UncheckedKind, Usage,
};

use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::model::{FamilyId, Model};
use crate::resolve::{DocId, SchemaSet};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};
use xsdpack_xsd::validator::{Compiled, Schema};

/// Validates against a model's schemas, from any thread.
pub struct Validator {
    model: Arc<Model>,
    compiled: Arc<Compiled>,
    /// For each list of entries that has been used.
    schemas: Mutex<FxHashMap<Vec<DocId>, Arc<Schema>>>,
    /// Families whose entries are sound only one by one.
    split: Vec<FamilyId>,
    restrictions: Vec<Diagnostic>,
    unions: envelopes::Unions,
}

impl Validator {
    /// Builds the model of `set`, and reports every mistake in its schemas.
    pub fn new(set: SchemaSet, report: &mut Report) -> Result<Self, Stop> {
        let model = Arc::new(Model::build(set, report)?);
        let compiled = Arc::new(Compiled::new(model.components.clone()));

        let findings = soundness::check(&model, &compiled);
        report.extend(findings.errors);
        report.extend(findings.restrictions.iter().cloned());
        report.stop_on_errors()?;

        Ok(Self {
            model,
            compiled,
            schemas: Mutex::default(),
            split: findings.split,
            restrictions: findings.restrictions,
            unions: Default::default(),
        })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The warnings of illegal restrictions, to which a review gives the level in `[lints]`.
    pub fn restrictions(&self) -> &[Diagnostic] {
        &self.restrictions
    }

    /// What `entries`, which are of one family, load together.
    fn schema(&self, entries: &[DocId]) -> Arc<Schema> {
        let mut schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(schema) = schemas.get(entries) {
            return schema.clone();
        }

        let schema = Arc::new(Schema::new(self.compiled.clone(), entries));
        schemas.insert(entries.into(), schema.clone());
        schema
    }
}

#[cfg(test)]
mod tests;
