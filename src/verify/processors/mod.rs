//! Second opinions from xmllint, the JDK, .NET and xjc.

mod programs;
mod xjc;
mod xmllint;

use crate::diagnostic::wording::excerpt;
use crate::diagnostic::{Diagnostic, Progress, Report, codes};
use crate::project::index::IndexedExample;
use crate::project::{Contents, Expect, Files, Index, RelPath, XsdVersion, io_error};
use crate::resolve::SCHEMAS;
use rayon::prelude::*;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use tempfile::TempDir;

/// The most characters that are quoted of what a processor says.
const QUOTED: usize = 500;

/// No telemetry, no search for updates, no certificate in the user's store, and no need for ICU.
const DOTNET_OFFLINE: [(&str, &str); 6] = [
    ("DOTNET_CLI_TELEMETRY_OPTOUT", "true"),
    ("DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE", "true"),
    ("DOTNET_SKIP_WORKLOAD_INTEGRITY_CHECK", "true"),
    ("DOTNET_GENERATE_ASPNET_CERTIFICATE", "false"),
    ("DOTNET_SYSTEM_GLOBALIZATION_INVARIANT", "true"),
    ("DOTNET_NOLOGO", "true"),
];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Processor {
    Xmllint,
    Java,
    Dotnet,
    Xjc,
}

/// A schema, and the examples that it gives their verdicts.
struct Job<'a> {
    entry: &'a RelPath,
    examples: Vec<&'a IndexedExample>,
}

/// What a processor says of one job.
enum Answer {
    /// With its first complaint.
    DoesNotCompile(String),
    /// One for each example, or none from a processor that judges no documents.
    Verdicts(Vec<Verdict>),
}

enum Verdict {
    Valid,
    /// With its first complaint.
    Invalid(String),
}

impl Processor {
    fn name(self) -> &'static str {
        match self {
            Self::Xmllint => "xmllint",
            Self::Java => "java",
            Self::Dotnet => "dotnet",
            Self::Xjc => "xjc",
        }
    }

    fn ask(self, root: &Path, index: &Index, jobs: &[Job]) -> Result<Vec<Answer>, Diagnostic> {
        match self {
            Self::Xmllint => jobs.par_iter().map(|job| xmllint::ask(root, job)).collect(),
            Self::Java => programs::ask_java(root, jobs),
            Self::Dotnet => programs::ask_dotnet(root, jobs),
            Self::Xjc => xjc::ask(root, index, jobs),
        }
    }

    fn command(self) -> Command {
        let is_script = cfg!(windows) && self == Self::Xjc;
        let mut command = Command::new(if is_script { "xjc.bat" } else { self.name() });
        match self {
            Self::Xmllint => command.env("XML_CATALOG_FILES", ""),
            // Without a locale, Java cannot open a file whose name is not ASCII.
            Self::Java | Self::Xjc => command.env("LC_ALL", "C.UTF-8"),
            Self::Dotnet => command.envs(DOTNET_OFFLINE),
        };
        command
    }

    fn run(self, command: &mut Command) -> Result<Output, Diagnostic> {
        command.output().map_err(|error| {
            codes::PROCESSOR_MISSING.error(format!("cannot run `{}`: {error}", self.name()))
        })
    }

    pub(super) fn require(self) -> Result<(), Diagnostic> {
        let flag = if self == Self::Xjc {
            "-version"
        } else {
            "--version"
        };
        self.run(self.command().arg(flag)).map(drop)
    }
}

/// Reports each verdict of the release that one of `processors` does not share.
pub fn compare(
    processors: &[Processor],
    files: &Files,
    index: &Index,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    if processors.is_empty() {
        return Ok(());
    }
    if index.xsd_version == XsdVersion::V1_1 {
        return Err(codes::USAGE
            .error("the release is XSD 1.1, which none of these processors reads")
            .help("leave out `--with`"));
    }

    let folder = unpack(files, index)?;
    let jobs = jobs(index);
    let progress = Progress::new("Comparing", processors.len());
    let answers = processors.par_iter().map(|processor| {
        let answers = processor.ask(folder.path(), index, &jobs);
        progress.step();
        answers
    });
    let answers: Vec<_> = answers.collect::<Result<_, _>>()?;

    for (&processor, answers) in processors.iter().zip(answers) {
        for (job, answer) in jobs.iter().zip(answers) {
            report.extend(disagreements(processor, files, job, answer));
        }
    }
    Ok(())
}

/// Copies what the processors may open into a temporary folder, since the release may be a zip.
fn unpack(files: &Files, index: &Index) -> Result<TempDir, Diagnostic> {
    let folder = temporary_folder()?;

    let all = index.files.iter().map(|file| &file.path);
    let schemas = all.filter(|path| path.segments().next() == Some(SCHEMAS));
    let examples = index.examples.iter().map(|example| &example.path);
    for path in schemas.chain(examples).chain(&index.companions) {
        write(folder.path(), path, &Contents::of_project(files, path)?)?;
    }
    Ok(folder)
}

fn temporary_folder() -> Result<TempDir, Diagnostic> {
    TempDir::new().map_err(|error| io_error("write to", std::env::temp_dir(), error))
}

fn write(root: &Path, path: &RelPath, contents: &Contents) -> Result<(), Diagnostic> {
    let target = path.under(root);
    fs::create_dir_all(path.parent().under(root))
        .map_err(|error| io_error("write", &target, error))?;
    contents.save(&target, &target).map(drop)
}

/// One for each entry, and for each other schema that an example names.
fn jobs(index: &Index) -> Vec<Job<'_>> {
    let new = |entry| Job {
        entry,
        examples: Vec::new(),
    };
    let mut jobs: Vec<_> = index.entries.iter().map(|entry| new(&entry.path)).collect();

    // These processors know no WSDL.
    for example in index.examples.iter().filter(|one| !one.needs_service) {
        let position = jobs.iter().position(|job| *job.entry == example.entry);
        let position = position.unwrap_or_else(|| {
            jobs.push(new(&example.entry));
            jobs.len() - 1
        });
        jobs[position].examples.push(example);
    }
    jobs
}

fn disagreements(
    processor: Processor,
    files: &Files,
    job: &Job,
    answer: Answer,
) -> Vec<Diagnostic> {
    let error = |verb: &str, path: &RelPath| {
        let message = format!("{} {verb} `{}`", processor.name(), files.name(path));
        codes::PROCESSOR_DISAGREES.error(message)
    };
    let verdicts = match answer {
        Answer::Verdicts(verdicts) => verdicts,
        Answer::DoesNotCompile(why) => {
            return vec![error("cannot compile", job.entry).note(excerpt(&why, QUOTED))];
        }
    };

    let mut found = Vec::new();
    for (example, verdict) in job.examples.iter().zip(verdicts) {
        // These processors know no Schematron.
        let expected = if example.fails_only_rules {
            Expect::Valid
        } else {
            example.expect
        };
        match (expected, verdict) {
            (Expect::Valid, Verdict::Invalid(why)) => {
                found.push(error("rejects the example", &example.path).note(excerpt(&why, QUOTED)));
            }
            (Expect::Invalid, Verdict::Valid) => {
                found.push(error("accepts the counter-example", &example.path));
            }
            _ => {}
        }
    }
    found
}
