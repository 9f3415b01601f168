//! What lax wildcards accepted without validation, for lack of a declaration (Structures 3.10.4).

use crate::diagnostic::Span;
use crate::validate::{Unchecked, UncheckedKind};
use crate::xml::{Input, Name};
use rustc_hash::FxHashSet;
use xsd_schema::ids::NameId;

pub struct UncheckedLog<'a> {
    file: Input<'a>,
    seen: FxHashSet<(UncheckedKind, Option<NameId>)>,
    pub found: Vec<Unchecked>,
}

impl<'a> UncheckedLog<'a> {
    pub fn new(file: Input<'a>) -> Self {
        Self {
            file,
            seen: FxHashSet::default(),
            found: Vec::new(),
        }
    }

    /// Keeps the first item of each kind and namespace.
    pub fn note(
        &mut self,
        kind: UncheckedKind,
        namespace_id: Option<NameId>,
        (namespace, local): (&str, &str),
        span: Span,
    ) {
        if self.seen.insert((kind, namespace_id)) {
            self.found.push(Unchecked {
                kind,
                name: Name::new(namespace, local),
                place: self.file.place(span),
            });
        }
    }
}
