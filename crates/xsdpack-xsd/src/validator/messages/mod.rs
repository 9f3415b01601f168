//! The faults of a document, in words. Each names its place and the rule that it breaks.
//!
//! `elements`, `attributes` and `values` have a function for each fault.

mod attributes;
mod elements;
mod values;

pub use values::InformationItem;

use super::globals::Globals;
use crate::limits;
use xsdpack_xml::diagnostic::wording::{self, some_of};
use xsdpack_xml::diagnostic::{Diagnostic, Span, codes};
use xsdpack_xml::{Input, Name, chars};

/// How many expected names an error lists.
const LISTED: usize = 12;
const XINCLUDE_NOTE: &str = "XInclude is not expanded: the document is validated as it is written";

pub struct Faults<'a> {
    globals: &'a Globals,
    pub input: Input<'a>,
    errors: Vec<Diagnostic>,
    /// Whether no more are wanted.
    is_full: bool,
    failed_assertions: usize,
    /// The indexes of the errors that are about stray text.
    in_text: Vec<usize>,
    /// Whether the document would take defaults from a file that is never read.
    pub has_external_dtd: bool,
    /// The first `xi:include`.
    pub xinclude: Option<Span>,
}

impl<'a> Faults<'a> {
    pub fn new(globals: &'a Globals, input: Input<'a>) -> Self {
        Self {
            globals,
            input,
            errors: Vec::new(),
            is_full: false,
            failed_assertions: 0,
            in_text: Vec::new(),
            has_external_dtd: false,
            xinclude: None,
        }
    }

    /// Failed assertions do not count, as they cause no other fault.
    #[inline]
    pub fn count(&self) -> usize {
        self.errors.len() - self.failed_assertions
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// The errors with those of the identity constraints, in the order of the document.
    pub fn finish(mut self, of_keys: Vec<Diagnostic>) -> Vec<Diagnostic> {
        self.move_to_stray_text();

        self.errors.extend(of_keys);
        self.errors
            .sort_by_key(|error| error.place().map(|place| place.span));
        self.errors.truncate(limits::DOCUMENT_ERRORS);

        self.mention_xinclude();
        self.errors
    }

    /// The start of an error, to which the caller adds what was expected.
    fn at(&self, span: Span, message: String) -> Diagnostic {
        codes::DOCUMENT_INVALID
            .error(message)
            .at(self.input.place(span))
    }

    /// Keeps `error`, which is about breaking the validation rule `rule`.
    fn add(&mut self, rule: &str, error: Diagnostic) {
        self.errors
            .push(error.note(format!("XML Schema's rule `{rule}`")));
        self.is_full |= self.errors.len() >= limits::DOCUMENT_ERRORS;
    }

    /// Ends the validation at one of our limits.
    pub fn stop(&mut self, span: Span, message: String) {
        self.is_full = true;
        let error = codes::LIMIT_EXCEEDED.error(message);
        self.errors.push(error.at(self.input.place(span)));
    }

    /// Stray text may come lines after the tag at which its span starts.
    fn move_to_stray_text(&mut self) {
        if self.in_text.is_empty() {
            return;
        }
        let places = self
            .in_text
            .iter()
            .filter_map(|&index| self.errors[index].place());
        let spans: Vec<_> = places.map(|place| place.span).collect();

        // If the file cannot be read again, that is reported when the places are located.
        let texts = self.input.texts_at(&spans).unwrap_or_default();
        for (&index, text) in self.in_text.iter().zip(texts) {
            if !chars::is_blank(&text)
                && let Some(place) = self.errors[index].places_mut().next()
            {
                let start = place.span.start() + chars::leading_space(&text);
                place.span = Span::new(start, place.span.end());
            }
        }
    }

    /// An `xi:include` that a wildcard accepted may still be why a key or an element is missing.
    fn mention_xinclude(&mut self) {
        let mut notes = self.errors.iter().flat_map(|error| &error.notes);
        if let Some(span) = self.xinclude
            && !notes.any(|note| note == XINCLUDE_NOTE)
            && let Some(first) = self.errors.first_mut()
        {
            *first = first
                .clone()
                .label(self.input.place(span), "what this includes was not read")
                .note(XINCLUDE_NOTE);
        }
    }
}

fn local_names(names: &[&Name]) -> String {
    some_of(names.iter().map(|name| &name.local), LISTED)
}

/// Suggests the same name in another namespace, or else a similar name.
fn suggest_name(error: Diagnostic, namespace: &str, local: &str, allowed: &[&Name]) -> Diagnostic {
    let namesake = allowed
        .iter()
        .find(|name| *name.local == *local && *name.namespace != *namespace);

    match namesake {
        Some(namesake) => error.help(format!(
            "`{local}` belongs in {}, but here it is in {}",
            wording::namespace(&namesake.namespace),
            wording::namespace(namespace),
        )),
        None => error.suggest(local, allowed.iter().map(|name| &*name.local)),
    }
}

/// Which names a wildcard takes, as "in any namespace" or "in namespace `urn:a`".
fn describe_wildcard(wildcard: &crate::model::Wildcard) -> String {
    use crate::model::Namespaces::{AllBut, Only};

    let (Only(listed) | AllBut(listed)) = &wildcard.namespaces;
    let names: Vec<_> = listed
        .iter()
        .take(LISTED)
        .map(|name| wording::namespace(name))
        .collect();
    match &wildcard.namespaces {
        AllBut(_) if names.is_empty() => "in any namespace".into(),
        AllBut(_) => format!("that is not in {}", names.join(" or in ")),
        Only(_) if names.is_empty() => "in none of the namespaces".into(),
        Only(_) => format!("in {}", names.join(" or in ")),
    }
}
