//! The JDK and .NET, which are libraries. A small program does all the jobs in one run: it reads a
//! line for each file, and answers each with a line.

use super::{Answer, Job, Processor, QUOTED, Verdict, temporary_folder, write};
use crate::diagnostic::wording::excerpt;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Contents, RelPath, io_error};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Output;

const JAVA_PROGRAM: &str = include_str!("../../../templates/verify/Verify.java");
const DOTNET_PROGRAM: &str = include_str!("../../../templates/verify/Verify.cs");
const DOTNET_PROJECT: &str = include_str!("../../../templates/verify/Verify.csproj");

pub fn ask_java(root: &Path, jobs: &[Job]) -> Result<Vec<Answer>, Diagnostic> {
    let folder = temporary_folder()?;
    let program = save(folder.path(), "Verify.java", JAVA_PROGRAM)?;
    let input = save(folder.path(), "questions.txt", &questions(jobs))?;
    let input = File::open(&input).map_err(|error| io_error("read", &input, error))?;

    let mut command = Processor::Java.command();
    command.current_dir(root).arg(program).stdin(input);
    let output = Processor::Java.run(&mut command)?;

    let help = "install a JDK of version 11 or later; a JRE is not enough";
    answers(jobs, &output).ok_or_else(|| did_not_run(Processor::Java, &output).help(help))
}

pub fn ask_dotnet(root: &Path, jobs: &[Job]) -> Result<Vec<Answer>, Diagnostic> {
    let failure = |output: &Output| {
        did_not_run(Processor::Dotnet, output)
            .help("install a .NET SDK of version 8 or later; a runtime is not enough")
    };

    // The build runs what it finds in and above its folder, so that is not the release's.
    let folder = temporary_folder()?;
    save(folder.path(), "Verify.cs", DOTNET_PROGRAM)?;
    save(folder.path(), "Verify.csproj", DOTNET_PROJECT)?;
    let mut build = Processor::Dotnet.command();
    build.current_dir(folder.path());
    build.args([
        "build",
        "--output",
        "out",
        "--disable-build-servers",
        "--verbosity",
        "quiet",
    ]);
    build.args([
        "-noAutoResponse",
        "-property:ImportDirectoryBuildProps=false",
        "-property:ImportDirectoryBuildTargets=false",
        "-property:ImportDirectoryPackagesProps=false",
    ]);
    let built = Processor::Dotnet.run(&mut build)?;
    if !built.status.success() {
        return Err(failure(&built));
    }

    let input = save(folder.path(), "questions.txt", &questions(jobs))?;
    let mut command = Processor::Dotnet.command();
    command.current_dir(root);
    command.arg(folder.path().join("out/Verify.dll")).arg(input);
    let output = Processor::Dotnet.run(&mut command)?;
    answers(jobs, &output).ok_or_else(|| failure(&output))
}

fn save(folder: &Path, name: &str, text: &str) -> Result<PathBuf, Diagnostic> {
    write(
        folder,
        &RelPath::new(name),
        &Contents::InMemory(text.into()),
    )?;
    Ok(folder.join(name))
}

fn questions(jobs: &[Job]) -> String {
    let mut questions = String::new();
    for job in jobs {
        questions += &format!("schema {}\n", job.entry.to_uri());
        for example in &job.examples {
            questions += &format!("document {}\n", example.path.to_uri());
        }
    }
    questions
}

/// `None` unless there is a line for each question.
fn answers(jobs: &[Job], output: &Output) -> Option<Vec<Answer>> {
    let said = String::from_utf8_lossy(&output.stdout);
    if said.lines().count() != questions(jobs).lines().count() {
        return None;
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
    Some(answers)
}

fn did_not_run(processor: Processor, output: &Output) -> Diagnostic {
    let said = [&output.stderr[..], &output.stdout].concat();
    codes::PROCESSOR_MISSING
        .error(format!("`{}` did not run the validator", processor.name()))
        .note(excerpt(&String::from_utf8_lossy(&said), QUOTED))
}
