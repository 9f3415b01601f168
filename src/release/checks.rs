//! Everything that must hold before a release is written.

use crate::compat::{self, Comparison};
use crate::diagnostic::{Report, Severity, Stop, codes, wording};
use crate::load::{self, CheckedExample, Loaded};
use crate::project::{OutputFile, Project, Shape};
use crate::shipment::Shipment;
use crate::{docs, editions, lint, migrate, survey, wsdl};
use std::path::Path;

pub struct Checked {
    pub loaded: Loaded,
    pub examples: Vec<CheckedExample>,
    pub shipment: Shipment,
    pub changes: Option<Comparison>,
    /// The stylesheet that moves documents of the baseline to this version.
    pub migration: Option<OutputFile>,
    pub editions: Vec<OutputFile>,
}

impl Checked {
    pub fn subject(&self) -> docs::Subject<'_> {
        docs::Subject {
            loaded: &self.loaded,
            examples: &self.examples,
            shipment: &self.shipment,
            changes: self.changes.as_ref(),
            migration: self.migration.as_ref().map(|file| &file.path),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    #[default]
    AllowWarnings,
    DenyWarnings,
}

impl Strictness {
    pub fn enforce(self, report: &mut Report) -> Result<(), Stop> {
        let warnings = report.count(Severity::Warning);
        if self == Self::DenyWarnings && warnings > 0 {
            report.push(codes::WARNINGS_DENIED.error(format!(
                "{} found, and warnings are denied",
                wording::count(warnings, "warning")
            )));
        }
        report.stop_on_errors()
    }
}

/// Faults of examples, services, references, lints and versions all go to the report, and none
/// stops the search for the others.
pub fn check(loaded: Loaded, against: Option<&Path>, report: &mut Report) -> Checked {
    let examples = load::check_examples(&loaded, report);
    wsdl::read(&loaded.model, report);
    let shipment = Shipment::new(&loaded, &examples, report);
    let sources = shipment
        .files
        .iter()
        .filter_map(|file| file.source.as_ref());
    report.extend(survey::left_out(&loaded.project, &sources.collect()));

    lint::review(&loaded, &examples, report);
    super::profile::check(&loaded, report);
    let editions = editions::for_release(&loaded, report);
    check_license(&loaded.project, report);
    let (changes, migration) = compare_with_baseline(&loaded, against, report).unzip();

    Checked {
        loaded,
        examples,
        shipment,
        changes,
        migration: migration.flatten(),
        editions,
    }
}

fn check_license(project: &Project, report: &mut Report) {
    let is_project = matches!(project.shape, Shape::Declared(_) | Shape::Bare);
    if is_project && project.license_file.is_none() && project.manifest.package.license.is_none() {
        report.push(codes::NO_LICENSE.warning("the project declares no licence"));
    }
}

/// The changes, and the stylesheet that migrates documents. `None` if there is no baseline, or if
/// the comparison failed.
fn compare_with_baseline(
    loaded: &Loaded,
    against: Option<&Path>,
    report: &mut Report,
) -> Option<(Comparison, Option<OutputFile>)> {
    let target = load::resolve_baseline(&loaded.project.baseline(against)?, loaded, report);
    let target = report.keep(target)??;
    let old = report.quietly(|report| load::load_earlier(&target, loaded, None, report));
    let old = report.keep(old)?;

    let changes = compat::gate(&old, loaded, report);
    let changes = report.keep(changes)?;
    let migration = migrate::for_release(&old, loaded, &changes);
    Some((changes, migration))
}
