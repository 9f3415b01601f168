//! A false `compatible` is the worst fault that `diff` can have, so these tests hunt for one.
//!
//! 1. `simple` has a list of simple types and a pool of texts. Every pair of them is compared.
//! 2. `schemas` draws a schema from `genes`, and a neighbour from the same genes with a few drawn again.
//! 3. `documents` writes documents for the first, knowing nothing of the model or the sampler.
//! 4. `single` has changes that chance would seldom make, written as `pairs`.
//!
//! `telling` and `notes` test the words: each edit once, moves, assumptions and release notes.

mod documents;
mod genes;
mod notes;
mod pairs;
mod schemas;
mod simple;
mod single;
mod telling;

use super::{Format, Verdict, compare};
use crate::load::Loaded;
use crate::testing::{fuzz_cases, try_load};
use crate::validate::Against;
use documents::Author;
use genes::Genes;
use schemas::Schema;

const DOCUMENTS: usize = 60;

fn is_valid(loaded: &Loaded, document: &str) -> bool {
    loaded
        .validator
        .errors(loaded.model.set.entries[0], document, Against::Declaration)
        .unwrap()
        .is_empty()
}

/// Compares a schema with its neighbour, if both are valid and they differ.
/// Gives the verdict, and how many valid old documents were put to the new schema.
fn trial(seed: u64) -> Option<(Verdict, usize)> {
    let genes = Genes::new(seed);
    let before = Schema::draw(&genes);
    let old_text = before.to_string();
    let old = try_load(&[("main.xsd", &old_text)]).0?;
    let neighbours = (0..20).map(|attempt| Schema::draw(&genes.mutated(attempt)).to_string());
    let mut neighbours = neighbours.filter(|text| *text != old_text);
    let (new, new_text) =
        neighbours.find_map(|text| Some((try_load(&[("main.xsd", &text)]).0?, text)))?;

    let comparison = compare(&old, &new);
    let context = || {
        format!(
            "seed {seed}\n{old_text}\n{new_text}\n{}",
            comparison.render(Format::Text)
        )
    };
    for witness in comparison
        .changes
        .iter()
        .filter_map(|change| change.witness.as_ref())
    {
        assert!(
            is_valid(&old, &witness.document) && !is_valid(&new, &witness.document),
            "{}",
            context()
        );
    }
    if comparison.verdict != Verdict::Compatible {
        return Some((comparison.verdict, 0));
    }

    let mut author = Author::new(&before, seed);
    let mut documents: Vec<_> = (0..DOCUMENTS).map(|_| author.document()).collect();
    documents.retain(|document| is_valid(&old, document));
    for document in &documents {
        assert!(is_valid(&new, document), "lost:\n{document}\n{}", context());
    }
    Some((comparison.verdict, documents.len()))
}

#[test]
fn no_document_is_lost_to_a_compatible_change() {
    let cases = fuzz_cases(400) as usize;
    let trials: Vec<_> = (0..cases as u64).filter_map(trial).collect();
    let count = |wanted| {
        trials
            .iter()
            .filter(|(verdict, _)| *verdict == wanted)
            .count()
    };
    let [compatible, undetermined, breaking] = [
        Verdict::Compatible,
        Verdict::Undetermined,
        Verdict::Breaking,
    ]
    .map(count);
    let documents: usize = trials.iter().map(|(_, documents)| documents).sum();
    let tally = format!(
        "{compatible} compatible, {undetermined} undetermined, {breaking} breaking, {documents} documents"
    );
    println!("{tally}");
    // Neither a generator of invalid input nor a verdict that never commits itself may pass.
    // Some schemas have keys or references that no document can meet, and so no witness.
    assert!(
        compatible > cases / 8 && breaking > cases / 8 && undetermined < cases / 10,
        "{tally}"
    );
    assert!(documents > compatible * DOCUMENTS / 4, "{tally}");
}
