use super::Console;
use crate::diagnostic::wording::printable;
use crate::diagnostic::{Blame, Diagnostic, Progress, Stop};
use crate::project::{Target, read_file};
use crate::xml::TextFile;
use rayon::prelude::*;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(long, value_name = "PATH", default_value_os_t = super::here(), hide_default_value = true)]
    schema: PathBuf,
    /// The documents; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let validator = console.load_quietly(&Target::Path(self.schema))?.validator;
        let progress = Progress::new("Validating", self.files.len());
        let check = |path: &PathBuf| -> Result<_, Diagnostic> {
            progress.step();
            validator.explain(&TextFile::decode(
                &path.display().to_string(),
                read_file(path)?,
            )?)
        };
        let results: Vec<_> = self.files.par_iter().with_max_len(1).map(check).collect();
        drop(progress);
        let mut verdicts = String::new();
        for (path, result) in self.files.iter().zip(results) {
            let errors = result.unwrap_or_else(|error| vec![error]);
            let verdict = match errors.first() {
                None => "valid",
                Some(error) if error.code.blame == Blame::Call => "not checked",
                Some(_) => "invalid",
            };
            verdicts += &format!("{}: {verdict}\n", printable(&path.display().to_string()));
            console.report.extend(errors);
        }
        console.flush();
        console.print(&verdicts)
    }
}
