//! Reading a comparison as the proof that one schema set accepts all that another does.

use crate::compat::{Change, Comparison, Detail, Verdict};
use crate::diagnostic::wording::{count, some_of};
use crate::diagnostic::{Report, codes};

/// How many changes one message names.
const NAMED: usize = 3;

/// What messages call the old and the new side of the comparison.
pub struct Claim<'a> {
    pub narrower: &'a str,
    pub wider: &'a str,
}

/// A document that refutes the claim is an error, and a doubt is a warning. Only the schemas count.
pub fn prove_subset(comparison: &Comparison, claim: Claim, report: &mut Report) {
    let Claim { narrower, wider } = claim;
    let of_schemas = |verdict| {
        let changes = comparison.with_verdict(verdict);
        changes.filter(|change| change.detail != Detail::Rule)
    };
    let told = |change: &Change| format!("{}: {}", change.path, change.message);

    for change in of_schemas(Verdict::Breaking) {
        let Some(witness) = &change.witness else {
            continue;
        };
        let message = format!("{narrower} accepts a document that {wider} rejects");
        let error = codes::NOT_PROVED.error(message).note(told(change));
        report.push(error.note(&witness.document));
    }

    let doubts: Vec<_> = of_schemas(Verdict::Undetermined).map(told).collect();
    if !doubts.is_empty() {
        let places = count(doubts.len(), "place");
        let message =
            format!("in {places}, it is not proved that {wider} accepts all that {narrower} does");
        report.push(
            codes::NOT_PROVED
                .warning(message)
                .note(some_of(&doubts, NAMED)),
        );
    }
}
