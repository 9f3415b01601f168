//! One document, streamed from our reader through the engine's push interface.
//!
//! 1. `stream` passes each element and text to the engine, and `attributes` each attribute.
//!    Both do so through a `session`, which gathers the errors. `namespaces` keeps the prefixes.
//! 2. `corrections` add what the engine gets wrong, and `literals` applies those about values.
//! 3. `recovery` keeps the errors that are not mere consequences of an earlier one.
//! 4. `record` notes what the document used, and `unchecked` what nothing declared.

mod attributes;
mod corrections;
mod literals;
mod namespaces;
mod record;
mod recovery;
mod session;
mod stream;
mod unchecked;

pub use literals::check_value;

use super::engine::Engine;
use super::{Options, Outcome};
use crate::diagnostic::Diagnostic;
use crate::resolve::DocId;
use crate::xml::Input;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use stream::Run;

/// The outcome, and the documents whose declarations had a say in it.
pub fn validate(
    engine: Engine,
    file: Input,
    options: Options,
) -> Result<(Outcome, FxHashSet<DocId>), Diagnostic> {
    let errors = RefCell::default();
    let mut run = Run::new(engine, file, options, &errors, FxHashSet::default())?;
    run.read()?;

    // Asking what is expected at every element would slow valid documents down,
    // so a second pass asks only where the first found a fault.
    let faulty_spans = run.faulty_spans();
    if options.explain && !faulty_spans.is_empty() {
        run = Run::new(engine, file, options, &errors, faulty_spans)?;
        run.read()?;
    }
    Ok(run.finish())
}
