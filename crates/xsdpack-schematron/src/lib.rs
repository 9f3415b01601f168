//! Schematron: rules in XPath beside a schema. Clause numbers are those of ISO/IEC 19757-3:2016.
//!
//! 1. `read` turns a rule file, or the rules in the schemas' `appinfo`, into a [`RuleSet`]. Includes,
//!    abstract patterns and the phase are resolved there, and every expression is checked.
//! 2. [`run()`] applies rule sets to a document. `index` chooses the rules to try, and `library`
//!    keeps the files that the rules ask for.
//! 3. `findings` words the [`Outcome`] as diagnostics, and `svrl` as a report for other programs.
//!    `coverage` keeps which rules a document exercised.
//!
//! Every file comes in through the trait [`Files`]. [`InMemory`] is the simplest such source.
//!
//! ```
//! use std::sync::Arc;
//! use xsdpack_schematron::{InMemory, read_files, run};
//! use xsdpack_xml::{TextFile, diagnostic::Report};
//!
//! let rules = r#"<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt3">
//!   <pattern><rule context="line">
//!     <assert test="@unit = doc('units.xml')//unit">No unit is called <value-of select="@unit"/>.</assert>
//!   </rule></pattern>
//! </schema>"#;
//! let units = "<units><unit>kg</unit></units>";
//! let files = InMemory::from_iter([("rules/order.sch", rules), ("rules/units.xml", units)]);
//!
//! let mut report = Report::default();
//! let sets = read_files(Arc::new(files), &["rules/order.sch"], None, &mut report);
//! assert!(report.stop_on_errors().is_ok());
//!
//! let order = TextFile::from_text("order.xml", "<order><line unit='stone'/></order>");
//! let outcome = run(&sets, &order, InMemory::uri_of("order.xml")).unwrap();
//! assert_eq!(outcome.findings()[0].message, "No unit is called stone.");
//!
//! // A document is valid only if no finding and no failure is an error.
//! assert!(outcome.failures().is_empty());
//! ```
//!
//! Reading and running recurse, so the deepest input that the limits let in needs a stack of
//! `xsdpack_xml::limits::STACK_BYTES`.
//!
//! This crate is a part of xsdpack. Its surface is not yet a promise, and may change in any release.

pub mod codes;
mod coverage;
mod files;
mod findings;
mod hiding;
mod index;
mod library;
pub mod limits;
mod read;
mod rule_set;
mod run;
mod svrl;

pub use coverage::Coverage;
pub use files::{Files, InMemory};
pub use read::{check_phase, has_embedded_rules, read_embedded, read_files};
pub use rule_set::{
    Assertion, Definition, Detail, Labels, Message, Pattern, Piece, Query, Rule, RuleSet,
};
pub use run::{Outcome, refuse_large_document, run};
