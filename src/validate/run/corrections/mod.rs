//! The defects of the engine in validating documents, one in each file.
//!
//! Each has a test that the bare engine still gives the wrong verdict. When an upgrade makes that
//! test fail, the file can be deleted.

pub mod any_uri;
pub mod assertion_defaults;
pub mod base64_whitespace;
pub mod blocked_substitutes;
pub mod duration_fraction;
pub mod empty_whitespace;
pub mod hints;
pub mod integer_underscore;
pub mod nil_whitespace;
pub mod unicode_whitespace;
pub mod xsi_attributes;

#[cfg(test)]
mod testing;
