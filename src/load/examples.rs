//! Validating the bundled examples: valid ones must pass, and counter-examples must fail.

use super::{Loaded, discover};
use crate::diagnostic::{Diagnostic, Progress, Report, codes, wording};
use crate::project::portable::PathClaims;
use crate::project::{Example, Expect, RelPath};
use crate::resolve::DocId;
use crate::validate::{Options, Root, Usage};
use crate::xml::TextFile;
use rayon::prelude::*;

/// The folder of a release that holds the examples, and the page about them.
pub const EXAMPLES: &str = "examples";
pub const GUIDE: &str = "examples/guide.html";

pub struct CheckedExample {
    pub example: Example,
    /// Its path in the release.
    pub path: RelPath,
    pub file: TextFile,
    pub entry: DocId,
    /// The further entries that it is validated against, for a payload or a module of another namespace.
    pub other_entries: Vec<DocId>,
    /// `None` for a counter-example that is not even well-formed.
    pub root: Option<Root>,
    /// Why it is invalid; empty if it is valid.
    pub errors: Vec<Diagnostic>,
    pub usage: Usage,
}

/// Every example that could be read, in order. Wrong verdicts go to the report.
pub fn check_examples(loaded: &Loaded, report: &mut Report) -> Vec<CheckedExample> {
    let examples = &loaded.project.examples;
    let home = RelPath::common_parent(examples.iter().map(|example| &example.path));
    let mut claims = PathClaims::default();
    claims.claim(&RelPath::new(GUIDE));
    let place = |example: &Example| match loaded.project.release() {
        Some(_) => example.path.clone(),
        None => {
            RelPath::new(EXAMPLES).join(example.path.relative_to(&home).as_str().replace("../", ""))
        }
    };
    let jobs: Vec<_> = examples
        .iter()
        .map(|example| (example, claims.claim(&place(example))))
        .collect();
    let progress = Progress::new("Validating", jobs.len());
    let run = |(example, path)| {
        let mut report = Report::default();
        let checked = check(loaded, example, path, &mut report);
        progress.step();
        (report.keep(checked), report)
    };
    let results: Vec<_> = jobs.into_par_iter().with_max_len(1).map(run).collect();
    let keep = |(checked, found): (Option<CheckedExample>, Report)| {
        report.extend(found.diagnostics);
        checked
    };
    results.into_iter().filter_map(keep).collect()
}

fn check(
    loaded: &Loaded,
    example: &Example,
    path: RelPath,
    report: &mut Report,
) -> Result<CheckedExample, Diagnostic> {
    let Loaded {
        project,
        model,
        validator,
    } = loaded;
    let file = project.files.text(&example.path)?;
    report.extend(
        file.mislabelled()
            .into_iter()
            .chain(project.outside_warning(&example.path)),
    );
    let root = Root::read(&file);
    let entry = root
        .as_ref()
        .map_err(Clone::clone)
        .and_then(|root| validator.entry_for(root));
    let options = Options {
        explain: true,
        usage: example.expect == Expect::Valid,
        ..Options::default()
    };
    let (errors, usage) = match entry
        .clone()
        .and_then(|entry| validator.validate(entry, &file, options))
    {
        Ok(outcome) => (outcome.errors, outcome.usage),
        Err(refusal)
            if [
                &codes::XML_SYNTAX,
                &codes::UNDECLARED_PREFIX,
                &codes::UNKNOWN_ROOT,
            ]
            .contains(&refusal.code) =>
        {
            (vec![refusal], Usage::default())
        }
        Err(failure) => return Err(failure),
    };
    let entry = entry.unwrap_or(model.set.entries[0]);
    let checked = CheckedExample {
        example: example.clone(),
        path,
        file,
        entry,
        other_entries: Vec::new(),
        root: root.ok(),
        errors,
        usage,
    };
    report.extend(wrong_verdict(loaded, &checked));
    Ok(checked)
}

fn wrong_verdict(loaded: &Loaded, checked: &CheckedExample) -> Vec<Diagnostic> {
    const SHOWN: usize = 10;
    let name = &checked.file.source.name;
    match (
        checked.example.expect,
        &checked.errors[..],
        &checked.example.expected_error,
    ) {
        (Expect::Valid, errors, _) => {
            let mut shown: Vec<_> = errors.iter().take(SHOWN).cloned().collect();
            if let Some(last) = shown.pop_if(|_| errors.len() > SHOWN) {
                let more = wording::count(errors.len() - SHOWN, "more error");
                shown.push(last.note(format!(
                    "{more} in this file not shown; `xsdpack validate` shows them"
                )));
            }
            if let Some(last) =
                shown.pop_if(|_| discover::is_named_as_failing(&checked.example.path))
            {
                shown.push(last.help("if it is meant to fail, list it under `[examples] invalid`"));
            }
            shown
        }
        (Expect::Invalid, [], _) => {
            let error = codes::COUNTER_EXAMPLE_VALID
                .error(format!("the counter-example `{name}` is valid"));
            vec![error.at(checked.root.as_ref().map(|root| root.place.clone()))]
        }
        (Expect::Invalid, [first, ..], Some(wanted)) => {
            let says = |error: &Diagnostic| {
                let mut texts = [&*error.message, error.code.name]
                    .into_iter()
                    .chain(error.notes.iter().map(String::as_str));
                texts.any(|text| text.contains(wanted.get_ref()))
            };
            let error = codes::UNEXPECTED_ERROR.error(format!(
                "`{name}` is rejected, but no error says `{wanted}`"
            ));
            let error = error
                .label(first.place().cloned(), &first.message)
                .label(loaded.project.place(wanted), "expected here");
            Vec::from_iter((!checked.errors.iter().any(says)).then_some(error))
        }
        (Expect::Invalid, [first, ..], None)
            if [&codes::XML_SYNTAX, &codes::UNDECLARED_PREFIX].contains(&first.code) =>
        {
            let warning = codes::COUNTER_EXAMPLE_MALFORMED
                .warning(format!("the counter-example `{name}` is not well-formed"));
            vec![warning.label(first.place().cloned(), &first.message)]
        }
        (Expect::Invalid, _, None) => Vec::new(),
    }
}
