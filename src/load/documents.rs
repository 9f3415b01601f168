//! Validating the user's own documents against a project.
//!
//! Most documents need only the entries, so those are loaded first, without reading the project's
//! examples. The project is loaded again, with supplements, only for a document that fails or goes
//! unchecked while it uses a namespace that the entries lack.

use super::delivery::{self, Source};
use super::rules;
use super::svrl::SvrlFolder;
use super::{Loaded, from_project, open};
use crate::diagnostic::{Diagnostic, Progress, Report, Slashed, Stop, codes, wording};
use crate::project::manifest::unwritten;
use crate::project::{Project, Target, XmlFile, XsdVersion};
use crate::resolve::{NamespaceSearch, has_supplements};
use crate::schematron::Rules;
use crate::survey;
use crate::validate::{BUILT_IN, Options, Root};
use crate::workers;
use crate::wsdl::soap;
use crate::xml::{Input, XSI};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use xsdpack_verdict::{Findings, RuleResults, deprecated, unchecked};

/// What documents are validated against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checks {
    Both,
    Schemas,
    Rules,
}

/// What the user asks of Schematron.
pub struct RuleOptions<'a> {
    /// Rule files beyond the project's.
    pub files: &'a [PathBuf],
    pub phase: Option<&'a str>,
    pub checks: Checks,
    /// The folder for SVRL reports.
    pub svrl: Option<&'a Path>,
}

/// What `validate` is asked for.
pub struct DocumentRequest<'a> {
    /// The schemas.
    pub target: &'a Target,
    pub version: Option<XsdVersion>,
    pub rules: RuleOptions<'a>,
    /// Files, folders, `.gz` files and zips.
    pub paths: &'a [PathBuf],
    /// Whether each document's usage is wanted.
    pub wants_usage: bool,
}

pub struct CheckedDocuments {
    pub documents: Vec<CheckedDocument>,
    /// The entries, unless only rule files were asked for.
    pub loaded: Option<Loaded>,
}

/// What was found in one document.
#[derive(Default)]
pub struct CheckedDocument {
    pub name: String,
    pub findings: Findings,
    /// Why its SVRL report could not be written.
    report_error: Option<Diagnostic>,
    /// The namespaces that it uses and no loaded schema has, if it is invalid or partly unchecked.
    lacking: Vec<String>,
    /// The document itself, if something is lacking. Standard input cannot be read twice.
    file: Option<XmlFile>,
}

/// Validates each document. Faults of the schemas, and notes on what was not checked, go to the report.
pub fn check_documents(
    request: &DocumentRequest,
    report: &mut Report,
) -> Result<CheckedDocuments, Stop> {
    let DocumentRequest {
        target, version, ..
    } = *request;
    let options = &request.rules;
    let sources = delivery::sources(request.paths);

    if options.checks == Checks::Rules && !options.files.is_empty() {
        let checker = Checker::new(None, Rules::default(), request, &sources, report)?;
        let documents = checker.check_all(&sources, report)?;
        return Ok(CheckedDocuments {
            documents,
            loaded: None,
        });
    }

    let (mut project, mut loaded) =
        report.quietly(|report| load_entries(target, version, options, report))?;
    let rules = std::mem::take(&mut loaded.rules);
    let (schemas, rules) = match options.checks {
        Checks::Both => (Some(&loaded), rules),
        Checks::Schemas => (Some(&loaded), Rules::default()),
        Checks::Rules => (None, rules),
    };
    let checker = Checker::new(schemas, rules, request, &sources, report)?;
    let mut documents = checker.check_all(&sources, report)?;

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
                .for_each(|document| document.check_again(&wider, checker.options));
        }
    }

    report.extend(unchecked::notes(
        documents
            .iter()
            .map(|document| &document.findings.unchecked[..]),
    ));

    Ok(CheckedDocuments {
        documents,
        loaded: Some(loaded),
    })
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
    options: Options,
    rules: Rules,
    svrl: Option<SvrlFolder<'a>>,
}

impl<'a> Checker<'a> {
    /// `rules` are the project's, to which those of `options` are added.
    fn new(
        schemas: Option<&'a Loaded>,
        mut rules: Rules,
        request: &DocumentRequest<'a>,
        sources: &[Source],
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let options = &request.rules;
        rules::add_named(&mut rules, options.files, options.phase, report)?;

        let needs_rules =
            options.checks == Checks::Rules || options.svrl.is_some() || options.phase.is_some();
        if needs_rules && rules.is_empty() {
            let error = codes::USAGE.error("there are no Schematron rules to run");
            return Err(error
                .help("name a file with `--rules`, or under `[rules]` in the manifest")
                .into());
        }
        if let Some(phase) = options.phase {
            rules.check_phase(phase)?;
        }

        let paths = || {
            sources
                .iter()
                .map(|source| source.path.clone())
                .collect::<Vec<_>>()
        };
        let svrl = options.svrl.map(|folder| SvrlFolder::new(folder, &paths()));
        let may_deprecate = schemas.is_some_and(|loaded| deprecated::is_mentioned(&loaded.model));
        Ok(Self {
            schemas,
            options: Options {
                usage: request.wants_usage || may_deprecate,
                ..Options::default()
            },
            rules,
            svrl: svrl.transpose()?,
        })
    }

    fn check_all(
        &self,
        sources: &[Source],
        report: &mut Report,
    ) -> Result<Vec<CheckedDocument>, Stop> {
        // Rules may take long even on a small document.
        if !self.rules.is_empty() {
            workers::start_others();
        }

        let progress = Progress::new("Validating", sources.len());
        let check = |source| {
            let checked = self.check(source);
            progress.step();
            checked
        };
        let results: Vec<_> = sources.par_iter().with_max_len(1).map(check).collect();

        let others = sources
            .iter()
            .zip(&results)
            .filter(|(_, checked)| checked.is_none());
        report.extend(passed_over(others.map(|(source, _)| source).collect()));

        let documents: Vec<_> = results.into_iter().flatten().collect();
        if documents.is_empty() {
            let error = codes::USAGE.error("there are no documents to validate");
            return Err(error
                .help("name files, or a folder or zip with `.xml` files in it")
                .into());
        }
        Ok(documents)
    }

    /// Whether a file that is not named as XML is a document all the same, as `roads.gml` may be.
    fn is_document(&self, source: &Source, file: &Result<XmlFile, Diagnostic>) -> bool {
        let root = file.as_ref().ok().map(|file| Root::read(file.input()));
        let Some(Ok(root)) = root else {
            return source.is_broken_document(file);
        };
        self.schemas
            .is_none_or(|loaded| loaded.validator.entry_for(&root).is_ok())
    }

    /// `None` if `source` is no document.
    fn check(&self, source: &Source) -> Option<CheckedDocument> {
        let file = source.open();
        if !source.is_certain && !self.is_document(source, &file) {
            return None;
        }

        if let Ok(file) = &file {
            workers::note_input(file.input().text_length());
        }

        let mut checked = match (&file, self.schemas) {
            (Err(refusal), _) => CheckedDocument::refused(refusal.clone()),
            (Ok(file), Some(loaded)) => check(loaded, file.input(), self.options),
            (Ok(_), None) => CheckedDocument::default(),
        };
        checked.name = source.path.slashed().to_string();

        if let Ok(file) = &file
            && let Ok(opening) = file.input().opening()
        {
            checked.findings.mislabelled = opening.mislabelled();
        }
        if !self.rules.is_empty() {
            self.run_rules(&source.path, &file, &mut checked);
        }
        if !checked.lacking.is_empty() {
            checked.file = file.ok();
        }
        Some(checked)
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

        checked.findings.by_rules = RuleResults::of(outcome);
        checked.report_error = written.err();
    }
}

/// The note on the files of a folder or zip that were not validated.
fn passed_over(sources: Vec<&Source>) -> Option<Diagnostic> {
    if sources.is_empty() {
        return None;
    }
    let names = sources.iter().map(|source| source.path.slashed());
    let message = format!(
        "passed over {}: {}",
        wording::count(sources.len(), "file"),
        wording::some_of(names, 5)
    );
    Some(codes::FILES_PASSED_OVER.note(message))
}

fn check(loaded: &Loaded, file: Input, options: Options) -> CheckedDocument {
    let verdict = soap::verdict(&loaded.validator, file, options);
    let has_undeclared_names = match &verdict {
        Ok(verdict) => verdict.outcome.has_undeclared_names,
        Err(_) => true,
    };
    let mut checked = CheckedDocument {
        findings: Findings::new(&loaded.validator, verdict),
        ..CheckedDocument::default()
    };
    if !has_undeclared_names {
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
    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let mut all = self.findings.into_diagnostics();
        all.extend(self.report_error);
        all
    }

    fn refused(refusal: Diagnostic) -> Self {
        Self {
            findings: Findings::refused(refusal),
            ..Self::default()
        }
    }

    fn check_again(&mut self, loaded: &Loaded, options: Options) {
        if let Some(file) = self.file.take() {
            let again = check(loaded, file.input(), options).findings;
            self.findings.errors = again.errors;
            self.findings.unchecked = again.unchecked;
            self.findings.deprecated = again.deprecated;
        }
    }
}
