//! A publisher's own design rules: Schematron, run on its schema documents.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::resolve::DocId;
use crate::schematron::Rules;
use rayon::prelude::*;

pub static RULES: &[&Rule] = &[&HOUSE];

static HOUSE: Rule = Rule::new("house-rule", house_rules)
    .explanation(
        "A schema breaks one of the design rules that `[lints] schematron` lists. It is an error, unless the \
         assertion's `role` or `[lints]` says otherwise.",
    )
    .remedy("change the schema as the message says, or allow this lint for the file")
    .graded_by_findings();

fn house_rules(subject: &Subject) -> Vec<Diagnostic> {
    let (project, set) = (subject.project, &subject.model.set);
    let mut report = Report::default();
    let paths = project.glob_all(&project.manifest.lints.schematron, &mut report);

    let mut rules = Rules::default();
    rules.add_files(&project.files, &paths, None, &mut report);
    if rules.is_empty() || report.stop_on_errors().is_err() {
        return report.diagnostics;
    }

    let review = |&id: &DocId| {
        let doc = &set[id];
        let location = doc.file().unwrap_or(&doc.path).under(project.files.root());
        match rules.run(&doc.xml.file, &location) {
            Ok(outcome) => [outcome.findings(), outcome.failures()].concat(),
            Err(refusal) => vec![refusal],
        }
    };
    let found: Vec<_> = subject.own.par_iter().flat_map(review).collect();
    report.extend(found.into_iter().map(as_lint));
    report.diagnostics
}

/// A broken rule under this lint's code. A rule that cannot be run keeps its own, so that allowing
/// the lint does not hide that.
fn as_lint(found: Diagnostic) -> Diagnostic {
    if found.code != &codes::RULE_BROKEN {
        return found;
    }

    let mut lint = (HOUSE.code.error(&found.message))
        .with_severity(found.severity)
        .of_rule(found.rule.as_deref());
    for label in &found.labels {
        lint = lint.label(label.place.clone(), &label.text);
    }
    found.notes.iter().fold(lint, Diagnostic::note)
}
