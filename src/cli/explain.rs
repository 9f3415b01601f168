use super::Console;
use crate::diagnostic::Stop;
use crate::lint::explain::Glossary;

#[derive(clap::Args)]
pub struct Args {
    /// The code in a diagnostic's brackets [default: list them all; in full with `--verbose`]
    code: Option<String>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let glossary = Glossary::new(&[]);
        console.print(&match self.code {
            Some(code) => glossary.entry(&code)?,
            None if console.options.verbose => glossary.page(),
            None => glossary.list(),
        })
    }
}
