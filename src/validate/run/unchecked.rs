//! What lax wildcards accepted without validation, for lack of a declaration (Structures 3.10.4).

use crate::diagnostic::Span;
use crate::validate::{Unchecked, UncheckedKind};
use crate::xml::{Name, TextFile};
use rustc_hash::FxHashSet;
use xsd_schema::ids::NameId;

pub struct UncheckedLog<'a> {
    file: &'a TextFile,
    seen: FxHashSet<(UncheckedKind, Option<NameId>)>,
    pub found: Vec<Unchecked>,
}

impl<'a> UncheckedLog<'a> {
    pub fn new(file: &'a TextFile) -> Self {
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
