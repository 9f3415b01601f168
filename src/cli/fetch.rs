use super::Console;
use crate::diagnostic::Stop;
use crate::diagnostic::wording::count;
use crate::project::{Project, Target};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The project [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// Download everything again, and renew the lock file
    #[arg(long)]
    update: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let project = Project::open(&Target::Path(self.path), &mut console.report)?;
        let fetched = crate::fetch::fetch(project, self.update, &mut console.report)?;
        let outcome = console.report.stop_on_errors();
        let is_unchanged = fetched.added.is_empty() && fetched.updated.is_empty();

        for (verb, urls) in [
            ("Fetched", fetched.added),
            ("Updated", fetched.updated),
            ("Removed", fetched.removed),
        ] {
            urls.iter().for_each(|url| console.status(verb, url));
        }
        outcome?;

        if fetched.locked > 0 || is_unchanged {
            console.status("Locked", count(fetched.locked, "remote schema"));
        }
        Ok(())
    }
}
