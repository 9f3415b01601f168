//! Whether every document of an old version stays valid in a new one.
//!
//! 1. `versions` pairs the entries, after `namespaces` has paired the namespaces.
//! 2. `walk` pairs declarations and types from the roots down, asking `content` and `values` whether the new
//!    one has all that the old one had. Where that is not shown, its `finding` carries plans for a witness.
//! 3. `settle` merges the findings of one cause, and `witness` has the engine confirm each break.
//! 4. `changelog` adds what documents cannot tell, and `examples` puts real documents to the new version.
//! 5. `render` writes the `comparison` out, and `gate` holds a version number to it.

mod changelog;
mod comparison;
mod content;
mod examples;
mod finding;
mod gate;
mod namespaces;
mod render;
mod settle;
mod sources;
mod values;
mod versions;
mod walk;
mod witness;
mod words;

pub use comparison::{
    BrokenExample, Change, Comparison, Kind, Location, NamespacePair, Step, Verdict, Witness,
};
pub use gate::gate;
pub use render::Format;

use crate::load::Loaded;
use std::cmp::Reverse;
use versions::{Both, Versions};
use walk::Walk;

pub fn compare(old: &Loaded, new: &Loaded) -> Comparison {
    let versions = Versions::new(old, new);
    let walks: Vec<_> = versions
        .entry_groups()
        .into_iter()
        .map(|group| Walk::run(&versions, group))
        .collect();
    let (causes, mut changes): (Vec<_>, Vec<_>) =
        settle::changes(&versions, &walks).into_iter().unzip();
    changes.extend(changelog::changes(&versions, &causes));
    let read_as = [old, new].map(|loaded| loaded.model.set.version);
    if read_as[0] != read_as[1] {
        let message = format!(
            "the schemas are now read as XSD {}, not {}",
            read_as[1], read_as[0]
        );
        let change = Change::compatible(
            &versions,
            Kind::Changed,
            "/".into(),
            message,
            Both {
                old: None,
                new: None,
            },
        );
        changes.push(Change {
            affects_importers: true,
            ..change
        });
    }
    let is_identical = changes.is_empty() && sources::are_identical(&old.model, &new.model);
    let broken = if is_identical {
        Vec::new()
    } else {
        examples::broken(&versions)
    };
    // An example may use what the analysis assumes that no document does.
    if let Some((example, witness)) = broken
        .iter()
        .min_by_key(|(_, witness)| witness.document.len())
        && changes
            .iter()
            .all(|change| change.verdict != Verdict::Breaking)
    {
        let (path, message) = (
            format!("example:{}", example.path),
            "an old example is no longer valid".into(),
        );
        let change = Change::compatible(
            &versions,
            Kind::Changed,
            path,
            message,
            Both {
                old: None,
                new: None,
            },
        );
        changes.push(Change {
            verdict: Verdict::Breaking,
            witness: Some(witness.clone()),
            ..change
        });
    }
    changes.sort_by(|a, b| {
        (Reverse(a.verdict), a.kind, &a.path).cmp(&(Reverse(b.verdict), b.kind, &b.path))
    });
    Comparison {
        verdict: changes.first().map_or(
            if is_identical {
                Verdict::Identical
            } else {
                Verdict::Compatible
            },
            |worst| worst.verdict,
        ),
        old_version: old.project.version().semver().clone(),
        new_version: new.project.version().semver().clone(),
        namespaces: versions.map.pairs(),
        changes,
        broken_examples: broken.into_iter().map(|(example, _)| example).collect(),
    }
}

#[cfg(test)]
mod tests;
