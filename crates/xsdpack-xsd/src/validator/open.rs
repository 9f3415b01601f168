//! What is known of the elements whose end tags are still to come.

use super::content::State;
use super::types::CompiledType;
use crate::model::ElementId;
use std::borrow::Cow;
use xsdpack_datatypes::{Invalid, Value};
use xsdpack_xml::Name;
use xsdpack_xml::diagnostic::Span;

pub struct OpenElement<'a> {
    /// That of its declaration, if it has one.
    pub name: Cow<'a, Name>,
    /// Its `<name`.
    pub span: Span,
    pub declaration: Option<ElementId>,
    pub governing_type: &'a CompiledType,
    /// `None` if it takes no children, or if one was out of place, so that the state is unknown.
    pub state: Option<State>,
    pub is_nil: bool,
    /// Whether it has had neither text nor children so far.
    pub is_empty: bool,
    pub has_children: bool,
    /// How many faults the document had before it.
    pub earlier_faults: usize,
}

pub struct InheritedAttribute {
    /// That of the element that has it.
    pub depth: usize,
    pub name: Name,
    pub value: Box<str>,
}

/// What is known of the innermost element's text.
#[derive(Default)]
pub enum SimpleContent {
    #[default]
    Absent,
    /// Valid, and nothing needs its value.
    Valid,
    Value(Box<Value>),
    Invalid(Invalid),
    /// The text of mixed content, which differs from the fixed value.
    NotFixed(Box<str>),
    /// The element has had content that it may not have, and that has been told.
    Refused,
}

/// What an element has turned out to contain, for keys and assertions.
pub enum Content {
    Value(Box<Value>),
    Nil,
    /// Simple content whose value is wrong, or was not asked for.
    Unknown,
    Complex,
}
