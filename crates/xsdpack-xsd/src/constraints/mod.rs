//! The constraints on schemas.

mod identities;
mod model_groups;
mod restriction;
pub(crate) mod syntax;

pub use restriction::IllegalRestriction;

use crate::codes;
use crate::model::Model;
use rustc_hash::FxHashSet;
use xsdpack_xml::diagnostic::Diagnostic;

/// The mistakes in content models and identity constraints.
pub fn check_structure(model: &Model) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    model_groups::check(model, &mut found);
    identities::check(model, &mut found);
    without_repeats(found)
}

/// An error against the rule that has this name in the Recommendation.
pub(crate) fn broken(rule: &str, message: impl Into<String>) -> Diagnostic {
    codes::SCHEMA_INVALID
        .error(message)
        .note(format!("XML Schema's rule `{rule}`"))
}

/// A document that is loaded twice has its components twice, and so its faults.
pub(crate) fn without_repeats(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    found.retain(|fault| {
        let place = fault.place();
        let place = place.map(|place| (place.file.name.clone(), place.span.start()));
        seen.insert((place, fault.message.clone()))
    });
    found
}
