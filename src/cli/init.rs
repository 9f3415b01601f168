use super::Console;
use crate::diagnostic::{Stop, codes};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder, which is made if need be
    #[arg(default_value = ".")]
    path: PathBuf,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let written =
            crate::adopt::init(&self.path, console.options.xsd_version, &mut console.report)?;
        let is_unfetched = console
            .report
            .diagnostics
            .iter()
            .any(|found| found.code == &codes::NOT_FETCHED);
        written
            .iter()
            .for_each(|path| console.status("Wrote", path.under(&self.path).display().to_string()));
        let fetch = if is_unfetched {
            "`xsdpack fetch` and "
        } else {
            ""
        };
        console.status(
            "Next",
            format!("read the manifest, then run {fetch}`xsdpack check`"),
        );
        Ok(())
    }
}
