use super::Console;
use crate::compat::Format;
use crate::depend;
use crate::diagnostic::Stop;
use crate::project::RelPath;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Add {
    /// A release zip, by its path or URL; also a release folder, or another project
    release: String,
    /// The project [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
}

#[derive(clap::Args)]
pub struct Update {
    /// The dependency, as the manifest names it
    name: String,
    /// The release to move to, as for `add`
    release: String,
    /// The project [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// How to write the changes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Add {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let added = depend::add(&self.path, &self.release, &mut console.report)?;
        tell_written(&added.written, console);
        console.status("Added", added.label);
        Ok(())
    }
}

impl Update {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let updated = depend::update(&self.path, &self.name, &self.release, &mut console.report)?;
        tell_written(&updated.written, console);
        if let Some(zip) = &updated.unused {
            console.status(
                "Unused",
                format!("{zip}, which you may delete once `check` passes"),
            );
        }
        console.status("Updated", format!("to {}", updated.label));

        match updated.impact {
            Some(comparison) => console.print(&comparison.render(self.format)),
            None => Ok(()),
        }
    }
}

fn tell_written(paths: &[RelPath], console: &mut Console) {
    for path in paths {
        console.status("Wrote", path.as_str());
    }
}
