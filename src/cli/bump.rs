use super::Console;
use crate::bump::{self, Level, Plan, Recovery, Request};
use crate::diagnostic::Stop;
use crate::diagnostic::wording::count;
use crate::project::{Project, Target};
use std::path::PathBuf;

/// How many renamed files are listed without `--verbose`.
const NAMES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// `major`, `minor`, `patch` or a version such as `2.2` [default: the level that the changes since the baseline require]
    level: Option<Level>,
    /// Work the level out from this earlier version: a path or `git:REV` [default: `[versioning] baseline`]
    #[arg(long, value_name = "OLD")]
    against: Option<PathBuf>,
    /// Say what a namespace becomes; may be repeated
    #[arg(long = "namespace", value_name = "OLD=NEW")]
    namespaces: Vec<String>,
    /// Print a unified diff, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// The project folder [default: the project around the current folder]
    #[arg(long, value_name = "PATH", default_value_os_t = super::here(), hide_default_value = true)]
    project: PathBuf,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let mut recovery = None;
        if !self.dry_run {
            recovery = bump::recover(&self.project, &mut console.report)?;
        }
        match recovery {
            Some(Recovery::Finished) => console.status("Finished", "an interrupted bump"),
            Some(Recovery::Undone) => console.status("Undid", "an interrupted bump"),
            None => {}
        }

        let loaded = console.load_quietly(&Target::Path(self.project.clone()))?;
        // Repeating the command that was interrupted must not bump twice.
        if recovery == Some(Recovery::Finished) {
            return console.print(&format!("{}\n", loaded.project.version()));
        }

        let request = Request {
            level: self.level.clone(),
            against: self.against.as_deref(),
            namespaces: &self.namespaces,
            verbose: console.options.verbose,
        };
        let plan = Plan::new(&loaded, &request, &mut console.report)?;

        if !self.dry_run {
            plan.write(&mut console.report)?;
            console.print(&format!("{}\n", plan.version))?;
        } else {
            console.print_diff(&plan.diff())?;
        }
        self.summarise(&plan, &loaded.project, console);
        Ok(())
    }

    fn summarise(&self, plan: &Plan, project: &Project, console: &mut Console) {
        let [moved, copied, renamed, bumped] = if self.dry_run {
            ["Would move", "Would copy", "Would rename", "Would bump"]
        } else {
            ["Moved", "Copied", "Renamed", "Bumped"]
        };
        for (old, new) in &plan.namespaces {
            console.status(moved, format!("{old} to {new}"));
        }

        let shown = if console.options.verbose {
            usize::MAX
        } else {
            NAMES_SHOWN
        };
        for (old, destination) in plan.names.iter().take(shown) {
            let [old, new] = [old, &destination.path].map(|path| project.files.name(path));
            let verb = if destination.is_copy { copied } else { renamed };
            console.status(verb, format!("{old} to {new}"));
        }
        if plan.names.len() > shown {
            let more = plan.names.len() - shown;
            console.status(moved, format!("{more} more; `--verbose` lists all"));
        }

        let (name, current) = (project.name(), project.version());
        if plan.files() == 0 {
            console.status("Unchanged", format!("{name} {current} needs no bump"));
        } else {
            let files = count(plan.files(), "file");
            console.status(
                bumped,
                format!("{name} {current} to {}: {files}", plan.version),
            );
        }
    }
}
