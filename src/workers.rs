//! The threads that all work runs on. Their stacks are deep enough for any input within the limits.

use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use std::sync::LazyLock;

/// More would take memory, and save little time.
const MOST: usize = 8;

/// Runs `work` for a caller of the library, whose own thread only waits.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    static POOL: LazyLock<Result<ThreadPool, ThreadPoolBuildError>> =
        LazyLock::new(|| builder().build());

    let pool = POOL.as_ref().map_err(cannot_start)?;
    Ok(pool.install(work))
}

/// Runs `work` on this thread, which becomes a worker for the rest of its life.
///
/// Handing a short run to another core would make it both slower and less steady.
pub fn run_here<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let pool = builder().use_current_thread().build();

    // The process ends after `work`, so the other threads need not be stopped.
    std::mem::forget(pool.map_err(|error| cannot_start(&error))?);
    Ok(stacker::grow(limits::STACK_BYTES, work))
}

fn builder() -> ThreadPoolBuilder {
    let asked = std::env::var("RAYON_NUM_THREADS")
        .ok()
        .and_then(|count| count.parse().ok());
    let threads = asked.unwrap_or_else(|| {
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST))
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
