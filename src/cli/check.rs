use super::Console;
use crate::diagnostic::Stop;
use crate::diagnostic::machine::{Format, Run};
use crate::diagnostic::wording::count;
use crate::lint;
use crate::project::MANIFEST;
use crate::release::{self, Checked, Strictness};
use std::path::PathBuf;

/// What `check` and `build` both take.
#[derive(clap::Args)]
pub struct Review {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// Hold the version against this earlier one: a path or `git:REV` [default: `[versioning] baseline`]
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
    pub fn check(&self, console: &mut Console) -> Result<Checked, Stop> {
        let loaded = console.load(&self.path).inspect_err(|_| {
            let slips = lint::slips_behind_errors(&console.report);
            console.report.extend(slips);
        })?;
        crate::bump::check_templates(&loaded, &mut console.report);
        let checked = release::check(loaded, self.against.as_deref(), &mut console.report);
        if console.report.stop_on_errors().is_ok() {
            console.report.extend(lint::unexercised(
                &checked.loaded,
                &checked.examples,
                console.options.verbose,
            ));
        }
        Ok(checked)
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
        let checked = self.review.check(console);
        let checked = console.report.keep(checked);
        let passed = checked.as_ref().filter(|checked| {
            let outcome = release::rehearse(checked, self.review.strictness(), &mut console.report);
            console.report.keep(outcome).is_some()
        });
        if let Some(format) = self.format {
            console.print(&self.describe(checked.as_ref(), console).render(format))?;
        }
        if let Some(checked) = passed {
            summarise(checked, console);
        }
        // Freeing a large model takes longer than ending the process.
        std::mem::forget(checked);
        Ok(())
    }

    fn describe<'a>(&self, checked: Option<&'a Checked>, console: &'a Console) -> Run<'a> {
        let path = &self.review.path;
        let subject = Some(path.join(MANIFEST))
            .filter(|manifest| manifest.is_file())
            .unwrap_or_else(|| path.clone());
        let files = checked.iter().flat_map(|checked| {
            let schemas = checked
                .loaded
                .model
                .set
                .docs
                .iter()
                .filter(|doc| doc.is_ours() && !doc.is_generated());
            schemas.map(|doc| doc.name()).chain(
                checked
                    .examples
                    .iter()
                    .map(|example| &*example.file.source.name),
            )
        });
        Run {
            report: &console.report,
            subject: subject
                .strip_prefix(".")
                .ok()
                .filter(|rest| *rest != "")
                .unwrap_or(&subject)
                .display()
                .to_string(),
            files: files.collect(),
            documentation_coverage: checked
                .map(|checked| lint::documentation_coverage(&checked.loaded)),
        }
    }
}

pub fn summarise(checked: &Checked, console: &mut Console) {
    let (project, set) = (&checked.loaded.project, &checked.loaded.model.set);
    let (schemas, examples) = (
        count(set.docs.len(), "schema"),
        count(checked.examples.len(), "example"),
    );
    console.status(
        "Checked",
        format!(
            "{} {}: {schemas} (XSD {}), {examples}",
            project.name(),
            project.version(),
            set.version
        ),
    );
}
