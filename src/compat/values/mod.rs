//! Whether one simple type has all the texts of another.
//!
//! 1. `text` says what may stand in an attribute or an element, with its fixed or default value.
//! 2. `proof` shows inclusion, or finds a text that speaks against it.
//! 3. Texts at the edges of both types are tried first, since they make better witnesses.
//! 4. `describe` says what changed, and where.

mod describe;
mod proof;
mod text;

pub use describe::{Difference, difference, label};
pub use text::{Equality, Text};

use super::versions::{Side, Versions};
use crate::automata::Branch;
use crate::sample::{Value, proposals};
use proof::{Outcome, Proof};
use rustc_hash::FxHashSet;

/// The proposed texts that are tried as witnesses.
const TRIED: usize = 3;

/// Why inclusion was not shown.
#[derive(Clone, Debug)]
pub struct Objection {
    /// Old values that the new type may well refuse.
    pub values: Vec<Value>,
    pub doubt: &'static str,
}

/// `None` if every text of `old` is proved to be one of `new`.
pub fn objection(versions: &Versions, old: &Text, new: &Text) -> Option<Objection> {
    let (counterexample, doubt) = match prove(&versions.new, old, new) {
        Outcome::Proved => return None,
        Outcome::Counterexample(text) => (
            Some(text),
            "the new type was not shown to have every value of the old one",
        ),
        Outcome::TooLarge => (None, "the types have too many states to compare"),
    };

    let mut values = Vec::new();
    let kept_names: Vec<_> = new.listed_names().collect();
    if let Some(dropped) = old.listed_names().find(|name| !kept_names.contains(name)) {
        values.push(Value::qualified(&versions.map.name_back(dropped)));
    }

    let proposed = old.branches.iter().flat_map(|branch| propose(branch, new));
    let lost = proposed.filter(|text| !text.is_empty() && may_be_lost(versions, old, new, text));
    values.extend(lost.take(TRIED).chain(counterexample).map(Value::pinned));
    Some(Objection { values, doubt })
}

/// Tries to prove that `outer`, which belongs to `side`, has every text of `inner`.
fn prove(side: &Side, inner: &Text, outer: &Text) -> Outcome {
    let is_valid = |id, text: &str| side.sampler.values.is_valid(id, text);
    let proof = Proof {
        is_new_value: &is_valid,
        version: side.model.set.version,
    };
    proof.includes(&inner.with_empty(), &outer.with_empty())
}

/// Texts of `old` that read well in a witness, those just beyond the limits of `new` first.
fn propose(old: &Branch, new: &Text) -> Vec<String> {
    let mut texts = Vec::new();
    if old.values().is_none() {
        for limited in &new.branches {
            texts.extend(proposals::at_edges(old, limited));
        }
    }
    texts.extend(proposals::for_branch(old));
    texts
}

/// Whether the old type accepts `text`, and the new type or its fixed value may reject it.
fn may_be_lost(versions: &Versions, old: &Text, new: &Text, text: &String) -> bool {
    // This spares the validator a call for each value of a long enumeration.
    let mut listed = new.branches.iter().filter_map(Branch::values);
    if listed.any(|values| values.contains(text)) {
        return false;
    }

    let is_old = |id| versions.old.sampler.values.is_valid(id, text);
    let is_new = |id| versions.new.sampler.values.is_valid(id, text);
    (new.is_fixed || !new.simple.is_some_and(is_new)) && old.simple.is_none_or(is_old)
}

/// Whether `new` is shown to have no value that `old` lacks.
pub fn adds_nothing(side: &Side, old: &Text, new: &Text) -> bool {
    // The same list of values says nothing new, even if more whitespace may now surround them.
    if let ([old], [new]) = (&old.branches[..], &new.branches[..])
        && let Some((before, after)) = old.values().zip(new.values())
    {
        let before: FxHashSet<_> = before.iter().collect();
        return after.iter().all(|value| before.contains(value));
    }

    matches!(prove(side, new, old), Outcome::Proved)
}
