//! Whether every document of an old version stays valid in a new one, after the move between them.
//!
//! 1. `pairing` pairs the namespaces, and `versions` the entries and the global components.
//!    `renames` finds those that have another name now.
//! 2. `walk` pairs declarations and types from the roots down. It asks `content` and `values` whether
//!    the new one accepts all that the old one did. Where that is not proved, its `finding` carries
//!    a *possible break*, with plans for a *witness*: a document that was valid and no longer is.
//! 3. `settle` merges the findings of one cause, and `witness` has the validator confirm each break.
//! 4. `changelog` adds what documents cannot tell, `rules` the changes in Schematron, and `services`
//!    those in WSDL. `examples` tries real documents.
//! 5. `render` writes the `comparison` out, `notes` arranges it as release notes, and `gate` checks a
//!    version number against it.

mod assumptions;
mod change;
mod changelog;
mod comparison;
mod content;
mod definitions;
mod editorial;
mod examples;
mod finding;
mod gate;
mod names;
pub mod notes;
mod pairing;
mod renames;
pub mod render;
mod rules;
mod services;
mod settle;
mod sources;
mod usage;
mod values;
mod versions;
mod walk;
mod witness;
mod words;

pub use change::{Assumption, Change, Detail, Kind, Position, Step, Verdict, Witness};
pub use comparison::{BrokenExample, Comparison, NamespacePair, Rename};
pub use definitions::documentation;
pub use editorial::Editorial;
pub use gate::gate;
pub use pairing::requested as requested_namespaces;
pub use render::Format;
pub use versions::Location;

use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::moves::Move;
use std::cmp::Reverse;
use versions::Versions;
use walk::Walk;

#[derive(Default)]
pub struct Options {
    /// Whether to do without every [`Assumption`].
    pub strict: bool,
    /// The namespaces that the user has paired, from [`requested_namespaces`].
    pub namespaces: pairing::Pairs,
}

impl Options {
    /// Turns the pairs around, for a comparison from the new version to the old one.
    pub fn reverse(&mut self) -> Result<(), Diagnostic> {
        for (old, new) in std::mem::take(&mut self.namespaces) {
            if self.namespaces.insert(new.clone(), old).is_some() {
                let message =
                    format!("several namespaces became `{new}`, so the move cannot be reversed");
                return Err(codes::USAGE
                    .error(message)
                    .help("pair only one of them with `--namespace`"));
            }
        }
        Ok(())
    }
}

/// The move from `old` to `new`, without comparing them.
pub fn move_between(old: &Loaded, new: &Loaded, options: &Options) -> Move {
    Move::between(old, new, pairing::pair(old, new, &options.namespaces))
}

pub fn compare(old: &Loaded, new: &Loaded) -> Comparison {
    compare_with(old, new, &Options::default())
}

pub fn compare_with(old: &Loaded, new: &Loaded, options: &Options) -> Comparison {
    let mut versions = Versions::new(old, new, move_between(old, new, options), options.strict);
    renames::add_globals(&mut versions);

    let groups = versions.entry_groups().into_iter();
    let walks: Vec<_> = groups.map(|group| Walk::run(&versions, group)).collect();

    let (causes, mut changes): (Vec<_>, Vec<_>) =
        settle::changes(&versions, &walks).into_iter().unzip();
    settle::drop_repeated(&mut changes);
    changes.extend(changelog::changes(&versions, &causes));
    changes.extend(rules::changes(&versions));
    changes.extend(services::changes(&versions));

    let is_identical = changes.is_empty() && sources::are_identical(&old.model, &new.model);
    let mut broken_examples = Vec::new();
    if !is_identical {
        broken_examples = examples::check(&versions, &mut changes);
    }

    changes
        .sort_by_cached_key(|change| (Reverse(change.verdict), change.kind, change.path.clone()));
    let verdict = match changes.first() {
        Some(worst) => worst.verdict,
        None if is_identical => Verdict::Identical,
        None => Verdict::Compatible,
    };

    Comparison {
        verdict,
        old_version: old.project.version().clone(),
        new_version: new.project.version().clone(),
        is_numbered: old.project.is_numbered() && new.project.is_numbered(),
        namespaces: NamespacePair::all(&versions.moved),
        assumptions: assumptions::mark(walks.iter().map(|walk| &walk.assumed), &mut changes),
        renames: renames::suggest(&versions, &mut changes),
        editorial: Editorial::of(&versions, &changes),
        changes,
        broken_examples,
        moved: versions.moved.clone(),
    }
}

#[cfg(test)]
mod tests;
