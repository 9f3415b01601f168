//! Events that one thread keeps for another. The reader's own only borrow from its piece of text.

use super::name::QualifiedName;
use super::tag::{AttributeSpans, TagAttribute};
use super::{Handler, Prolog, Scope, StartTag};
use crate::diagnostic::Span;
use std::sync::Arc;

/// Events that own their text. Passing memory to another core is slow, so they hold only lengths:
/// each takes its text, and its attributes, from where the one before stopped.
#[derive(Default)]
pub struct Recording {
    prolog: Option<Prolog>,
    events: Vec<Event>,
    attributes: Vec<Attribute>,
    /// With an entry for each run of tags that share them. If every event held these, the two
    /// threads would contend for the reference counts.
    scopes: Vec<Arc<Scope>>,
    namespaces: Vec<Arc<str>>,
    text: String,
    /// At this size it is done.
    most_bytes: usize,
}

enum Event {
    Start(Tag),
    Text { length: usize, span: Span },
    End(Span),
}

/// Its attributes' text comes before its own. [`crate::limits::FILE_BYTES`] keeps it within 32 bits.
struct Tag {
    qname_length: u32,
    local_length: u32,
    attribute_count: u32,
    /// An index into the recording's list, as is the next.
    scope: u32,
    namespace: u32,
    span: Span,
    from_entity: bool,
}

struct Attribute {
    qname_length: usize,
    value_length: usize,
    spans: Option<AttributeSpans>,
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
            events: Vec::with_capacity(self.events.capacity()),
            attributes: Vec::with_capacity(self.attributes.capacity()),
            text: String::with_capacity(self.text.capacity().min(self.most_bytes)),
            ..Self::new(self.most_bytes)
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.events[..]) + size_of_val(&self.attributes[..]) + self.text.len()
    }

    /// Returns the length of `text`.
    fn keep(&mut self, text: &str) -> usize {
        self.text.push_str(text);
        text.len()
    }

    fn keep_tag(&mut self, tag: &StartTag) -> Tag {
        for written in tag.written {
            let attribute = Attribute {
                qname_length: self.keep(written.name.written),
                value_length: self.keep(&written.value),
                spans: written.spans,
            };
            self.attributes.push(attribute);
        }

        Tag {
            qname_length: self.keep(tag.qname) as u32,
            local_length: tag.local.len() as u32,
            attribute_count: tag.written.len() as u32,
            scope: index_in(&mut self.scopes, tag.scope) as u32,
            namespace: index_in(&mut self.namespaces, tag.namespace) as u32,
            span: tag.span,
            from_entity: tag.from_entity,
        }
    }

    /// `handler` gets no comments and no processing instructions.
    pub fn play(&self, handler: &mut impl Handler) {
        if let Some(prolog) = &self.prolog {
            handler.prolog(prolog.clone());
        }

        let mut text = self.text.as_str();
        let mut attributes = self.attributes.iter();
        let mut written = Vec::new();

        for event in &self.events {
            if handler.is_done() {
                return;
            }
            match event {
                Event::Start(tag) => {
                    written.clear();
                    for attribute in attributes.by_ref().take(tag.attribute_count as usize) {
                        written.push(TagAttribute {
                            name: QualifiedName::new(take(&mut text, attribute.qname_length)),
                            value: take(&mut text, attribute.value_length).into(),
                            spans: attribute.spans,
                        });
                    }

                    let qname = take(&mut text, tag.qname_length as usize);
                    handler.start(&StartTag {
                        qname,
                        namespace: &self.namespaces[tag.namespace as usize],
                        local: &qname[qname.len() - tag.local_length as usize..],
                        scope: &self.scopes[tag.scope as usize],
                        span: tag.span,
                        from_entity: tag.from_entity,
                        written: &written,
                    });
                }
                Event::Text { length, span } => handler.text(take(&mut text, *length), *span),
                Event::End(span) => handler.end(*span),
            }
        }
    }
}

impl Handler for Recording {
    fn prolog(&mut self, prolog: Prolog) {
        self.prolog = Some(prolog);
    }

    fn start(&mut self, tag: &StartTag) {
        let tag = self.keep_tag(tag);
        self.events.push(Event::Start(tag));
    }

    fn text(&mut self, text: &str, span: Span) {
        let length = self.keep(text);
        self.events.push(Event::Text { length, span });
    }

    fn end(&mut self, tag: Span) {
        self.events.push(Event::End(tag));
    }

    fn is_done(&self) -> bool {
        self.bytes() >= self.most_bytes
    }
}

/// Removes the first `length` bytes of `text`, and returns them.
fn take<'a>(text: &mut &'a str, length: usize) -> &'a str {
    let (taken, rest) = text.split_at(length);
    *text = rest;
    taken
}

/// The index of `shared` in `list`, to which it is added unless it is among the last few.
fn index_in<T: ?Sized>(list: &mut Vec<Arc<T>>, shared: &Arc<T>) -> usize {
    let mut recent = list.len().saturating_sub(8)..list.len();
    if let Some(index) = recent.rfind(|&index| Arc::ptr_eq(&list[index], shared)) {
        return index;
    }
    list.push(shared.clone());
    list.len() - 1
}
