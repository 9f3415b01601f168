use super::Console;
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Slashed, Stop};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Release folders or zips to add, or a project with all the versions that it keeps; with none, the site is made again from those it has
    #[arg(value_name = "RELEASE")]
    releases: Vec<PathBuf>,
    /// The site's folder; the versions already in it are kept
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Where that folder will be served [default: the last one given, or the host of `base-url`]
    #[arg(long)]
    url: Option<url::Url>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let versions =
            crate::site::publish(&self.releases, &self.out, self.url, &mut console.report)?;
        console.status(
            "Published",
            format!("a site that now has {}", some_of(versions.iter().rev(), 5)),
        );
        console.print(&format!("{}\n", self.out.join("index.html").slashed()))
    }
}
