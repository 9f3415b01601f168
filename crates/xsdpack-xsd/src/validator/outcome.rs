//! What one validation is asked for, and what it gives.

use super::{DeprecatedUse, Usage};
use crate::model::{ElementId, TypeId};
use xsdpack_xml::Name;
use xsdpack_xml::diagnostic::{Diagnostic, Place};

/// What a document's root element is validated against.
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
    /// Fill in [`Outcome::usage`] and [`Outcome::deprecated`].
    pub usage: bool,
}

#[derive(Debug, Default)]
pub struct Outcome {
    /// Empty if the document is valid.
    pub errors: Vec<Diagnostic>,
    pub usage: Usage,
    pub deprecated: Vec<DeprecatedUse>,
    /// The first element and the first attribute of each namespace, in document order.
    pub unchecked: Vec<Unchecked>,
    /// Whether the document has a name that the schema lacks, and so may need a further one.
    pub has_undeclared_names: bool,
}

impl Outcome {
    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        let of_errors = self.errors.iter_mut().flat_map(Diagnostic::places_mut);
        of_errors
            .chain(self.unchecked.iter_mut().map(|item| &mut item.place))
            .chain(self.deprecated.iter_mut().map(|used| &mut used.place))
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
