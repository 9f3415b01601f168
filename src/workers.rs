//! The threads that all work runs on. Their stacks are deep enough for any input within the limits.

use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;

/// More would take memory, and save little time.
const MOST: usize = 8;
/// Less XML than this takes a few milliseconds, of which a second thread would cost more than it saves.
const LITTLE_BYTES: usize = 1 << 20;

/// The other threads of [`run_here`], until they are started. Its own thread does their share.
static WAITING: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());

/// Runs `work` for a caller of the library, whose own thread only waits.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    static POOL: LazyLock<Result<ThreadPool, ThreadPoolBuildError>> =
        LazyLock::new(|| builder().build());

    let pool = POOL.as_ref().map_err(cannot_start)?;
    Ok(pool.install(work))
}

/// Runs `work` on this thread, which becomes a worker for the rest of its life. It works alone
/// until [`start_others`] is called, or [`note_input`] finds enough to do.
///
/// Handing a short run to another core would make it both slower and less steady.
pub fn run_here<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let wait = |worker| {
        WAITING
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(worker);
        Ok(())
    };
    let pool = builder().use_current_thread().spawn_handler(wait).build();

    // The process ends after `work`, so the other threads need not be stopped.
    std::mem::forget(pool.map_err(|error| cannot_start(&error))?);
    Ok(stacker::grow(limits::STACK_BYTES, work))
}

/// Puts the other cores to work, unless they are.
pub fn start_others() {
    let waiting = std::mem::take(&mut *WAITING.lock().unwrap_or_else(PoisonError::into_inner));
    for worker in waiting {
        // If the system refuses a thread, the others do its share.
        let thread = thread::Builder::new().stack_size(limits::STACK_BYTES);
        let _ = thread.spawn(|| worker.run());
    }
}

/// Notes that so many `bytes` of XML are to be worked through, which may be worth further threads.
pub fn note_input(bytes: usize) {
    static TOTAL: AtomicUsize = AtomicUsize::new(0);

    let total = TOTAL.fetch_add(bytes, Ordering::Relaxed) + bytes;
    if total >= LITTLE_BYTES {
        start_others();
    }
}

fn builder() -> ThreadPoolBuilder {
    let asked = std::env::var("RAYON_NUM_THREADS")
        .ok()
        .and_then(|count| count.parse().ok());
    let threads = asked.unwrap_or_else(|| {
        thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST))
    });

    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(limits::STACK_BYTES)
}

fn cannot_start(error: &ThreadPoolBuildError) -> Diagnostic {
    codes::IO_ERROR
        .error(format!("cannot start threads: {error}"))
        .help("raise the limit on memory, or set RAYON_NUM_THREADS=1")
}
