//! One pass over a document: its elements and text, as the engine is told of them.

use super::attributes::{Attributes, Owner};
use super::corrections::blocked_substitutes::BlockedSubstitutes;
use super::corrections::{
    assertion_defaults, empty_whitespace, nil_whitespace, unicode_whitespace,
};
use super::literals;
use super::namespaces::OpenScopes;
use super::record::Record;
use super::recovery::FaultLog;
use super::session::{Session, Sink};
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::limits;
use crate::model::{ElementId, Model, Term, TypeId};
use crate::resolve::DocId;
use crate::validate::engine::Engine;
use crate::validate::explain::{self, Event, Expected, Unexpanded, Violation};
use crate::validate::identity::{Checker, Content};
use crate::validate::{Against, Options, Outcome, UncheckedKind};
use crate::xml::{Handler, Input, Name, Prolog, StartTag, XINCLUDE, XSI, chars};
use rustc_hash::FxHashSet;
use std::cell::{Cell, RefCell};
use xsd_schema::ids::NameId;
use xsd_schema::validation::{
    ContentProcessing, ContentType, SchemaInfo, ValidationError, ValidationRoot,
};

/// Bytes in the longest value for which an error suggests another.
const LONGEST_MISSPELLING: usize = 1_000;

struct OpenElement {
    namespace: Option<NameId>,
    name: NameId,
    span: Span,
    declaration: Option<ElementId>,
    type_id: Option<TypeId>,
    content_type: Option<ContentType>,
    is_nil: bool,
    /// Whether it has had neither text nor children so far.
    is_empty: bool,
    /// Whether the engine has been given some of its text.
    has_text: bool,
    /// Whether an assertion of its own type, or of an ancestor's, can see it.
    is_asserted: bool,
    /// What is wrong with its value, although the engine may accept it.
    bad_value: Option<Violation>,
}

impl OpenElement {
    /// Whether nothing depends on what its text says. The engine would still keep all of it, which
    /// for a root with mixed content grows with the document.
    fn takes_any_text(&self, model: &Model) -> bool {
        let is_unconstrained = match self.content_type {
            Some(content_type) => content_type == ContentType::Mixed,
            None => self.type_id.is_none(),
        };
        is_unconstrained
            && !self.is_nil
            && !self.is_asserted
            && self.declaration.is_none_or(|id| model[id].preset.is_none())
    }
}

pub struct Run<'a> {
    session: Session<'a>,
    file: Input<'a>,
    open: Vec<OpenElement>,
    scopes: OpenScopes,
    attributes: Attributes<'a>,
    keys: Checker<'a>,
    substitutes: BlockedSubstitutes,
    record: Record<'a>,
    unexpanded: Unexpanded,
    /// The text since the last tag, if it is short enough to be a misspelt value.
    last_text: String,
}

impl<'a> Run<'a> {
    /// `faulty_spans` are the places where an error should say what was expected.
    pub fn new(
        engine: Engine<'a>,
        file: Input<'a>,
        options: Options,
        errors: &'a RefCell<Vec<ValidationError>>,
        faulty_spans: FxHashSet<Span>,
    ) -> Result<Self, Diagnostic> {
        let mut runtime = engine.validator.start_run(Sink(errors));
        runtime.set_validation_root(validation_root(engine, options.against)?);

        Ok(Self {
            session: Session {
                engine,
                runtime,
                errors,
                faulty_spans,
                log: FaultLog::default(),
                last_namespace: Cell::default(),
            },
            file,
            open: Vec::new(),
            scopes: OpenScopes::default(),
            attributes: Attributes::default(),
            keys: Checker::new(&engine.shared.model, &engine.shared.matchers, file),
            substitutes: BlockedSubstitutes::default(),
            record: Record::new(engine, file, options.usage),
            unexpanded: Unexpanded::default(),
            last_text: String::new(),
        })
    }

    pub fn read(&mut self) -> Result<(), Diagnostic> {
        crate::xml::read_beside(self.file, self)?;

        if !self.is_done() {
            let ending = self.session.runtime.end_validation();
            self.session.errors.borrow_mut().extend(ending.err());
            self.session
                .collect(Span::at(0), || Event::Document, &Expected::default());
        }
        Ok(())
    }

    /// The places of the faults whose messages should say what was expected.
    pub fn faulty_spans(&self) -> FxHashSet<Span> {
        let faults = self.session.log.faults.iter();
        let wanting = faults.filter(|fault| fault.wants_expected());
        wanting.map(|fault| fault.span).collect()
    }

    pub fn finish(self) -> (Outcome, FxHashSet<DocId>) {
        let model = &self.session.engine.shared.model;
        let faults = &self.session.log.faults;

        let mut errors = explain::diagnostics(model, self.file, faults, &self.unexpanded);
        errors.extend(self.keys.into_errors());
        errors.sort_by_key(|error| error.place().map(|place| place.span));
        errors.truncate(limits::DOCUMENT_ERRORS);
        self.unexpanded.mention_xinclude(self.file, &mut errors);

        self.record.finish(errors)
    }

    /// What could come at `span`, if an earlier pass found a fault there.
    fn expected(&self, span: Span) -> Expected {
        let within = self.open.last().map(|open| (open.name, open.type_id));
        self.session.expected(span, within)
    }

    /// Tells the engine of a start tag, without its attributes, and makes it the open element.
    fn open_element(&mut self, tag: &StartTag) {
        let engine = self.session.engine;
        let span = tag.name_span();
        let local = engine.set.name_table.add(tag.local);
        let namespace = self.session.intern_namespace(tag.namespace);
        self.scopes.enter(self.open.len(), tag.scope, &self.session);
        let expected = self.expected(span);

        let parent_type = self.open.last().and_then(|parent| parent.type_id);
        let blocked =
            self.substitutes
                .check(engine, &self.session.runtime, parent_type, namespace, local);

        let (xsi_type, xsi_nil) = type_and_nil(tag);
        self.session.locate(span);
        let info = self.session.runtime.validate_element_by_id(
            local,
            namespace,
            xsi_type,
            xsi_nil,
            self.scopes.current(),
        );
        let declaration = engine.mapping.element(info.element_decl);

        self.session.log.enter();
        let event = || Event::Start(Name::new(tag.namespace.clone(), tag.local));
        self.session.collect(span, event, &expected);
        self.session.add(blocked, span, event);
        if self.session.log.is_misplaced() && !self.is_own_declaration(declaration, parent_type) {
            self.session.log.mute();
        }

        if self.is_unchecked(&info) {
            let name = (&**tag.namespace, tag.local);
            self.record
                .unchecked
                .note(UncheckedKind::Element, namespace, name, span);
        }

        let mut is_asserted = false;
        if let Some(parent) = self.open.last_mut() {
            parent.is_empty = false;
            is_asserted = parent.is_asserted;
        }
        self.open.push(OpenElement {
            namespace,
            name: local,
            span,
            declaration,
            type_id: engine.mapping.type_id(info.schema_type),
            content_type: info.content_type,
            is_nil: info.is_nil,
            is_empty: true,
            has_text: false,
            is_asserted,
            bad_value: None,
        });
    }

    /// The engine validates a misplaced element against the global declaration of its name.
    /// That is the wrong one if the parent declares a local element of that name.
    fn is_own_declaration(&self, global: Option<ElementId>, parent_type: Option<TypeId>) -> bool {
        let model = &self.session.engine.shared.model;
        let (Some(global), Some(content)) =
            (global, parent_type.and_then(|id| model.element_content(id)))
        else {
            return false;
        };

        !model.leaves(&content.particle).any(|leaf| {
            matches!(leaf.term, Term::Element(id) if id != global && model[id].name == model[global].name)
        })
    }

    fn is_unchecked(&self, info: &SchemaInfo) -> bool {
        info.element_decl.is_none()
            && info.schema_type.is_none()
            && self.session.runtime.content_processing() == ContentProcessing::Lax
            && !self.session.log.is_muted()
    }

    /// Validates the attributes of the open element, which may choose a type alternative.
    fn validate_attributes(&mut self, tag: &StartTag) {
        let Some(open) = self.open.last_mut() else {
            return;
        };
        let engine = self.session.engine;

        let owner = Owner {
            tag,
            name: open.name,
            declaration: open.declaration,
            type_id: open.type_id,
            namespaces: self.scopes.current(),
            has_asserting_ancestor: open.is_asserted,
            is_key_field: self.keys.wants_attributes(),
        };
        let (chosen, fields) =
            self.attributes
                .validate(&mut self.session, &mut self.record, &owner);
        self.keys.attributes(&fields);

        // Usage counts the type that is declared or named by `xsi:type`, not an alternative's.
        self.record.element(open.declaration, open.type_id);
        if let Some(chosen) = chosen
            && chosen.schema_type.is_some()
        {
            open.type_id = engine.mapping.type_id(chosen.schema_type);
            open.content_type = chosen.content_type;
        }
        open.is_asserted |= assertion_defaults::has_assertions(engine, open.type_id);
    }

    /// Passes the value of `open` to the engine, in a form that it reads correctly.
    fn value(session: &mut Session, open: &mut OpenElement, text: &str) {
        let Some(type_id) = open.type_id else {
            return session.runtime.validate_text(text);
        };

        let respelt = literals::respell(session.engine, type_id, text);
        session
            .runtime
            .validate_text(respelt.as_deref().unwrap_or(text));
        open.bad_value = literals::violation(session.engine, type_id, text);
    }

    /// Ends the open element in the engine, and gives its value if a key wants it.
    fn close_element(&mut self, open: &OpenElement) -> Content {
        let runtime = &mut self.session.runtime;
        if !self.keys.wants_content() {
            runtime.validate_end_element_novalue();
            return Content::Complex;
        }

        let info = runtime.validate_end_element();
        if open.content_type != Some(ContentType::TextOnly) {
            Content::Complex
        } else if info.is_nil {
            Content::Nil
        } else {
            info.typed_value.map_or(Content::Invalid, Content::Value)
        }
    }
}

impl Handler for Run<'_> {
    fn prolog(&mut self, prolog: Prolog) {
        self.unexpanded.has_external_dtd = prolog.system_id.is_some();
        let entities = prolog.unparsed_entities.into_iter().collect();
        self.session.runtime.set_unparsed_entities(entities);
    }

    fn start(&mut self, tag: &StartTag) {
        if tag.local == "include" && &**tag.namespace == XINCLUDE {
            self.unexpanded.xinclude.get_or_insert(tag.name_span());
        }

        self.last_text.clear();

        let faults_before = self.session.log.faults.len();
        self.open_element(tag);
        let Some(open) = self.open.last() else { return };

        let is_muted = self.session.log.is_muted();
        let is_skipped = self.session.runtime.content_processing() == ContentProcessing::Skip;
        let names = &self.session.engine.set.name_table;
        let namespace = open.namespace.map_or("", |id| names.resolve_ref(id));
        self.keys.start(
            (namespace, names.resolve_ref(open.name)),
            open.declaration,
            open.span,
            is_skipped || is_muted,
        );
        self.validate_attributes(tag);

        if self.session.log.is_muted() {
            self.keys.excuse_skipped_content();
        } else if self.session.log.faults.len() > faults_before {
            self.keys.excuse_missing_fields();
        }
    }

    fn text(&mut self, text: &str, span: Span) {
        let Some(open) = self.open.last_mut() else {
            return;
        };
        let session = &mut self.session;
        open.is_empty = false;
        if open.has_text && open.takes_any_text(&session.engine.shared.model) {
            return;
        }
        open.has_text = true;

        let violation = if chars::is_blank(text) {
            session.runtime.validate_whitespace(text);
            let model = &session.engine.shared.model;
            nil_whitespace::check_content(open.is_nil, open.content_type)
                .or_else(|| empty_whitespace::check(model, open.type_id, open.content_type))
        } else {
            Self::value(session, open, text);
            self.record.value(open.type_id, text);
            if text.len() <= LONGEST_MISSPELLING {
                self.last_text.push_str(text);
            }
            unicode_whitespace::check(text, open.is_nil, open.content_type)
        };

        session.collect(span, || Event::Text, &Expected::default());
        session.add(violation, span, || Event::Text);
    }

    fn end(&mut self, _tag: Span) {
        let Some(span) = self.open.last().map(|open| open.span) else {
            return;
        };
        let expected = self.expected(span);
        let Some(mut open) = self.open.pop() else {
            return;
        };

        if open.is_asserted
            && open.is_empty
            && !open.is_nil
            && open.content_type == Some(ContentType::TextOnly)
            && let Some(default) =
                assertion_defaults::of_element(self.session.engine, open.declaration)
        {
            Self::value(&mut self.session, &mut open, default);
        }

        self.session.locate(span);
        let content = self.close_element(&open);

        let faults_before = self.session.log.faults.len();
        let event = || Event::End {
            type_id: open.type_id,
            text: chars::trim(&self.last_text).into(),
        };
        self.session.collect(span, event, &expected);
        self.session.add(open.bad_value, span, event);
        self.session.log.leave();
        self.scopes.leave(self.open.len());
        self.last_text.clear();

        if self.session.log.faults.len() > faults_before {
            self.keys.excuse_missing_fields();
        }
        self.keys.end(content);
    }

    fn is_done(&self) -> bool {
        self.session.log.faults.len() >= limits::DOCUMENT_ERRORS
    }
}

fn validation_root(engine: Engine, against: Against) -> Result<ValidationRoot, Diagnostic> {
    let root = match against {
        Against::Declaration => Some(ValidationRoot::Declaration),
        Against::Element(id) => engine.mapping.element_key(id).map(ValidationRoot::Element),
        Against::Type(id) => engine.mapping.type_key(id).map(ValidationRoot::Type),
    };
    root.ok_or_else(|| {
        codes::USAGE
            .error("this component is not in effect, so nothing can be validated against it")
    })
}

/// The values of `xsi:type` and `xsi:nil`, which the engine needs before the other attributes.
fn type_and_nil<'t>(tag: &StartTag<'t>) -> (Option<&'t str>, Option<&'t str>) {
    let (mut xsi_type, mut xsi_nil) = (None, None);
    for attribute in tag.attributes() {
        match (attribute.local, attribute.namespace) {
            ("type", XSI) => xsi_type = Some(chars::trim(attribute.value)),
            ("nil", XSI) => xsi_nil = Some(nil_whitespace::collapsed(attribute.value)),
            _ => {}
        }
    }
    (xsi_type, xsi_nil)
}
