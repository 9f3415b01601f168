use super::Console;
use crate::diagnostic::Stop;
use crate::review::{Format, Request, Review};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// What the change starts from: `git:BRANCH`, or any other earlier version that `diff` takes
    base: PathBuf,
    /// The project with the change [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// How to write the review
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let request = Request {
            base: &self.base,
            path: &self.path,
            xsd_version: console.options.xsd_version,
        };
        let review = Review::new(&request, &mut console.report)?;

        console.flush();
        console.print(&review.render(self.format, console.options.verbose))?;
        // Freeing large models takes longer than ending the process.
        std::mem::forget(review);
        Ok(())
    }
}
