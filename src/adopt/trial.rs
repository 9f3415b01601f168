//! Trying what the survey found, so that the manifest lists only what works, and hides nothing.

use super::rules;
use crate::diagnostic::wording::{count, some_of};
use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::load::{self, CheckedExample, Loaded};
use crate::moves::stamps;
use crate::project::editions::EditionKind;
use crate::project::{Example, Expect, Project, RelPath, Version};
use crate::resolve::owners::Authority;
use crate::resolve::{self, Locator, Unfetched};
use crate::survey::{Reason, Survey, is_named_as_failing};
use crate::validate::BUILT_IN;
use crate::{editions, wsdl};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// How many files one message names.
const NAMED: usize = 3;

/// A project whose schemas and WSDL documents are sound, or else its errors.
pub type Attempt = Result<Loaded, Vec<Diagnostic>>;

#[derive(Default)]
pub struct Trial {
    /// False if the schemas have faults, or imports to fetch. The examples are untried then.
    pub has_loaded: bool,
    /// The examples that fail, as their paths say that they should.
    pub invalid: Vec<RelPath>,
    /// The examples that pass, although their paths say that they should fail.
    pub not_rejected: Vec<RelPath>,
    /// The other examples that fail.
    pub known_failures: Vec<RelPath>,
    /// Those of the survey's editions that can be made.
    pub editions: Vec<EditionKind>,
    pub rules: rules::Proposal,
    pub stamps: stamps::Proposal,
}

pub fn load(project: Project) -> Attempt {
    let mut report = Report::default();
    let loaded = load::from_project(project, None, &mut report);
    let loaded = report.keep(loaded);
    if let Some(loaded) = &loaded {
        wsdl::read(&loaded.model, &mut report);
    }

    let errors: Vec<_> = report.errors().cloned().collect();
    match loaded {
        Some(loaded) if errors.is_empty() => Ok(loaded),
        _ => Err(errors),
    }
}

/// The entries and WSDL documents that have errors of their own, each with its first.
/// `faults` are those of the whole `project`.
pub fn broken(
    project: &Project,
    main_namespace: &str,
    faults: &[Diagnostic],
) -> BTreeMap<RelPath, String> {
    let listed: Vec<_> = project.entries.iter().chain(&project.services).collect();
    let mut broken = BTreeMap::new();
    if faults.iter().any(is_own_fault) {
        let with_fault = |path: &&RelPath| Some(((*path).clone(), first_fault(project, path)?));
        broken = listed.par_iter().filter_map(with_fault).collect();
    }

    for wanted in resolve::walk(project, BUILT_IN, &mut Report::default()).unfetched {
        if let Some(importer) = wanted.importer.as_ref().filter(|it| listed.contains(it))
            && let Some(own) = own_file_at(project, main_namespace, &wanted)
        {
            let namespace = &wanted.namespace;
            let error = format!(
                "it imports `{own}` for the namespace `{namespace}`, which is not that file's"
            );
            broken.entry(importer.clone()).or_insert(error);
        }
    }
    broken
}

/// The first error that the schema or WSDL document at `path` has by itself, on one line.
pub fn first_fault(project: &Project, path: &RelPath) -> Option<String> {
    let mut alone = project.clone();
    alone.examples.clear();
    alone.entries.retain(|entry| entry == path);
    alone.services.retain(|service| service == path);

    // A WSDL document that holds no schema is no project by itself.
    let is_fault = |error: &Diagnostic| is_own_fault(error) && error.code != &codes::NO_SCHEMAS;
    let fault = load(alone).err()?.into_iter().find(is_fault)?;
    Some(on_one_line(&fault))
}

/// An import that only needs fetching is no fault of the schema.
fn is_own_fault(error: &Diagnostic) -> bool {
    error.code != &codes::NOT_FETCHED
}

/// The entry that an address on our own host names. It has another namespace by now, or it would
/// have been taken for the copy, so a download cannot help.
fn own_file_at<'a>(
    project: &'a Project,
    main_namespace: &str,
    wanted: &Unfetched,
) -> Option<&'a RelPath> {
    if Authority::of(wanted.url.as_str())? != Authority::of(main_namespace)? {
        return None;
    }
    let is_named = |entry: &&RelPath| wanted.url.path().ends_with(&format!("/{}", entry.to_uri()));
    let mut entries = project.entries.iter();
    entries.find(|entry| is_named(entry) && Some(*entry) != wanted.importer.as_ref())
}

fn on_one_line(fault: &Diagnostic) -> String {
    match fault.place() {
        Some(place) => format!("{} ({place})", fault.message),
        None => fault.message.clone(),
    }
}

/// Sorts the examples by their verdicts, and takes out of `survey` what turns out not to belong.
/// Faults go to the report, as warnings.
pub fn run(
    bare: &Project,
    survey: &mut Survey,
    attempt: Attempt,
    version: &Version,
    report: &mut Report,
) -> Trial {
    let mut trial = Trial::default();
    match attempt.or_else(|faults| load_without_payload_schemas(bare, survey).ok_or(faults)) {
        Ok(loaded) => {
            let (proposal, mut loaded) = rules::propose(loaded, &survey.rules, report);
            *loaded.project.manifest.package.version.get_mut() = version.clone();
            trial.stamps = stamps::propose(&loaded);
            trial.has_loaded = true;
            trial.rules = proposal;
            trial.editions = feasible_editions(&loaded, survey, report);
            sort_examples(&loaded, survey, &mut trial, report);
        }
        Err(faults) => {
            report.extend(obstacle(&faults, survey));
            trial.rules.files.clone_from(&survey.rules);
            trial.invalid.clone_from(&survey.examples);
            trial.invalid.retain(is_named_as_failing);
        }
    }
    trial
}

fn feasible_editions(loaded: &Loaded, survey: &Survey, report: &mut Report) -> Vec<EditionKind> {
    let mut feasible = Vec::new();
    for kind in survey.editions() {
        let mut found = Report::default();
        if editions::make(kind, loaded, &mut found).is_ok() && found.stop_on_errors().is_ok() {
            feasible.push(kind);
            continue;
        }

        let name = kind.name();
        let message = format!("the {name} edition cannot be generated, so the release has none");
        let help = format!("`xsdpack export {name}` says why; or list your own file as an entry");
        report.push(codes::LEFT_OUT.warning(message).help(help));
    }
    feasible
}

/// The first of the `faults` that stop a build, with a count of the others.
fn obstacle(faults: &[Diagnostic], survey: &Survey) -> Option<Diagnostic> {
    let mut warning = faults.first()?.clone().with_severity(Severity::Warning);
    warning = match faults.len() - 1 {
        0 => warning.note("to be fixed before a build"),
        more => warning.note(format!(
            "to be fixed before a build, with {} that `xsdpack check` shows",
            count(more, "more fault")
        )),
    };
    if !survey.examples.is_empty() {
        warning = warning.note("the examples were not tried");
    }
    Some(warning)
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

/// What became of an example.
enum Outcome {
    Passes,
    Fails(Diagnostic),
    /// It fails, and its hint names a schema that is not released.
    IsNotOurs(Reason),
}

fn sort_examples(loaded: &Loaded, survey: &mut Survey, trial: &mut Trial, report: &mut Report) {
    let locator = Locator::new(&loaded.project, BUILT_IN, &mut Report::default());
    let judge = |path: &RelPath| try_example(loaded, &locator, survey, path);
    let outcomes: Vec<_> = (survey.examples.par_iter().with_max_len(1).map(judge)).collect();

    let mut first_error = None;
    for (path, outcome) in std::mem::take(&mut survey.examples)
        .into_iter()
        .zip(outcomes)
    {
        let is_meant_to_fail = is_named_as_failing(&path);
        match outcome {
            Outcome::IsNotOurs(reason) => {
                survey.reasons.insert(path, reason);
                continue;
            }
            Outcome::Passes if is_meant_to_fail => trial.not_rejected.push(path.clone()),
            Outcome::Passes => {}
            Outcome::Fails(error) if is_meant_to_fail && error.code != &codes::LIMIT_EXCEEDED => {
                trial.invalid.push(path.clone());
            }
            Outcome::Fails(error) => {
                trial.known_failures.push(path.clone());
                first_error.get_or_insert(error);
            }
        }
        survey.examples.push(path);
    }

    if let Some(error) = first_error {
        let number = count(trial.known_failures.len(), "example");
        let message = format!("not valid, and so listed under `known-failures`: {number}");
        let warning = codes::KNOWN_FAILURE.warning(message);
        report.push(warning.note(format!("the first: {}", on_one_line(&error))));
    }
    if !trial.not_rejected.is_empty() {
        report.push(codes::ASSUMED.note(format!(
            "named as invalid, but not rejected, and so listed under `exclude`: {}",
            some_of(&trial.not_rejected, NAMED)
        )));
    }
}

fn try_example(loaded: &Loaded, locator: &Locator, survey: &Survey, path: &RelPath) -> Outcome {
    let example = Example {
        path: path.clone(),
        expect: Expect::Invalid,
        expected_error: None,
    };
    let checked = match load::check_example(loaded, &example, RelPath::default()) {
        Ok(checked) => checked,
        Err(refusal) => return Outcome::Fails(refusal),
    };

    let Some(error) = checked.errors.first() else {
        return Outcome::Passes;
    };
    match for_another_schema(&checked, loaded, locator, survey) {
        Some(reason) => Outcome::IsNotOurs(reason),
        None => Outcome::Fails(error.clone()),
    }
}

/// Goes by the hint for the namespace of the example's root.
fn for_another_schema(
    checked: &CheckedExample,
    loaded: &Loaded,
    locator: &Locator,
    survey: &Survey,
) -> Option<Reason> {
    let root = checked.root.as_ref()?;
    let namespace = &*root.name.namespace;
    let (_, location) = root.hints.iter().find(|(hinted, _)| hinted == namespace)?;

    // A URL, or a path that leads nowhere, still gives a name.
    let has_name = |path: &&RelPath| location.rsplit(['/', '\\']).next() == Some(path.file_name());
    let has_namespace = |path: &&RelPath| {
        let schema = loaded.project.files.xml(path);
        schema.is_ok_and(|xml| xml.root().token("targetNamespace").unwrap_or_default() == namespace)
    };
    let hinted = match locator.file_for(location, &checked.example.path) {
        Some(path) => path,
        None if survey.entries.iter().any(|entry| has_name(&entry)) => return None,
        None => survey
            .reasons
            .keys()
            .filter(has_name)
            .find(has_namespace)?
            .clone(),
    };

    match survey.reasons.get(&hinted)? {
        Reason::Copy(_) | Reason::Edition(..) | Reason::Theirs(_) => None,
        reason if reason.is_earlier() => Some(Reason::GoesWithEarlier(hinted)),
        _ => Some(Reason::ForOtherSchema(hinted)),
    }
}
