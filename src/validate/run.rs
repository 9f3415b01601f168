//! One document, streamed from our reader through the engine's push interface.

mod unchecked;

use super::engine::Engine;
use super::explain::{self, Event, Expected, Fault};
use super::identity::{Checker, Content, TypedAttribute};
use super::{Against, Options, Outcome, UncheckedKind, Usage};
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::limits;
use crate::model::{Component, ElementId, TypeId};
use crate::resolve::DocId;
use crate::xml::{self, Handler, Name, Prolog, Scope, StartTag, TextFile, XSI, chars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use unchecked::UncheckedLog;
use xsd_schema::ids::NameId;
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::parser::location::SourceLocation;
use xsd_schema::validation::{
    ContentProcessing, ContentType, SchemaValidity, ValidationError, ValidationRoot,
    ValidationRuntime, ValidationSink, ValidationWarning,
};

/// The outcome, and the documents whose declarations had a say in it.
pub fn validate(
    engine: Engine,
    file: &TextFile,
    options: Options,
) -> Result<(Outcome, FxHashSet<DocId>), Diagnostic> {
    let errors = RefCell::default();
    let mut run = Run::new(engine, file, options, &errors, FxHashSet::default())?;
    run.read()?;
    if options.explain && !run.faults.is_empty() {
        // Asking what is expected at every element would slow valid documents down.
        run = Run::new(
            engine,
            file,
            options,
            &errors,
            run.faults.iter().map(|fault| fault.span).collect(),
        )?;
        run.read()?;
    }
    Ok(run.finish())
}

struct Sink<'a>(&'a RefCell<Vec<ValidationError>>);

impl ValidationSink for Sink<'_> {
    fn on_error(&mut self, error: ValidationError) {
        // A hint with an odd number of tokens is no fault to Xerces or xmllint; a lint tells of it.
        if error.constraint != "cvc-schema-location" {
            self.0.borrow_mut().push(error);
        }
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

struct Open {
    name: NameId,
    span: Span,
    type_id: Option<TypeId>,
    has_simple_content: bool,
    /// A child that is out of place may be the one that is missing at the end.
    has_stray_child: bool,
    scope: Arc<Scope>,
    namespaces: Rc<NamespaceContextSnapshot>,
}

struct Run<'a> {
    engine: Engine<'a>,
    file: &'a TextFile,
    options: Options,
    runtime: ValidationRuntime<'a, Sink<'a>>,
    errors: &'a RefCell<Vec<ValidationError>>,
    faults: Vec<Fault>,
    /// Where an earlier pass found faults.
    marked: FxHashSet<Span>,
    open: Vec<Open>,
    keys: Checker<'a>,
    elements: FxHashSet<ElementId>,
    types: FxHashSet<TypeId>,
    attributes: FxHashSet<(TypeId, NameId, Option<NameId>)>,
    values: FxHashMap<TypeId, FxHashSet<Box<str>>>,
    documents: FxHashSet<DocId>,
    unchecked: UncheckedLog,
}

impl<'a> Run<'a> {
    fn new(
        engine: Engine<'a>,
        file: &'a TextFile,
        options: Options,
        errors: &'a RefCell<Vec<ValidationError>>,
        marked: FxHashSet<Span>,
    ) -> Result<Self, Diagnostic> {
        let root = match options.against {
            Against::Declaration => Some(ValidationRoot::Declaration),
            Against::Element(id) => engine.mapping.element_key(id).map(ValidationRoot::Element),
            Against::Type(id) => engine.mapping.type_key(id).map(ValidationRoot::Type),
        };
        let mut runtime = engine.validator.start_run(Sink(errors));
        runtime.set_validation_root(root.ok_or_else(|| {
            codes::USAGE
                .error("this component is not in effect, so nothing can be validated against it")
        })?);
        let keys = Checker::new(&engine.shared.model, &engine.shared.matchers, file);
        let (faults, open, elements, types, attributes, values, documents) = Default::default();
        Ok(Self {
            engine,
            file,
            options,
            runtime,
            errors,
            faults,
            marked,
            open,
            keys,
            elements,
            types,
            attributes,
            values,
            documents,
            unchecked: UncheckedLog::default(),
        })
    }

    fn read(&mut self) -> Result<(), Diagnostic> {
        xml::read(self.file, self)?;
        if !self.is_done() {
            let ending = self.runtime.end_validation();
            self.errors.borrow_mut().extend(ending.err());
            self.collect(Span::at(0), || Event::Document, Expected::default());
        }
        Ok(())
    }

    fn finish(self) -> (Outcome, FxHashSet<DocId>) {
        let (model, names) = (&self.engine.shared.model, &self.engine.set.name_table);
        let components = self
            .elements
            .iter()
            .map(|&id| Component::from(id))
            .chain(self.types.iter().map(|&id| id.into()));
        let mut documents = self.documents;
        documents.extend(
            components
                .clone()
                .filter_map(|component| Some(model.origin(component)?.site.doc)),
        );
        let mut usage = Usage::default();
        if self.options.usage {
            usage.components.extend(components);
            let mut allowed = FxHashMap::default();
            for (holder, local, namespace) in self.attributes {
                let (local, namespace) = (
                    names.resolve_ref(local),
                    namespace.map_or("", |name| names.resolve_ref(name)),
                );
                let uses = &allowed
                    .entry(holder)
                    .or_insert_with(|| model.attributes_of(holder.into()))
                    .uses;
                let found = uses
                    .iter()
                    .find(|used| used.declaration.name.is(namespace, local));
                usage.components.extend(
                    found.into_iter().flat_map(|used| {
                        [Component::from(used.id), used.declaration.type_id.into()]
                    }),
                );
            }
            self.values.iter().for_each(|(&id, values)| {
                values
                    .iter()
                    .for_each(|value| usage.add_value(model, id, value))
            });
        }
        let mut errors = explain::diagnostics(model, self.file, self.faults);
        errors.extend(self.keys.errors);
        errors.sort_by_key(|error| error.place().map(|place| place.span));
        errors.truncate(limits::DOCUMENT_ERRORS);
        let unchecked = self.unchecked.found;
        (
            Outcome {
                errors,
                usage,
                unchecked,
            },
            documents,
        )
    }

    /// The engine hands a location back with late errors, so it carries our span.
    fn locate(&mut self, span: Span) {
        self.runtime.set_location(SourceLocation {
            base_uri: String::new(),
            line: span.start(),
            column: span.end(),
        });
    }

    fn collect(&mut self, span: Span, event: impl Fn() -> Event, expected: Expected) {
        if self.errors.borrow().is_empty() {
            return;
        }
        for error in self.errors.take() {
            let event = event();
            match (
                &event,
                self.open
                    .last_mut()
                    .filter(|_| error.constraint.starts_with(explain::CONTENT_RULE)),
            ) {
                (Event::Start(_), Some(parent)) => parent.has_stray_child = true,
                (Event::End { .. }, Some(element)) if element.has_stray_child => continue,
                _ => {}
            }
            let span = error
                .location
                .filter(|_| matches!(event, Event::Document))
                .map_or(span, |at| Span::new(at.line, at.column));
            self.faults.push(Fault {
                rule: error.constraint,
                message: error.message,
                span,
                event,
                expected: expected.clone(),
            });
        }
    }

    fn name(&self, local: NameId, namespace: Option<NameId>) -> Name {
        let names = &self.engine.set.name_table;
        Name::new(
            namespace.map_or("", |name| names.resolve_ref(name)),
            names.resolve_ref(local),
        )
    }

    fn intern_namespace(&self, namespace: &str) -> Option<NameId> {
        (!namespace.is_empty()).then(|| self.engine.set.name_table.add(namespace))
    }

    fn expected(&self, span: Span) -> Expected {
        if self.marked.is_empty() || !self.marked.contains(&span) {
            return Expected::default();
        }
        let (elements, attributes) = (
            self.runtime.get_expected_elements(),
            self.runtime.get_expected_attributes(),
        );
        Expected {
            elements: elements
                .iter()
                .map(|next| {
                    (
                        self.name(next.local_name, next.namespace),
                        self.engine.mapping.element(next.element_key),
                    )
                })
                .collect(),
            attributes: attributes
                .iter()
                .map(|next| self.name(next.local_name, next.namespace))
                .collect(),
            within: self
                .open
                .last()
                .map(|open| (self.engine.set.name_table.resolve(open.name), open.type_id)),
        }
    }

    fn namespaces(&self, scope: &Arc<Scope>) -> Rc<NamespaceContextSnapshot> {
        if let Some(parent) = self
            .open
            .last()
            .filter(|parent| Arc::ptr_eq(&parent.scope, scope))
        {
            return parent.namespaces.clone();
        }
        let (names, mut seen) = (&self.engine.set.name_table, FxHashSet::default());
        let in_force = scope.bindings().filter(|(prefix, namespace)| {
            seen.insert(*prefix) && !prefix.is_empty() && !namespace.is_empty()
        });
        let bindings = in_force
            .map(|(prefix, namespace)| (names.add(prefix), names.add(namespace)))
            .collect();
        Rc::new(NamespaceContextSnapshot {
            default_ns: scope
                .namespace("")
                .and_then(|name| self.intern_namespace(name)),
            bindings,
        })
    }

    fn note_value(&mut self, type_id: Option<TypeId>, value: &str) {
        if let Some(id) =
            type_id.filter(|&id| self.options.usage && self.engine.shared.traits.is_enumerated(id))
        {
            let seen = self.values.entry(id).or_default();
            seen.extend((!seen.contains(value)).then(|| value.into()));
        }
    }

    /// Validates the attributes, and returns their values if a key wants them.
    fn attributes<'t>(
        &mut self,
        tag: &StartTag<'t>,
        holder: Option<TypeId>,
    ) -> Vec<TypedAttribute<'t>>
    where
        'a: 't,
    {
        let Engine {
            shared,
            set,
            mapping,
            ..
        } = self.engine;
        let (wanted, mut typed, mut deferred) =
            (self.keys.wants_attributes(), Vec::new(), Vec::new());
        for attribute in tag.attributes() {
            let (local, namespace) = (
                set.name_table.add(attribute.local),
                self.intern_namespace(attribute.namespace),
            );
            let declared_type = || {
                let uses = shared.model.attributes_of(holder?.into()).uses;
                uses.iter()
                    .find(|used| {
                        used.declaration
                            .name
                            .is(attribute.namespace, attribute.local)
                    })
                    .map(|used| used.declaration.type_id)
            };
            let base64 = shared
                .traits
                .base64_attributes
                .contains(attribute.local)
                .then(declared_type)
                .flatten();
            let value = base64.map_or(attribute.value.into(), |id| {
                shared.traits.repair(id, attribute.value)
            });
            let expected = self.expected(attribute.span);
            self.locate(attribute.span);
            let info = self
                .runtime
                .validate_attribute_by_id(local, namespace, &value);
            let type_id = mapping.type_id(info.schema_type);
            let event = || Event::Attribute {
                name: Name::new(attribute.namespace, attribute.local),
                value: attribute.value.into(),
                type_id,
            };
            if namespace.is_some()
                && info.validity == SchemaValidity::NotKnown
                && !info.deferred_by_cta
                && attribute.namespace != XSI
                && self.runtime.content_processing() != ContentProcessing::Skip
                && holder
                    .is_none_or(|id| self.unchecked.has_lax_attribute_wildcard(&shared.model, id))
            {
                let name = (attribute.namespace, attribute.local);
                self.unchecked.note(
                    UncheckedKind::Attribute,
                    namespace,
                    name,
                    self.file,
                    attribute.span,
                );
            }
            self.collect(attribute.span, event, expected);
            self.documents
                .extend(mapping.attribute_home(info.attribute_decl));
            self.attributes.extend(
                holder
                    .filter(|_| self.options.usage)
                    .map(|holder| (holder, local, namespace)),
            );
            self.note_value(type_id, attribute.value);
            // An attribute that a wildcard skips has no value for a key.
            if wanted
                && (info.schema_type.is_some()
                    || info.attribute_decl.is_some()
                    || info.deferred_by_cta)
            {
                deferred.extend(info.deferred_by_cta.then_some(typed.len()));
                let (namespace, local, span) =
                    (attribute.namespace, attribute.local, attribute.span);
                typed.push(TypedAttribute {
                    namespace,
                    local,
                    span,
                    written: attribute.value.into(),
                    value: info.typed_value,
                });
            }
        }
        self.locate(tag.name_span());
        // A type alternative is chosen only now.
        let chosen = mapping.type_id(self.runtime.validate_end_of_attributes().schema_type);
        if let Some(open) = self
            .open
            .last_mut()
            .filter(|_| chosen.is_some() && chosen != holder)
        {
            (open.type_id, open.has_simple_content) = (
                chosen,
                chosen.and_then(|id| shared.model.text_type(id)).is_some(),
            );
        }
        self.collect(tag.name_span(), || Event::Attributes, Expected::default());
        for (index, info) in deferred
            .into_iter()
            .zip(self.runtime.take_deferred_attribute_results())
        {
            typed[index].value = info.typed_value;
        }
        let defaults = self
            .runtime
            .take_default_attributes()
            .into_iter()
            .filter(|_| wanted);
        typed.extend(defaults.map(|default| {
            TypedAttribute {
                namespace: default
                    .namespace
                    .map_or("", |name| set.name_table.resolve_ref(name)),
                local: set.name_table.resolve_ref(default.local_name),
                span: tag.name_span(),
                written: default.value.into(),
                value: default.typed_value,
            }
        }));
        typed
    }
}

impl Handler for Run<'_> {
    fn prolog(&mut self, prolog: Prolog) {
        self.runtime
            .set_unparsed_entities(prolog.unparsed_entities.into_iter().collect());
    }

    fn start(&mut self, tag: &StartTag) {
        let (span, names) = (tag.name_span(), &self.engine.set.name_table);
        let (name, namespace) = (names.add(tag.local), self.intern_namespace(tag.namespace));
        let (mut xsi_type, mut xsi_nil) = (None, None);
        for attribute in tag
            .attributes()
            .filter(|attribute| attribute.namespace == XSI)
        {
            match attribute.local {
                "type" => xsi_type = Some(attribute.value),
                "nil" => xsi_nil = Some(attribute.value),
                _ => {}
            }
        }
        let (namespaces, expected) = (self.namespaces(tag.scope), self.expected(span));
        self.locate(span);
        let info =
            self.runtime
                .validate_element_by_id(name, namespace, xsi_type, xsi_nil, &namespaces);
        self.collect(
            span,
            || Event::Start(Name::new(tag.namespace.clone(), tag.local)),
            expected,
        );
        let (element, type_id) = (
            self.engine.mapping.element(info.element_decl),
            self.engine.mapping.type_id(info.schema_type),
        );
        if info.element_decl.is_none()
            && info.schema_type.is_none()
            && self.runtime.content_processing() == ContentProcessing::Lax
        {
            let name = (&**tag.namespace, tag.local);
            self.unchecked
                .note(UncheckedKind::Element, namespace, name, self.file, span);
        }
        self.elements.extend(element);
        self.types.extend(type_id);
        let has_simple_content = info.content_type == Some(ContentType::TextOnly);
        self.open.push(Open {
            name,
            span,
            type_id,
            has_simple_content,
            has_stray_child: false,
            scope: tag.scope.clone(),
            namespaces,
        });
        let is_skipped = self.runtime.content_processing() == ContentProcessing::Skip;
        self.keys.start(
            tag.namespace,
            names.resolve_ref(name),
            element,
            span,
            is_skipped,
        );
        let attributes = self.attributes(tag, type_id);
        self.keys.attributes(&attributes);
    }

    fn text(&mut self, text: &str, span: Span) {
        let type_id = self.open.last().and_then(|open| open.type_id);
        if chars::is_blank(text) {
            self.runtime.validate_whitespace(text);
        } else {
            self.runtime.validate_text(
                &type_id.map_or(text.into(), |id| self.engine.shared.traits.repair(id, text)),
            );
            self.note_value(type_id, text);
        }
        self.collect(span, || Event::Text, Expected::default());
    }

    fn end(&mut self, tag: Span) {
        let Some(open) = self.open.last() else { return };
        let (span, type_id, has_simple_content) =
            (open.span, open.type_id, open.has_simple_content);
        let expected = self.expected(span);
        self.locate(span);
        if self.keys.wants_content() {
            let info = self.runtime.validate_end_element();
            self.keys.end(match info.typed_value {
                _ if !has_simple_content => Content::Complex,
                _ if info.is_nil => Content::Nil,
                Some(value) => Content::Value(value),
                None => Content::Invalid,
            });
        } else {
            self.runtime.validate_end_element_novalue();
            self.keys.end(Content::Complex);
        }
        let file = self.file;
        self.collect(
            span,
            || Event::End {
                type_id,
                text: explain::text_before(file, span, tag),
            },
            expected,
        );
        self.open.pop();
    }

    fn is_done(&self) -> bool {
        self.faults.len() >= limits::DOCUMENT_ERRORS
    }
}
