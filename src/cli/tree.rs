use super::Console;
use crate::diagnostic::Stop;
use crate::load;
use crate::project::{Project, Target};
use crate::resolve::graph::Graph;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// How to write the graph
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Dot,
    Json,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let mut project = Project::open(&Target::Path(self.path), &mut console.report)?;
        let set = load::resolved(
            &mut project,
            console.options.xsd_version,
            &mut console.report,
        )?;
        let graph = Graph::new(&project, &set);
        console.print(&match self.format {
            Format::Text => graph.text(),
            Format::Dot => graph.dot(),
            Format::Json => graph.json(),
        })
    }
}
