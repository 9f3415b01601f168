//! JAXB's compiler, which makes Java classes of a schema and judges no document.

use super::{Answer, Job, Processor, QUOTED, temporary_folder};
use crate::diagnostic::wording::excerpt;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Index, RelPath};
use std::path::Path;

pub fn ask(root: &Path, index: &Index, jobs: &[Job]) -> Result<Vec<Answer>, Diagnostic> {
    let is_entry = |job: &&Job| index.entries.iter().any(|one| one.path == *job.entry);
    let entries: Vec<_> = jobs.iter().filter(is_entry).map(|job| job.entry).collect();
    let companions = index.companions.iter();
    let customisations: Vec<_> = companions.filter(|one| one.has_extension("xjb")).collect();

    // Each run takes seconds, and most sets compile as a whole.
    let is_whole = entries.len() > 1 && complaint(root, &entries, &customisations)?.is_none();

    let mut answers = Vec::new();
    for job in jobs {
        let mut found = None;
        if !is_whole && is_entry(&job) {
            found = complaint(root, &[job.entry], &customisations)?;
        }
        // A customisation for another entry is an error by itself.
        if found.is_some()
            && !customisations.is_empty()
            && complaint(root, &[job.entry], &[])?.is_none()
        {
            found = None;
        }
        answers.push(found.map_or(Answer::Verdicts(Vec::new()), Answer::DoesNotCompile));
    }
    Ok(answers)
}

/// The first error, with its place. `None` if `entries` compile.
fn complaint(
    root: &Path,
    entries: &[&RelPath],
    customisations: &[&RelPath],
) -> Result<Option<String>, Diagnostic> {
    let classes = temporary_folder()?;
    let mut command = Processor::Xjc.command();
    command.current_dir(root).arg("-d").arg(classes.path());
    for file in customisations {
        command.arg("-extension").arg("-b").arg(format!("./{file}"));
    }
    command.args(entries.iter().map(|entry| format!("./{entry}")));

    let output = Processor::Xjc.run(&mut command)?;
    if output.status.success() {
        return Ok(None);
    }
    let said = [output.stdout, output.stderr].concat();
    let said = String::from_utf8_lossy(&said);

    // On some collisions it throws an exception in place of an error.
    let is_error = |line: &&str| line.starts_with("[ERROR]") || line.contains("IllegalArgument");
    let error: Vec<_> = said
        .lines()
        .skip_while(|line| !is_error(line))
        .take(2)
        .collect();
    if error.is_empty() {
        return Err(codes::PROCESSOR_MISSING
            .error("`xjc` did not run")
            .note(excerpt(&said, QUOTED)));
    }
    Ok(Some(error.join(" ").replace(&*root.to_string_lossy(), "")))
}
