//! What Schematron rules add to the verdict of the schemas.

use xsdpack_schematron::Outcome;
use xsdpack_schematron::codes::RULE_BROKEN;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::diagnostic::codes::LIMIT_EXCEEDED;

/// What the rules say of one document.
#[derive(Default)]
pub struct RuleResults {
    pub errors: Vec<Diagnostic>,
    /// The errors that say that a rule could not be evaluated.
    pub failures: Vec<Diagnostic>,
    /// Warnings and notes, which leave the document valid.
    pub remarks: Vec<Diagnostic>,
}

impl RuleResults {
    pub fn new(outcome: &Outcome) -> Self {
        let findings = outcome.findings().into_iter();
        let (errors, mut remarks): (Vec<_>, Vec<_>) = findings.partition(Diagnostic::is_error);

        let mut failures = outcome.failures();
        remarks.extend(failures.extract_if(.., |failure| !failure.is_error()));
        Self {
            errors,
            failures,
            remarks,
        }
    }

    /// `Err` is for a document that the rules could not be run on.
    pub fn of(outcome: Result<Outcome, Diagnostic>) -> Self {
        match outcome {
            Ok(outcome) => Self::new(&outcome),
            Err(refusal) => Self::refused(refusal),
        }
    }

    pub fn refused(refusal: Diagnostic) -> Self {
        let mut results = Self::default();
        if refusal.code == &LIMIT_EXCEEDED {
            results.failures.push(refusal);
        } else {
            results.errors.push(refusal);
        }
        results
    }

    /// What is worth telling beside the errors of the schemas. Rules may count on a valid document,
    /// so it is not their fault if they cannot be evaluated for an invalid one.
    pub fn given(mut self, schema_errors: &[Diagnostic]) -> Self {
        if !schema_errors.is_empty() {
            self.failures.clear();
            self.errors.retain(|one| one.code == &RULE_BROKEN);
            self.remarks.retain(|one| one.code == &RULE_BROKEN);
        }
        self
    }
}
