//! Schemas as trees that can be changed and written out again, one for each namespace.
//!
//! 1. `layout` works out which files the entries need, and which documents go into each.
//! 2. `read` makes one tree of those documents. It applies includes, redefinitions and overrides,
//!    and writes each document's defaults into the definitions that they hold for.
//! 3. `write` turns a tree into text, with prefixes of its own choice.
//!
//! `markup` copies what is not XML Schema, such as the content of annotations. `content` answers
//! questions about content models, and `rules` writes Schematron for what a tree cannot say.

pub mod content;
mod layout;
pub mod markup;
mod read;
pub mod rules;
mod tree;
mod write;

pub use layout::{Layout, Part, parts_of};
pub use read::Reader;
pub use tree::{Node, Schema, Value};
pub use write::{Written, write_document, write_inline};
