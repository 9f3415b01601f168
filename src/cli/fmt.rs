use super::Console;
use crate::diagnostic::Stop;
use crate::diagnostic::wording::count;
use crate::format::{Plan, Reformatted};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, or one file [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// Change nothing, print the diff, and fail if there is one
    #[arg(long)]
    check: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let plan = Plan::new(&self.path, console.options.xsd_version, &mut console.report)?;
        let examined = count(plan.examined, "file");
        if plan.changes.is_empty() {
            console.status("Unchanged", format!("{examined}, formatted already"));
            return Ok(());
        }

        if self.check {
            let diff: String = plan.changes.iter().map(Reformatted::diff).collect();
            console.print_diff(&diff)?;
            console.status(
                "Would format",
                format!("{} of {examined}", plan.changes.len()),
            );
            console.fail();
            return Ok(());
        }

        let mut written = 0;
        for result in plan.write() {
            if let Some(change) = console.report.keep(result) {
                console.print(&format!("{}\n", plan.name(change)))?;
                written += 1;
            }
        }
        console.status("Formatted", format!("{written} of {examined}"));
        Ok(())
    }
}
