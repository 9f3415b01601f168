//! The engine's errors in a document, with what was expected and what may have been meant.

use super::faults::reword;
use crate::diagnostic::wording::{self, some_of};
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::model::{ElementId, Model, Term, TypeId};
use crate::xml::{Input, Name, XINCLUDE, chars};
use rustc_hash::FxHashSet;

/// How many expected names or values an error lists.
const LISTED: usize = 12;
const XINCLUDE_NOTE: &str = "XInclude is not expanded: the document is validated as it is written";

/// The validation rules of Structures, by the names that it gives them.
pub mod rules {
    pub const CONTENT_MODEL: &str = "cvc-complex-type.2.4";
    pub const UNKNOWN_ATTRIBUTE: &str = "cvc-complex-type.3.2";
    pub const REQUIRED_ATTRIBUTE: &str = "cvc-complex-type.4";
    pub const NIL_CONTENT: &str = "cvc-elt.3.2.1";
    pub const DANGLING_IDREF: &str = "cvc-id.1";
    pub const ASSERTION: &str = "cvc-assertion";
    pub const UNKNOWN_XSI_TYPE: &str = "cvc-elt.4.1";

    /// Whether a start tag that breaks `rule` is not allowed where it stands.
    pub fn is_about_place(rule: &str) -> bool {
        rule.starts_with(CONTENT_MODEL) || rule == NIL_CONTENT
    }

    /// Whether a start tag that breaks `rule` has no type to validate its content against:
    /// it is undeclared, its `xsi:type` is wrong, or it lacks the one that an abstract type needs.
    pub fn leaves_no_type(rule: &str) -> bool {
        rule == "cvc-elt.1" || rule.starts_with("cvc-elt.4") || rule == "cvc-type.2"
    }
}

/// What the engine was being told when it complained.
pub enum Event {
    Start(Name),
    Attribute {
        name: Name,
        value: String,
        type_id: Option<TypeId>,
    },
    /// The end of the attributes.
    Attributes,
    Text,
    End {
        type_id: Option<TypeId>,
        text: String,
    },
    /// The end of the document.
    Document,
}

/// What could have come instead. Empty unless an explanation was asked for.
#[derive(Clone, Default)]
pub struct Expected {
    pub elements: Vec<(Name, Option<ElementId>)>,
    pub attributes: Vec<Name>,
    /// The open element's local name and type.
    pub within: Option<(String, Option<TypeId>)>,
}

/// A broken rule that the engine overlooks.
pub struct Violation {
    pub rule: &'static str,
    pub message: String,
}

impl Violation {
    /// `value` is not in the lexical space of its type, which `what` describes.
    pub fn of_literal(value: &str, what: &str) -> Self {
        Self {
            rule: "cvc-datatype-valid",
            message: format!("`{}` is not {what}", wording::excerpt(value, 100)),
        }
    }
}

pub struct Fault {
    pub rule: &'static str,
    pub message: String,
    pub span: Span,
    pub event: Event,
    pub expected: Expected,
}

impl Fault {
    /// Whether its message is better for knowing what was [`Expected`].
    pub fn wants_expected(&self) -> bool {
        self.rule.starts_with(rules::CONTENT_MODEL)
            || self.rule.starts_with(rules::UNKNOWN_ATTRIBUTE)
    }
}

/// What a document would take from other files, which are never read.
#[derive(Default)]
pub struct Unexpanded {
    pub has_external_dtd: bool,
    /// The first `xi:include`.
    pub xinclude: Option<Span>,
}

impl Unexpanded {
    /// An `xi:include` that a wildcard accepted may still be why a key or an element is missing.
    pub fn mention_xinclude(&self, file: Input, errors: &mut [Diagnostic]) {
        let mut notes = errors.iter().flat_map(|error| &error.notes);
        if let Some(span) = self.xinclude
            && !notes.any(|note| note == XINCLUDE_NOTE)
            && let Some(first) = errors.first_mut()
        {
            *first = first
                .clone()
                .label(file.place(span), "what this includes was not read")
                .note(XINCLUDE_NOTE);
        }
    }
}

/// Where to show each of `faults`. Stray text may come lines after the tag at which its span starts.
fn shown_spans(file: Input, faults: &[Fault]) -> Vec<Span> {
    let is_in_text = |fault: &&Fault| matches!(fault.event, Event::Text);
    let in_text: Vec<_> = faults
        .iter()
        .filter(is_in_text)
        .map(|fault| fault.span)
        .collect();

    // If the file cannot be read again, that is reported when the places are located.
    let mut texts = Vec::new().into_iter();
    if !in_text.is_empty() {
        texts = file.texts_at(&in_text).unwrap_or_default().into_iter();
    }

    let mut spans = Vec::new();
    for fault in faults {
        let mut start = fault.span.start();
        if is_in_text(&fault)
            && let Some(text) = texts.next()
            && !chars::is_blank(&text)
        {
            start += chars::leading_space(&text);
        }
        spans.push(Span::new(start, fault.span.end()));
    }
    spans
}

pub fn diagnostics(
    model: &Model,
    file: Input,
    faults: &[Fault],
    unexpanded: &Unexpanded,
) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for (fault, span) in faults.iter().zip(shown_spans(file, faults)) {
        let mut error = describe(model, fault).at(file.place(span));

        if matches!(&fault.event, Event::Start(name) if &*name.namespace == XINCLUDE) {
            error = error.note(XINCLUDE_NOTE).help(
                "write the included content in place, or expand it first, as `xmllint --xinclude` does",
            );
        }
        if unexpanded.has_external_dtd && fault.rule == rules::REQUIRED_ATTRIBUTE {
            error = error.note("the external DTD is never read, so its defaults do not apply");
        }

        errors.push(error.note(format!("XML Schema's rule `{}`", fault.rule)));
    }
    errors
}

fn describe(model: &Model, fault: &Fault) -> Diagnostic {
    let expected = &fault.expected;
    let is_about_content = fault.rule.starts_with(rules::CONTENT_MODEL);

    match (&fault.event, &expected.within) {
        (Event::Start(name), Some((parent, _))) if is_about_content => {
            let message = format!(
                "the element `{}` is not allowed here in `{parent}`",
                name.local
            );
            let error = invalid(message).note(expected_elements(model, expected));
            suggest_name(error, name, &next_names(model, expected))
        }
        (Event::End { .. }, Some((parent, _))) if is_about_content => {
            invalid(format!("the element `{parent}` ends too soon"))
                .note(expected_elements(model, expected))
                .help("add what is missing")
        }
        (Event::Attribute { name, .. }, Some((parent, _)))
            if fault.rule.starts_with(rules::UNKNOWN_ATTRIBUTE) =>
        {
            unknown_attribute(name, parent, &expected.attributes)
        }
        (
            Event::Attribute { value, type_id, .. }
            | Event::End {
                text: value,
                type_id,
            },
            _,
        ) if !fault.rule.starts_with("cvc-complex") => {
            with_enumeration(in_engine_words(fault), model, *type_id, value)
        }
        _ if fault.rule == rules::UNKNOWN_XSI_TYPE => in_engine_words(fault)
            .help("correct the name, or add the schema that has this type under `[dependencies]`"),
        _ => in_engine_words(fault),
    }
}

fn invalid(message: String) -> Diagnostic {
    codes::DOCUMENT_INVALID.error(message)
}

fn in_engine_words(fault: &Fault) -> Diagnostic {
    invalid(wording::excerpt(&reword(&fault.message), 400))
}

fn unknown_attribute(name: &Name, element: &str, allowed: &[Name]) -> Diagnostic {
    let message = format!(
        "the attribute `{}` is not allowed on `{element}`",
        name.local
    );
    let note = match allowed {
        [] => "it takes no attributes".into(),
        _ => format!("it takes {}", local_names(allowed)),
    };
    suggest_name(invalid(message).note(note), name, allowed)
}

/// Lists the values of the type, if it has an enumeration, and suggests the one nearest to `value`.
fn with_enumeration(
    error: Diagnostic,
    model: &Model,
    type_id: Option<TypeId>,
    value: &str,
) -> Diagnostic {
    let Some(text_type) = type_id.and_then(|id| model.text_type(id)) else {
        return error;
    };
    let enumeration = model.facets(text_type).enumeration;
    if enumeration.is_empty() {
        return error;
    }

    let values = enumeration.iter().map(|facet| &facet.value);
    error
        .note(format!(
            "expected one of {}",
            some_of(values.clone(), LISTED)
        ))
        .suggest(value, values)
}

/// The names that could come next, with substitutes in place of their heads.
fn next_names(model: &Model, expected: &Expected) -> Vec<Name> {
    let mut names = Vec::new();
    for (name, declaration) in &expected.elements {
        match declaration {
            Some(head) => {
                let substitutes = model.substitutes(*head);
                names.extend(substitutes.iter().map(|&id| model[id].name.clone()));
            }
            None => names.push(name.clone()),
        }
    }

    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(name.clone()));
    names
}

fn expected_elements(model: &Model, expected: &Expected) -> String {
    let parent_type = expected.within.as_ref().and_then(|(_, type_id)| *type_id);

    match &next_names(model, expected)[..] {
        [] if parent_type.is_some_and(|id| has_element_wildcard(model, id)) => {
            "expected an element that a wildcard allows, or none".into()
        }
        [] => "expected no more elements".into(),
        [only] => format!("expected `{}`", only.local),
        names => format!("expected one of {}", local_names(names)),
    }
}

fn has_element_wildcard(model: &Model, type_id: TypeId) -> bool {
    model.element_content(type_id).is_some_and(|content| {
        let mut leaves = model.leaves(&content.particle);
        leaves.any(|leaf| matches!(leaf.term, Term::Wildcard(_)))
    })
}

fn local_names(names: &[Name]) -> String {
    some_of(names.iter().map(|name| &name.local), LISTED)
}

/// Suggests the same name in another namespace, or else a similar name.
fn suggest_name(error: Diagnostic, written: &Name, allowed: &[Name]) -> Diagnostic {
    let namesake = allowed
        .iter()
        .find(|name| name.local == written.local && name.namespace != written.namespace);

    match namesake {
        Some(namesake) => error.help(format!(
            "`{}` belongs in {}, but here it is in {}",
            namesake.local,
            wording::namespace(&namesake.namespace),
            wording::namespace(&written.namespace),
        )),
        None => error.suggest(&written.local, allowed.iter().map(|name| &*name.local)),
    }
}
