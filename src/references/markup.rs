//! Finding the references of an XML document, by streaming it in a pass that stops as early as it can.

use super::rewrite::Spelling;
use super::vocabulary::{self, LINKBASE, XINCLUDE, XLINK};
use super::{Found, Kind, Reference};
use crate::diagnostic::{Diagnostic, Span, codes};
use crate::xml::{Handler, Input, Prolog, SIGNATURE, StartTag, XML, XS, XSI, chars};
use memchr::memmem;
use std::ops::Range;
use std::sync::Arc;

/// A part of an attribute's value that is a location.
type Part = (Kind, Range<usize>);

/// What an element passes on to those inside it.
#[derive(Clone, Copy, Default)]
struct Context {
    in_appinfo: bool,
    in_xpath_host: bool,
    /// How many of `Finder::bases` apply.
    bases: usize,
}

/// Locations whose text in the file is needed, which the reader does not give.
struct Pending {
    span: Span,
    bases: Vec<String>,
    what: Written,
}

enum Written {
    /// A system identifier, which is the location as it stands.
    Identifier(Kind),
    Attribute {
        value: String,
        parts: Vec<Part>,
    },
}

#[derive(Default)]
struct Finder {
    found: Found,
    pending: Vec<Pending>,
    open: Vec<Context>,
    bases: Vec<String>,
    /// Nothing past this offset can be a reference or a signature.
    last_of_interest: usize,
    reached: usize,
}

/// `Err` means that the disk failed. A fault in the XML is told in [`Found::fault`].
pub fn find(input: Input) -> Result<Found, Diagnostic> {
    let mut finder = Finder {
        last_of_interest: last_of_interest(input)?,
        ..Finder::default()
    };
    match input.read(&mut finder) {
        Err(error) if error.code == &codes::IO_ERROR => return Err(error),
        result => finder.found.fault = result.err(),
    }

    let (mut found, mut pending) = (finder.found, finder.pending);
    pending.sort_by_key(|one| one.span);
    let spans: Vec<_> = pending.iter().map(|one| one.span).collect();
    for (one, text) in pending.into_iter().zip(input.texts_at(&spans)?) {
        found.references.extend(one.references(&text));
    }
    Ok(found)
}

/// Most documents are data, whose only references are the hints on the root.
fn last_of_interest(input: Input) -> Result<usize, Diagnostic> {
    let mut last = 0;
    input.for_each_part(|part, offset| {
        let mentions =
            |namespace: &str| memmem::find(part.as_bytes(), namespace.as_bytes()).is_some();
        if [XINCLUDE, LINKBASE, SIGNATURE].into_iter().any(mentions) {
            last = usize::MAX;
        }
        // Both `schemaLocation` and `noNamespaceSchemaLocation` end like this.
        if let Some(at) = memmem::find_iter(part.as_bytes(), b"chemaLocation").last() {
            last = last.max(offset + at);
        }
    })?;
    Ok(last)
}

impl Handler for Finder {
    fn prolog(&mut self, prolog: Prolog) {
        for instruction in &prolog.instructions {
            let kind = match &*instruction.target {
                "xml-model" => Kind::Model,
                "xml-stylesheet" => Kind::Stylesheet,
                _ => continue,
            };
            if let Some(href) = instruction.pseudo_attribute("href") {
                self.add(kind, &href.value, href.value_span, Spelling::Escaped);
            }
        }

        if let Some(span) = prolog.system_id {
            self.defer(span, Written::Identifier(Kind::Doctype));
        }
        for entity in &prolog.external_entities {
            self.defer(entity.system_id, Written::Identifier(Kind::Entity));
        }
    }

    fn start(&mut self, tag: &StartTag) {
        let namespace = &**tag.namespace;
        if self.open.is_empty() && vocabulary::refers_throughout(namespace) {
            self.last_of_interest = usize::MAX;
        }
        self.reached = tag.span.end();
        self.found.is_signed |= namespace == SIGNATURE && tag.local == "Signature";

        let context = self.enter(tag);
        let named = vocabulary::location_attribute(namespace, tag.local);
        let holds_links = context.in_appinfo || namespace == LINKBASE;

        for attribute in tag.attributes() {
            let (value, span) = (attribute.value, attribute.value_span);
            match (attribute.namespace, attribute.local, &named) {
                (XSI, "schemaLocation", _) => self.add_parts(tag, value, span, hint_pairs(value)),
                (XSI, "noNamespaceSchemaLocation", _) => {
                    let namespace = String::new();
                    self.add_parts(tag, value, span, whole(Kind::Hint { namespace }, value));
                }
                (XLINK, "href", _) if holds_links => {
                    self.add_parts(tag, value, span, whole(Kind::Link, value));
                }
                ("", local, Some((name, kind))) if local == *name => {
                    self.add_parts(tag, value, span, whole(kind.clone(), value));
                }
                // In a literal result element, only a value template holds XPath.
                ("", ..)
                    if context.in_xpath_host
                        && (vocabulary::uses_xpath(namespace) || value.contains('{')) =>
                {
                    self.add_parts(tag, value, span, document_calls(value));
                }
                _ => {}
            }
        }
    }

    fn end(&mut self, _tag: Span) {
        self.open.pop();
    }

    fn is_done(&self) -> bool {
        self.reached > self.last_of_interest
    }
}

impl Finder {
    fn enter(&mut self, tag: &StartTag) -> Context {
        let mut context = self.open.last().copied().unwrap_or_default();
        context.in_appinfo |= &**tag.namespace == XS && tag.local == "appinfo";
        context.in_xpath_host |= vocabulary::uses_xpath(tag.namespace);

        self.bases.truncate(context.bases);
        for attribute in tag.attributes() {
            if attribute.namespace == XML && attribute.local == "base" {
                self.bases.push(chars::trim(attribute.value).into());
            }
        }
        context.bases = self.bases.len();

        self.open.push(context);
        context
    }

    fn add(&mut self, kind: Kind, location: &str, span: Span, spelling: Spelling) {
        let reference = reference(kind, location, span, &self.bases, spelling);
        self.found.references.push(reference);
    }

    fn defer(&mut self, span: Span, what: Written) {
        let bases = self.bases.clone();
        self.pending.push(Pending { span, bases, what });
    }

    /// Adds `parts` of the attribute value `value`, which is written at `span`.
    fn add_parts(&mut self, tag: &StartTag, value: &str, span: Option<Span>, parts: Vec<Part>) {
        if parts.is_empty() {
            return;
        }
        let Some(span) = span else {
            for (kind, range) in parts {
                self.add(kind, &value[range], tag.span, Spelling::FromDtd);
            }
            return;
        };

        let value = value.into();
        self.defer(span, Written::Attribute { value, parts });
    }
}

impl Pending {
    /// `text` is what the file has at the span.
    fn references(self, text: &str) -> Vec<Reference> {
        let Self { span, bases, what } = self;
        let (value, parts) = match what {
            Written::Identifier(kind) => {
                return vec![reference(kind, text, span, &bases, Spelling::Raw)];
            }
            Written::Attribute { value, parts } => (Arc::<str>::from(value), parts),
        };

        let starts = as_written(text, &value, &parts);
        let mut references = Vec::new();
        for (index, (kind, range)) in parts.into_iter().enumerate() {
            let (span, spelling) = match &starts {
                Some(starts) => {
                    let start = span.start() + starts[index];
                    (Span::new(start, start + range.len()), Spelling::Escaped)
                }
                None => (span, Spelling::PartOf(value.clone(), range.clone())),
            };
            references.push(reference(kind, &value[range], span, &bases, spelling));
        }
        references
    }
}

fn reference(
    kind: Kind,
    location: &str,
    span: Span,
    bases: &[String],
    spelling: Spelling,
) -> Reference {
    // Validators read a hint against the document's own address.
    let bases = match kind {
        Kind::Hint { .. } | Kind::UnpairedHint => Vec::new(),
        _ => bases.to_vec(),
    };
    Reference {
        kind,
        location: location.into(),
        span,
        bases,
        spelling,
    }
}

/// Where each part of `value` starts in `written`, the same value before it was normalised.
/// `None` if that is not certain, as when a part holds `&amp;` or comes out of an entity.
fn as_written(written: &str, value: &str, parts: &[Part]) -> Option<Vec<usize>> {
    let (mut in_value, mut in_written) = (0, 0);
    let mut starts = Vec::new();

    for (_, range) in parts {
        // The same text may come earlier, as when a namespace is also the schema's address.
        let location = &value[range.clone()];
        let earlier = value[in_value..range.start].matches(location).count();
        let (at, _) = written[in_written..].match_indices(location).nth(earlier)?;

        starts.push(in_written + at);
        in_written += at + location.len();
        in_value = range.end;
    }

    // With entities, the text may have matched in another place, such as inside `&name;`.
    let has_entity = written.split('&').skip(1).any(|rest| {
        let known = ["#", "lt;", "gt;", "amp;", "quot;", "apos;"];
        !known.iter().any(|start| rest.starts_with(start))
    });
    (!has_entity).then_some(starts)
}

/// Where `part`, a slice of `value`, lies in it.
fn range_in(value: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - value.as_ptr().addr();
    start..start + part.len()
}

fn whole(kind: Kind, value: &str) -> Vec<Part> {
    vec![(kind, range_in(value, chars::trim(value)))]
}

/// The value is a list of pairs: a namespace, then a location (Structures 4.3.2).
fn hint_pairs(value: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut words = chars::tokens(value);

    while let Some(first) = words.next() {
        parts.push(match words.next() {
            Some(location) => {
                let namespace = first.into();
                (Kind::Hint { namespace }, range_in(value, location))
            }
            None => (Kind::UnpairedHint, range_in(value, first)),
        });
    }
    parts
}

/// The string literals that an XPath expression gives to a function that opens a file.
fn document_calls(xpath: &str) -> Vec<Part> {
    let mut parts = Vec::new();

    for (at, _) in xpath.match_indices('(') {
        let before = xpath[..at].trim_end();
        let function = &before[before.trim_end_matches(is_in_function_name).len()..];
        let function = function.strip_prefix("fn:").unwrap_or(function);

        let Some((literal, after)) = string_literal(xpath[at + 1..].trim_start()) else {
            continue;
        };
        let is_location = match function {
            // A second argument gives the base, so the file lies beside some other document.
            "document" | "doc" | "doc-available" => after.starts_with(')'),
            "unparsed-text" | "unparsed-text-lines" | "unparsed-text-available" => {
                after.starts_with([')', ','])
            }
            _ => false,
        };
        if is_location {
            parts.push((Kind::Document, range_in(xpath, literal)));
        }
    }

    // A call inside another call's literal is only text.
    parts.dedup_by(|(_, inner), (_, outer)| inner.start < outer.end);
    parts
}

fn is_in_function_name(c: char) -> bool {
    c == ':' || chars::is_name_char(c)
}

/// The string literal that `xpath` starts with, and what follows it.
fn string_literal(xpath: &str) -> Option<(&str, &str)> {
    let quote = xpath.chars().next().filter(|c| matches!(c, '\'' | '"'))?;
    let (literal, after) = xpath[1..].split_once(quote)?;
    Some((literal, after.trim_start()))
}
