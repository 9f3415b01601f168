//! The only module that names the validation engine, which alone says what is valid.
//!
//! 1. `feed` writes the released schemas out for the engine, which never reads a file.
//!    `code_lists` take a shorter way.
//! 2. `judge` gives the verdict on the schemas: `compile` runs the engine's phases, `defects` corrects
//!    them, and `faults` puts the complaints in our terms, with `slips` and `plain`.
//! 3. `engine` keeps a compiled set for each thread, sped up by `shortcuts` and tied to the model by `mapping`.
//! 4. `choose` and `envelopes` find the entries for a document, and `run` streams it through the engine.
//!    A plain, valid document gets no further than `run::express`, which is much quicker.
//! 5. `identity` checks keys from that stream, and `explain` says what was expected.

mod choose;
mod code_lists;
mod compile;
mod defects;
mod engine;
mod enumerated;
mod envelopes;
mod explain;
mod faults;
mod feed;
mod identity;
mod judge;
mod mapping;
mod outcome;
mod patterns;
mod plain;
mod run;
mod shortcuts;
mod slips;
mod usage;
mod verdict;

pub use choose::*;
pub use engine::is_guarded;
pub use outcome::*;
pub use usage::Usage;
pub use verdict::Verdict;

use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::model::{FamilyId, Model};
use crate::resolve::{BuiltIn, SchemaSet};
use engine::Shared;
use feed::Feed;
use judge::HeadStart;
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
    restrictions: Vec<Diagnostic>,
    unions: envelopes::Unions,
}

impl Validator {
    /// Builds the model of `set`, and has the engine judge the schemas.
    pub fn new(set: SchemaSet, report: &mut Report) -> Result<Self, Stop> {
        let feed = Feed::new(&set);
        let (roots, version) = (set.roots().collect(), set.version);

        // Most sets have one family, which the engine can parse while the model does its part.
        let mut modelled = Err(Stop::Reported);
        let head_start = rayon::in_place_scope(|scope| {
            scope.spawn(|_| modelled = build_model(set, feed.clone(), report));
            HeadStart::take(&feed, roots, version)
        });

        let (shared, missed) = modelled?;
        let judgement = judge::schemas(&shared, head_start, missed);
        report.extend(judgement.errors);
        report.extend(judgement.restrictions.iter().cloned());
        report.stop_on_errors()?;
        Ok(Self {
            shared,
            split: judgement.split,
            restrictions: judgement.restrictions,
            unions: Default::default(),
        })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.shared.model
    }

    /// Whether documents of this many bytes in all are validated sooner on several threads.
    /// Each further thread must first compile the schemas for itself.
    pub fn gains_from_threads(&self, document_bytes: u64) -> bool {
        /// Compiling a byte of schema takes about as long as validating this many.
        const COST_OF_COMPILING: u64 = 6;

        let schema_bytes = self.shared.feed.bytes() as u64;
        if judge::is_worth_warming_up(&self.shared) {
            return document_bytes > schema_bytes;
        }
        document_bytes > COST_OF_COMPILING * schema_bytes
    }

    /// The warnings of illegal and disputed restrictions, to which a review gives the level in `[lints]`.
    pub fn restrictions(&self) -> &[Diagnostic] {
        &self.restrictions
    }
}

/// All that needs no engine: the model with what is derived from it, and the errors that only it shows.
fn build_model(
    set: SchemaSet,
    feed: Feed,
    report: &mut Report,
) -> Result<(Arc<Shared>, Vec<Diagnostic>), Stop> {
    let model = Model::build(set, report)?;
    patterns::precompile(&model);

    let missed = defects::missed_errors(&model);
    Ok((Arc::new(Shared::new(Arc::new(model), feed)), missed))
}

#[cfg(test)]
mod tests;
