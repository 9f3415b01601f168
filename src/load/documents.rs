//! Validating the user's own documents against a project.
//!
//! Most documents need only the entries, so those are loaded first, without reading the project's
//! examples. The project is loaded again, with supplements, only for a document that fails or goes
//! unchecked while it uses a namespace that the entries lack.

use super::{Loaded, from_project, open, unchecked};
use crate::diagnostic::{Diagnostic, Progress, Report, Stop};
use crate::project::{Project, Target, XsdVersion, read_file};
use crate::resolve::namespaces_in;
use crate::survey;
use crate::validate::Unchecked;
use crate::xml::{TextFile, XSI};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// What was found in one document.
#[derive(Default)]
pub struct CheckedDocument {
    /// Empty if it is valid.
    pub errors: Vec<Diagnostic>,
    unchecked: Vec<Unchecked>,
    /// The namespaces that it uses and no loaded schema has, if it is invalid or partly unchecked.
    lacking: Vec<String>,
    /// The document itself, if something is lacking. Standard input cannot be read twice.
    file: Option<TextFile>,
}

/// Validates each of `paths`. Faults of the schemas, and notes on unchecked content, go to the report.
pub fn check_documents(
    target: &Target,
    version: Option<XsdVersion>,
    paths: &[PathBuf],
    report: &mut Report,
) -> Result<Vec<CheckedDocument>, Stop> {
    let mut project = report.quietly(|report| open(target, report))?;
    report.quietly(|report| Ok(survey::fill_in(&mut project, report)?))?;
    let entries_only = Project {
        examples: Vec::new(),
        known_failures: Vec::new(),
        ..project.clone()
    };
    let loaded = report.quietly(|report| from_project(entries_only, version, report))?;

    let progress = Progress::new("Validating", paths.len());
    let first_check = |path: &PathBuf| {
        let checked = read(path).map_or_else(CheckedDocument::refused, |file| check(&loaded, file));
        progress.step();
        checked
    };
    let mut documents: Vec<_> = paths.par_iter().with_max_len(1).map(first_check).collect();
    drop(progress);

    project.wanted_namespaces = documents
        .iter()
        .flat_map(|document| &document.lacking)
        .cloned()
        .collect();
    if !project.wanted_namespaces.is_empty() {
        let wider = report.quietly(|report| from_project(project, version, report))?;
        if wider.model.set.docs.len() > loaded.model.set.docs.len() {
            documents
                .par_iter_mut()
                .for_each(|document| document.check_again(&wider));
        }
    }

    report.extend(unchecked::notes(
        documents.iter().map(|document| &document.unchecked[..]),
    ));
    Ok(documents)
}

fn read(path: &Path) -> Result<TextFile, Diagnostic> {
    TextFile::decode(&path.display().to_string(), read_file(path)?)
}

fn check(loaded: &Loaded, file: TextFile) -> CheckedDocument {
    let mut checked = match loaded.validator.verdict(&file) {
        Ok(mut verdict) => {
            loaded.validator.name_entries(
                &mut verdict.outcome.errors,
                verdict.entry,
                &verdict.other_entries,
            );
            CheckedDocument {
                errors: verdict.outcome.errors,
                unchecked: verdict.outcome.unchecked,
                ..CheckedDocument::default()
            }
        }
        Err(refusal) => CheckedDocument::refused(refusal),
    };
    if checked.errors.is_empty() && checked.unchecked.is_empty() {
        return checked;
    }

    let is_loaded = |namespace: &str| {
        loaded
            .model
            .set
            .docs
            .iter()
            .any(|doc| *doc.namespace == *namespace)
    };
    let is_lacking = |namespace: &&str| !["", XSI].contains(namespace) && !is_loaded(namespace);
    checked.lacking = namespaces_in(file.text())
        .into_iter()
        .filter(is_lacking)
        .map(String::from)
        .collect();
    if !checked.lacking.is_empty() {
        checked.file = Some(file);
    }
    checked
}

impl CheckedDocument {
    fn refused(refusal: Diagnostic) -> Self {
        Self {
            errors: vec![refusal],
            ..Self::default()
        }
    }

    fn check_again(&mut self, loaded: &Loaded) {
        if let Some(file) = self.file.take() {
            *self = check(loaded, file);
        }
    }
}
