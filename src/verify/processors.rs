//! Second opinions from xmllint and the JDK.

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

const JAVA_PROGRAM: &str = include_str!("../../templates/verify/Verify.java");
/// Files on one command line, which Windows keeps short.
const BATCH: usize = 200;
/// The most characters that are quoted of what a processor says.
const QUOTED: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Processor {
    Xmllint,
    Java,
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
    /// One for each example.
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
        }
    }

    fn ask(self, root: &Path, jobs: &[Job]) -> Result<Vec<Answer>, Diagnostic> {
        match self {
            Self::Xmllint => jobs.par_iter().map(|job| ask_xmllint(root, job)).collect(),
            Self::Java => ask_java(root, jobs),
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
            .error("the release is XSD 1.1, which neither xmllint nor the JDK reads")
            .help("leave out `--with`"));
    }

    let folder = unpack(files, index)?;
    let jobs = jobs(index);
    let progress = Progress::new("Comparing", processors.len());
    let answers = processors.par_iter().map(|processor| {
        let answers = processor.ask(folder.path(), &jobs);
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
    let folder =
        TempDir::new().map_err(|error| io_error("write to", std::env::temp_dir(), error))?;

    let all = index.files.iter().map(|file| &file.path);
    let schemas = all.filter(|path| path.segments().next() == Some(SCHEMAS));
    let examples = index.examples.iter().map(|example| &example.path);
    for path in schemas.chain(examples).chain(&index.companions) {
        write(folder.path(), path, &Contents::of_project(files, path)?)?;
    }
    Ok(folder)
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

    for example in &index.examples {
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

fn ask_xmllint(root: &Path, job: &Job) -> Result<Answer, Diagnostic> {
    /// xmllint's exit status for a schema that does not compile.
    const SCHEMA_FAULT: i32 = 5;

    // xmllint compiles nothing without a document, so the entry may have to stand in for one.
    let mut documents: Vec<_> = job.examples.iter().map(|example| &example.path).collect();
    if documents.is_empty() {
        documents.push(job.entry);
    }

    let mut verdicts = Vec::new();
    for batch in documents.chunks(BATCH) {
        let mut command = Command::new("xmllint");
        command.current_dir(root).env("XML_CATALOG_FILES", "");
        command.args([
            "--nonet",
            "--noout",
            "--schema",
            &format!("./{}", job.entry),
        ]);
        command.args(batch.iter().map(|path| format!("./{path}")));
        let output = Processor::Xmllint.run(&mut command)?;

        let said = String::from_utf8_lossy(&output.stderr);
        if output.status.code() == Some(SCHEMA_FAULT) || said.contains("failed to compile") {
            let complaint = said.lines().find(|line| line.contains("error"));
            return Ok(Answer::DoesNotCompile(complaint.unwrap_or(&said).into()));
        }
        verdicts.extend(batch.iter().map(|path| verdict_of_xmllint(&said, path)));
    }

    verdicts.truncate(job.examples.len());
    Ok(Answer::Verdicts(verdicts))
}

fn verdict_of_xmllint(said: &str, document: &RelPath) -> Verdict {
    if said.contains(&format!("./{document} validates")) {
        return Verdict::Valid;
    }
    let complaint = said.lines().find(|line| line.contains(document.as_str()));
    Verdict::Invalid(complaint.unwrap_or("it gives no reason").into())
}

/// One JVM does all the jobs. It reads a line for each file, and answers each with a line.
fn ask_java(root: &Path, jobs: &[Job]) -> Result<Vec<Answer>, Diagnostic> {
    let mut questions = String::new();
    for job in jobs {
        questions += &format!("schema {}\n", job.entry.to_uri());
        for example in &job.examples {
            questions += &format!("document {}\n", example.path.to_uri());
        }
    }

    let output = run_java(root, &questions)?;
    let said = String::from_utf8_lossy(&output.stdout);
    if said.lines().count() != questions.lines().count() {
        return Err(codes::PROCESSOR_MISSING
            .error("`java` did not run the validator")
            .note(excerpt(&String::from_utf8_lossy(&output.stderr), QUOTED))
            .help("install a JDK of version 11 or later; a JRE is not enough"));
    }

    let mut verdicts = said.lines().map(|line| match line {
        "ok" => Verdict::Valid,
        complaint => Verdict::Invalid(complaint.into()),
    });
    let mut answers = Vec::new();
    for job in jobs {
        let on_schema = verdicts.next();
        let on_examples = verdicts.by_ref().take(job.examples.len()).collect();
        answers.push(match on_schema {
            Some(Verdict::Invalid(why)) => Answer::DoesNotCompile(why),
            _ => Answer::Verdicts(on_examples),
        });
    }
    Ok(answers)
}

fn run_java(root: &Path, questions: &str) -> Result<Output, Diagnostic> {
    let (program, input) = (RelPath::new("Verify.java"), RelPath::new("questions.txt"));
    write(root, &program, &Contents::InMemory(JAVA_PROGRAM.into()))?;
    write(root, &input, &Contents::InMemory(questions.into()))?;
    let input = input.under(root);
    let input = fs::File::open(&input).map_err(|error| io_error("read", &input, error))?;

    let mut command = Command::new("java");
    command.current_dir(root).arg(program.as_str()).stdin(input);
    // Without a locale, Java cannot open a file whose name is not ASCII.
    command.env("LC_ALL", "C.UTF-8");
    Processor::Java.run(&mut command)
}
