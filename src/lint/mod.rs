//! The review that an editor would give before a release.
//!
//! 1. `subject` settles which schemas are the author's own, and `coverage` how well they are documented.
//! 2. `levels` reads `[lints]`, which says what each rule counts as in each file.
//! 3. Every rule of `rules` that is on anywhere looks at the subject.
//! 4. `type_tests` runs the manifest's `[[type-tests]]`, and `unexercised` and `untested_rules`
//!    tell what no example shows.
//!
//! `explain` describes the rules, and every other code, to the user.

mod coverage;
mod documented;
mod example_tags;
pub mod explain;
mod levels;
mod namespace;
mod rule;
mod rules;
mod subject;
mod type_tests;
mod unexercised;
mod untested_rules;

pub use rules::slips_behind_errors;
pub use unexercised::unexercised;
pub use untested_rules::untested_rules;

use crate::diagnostic::Report;
use crate::load::{CheckedExample, Loaded};
use crate::resolve::DocId;
use levels::Levels;
use rayon::prelude::*;
use subject::Subject;

/// Runs the lints and the type tests.
pub fn review(loaded: &Loaded, examples: &[CheckedExample], report: &mut Report) {
    let levels = Levels::read(&loaded.project, report);
    let subject = Subject::new(loaded, examples);
    let mut active: Vec<_> = rules::all()
        .filter(|rule| rule.suits(&loaded.project))
        .collect();

    // Loading warns of restrictions. Their rules report them again, at the level that `[lints]` sets.
    let is_reported_again = |code: &str| active.iter().any(|rule| rule.code.name == code);
    report
        .diagnostics
        .retain(|earlier| !is_reported_again(earlier.code.name));
    active.retain(|rule| levels.is_ever_on(rule));

    let found: Vec<_> = active
        .par_iter()
        .map(|rule| levels.apply(rule, (rule.check)(&subject)))
        .collect();
    report.extend(found.into_iter().flatten());
    report.extend(subject.coverage().against_floor(&loaded.project));
    type_tests::run(loaded, report);
}

/// The share of the author's schemas, elements, types and enumeration values that have documentation, in percent.
pub fn documentation_coverage(loaded: &Loaded) -> f64 {
    Subject::new(loaded, &[]).coverage().percent()
}

/// Our schemas, without those that are plainly someone else's although no dependency declares them.
pub fn own_schemas(loaded: &Loaded) -> std::collections::BTreeSet<DocId> {
    Subject::new(loaded, &[]).own
}

#[cfg(test)]
mod tests;
