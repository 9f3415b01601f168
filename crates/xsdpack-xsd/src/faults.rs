//! The errors in a schema, whether building the model finds them or checking it does.

use crate::codes;
use rustc_hash::FxHashSet;
use xsdpack_xml::diagnostic::Diagnostic;

/// An error against the rule that has this name in the Recommendation.
pub fn broken(rule: &str, message: impl Into<String>) -> Diagnostic {
    codes::SCHEMA_INVALID
        .error(message)
        .note(format!("XML Schema's rule `{rule}`"))
}

/// A document that is loaded twice has its faults twice, and so has a group that is used twice.
pub fn without_repeats(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    found.retain(|fault| seen.insert((position(fault), fault.message.clone())));
    found
}

pub fn position(fault: &Diagnostic) -> Option<(String, usize)> {
    let place = fault.place()?;
    Some((place.file.name.clone(), place.span.start()))
}
