use super::Console;
use crate::diagnostic::wording::printable;
use crate::diagnostic::{Slashed, Stop};
use crate::load::{self, RuleOptions};
use crate::project::Target;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(long, value_name = "PATH", default_value_os_t = super::here(), hide_default_value = true)]
    schema: PathBuf,
    /// Also run this Schematron file; may be given several times
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,
    /// Run this phase of the rules, or `#ALL` [default: the one that the manifest or the rules name]
    #[arg(long, value_name = "NAME")]
    phase: Option<String>,
    /// Run only Schematron rules: those of `--rules`, which needs no schema, or else the project's
    #[arg(long)]
    only_rules: bool,
    /// Write what the rules find in each document to `DIR/<stem>.svrl`
    #[arg(long, value_name = "DIR")]
    svrl: Option<PathBuf>,
    /// The documents; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let (target, version) = (Target::Path(self.schema), console.options.xsd_version);
        let rules = RuleOptions {
            files: &self.rules,
            phase: self.phase.as_deref(),
            only: self.only_rules,
            svrl: self.svrl.as_deref(),
        };
        let report = &mut console.report;
        let documents = load::check_documents(&target, version, &rules, &self.files, report)?;

        let mut verdicts = String::new();
        for (path, document) in self.files.iter().zip(documents) {
            let name = printable(&path.slashed());
            verdicts += &format!("{name}: {}\n", document.verdict());
            console.report.extend(document.into_diagnostics());
        }

        console.flush();
        console.print(&verdicts)
    }
}
