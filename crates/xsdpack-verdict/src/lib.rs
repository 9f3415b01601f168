//! The verdict on a document, by a set of schemas with many entries. The command and the validator
//! in a release's page both get it here, so they cannot differ.
//!
//! 1. `soundness` checks the constraints on schemas, for entries that may clash with each other.
//! 2. `choose` finds the entry for a document, and `envelopes` the further ones that it needs.
//! 3. `verdict` validates it against those.
//! 4. `findings` joins that with what the `rules` say, and with the uses of what is `deprecated`.
//!
//! ```
//! use std::sync::Arc;
//! use xsdpack_verdict::{Findings, Judge, Source};
//! use xsdpack_xml::{TextFile, diagnostic::Report};
//! use xsdpack_xsd::{Bundle, DocId, XsdVersion, model::Model, validator::Options};
//!
//! let schema = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="int"/></schema>"#;
//! let bundle = Bundle::load("n.xsd", XsdVersion::V1_0, |_| Some(schema.into())).unwrap();
//! let mut report = Report::default();
//! let model = Arc::new(Model::build(&bundle, &mut report).unwrap());
//! let sources = [Source { authored: DocId(0), path: "n.xsd".into() }];
//! let judge = Judge::new(model, sources.into(), |file, validation| file.read(validation), &mut report).unwrap();
//!
//! let document = TextFile::from_text("n.xml", "<n>seven</n>");
//! let findings = Findings::new(&judge, judge.verdict((&document).into(), Options::default()));
//! assert_eq!(findings.verdict(), "invalid");
//! ```
//!
//! This crate is a part of xsdpack. Its surface is not yet a promise, and may change in any release.

mod choose;
pub mod codes;
pub mod deprecated;
mod envelopes;
mod findings;
mod judge;
mod root;
mod rules;
mod soundness;
pub mod unchecked;
mod verdict;

pub use findings::Findings;
pub use judge::{Judge, Reader, Source};
pub use root::{Root, hints};
pub use rules::RuleResults;
pub use verdict::Verdict;
