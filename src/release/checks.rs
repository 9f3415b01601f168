//! Everything that must hold before a release is written.

use crate::compat::{self, Comparison};
use crate::diagnostic::{Report, Severity, Stop, codes, wording};
use crate::load::{self, CheckedExample, Loaded};
use crate::project::{OutputFile, Project, Shape, Target};
use crate::{docs, lint, migrate};
use std::path::Path;

pub struct Checked {
    pub loaded: Loaded,
    pub examples: Vec<CheckedExample>,
    pub changes: Option<Comparison>,
    /// The stylesheet that moves documents of the baseline to this version.
    pub migration: Option<OutputFile>,
}

impl Checked {
    pub fn subject(&self) -> docs::Subject<'_> {
        docs::Subject {
            loaded: &self.loaded,
            examples: &self.examples,
            changes: self.changes.as_ref(),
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

/// The earlier version to compare with: `against`, or else the manifest's baseline.
pub fn baseline(project: &Project, against: Option<&Path>) -> Option<Target> {
    let lone = project
        .entries
        .first()
        .filter(|_| matches!(project.shape, Shape::LoneSchema));
    let (folder, current) = (
        project.files.shown(&Default::default()),
        project.files.shown(&lone.cloned().unwrap_or_default()),
    );
    match (against, &project.manifest.versioning.baseline) {
        (Some(written), _) => Some(Target::earlier(written, Path::new(""), &current)),
        (None, written) => written
            .as_ref()
            .map(|written| Target::earlier(written.get_ref().as_ref(), &folder, &current)),
    }
}

/// Faults of examples, lints and versions go to the report without stopping each other.
pub fn check(loaded: Loaded, against: Option<&Path>, report: &mut Report) -> Checked {
    let examples = load::check_examples(&loaded, report);
    lint::review(&loaded, &examples, report);
    let project = &loaded.project;
    let is_project = matches!(project.shape, Shape::Declared(_) | Shape::Bare);
    if is_project && project.license_file.is_none() && project.manifest.package.license.is_none() {
        report.push(codes::NO_LICENSE.warning("the project declares no licence"));
    }

    let (mut changes, mut migration) = (None, None);
    if let Some(target) = baseline(project, against) {
        let old = report.quietly(|report| load::load_earlier(&target, &loaded, None, report));
        if let Some(old) = report.keep(old) {
            let comparison = compat::gate(&old, &loaded, report);
            changes = report.keep(comparison);
            migration = changes
                .as_ref()
                .and_then(|changes| migrate::for_release(&old, &loaded, changes));
        }
    }
    Checked {
        loaded,
        examples,
        changes,
        migration,
    }
}
