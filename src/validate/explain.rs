//! The engine's errors in a document, with what was expected and what may have been meant.

use super::faults::reword;
use crate::diagnostic::wording::{self, some_of};
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::model::{ElementId, Model, Term, TypeId};
use crate::xml::{Name, TextFile};

const LISTED: usize = 12;
/// The rule that children must follow the content model.
pub const CONTENT_RULE: &str = "cvc-complex-type.2.4";

/// What the engine was being told when it complained.
pub enum Event {
    Start(Name),
    Attribute {
        name: Name,
        value: String,
        type_id: Option<TypeId>,
    },
    Attributes,
    Text,
    End {
        type_id: Option<TypeId>,
        text: String,
    },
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

pub struct Fault {
    pub rule: &'static str,
    pub message: String,
    pub span: Span,
    pub event: Event,
    pub expected: Expected,
}

/// The text, as written, between the tags of an element without children.
pub fn text_before(file: &TextFile, start: Span, end: Span) -> String {
    let inside = file
        .text()
        .get(start.end()..end.start())
        .unwrap_or_default();
    inside
        .rsplit_once('>')
        .map_or("", |(_, text)| text)
        .trim()
        .to_owned()
}

pub fn diagnostics(model: &Model, file: &TextFile, mut faults: Vec<Fault>) -> Vec<Diagnostic> {
    // An element that is out of place is often said to be undeclared as well.
    faults.dedup_by(|next, first| {
        next.span == first.span
            && matches!(
                (&first.event, &next.event),
                (Event::Start(_), Event::Start(_))
            )
    });
    let diagnostic = |fault: &Fault| {
        describe(model, fault)
            .at(file.place(fault.span))
            .note(format!("XML Schema's rule `{}`", fault.rule))
    };
    faults.iter().map(diagnostic).collect()
}

fn describe(model: &Model, fault: &Fault) -> Diagnostic {
    let error = |message: String| codes::DOCUMENT_INVALID.error(message);
    let plain = || error(wording::excerpt(&reword(&fault.message), 400));
    let is_about_content = fault.rule.starts_with(CONTENT_RULE);
    match (&fault.event, &fault.expected.within) {
        (Event::Start(name), Some((parent, _))) if is_about_content => {
            let found = with_expected(
                error(format!(
                    "the element `{}` is not allowed here in `{parent}`",
                    name.local
                )),
                model,
                &fault.expected,
            );
            suggest_name(found, name, &next_names(model, &fault.expected))
        }
        (Event::End { .. }, Some((parent, _))) if is_about_content => with_expected(
            error(format!("the element `{parent}` ends too soon")),
            model,
            &fault.expected,
        )
        .help("add what is missing"),
        (Event::Attribute { name, .. }, Some((parent, _)))
            if fault.rule.starts_with("cvc-complex-type.3.2") =>
        {
            let allowed = &fault.expected.attributes;
            let note = match allowed.is_empty() {
                true => "it takes no attributes".into(),
                false => format!(
                    "it takes {}",
                    some_of(allowed.iter().map(|name| &name.local), LISTED)
                ),
            };
            suggest_name(
                error(format!(
                    "the attribute `{}` is not allowed on `{parent}`",
                    name.local
                ))
                .note(note),
                name,
                allowed,
            )
        }
        (
            Event::Attribute {
                value: text,
                type_id,
                ..
            }
            | Event::End { text, type_id },
            _,
        ) if !fault.rule.starts_with("cvc-complex") => {
            let values = type_id
                .and_then(|id| model.text_type(id))
                .map(|id| model.facets(id).enumeration)
                .unwrap_or_default();
            let values = || values.iter().map(|facet| &facet.value);
            match values().next() {
                Some(_) => plain()
                    .note(format!("expected one of {}", some_of(values(), LISTED)))
                    .suggest(text, values()),
                None => plain(),
            }
        }
        _ => plain(),
    }
}

/// The names that could come next, with substitutes in place of their heads.
fn next_names(model: &Model, expected: &Expected) -> Vec<Name> {
    let names = expected.elements.iter().flat_map(|(name, id)| match id {
        Some(id) => model
            .substitutes(*id)
            .into_iter()
            .map(|id| model[id].name.clone())
            .collect(),
        None => vec![name.clone()],
    });
    let mut seen = rustc_hash::FxHashSet::default();
    names.filter(|name| seen.insert(name.clone())).collect()
}

fn with_expected(error: Diagnostic, model: &Model, expected: &Expected) -> Diagnostic {
    let names = next_names(model, expected);
    let content = expected
        .within
        .as_ref()
        .and_then(|(_, id)| model.element_content((*id)?));
    let has_wildcard = content.is_some_and(|content| {
        model
            .leaves(&content.particle)
            .any(|leaf| matches!(leaf.term, Term::Wildcard(_)))
    });
    error.note(match (&names[..], has_wildcard) {
        ([], true) => "expected an element that a wildcard allows, or none".into(),
        ([], false) => "expected no more elements".into(),
        ([only], _) => format!("expected `{}`", only.local),
        _ => format!(
            "expected one of {}",
            some_of(names.iter().map(|name| &name.local), LISTED)
        ),
    })
}

fn suggest_name(error: Diagnostic, written: &Name, allowed: &[Name]) -> Diagnostic {
    match allowed
        .iter()
        .find(|name| name.local == written.local && name.namespace != written.namespace)
    {
        Some(twin) => {
            let (wanted, found) = (
                wording::namespace(&twin.namespace),
                wording::namespace(&written.namespace),
            );
            error.help(format!(
                "`{}` belongs in {wanted}, but here it is in {found}",
                twin.local
            ))
        }
        None => error.suggest(&written.local, allowed.iter().map(|name| &*name.local)),
    }
}
