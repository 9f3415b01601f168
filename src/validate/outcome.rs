//! What one validation is asked for, and what it gives.

use super::Usage;
use crate::diagnostic::{Diagnostic, Place};
use crate::model::{ElementId, TypeId};
use crate::xml::Name;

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
    /// The first element and the first attribute of each namespace, in document order.
    pub unchecked: Vec<Unchecked>,
}

impl Outcome {
    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let of_errors = self.errors.iter_mut().flat_map(Diagnostic::places_mut);
        of_errors.chain(self.unchecked.iter_mut().map(|item| &mut item.place))
    }
}

/// An element, or an attribute with a namespace, that a lax wildcard accepted with no declaration.
/// The content of such an element, and of one of `xs:anyType`, counts as under a lax wildcard.
#[derive(Clone, Debug)]
pub struct Unchecked {
    pub kind: UncheckedKind,
    pub name: Name,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UncheckedKind {
    Element,
    Attribute,
}
