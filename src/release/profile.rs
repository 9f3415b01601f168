//! What is checked of a profile, beside all that is checked of any project.

use crate::compat;
use crate::diagnostic::{Diagnostic, Report};
use crate::load::{self, Loaded};
use crate::subset::{Claim, prove_subset};

const REFUSALS: [&str; 2] = ["not-portable", "illegal-restriction"];

/// Proves that the base accepts all that the profile does. Does nothing for another project.
pub fn check(loaded: &Loaded, report: &mut Report) {
    let project = &loaded.project;

    // The author of a profile cannot mend what the lints find in the base's schemas, but must
    // know if a tool will refuse them.
    let is_about_base = |found: &Diagnostic| {
        let is_advice = !found.is_error() && !REFUSALS.contains(&found.code.name);
        is_advice
            && found
                .place()
                .is_some_and(|place| load::is_cut_from_base(project, &place.file.name))
    };
    report.diagnostics.retain(|found| !is_about_base(found));

    let base = load::profile_base(project, report);
    if let Some(Some(base)) = report.keep(base) {
        let claim = Claim {
            narrower: "the profile",
            wider: "its base",
        };
        prove_subset(&compat::compare(loaded, &base), claim, report);
    }
}
