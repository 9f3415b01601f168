//! A sound set of schemas, compiled for each list of entries that a document needs.

use crate::soundness;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};
use xsdpack_xml::Input;
use xsdpack_xml::diagnostic::{Diagnostic, Report, Stop};
use xsdpack_xsd::DocId;
use xsdpack_xsd::model::{FamilyId, Model};
use xsdpack_xsd::validator::{Compiled, Schema, Validation};

/// Hands the events of a document to its validation. The command reads a large one on a second thread.
pub type Reader = fn(Input, &mut Validation) -> Result<(), Diagnostic>;

/// What a document's hints can say about one schema document.
#[derive(Clone, Debug)]
pub struct Source {
    /// The schema document itself, or the one that it was generated to stand for.
    pub authored: DocId,
    /// The path of `authored`, with `/` between its parts.
    pub path: String,
}

/// Validates against a model's schemas, from any thread.
pub struct Judge {
    pub(crate) model: Arc<Model>,
    /// One for each of the model's documents.
    pub(crate) sources: Arc<[Source]>,
    pub(crate) read: Reader,
    pub(crate) compiled: Arc<Compiled>,
    /// For each list of entries that has been used.
    schemas: Mutex<FxHashMap<Vec<DocId>, Arc<Schema>>>,
    /// Families whose entries are sound only one by one.
    pub(crate) split: Vec<FamilyId>,
    restrictions: Vec<Diagnostic>,
    pub(crate) unions: Unions,
}

/// A validator for each list of entries that no one family holds; `None` if their names clash.
#[derive(Default)]
pub(crate) struct Unions(pub Mutex<FxHashMap<Vec<DocId>, Option<Arc<Judge>>>>);

impl Judge {
    /// Reports every mistake in the schemas. Fails if `report` has an error, from here or before.
    pub fn new(
        model: Arc<Model>,
        sources: Arc<[Source]>,
        read: Reader,
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let compiled = Arc::new(Compiled::new(model.clone()));

        let flaws = soundness::check(&compiled);
        report.extend(flaws.errors);
        report.extend(flaws.restrictions.iter().cloned());
        report.stop_on_errors()?;

        Ok(Self {
            model,
            sources,
            read,
            compiled,
            schemas: Mutex::default(),
            split: flaws.split,
            restrictions: flaws.restrictions,
            unions: Default::default(),
        })
    }

    /// The warnings of illegal restrictions. Documents can be validated in spite of them.
    pub fn restrictions(&self) -> &[Diagnostic] {
        &self.restrictions
    }

    /// What `entries`, which are of one family, load together.
    pub(crate) fn schema(&self, entries: &[DocId]) -> Arc<Schema> {
        let mut schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(schema) = schemas.get(entries) {
            return schema.clone();
        }

        let schema = Arc::new(Schema::new(self.compiled.clone(), entries));
        schemas.insert(entries.into(), schema.clone());
        schema
    }
}
