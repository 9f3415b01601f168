//! A project's Schematron rules. The crate `xsdpack-schematron` reads and runs them.
//!
//! 1. `files` lets it read the project's files, and no others.
//! 2. `reach` tells what an expression can select in any document, given the schemas' `structure`.

mod files;
mod reach;
mod structure;

pub use reach::{Miss, Reach};
pub use structure::Content;
pub use xsdpack_schematron::{
    Assertion, Coverage, Outcome, Pattern, Rule, has_embedded_rules, refuse_large_document,
};

use crate::diagnostic::{Diagnostic, Place, Report, Stop};
use crate::project::{Files, RelPath};
use crate::xml::{Document, TextFile};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A rule set, with the paths that it has in its project.
pub struct RuleSet {
    rules: xsdpack_schematron::RuleSet,
    /// `None` for the rules embedded in schemas.
    pub path: Option<RelPath>,
    /// Its file, or the first schema that has one of its patterns.
    pub home: Option<RelPath>,
    /// The absolute path of the project.
    root: PathBuf,
}

impl std::ops::Deref for RuleSet {
    type Target = xsdpack_schematron::RuleSet;

    fn deref(&self) -> &Self::Target {
        &self.rules
    }
}

impl RuleSet {
    fn new(rules: xsdpack_schematron::RuleSet, files: &Files) -> Self {
        let path = rules.path.as_deref().map(RelPath::new);
        let first = rules.patterns.first().map(|one| RelPath::new(&one.path));
        Self {
            home: path.clone().or(first),
            path,
            root: files.root().into(),
            rules,
        }
    }

    /// The files that its rules have read so far.
    pub fn files_read(&self) -> BTreeSet<RelPath> {
        paths(self.rules.files_read())
    }

    /// The same, and the files that its rules name in `document()` or `doc()`.
    pub fn files_used(&self) -> BTreeSet<RelPath> {
        paths(self.rules.files_used())
    }
}

fn paths(written: BTreeSet<String>) -> BTreeSet<RelPath> {
    written.iter().map(|path| RelPath::new(path)).collect()
}

/// All the rules that documents must pass.
#[derive(Default)]
pub struct Rules {
    pub sets: Vec<RuleSet>,
}

impl Rules {
    /// Adds the rule files at `paths`. One that another of them includes is no rule set of its own.
    pub fn add_files(
        &mut self,
        files: &Files,
        paths: &[RelPath],
        phase: Option<&str>,
        report: &mut Report,
    ) {
        let paths: Vec<_> = paths.iter().map(RelPath::as_str).collect();
        let sets = xsdpack_schematron::read_files(Arc::new(files.clone()), &paths, phase, report);
        self.sets
            .extend(sets.into_iter().map(|set| RuleSet::new(set, files)));
    }

    /// Adds the rules in the `appinfo` of these schemas, if they have any, as one rule set.
    pub fn add_embedded(
        &mut self,
        files: &Files,
        schemas: &[(&RelPath, &Document)],
        phase: Option<&str>,
        report: &mut Report,
    ) {
        let schemas = schemas
            .iter()
            .map(|&(path, schema)| (path.as_str(), schema));
        let schemas: Vec<_> = schemas.collect();
        let set =
            xsdpack_schematron::read_embedded(Arc::new(files.clone()), &schemas, phase, report);
        self.sets.extend(set.map(|set| RuleSet::new(set, files)));
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.sets.iter().flat_map(|set| &set.patterns)
    }

    /// Whether an assertion is known by this id.
    pub fn has_id(&self, id: &str) -> bool {
        let mut rules = self.sets.iter().flat_map(|set| set.rules());
        rules.any(|rule| {
            rule.assertions
                .iter()
                .any(|one| rule.id_of(one) == Some(id))
        })
    }

    /// Whether the rule file at this absolute path is one of the sets.
    pub fn has_file(&self, location: &Path) -> bool {
        self.sets.iter().any(|set| {
            let path = set.path.as_ref();
            path.is_some_and(|path| path.under(&set.root) == location)
        })
    }

    /// The rule files that include the file at `path`.
    pub fn files_that_include(&self, path: &RelPath) -> impl Iterator<Item = &RelPath> {
        let includes_it = |set: &&RuleSet| set.included.iter().any(|one| one == path.as_str());
        self.sets
            .iter()
            .filter(includes_it)
            .flat_map(|set| &set.path)
    }

    /// The file of the project in which a rule is written.
    pub fn path_of(&self, place: &Place) -> Option<&String> {
        let mut sets = self.sets.iter();
        sets.find_map(|set| set.sources.get(&place.file.name))
    }

    /// The errors that the rules find in a document that xsdpack has made, or moved. The file's
    /// name is taken for its path in the project.
    pub fn broken_by(&self, file: &TextFile) -> Vec<Diagnostic> {
        let Some(set) = self.sets.first() else {
            return Vec::new();
        };
        let outcome = self.run(file, &set.root.join(&file.source.name));

        let mut findings = outcome
            .map(|outcome| outcome.findings())
            .unwrap_or_default();
        findings.retain(Diagnostic::is_error);
        findings
    }

    /// Fails if `phase` was asked for and no rule set has it. Those that lack it run their default.
    pub fn check_phase(&self, phase: &str) -> Result<(), Diagnostic> {
        xsdpack_schematron::check_phase(self.sets.iter().map(|set| &set.rules), phase)
    }

    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    /// Runs the rules on `file`, which lies at the absolute path `location`.
    pub fn run(&self, file: &TextFile, location: &Path) -> Result<Outcome<'_>, Diagnostic> {
        let sets = self.sets.iter().map(|set| &set.rules);
        xsdpack_schematron::run(sets, file, files::uri_of(location))
    }
}

/// Whether the file at `path` is a whole rule set that can be run. If it is not, the reasons.
pub fn check_rule_file(files: &Files, path: &RelPath) -> Result<(), Report> {
    let mut report = Report::default();
    Rules::default().add_files(files, std::slice::from_ref(path), None, &mut report);
    report.stop_on_errors().map_err(|_: Stop| report)
}
