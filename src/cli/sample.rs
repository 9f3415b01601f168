use super::Console;
use crate::diagnostic::Stop;
use crate::project::Target;
use crate::sample::{self, Extent, Sampler};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(long, value_name = "PATH", default_value_os_t = super::here(), hide_default_value = true)]
    schema: PathBuf,
    /// `name` or `{namespace}name`
    element: String,
    /// Include optional attributes and children
    #[arg(long)]
    full: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let loaded = console.load_quietly(&Target::Path(self.schema))?;
        let element = sample::find_element(&loaded.model, &self.element)?;
        let extent = if self.full {
            Extent::Full
        } else {
            Extent::Minimal
        };

        let sampler = Sampler::with_examples(&loaded);
        let text = match sampler.instance(element, extent) {
            Ok(text) => text,
            Err(refusal) => {
                let found = sampler.in_context(element.into()).ok_or(refusal)?;
                let root = &loaded.model[found.root].name.local;
                console.status(
                    "Enclosed",
                    format!("in `{root}`, since it is not valid alone"),
                );
                found.text
            }
        };

        console.report.extend(sample::broken_rules(&loaded, &text));
        console.print(&text)
    }
}
