use super::Console;
use crate::bump::{self, Level, Plan, Recovery, Request};
use crate::diagnostic::Stop;
use crate::diagnostic::wording::{count, printable};
use crate::project::Target;
use std::io::IsTerminal;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// `major`, `minor`, `patch` or a version [default: the level that the changes since the baseline require]
    level: Option<Level>,
    /// Work the level out from this earlier version: a path or `git:REV` [default: `[versioning] baseline`]
    #[arg(long, value_name = "OLD")]
    against: Option<PathBuf>,
    /// Say outright what a namespace becomes; may be repeated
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
        let recovery = if self.dry_run {
            None
        } else {
            bump::recover(&self.project)?
        };
        if let Some(recovery) = &recovery {
            console.status(
                if *recovery == Recovery::Finished {
                    "Finished"
                } else {
                    "Undid"
                },
                "a bump that was cut short",
            );
        }
        let loaded = console.load_quietly(&Target::Path(self.project))?;
        let (name, current) = (loaded.project.name(), loaded.project.version());
        // Repeating the command that was cut short must not bump twice.
        if recovery == Some(Recovery::Finished) {
            return console.print(&format!("{current}\n"));
        }
        let (against, verbose) = (self.against.as_deref(), console.options.verbose);
        let request = Request {
            level: self.level,
            against,
            namespaces: &self.namespaces,
            verbose,
        };
        let plan = Plan::new(&loaded, &request, &mut console.report)?;
        if self.dry_run {
            let diff = plan.diff();
            console.print(&if std::io::stdout().is_terminal() {
                printable(&diff.replace("\r\n", "\n"))
            } else {
                diff
            })?;
        } else {
            plan.write()?;
            console.print(&format!("{}\n", plan.version))?;
        }
        let [moved, bumped] = if self.dry_run {
            ["Would move", "Would bump"]
        } else {
            ["Moved", "Bumped"]
        };
        plan.namespaces
            .iter()
            .for_each(|(old, new)| console.status(moved, format!("{old} to {new}")));
        match plan.files() {
            0 => console.status("Unchanged", format!("{name} {current} needs no bump")),
            files => console.status(
                bumped,
                format!(
                    "{name} {current} to {}: {}",
                    plan.version,
                    count(files, "file")
                ),
            ),
        }
        Ok(())
    }
}
