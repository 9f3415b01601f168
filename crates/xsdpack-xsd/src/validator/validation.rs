//! One document's way through the validator: what is kept from event to event.

use super::globals::Globals;
use super::identity::Checker;
use super::ids::Ids;
use super::messages::Faults;
use super::open::{InheritedAttribute, OpenElement, SimpleContent};
use super::outcome::{Against, Options, Outcome, Unchecked, UncheckedKind};
use super::schema::Schema;
use super::trees::Trees;
use super::usage::UsageLog;
use crate::model::Model;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xsdpack_xml::diagnostic::{Diagnostic, Span};
use xsdpack_xml::{Handler, Input, Name, Prolog, Scope, StartTag, XINCLUDE};

impl Schema {
    /// `Err` is for a document that gets no verdict, as when it is not well-formed.
    /// The places of a streamed `input` must go through [`Input::locate`] before they are shown.
    pub fn validate(&self, input: Input, options: Options) -> Result<Outcome, Diagnostic> {
        let mut validation = Validation::new(self, input, options);
        input.read(&mut validation)?;
        Ok(validation.finish())
    }
}

/// Takes the events of `input`, and then gives the [`Outcome`].
pub struct Validation<'a> {
    pub(super) schema: &'a Schema,
    pub(super) globals: &'a Globals,
    pub(super) model: &'a Model,
    pub(super) against: Against,
    pub(super) open: Vec<OpenElement<'a>>,
    /// How many open elements, beyond those, are not assessed.
    pub(super) skipped: usize,
    /// The namespace declarations in force, each with the depth from which they are.
    scopes: Vec<(usize, Arc<Scope>)>,
    /// What the text of the innermost element has turned out to be.
    pub(super) simple_content: SimpleContent,
    /// The inheritable attributes of the open elements, outermost first.
    pub(super) inherited: Vec<InheritedAttribute>,
    pub(super) ids: Ids,
    pub(super) keys: Checker<'a>,
    pub(super) trees: Trees,
    pub(super) usage: Option<UsageLog>,
    pub(super) faults: Faults<'a>,
    pub(super) has_undeclared_names: bool,
    unchecked: Vec<Unchecked>,
    unchecked_namespaces: FxHashSet<(UncheckedKind, Arc<str>)>,
}

impl<'a> Validation<'a> {
    pub fn new(schema: &'a Schema, input: Input<'a>, options: Options) -> Self {
        let globals = &schema.globals;
        let model = globals.model();
        Self {
            schema,
            globals,
            model,
            against: options.against,
            open: Vec::new(),
            skipped: 0,
            scopes: Vec::new(),
            simple_content: SimpleContent::Absent,
            inherited: Vec::new(),
            ids: Ids::new(globals.is_1_1()),
            keys: Checker::new(model, &schema.matchers, input),
            trees: Trees::default(),
            usage: options.usage.then(UsageLog::default),
            faults: Faults::new(globals, input),
            has_undeclared_names: false,
            unchecked: Vec::new(),
            unchecked_namespaces: FxHashSet::default(),
        }
    }

    pub fn finish(mut self) -> Outcome {
        if !self.is_done() {
            self.ids.check_references(&mut self.faults);
        }

        let used = self
            .usage
            .map(|log| log.finish(self.model, self.faults.input));
        let (usage, deprecated) = used.unwrap_or_default();
        Outcome {
            errors: self.faults.finish(self.keys.into_errors()),
            usage,
            deprecated,
            unchecked: self.unchecked,
            has_undeclared_names: self.has_undeclared_names,
        }
    }

    /// Keeps the declarations of `tag`, which has just been opened, for the QNames in its text.
    #[inline]
    pub(super) fn enter_scope(&mut self, tag: &StartTag) {
        let current = self.scopes.last();
        if current.is_none_or(|(_, scope)| !Arc::ptr_eq(scope, tag.scope)) {
            self.scopes.push((self.open.len(), tag.scope.clone()));
        }
    }

    /// The declarations in force at the innermost element.
    #[inline]
    pub(super) fn scope(&self) -> &Scope {
        &self.scopes[self.scopes.len() - 1].1
    }

    /// Forgets what held only for the innermost element.
    #[inline]
    pub(super) fn leave_element(&mut self) {
        let depth = self.open.len();
        self.scopes.pop_if(|(from, _)| *from == depth);
        while self
            .inherited
            .pop_if(|given| given.depth == depth)
            .is_some()
        {}
        self.open.truncate(depth - 1);
    }

    /// Notes what a lax wildcard accepts without a declaration, if it is the first of its namespace.
    pub(super) fn note_unchecked(&mut self, kind: UncheckedKind, name: Name, span: Span) {
        self.has_undeclared_names = true;
        if self
            .unchecked_namespaces
            .insert((kind, name.namespace.clone()))
        {
            let place = self.faults.input.place(span);
            self.unchecked.push(Unchecked { kind, name, place });
        }
    }
}

impl Handler for Validation<'_> {
    fn prolog(&mut self, prolog: Prolog) {
        self.faults.has_external_dtd = prolog.system_id.is_some();
        self.ids.unparsed_entities = prolog.unparsed_entities.into_iter().collect();
    }

    #[inline]
    fn start(&mut self, tag: &StartTag) {
        if tag.local == "include" && &**tag.namespace == XINCLUDE {
            self.faults.xinclude.get_or_insert(tag.name_span());
        }
        if self.trees.are_open() {
            self.check_size_of_trees(tag);
        }

        if self.skipped > 0 {
            self.skip_element(tag);
        } else {
            self.start_element(tag);
        }
    }

    #[inline]
    fn text(&mut self, text: &str, span: Span) {
        if self.skipped == 0 {
            self.check_text(text, span);
        } else {
            self.trees.text(text, span);
        }
    }

    #[inline]
    fn end(&mut self, _tag: Span) {
        if self.skipped == 0 {
            return self.end_element();
        }

        self.skipped -= 1;
        self.trees.close_untyped();
    }

    #[inline]
    fn is_done(&self) -> bool {
        self.faults.is_full()
    }
}
