//! The old version's examples, validated against the new one.

use super::finding::Finding;
use super::versions::Versions;
use super::{BrokenExample, Change, Kind, Location, Verdict, Witness, rules};
use crate::project::{Example, Expect};
use crate::validate::{Against, Options, Root};
use crate::xml::TextFile;
use rayon::prelude::*;

/// The examples that were valid and no longer are.
///
/// An example may do what the analysis assumes that no document does. So if one fails although none
/// of `changes` breaks, it is added to them as a break.
pub fn check(versions: &Versions, changes: &mut Vec<Change>) -> Vec<BrokenExample> {
    let examples = versions
        .old
        .loaded
        .project
        .examples
        .par_iter()
        .with_max_len(1);
    let broken: Vec<_> = examples
        .filter(|example| example.expect == Expect::Valid)
        .filter_map(|example| retry(versions, example))
        .collect();

    for retried in &broken {
        confirm_rule_change(retried, changes);
    }

    let shortest = broken
        .iter()
        .min_by_key(|retried| retried.witness.document.len());
    if let Some(Retried {
        example, witness, ..
    }) = shortest
        && changes
            .iter()
            .all(|change| change.verdict != Verdict::Breaking)
    {
        let finding = Finding::new(
            Kind::Changed,
            "an old example is no longer valid",
            None,
            None,
        );
        changes.push(Change {
            verdict: Verdict::Breaking,
            witness: Some(witness.clone()),
            ..Change::compatible(versions, format!("example:{}", example.path), finding.cause)
        });
    }
    broken.into_iter().map(|retried| retried.example).collect()
}

/// An old example that the new version rejects.
struct Retried {
    example: BrokenExample,
    witness: Witness,
    /// Where the Schematron assertions that reject it are written.
    rules: Vec<Location>,
}

/// An undetermined change to a rule is a break once an old example fails that rule.
fn confirm_rule_change(retried: &Retried, changes: &mut [Change]) {
    for change in changes {
        if change.verdict == Verdict::Undetermined
            && let Some(location) = &change.new
            && retried.rules.contains(location)
        {
            change.verdict = Verdict::Breaking;
            change.witness = Some(retried.witness.clone());
        }
    }
}

/// `None` unless the old version accepts `example` and the new one rejects it.
fn retry(versions: &Versions, example: &Example) -> Option<Retried> {
    let (old, new) = (versions.old.loaded, versions.new.loaded);
    let file = old.project.files.text(&example.path).ok()?;
    let old_entry = old.validator.entry_for(&Root::read(&file).ok()?).ok()?;
    let entries = versions
        .entries
        .iter()
        .find(|entries| entries.old == old_entry)?;

    let document = as_witness(versions, &file);
    let moved = TextFile::from_text(example.path.as_str(), versions.moved_document(&document));
    let outcome = new
        .validator
        .validate(entries.new, &moved, Options::default());
    let mut errors = outcome.ok()?.errors;
    let mut rules = Vec::new();
    if errors.is_empty() {
        errors = new.rules.broken_by(&moved);
        let assertions = errors.iter().filter_map(|error| error.labels.get(1));
        rules.extend(assertions.map(|label| rules::location(&new.rules, &label.place)));
    }
    let error = errors.first()?;

    // Few examples fail, so the old verdict is asked for only now.
    let old_errors = old
        .validator
        .errors(old_entry, &document, Against::Declaration);
    let as_it_was = TextFile::from_text(example.path.as_str(), file.text());
    if !old_errors.ok()?.is_empty() || !old.rules.broken_by(&as_it_was).is_empty() {
        return None;
    }

    let broken = BrokenExample {
        path: example.path.clone(),
        line: error.place().map_or(1, |place| place.line()),
        error: error.message.clone(),
    };
    let witness = Witness {
        document,
        old_entry: versions.old.file(old_entry),
        new_entry: versions.new.file(entries.new),
    };
    Some(Retried {
        example: broken,
        witness,
        rules,
    })
}

/// The text of `file` as other witnesses are written: it declares no encoding, and the namespaces
/// that move are in double quotes. Every line stays where it is.
fn as_witness(versions: &Versions, file: &TextFile) -> String {
    let declaration = file.text().strip_prefix("<?xml ");
    let mut text = match declaration.and_then(|rest| rest.split_once("?>")) {
        Some((declared, body)) if !declared.contains("1.1") => {
            "\n".repeat(declared.matches('\n').count()) + body
        }
        _ => file.text().into(),
    };

    for old in versions
        .moved
        .namespaces
        .keys()
        .filter(|old| !old.is_empty())
    {
        text = text.replace(&format!("='{old}'"), &format!("=\"{old}\""));
    }
    text
}
