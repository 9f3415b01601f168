//! One element of a message, validated as a document of its own.

use crate::diagnostic::{Diagnostic, Place, Span};
use crate::model::{Component, Model, Space, TypeId};
use crate::resolve::{DocId, inherited_declarations};
use crate::validate::{
    Against, Options, Outcome, Root, Unchecked, UncheckedKind, Validator, Verdict,
};
use crate::wsdl::Content;
use crate::xml::{Edit, Element, TextFile};
use std::sync::Arc;

/// What has been found in a message so far.
pub struct Judgement<'a> {
    pub validator: &'a Validator,
    options: Options,
    /// The entries that had a say.
    entries: Vec<DocId>,
    pub outcome: Outcome,
}

impl<'a> Judgement<'a> {
    pub fn new(validator: &'a Validator, options: Options) -> Self {
        Self {
            validator,
            options,
            entries: Vec::new(),
            outcome: Outcome::default(),
        }
    }

    /// Another one, with nothing found yet.
    pub fn fresh(&self) -> Self {
        Self::new(self.validator, self.options)
    }

    pub fn model(&self) -> &'a Model {
        self.validator.model()
    }

    pub fn refuse(&mut self, error: Diagnostic) {
        self.outcome.errors.push(error);
    }

    pub fn merge(&mut self, other: Self) {
        self.add(other.entries, other.outcome);
    }

    fn add(&mut self, entries: Vec<DocId>, outcome: Outcome) {
        for entry in entries {
            if !self.entries.contains(&entry) {
                self.entries.push(entry);
            }
        }
        self.outcome.errors.extend(outcome.errors);
        self.outcome.unchecked.extend(outcome.unchecked);

        let usage = &mut self.outcome.usage;
        usage.components.extend(outcome.usage.components);
        usage.values.extend(outcome.usage.values);
    }

    pub fn into_verdict(self) -> Verdict {
        let first_of_set = self.model().set.entries[0];
        let mut entries = self.entries.into_iter();
        Verdict {
            entry: entries.next().unwrap_or(first_of_set),
            other_entries: entries.collect(),
            outcome: self.outcome,
        }
    }

    /// Whether `node` is in the namespace of a schema of ours.
    pub fn is_ours(&self, node: Element) -> bool {
        let mut docs = self.model().set.docs.iter();
        !node.namespace().is_empty()
            && docs.any(|doc| doc.is_ours() && *doc.namespace == *node.namespace())
    }

    pub fn declaration_of(&self, node: Element) -> Option<Component> {
        let (model, name) = (self.model(), node.name());
        let mut roots = model.set.roots();
        roots.find_map(|root| model.lookup_in(root, Space::Element, &name))
    }

    /// An entry that loads `component`.
    pub fn entry_with(&self, component: Component) -> DocId {
        let model = self.model();
        let entries = model.entries_with(component);
        entries.first().copied().unwrap_or(model.set.entries[0])
    }

    pub fn leave_unchecked(&mut self, node: Element) {
        self.outcome.unchecked.push(Unchecked {
            kind: UncheckedKind::Element,
            name: node.name(),
            place: node.place(),
        });
    }

    /// As a lax wildcard would.
    pub fn validate_if_declared(&mut self, node: Element) -> Result<(), Diagnostic> {
        let content = self.declaration_of(node).map(Content::Declared);
        self.validate(node, &content.unwrap_or(Content::Other))
    }

    pub fn validate(&mut self, node: Element, content: &Content) -> Result<(), Diagnostic> {
        let (against, component, type_id) = match *content {
            Content::Declared(one @ Component::Element(id)) => {
                (Against::Element(id), one, self.model()[id].type_id)
            }
            Content::Declared(one @ Component::Type(id)) => (Against::Type(id), one, id),
            _ => {
                self.leave_unchecked(node);
                return Ok(());
            }
        };

        let fragment = Fragment::of(node, self.model(), type_id);
        match self.verdict_on(&fragment.file, component, against) {
            Ok(mut verdict) => {
                fragment.move_back(verdict.outcome.places_mut());
                verdict.other_entries.insert(0, verdict.entry);
                self.add(verdict.other_entries, verdict.outcome);
                Ok(())
            }
            Err(mut refusal) => {
                fragment.move_back(refusal.places_mut());
                Err(refusal)
            }
        }
    }

    fn verdict_on(
        &self,
        file: &TextFile,
        component: Component,
        against: Against,
    ) -> Result<Verdict, Diagnostic> {
        // By its name it also gets the further entries that its wildcards and `xsi:type`s need.
        let root = Root::read(file)?;
        if let Ok(entry) = self.validator.entry_for(&root)
            && self.model().lookup_in(entry, Space::Element, &root.name) == Some(component)
        {
            return self.validator.judge(file, &root, self.options);
        }

        let entry = self.entry_with(component);
        let options = Options {
            against,
            ..self.options
        };
        Ok(Verdict {
            entry,
            other_entries: Vec::new(),
            outcome: self.validator.validate(entry, file, options)?,
        })
    }
}

/// An element as a document, with the namespace declarations that it inherits.
struct Fragment<'a> {
    node: Element<'a>,
    file: TextFile,
    /// Where in `file` those declarations stand.
    added: Span,
}

impl<'a> Fragment<'a> {
    /// SOAP's own attributes, such as `mustUnderstand`, are blanked unless the type declares them.
    fn of(node: Element<'a>, model: &Model, type_id: TypeId) -> Self {
        let start = node.span().start();
        let mut text = node.document.text()[node.span().range()].to_owned();

        let envelope = node.document.root().namespace();
        for attribute in node.attributes().filter(|one| one.namespace() == envelope) {
            let mut declared = model.attributes_of(type_id.into()).uses.into_iter();
            if !declared.any(|used| used.declaration.name.is(envelope, attribute.local()))
                && let Some(Edit { span, .. }) = Edit::remove_attribute(attribute)
            {
                let range = span.start() - start..span.end() - start;
                text.replace_range(range.clone(), &" ".repeat(range.len()));
            }
        }

        let declarations = inherited_declarations(node);
        let after_name = node.place().span.end() - start;
        text.insert_str(after_name, &declarations);
        Self {
            node,
            file: TextFile::from_text(&node.document.file.source.name, text),
            added: Span::new(after_name, after_name + declarations.len()),
        }
    }

    /// Points those of `places` that lie in the fragment at the same text in the message.
    fn move_back<'p>(&self, places: impl Iterator<Item = &'p mut Place>) {
        let in_message = |offset: usize| {
            let added_before = offset
                .min(self.added.end())
                .saturating_sub(self.added.start());
            self.node.span().start() + offset - added_before
        };

        for place in places.filter(|place| Arc::ptr_eq(&place.file, &self.file.source)) {
            let span = Span::new(in_message(place.span.start()), in_message(place.span.end()));
            *place = self.node.document.file.place(span);
        }
    }
}
