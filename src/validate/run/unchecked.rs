//! What lax wildcards accepted without validation, for lack of a declaration (Structures 3.10.4).

use crate::diagnostic::Span;
use crate::model::{Model, Process, TypeId};
use crate::validate::{Unchecked, UncheckedKind};
use crate::xml::{Name, TextFile};
use rustc_hash::{FxHashMap, FxHashSet};
use xsd_schema::ids::NameId;

#[derive(Default)]
pub struct UncheckedLog {
    seen: FxHashSet<(UncheckedKind, Option<NameId>)>,
    lax_types: FxHashMap<TypeId, bool>,
    pub found: Vec<Unchecked>,
}

impl UncheckedLog {
    /// Keeps the first item of each kind and namespace.
    pub fn note(
        &mut self,
        kind: UncheckedKind,
        namespace: Option<NameId>,
        name: (&str, &str),
        file: &TextFile,
        span: Span,
    ) {
        if self.seen.insert((kind, namespace)) {
            self.found.push(Unchecked {
                kind,
                name: Name::new(name.0, name.1),
                place: file.place(span),
            });
        }
    }

    /// The engine gives the same empty answer for a lax and a skip wildcard, so the model is asked.
    pub fn has_lax_attribute_wildcard(&mut self, model: &Model, holder: TypeId) -> bool {
        *self.lax_types.entry(holder).or_insert_with(|| {
            let wildcard = model.attributes_of(holder.into()).wildcard;
            wildcard.is_some_and(|wildcard| wildcard.process == Process::Lax)
        })
    }
}
