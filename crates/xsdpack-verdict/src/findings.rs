//! All that is said about one document.

use crate::{Judge, RuleResults, Verdict, deprecated};
use xsdpack_xml::diagnostic::{Blame, Diagnostic};
use xsdpack_xsd::validator::{Unchecked, Usage};

#[derive(Default)]
pub struct Findings {
    /// Why it cannot be read, or why the schemas reject it.
    pub errors: Vec<Diagnostic>,
    pub by_rules: RuleResults,
    pub deprecated: Vec<Diagnostic>,
    /// The warning that its XML declaration names another encoding than it has.
    pub mislabelled: Option<Diagnostic>,
    pub unchecked: Vec<Unchecked>,
    pub usage: Usage,
}

impl Findings {
    /// What the schemas say. `Err` is for a document that they gave no verdict on.
    pub fn new(judge: &Judge, verdict: Result<Verdict, Diagnostic>) -> Self {
        let Verdict {
            entry,
            other_entries,
            mut outcome,
        } = match verdict {
            Ok(verdict) => verdict,
            Err(refusal) => return Self::refused(refusal),
        };

        judge.name_entries(&mut outcome.errors, entry, &other_entries);
        Self {
            errors: outcome.errors,
            deprecated: deprecated::warnings(&judge.model, &outcome.deprecated),
            unchecked: outcome.unchecked,
            usage: outcome.usage,
            ..Self::default()
        }
    }

    pub fn refused(refusal: Diagnostic) -> Self {
        Self {
            errors: vec![refusal],
            ..Self::default()
        }
    }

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
        all.extend(self.deprecated);
        all.extend(self.mislabelled);
        all
    }
}
