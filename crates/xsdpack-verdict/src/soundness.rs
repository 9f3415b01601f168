//! The constraints on schemas, for a set whose entries are each a schema of their own.
//!
//! A family of entries is checked as one schema. That can break a constraint which no entry breaks
//! alone, as when two entries each add a member to one substitution group.

use rustc_hash::FxHashSet;
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, Report, Stop};
use xsdpack_xsd::model::{FamilyId, Model};
use xsdpack_xsd::validator::Compiled;
use xsdpack_xsd::{DocId, DocumentSet, Documents, SchemaDocument, XsdVersion};

pub struct Flaws {
    pub errors: Vec<Diagnostic>,
    /// Warnings of illegal restrictions. Documents can be validated in spite of them.
    pub restrictions: Vec<Diagnostic>,
    /// Families whose entries are sound only one by one.
    pub split: Vec<FamilyId>,
}

pub fn check(compiled: &Compiled) -> Flaws {
    let model = compiled.model();
    let mut found = compiled.check();
    let mut split = Vec::new();

    if found.iter().any(Diagnostic::is_error) {
        let shared = model
            .families()
            .filter(|(_, family)| family.entries.len() > 1);
        split = shared.map(|(id, _)| id).collect();
    }
    if !split.is_empty() {
        let alone = model
            .set
            .roots()
            .flat_map(|root| check_alone(&model.set, root));
        found = without_repeats(alone.collect());
    }

    let (errors, restrictions) = found.into_iter().partition(Diagnostic::is_error);
    Flaws {
        errors,
        restrictions,
        split,
    }
}

/// The model of the same documents, with only these entries.
pub fn narrowed(
    set: &DocumentSet,
    entries: &[DocId],
    report: &mut Report,
) -> Result<Arc<Model>, Stop> {
    Model::build(&Narrowed { set, entries }, report).map(Arc::new)
}

struct Narrowed<'a> {
    set: &'a DocumentSet,
    entries: &'a [DocId],
}

impl Documents for Narrowed<'_> {
    fn version(&self) -> XsdVersion {
        self.set.version
    }

    fn documents(&self) -> Vec<SchemaDocument> {
        self.set.docs.clone()
    }

    fn entries(&self) -> Vec<DocId> {
        self.entries.into()
    }
}

fn check_alone(set: &DocumentSet, entry: DocId) -> Vec<Diagnostic> {
    let mut report = Report::default();
    match narrowed(set, &[entry], &mut report) {
        Ok(model) => Compiled::new(model).check(),
        Err(_) => report.diagnostics,
    }
}

/// A document that several entries load is checked with each of them.
fn without_repeats(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|found| {
        seen.insert((
            found.message.clone(),
            found.place().map(ToString::to_string),
        ))
    });
    diagnostics
}
