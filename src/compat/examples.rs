//! The old version's examples, validated against the new one.

use super::finding::Finding;
use super::versions::Versions;
use super::{BrokenExample, Change, Kind, Verdict, Witness};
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

    let shortest = broken
        .iter()
        .min_by_key(|(_, witness)| witness.document.len());
    if let Some((example, witness)) = shortest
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
    broken.into_iter().map(|(example, _)| example).collect()
}

/// `None` unless the old version accepts `example` and the new one rejects it.
fn retry(versions: &Versions, example: &Example) -> Option<(BrokenExample, Witness)> {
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
    let error = outcome.ok()?.errors.into_iter().next()?;

    // Few examples fail, so the old verdict is asked for only now.
    let old_errors = old
        .validator
        .errors(old_entry, &document, Against::Declaration);
    if !old_errors.ok()?.is_empty() {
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
    Some((broken, witness))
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
