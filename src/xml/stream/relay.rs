//! Reading on one thread while the handler works on another.
//!
//! The reader's events borrow from its piece of text, so a [`Recorder`] copies them into batches.
//! The handler's thread plays each batch back.

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::xml::tag::{AttributeSpans, TagAttribute};
use crate::xml::{Handler, Prolog, Scope, StartTag};
use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::{io, mem, thread};

/// A batch is full with this many events and attributes, or with this many bytes of their text.
const BATCH_ITEMS: usize = 2048;
const BATCH_BYTES: usize = 64 << 10;
/// How many full batches may wait. More would only take memory.
const WAITING_BATCHES: usize = 4;

/// Runs `read` on a new thread, and passes its events to `handler` on this one.
/// The outer error says that no thread could be started, in which case nothing was read.
pub fn run(
    read: impl FnOnce(&mut Recorder) -> Result<(), Diagnostic> + Send,
    handler: &mut impl Handler,
) -> io::Result<Result<(), Diagnostic>> {
    thread::scope(|scope| {
        let (sender, batches) = sync_channel(WAITING_BATCHES);
        let builder = thread::Builder::new().stack_size(limits::STACK_BYTES);
        let reader = builder.spawn_scoped(scope, || {
            let mut recorder = Recorder::new(sender);
            let result = read(&mut recorder);
            recorder.send();
            result
        })?;

        for batch in batches {
            batch.play(handler);
            if handler.is_done() {
                // The reader may have found a fault further on, where this handler never gets.
                return Ok(Ok(()));
            }
        }
        Ok(reader
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Events that own their text. A range is one of `text`, unless it says otherwise.
#[derive(Default)]
struct Batch {
    prolog: Option<Prolog>,
    events: Vec<Event>,
    attributes: Vec<Attribute>,
    /// With an entry for each run of tags that share them. If every event held these, the two
    /// threads would contend for the reference counts.
    scopes: Vec<Arc<Scope>>,
    namespaces: Vec<Arc<str>>,
    text: String,
}

enum Event {
    Start(Tag),
    Text(Range<usize>, Span),
    End(Span),
}

struct Tag {
    qname: Range<usize>,
    local_length: usize,
    /// An index into the batch's list, as are the next two.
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

impl Batch {
    fn with_room() -> Self {
        Self {
            events: Vec::with_capacity(BATCH_ITEMS),
            text: String::with_capacity(BATCH_BYTES),
            ..Self::default()
        }
    }

    fn is_full(&self) -> bool {
        self.events.len() + self.attributes.len() >= BATCH_ITEMS || self.text.len() >= BATCH_BYTES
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

    fn play(mut self, handler: &mut impl Handler) {
        if let Some(prolog) = self.prolog.take() {
            handler.prolog(prolog);
        }

        let text = |range: &Range<usize>| &self.text[range.clone()];
        let attributes = self.attributes.iter().map(|attribute| TagAttribute {
            qname: text(&attribute.qname),
            value: text(&attribute.value).into(),
            spans: attribute.spans,
        });
        let attributes: Vec<_> = attributes.collect();

        for event in &self.events {
            if handler.is_done() {
                return;
            }
            match event {
                Event::Start(tag) => {
                    let qname = text(&tag.qname);
                    handler.start(&StartTag {
                        qname,
                        namespace: &self.namespaces[tag.namespace],
                        local: &qname[qname.len() - tag.local_length..],
                        scope: &self.scopes[tag.scope],
                        span: tag.span,
                        from_entity: tag.from_entity,
                        written: &attributes[tag.attributes.clone()],
                    });
                }
                Event::Text(range, span) => handler.text(text(range), *span),
                Event::End(span) => handler.end(*span),
            }
        }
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

pub struct Recorder {
    batch: Batch,
    sender: SyncSender<Batch>,
    /// Whether the handler has stopped taking batches.
    is_unwanted: bool,
}

impl Recorder {
    fn new(sender: SyncSender<Batch>) -> Self {
        Self {
            batch: Batch::with_room(),
            sender,
            is_unwanted: false,
        }
    }

    fn record(&mut self, event: Event) {
        self.batch.events.push(event);
        if self.batch.is_full() {
            self.send();
        }
    }

    fn send(&mut self) {
        let batch = mem::replace(&mut self.batch, Batch::with_room());
        self.is_unwanted = self.sender.send(batch).is_err();
    }
}

impl Handler for Recorder {
    fn prolog(&mut self, prolog: Prolog) {
        self.batch.prolog = Some(prolog);
    }

    fn start(&mut self, tag: &StartTag) {
        let tag = self.batch.keep_tag(tag);
        self.record(Event::Start(tag));
    }

    fn text(&mut self, text: &str, span: Span) {
        let range = self.batch.keep(text);
        self.record(Event::Text(range, span));
    }

    fn end(&mut self, tag: Span) {
        self.record(Event::End(tag));
    }

    fn is_done(&self) -> bool {
        self.is_unwanted
    }
}
