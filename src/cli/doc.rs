use super::Console;
use crate::diagnostic::{Slashed, Stop, codes, render};
use crate::docs::{self, Format, Preview, Watch};
use crate::output::{self, Writer};
use crate::project::{OutputFile, Target};
use std::ffi::OsStr;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A project folder, one schema, a release folder or a release zip [default: the project around the current folder]
    #[arg(default_value_os_t = super::here(), hide_default_value = true)]
    path: PathBuf,
    /// Where to write [default: `dist/doc` in the project]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Open the first page when it is ready
    #[arg(long)]
    open: bool,
    /// Serve the pages on 127.0.0.1 instead of writing them, and rebuild them when the project changes
    #[arg(long, conflicts_with = "out")]
    serve: bool,
    /// The port to serve on [default: one that is free, and the same each time if it can be]
    #[arg(long, requires = "serve")]
    port: Option<u16>,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Result<(), Stop> {
        if self.serve {
            return self.serve(console);
        }
        let loaded = console.load_quietly(&Target::Path(self.path.clone()))?;
        let files = docs::reference_pages(&loaded, self.format, &mut console.report)?;
        let out = self
            .out
            .clone()
            .unwrap_or_else(|| loaded.project.dist().join("doc"));
        output::replace_folder(&out, Writer::Doc, files, &mut console.report)?;
        console.status(
            "Documented",
            format!("{} {}", loaded.project.name(), loaded.project.version()),
        );
        let first = self.format.first_file().under(&out);
        console.print(&format!("{}\n", first.slashed()))?;
        self.show(first, console);
        // Freeing a large model takes longer than ending the process.
        std::mem::forget(loaded);
        Ok(())
    }

    fn serve(&self, console: &mut Console) -> Result<(), Stop> {
        if self.format != Format::Html {
            return Err(codes::USAGE
                .error("`--serve` shows HTML only")
                .help("leave out `--format`")
                .into());
        }

        let mut watch = Watch::new(&self.path);
        let first = self.rebuild(&mut watch, console);
        // A fault in the project can be mended while the preview runs. One in the call cannot.
        if first.is_none() && !self.path.exists() {
            return Err(Stop::Reported);
        }

        let preview = Preview::start(self.port, &self.path)?;
        publish(&preview, first, console);
        console.status("Serving", "until you press Ctrl-C");
        console.print(&format!("{}\n", preview.url))?;
        self.show(&preview.url, console);

        loop {
            console.flush();
            watch.wait();
            let files = self.rebuild(&mut watch, console);
            publish(&preview, files, console);
            if console.report.errors().next().is_none() {
                console.status("Rebuilt", &preview.url);
            }
        }
    }

    /// `None` if the report has errors.
    fn rebuild(&self, watch: &mut Watch, console: &mut Console) -> Option<Vec<OutputFile>> {
        let loaded = console.load_quietly(&Target::Path(self.path.clone()));
        let files = loaded.and_then(|loaded| {
            watch.include(&loaded);
            docs::reference_pages(&loaded, Format::Html, &mut console.report)
        });

        let files = console.report.keep(files);
        watch.include_faulty(&console.report);
        files
    }

    fn show(&self, page: impl AsRef<OsStr>, console: &mut Console) {
        if self.open
            && let Err(error) = open::that_detached(page)
        {
            let warning = codes::IO_ERROR.warning(format!("cannot start a browser: {error}"));
            console
                .report
                .push(warning.help("open the address above yourself"));
        }
    }
}

fn publish(preview: &Preview, files: Option<Vec<OutputFile>>, console: &Console) {
    match files {
        Some(files) => preview.publish(files),
        None => preview.fail(render::report(&console.report, render::Style::default())),
    }
}
