//! What a pull request does, told to the person who reviews it.
//!
//! 1. The project and its base are both checked, without the gate: publishers bump late.
//! 2. `findings` keeps the diagnostics that the change brought, and `compat` compares the two.
//! 3. `sections` arranges all that. `witness` shows a break, `subtree` what is new, and `wording` what
//!    is said anew.
//! 4. `render` writes it for a terminal, for a comment, or as annotations.

mod findings;
mod render;
mod sections;
mod subtree;
mod witness;
mod wording;

pub use render::Format;

use crate::check;
use crate::compat::{self, Comparison};
use crate::diagnostic::{Blame, Diagnostic, Report, Stop, codes};
use crate::load::{self, Loaded};
use crate::project::{Target, XsdVersion, fork_point, is_before_folder, split_path};
use crate::release::{self, Strictness};
use std::path::Path;

pub struct Request<'a> {
    pub base: &'a Path,
    pub path: &'a Path,
    pub xsd_version: Option<XsdVersion>,
}

pub struct Review {
    /// The project, as the user named it.
    subject: String,
    /// `None` if one of the two versions cannot be loaded.
    compared: Option<Compared>,
    /// Every error, and the warnings and notes that the change brought.
    findings: Vec<Diagnostic>,
    /// How many warnings and notes the base has too.
    standing: usize,
}

struct Compared {
    old: Loaded,
    new: Loaded,
    comparison: Comparison,
}

impl Review {
    /// The errors of the project go to `report` too. Only a fault of the call or of git is `Err`.
    pub fn new(request: &Request, report: &mut Report) -> Result<Self, Stop> {
        let mut found = Report::default();
        let target = Target::Path(request.path.into());
        let new = check::load_subject(&target, request.xsd_version, &mut found);
        let new = found.keep(new).map(|new| checked(new, &mut found));
        report.extend(found.errors().cloned());

        let mut review = Self {
            subject: request.path.to_string_lossy().into(),
            compared: None,
            findings: found.diagnostics,
            standing: 0,
        };
        match new {
            Some(new) => review.compare_with_base(request, new, report)?,
            // Without the base, a warning cannot be told to be new, and the errors matter more.
            None => review.findings.retain(Diagnostic::is_error),
        }
        Ok(review)
    }

    fn compare_with_base(
        &mut self,
        request: &Request,
        new: Loaded,
        report: &mut Report,
    ) -> Result<(), Stop> {
        let mut before = Report::default();
        let Some(mut old) = load_base(request, &new, &mut before, report)? else {
            return Ok(());
        };
        if old.project.manifest_file().is_none() {
            // Otherwise the findings that depend on these would all seem new.
            let (lacking, known) = (&mut old.project.manifest, &new.project.manifest);
            lacking.lints = known.lints.clone();
            lacking.package.version = known.package.version.clone();
        }
        let old = checked(old, &mut before);

        let all = std::mem::take(&mut self.findings);
        let total = all.len();
        self.findings = findings::brought((&old.project, before.diagnostics), (&new.project, all));
        self.standing = total - self.findings.len();

        self.compared = Some(Compared {
            comparison: compat::compare(&old, &new),
            old,
            new,
        });
        Ok(())
    }
}

/// Reports all that `check` does, except for the gate.
fn checked(mut loaded: Loaded, report: &mut Report) -> Loaded {
    loaded.project.manifest.versioning.baseline = None;
    let checked = check::check_loaded(loaded, None, false, report);

    let rehearsed = release::rehearse(&checked, Strictness::AllowWarnings, report);
    report.keep(rehearsed);
    checked.loaded
}

/// The base, with its own diagnostics in `before`. `None` if it has no project or a broken one, as
/// when the change adds or repairs it.
fn load_base(
    request: &Request,
    new: &Loaded,
    before: &mut Report,
    report: &mut Report,
) -> Result<Option<Loaded>, Stop> {
    let target = Target::earlier(request.base, Path::new(""), request.path);
    let Some(mut target) = load::resolve_baseline(&target, new, report)? else {
        return Ok(None);
    };
    let not_loaded = |why: &str| {
        let message = format!("`{}` cannot be compared with", request.base.display());
        codes::BASE_NOT_LOADED.warning(message).note(why)
    };

    if let Target::Git { revision, .. } = &mut target {
        let folder = new.project.files.root();
        *revision = at_fork_point(folder, revision)?;
        if split_path(revision).1.is_none() && is_before_folder(folder, revision) {
            report.push(not_loaded("it does not have the project's folder"));
            return Ok(None);
        }
    }

    let loaded = load::load_earlier(&target, new, request.xsd_version, before);
    if let Some(old) = before.keep(loaded) {
        return Ok(Some(old));
    }
    if let Some(fault) = before.errors().find(|it| it.code.blame == Blame::Call) {
        return Err(fault.clone().into());
    }
    report.extend(before.errors().next().map(|it| not_loaded(&it.message)));
    Ok(None)
}

/// What a branch has gained since the change left it would seem to be removed by the change.
fn at_fork_point(folder: &Path, written: &str) -> Result<String, Diagnostic> {
    let (name, _) = split_path(written);
    Ok(match fork_point(folder, name)? {
        Some(commit) => written.replacen(name, &commit, 1),
        None => written.into(),
    })
}
