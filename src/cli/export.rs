use super::Console;
use crate::diagnostic::{Slashed, Stop};
use crate::editions;
use crate::project::Target;
use crate::project::editions::EditionKind;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[arg(value_enum)]
    edition: EditionKind,
    /// A project, one schema, or a release [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write nothing, and fail if the folder is out of date
    #[arg(long)]
    check: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let loaded = console.load_quietly(&Target::Path(self.path))?;
        let edition = editions::make(self.edition, &loaded, &mut console.report)?;
        let line = |path: &crate::project::RelPath| path.under(&self.out).slashed() + "\n";
        let entries: String = edition.entries.iter().map(line).collect();

        let verb = if self.check {
            editions::check_folder(&edition, &self.out, &mut console.report)?;
            console.report.stop_on_errors()?;
            "Checked"
        } else {
            editions::write_folder(edition, &self.out, &mut console.report)?;
            "Exported"
        };
        console.status(verb, format!("the {} edition", self.edition.name()));
        console.print(&entries)
    }
}
