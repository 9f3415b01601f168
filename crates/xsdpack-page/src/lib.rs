//! The validator in a release's `doc/validate.html`. It is built for wasm32 by `packaging/page-module`.
//!
//! 1. When xsdpack builds a release, it writes the schemas and rules as a [`Release`], in JSON.
//! 2. In the browser, `exports` hands that to a [`Checker`], and then each document.
//! 3. `report` words the findings for the page, with the `paths` that lead into the explorer.
//!
//! ```
//! use xsdpack_page::{Checker, Release, Schema};
//!
//! let text = r#"<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="int"/></schema>"#;
//! let schema = Schema { path: "n.xsd".into(), text: text.into(), ..Schema::default() };
//! let release = Release { schemas: vec![schema], entries: vec![0], ..Release::default() };
//!
//! let report = Checker::new(release).unwrap().check("n.xml", "<n>seven</n>".into());
//! assert_eq!(report.verdict, "invalid");
//! assert_eq!(report.findings[0].path.as_deref(), Some("/n"));
//! ```
//!
//! This crate is a part of xsdpack. Its surface is not yet a promise, and may change in any release.

mod checker;
pub mod codes;
#[cfg(target_arch = "wasm32")]
mod exports;
mod paths;
mod release;
mod report;

pub use checker::Checker;
pub use release::{Release, RuleFile, Rules, Schema};
pub use report::{Finding, Report};
