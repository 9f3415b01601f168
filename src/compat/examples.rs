//! The old version's examples, validated against the new one.

use super::finding::Finding;
use super::versions::{Both, Versions};
use super::{BrokenExample, Change, Kind, Location, Verdict, Witness, rules};
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Example, Expect, XmlFile};
use crate::resolve::DocId;
use crate::validate::{Against, Options, Root};
use crate::wsdl::soap;
use crate::xml::{Input, TextFile};
use rayon::prelude::*;
use std::sync::Arc;

/// The examples that were valid and no longer are.
///
/// An example may do what the analysis assumes that no document does. So if one fails although none
/// of `changes` breaks, it is added to them as a break.
pub fn check(versions: &Versions, changes: &mut Vec<Change>) -> Vec<BrokenExample> {
    let examples = versions.old.loaded.project.examples.par_iter();
    let valid = examples
        .with_max_len(1)
        .filter(|example| example.expect == Expect::Valid);
    let try_one = |example: &Example| -> Result<_, Diagnostic> {
        let file = file_to_retry(versions, example)?;
        Ok(file.and_then(|file| retry(versions, example, &file)))
    };
    let results: Vec<_> = valid.map(|example| (example, try_one(example))).collect();

    let mut broken = Vec::new();
    for (example, result) in results {
        match result {
            Ok(retried) => broken.extend(retried),
            Err(refusal) => changes.push(untried(versions, example, &refusal)),
        }
    }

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
    witness: Arc<Witness>,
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

/// All of `example` in memory. `None` if it was never readable, or is large and plainly still valid.
fn file_to_retry(versions: &Versions, example: &Example) -> Result<Option<TextFile>, Diagnostic> {
    let file = match XmlFile::of_project(&versions.old.loaded.project.files, &example.path) {
        Ok(file) => file,
        Err(refusal) if refusal.code == &codes::LIMIT_EXCEEDED => return Err(refusal),
        Err(_) => return Ok(None),
    };

    if matches!(file, XmlFile::Streamed(_)) && is_valid_unchanged(versions, file.input()) {
        return Ok(None);
    }
    file.whole().map(Some)
}

/// Whether the new version accepts the document as it is, which streaming it can show.
fn is_valid_unchanged(versions: &Versions, input: Input) -> bool {
    let new = versions.new.loaded;
    if versions.moves_documents() || !new.rules.is_empty() {
        return false;
    }
    if Root::read(input).is_ok_and(|root| soap::is_message(&new.validator, &root)) {
        return false;
    }

    let Some(entries) = entries_for(versions, input) else {
        return false;
    };
    let outcome = new
        .validator
        .validate(entries.new, input, Options::default());
    outcome.is_ok_and(|outcome| outcome.errors.is_empty())
}

fn untried(versions: &Versions, example: &Example, refusal: &Diagnostic) -> Change {
    let message = format!("an old example could not be tried: {}", refusal.message);
    let finding = Finding::new(Kind::Changed, message, None, None);
    Change {
        verdict: Verdict::Undetermined,
        ..Change::compatible(versions, format!("example:{}", example.path), finding.cause)
    }
}

/// The entry of each version that a document of the old one is validated against.
fn entries_for<'v>(versions: &'v Versions, input: Input) -> Option<&'v Both<DocId>> {
    let root = Root::read(input).ok()?;
    let old_entry = versions.old.loaded.validator.entry_for(&root).ok()?;
    versions
        .entries
        .iter()
        .find(|entries| entries.old == old_entry)
}

/// `None` unless the old version accepts `example`, whose text is `file`, and the new one rejects it.
fn retry(versions: &Versions, example: &Example, file: &TextFile) -> Option<Retried> {
    let (old, new) = (versions.old.loaded, versions.new.loaded);
    if soap::is_message(&old.validator, &Root::read(file).ok()?) {
        return retry_message(versions, example, file);
    }
    let entries = entries_for(versions, file.into())?;
    let old_entry = entries.old;

    let document = as_witness(versions, file);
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

    let witness = Witness {
        document,
        old_entry: versions.old.file(old_entry),
        new_entry: versions.new.file(entries.new),
    };
    Some(Retried {
        example: broken(example, error),
        witness: witness.into(),
        rules,
    })
}

/// The same for a SOAP message, which the services judge.
fn retry_message(versions: &Versions, example: &Example, file: &TextFile) -> Option<Retried> {
    let (old, new) = (&versions.old, &versions.new);
    let document = as_witness(versions, file);
    let moved = TextFile::from_text(example.path.as_str(), versions.moved_document(&document));

    // Without any service, the new version does not even know the envelope.
    let after = soap::verdict(&new.loaded.validator, (&moved).into(), Options::default());
    let (new_entry, error) = match after {
        Ok(verdict) => (verdict.entry, verdict.outcome.errors.into_iter().next()?),
        Err(refusal) => (new.model.set.entries[0], refusal),
    };
    let before = soap::verdict(&old.loaded.validator, file.into(), Options::default()).ok()?;
    if !before.outcome.errors.is_empty() {
        return None;
    }

    Some(Retried {
        example: broken(example, &error),
        witness: Arc::new(Witness {
            document,
            old_entry: old.file(before.entry),
            new_entry: new.file(new_entry),
        }),
        rules: Vec::new(),
    })
}

fn broken(example: &Example, error: &Diagnostic) -> BrokenExample {
    BrokenExample {
        path: example.path.clone(),
        line: error.place().map_or(1, |place| place.line()),
        error: error.message.clone(),
    }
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
