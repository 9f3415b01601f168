//! The old version's examples, put to the new one.

use super::versions::Versions;
use super::{BrokenExample, Witness};
use crate::project::{Example, Expect};
use crate::validate::{Against, Options, Root};
use crate::xml::TextFile;
use rayon::prelude::*;

/// Those that were valid and no longer are, each as a witness too.
pub fn broken(versions: &Versions) -> Vec<(BrokenExample, Witness)> {
    let examples = versions
        .old
        .loaded
        .project
        .examples
        .par_iter()
        .with_max_len(1);
    examples
        .filter(|example| example.expect == Expect::Valid)
        .filter_map(|example| retry(versions, example))
        .collect()
}

fn retry(versions: &Versions, example: &Example) -> Option<(BrokenExample, Witness)> {
    let (old, new) = (versions.old.loaded, versions.new.loaded);
    let file = old.project.files.text(&example.path).ok()?;
    let old_entry = old.validator.entry_for(&Root::read(&file).ok()?).ok()?;
    let entries = versions
        .entries
        .iter()
        .find(|entries| entries.old == old_entry)?;
    let document = as_witness(versions, &file);
    let moved = TextFile::from_text(example.path.as_str(), versions.map.document(&document));
    let error = new
        .validator
        .validate(entries.new, &moved, Options::default())
        .ok()?
        .errors
        .into_iter()
        .next()?;
    old.validator
        .errors(old_entry, &document, Against::Declaration)
        .ok()
        .filter(Vec::is_empty)?;
    let line = error.place().map_or(1, |place| place.line());
    let (old_entry, new_entry) = (versions.old.file(old_entry), versions.new.file(entries.new));
    Some((
        BrokenExample {
            path: example.path.clone(),
            line,
            error: error.message.clone(),
        },
        Witness {
            document,
            old_entry,
            new_entry,
        },
    ))
}

/// Its text without a claim to an encoding, and with the namespaces that move in double quotes. Every line stays where it is.
fn as_witness(versions: &Versions, file: &TextFile) -> String {
    let declaration = file
        .text()
        .strip_prefix("<?xml ")
        .and_then(|rest| rest.split_once("?>"));
    let text = match declaration.filter(|(declared, _)| !declared.contains("1.1")) {
        Some((declared, body)) => "\n".repeat(declared.matches('\n').count()) + body,
        None => file.text().into(),
    };
    versions.map.pairs().iter().fold(text, |text, pair| {
        text.replace(&format!("='{}'", pair.old), &format!("=\"{}\"", pair.old))
    })
}
