//! Checks, documents, compares and releases XML Schema sets.
//!
//! This is the library behind the `xsdpack` command, cut down to four steps: [`load()`], [`check`],
//! [`build`] and [`diff`].
//!
//! ```
//! let out = tempfile::tempdir()?;
//! assert!(!xsdpack::check("example-release").has_errors());
//! let release = xsdpack::build("example-release", out.path())?;
//!
//! let released = xsdpack::load(&release.zip)?;
//! assert!(xsdpack::diff(&released, &xsdpack::load("example-release")?)?.is_compatible());
//!
//! let findings = released.validate("letter.xml", b"<letter/>").unwrap_err();
//! let first = findings.iter().next().unwrap();
//! assert_eq!((first.code(), first.location()), ("unknown-root", Some(("letter.xml", 1, 1))));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use(codes)]
extern crate xsdpack_xml;

mod adopt;
mod api;
mod automata;
mod bump;
mod check;
mod children;
mod cli;
mod compat;
mod depend;
mod diagnostic;
mod docs;
mod editions;
mod fetch;
mod format;
#[cfg(test)]
mod fuzz;
mod limits;
mod lint;
mod load;
mod migrate;
mod model;
mod moves;
mod output;
mod profile;
mod project;
mod references;
mod release;
mod resolve;
mod review;
mod sample;
mod schema_tree;
mod schematron;
mod shared_file;
mod shipment;
mod site;
mod subset;
mod survey;
#[cfg(test)]
mod testing;
mod uri;
mod validate;
mod verify;
mod workers;
mod wsdl;
mod xml;

pub use api::{Diff, Finding, Findings, Release, Schemas, build, check, diff, load};
#[doc(hidden)]
pub use cli::run as run_command_line;
