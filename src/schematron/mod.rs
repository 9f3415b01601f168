//! Schematron: rules in XPath beside a schema. Clause numbers are those of ISO/IEC 19757-3:2016.
//!
//! 1. `read` turns a rule file, or the rules in the schemas' `appinfo`, into a [`RuleSet`]. Includes,
//!    abstract patterns and the phase are resolved there, and every expression is checked.
//! 2. `run` applies a rule set to a document. `library` opens the files that the rules ask for.
//! 3. `findings` words the result as diagnostics, and `svrl` as a report for other programs.
//!    `coverage` keeps which rules a document exercised.
//!
//! `reach` and `hiding` tell what a rule can do in any document, given the schemas' `structure`.

mod coverage;
mod findings;
mod hiding;
mod library;
mod reach;
mod read;
mod rule_set;
mod run;
mod structure;
mod svrl;

pub use coverage::Coverage;
pub use reach::{Miss, Reach};
pub use read::has_embedded_rules;
pub use rule_set::{Assertion, Pattern, Rule, RuleSet};
pub use run::Outcome;

use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Place, Report, Stop, codes};
use crate::limits;
use crate::project::{Files, RelPath};
use crate::validate::xpath::Tree;
use crate::xml::{Document, TextFile};
use std::path::Path;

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
        let sets = read::rule_files(files, paths, phase, report);
        self.add(sets);
    }

    /// Adds the rules in the `appinfo` of these schemas, if they have any, as one rule set.
    pub fn add_embedded(
        &mut self,
        files: &Files,
        schemas: &[(&RelPath, &Document)],
        phase: Option<&str>,
        report: &mut Report,
    ) {
        let set = read::embedded(files, schemas, phase, report);
        self.add(set);
    }

    fn add(&mut self, sets: impl IntoIterator<Item = RuleSet>) {
        self.sets.extend(sets);

        let patterns = self.sets.iter_mut().flat_map(|set| &mut set.patterns);
        let mut assertions = 0;
        for (number, rule) in patterns.flat_map(|one| &mut one.rules).enumerate() {
            rule.number = number;
            for assertion in &mut rule.assertions {
                assertion.number = assertions;
                assertions += 1;
            }
        }
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.sets.iter().flat_map(|set| &set.patterns)
    }

    /// Whether an assertion is known by this id.
    pub fn has_id(&self, id: &str) -> bool {
        let mut rules = self.sets.iter().flat_map(RuleSet::rules);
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
            path.is_some_and(|path| path.under(set.library.root()) == location)
        })
    }

    /// The file of the project in which a rule is written.
    pub fn path_of(&self, place: &Place) -> Option<&RelPath> {
        let mut sets = self.sets.iter();
        sets.find_map(|set| set.sources.get(&place.file.name))
    }

    /// The errors that the rules find in a document that xsdpack has made, or moved. The file's
    /// name is taken for its path in the project.
    pub fn broken_by(&self, file: &TextFile) -> Vec<Diagnostic> {
        let Some(set) = self.sets.first() else {
            return Vec::new();
        };
        let outcome = self.run(file, &set.library.root().join(&file.source.name));

        let mut findings = outcome
            .map(|outcome| outcome.findings())
            .unwrap_or_default();
        findings.retain(Diagnostic::is_error);
        findings
    }

    /// Fails if `phase` was asked for and no rule set has it. Those that lack it run their default.
    pub fn check_phase(&self, phase: &str) -> Result<(), Diagnostic> {
        let known: Vec<_> = self.sets.iter().flat_map(|set| &set.phases).collect();
        if matches!(phase, read::ALL_PATTERNS | read::DEFAULT_PHASE)
            || known.iter().any(|known| *known == phase)
        {
            return Ok(());
        }

        let error = codes::UNKNOWN_PHASE.error(format!("the rules have no phase `{phase}`"));
        Err(match &known[..] {
            [] => error.help("leave the phase out, since these rules have none"),
            _ => error.help(format!("choose from {}", some_of(known, 12))),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.sets.is_empty()
    }

    /// Runs the rules on `file`, which lies at the absolute path `location`.
    pub fn run(&self, file: &TextFile, location: &Path) -> Result<Outcome<'_>, Diagnostic> {
        refuse_large_document(&file.source.name, file.text().len())?;
        let root = Tree::parse(file, library::uri_of(location).into())?;
        Ok(run::run(&self.sets, &root))
    }
}

/// Rules see a document as a tree in memory. `length` is that of its text.
pub fn refuse_large_document(name: &str, length: usize) -> Result<(), Diagnostic> {
    if length > limits::RULE_DOCUMENT_BYTES {
        return Err(codes::LIMIT_EXCEEDED.error(format!(
            "`{name}` is larger than {} MiB, the most that Schematron rules are run on",
            limits::RULE_DOCUMENT_BYTES >> 20
        )));
    }
    Ok(())
}

/// Whether the file at `path` is a whole rule set that can be run. If it is not, the reasons.
pub fn check_rule_file(files: &Files, path: &RelPath) -> Result<(), Report> {
    let mut report = Report::default();
    read::rule_files(files, std::slice::from_ref(path), None, &mut report);
    report.stop_on_errors().map_err(|_: Stop| report)
}
