//! libxml2, through its command.

use super::{Answer, Job, Processor, Verdict};
use crate::diagnostic::Diagnostic;
use crate::project::RelPath;
use std::path::Path;

/// Files on one command line, which Windows keeps short.
const BATCH: usize = 200;

pub fn ask(root: &Path, job: &Job) -> Result<Answer, Diagnostic> {
    /// xmllint's exit status for a schema that does not compile.
    const SCHEMA_FAULT: i32 = 5;

    // xmllint compiles nothing without a document, so the entry may have to stand in for one.
    let mut documents: Vec<_> = job.examples.iter().map(|example| &example.path).collect();
    if documents.is_empty() {
        documents.push(job.entry);
    }

    let mut verdicts = Vec::new();
    for batch in documents.chunks(BATCH) {
        let mut command = Processor::Xmllint.command();
        command.current_dir(root);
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
        verdicts.extend(batch.iter().map(|path| verdict(&said, path)));
    }

    verdicts.truncate(job.examples.len());
    Ok(Answer::Verdicts(verdicts))
}

fn verdict(said: &str, document: &RelPath) -> Verdict {
    if said.contains(&format!("./{document} validates")) {
        return Verdict::Valid;
    }
    let complaint = said.lines().find(|line| line.contains(document.as_str()));
    Verdict::Invalid(complaint.unwrap_or("it gives no reason").into())
}
