use super::Console;
use crate::compat::render::markdown;
use crate::compat::{self, Format, Verdict};
use crate::diagnostic::Stop;
use crate::load;
use crate::project::Target;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// The earlier version: a project folder, one schema or WSDL document, a release folder, a release zip, `git:REV`, `git:REV:PATH` or `git:last-release`
    old: PathBuf,
    /// The later version [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    new: PathBuf,
    /// Ask the reverse: whether every document of NEW is valid under OLD
    #[arg(long)]
    forward: bool,
    /// Pair an old namespace with a new one; may be repeated, and several may become one
    #[arg(long = "namespace", value_name = "OLD=NEW")]
    namespaces: Vec<String>,
    /// Assume nothing about how old documents use lax wildcards and `xsi:type`
    #[arg(long)]
    strict: bool,
    /// How to write the changes
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        let later = Target::earlier(&self.new, Path::new(""), &super::here());
        let (Target::Path(project) | Target::Git { path: project, .. }) = &later;
        let earlier = Target::earlier(&self.old, Path::new(""), project);
        let version = console.options.xsd_version;
        let new = console.load_quietly(&later)?;
        let Some(earlier) = load::resolve_baseline(&earlier, &new, &mut console.report)? else {
            return match self.format {
                Format::Markdown => console.print(&markdown::first_release(&new.project)),
                Format::Text | Format::Json => Err(load::no_release().into()),
            };
        };
        let old = console
            .report
            .quietly(|report| load::load_earlier(&earlier, &new, version, report))?;

        let mut options = compat::Options {
            strict: self.strict,
            namespaces: compat::requested_namespaces(&self.namespaces, &old, &new)?,
        };
        let comparison = if self.forward {
            console.status(
                "Reversed",
                "the changes lead from NEW to OLD, so \"old\" below means NEW",
            );
            options.reverse()?;
            compat::compare_with(&new, &old, &options)
        } else {
            compat::compare_with(&old, &new, &options)
        };

        if comparison.verdict == Verdict::Breaking {
            console.fail();
        }
        // Freeing large models takes longer than ending the process.
        std::mem::forget((old, new));
        console.print(&comparison.render(self.format))
    }
}
