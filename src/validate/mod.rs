//! The verdicts on a project's schemas and documents. `xsdpack-verdict` gives them.

mod built_in;

pub use built_in::BUILT_IN;
pub use xsdpack_verdict::{Root, Verdict, hints};
pub use xsdpack_xsd::validator::{Against, Options, Outcome, Unchecked, UncheckedKind, Usage};

use crate::diagnostic::{Report, Stop};
use crate::model::Model;
use crate::resolve::{DocId, Origin, SchemaSet};
use crate::xml;
use std::sync::Arc;
use xsdpack_verdict::{Judge, Reader, Source};

/// Dereferences to the judge of `xsdpack-verdict`, which knows nothing of projects and releases.
pub struct Validator {
    model: Arc<Model>,
    judge: Judge,
}

impl std::ops::Deref for Validator {
    type Target = Judge;

    fn deref(&self) -> &Judge {
        &self.judge
    }
}

impl Validator {
    /// Builds the model of `set`, and reports every mistake in its schemas.
    pub fn new(set: SchemaSet, report: &mut Report) -> Result<Self, Stop> {
        let sources = (0..set.docs.len())
            .map(|id| source(&set, DocId(id)))
            .collect();
        let model = Arc::new(Model::build(set, report)?);

        let read: Reader = |file, validation| xml::read_beside(file, validation);
        let judge = Judge::new(model.components.clone(), sources, read, report)?;
        Ok(Self { model, judge })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }
}

/// The schema document that a hint names if it means `id`.
pub fn authored(set: &SchemaSet, id: DocId) -> DocId {
    match set[id].origin {
        Origin::Generated { beside } => beside,
        _ => id,
    }
}

fn source(set: &SchemaSet, id: DocId) -> Source {
    let authored = authored(set, id);
    let path = set[authored].source().unwrap_or(&set[authored].path);
    Source {
        authored,
        path: path.to_string(),
    }
}

#[cfg(test)]
mod tests;
