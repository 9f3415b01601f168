use super::Console;
use super::check::{Review, summarise};
use crate::check::check_for_build;
use crate::diagnostic::{Slashed, Stop};
use crate::release;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    review: Review,
    /// Where to write [default: `dist` in the project]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let checked = check_for_build(&self.review.request(console), &mut console.report)?;
        let out = self.out.unwrap_or_else(|| checked.loaded.project.dist());
        let built = release::build(
            &checked,
            &out,
            self.review.strictness(),
            &mut console.report,
        )?;
        summarise(&checked, console);
        console.status("Built", built.zip.slashed());
        console.print(&format!("{}\n", built.folder.slashed()))?;
        // Freeing a large model takes longer than ending the process.
        std::mem::forget(checked);
        Ok(())
    }
}
