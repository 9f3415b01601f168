use super::Console;
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Slashed, Stop};
use crate::site::{self, DraftName, Request};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Release folders or zips to add, `git:REV`, or a project with all the versions that it keeps; with none, the site is made again from those it has
    #[arg(value_name = "RELEASE")]
    releases: Vec<PathBuf>,
    /// The site's folder; the versions already in it are kept
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Where that folder will be served [default: the last one given, or the host of `base-url`]
    #[arg(long)]
    url: Option<url::Url>,
    /// Publish the project's tagged releases, and not its files as they are now
    #[arg(long)]
    tags: bool,
    /// Publish it as `drafts/NAME/`, which may be replaced and is never the latest
    #[arg(long, value_name = "NAME")]
    draft: Option<DraftName>,
    /// Give a version that is already published new pages; its schemas and its zip stay
    #[arg(long)]
    amend: bool,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let mut request = Request {
            sources: self.releases,
            out: self.out,
            url: self.url,
            tags: self.tags,
            draft: self.draft,
            amend: self.amend,
        };
        let needs_project = request.tags || request.draft.is_some() || request.amend;
        if request.sources.is_empty() && needs_project {
            request.sources.push(super::here());
        }

        let labels = site::publish(&request, &mut console.report)?;
        let newest_first = some_of(labels.iter().rev(), 5);
        console.status("Published", format!("a site that now has {newest_first}"));
        console.print(&format!("{}\n", request.out.join("index.html").slashed()))
    }
}
