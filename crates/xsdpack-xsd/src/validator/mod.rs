//! Validating a document, in one pass over its events. Section numbers are those of Structures 1.1.
//!
//! 1. A [`Schema`] is what some entries of a [`Compiled`] model load: its `globals`. It works out
//!    each of its `types`, with its `content` automaton, when a document first needs it. Threads
//!    share it.
//! 2. A [`Validation`] takes the events of one document. `elements` finds the declaration and the
//!    type that govern each element, with `alternatives`. `attributes` checks its tag, and `text`
//!    what it contains.
//! 3. `ids`, `identity` and `assertions` check what reaches beyond one element. An assertion is one
//!    of the `expressions`, and looks at one of the `trees`.
//! 4. `messages` words each fault where it is found, and the pass goes on. What a fault leaves
//!    without a type is skipped, so that one mistake gives one error.

mod alternatives;
mod assertions;
mod attributes;
mod compiled;
mod content;
mod elements;
mod expressions;
mod globals;
mod identity;
mod ids;
mod messages;
mod names;
mod open;
mod outcome;
mod schema;
mod text;
mod trees;
mod types;
mod usage;
mod validation;

pub use compiled::Compiled;
pub use outcome::{Against, Options, Outcome, Unchecked, UncheckedKind};
pub use schema::Schema;
pub use usage::{DeprecatedUse, Usage};
pub use validation::Validation;

#[cfg(test)]
mod tests;
