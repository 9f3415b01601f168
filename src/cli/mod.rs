//! The command line: a file for each command, which takes arguments in and gives a report out.

mod build;
mod bump;
mod check;
mod completions;
mod console;
mod depend;
mod diff;
mod doc;
mod explain;
mod export;
mod fetch;
mod files;
mod fmt;
mod help;
mod init;
mod migrate;
mod review;
mod sample;
mod site;
mod tree;
mod validate;
mod verify;

use crate::diagnostic::{Stop, codes};
use crate::project::nearest_project;
use crate::workers;
use clap::{CommandFactory, FromArgMatches, Parser};
use console::Console;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::LazyLock;

/// Checks, documents, compares and releases XML Schema sets.
#[derive(Parser)]
#[command(name = "xsdpack", bin_name = "xsdpack", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: console::Options,
}

const AFTER_HELP: &str = "Exit status: 0 for success, 1 for an error in the schemas, documents or versions, \
                          2 for a usage or system error.";

// Only the command that is called has its arguments set up.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Check a project, then write its release folder, zip and checksum
    Build(build::Args),
    /// Run every check of `build`, and write nothing
    Check(check::Args),
    /// Validate documents against a schema set
    Validate(validate::Args),
    /// Generate only the reference documentation
    Doc(doc::Args),
    /// Make sample documents and test data for an element
    Sample(sample::Args),
    /// List the changes between two versions, and prove which ones break old documents
    Diff(diff::Args),
    /// Tell what a pull request does to documents, and which findings it brings
    Review(review::Args),
    /// Move a project and its namespaces to a new version
    Bump(bump::Args),
    /// Move documents to a new version, or print a stylesheet that does
    Migrate(migrate::Args),
    /// Format the project's schemas, WSDL documents and Schematron rules
    Fmt(fmt::Args),
    /// Write a manifest for a folder, or start a project in an empty one
    Init(init::Args),
    /// List the role of each file, and the reason for it
    Files(files::Args),
    /// Write the schemas flat, or as XSD 1.0
    Export(export::Args),
    /// Depend on a release, and lock it
    Add(depend::Add),
    /// Move a dependency to another release, and tell the effect on our documents
    Update(depend::Update),
    /// Download the remote schemas that a project imports
    Fetch(fetch::Args),
    /// Show which schemas import or include which
    Tree(tree::Args),
    /// Check that a finished release works for the people who use it
    Verify(verify::Args),
    /// Build a static website from several releases
    Site(site::Args),
    /// Explain the code of an error or a warning
    Explain(explain::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

impl Command {
    fn run(self, console: &mut Console) -> Result<(), Stop> {
        // Only `validate` is often over within milliseconds. It goes by the size of its input.
        if !matches!(self, Self::Validate(_)) {
            workers::start_others();
        }

        match self {
            Self::Build(args) => args.run(console),
            Self::Check(args) => args.run(console),
            Self::Validate(args) => args.run(console),
            Self::Doc(args) => args.run(console),
            Self::Sample(args) => args.run(console),
            Self::Diff(args) => args.run(console),
            Self::Review(args) => args.run(console),
            Self::Bump(args) => args.run(console),
            Self::Migrate(args) => args.run(console),
            Self::Fmt(args) => args.run(console),
            Self::Init(args) => args.run(console),
            Self::Files(args) => args.run(console),
            Self::Export(args) => args.run(console),
            Self::Add(args) => args.run(console),
            Self::Update(args) => args.run(console),
            Self::Fetch(args) => args.run(console),
            Self::Tree(args) => args.run(console),
            Self::Verify(args) => args.run(console),
            Self::Site(args) => args.run(console),
            Self::Explain(args) => args.run(console),
            Self::Completions(args) => args.run(console),
            Self::Man => completions::man(console),
        }
    }
}

/// The project that a command works on unless it is given one.
fn here() -> PathBuf {
    // clap asks once for each command.
    static FOUND: LazyLock<PathBuf> = LazyLock::new(nearest_project);
    FOUND.clone()
}

/// Runs the command in this process's arguments.
pub fn run() -> ExitCode {
    let mut matches = help::with_grouped_commands(Cli::command()).get_matches();
    let Cli { command, options } =
        Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit());

    let mut console = Console::new(options);
    let work = || catch_unwind(AssertUnwindSafe(|| command.run(&mut console)));
    let result = workers::run_here(work)
        .map_err(Stop::from)
        .and_then(|ended| {
            ended.unwrap_or_else(|_| {
                Err(codes::INTERNAL_ERROR
                    .error("xsdpack stopped unexpectedly")
                    .into())
            })
        });
    console.report.keep(result);
    console.finish().into()
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn setting_up_its_arguments_leaves_a_command_its_description() {
        for listed in super::Cli::command().get_subcommands() {
            let mut built = listed.clone();
            built.build();
            assert_eq!(built.get_about(), listed.get_about());
        }
    }
}
