//! The only module that names the validation engine, which alone says what is valid.
//!
//! 1. `feed` writes the released schemas out for the engine, which never reads a file.
//! 2. `compile` runs its phases, and `faults` puts its complaints in our terms.
//! 3. `engine` keeps a compiled set for each thread, sped up by `shortcuts` and tied to the model by `mapping`.
//! 4. `choose` finds the entry for a document, and `run` streams it through the engine.
//! 5. `identity` checks keys from that stream, and `explain` says what was expected.

mod choose;
mod compile;
mod defects;
mod engine;
mod explain;
mod faults;
mod feed;
mod identity;
mod mapping;
mod outcome;
mod run;
mod shortcuts;
mod slips;
mod usage;
mod verdict;

pub use choose::*;
pub use engine::is_guarded;
pub use outcome::*;
pub use usage::Usage;

use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::model::{FamilyId, Model};
use crate::resolve::{BuiltIn, DocId};
use engine::Shared;
use rayon::prelude::*;
use std::sync::Arc;

/// The W3C schemas that come with the engine.
pub const BUILT_IN: &[BuiltIn] = &[
    BuiltIn {
        urls: &[
            "http://www.w3.org/2001/xml.xsd",
            "http://www.w3.org/2001/03/xml.xsd",
            "http://www.w3.org/2004/10/xml.xsd",
            "http://www.w3.org/2005/08/xml.xsd",
            "http://www.w3.org/2007/08/xml.xsd",
            "http://www.w3.org/2009/01/xml.xsd",
        ],
        bytes: xsd_schema::embedded::XML_XSD,
    },
    BuiltIn {
        urls: &[
            "http://www.w3.org/1999/xlink.xsd",
            "http://www.w3.org/XML/2008/06/xlink.xsd",
        ],
        bytes: xsd_schema::embedded::XLINK_XSD,
    },
];

/// Validates against a model's schemas, from any thread.
pub struct Validator {
    shared: Arc<Shared>,
    /// Families whose entries compile only one by one.
    split: Vec<FamilyId>,
}

impl Validator {
    /// Has the engine judge the schemas.
    pub fn new(model: Arc<Model>, report: &mut Report) -> Result<Self, Stop> {
        let shared = Arc::new(Shared::new(model));
        let judge = |&(id, entries): &(FamilyId, &[DocId])| match engine::judge(&shared, entries) {
            found if entries.len() > 1 && found.iter().any(Diagnostic::is_error) => (
                Some(id),
                entries
                    .par_iter()
                    .flat_map(|&entry| engine::judge(&shared, &[entry]))
                    .collect(),
            ),
            found => (None, found),
        };
        let families: Vec<_> = shared
            .model
            .families()
            .map(|(id, family)| (id, &*family.entries))
            .collect();
        // While one thread judges a large set, another gets ready to validate against it.
        let warm_up = || {
            shared
                .feed
                .is_large()
                .then(|| engine::with(&shared, families[0].1, "", |_| ()))
        };
        let (split, found): (Vec<_>, Vec<Vec<_>>) =
            rayon::join(|| families.par_iter().map(judge).unzip(), warm_up).0;
        let mut seen = rustc_hash::FxHashSet::default();
        let is_new = |found: &Diagnostic| {
            seen.insert((
                found.message.clone(),
                found.place().map(ToString::to_string),
            ))
        };
        report.extend(found.into_iter().flatten().filter(is_new));
        report.stop_on_errors()?;
        Ok(Self {
            shared,
            split: split.into_iter().flatten().collect(),
        })
    }
}

#[cfg(test)]
mod tests;
