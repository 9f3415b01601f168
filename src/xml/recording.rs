//! Events that one thread keeps for another. The reader's own only borrow from its piece of text.

use super::tag::{AttributeSpans, TagAttribute};
use super::{Handler, Prolog, Scope, StartTag, TextFile, read};
use crate::diagnostic::Span;
use std::ops::Range;
use std::sync::Arc;

/// A well-formed document that has been read already.
pub struct RecordedFile {
    pub file: TextFile,
    pub(super) recording: Recording,
}

impl RecordedFile {
    /// `None` if `file` is not well-formed, or if its events would take more than `most_bytes`.
    pub fn new(file: TextFile, most_bytes: usize) -> Option<Self> {
        let mut recording = Recording::new(most_bytes);
        read(&file, &mut recording).ok()?;
        if recording.is_done() {
            return None;
        }
        Some(Self { file, recording })
    }

    /// The memory that its events take.
    pub fn bytes(&self) -> usize {
        self.recording.bytes()
    }
}

/// Events that own their text. A range is one of `text`, unless it says otherwise.
#[derive(Default)]
pub(super) struct Recording {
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
    Text(Range<usize>, Span),
    End(Span),
}

struct Tag {
    qname: Range<usize>,
    local_length: usize,
    /// An index into the recording's list, as are the next two.
    scope: usize,
    namespace: usize,
    attributes: Range<usize>,
    span: Span,
    from_entity: bool,
}

struct Attribute {
    qname: Range<usize>,
    value: Range<usize>,
    spans: Option<AttributeSpans>,
}

impl Recording {
    pub fn new(most_bytes: usize) -> Self {
        Self {
            most_bytes,
            ..Self::default()
        }
    }

    /// An empty recording with room for as much as this one holds.
    pub fn successor(&self) -> Self {
        Self {
            events: Vec::with_capacity(self.events.capacity()),
            attributes: Vec::with_capacity(self.attributes.capacity()),
            text: String::with_capacity(self.text.capacity()),
            ..Self::new(self.most_bytes)
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.events[..]) + size_of_val(&self.attributes[..]) + self.text.len()
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(text);
        start..self.text.len()
    }

    fn keep_tag(&mut self, tag: &StartTag) -> Tag {
        let first_attribute = self.attributes.len();
        for written in tag.written {
            let attribute = Attribute {
                qname: self.keep(written.qname),
                value: self.keep(&written.value),
                spans: written.spans,
            };
            self.attributes.push(attribute);
        }

        Tag {
            qname: self.keep(tag.qname),
            local_length: tag.local.len(),
            scope: index_in(&mut self.scopes, tag.scope),
            namespace: index_in(&mut self.namespaces, tag.namespace),
            attributes: first_attribute..self.attributes.len(),
            span: tag.span,
            from_entity: tag.from_entity,
        }
    }

    /// `handler` gets no comments and no processing instructions.
    pub fn play(&self, handler: &mut impl Handler) {
        if let Some(prolog) = &self.prolog {
            handler.prolog(prolog.clone());
        }

        let text = |range: &Range<usize>| &self.text[range.clone()];
        let mut attributes = Vec::new();

        for event in &self.events {
            if handler.is_done() {
                return;
            }
            match event {
                Event::Start(tag) => {
                    attributes.clear();
                    for attribute in &self.attributes[tag.attributes.clone()] {
                        attributes.push(TagAttribute {
                            qname: text(&attribute.qname),
                            value: text(&attribute.value).into(),
                            spans: attribute.spans,
                        });
                    }

                    let qname = text(&tag.qname);
                    handler.start(&StartTag {
                        qname,
                        namespace: &self.namespaces[tag.namespace],
                        local: &qname[qname.len() - tag.local_length..],
                        scope: &self.scopes[tag.scope],
                        span: tag.span,
                        from_entity: tag.from_entity,
                        written: &attributes,
                    });
                }
                Event::Text(range, span) => handler.text(text(range), *span),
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
        let range = self.keep(text);
        self.events.push(Event::Text(range, span));
    }

    fn end(&mut self, tag: Span) {
        self.events.push(Event::End(tag));
    }

    fn is_done(&self) -> bool {
        self.bytes() >= self.most_bytes
    }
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
