//! From a checked project to a release on disk.
//!
//! 1. `checks` runs everything that `check` and `build` share.
//! 2. `plan` works out every file in memory, with `catalog` and `index`.
//! 3. `archive` zips the plan, `maven` makes a jar of it, and `output` puts all in place or none.

mod archive;
mod catalog;
mod checks;
mod index;
mod maven;
mod plan;
mod profile;

pub use archive::zip;
pub use checks::{Checked, Strictness, check};
pub use plan::Plan;

use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::docs;
use crate::output::{self, Staging};
use crate::project::{Contents, OutputFile};
use std::path::{Path, PathBuf};

/// Where a release was written.
pub struct Built {
    pub folder: PathBuf,
    pub zip: PathBuf,
}

/// Writes the release of `checked` into `out`, unless the report has errors.
pub fn build(
    checked: &Checked,
    out: &Path,
    strictness: Strictness,
    report: &mut Report,
) -> Result<Built, Stop> {
    if report.stop_on_errors().is_err() {
        // The pages' own faults are told in the same run.
        return rehearse(checked, strictness, report).and(Err(Stop::Reported));
    }
    let pages = docs::release_pages(checked.subject(), report)?;
    strictness.enforce(report)?;

    let plan = Plan::new(checked, pages)?;
    let artifacts = maven::files(&checked.loaded.project, &plan)?;
    let built = write(&plan, &artifacts, out, report)?;
    output::copy_executable_bits(&built.folder, &plan.files, &checked.loaded.project.files);
    Ok(built)
}

/// Reports what building would, and writes nothing.
pub fn rehearse(
    checked: &Checked,
    strictness: Strictness,
    report: &mut Report,
) -> Result<(), Stop> {
    docs::check(checked.subject(), report);
    strictness.enforce(report)
}

/// The text of a `.sha256` file, as `sha256sum --check` reads it.
pub fn checksum_file(zip_name: &str, zip: &Contents) -> Result<Contents, Diagnostic> {
    let line = format!("{}  {zip_name}\n", zip.sha256()?);
    Ok(Contents::InMemory(line.into()))
}

/// `artifacts` go beside the zip.
fn write(
    plan: &Plan,
    artifacts: &[OutputFile],
    out: &Path,
    report: &mut Report,
) -> Result<Built, Diagnostic> {
    let name = plan.index.folder_name();
    let (zip_name, checksum_name) = (format!("{name}.zip"), format!("{name}.zip.sha256"));
    let staging = Staging::new(out, report)?;
    output::require_replaceable(&out.join(&name))?;
    output::require_replaceable_zip(&out.join(&zip_name))?;
    for file in artifacts {
        maven::require_replaceable(&file.path.under(out))?;
    }

    let (folder, zip) = rayon::join(
        || staging.write_folder(&name, &plan.files),
        || zip(&name, &plan.files),
    );
    let zip = folder.and(zip)?;

    staging.write_file(&zip_name, &zip)?;
    staging.write_file(&checksum_name, &checksum_file(&zip_name, &zip)?)?;
    let mut names = vec![&*name, &zip_name, &checksum_name];
    for file in artifacts {
        staging.write_file(file.path.as_str(), &file.contents)?;
        names.push(file.path.as_str());
    }
    staging.commit(&names)?;
    Ok(Built {
        folder: out.join(name),
        zip: out.join(zip_name),
    })
}
