#![doc = include_str!("../README.md")]

pub mod automata;
mod bundle;
pub mod codes;
pub mod conditions;
pub mod constraints;
mod documents;
mod faults;
pub mod limits;
pub mod model;
pub mod simple;
#[cfg(test)]
mod testing;
pub mod validator;

pub use bundle::Bundle;
pub use documents::{DocId, DocumentSet, Documents, Link, LinkKind, SchemaDocument, definitions};
pub use xsdpack_datatypes::XsdVersion;
