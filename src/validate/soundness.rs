//! The constraints on schemas, for a set whose entries are each a schema of their own.
//!
//! A family of entries is checked as one schema. That can break a constraint which no entry breaks
//! alone, as when two entries each add a member to one substitution group.

use crate::diagnostic::{Diagnostic, Report};
use crate::model::{FamilyId, Model};
use crate::resolve::{DocId, SchemaSet};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use xsdpack_xsd::validator::Compiled;

#[derive(Default)]
pub struct Findings {
    pub errors: Vec<Diagnostic>,
    /// Warnings of illegal restrictions. Documents can be validated in spite of them.
    pub restrictions: Vec<Diagnostic>,
    /// Families whose entries are sound only one by one.
    pub split: Vec<FamilyId>,
}

pub fn check(model: &Model, compiled: &Compiled) -> Findings {
    let mut found = compiled.check();
    let mut split = Vec::new();

    if found.iter().any(Diagnostic::is_error) {
        let shared = model
            .families()
            .filter(|(_, family)| family.entries.len() > 1);
        split = shared.map(|(id, _)| id).collect();
    }
    if !split.is_empty() {
        let roots: Vec<_> = model.set.roots().collect();
        let alone = roots
            .par_iter()
            .flat_map(|&root| check_alone(&model.set, root));
        found = without_repeats(alone.collect());
    }

    let (errors, restrictions) = found.into_iter().partition(Diagnostic::is_error);
    Findings {
        errors,
        restrictions,
        split,
    }
}

/// The same documents, with only these entries.
pub fn narrowed(set: &SchemaSet, entries: &[DocId]) -> SchemaSet {
    SchemaSet {
        entries: entries.into(),
        supplements: Vec::new(),
        ..set.clone()
    }
}

fn check_alone(set: &SchemaSet, entry: DocId) -> Vec<Diagnostic> {
    let mut report = Report::default();
    let Ok(model) = Model::build(narrowed(set, &[entry]), &mut report) else {
        return report.diagnostics;
    };
    Compiled::new(model.components).check()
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
