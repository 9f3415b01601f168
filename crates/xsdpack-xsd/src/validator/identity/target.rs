//! A target node: an element that a selector matched, and the fields found for it so far.

use super::errors::FieldFault;
use super::values::{KeySequence, ValueId};
use crate::model::{IdentityId, IdentityKind};
use smallvec::{SmallVec, smallvec};
use xsdpack_xml::diagnostic::Span;

#[derive(Clone, Copy, Default)]
struct Field {
    /// How many nodes the field's XPath has found.
    nodes: u32,
    value: Option<ValueId>,
}

pub struct Target {
    /// The index of its scope.
    pub scope: usize,
    pub identity: IdentityId,
    pub depth: usize,
    pub span: Span,
    /// A field's own error has been reported, so it brings no others.
    pub has_error: bool,
    /// Another error inside the element may be why a field is missing.
    pub is_excused: bool,
    fields: SmallVec<[Field; 4]>,
}

impl Target {
    pub fn new(
        scope: usize,
        identity: IdentityId,
        fields: usize,
        depth: usize,
        span: Span,
    ) -> Self {
        Self {
            scope,
            identity,
            depth,
            span,
            has_error: false,
            is_excused: false,
            fields: smallvec![Field::default(); fields],
        }
    }

    /// Counts a node for `field`. A nil or invalid one has no value.
    pub fn fill(&mut self, field: usize, value: Option<ValueId>) {
        self.fields[field].nodes += 1;
        self.fields[field].value = value;
    }

    /// `None` unless every field has a value.
    pub fn key_sequence(&self) -> Option<KeySequence> {
        self.fields.iter().map(|field| field.value).collect()
    }

    /// The first field that has several nodes (3.11.4, clause 3), or none in a key (clause 4.2.1).
    pub fn faulty_field(&self, kind: IdentityKind) -> Option<(usize, FieldFault)> {
        if self.has_error {
            return None;
        }

        for (index, field) in self.fields.iter().enumerate() {
            if field.nodes > 1 {
                return Some((index, FieldFault::Repeated));
            }
            if field.value.is_none() && kind == IdentityKind::Key && !self.is_excused {
                return Some((index, FieldFault::Missing));
            }
        }
        None
    }
}
