//! A quick pass that recognises plain, valid XSD 1.0 documents.
//!
//! The engine's runtime spends most of its time on bookkeeping for features that most documents
//! never use. This pass asks only the engine's automata and datatypes, and remembers their answers.
//! It never rejects. At an error, an element with no declaration or anything else that it does not
//! know, it gives up, and the full run judges the document from its start.
//!
//! 1. `automata` makes the engine's content models deterministic, one transition at a time.
//! 2. `types` holds what each type asks of attributes and text, and `values` checks those.
//!    `literals` spares the engine the plainest numbers, dates and names.
//! 3. `pass` follows the document.

mod automata;
mod literals;
mod pass;
mod types;
mod values;

pub use types::Tables;

use super::Judged;
use crate::project::XsdVersion;
use crate::validate::engine::Engine;
use crate::validate::{Against, Options};
use crate::xml::Input;

/// What the full run would give, if this pass can tell that `file` is valid.
pub fn recognise(engine: Engine, file: Input, options: Options) -> Option<Judged> {
    let is_plain_request = matches!(options.against, Against::Declaration)
        && engine.shared.model.set.version == XsdVersion::V1_0;
    if !is_plain_request {
        return None;
    }

    let mut tables = engine.express_tables.try_borrow_mut().ok()?;
    let mut pass = pass::Pass::new(engine, &mut tables, file, options.usage);
    crate::xml::read_beside(file, &mut pass).ok()?;
    pass.finish()
}

#[cfg(test)]
mod tests;
