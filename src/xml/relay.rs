//! Reading on one thread while the handler works on another.
//!
//! A [`Recorder`] copies the reader's events into batches, which the handler's thread plays back.

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::xml::{Handler, Input, Prolog, Recording, StartTag};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::{io, mem, thread};

/// Some thousands of events: enough that the threads seldom wake each other.
const BATCH_BYTES: usize = 192 << 10;
/// How many full batches may wait. More would only take memory.
const WAITING_BATCHES: usize = 4;

/// Reads a streamed `input` on a thread of its own if there is a core for that, while `handler`
/// works on this one.
pub fn read_beside<H: Handler>(input: Input, handler: &mut H) -> Result<(), Diagnostic> {
    const { assert!(!H::READS_MISC, "a recording has no comments") };

    if matches!(input, Input::Streamed(_))
        && rayon::current_num_threads() > 1
        && let Ok(result) = run(|recorder| input.read(recorder), handler)
    {
        return result;
    }
    input.read(handler)
}

/// Runs `read` on a new thread, and passes its events to `handler` on this one.
/// The outer error says that no thread could be started, in which case nothing was read.
fn run(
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

struct Recorder {
    batch: Recording,
    sender: SyncSender<Recording>,
    /// Whether the handler has stopped taking batches.
    is_unwanted: bool,
}

impl Recorder {
    fn new(sender: SyncSender<Recording>) -> Self {
        Self {
            batch: Recording::new(BATCH_BYTES),
            sender,
            is_unwanted: false,
        }
    }

    #[inline]
    fn send_if_full(&mut self) {
        if self.batch.is_done() {
            self.send();
        }
    }

    fn send(&mut self) {
        let empty = self.batch.successor();
        let full = mem::replace(&mut self.batch, empty);
        self.is_unwanted = self.sender.send(full).is_err();
    }
}

impl Handler for Recorder {
    fn prolog(&mut self, prolog: Prolog) {
        self.batch.prolog(prolog);
    }

    fn start(&mut self, tag: &StartTag) {
        self.batch.start(tag);
        self.send_if_full();
    }

    fn text(&mut self, text: &str, span: Span) {
        self.batch.text(text, span);
        self.send_if_full();
    }

    fn end(&mut self, tag: Span) {
        self.batch.end(tag);
        self.send_if_full();
    }

    fn is_done(&self) -> bool {
        self.is_unwanted
    }
}
