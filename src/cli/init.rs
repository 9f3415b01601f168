use super::Console;
use crate::adopt::{self, workflow};
use crate::diagnostic::{Slashed, Stop, codes};
use crate::project::MANIFEST;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder, which is made if need be
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Also write a GitHub workflow that checks and releases with this release of xsdpack's action
    #[arg(long, value_name = "OWNER/REPOSITORY@TAG")]
    workflow: Option<workflow::Action>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let wants_only_workflow = self.workflow.is_some() && self.path.join(MANIFEST).is_file();
        let mut written = Vec::new();
        if !wants_only_workflow {
            written = adopt::init(&self.path, console.options.xsd_version, &mut console.report)?;
        }
        if let Some(action) = &self.workflow {
            written.push(workflow::write(&self.path, action, &mut console.report)?);
        }

        let diagnostics = &console.report.diagnostics;
        let needs_fetch = diagnostics
            .iter()
            .any(|found| found.code == &codes::NOT_FETCHED);
        for path in written {
            console.status("Wrote", path.under(&self.path).slashed());
        }

        let fetch = if needs_fetch {
            "`xsdpack fetch` and "
        } else {
            ""
        };
        console.status(
            "Next",
            format!("read what was written, then run {fetch}`xsdpack check`"),
        );
        Ok(())
    }
}
