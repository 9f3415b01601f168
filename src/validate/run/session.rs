//! The engine at work on one document, and the errors that it has reported.

use super::corrections::hints;
use super::recovery::FaultLog;
use crate::diagnostic::Span;
use crate::model::TypeId;
use crate::validate::engine::Engine;
use crate::validate::explain::{Event, Expected, Fault, Violation, rules};
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::cell::{Cell, RefCell};
use xsd_schema::ids::NameId;
use xsd_schema::parser::location::SourceLocation;
use xsd_schema::validation::{
    ValidationError, ValidationRuntime, ValidationSink, ValidationWarning,
};

/// Keeps the engine's errors until [`Session::collect`] knows what they are about.
pub struct Sink<'a>(pub &'a RefCell<Vec<ValidationError>>);

impl ValidationSink for Sink<'_> {
    fn on_error(&mut self, error: ValidationError) {
        if !hints::is_about_hints(&error) {
            self.0.borrow_mut().push(error);
        }
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

pub struct Session<'a> {
    pub engine: Engine<'a>,
    pub runtime: ValidationRuntime<'a, Sink<'a>>,
    pub errors: &'a RefCell<Vec<ValidationError>>,
    /// Where an earlier pass found faults.
    pub faulty_spans: FxHashSet<Span>,
    pub log: FaultLog,
    /// Neighbours mostly share their namespace, and comparing it is faster than hashing it.
    pub last_namespace: Cell<Option<NameId>>,
}

impl Session<'_> {
    /// The engine hands a location back with late errors, so it can carry our span.
    pub fn locate(&mut self, span: Span) {
        self.runtime.set_location(SourceLocation {
            base_uri: String::new(),
            line: span.start(),
            column: span.end(),
        });
    }

    /// Logs the errors that the engine has reported since the last call, as caused by `event`.
    #[inline]
    pub fn collect(&mut self, span: Span, event: impl Fn() -> Event, expected: &Expected) {
        if !self.errors.borrow().is_empty() {
            self.log_errors(span, &event, expected);
        }
    }

    #[cold]
    fn log_errors(&mut self, span: Span, event: &dyn Fn() -> Event, expected: &Expected) {
        for error in self.errors.take() {
            // Only the end of the document shows that a reference has no ID.
            let is_late = error.constraint == rules::DANGLING_IDREF;
            let event = if is_late { Event::Document } else { event() };
            let span = match (&event, error.location) {
                (Event::Document, Some(at)) => Span::new(at.line, at.column),
                _ => span,
            };

            self.log.add(Fault {
                rule: error.constraint,
                message: error.message,
                span,
                event,
                expected: expected.clone(),
            });
        }
    }

    /// Logs an error that the engine has missed.
    pub fn add(&mut self, violation: Option<Violation>, span: Span, event: impl Fn() -> Event) {
        if let Some(Violation { rule, message }) = violation {
            self.log.add(Fault {
                rule,
                message,
                span,
                event: event(),
                expected: Expected::default(),
            });
        }
    }

    pub fn intern_namespace(&self, namespace: &str) -> Option<NameId> {
        if namespace.is_empty() {
            return None;
        }

        let names = &self.engine.set.name_table;
        let last = self.last_namespace.get();
        if last.is_none_or(|id| names.resolve_ref(id) != namespace) {
            self.last_namespace.set(Some(names.add(namespace)));
        }
        self.last_namespace.get()
    }

    /// What could come at `span`, `within` the element of this name and type.
    /// Empty unless an earlier pass found a fault there.
    pub fn expected(&self, span: Span, within: Option<(NameId, Option<TypeId>)>) -> Expected {
        let mut expected = Expected::default();
        if self.faulty_spans.is_empty() || !self.faulty_spans.contains(&span) {
            return expected;
        }

        for next in self.runtime.get_expected_elements() {
            let name = self.name(next.namespace, next.local_name);
            let declaration = self.engine.mapping.element(next.element_key);
            expected.elements.push((name, declaration));
        }
        for next in self.runtime.get_expected_attributes() {
            let name = self.name(next.namespace, next.local_name);
            expected.attributes.push(name);
        }

        let names = &self.engine.set.name_table;
        expected.within = within.map(|(name, type_id)| (names.resolve(name), type_id));
        expected
    }

    fn name(&self, namespace: Option<NameId>, local: NameId) -> Name {
        let names = &self.engine.set.name_table;
        let namespace = namespace.map_or("", |id| names.resolve_ref(id));
        Name::new(namespace, names.resolve_ref(local))
    }
}
