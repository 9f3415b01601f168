//! Events that one thread keeps for another. The reader's own only borrow from its piece of text.
//!
//! Passing memory to another core can be slower than reading XML, so a recording is small. Each
//! event is a few numbers, most of one byte. It takes its text from where the one before stopped.

use super::name::QualifiedName;
use super::tag::{AttributeSpans, TagAttribute};
use super::{Handler, Prolog, Scope, StartTag};
use crate::diagnostic::Span;
use std::sync::Arc;

/// The first number of each event.
const START: usize = 0;
const START_FROM_ENTITY: usize = 1;
const TEXT: usize = 2;
const END: usize = 3;

/// Set in each byte of a number but the last. The other seven bits are digits, the lowest first.
const CONTINUES: u8 = 0x80;

#[derive(Default)]
pub struct Recording {
    prolog: Option<Prolog>,
    numbers: Vec<u8>,
    text: String,
    /// With an entry for each run of tags that share them. If every event held these, the two
    /// threads would contend for the reference counts.
    scopes: Vec<Arc<Scope>>,
    namespaces: Vec<Arc<str>>,
    /// Where the last span starts. The next is counted from there.
    offset: usize,
    /// At this size it is done.
    most_bytes: usize,
}

impl Recording {
    pub fn new(most_bytes: usize) -> Self {
        Self {
            most_bytes,
            ..Self::default()
        }
    }

    /// An empty recording with as much room as this one, unless one long text has swollen that.
    pub fn successor(&self) -> Self {
        Self {
            numbers: Vec::with_capacity(self.numbers.capacity().min(self.most_bytes)),
            text: String::with_capacity(self.text.capacity().min(self.most_bytes)),
            ..Self::new(self.most_bytes)
        }
    }

    #[inline]
    fn keep_number(&mut self, mut number: usize) {
        while number >= usize::from(CONTINUES) {
            self.numbers.push(number as u8 | CONTINUES);
            number >>= 7;
        }
        self.numbers.push(number as u8);
    }

    #[inline]
    fn keep_text(&mut self, text: &str) {
        self.keep_number(text.len());
        self.text.push_str(text);
    }

    /// A span that starts before the last one, which is rare, only takes more bytes.
    #[inline]
    fn keep_span(&mut self, span: Span) {
        self.keep_number(span.start().wrapping_sub(self.offset));
        self.keep_number(span.end() - span.start());
        self.offset = span.start();
    }

    fn keep_attribute(&mut self, attribute: &TagAttribute) {
        self.keep_text(attribute.name.written);
        self.keep_text(&attribute.value);
        self.keep_number(usize::from(attribute.spans.is_some()));
        if let Some(spans) = attribute.spans {
            self.keep_span(spans.whole);
            self.keep_span(spans.value);
        }
    }

    /// `handler` gets no comments and no processing instructions.
    pub fn play(&self, handler: &mut impl Handler) {
        if let Some(prolog) = &self.prolog {
            handler.prolog(prolog.clone());
        }

        let mut rest = Unplayed {
            numbers: self.numbers.iter(),
            text: &self.text,
            offset: 0,
        };
        let mut written = Vec::new();

        while rest.numbers.len() > 0 && !handler.is_done() {
            let (kind, span) = (rest.number(), rest.span());
            if kind == TEXT {
                handler.text(rest.text(), span);
            } else if kind == END {
                handler.end(span);
            } else {
                written.clear();
                for _ in 0..rest.number() {
                    written.push(rest.attribute());
                }

                let qname = rest.text();
                handler.start(&StartTag {
                    qname,
                    local: &qname[rest.number()..],
                    scope: &self.scopes[rest.number()],
                    namespace: &self.namespaces[rest.number()],
                    span,
                    from_entity: kind == START_FROM_ENTITY,
                    written: &written,
                });
            }
        }
    }
}

impl Handler for Recording {
    fn prolog(&mut self, prolog: Prolog) {
        self.prolog = Some(prolog);
    }

    #[inline]
    fn start(&mut self, tag: &StartTag) {
        self.keep_number(if tag.from_entity {
            START_FROM_ENTITY
        } else {
            START
        });
        self.keep_span(tag.span);

        self.keep_number(tag.written.len());
        for attribute in tag.written {
            self.keep_attribute(attribute);
        }

        let scope = index_in(&mut self.scopes, tag.scope);
        let namespace = index_in(&mut self.namespaces, tag.namespace);
        self.keep_text(tag.qname);
        self.keep_number(tag.qname.len() - tag.local.len());
        self.keep_number(scope);
        self.keep_number(namespace);
    }

    #[inline]
    fn text(&mut self, text: &str, span: Span) {
        self.keep_number(TEXT);
        self.keep_span(span);
        self.keep_text(text);
    }

    #[inline]
    fn end(&mut self, tag: Span) {
        self.keep_number(END);
        self.keep_span(tag);
    }

    #[inline]
    fn is_done(&self) -> bool {
        self.numbers.len() + self.text.len() >= self.most_bytes
    }
}

/// What is left of a recording. Each method takes what its namesake in [`Recording`] has kept.
struct Unplayed<'a> {
    numbers: std::slice::Iter<'a, u8>,
    text: &'a str,
    offset: usize,
}

impl<'a> Unplayed<'a> {
    #[inline]
    fn number(&mut self) -> usize {
        let (mut number, mut shift) = (0, 0);
        for &byte in &mut self.numbers {
            if byte & CONTINUES == 0 {
                return number | usize::from(byte) << shift;
            }
            number |= usize::from(byte & !CONTINUES) << shift;
            shift += 7;
        }
        number
    }

    #[inline]
    fn text(&mut self) -> &'a str {
        let length = self.number();
        let (taken, rest) = self.text.split_at(length);
        self.text = rest;
        taken
    }

    #[inline]
    fn span(&mut self) -> Span {
        self.offset = self.offset.wrapping_add(self.number());
        Span::new(self.offset, self.offset + self.number())
    }

    #[inline]
    fn attribute(&mut self) -> TagAttribute<'a> {
        let (name, value) = (QualifiedName::new(self.text()), self.text().into());
        let mut spans = None;
        if self.number() > 0 {
            let (whole, value) = (self.span(), self.span());
            spans = Some(AttributeSpans { whole, value });
        }
        TagAttribute { name, value, spans }
    }
}

/// The index of `shared` in `list`, to which it is added unless it is among the last few.
#[inline]
fn index_in<T: ?Sized>(list: &mut Vec<Arc<T>>, shared: &Arc<T>) -> usize {
    let mut recent = list.len().saturating_sub(8)..list.len();
    if let Some(index) = recent.rfind(|&index| Arc::ptr_eq(&list[index], shared)) {
        return index;
    }
    list.push(shared.clone());
    list.len() - 1
}
