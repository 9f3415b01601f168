//! The engine's complaints about schemas, as diagnostics that point at the sources.

use super::feed::{self, Feed};
use super::plain;
use super::slips::{self, Slip};
use crate::diagnostic::{Code, Diagnostic, codes};
use crate::model::{Model, Site};
use crate::project::XsdVersion;
use crate::resolve::DocId;
use xsd_schema::error::SchemaError;

pub struct Translator<'a> {
    pub model: &'a Model,
    pub feed: &'a Feed,
    /// Stands in for the place when the engine gives none.
    pub entry: DocId,
}

impl Translator<'_> {
    /// The element of a schema that `error` is about.
    pub fn site(&self, error: &SchemaError) -> Site {
        let located = error
            .location()
            .and_then(|at| self.feed.site_on_line(&at.base_uri, at.line));
        located.unwrap_or(Site {
            doc: self.entry,
            node: Default::default(),
        })
    }

    pub fn diagnostic(&self, error: &SchemaError) -> Diagnostic {
        let (code, message) = match error {
            SchemaError::StructuralError {
                constraint,
                message,
                ..
            } => {
                return self.broken_rule(
                    self.site(error),
                    constraint,
                    &self.with_source_places(message),
                );
            }
            SchemaError::LimitExceeded { message, max, .. } => (
                &codes::LIMIT_EXCEEDED,
                format!("{message}; the limit is {max}"),
            ),
            SchemaError::XmlError { message, .. }
            | SchemaError::NamespaceError { message, .. }
            | SchemaError::FeatureError { message, .. } => {
                (&codes::SCHEMA_INVALID, message.clone())
            }
            other => (&codes::SCHEMA_INVALID, other.to_string()),
        };
        in_plain_words(code, &self.with_source_places(&message), None)
            .at(self.model.node(self.site(error)).place())
    }

    /// `rule` is the name of a constraint in the Recommendation.
    fn broken_rule(&self, site: Site, rule: &str, message: &str) -> Diagnostic {
        let node = self.model.node(site);
        let error = if rule == "cos-nonambig" {
            self.ambiguity(message).at(node.place())
        } else {
            let slip = slips::explain(node, rule, message).unwrap_or(Slip {
                place: node.place(),
                help: None,
            });
            in_plain_words(&codes::SCHEMA_INVALID, message, slip.help).at(slip.place)
        };
        error.note(format!("XML Schema's rule `{rule}`"))
    }

    /// The error for a breach of Unique Particle Attribution.
    fn ambiguity(&self, message: &str) -> Diagnostic {
        // The state of the engine's automaton, as in "UPA violation at state 3", tells nobody anything.
        let stateless = match message.split_once(" at state ") {
            Some((before, after)) => {
                before.to_owned() + after.trim_start_matches(|c: char| c.is_ascii_digit())
            }
            None => message.into(),
        };

        // Only XSD 1.0 has a conflict between an element and a wildcard; in 1.1 the element wins.
        let is_cured_by_1_1 =
            self.model.set.version == XsdVersion::V1_0 && message.contains("with wildcard");
        let remedy = if is_cured_by_1_1 {
            "narrow the wildcard, or put a required element before it; \
             XSD 1.1 allows this, so if your consumers have it, set `xsd-version = \"1.1\"` under `[schemas]`"
        } else if message.contains("ildcard") {
            "narrow the wildcard, or put a required element before it"
        } else {
            "merge the two, or factor out what the alternatives share"
        };

        let help = format!("a child must fit one place without looking ahead: {remedy}");
        in_plain_words(&codes::SCHEMA_INVALID, &stateless, Some(help))
    }

    /// Replaces the feed's addresses in `message`, as in `xsdpack://set/3:12:1`, with places in the sources.
    fn with_source_places(&self, message: &str) -> String {
        let mut pieces = message.split(feed::SCHEME);
        let mut out = pieces.next().unwrap_or_default().to_owned();

        // Each later piece starts with the numbers of an address.
        for piece in pieces {
            let length = piece
                .find(|c: char| !c.is_ascii_digit() && c != ':')
                .unwrap_or(piece.len());
            let address = piece[..length].trim_end_matches(':');
            out += &self.place_at(address).unwrap_or_else(|| address.into());
            out += &piece[address.len()..];
        }
        reword(&out)
    }

    /// `address` is a document's number, and perhaps a line and a column.
    fn place_at(&self, address: &str) -> Option<String> {
        let mut numbers = address.split(':');
        let uri = format!("{}{}", feed::SCHEME, numbers.next()?);
        let line = numbers
            .next()
            .and_then(|line| line.parse().ok())
            .unwrap_or(1);
        let site = self.feed.site_on_line(&uri, line)?;
        Some(self.model.node(site).place().to_string())
    }
}

/// `help` takes the place of the usual remedy for `message`.
fn in_plain_words(code: &'static Code, message: &str, help: Option<String>) -> Diagnostic {
    let message = plain::message(message);
    match help.as_deref().or(plain::remedy(&message)) {
        Some(help) => code.error(message).help(help),
        None => code.error(message),
    }
}

/// Starts the engine's sentence in lower case, as ours do.
pub fn reword(message: &str) -> String {
    match message.as_bytes() {
        // An acronym such as "XPath" stays as it is.
        [first @ b'A'..=b'Z', b'a'..=b'z', ..] => {
            format!(
                "{}{}",
                char::from(first.to_ascii_lowercase()),
                &message[1..]
            )
        }
        _ => message.to_owned(),
    }
}
