//! One document, streamed from our reader through the engine's push interface.
//!
//! 1. `stream` passes each element and text to the engine, and `attributes` each attribute.
//!    Both do so through a `session`, which gathers the errors. `namespaces` keeps the prefixes.
//! 2. `corrections` add what the engine gets wrong, and `literals` applies those about values.
//! 3. `recovery` keeps the errors that are not mere consequences of an earlier one.
//! 4. `record` notes what the document used, and `unchecked` what nothing declared.
//!
//! `express` comes first, and spares a plain, valid document most of that.

mod attributes;
mod corrections;
mod express;
mod literals;
mod namespaces;
mod record;
mod recovery;
mod session;
mod stream;
mod unchecked;

pub use express::Tables as ExpressTables;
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
type Judged = (Outcome, FxHashSet<DocId>);

pub fn validate(engine: Engine, file: Input, options: Options) -> Result<Judged, Diagnostic> {
    let Some(recognised) = express::recognise(engine, file, options) else {
        return run_in_full(engine, file, options);
    };

    // So every test that validates a document also proves the express pass against the engine.
    if cfg!(debug_assertions) {
        let (outcome, documents) = run_in_full(engine, file, options)?;
        assert!(
            outcome.errors.is_empty() && outcome.unchecked.is_empty(),
            "{outcome:?}"
        );
        assert_eq!(
            (&outcome.usage, &documents),
            (&recognised.0.usage, &recognised.1)
        );
    }
    Ok(recognised)
}

fn run_in_full(engine: Engine, file: Input, options: Options) -> Result<Judged, Diagnostic> {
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
