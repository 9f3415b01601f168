use super::Console;
use crate::check::{Request, check};
use crate::diagnostic::machine::{Format, Run};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Slashed, Stop};
use crate::lint;
use crate::project::MANIFEST;
use crate::release::{self, Checked, Strictness};
use std::path::PathBuf;

// What `check` and `build` both take. As a doc comment, this would replace their descriptions.
#[derive(clap::Args)]
pub struct Review {
    /// A project folder, one schema or WSDL document, a release folder or a release zip [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// Compare with this earlier version: a path or `git:REV` [default: `[versioning] baseline`]
    #[arg(long, value_name = "OLD")]
    against: Option<PathBuf>,
    /// Fail on any warning
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    review: Review,
    /// Also print the diagnostics on stdout, for another program
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
}

impl Review {
    pub fn request(&self, console: &mut Console) -> Request<'_> {
        // Warnings that fail the run are there to be fixed one by one.
        console.is_brief = !self.deny_warnings;
        Request {
            path: &self.path,
            against: self.against.as_deref(),
            xsd_version: console.options.xsd_version,
            verbose: console.options.verbose,
        }
    }

    pub fn strictness(&self) -> Strictness {
        if self.deny_warnings {
            Strictness::DenyWarnings
        } else {
            Strictness::AllowWarnings
        }
    }
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let checked = check(&self.review.request(console), &mut console.report);
        let checked = console.report.keep(checked);

        let mut has_passed = false;
        if let Some(checked) = &checked {
            let outcome = release::rehearse(checked, self.review.strictness(), &mut console.report);
            has_passed = console.report.keep(outcome).is_some();
        }

        if let Some(format) = self.format {
            let run = Run {
                report: &console.report,
                subject: self.subject(),
                files: checked.as_ref().map(own_files).unwrap_or_default(),
                documentation_coverage: checked
                    .as_ref()
                    .map(|checked| lint::documentation_coverage(&checked.loaded)),
                validated: None,
            };
            console.print(&run.render(format))?;
        }
        if has_passed && let Some(checked) = &checked {
            summarise(checked, console);
        }

        // Freeing a large model takes longer than ending the process.
        std::mem::forget(checked);
        Ok(())
    }

    /// The file to which a report assigns the diagnostics that have no place.
    fn subject(&self) -> String {
        let path = &self.review.path;
        let manifest = path.join(MANIFEST);
        let subject = if manifest.is_file() { &manifest } else { path };

        match subject.strip_prefix(".") {
            Ok(rest) if rest != "" => rest.slashed(),
            _ => subject.slashed(),
        }
    }
}

/// The names of the author's schemas, WSDL documents and examples.
fn own_files(checked: &Checked) -> Vec<&str> {
    let set = &checked.loaded.model.set;
    let schemas = set
        .docs
        .iter()
        .filter(|doc| doc.is_ours() && !doc.is_generated());
    let services = set.services.iter().filter(|service| service.is_ours);

    let mut names: Vec<_> = schemas.map(|doc| doc.name()).collect();
    names.extend(services.map(|service| &*service.xml.file.source.name));
    names.extend(checked.examples.iter().map(|example| example.name()));
    names
}

pub fn summarise(checked: &Checked, console: &mut Console) {
    let (project, set) = (&checked.loaded.project, &checked.loaded.model.set);
    let mut parts = vec![format!(
        "{} (XSD {})",
        count(set.docs.len(), "schema"),
        set.version
    )];
    if !set.services.is_empty() {
        parts.push(count(set.services.len(), "WSDL document"));
    }
    let rules = &checked.loaded.rules;
    if !rules.is_empty() {
        parts.push(count(rules.sets.len(), "rule set"));
    }
    parts.push(count(checked.examples.len(), "example"));

    let (name, version) = (project.name(), project.version());
    console.status("Checked", format!("{name} {version}: {}", parts.join(", ")));
}
