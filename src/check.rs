//! Everything that `check` and `build` do before a release is planned.
//!
//! 1. The project is loaded. If that fails, the lints may know of a slip behind the errors.
//! 2. The templates for `bump` and the path of the change log are checked.
//! 3. `release::check` validates the examples, runs the lints and compares with the baseline.
//! 4. If all is well so far, the parts of the schemas and rules that no example uses are noted.

use crate::diagnostic::{Report, Stop};
use crate::load::Loaded;
use crate::project::{Shape, Target, XsdVersion};
use crate::release::{self, Checked};
use crate::{bump, lint, load};
use std::path::Path;

pub struct Request<'a> {
    pub path: &'a Path,
    /// An earlier version to compare with, in place of the manifest's baseline.
    pub against: Option<&'a Path>,
    pub xsd_version: Option<XsdVersion>,
    pub verbose: bool,
}

/// Fails only if the project cannot be loaded. Every other fault goes to the report.
pub fn check(request: &Request, report: &mut Report) -> Result<Checked, Stop> {
    let loaded = load_subject(&Target::named(request.path), request.xsd_version, report)?;
    Ok(check_loaded(
        loaded,
        request.against,
        request.verbose,
        report,
    ))
}

/// Loads what is to be checked or built.
pub fn load_subject(
    target: &Target,
    xsd_version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let mut loaded = load::load(target, xsd_version, report).inspect_err(|_| {
        let slips = lint::slips_behind_errors(report);
        report.extend(slips);
    })?;

    if matches!(
        (target, &loaded.project.shape),
        (Target::Git { .. }, Shape::Bare)
    ) {
        report.extend(loaded.drop_failing_examples());
    }
    Ok(loaded)
}

pub fn check_loaded(
    loaded: Loaded,
    against: Option<&Path>,
    verbose: bool,
    report: &mut Report,
) -> Checked {
    bump::check_templates(&loaded, report);
    if let Some(changelog) = &loaded.project.manifest.versioning.changelog {
        loaded.project.existing(changelog, report);
    }
    let checked = release::check(loaded, against, report);

    if report.stop_on_errors().is_ok() {
        let (loaded, examples) = (&checked.loaded, &checked.examples);
        report.extend(lint::unexercised(loaded, examples, verbose));
        report.extend(lint::untested_rules(loaded, examples, verbose));
    }
    checked
}
