//! The threads that all work runs on.

use crate::diagnostic::{Diagnostic, codes};
use crate::limits;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::LazyLock;

/// Each thread that validates compiles the schemas for itself, so more would cost more than they save.
const MOST: usize = 8;

static POOL: LazyLock<Result<ThreadPool, String>> = LazyLock::new(|| {
    let asked = std::env::var("RAYON_NUM_THREADS")
        .ok()
        .and_then(|count| count.parse().ok());
    let threads = asked.unwrap_or_else(|| {
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST))
    });
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(limits::STACK_BYTES)
        .build()
        .map_err(|error| error.to_string())
});

/// Runs `work` where the stacks are deep enough for any input that the limits let in.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    let pool = POOL.as_ref().map_err(|why| {
        codes::IO_ERROR
            .error(format!("cannot start threads: {why}"))
            .help("raise the limit on memory, or set RAYON_NUM_THREADS=1")
    })?;
    Ok(pool.install(work))
}
