//! All that is said about one document.

use crate::{Judge, RuleResults, Verdict, deprecated};
use xsdpack_xml::diagnostic::{Blame, Diagnostic, codes};
use xsdpack_xsd::limits::DOCUMENT_ERRORS;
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
        let mut errors = self.errors.iter().chain(&self.by_rules.errors).peekable();
        let has_errors = errors.peek().is_some() || !self.by_rules.failures.is_empty();

        if errors.any(is_fault_of_document) {
            "invalid"
        } else if has_errors {
            "not checked"
        } else {
            "valid"
        }
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let mut all = self.errors;
        let by_rules = self.by_rules.given(&all);
        all.extend(note_on_further_errors(&all));
        all.extend([by_rules.errors, by_rules.failures, by_rules.remarks].concat());
        all.extend(self.deprecated);
        all.extend(self.mislabelled);
        all
    }
}

/// A document that cannot be opened, that is past a limit, or that needs another file may be valid.
fn is_fault_of_document(error: &Diagnostic) -> bool {
    let is_declined = [&codes::LIMIT_EXCEEDED, &codes::EXTERNAL_ENTITY].contains(&error.code);
    error.code.blame != Blame::Call && !is_declined
}

fn note_on_further_errors(errors: &[Diagnostic]) -> Option<Diagnostic> {
    if errors.len() < DOCUMENT_ERRORS {
        return None;
    }

    let name = &errors.last()?.place()?.file.name;
    let message = format!(
        "validation of `{name}` stopped after {DOCUMENT_ERRORS} errors, and it may have more"
    );
    let note = codes::LIMIT_EXCEEDED.note(message);
    Some(note.help("correct these, and validate it again"))
}
