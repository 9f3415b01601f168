//! The engine's complaints about schemas, as diagnostics that point at the sources.

use super::compile::is_disputed;
use super::engine::Shared;
use super::{feed, slips};
use crate::diagnostic::{Diagnostic, codes};
use crate::model::Site;
use crate::resolve::DocId;
use crate::xml::Element;
use xsd_schema::error::SchemaError;

/// `entry` stands in for the place when the engine gives none.
pub fn diagnostic(shared: &Shared, entry: DocId, error: &SchemaError) -> Diagnostic {
    let located = error
        .location()
        .and_then(|location| node(shared, &location.base_uri, location.line));
    let node = located.unwrap_or_else(|| shared.model.set[entry].xml.root());
    let (code, message, rule) = match error {
        SchemaError::StructuralError {
            constraint,
            message,
            ..
        } => (&codes::SCHEMA_INVALID, message.clone(), Some(constraint)),
        SchemaError::LimitExceeded { message, max, .. } => (
            &codes::LIMIT_EXCEEDED,
            format!("{message}; the limit is {max}"),
            None,
        ),
        SchemaError::XmlError { message, .. }
        | SchemaError::NamespaceError { message, .. }
        | SchemaError::FeatureError { message, .. } => {
            (&codes::SCHEMA_INVALID, message.clone(), None)
        }
        other => (&codes::SCHEMA_INVALID, other.to_string(), None),
    };
    let message = reword(&name_documents(shared, &message));
    let slip = rule.and_then(|rule| slips::explain(node, rule, &message));
    let (place, help) = slip.map_or((node.place(), None), |slip| (slip.place, slip.help));
    let (message, help) = match rule {
        Some(&"cos-nonambig") => ambiguity(&message),
        _ => (message, help),
    };
    let found = if is_disputed(error) {
        codes::SCHEMA_DISPUTED.warning(message)
    } else {
        code.error(message)
    }
    .at(place);
    let found = rule.iter().fold(found, |found, rule| {
        found.note(format!("XML Schema's rule `{rule}`"))
    });
    help.into_iter()
        .filter(|_| !is_disputed(error))
        .fold(found, Diagnostic::help)
}

/// The message without the engine's jargon, and a remedy.
fn ambiguity(message: &str) -> (String, Option<String>) {
    let plain = match message.split_once(" at state ") {
        Some((before, after)) => {
            before.to_owned() + after.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        None => message.into(),
    };
    let remedy = if message.contains("ildcard") {
        "narrow the wildcard, or put a required element before it"
    } else {
        "merge the two, or factor out what the alternatives share"
    };
    (
        plain.replace("UPA violation", "the content is ambiguous"),
        Some(format!(
            "a child must fit one place without looking ahead: {remedy}"
        )),
    )
}

fn node<'a>(shared: &'a Shared, uri: &str, line: usize) -> Option<Element<'a>> {
    let doc = feed::doc_at(uri)?;
    Some(shared.model.node(Site {
        doc,
        node: shared.feed.document(doc).node_on_line(line),
    }))
}

/// Replaces the feed's addresses in `message` with places in the sources.
fn name_documents(shared: &Shared, message: &str) -> String {
    let mut pieces = message.split(feed::SCHEME);
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let length = piece
            .find(|c: char| !c.is_ascii_digit() && c != ':')
            .unwrap_or(piece.len());
        let address = piece[..length].trim_end_matches(':');
        let mut numbers = address.split(':');
        let uri = format!("{}{}", feed::SCHEME, numbers.next().unwrap_or_default());
        let is_known = feed::doc_at(&uri).is_some_and(|doc| doc.0 < shared.model.set.docs.len());
        let line = numbers
            .next()
            .and_then(|line| line.parse().ok())
            .unwrap_or(1);
        out += &is_known
            .then(|| node(shared, &uri, line))
            .flatten()
            .map_or_else(|| address.into(), |node| node.place().to_string());
        out += &piece[address.len()..];
    }
    out
}

/// Starts the engine's sentence in lower case, as ours do.
pub fn reword(message: &str) -> String {
    let mut letters = message.chars();
    match (letters.next(), letters.next()) {
        (Some(first), Some(second))
            if first.is_ascii_uppercase() && second.is_ascii_lowercase() =>
        {
            format!("{}{}", first.to_ascii_lowercase(), &message[1..])
        }
        _ => message.to_owned(),
    }
}
