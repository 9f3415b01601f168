//! Giving references new locations.

use super::Reference;
use crate::diagnostic::Span;
use crate::xml::{Edit, escape_attribute};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// How a location is written at its span.
#[derive(Clone, Debug)]
pub enum Spelling {
    /// As it is: a system literal, or a string of a language that is not XML.
    Raw,
    /// In an attribute value, where `&` and quotes are escaped.
    Escaped,
    /// The span is a whole attribute value that holds entity references. This is what it expands
    /// to, and where the location lies in that.
    PartOf(Arc<str>, Range<usize>),
    /// The attribute is a default, or its element comes out of an entity: it has no text of its own.
    FromDtd,
}

impl Reference {
    /// Whether [`edits`] can change it.
    pub fn is_writable(&self) -> bool {
        !matches!(self.spelling, Spelling::FromDtd)
    }
}

/// The edits that give each reference, of one file and in its order, a new location.
pub fn edits(changes: &[(&Reference, String)]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let mut whole_values: BTreeMap<Span, String> = BTreeMap::new();

    // Backwards, so that a change within a whole value does not move those still to come.
    for (reference, location) in changes.iter().rev() {
        let span = reference.span;
        match &reference.spelling {
            Spelling::Raw => edits.push(Edit::new(span, location)),
            Spelling::Escaped => edits.push(Edit::new(span, escape_attribute(location))),
            Spelling::PartOf(value, range) => {
                let value = whole_values
                    .entry(span)
                    .or_insert_with(|| value.to_string());
                value.replace_range(range.clone(), location);
            }
            Spelling::FromDtd => {}
        }
    }

    for (span, value) in whole_values {
        edits.push(Edit::new(span, escape_attribute(&value)));
    }
    edits
}
