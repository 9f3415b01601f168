use super::Console;
use crate::diagnostic::Stop;
use crate::diagnostic::wording::count;
use crate::verify::{Processor, verify};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A release folder or zip
    release: PathBuf,
    /// Repeat the validation in these processors
    #[arg(long, value_name = "PROCESSOR", value_delimiter = ',')]
    with: Vec<Processor>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let index = verify(&self.release, &self.with, &mut console.report)?;
        let (files, examples) = (
            count(index.files.len(), "file"),
            count(index.examples.len(), "example"),
        );
        console.status(
            "Verified",
            format!("{} {}: {files}, {examples}", index.name, index.version),
        );
        Ok(())
    }
}
