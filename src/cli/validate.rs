use super::Console;
use crate::diagnostic::wording::printable;
use crate::diagnostic::{Blame, Stop};
use crate::load;
use crate::project::Target;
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
        let (target, version) = (Target::Path(self.schema), console.options.xsd_version);
        let documents = load::check_documents(&target, version, &self.files, &mut console.report)?;

        let mut verdicts = String::new();
        for (path, document) in self.files.iter().zip(documents) {
            let verdict = match document.errors.first() {
                None => "valid",
                Some(error) if error.code.blame == Blame::Call => "not checked",
                Some(_) => "invalid",
            };
            verdicts += &format!("{}: {verdict}\n", printable(&path.display().to_string()));
            console.report.extend(document.errors);
        }

        console.flush();
        console.print(&verdicts)
    }
}
