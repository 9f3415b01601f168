//! What xsdpack has to say about its input.
//!
//! 1. A stage makes a [`Diagnostic`] from one of the `codes`, and pushes it to a [`Report`].
//! 2. `render` writes a report for a terminal, where `fold` keeps it short, and `machine` for other programs.

pub mod codes;
mod fold;
pub mod machine;
mod paths;
mod progress;
pub mod render;

pub use paths::Slashed;
pub use progress::Progress;
pub use xsdpack_xml::diagnostic::*;
