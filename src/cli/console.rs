//! What every command shares: its options, its report and the two output streams.

use crate::diagnostic::wording::{count, printable, without_ci_commands};
use crate::diagnostic::{Report, Severity, Stop, render};
use crate::load::{self, Loaded};
use crate::project::{Target, XsdVersion, io_error};
use std::io::{ErrorKind, IsTerminal, Write};

#[derive(Clone, Copy, clap::Args)]
#[command(next_help_heading = "Global options")]
pub struct Options {
    /// Read the schemas as this version of XSD, whatever the manifest says
    #[arg(long, global = true, value_name = "VERSION")]
    pub xsd_version: Option<XsdVersion>,
    /// Show every error, warning and list, not just the first few
    #[arg(short, long, global = true)]
    pub verbose: bool,
    /// Show errors only
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    pub quiet: bool,
}

pub struct Console {
    pub options: Options,
    /// Diagnostics that have not been shown yet.
    pub report: Report,
    /// Whether warnings and notes are shown as a digest, unless `--verbose` is given.
    pub is_brief: bool,
    status: u8,
}

impl Console {
    pub fn new(options: Options) -> Self {
        Self {
            options,
            report: Report::default(),
            is_brief: false,
            status: 0,
        }
    }

    /// For commands that use the schemas rather than judge them: warnings are left out.
    pub fn load_quietly(&mut self, target: &Target) -> Result<Loaded, Stop> {
        self.report
            .quietly(|report| load::load(target, self.options.xsd_version, report))
    }

    /// Writes a result to stdout. A reader that has gone away is no fault.
    pub fn print(&self, text: &str) -> Result<(), Stop> {
        let mut out = std::io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(io_error("write to", "stdout", error).into())
            }
            _ => Ok(()),
        }
    }

    /// Writes a diff to stdout: as it is for `patch`, and made safe for a terminal.
    pub fn print_diff(&self, diff: &str) -> Result<(), Stop> {
        if std::io::stdout().is_terminal() {
            self.print(&printable(&diff.replace("\r\n", "\n")))
        } else {
            self.print(diff)
        }
    }

    /// Says on stderr what has been done, after any diagnostics so far.
    pub fn status(&mut self, verb: &str, detail: impl AsRef<str>) {
        self.flush();
        if !self.options.quiet {
            say(&format!(
                "\x1b[1;32m{verb:>12}\x1b[0m {}\n",
                printable(detail.as_ref())
            ));
        }
    }

    /// Ends with status 1 although no error was reported, as `diff` does for a break.
    pub fn fail(&mut self) {
        self.status = self.status.max(1);
    }

    /// Shows the diagnostics so far, and forgets all but the exit status they call for.
    pub fn flush(&mut self) {
        let mut report = std::mem::take(&mut self.report);
        self.status = self.status.max(report.exit_status());
        report
            .diagnostics
            .retain(|found| found.is_error() || !self.options.quiet);

        let style = render::Style {
            colour: anstream::stderr().current_choice() != anstream::ColorChoice::Never,
            unfolded: self.options.verbose,
        };
        if self.is_brief && !self.options.verbose {
            say(&render::briefly(&report, style));
        } else {
            say(&render::report(&report, style));
        }

        if let errors @ 2.. = report.count(Severity::Error) {
            say(&format!(
                "\x1b[1;31merror\x1b[0m: {} found\n",
                count(errors, "error")
            ));
        }
    }

    pub fn finish(mut self) -> u8 {
        self.flush();
        self.status
    }
}

/// Colours are dropped unless stderr is a terminal and NO_COLOR is unset.
fn say(text: &str) {
    // With stderr gone there is no one left to tell.
    let _ = anstream::stderr().write_all(without_ci_commands(text).as_bytes());
}
