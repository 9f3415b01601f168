//! XML Schema 1.0 and 1.1.
//!
//! 1. Schema documents come in through the trait [`Documents`]. A [`Bundle`] is a simple one.
//! 2. [`model::Model`] holds their components.
//!
//! This crate is a part of xsdpack. Its surface is not yet a promise, and may change in any release.

pub mod automata;
mod bundle;
pub mod codes;
pub mod conditions;
pub mod constraints;
mod documents;
pub mod limits;
pub mod model;
pub mod simple;
#[cfg(test)]
mod testing;
pub mod validator;

pub use bundle::Bundle;
pub use documents::{DocId, DocumentSet, Documents, Link, LinkKind, SchemaDocument, definitions};
pub use xsdpack_datatypes::XsdVersion;
