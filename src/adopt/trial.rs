//! Trying what the survey found, so that the manifest lists only what works, and hides nothing.

use super::rules;
use crate::diagnostic::wording::{count, some_of};
use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::load::{self, CheckedExample, Loaded};
use crate::project::{Example, Expect, Project, RelPath};
use crate::survey::{Survey, is_named_as_failing};
use rayon::prelude::*;

/// How many faults of one kind are shown in full.
const SHOWN: usize = 3;

#[derive(Default)]
pub struct Trial {
    /// False if the schemas have faults, or imports to fetch. The examples are untried then.
    pub has_loaded: bool,
    /// The schemas and WSDL documents that would be listed but for their errors.
    pub unsound: Vec<RelPath>,
    /// The examples that fail, as their paths say that they should.
    pub invalid: Vec<RelPath>,
    /// The examples that pass, although their paths say that they should fail.
    pub not_rejected: Vec<RelPath>,
    /// The other examples that fail.
    pub known_failures: Vec<RelPath>,
    pub rules: rules::Proposal,
}

/// Takes out of `survey` what turns out not to belong. Faults go to the report, as warnings.
pub fn run(bare: &Project, survey: &mut Survey, report: &mut Report) -> Trial {
    let mut trial = Trial::default();
    let mut loaded = load(survey.applied_to(bare));
    if has_own_fault(&loaded) {
        let unsound = set_aside_unsound(bare, survey);
        report_faults(
            unsound.iter().map(|(_, fault)| fault),
            "left out of the manifest",
            report,
        );
        trial.unsound = unsound.into_iter().map(|(path, _)| path).collect();
        loaded = load(survey.applied_to(bare));
    }
    if loaded.is_err() {
        loaded = load_without_payload_schemas(bare, survey).map_or(loaded, Ok);
    }

    match loaded {
        Ok(loaded) => {
            let (proposal, loaded) = rules::propose(loaded, &survey.rules, report);
            trial.has_loaded = true;
            trial.rules = proposal;
            sort_examples(&loaded, survey, &mut trial, report);
        }
        Err(faults) => {
            report_faults(faults.iter(), "to be fixed before a build", report);
            trial.rules.files.clone_from(&survey.rules);
            trial.invalid = survey
                .examples
                .iter()
                .filter(|path| is_named_as_failing(path))
                .cloned()
                .collect();
            if !survey.examples.is_empty() {
                report.push(
                    codes::ASSUMED
                        .note("the examples were not tried, since the schemas do not load yet"),
                );
            }
        }
    }
    trial
}

fn load(project: Project) -> Result<Loaded, Vec<Diagnostic>> {
    let mut report = Report::default();
    let loaded = load::from_project(project, None, &mut report);
    report
        .keep(loaded)
        .ok_or_else(|| report.errors().cloned().collect())
}

/// An import that only needs fetching is no fault of the schema.
fn is_own_fault(error: &Diagnostic) -> bool {
    error.code != &codes::NOT_FETCHED
}

fn has_own_fault(loaded: &Result<Loaded, Vec<Diagnostic>>) -> bool {
    loaded
        .as_ref()
        .is_err_and(|faults| faults.iter().any(is_own_fault))
}

/// Takes out the entries and services that have errors of their own, and returns each with its first.
/// Nothing is taken if the first entry is among them: a release without it would be the wrong one.
fn set_aside_unsound(bare: &Project, survey: &mut Survey) -> Vec<(RelPath, Diagnostic)> {
    let whole = Project {
        examples: Vec::new(),
        ..survey.applied_to(bare)
    };
    let first_fault = |path: &RelPath| {
        let mut alone = whole.clone();
        alone.entries.retain(|entry| entry == path);
        alone.services.retain(|service| service == path);
        // A WSDL document that holds no schema is no project by itself.
        let is_fault = |error: &Diagnostic| is_own_fault(error) && error.code != &codes::NO_SCHEMAS;
        Some((path.clone(), load(alone).err()?.into_iter().find(is_fault)?))
    };

    let listed: Vec<_> = survey.entries.iter().chain(&survey.services).collect();
    let unsound: Vec<_> = listed.par_iter().copied().filter_map(first_fault).collect();
    let is_unsound = |path: &RelPath| unsound.iter().any(|(other, _)| other == path);
    if survey.entries.first().is_some_and(is_unsound) || unsound.len() == listed.len() {
        return Vec::new();
    }

    survey.entries.retain(|path| !is_unsound(path));
    survey.services.retain(|path| !is_unsound(path));
    unsound
}

/// The project without the dependencies that only its examples need, if those are what fails.
fn load_without_payload_schemas(bare: &Project, survey: &mut Survey) -> Option<Loaded> {
    let mut narrowed = survey.clone();
    narrowed.dependencies.retain(|dependency| {
        dependency
            .path
            .as_ref()
            .is_some_and(|path| !bare.files.is_file(path))
    });
    if narrowed.dependencies.len() == survey.dependencies.len() {
        return None;
    }

    let loaded = load(narrowed.applied_to(bare)).ok()?;
    *survey = narrowed;
    Some(loaded)
}

/// Shows the first few of `faults` as warnings, and counts the rest.
fn report_faults<'a>(
    faults: impl ExactSizeIterator<Item = &'a Diagnostic>,
    outcome: &str,
    report: &mut Report,
) {
    let hidden = faults.len().saturating_sub(SHOWN);
    report.extend(
        faults
            .take(SHOWN)
            .map(|fault| fault.clone().with_severity(Severity::Warning).note(outcome)),
    );
    if hidden > 0 {
        let note = codes::ASSUMED.note(format!("{} {outcome}", count(hidden, "more fault")));
        report.push(note.help("`xsdpack check` shows the faults of a project, and `xsdpack check FILE` those of one schema"));
    }
}

fn sort_examples(loaded: &Loaded, survey: &mut Survey, trial: &mut Trial, report: &mut Report) {
    let judge = |path: &RelPath| {
        let example = Example {
            path: path.clone(),
            expect: Expect::Invalid,
            expected_error: None,
        };
        match load::check_example(loaded, &example, RelPath::default()) {
            Ok(checked) if checked.errors.is_empty() => (None, false),
            Ok(checked) => (
                checked.errors.first().cloned(),
                is_for_an_earlier_version(&checked, loaded, survey),
            ),
            Err(refusal) => (Some(refusal), false),
        }
    };
    let verdicts: Vec<_> = survey
        .examples
        .par_iter()
        .with_max_len(1)
        .map(judge)
        .collect();

    let mut faults = Vec::new();
    for (path, (first_error, is_earlier)) in std::mem::take(&mut survey.examples)
        .into_iter()
        .zip(verdicts)
    {
        match first_error {
            None if is_named_as_failing(&path) => trial.not_rejected.push(path.clone()),
            None => {}
            Some(_) if is_earlier => {
                survey.earlier.insert(path);
                continue;
            }
            Some(error) if is_named_as_failing(&path) && error.code != &codes::LIMIT_EXCEEDED => {
                trial.invalid.push(path.clone())
            }
            Some(error) => {
                trial.known_failures.push(path.clone());
                faults.push(error);
            }
        }
        survey.examples.push(path);
    }

    report_faults(faults.iter(), "listed under `known-failures`", report);
    if !trial.not_rejected.is_empty() {
        let message = format!(
            "nothing rejects {} named as invalid",
            count(trial.not_rejected.len(), "example")
        );
        report.push(codes::ASSUMED.note(message).note(format!(
            "listed under `exclude`: {}",
            some_of(&trial.not_rejected, SHOWN)
        )));
    }
}

/// Whether its hint for its root's namespace names the file of an earlier version, and no entry.
fn is_for_an_earlier_version(checked: &CheckedExample, loaded: &Loaded, survey: &Survey) -> bool {
    let Some(root) = &checked.root else {
        return false;
    };
    let Some((_, location)) = root
        .hints
        .iter()
        .find(|(namespace, _)| **namespace == *root.name.namespace)
    else {
        return false;
    };

    let is_hinted = |path: &&RelPath| location.rsplit(['/', '\\']).next() == Some(path.file_name());
    let has_namespace = |path: &RelPath| {
        let schema = loaded.project.files.xml(path);
        schema.is_ok_and(|xml| {
            xml.root().token("targetNamespace").unwrap_or_default() == &*root.name.namespace
        })
    };
    survey.entries.iter().find(is_hinted).is_none()
        && survey.earlier.iter().filter(is_hinted).any(has_namespace)
}
