//! Validating the user's own documents against a project.
//!
//! Most documents need only the entries, so those are loaded first, without reading the project's
//! examples. The project is loaded again, with supplements, only for a document that fails or goes
//! unchecked while it uses a namespace that the entries lack.

use super::rules::{self, RuleResults};
use super::svrl::SvrlFolder;
use super::{Loaded, from_project, open, read_ahead, unchecked};
use crate::diagnostic::{Blame, Diagnostic, Progress, Report, Stop, codes};
use crate::project::manifest::unwritten;
use crate::project::{Project, Target, XmlFile, XsdVersion};
use crate::resolve::{NamespaceSearch, has_supplements};
use crate::schematron::Rules;
use crate::survey;
use crate::validate::{BUILT_IN, Unchecked};
use crate::xml::{Input, RecordedFile, XSI};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// What the user asks of Schematron.
pub struct RuleOptions<'a> {
    /// Rule files beyond the project's.
    pub files: &'a [PathBuf],
    pub phase: Option<&'a str>,
    /// Whether the schemas are left out.
    pub only: bool,
    /// The folder for SVRL reports.
    pub svrl: Option<&'a Path>,
}

/// What was found in one document.
#[derive(Default)]
pub struct CheckedDocument {
    /// Why it cannot be read, or why the schemas reject it.
    errors: Vec<Diagnostic>,
    /// The warning that its XML declaration names another encoding than it has.
    mislabelled: Option<Diagnostic>,
    by_rules: RuleResults,
    /// Why its SVRL report could not be written.
    report_error: Option<Diagnostic>,
    unchecked: Vec<Unchecked>,
    /// The namespaces that it uses and no loaded schema has, if it is invalid or partly unchecked.
    lacking: Vec<String>,
    /// The document itself, if something is lacking. Standard input cannot be read twice.
    file: Option<XmlFile>,
}

/// Validates each of `paths`. Faults of the schemas, and notes on unchecked content, go to the report.
pub fn check_documents(
    target: &Target,
    version: Option<XsdVersion>,
    options: &RuleOptions,
    paths: &[PathBuf],
    report: &mut Report,
) -> Result<Vec<CheckedDocument>, Stop> {
    if options.only && !options.files.is_empty() {
        let checker = Checker::new(None, Rules::default(), options, paths, report)?;
        return Ok(checker.check_all(paths, &[]));
    }

    let (loaded, recorded) = read_ahead::during(paths, || {
        report.quietly(|report| load_entries(target, version, options, report))
    });
    let (mut project, mut loaded) = loaded?;

    let rules = std::mem::take(&mut loaded.rules);
    let schemas = if options.only { None } else { Some(&loaded) };
    let checker = Checker::new(schemas, rules, options, paths, report)?;
    let mut documents = checker.check_all(paths, &recorded);

    project.wanted_namespaces = documents
        .iter()
        .flat_map(|document| &document.lacking)
        .cloned()
        .collect();
    if !project.wanted_namespaces.is_empty()
        && has_supplements(&project, BUILT_IN, &loaded.model.set)
    {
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

    // Freeing a large model takes a while, and the verdicts need not wait for that.
    rayon::spawn(move || drop((loaded, recorded)));
    Ok(documents)
}

/// The whole project, and its entries loaded without its examples.
fn load_entries(
    target: &Target,
    version: Option<XsdVersion>,
    options: &RuleOptions,
    report: &mut Report,
) -> Result<(Project, Loaded), Stop> {
    let mut project = open(target, report)?;
    if let Err(mut error) = survey::fill_in(&mut project, report) {
        if error.code == &codes::NO_SCHEMAS && !options.files.is_empty() {
            error = error.help("name the schemas with `--schema`, or add `--only-rules`");
        }
        return Err(error.into());
    }
    if let Some(phase) = options.phase {
        project.manifest.rules.phase = Some(unwritten(phase.into()));
    }

    let entries_only = Project {
        examples: Vec::new(),
        known_failures: Vec::new(),
        ..project.clone()
    };
    let loaded = from_project(entries_only, version, report)?;
    Ok((project, loaded))
}

struct Checker<'a> {
    schemas: Option<&'a Loaded>,
    rules: Rules,
    svrl: Option<SvrlFolder<'a>>,
}

impl<'a> Checker<'a> {
    /// `rules` are the project's, to which those of `options` are added.
    fn new(
        schemas: Option<&'a Loaded>,
        mut rules: Rules,
        options: &RuleOptions<'a>,
        paths: &[PathBuf],
        report: &mut Report,
    ) -> Result<Self, Stop> {
        rules::add_named(&mut rules, options.files, options.phase, report)?;

        let needs_rules = options.only || options.svrl.is_some() || options.phase.is_some();
        if needs_rules && rules.is_empty() {
            let error = codes::USAGE.error("there are no Schematron rules to run");
            return Err(error
                .help("name a file with `--rules`, or under `[rules]` in the manifest")
                .into());
        }
        if let Some(phase) = options.phase {
            rules.check_phase(phase)?;
        }

        let svrl = options.svrl.map(|folder| SvrlFolder::new(folder, paths));
        Ok(Self {
            schemas,
            rules,
            svrl: svrl.transpose()?,
        })
    }

    /// `recorded` has the first few of `paths`.
    fn check_all(&self, paths: &[PathBuf], recorded: &[RecordedFile]) -> Vec<CheckedDocument> {
        let progress = Progress::new("Validating", paths.len());
        let check = |index: usize| {
            let checked = self.check(&paths[index], recorded.get(index));
            progress.step();
            checked
        };

        let indexes = 0..paths.len();
        if self.gains_from_threads(&paths[recorded.len()..]) {
            indexes.into_par_iter().with_max_len(1).map(check).collect()
        } else {
            indexes.map(check).collect()
        }
    }

    fn gains_from_threads(&self, paths: &[PathBuf]) -> bool {
        match self.schemas {
            Some(loaded) if self.rules.is_empty() => {
                let sizes = paths.iter().flat_map(|path| path.metadata());
                let bytes = sizes.map(|metadata| metadata.len()).sum();
                loaded.validator.gains_from_threads(bytes)
            }
            _ => true,
        }
    }

    fn check(&self, path: &Path, recorded: Option<&RecordedFile>) -> CheckedDocument {
        let file = match recorded {
            Some(recorded) => Ok(XmlFile::InMemory(recorded.file.clone())),
            None => XmlFile::open(path),
        };
        let mut checked = match (&file, self.schemas) {
            (Err(refusal), _) => CheckedDocument::refused(refusal.clone()),
            (Ok(file), Some(loaded)) => {
                check(loaded, recorded.map_or(file.input(), Input::Recorded))
            }
            (Ok(_), None) => CheckedDocument::default(),
        };

        if let Ok(file) = &file
            && let Ok(opening) = file.input().opening()
        {
            checked.mislabelled = opening.mislabelled();
        }
        if !self.rules.is_empty() {
            self.run_rules(path, &file, &mut checked);
        }
        if !checked.lacking.is_empty() {
            checked.file = file.ok();
        }
        checked
    }

    fn run_rules(
        &self,
        path: &Path,
        file: &Result<XmlFile, Diagnostic>,
        checked: &mut CheckedDocument,
    ) {
        let whole = match file {
            Ok(file) => rules::whole_document(file),
            Err(refusal) => Err(refusal.clone()),
        };
        let location = rules::absolute(path).unwrap_or_else(|_| path.into());
        let outcome = whole.and_then(|file| self.rules.run(&file, &location));

        let written = match (&self.svrl, &outcome) {
            (Some(folder), Ok(outcome)) => folder.write(path, &outcome.svrl()),
            (Some(folder), Err(_)) => folder.remove(path),
            (None, _) => Ok(()),
        };

        checked.by_rules = match outcome {
            Ok(outcome) => RuleResults::new(&outcome),
            Err(refusal) => RuleResults::refused(refusal),
        };
        checked.report_error = written.err();
    }
}

fn check(loaded: &Loaded, file: Input) -> CheckedDocument {
    let mut checked = match crate::wsdl::soap::verdict(&loaded.validator, file) {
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

    match lacking_namespaces(loaded, file) {
        Ok(lacking) => checked.lacking = lacking,
        Err(failure) => return CheckedDocument::refused(failure),
    }
    checked
}

/// The namespaces that `file` uses and no loaded schema has.
fn lacking_namespaces(loaded: &Loaded, file: Input) -> Result<Vec<String>, Diagnostic> {
    let mut search = NamespaceSearch::default();
    file.for_each_part(|part, _| search.read(part))?;

    let docs = &loaded.model.set.docs;
    let is_lacking = |namespace: &String| {
        !["", XSI].contains(&namespace.as_str())
            && !docs.iter().any(|doc| *doc.namespace == **namespace)
    };
    Ok(search.used.into_iter().filter(is_lacking).collect())
}

impl CheckedDocument {
    /// The word that `validate` prints.
    pub fn verdict(&self) -> &'static str {
        match self.errors.iter().chain(&self.by_rules.errors).next() {
            Some(error) if error.code.blame == Blame::Call => "not checked",
            Some(_) => "invalid",
            None if self.by_rules.failures.is_empty() => "valid",
            None => "not checked",
        }
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let mut all = self.errors;
        let by_rules = self.by_rules.given(&all);
        all.extend([by_rules.errors, by_rules.failures, by_rules.remarks].concat());
        all.extend(self.mislabelled);
        all.extend(self.report_error);
        all
    }

    fn refused(refusal: Diagnostic) -> Self {
        Self {
            errors: vec![refusal],
            ..Self::default()
        }
    }

    fn check_again(&mut self, loaded: &Loaded) {
        if let Some(file) = self.file.take() {
            let again = check(loaded, file.input());
            (self.errors, self.unchecked) = (again.errors, again.unchecked);
        }
    }
}
