//! Everything that `check` and `build` do before a release is planned.
//!
//! 1. The project is loaded. If that fails, the lints may know of a slip behind the errors.
//! 2. The templates for `bump` and the path of the change log are checked.
//! 3. `release::check` validates the examples, runs the lints and compares with the baseline.
//! 4. If all is well so far, the parts of the schemas and rules that no example uses are noted.

use crate::adopt::{self, Faults};
use crate::diagnostic::{Report, Stop};
use crate::load::Loaded;
use crate::project::{Project, Shape, Target, XsdVersion};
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
    check_assuming(request, Faults::Report, report)
}

/// The same, except that a folder without a manifest gets the one that `init` would write.
pub fn check_for_build(request: &Request, report: &mut Report) -> Result<Checked, Stop> {
    check_assuming(request, Faults::LeaveOut, report)
}

fn check_assuming(request: &Request, faults: Faults, report: &mut Report) -> Result<Checked, Stop> {
    let target = Target::named(request.path);
    let mut project = load::open(&target, report)?;

    // The gate must not judge by a version that is a guess.
    if matches!(target, Target::Path(_)) && request.against.is_none() {
        project = adopt::assume(project, request.xsd_version, faults, report)?;
    }
    let loaded = load_opened(project, &target, request.xsd_version, report)?;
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
    load_opened(load::open(target, report)?, target, xsd_version, report)
}

fn load_opened(
    project: Project,
    target: &Target,
    xsd_version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let mut loaded = load::from_project(project, xsd_version, report).inspect_err(|_| {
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
    load::require_examples(&loaded.project, report);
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
