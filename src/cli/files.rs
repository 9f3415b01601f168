use super::Console;
use crate::adopt::account::Account;
use crate::diagnostic::Stop;
use crate::project::{Project, Target};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// How to write the list
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let project = Project::open(&Target::Path(self.path), &mut console.report)?;
        let xsd_version = console.options.xsd_version;
        let account = console
            .report
            .quietly(|report| Account::of(project, xsd_version, report))?;
        console.print(&match self.format {
            Format::Text => account.text(),
            Format::Json => account.json(),
        })
    }
}
