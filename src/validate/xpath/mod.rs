//! XPath 2.0 as XSLT uses it, for Schematron. Section numbers are those of XPath 2.0, second edition.
//!
//! 1. `tree` holds a document in XPath's data model, and `axes` walks it by an index of names.
//! 2. `parse` has the engine parse an expression, and resolves it to the `syntax` of this module.
//!    `plan` chooses how each path is evaluated, and `pattern` turns a match pattern into a path.
//! 3. `evaluate` runs it, with `paths`, `operators`, `types`, `functions` and `construct`.
//!
//! The engine does the work on atomic values: arithmetic, casts and the function library, which
//! sees nodes through `navigator`. Paths, loops and calls are evaluated here, because the engine's
//! evaluator has no limit on its work and no index.

mod axes;
mod construct;
mod evaluate;
mod format_number;
mod functions;
mod navigator;
mod operators;
mod parse;
mod paths;
mod pattern;
mod plan;
pub mod syntax;
mod tree;
mod types;
mod value;

pub use evaluate::{Documents, Evaluator, Recovered};
pub use parse::{Names, Parser};
pub use syntax::{Expr, Program};
pub use tree::{Node, NodeKind, Tree};
pub use value::Fault;
