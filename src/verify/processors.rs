//! Second opinions from xmllint and the JDK.

use crate::diagnostic::wording::excerpt;
use crate::diagnostic::{Diagnostic, Progress, Report, codes};
use crate::project::index::IndexedExample;
use crate::project::{Expect, Files, Index, RelPath, XsdVersion, io_error};
use rayon::prelude::*;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

const JAVA_PROGRAM: &str = include_str!("../../templates/verify/Verify.java");
/// Files on one command line, which Windows keeps short.
const BATCH: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Processor {
    Xmllint,
    Java,
}

/// An entry, and the examples that belong to it.
struct Job<'a> {
    entry: &'a RelPath,
    examples: Vec<&'a IndexedExample>,
}

/// A processor's first complaint about a file, if it has one.
type Verdict = Option<String>;

/// For each job, why its entry does not compile, or else a verdict on each example.
type Answers = Vec<Result<Vec<Verdict>, String>>;

impl Processor {
    fn name(self) -> &'static str {
        if self == Self::Java {
            "java"
        } else {
            "xmllint"
        }
    }

    fn run(self, command: &mut Command) -> Result<Output, Diagnostic> {
        command.output().map_err(|error| {
            codes::PROCESSOR_MISSING.error(format!("cannot run `{}`: {error}", self.name()))
        })
    }

    pub(super) fn require(self) -> Result<(), Diagnostic> {
        self.run(Command::new(self.name()).arg("--version"))
            .map(drop)
    }
}

pub fn compare(
    processors: &[Processor],
    files: &Files,
    index: &Index,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    if processors.is_empty() {
        return Ok(());
    } else if index.xsd_version == XsdVersion::V1_1 {
        return Err(codes::USAGE
            .error("the release is XSD 1.1, which neither xmllint nor the JDK reads")
            .help("leave out `--with`"));
    }
    let scratch =
        tempfile::tempdir().map_err(|error| io_error("write to", std::env::temp_dir(), error))?;
    let needed = index
        .files
        .iter()
        .map(|file| &file.path)
        .filter(|path| path.segments().next() == Some(crate::resolve::SCHEMAS));
    for path in needed.chain(index.examples.iter().map(|example| &example.path)) {
        write(scratch.path(), path, &files.read(path)?)?;
    }
    let job = |entry| Job {
        entry,
        examples: index
            .examples
            .iter()
            .filter(|example| example.entry == *entry)
            .collect(),
    };
    let jobs: Vec<_> = index.entries.iter().map(|entry| job(&entry.path)).collect();
    let progress = Progress::new("Comparing", processors.len());
    let ask = |&processor: &Processor| {
        let answers = match processor {
            Processor::Java => ask_java(scratch.path(), &jobs),
            Processor::Xmllint => jobs
                .par_iter()
                .map(|job| ask_xmllint(scratch.path(), job))
                .collect(),
        };
        progress.step();
        Ok(disagreements(processor, files, &jobs, answers?))
    };
    report.extend(
        processors
            .par_iter()
            .map(ask)
            .collect::<Result<Vec<_>, Diagnostic>>()?
            .into_iter()
            .flatten(),
    );
    Ok(())
}

fn write(root: &Path, path: &RelPath, bytes: &[u8]) -> Result<(), Diagnostic> {
    let written = fs::create_dir_all(path.parent().under(root))
        .and_then(|()| fs::write(path.under(root), bytes));
    written.map_err(|error| io_error("write", path.under(root), error))
}

fn disagreements(
    processor: Processor,
    files: &Files,
    jobs: &[Job],
    answers: Answers,
) -> Vec<Diagnostic> {
    let disagree = |verb: &str, path: &RelPath| {
        codes::PROCESSOR_DISAGREES.error(format!(
            "{} {verb} `{}`",
            processor.name(),
            files.name(path)
        ))
    };
    let mut found = Vec::new();
    for (job, answer) in jobs.iter().zip(answers) {
        match answer {
            Err(why) => found.push(disagree("cannot compile", job.entry).note(excerpt(&why, 500))),
            Ok(verdicts) => found.extend(job.examples.iter().zip(verdicts).filter_map(
                |(example, verdict)| match (example.expect, verdict) {
                    (Expect::Valid, Some(why)) => Some(
                        disagree("rejects the example", &example.path).note(excerpt(&why, 500)),
                    ),
                    (Expect::Invalid, None) => {
                        Some(disagree("accepts the counter-example", &example.path))
                    }
                    _ => None,
                },
            )),
        }
    }
    found
}

fn ask_xmllint(root: &Path, job: &Job) -> Result<Result<Vec<Verdict>, String>, Diagnostic> {
    const SCHEMA_FAULT: i32 = 5;
    let mut verdicts = Vec::new();
    for batch in job
        .examples
        .chunks(BATCH)
        .chain(job.examples.is_empty().then_some(&[][..]))
    {
        let names: Vec<_> = batch
            .iter()
            .map(|example| format!("./{}", example.path))
            .collect();
        let mut command = Command::new("xmllint");
        // The entry doubles as a document, since xmllint compiles nothing without one.
        let entry = format!("./{}", job.entry);
        command
            .current_dir(root)
            .env("XML_CATALOG_FILES", "")
            .args(["--nonet", "--noout", "--schema", &entry])
            .args(&names);
        command.args(names.is_empty().then_some(&entry));
        let output = Processor::Xmllint.run(&mut command)?;
        let said = String::from_utf8_lossy(&output.stderr);
        if output.status.code() == Some(SCHEMA_FAULT) || said.contains("failed to compile") {
            return Ok(Err(said
                .lines()
                .find(|line| line.contains("error"))
                .unwrap_or(&said)
                .into()));
        }
        let verdict = |name: &String| {
            let complaint = || {
                said.lines()
                    .find(|line| line.contains(&name[2..]))
                    .unwrap_or("it gives no reason")
                    .into()
            };
            (!said.contains(&format!("{name} validates"))).then(complaint)
        };
        verdicts.extend(names.iter().map(verdict));
    }
    Ok(Ok(verdicts))
}

fn ask_java(root: &Path, jobs: &[Job]) -> Result<Answers, Diagnostic> {
    let lines = jobs.iter().flat_map(|job| {
        [("schema", job.entry)].into_iter().chain(
            job.examples
                .iter()
                .map(|example| ("document", &example.path)),
        )
    });
    let (program, questions) = (RelPath::new("Verify.java"), RelPath::new("questions.txt"));
    write(root, &program, JAVA_PROGRAM.as_bytes())?;
    write(
        root,
        &questions,
        lines
            .clone()
            .map(|(kind, path)| format!("{kind} {}\n", path.to_uri()))
            .collect::<String>()
            .as_bytes(),
    )?;
    let input = fs::File::open(questions.under(root))
        .map_err(|error| io_error("read", questions.under(root), error))?;
    let mut command = Command::new("java");
    // Without a locale, Java cannot open a file whose name is not ASCII.
    let output = Processor::Java.run(
        command
            .current_dir(root)
            .env("LC_ALL", "C.UTF-8")
            .arg(program.as_str())
            .stdin(input),
    )?;
    let said = String::from_utf8_lossy(&output.stdout);
    if said.lines().count() != lines.count() {
        let error = codes::PROCESSOR_MISSING
            .error("`java` did not run the validator")
            .note(excerpt(&String::from_utf8_lossy(&output.stderr), 500));
        return Err(error.help("install a JDK of version 11 or later; a JRE is not enough"));
    }
    let mut verdicts = said
        .lines()
        .map(|line| (line != "ok").then(|| line.to_owned()));
    let answer = |job: &Job| {
        let (schema, examples) = (
            verdicts.next().flatten(),
            verdicts.by_ref().take(job.examples.len()).collect(),
        );
        schema.map_or(Ok(examples), Err)
    };
    Ok(jobs.iter().map(answer).collect())
}
