//! The library's whole surface. Every item here is a promise for good, so there are few.

use crate::diagnostic::{Diagnostic, Report, Stop, render};
use crate::load::{self as loader, Loaded};
use crate::project::Target;
use crate::release::{self, Strictness};
use crate::xml::TextFile;
use crate::{compat, workers};
use std::fmt;
use std::path::{Path, PathBuf};

/// A schema set that resolves and compiles.
pub struct Schemas(Loaded);

/// Errors, warnings and notes. `Display` gives them as the command line does.
#[derive(Clone, Debug)]
pub struct Findings(Report);

/// One error, warning or note.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a>(&'a Diagnostic);

/// A release that has been written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Release {
    pub folder: PathBuf,
    pub zip: PathBuf,
    /// What did not stop the build.
    pub warnings: Findings,
}

/// The changes between two versions.
#[derive(Clone, Debug)]
pub struct Diff(compat::Comparison);

fn run<T: Send>(work: impl FnOnce(&mut Report) -> Result<T, Stop> + Send) -> (Option<T>, Findings) {
    let mut report = Report::default();
    let result = workers::run(|| work(&mut report)).unwrap_or_else(|failure| Err(failure.into()));
    (report.keep(result), Findings(report))
}

fn checked(path: &Path, report: &mut Report) -> Result<release::Checked, Stop> {
    Ok(release::check(
        loader::load(&Target::Path(path.into()), None, report)?,
        None,
        report,
    ))
}

/// Loads a project folder, one `.xsd` file, a release folder or a release zip.
pub fn load(path: impl AsRef<Path>) -> Result<Schemas, Findings> {
    let target = Target::Path(path.as_ref().into());
    let (loaded, findings) = run(|report| loader::load(&target, None, report));
    loaded.map(Schemas).ok_or(findings)
}

/// Does what `xsdpack check` does.
pub fn check(path: impl AsRef<Path>) -> Findings {
    let path = path.as_ref();
    run(|report| release::rehearse(&checked(path, report)?, Strictness::AllowWarnings, report)).1
}

/// Does what `xsdpack build` does, writing into the folder `out`.
pub fn build(path: impl AsRef<Path>, out: impl AsRef<Path>) -> Result<Release, Findings> {
    let (path, out) = (path.as_ref(), out.as_ref());
    match run(|report| {
        release::build(
            &checked(path, report)?,
            out,
            Strictness::AllowWarnings,
            report,
        )
    }) {
        (Some(release::Built { folder, zip }), warnings) => Ok(Release {
            folder,
            zip,
            warnings,
        }),
        (None, findings) => Err(findings),
    }
}

/// Does what `xsdpack diff` does.
pub fn diff(old: &Schemas, new: &Schemas) -> Result<Diff, Findings> {
    let (comparison, findings) = run(|_| Ok(compat::compare(&old.0, &new.0)));
    comparison.map(Diff).ok_or(findings)
}

impl Schemas {
    /// Validates a document in any encoding. `name` is what the errors call it.
    pub fn validate(&self, name: &str, document: &[u8]) -> Result<(), Findings> {
        let (valid, findings) = run(|report| {
            let file = TextFile::decode(name, document.into())?;
            report.extend(crate::wsdl::soap::explain(&self.0.validator, &file)?);
            report.stop_on_errors()?;

            report.extend(self.0.rule_errors(&file)?);
            report.stop_on_errors()
        });
        valid.ok_or(findings)
    }
}

impl Findings {
    pub fn has_errors(&self) -> bool {
        self.iter().any(Finding::is_error)
    }

    pub fn iter(&self) -> impl Iterator<Item = Finding<'_>> {
        self.0.diagnostics.iter().map(Finding)
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(render::report(&self.0, render::Style::default()).trim_end())
    }
}

impl std::error::Error for Findings {}

impl<'a> Finding<'a> {
    /// The stable code that `xsdpack explain` takes.
    pub fn code(self) -> &'a str {
        self.0.code.name
    }

    pub fn message(self) -> &'a str {
        &self.0.message
    }

    pub fn is_error(self) -> bool {
        self.0.is_error()
    }

    /// The file, and the line and column counted from 1.
    pub fn location(self) -> Option<(&'a str, usize, usize)> {
        self.0
            .place()
            .map(|place| (&*place.file.name, place.line(), place.column()))
    }
}

impl Diff {
    /// Whether some old document is shown to be invalid under the new version.
    pub fn is_breaking(&self) -> bool {
        self.0.verdict == compat::Verdict::Breaking
    }

    /// Whether every old document is shown to stay valid. With undetermined changes, neither is shown.
    pub fn is_compatible(&self) -> bool {
        self.0.verdict <= compat::Verdict::Compatible
    }

    /// What `xsdpack diff --format json` prints.
    pub fn to_json(&self) -> String {
        self.0.render(compat::Format::Json)
    }
}
