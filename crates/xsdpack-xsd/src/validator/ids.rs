//! IDs, the references to them, and the names of unparsed entities: Validation Root Valid (3.3.4.5).

use super::messages::Faults;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::sync::Arc;
use xsdpack_datatypes::{Atom, BuiltIn, Value};
use xsdpack_xml::diagnostic::Span;

#[derive(Default)]
pub struct Ids {
    is_1_1: bool,
    bindings: FxHashMap<Arc<str>, Binding>,
    /// The references that came before their ID.
    forward_references: Vec<(Arc<str>, Span)>,
    pub unparsed_entities: FxHashSet<String>,
    /// Whether a fault may have hidden an ID, so that references cannot be judged.
    pub are_incomplete: bool,
}

struct Binding {
    /// The tag of the element that the ID identifies.
    owner: Option<Span>,
    written_at: Span,
}

impl Ids {
    pub fn new(is_1_1: bool) -> Self {
        Self {
            is_1_1,
            ..Self::default()
        }
    }

    /// `value` stands at `span`, and its IDs identify the element whose tag is `owner`.
    pub fn add(&mut self, value: &Value, owner: Option<Span>, span: Span, faults: &mut Faults) {
        for item in value.items() {
            let Atom::String(name) = &item.atom else {
                continue;
            };

            match item.built_in {
                BuiltIn::Id => self.bind(name, owner, span, faults),
                BuiltIn::IdRef if !self.bindings.contains_key(name) => {
                    self.forward_references.push((name.clone(), span));
                }
                BuiltIn::Entity if !self.unparsed_entities.contains(&**name) => {
                    faults.undeclared_entity(name, span);
                }
                _ => {}
            }
        }
    }

    fn bind(&mut self, name: &Arc<str>, owner: Option<Span>, span: Span, faults: &mut Faults) {
        if self.is_1_1 && owner.is_none() {
            return faults.id_without_owner(name, span);
        }

        match self.bindings.entry(name.clone()) {
            Entry::Vacant(free) => {
                free.insert(Binding {
                    owner,
                    written_at: span,
                });
            }
            // XSD 1.1 lets one element have the same ID twice.
            Entry::Occupied(first) if self.is_1_1 && first.get().owner == owner => {}
            Entry::Occupied(first) => faults.duplicate_id(name, first.get().written_at, span),
        }
    }

    pub fn check_references(&self, faults: &mut Faults) {
        if self.are_incomplete {
            return;
        }

        for (name, span) in &self.forward_references {
            if !faults.is_full() && !self.bindings.contains_key(name) {
                faults.dangling_reference(name, *span, self.bindings.keys());
            }
        }
    }
}
