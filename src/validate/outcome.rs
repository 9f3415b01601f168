//! What one validation is asked for, and what it gives.

use super::Usage;
use crate::diagnostic::Diagnostic;
use crate::model::{ElementId, TypeId};

/// What a document's root element is held to.
#[derive(Clone, Copy, Debug, Default)]
pub enum Against {
    /// The global declaration of its name.
    #[default]
    Declaration,
    /// This declaration, which may be a local one.
    Element(ElementId),
    /// This type, whatever the root's name.
    Type(TypeId),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub against: Against,
    /// Say what was expected in each error, which takes a second pass over an invalid document.
    pub explain: bool,
    /// Fill in [`Outcome::usage`].
    pub usage: bool,
}

#[derive(Debug, Default)]
pub struct Outcome {
    /// Empty if the document is valid.
    pub errors: Vec<Diagnostic>,
    pub usage: Usage,
}
